//! The two links: 8-ASK with a DVB-S2 LDPC code, 9720 data bits in 5400 symbols.

use std::error::Error;

use dyadix::MatcherKind;
use dyadix::channel::AwgnNoise;
use dyadix::pas::{PasLayout, PasOptions};
use ldpc_toolbox::codes::dvbs2::Code;
use ldpc_toolbox::decoder::LdpcDecoder;
use ldpc_toolbox::decoder::factory::{DecoderFactory, DecoderImplementation};
use ldpc_toolbox::{encoder::Encoder, gf2::GF2};
use ndarray::Array1;
use num_traits::{One, Zero};

pub type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

pub const DATA_BITS: usize = 9720;

const SYMBOLS: usize = 5400;
const ITERATIONS: usize = 50;

pub struct Link {
    layout: PasLayout,
    /// The bits that move from the end of a codeword to its start.
    rotation: usize,
    encoder: Encoder,
    decoder: Box<dyn LdpcDecoder>,
}

impl Link {
    /// A code of rate 2/3 protects the two bits of each amplitude, and its parity is the signs.
    pub fn shaped(matcher: MatcherKind) -> Result<Self> {
        let options = PasOptions::new(3 * SYMBOLS, 2 * SYMBOLS, DATA_BITS).matcher(matcher);
        Self::new(options, Code::R2_3short, 0)
    }

    /// The data goes straight into a code of rate 3/5. Any bit may go anywhere, and this code does
    /// best with its last third on the least reliable bit of each label.
    pub fn uniform() -> Result<Self> {
        let options = PasOptions::new(3 * SYMBOLS, DATA_BITS, DATA_BITS);
        Self::new(options, Code::R3_5short, SYMBOLS)
    }

    fn new(options: PasOptions, code: Code, rotation: usize) -> Result<Self> {
        let checks = code.h();
        Ok(Self {
            layout: PasLayout::new(&options.ask(8))?,
            rotation,
            encoder: Encoder::from_h(&checks)?,
            decoder: DecoderImplementation::HLAminstarf32.build_decoder(checks),
        })
    }

    /// Sends a frame of `data`, a bit per byte, and returns what the receiver makes of it.
    pub fn send(&mut self, data: &[u8], snr_db: f64, seed: u64) -> Result<Vec<u8>> {
        let (k, layout) = (self.layout.k(), &mut self.layout);
        let (mut message, mut samples) = (vec![0; k], vec![0.0; SYMBOLS]);
        layout.shape(data, &mut message)?;
        let element = |&bit: &u8| if bit == 1 { GF2::one() } else { GF2::zero() };
        let codeword = self
            .encoder
            .encode(&Array1::from_iter(message.iter().map(element)));
        let mut codeword = Vec::from_iter(codeword.iter().map(|bit| u8::from(bit.is_one())));
        codeword.rotate_right(self.rotation);
        layout.modulate(&codeword, &mut samples)?;

        AwgnNoise::new(snr_db, seed)?.add_to(&mut samples);

        let (mut llrs, mut received) = (vec![0.0; layout.n()], vec![0; DATA_BITS]);
        layout.llrs(&samples, snr_db, &mut llrs)?;
        llrs.rotate_left(self.rotation);
        let llrs = Vec::from_iter(llrs.into_iter().map(f64::from));
        // A decoder that gives up may still have the data right.
        let (Ok(decoded) | Err(decoded)) = self.decoder.decode(&llrs, ITERATIONS);
        layout.deshape(&decoded.codeword[..k], &mut received, &mut [false])?;
        Ok(received)
    }
}
