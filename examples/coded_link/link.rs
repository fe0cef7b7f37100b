//! The two links: 8-ASK with a DVB-S2 LDPC code, 9720 data bits in 5400 symbols.

use std::error::Error;

use dyadix::channel::AwgnNoise;
use dyadix::design::Source;
use dyadix::modem::{Demapper, Labels, Modem, Pas};
use dyadix::{Designer, FrameMatcher, Pmf, pack_bits, unpack_bits};
use ldpc_toolbox::codes::dvbs2::Code;
use ldpc_toolbox::decoder::LdpcDecoder;
use ldpc_toolbox::decoder::factory::{DecoderFactory, DecoderImplementation};
use ldpc_toolbox::{encoder::Encoder, gf2::GF2};
use ndarray::Array1;
use num_traits::{One, Zero};

pub type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

pub const SYMBOLS: usize = 5400;
pub const DATA_BITS: usize = 9720;

const ITERATIONS: usize = 50;

/// The third of the codeword that feeds each bit of a label, sign first. The parity bits, which
/// come last, must be the signs of the shaped link. Otherwise these are the orders that do best.
const SHAPED_THIRDS: [usize; 3] = [2, 1, 0];
const UNIFORM_THIRDS: [usize; 3] = [1, 0, 2];

pub struct Link {
    shaper: Option<Shaper>,
    modem: Modem,
    thirds: [usize; 3],
    encoder: Encoder,
    decoder: Box<dyn LdpcDecoder>,
}

impl Link {
    /// The matcher makes 5400 amplitudes of the data. A code of rate 2/3 protects their two bits
    /// each, and its 5400 parity bits become the signs.
    pub fn shaped() -> Result<Self> {
        let source = Source::amplitudes(4, DATA_BITS as f64 / SYMBOLS as f64)?;
        let designer = Designer::new(source).frame_symbols(SYMBOLS);
        let codebook = designer.frame_bits(DATA_BITS).codebook()?;
        let pas = Pas::new(&codebook)?;
        let shaper = Shaper {
            matcher: FrameMatcher::new(&codebook)?,
            labels: pas.amplitude_labels(),
        };
        Self::new(
            Some(shaper),
            pas.modem().clone(),
            Code::R2_3short,
            SHAPED_THIRDS,
        )
    }

    /// The data goes straight into a code of rate 3/5.
    pub fn uniform() -> Result<Self> {
        let modem = Modem::ask(&Pmf::uniform(8)?)?;
        Self::new(None, modem, Code::R3_5short, UNIFORM_THIRDS)
    }

    fn new(shaper: Option<Shaper>, modem: Modem, code: Code, thirds: [usize; 3]) -> Result<Self> {
        let checks = code.h();
        Ok(Self {
            shaper,
            modem,
            thirds,
            encoder: Encoder::from_h(&checks)?,
            decoder: DecoderImplementation::HLAminstarf32.build_decoder(checks),
        })
    }

    /// Sends a frame of packed `data`, and returns the data that the receiver makes of it.
    pub fn send(&mut self, data: &[u8], snr_db: f64, seed: u64) -> Result<Vec<u8>> {
        let mut samples = self.transmit(data)?;
        AwgnNoise::new(snr_db, seed)?.add_to(&mut samples);
        self.receive(&samples, snr_db)
    }

    fn transmit(&mut self, data: &[u8]) -> Result<Vec<f32>> {
        let mut codeword = vec![0; 3 * SYMBOLS];
        let message = match &mut self.shaper {
            Some(shaper) => {
                let labels = shaper.shape(data)?;
                for (place, bit) in places(&self.thirds[1..]).zip(labels) {
                    codeword[place] = bit;
                }
                &codeword[..2 * SYMBOLS]
            }
            None => {
                unpack_bits(data, &mut codeword[..DATA_BITS])?;
                &codeword[..DATA_BITS]
            }
        };
        let element = |&bit: &u8| if bit == 1 { GF2::one() } else { GF2::zero() };
        let codeword = self
            .encoder
            .encode(&Array1::from_iter(message.iter().map(element)));
        let labels = places(&self.thirds).map(|place| u8::from(codeword[place].is_one()));
        let mut symbols = vec![0u8; SYMBOLS];
        Labels::gray(8)?.to_symbols(&Vec::from_iter(labels), &mut symbols)?;
        Ok(self.modem.to_samples(&symbols)?)
    }

    fn receive(&mut self, samples: &[f32], snr_db: f64) -> Result<Vec<u8>> {
        let (mut by_symbol, mut llrs) = (vec![0.0; 3 * SYMBOLS], vec![0.0; 3 * SYMBOLS]);
        Demapper::new(&self.modem, snr_db)?.llrs(samples, &mut by_symbol)?;
        for (place, llr) in places(&self.thirds).zip(by_symbol) {
            llrs[place] = llr.into();
        }
        // A decoder that gives up may still have the data right.
        let (Ok(decoded) | Err(decoded)) = self.decoder.decode(&llrs, ITERATIONS);
        let mut data = vec![0; DATA_BITS / 8];
        match &mut self.shaper {
            Some(shaper) => {
                let labels = places(&self.thirds[1..]).map(|place| decoded.codeword[place]);
                shaper.unshape(&Vec::from_iter(labels), &mut data)?;
            }
            None => pack_bits(&decoded.codeword[..DATA_BITS], &mut data)?,
        }
        Ok(data)
    }
}

/// The place in the codeword of each label bit, symbol by symbol.
fn places(thirds: &[usize]) -> impl Iterator<Item = usize> {
    (0..SYMBOLS).flat_map(move |symbol| thirds.iter().map(move |third| third * SYMBOLS + symbol))
}

/// Data to the label bits of shaped amplitudes, and back.
struct Shaper {
    matcher: FrameMatcher<u8>,
    labels: Labels,
}

impl Shaper {
    fn shape(&mut self, data: &[u8]) -> Result<Vec<u8>> {
        let (mut amplitudes, mut bits) = (vec![0; SYMBOLS], vec![0; 2 * SYMBOLS]);
        self.matcher.match_frames(data, &mut amplitudes)?;
        self.labels.to_bits(&amplitudes, &mut bits)?;
        Ok(bits)
    }

    fn unshape(&mut self, bits: &[u8], data: &mut [u8]) -> Result<()> {
        let mut amplitudes = vec![0; SYMBOLS];
        self.labels.to_symbols(bits, &mut amplitudes)?;
        Ok(self
            .matcher
            .dematch_frames(&amplitudes, data, &mut [false])?)
    }
}
