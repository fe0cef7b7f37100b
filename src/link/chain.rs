//! From data to samples and back: the transmitter and the receiver of a link.

use crate::Result;
use crate::fec::{Ldpc, Outcome};
use crate::modem::Noise;
use crate::pas::PasLayout;

/// A layout joined to its code. Every call takes whole frames back to back, with a bit in each
/// byte, and its buffers last from call to call.
#[derive(Clone)]
pub(super) struct Chain {
    pub layout: PasLayout,
    code: Ldpc,
    /// The messages that were last sent.
    pub sent: Vec<u8>,
    /// Those that were last decoded, and how the decoder fared with each.
    pub decoded: Vec<u8>,
    pub outcomes: Vec<Outcome>,
    codewords: Vec<u8>,
    llrs: Vec<f32>,
    valid: Vec<bool>,
}

impl Chain {
    pub fn new(layout: PasLayout, code: Ldpc) -> Self {
        Self {
            layout,
            code,
            sent: Vec::new(),
            decoded: Vec::new(),
            outcomes: Vec::new(),
            codewords: Vec::new(),
            llrs: Vec::new(),
            valid: Vec::new(),
        }
    }

    /// The frames to pass in one call: as many as the decoder can take side by side, or fewer if
    /// they would not stay in the cache. It is the same on every CPU.
    pub fn batch(&self) -> usize {
        match self.code.family() {
            Some(_) => 1 << ((1 << 18) / self.code.n()).clamp(4, 64).ilog2(),
            // A matrix without circulants fills the decoder's vectors with frames alone.
            None => 96,
        }
    }

    /// Shapes, encodes and maps `data`.
    pub fn send(&mut self, data: &[u8], samples: &mut Vec<f32>) -> Result<()> {
        let (frames, layout) = (data.len() / self.layout.data_bits(), &mut self.layout);
        self.sent.resize(frames * layout.k(), 0);
        self.codewords.resize(frames * layout.n(), 0);
        samples.resize(frames * layout.symbols(), 0.0);
        layout.shape(data, &mut self.sent)?;
        self.code.encode(&self.sent, &mut self.codewords)?;
        layout.map(&self.codewords, samples);
        Ok(())
    }

    /// Demaps and decodes `samples`, into [`decoded`](Self::decoded).
    pub fn decode(&mut self, samples: &[f32], noise: Noise) -> Result<()> {
        let frames = samples.len() / self.layout.symbols();
        self.llrs.resize(frames * self.code.n(), 0.0);
        self.decoded.resize(frames * self.code.k(), 0);
        self.outcomes.resize(frames, Outcome::default());
        self.layout.demap(samples, noise, &mut self.llrs)?;
        self.code
            .decode(&self.llrs, &mut self.decoded, &mut self.outcomes)
    }

    /// The data in the messages of [`decoded`](Self::decoded).
    pub fn deshape(&mut self, data: &mut Vec<u8>) -> Result<()> {
        let frames = self.decoded.len() / self.code.k();
        data.resize(frames * self.layout.data_bits(), 0);
        self.valid.resize(frames, false);
        self.layout.deshape(&self.decoded, data, &mut self.valid)
    }
}
