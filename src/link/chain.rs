//! From data to samples and back: the transmitter and the receiver of a link.

use crate::Result;
use crate::fec::{Ldpc, Outcome};
use crate::modem::Noise;
use crate::pas::{PasLayout, Sharing};

#[derive(Clone)]
pub(super) enum Layout {
    Pas(Box<PasLayout>),
    Shared(Box<Sharing>),
}

/// Calls the method that both layouts have.
macro_rules! either {
    ($layout:expr, $($call:tt)*) => {
        match $layout {
            Layout::Pas(layout) => layout.$($call)*,
            Layout::Shared(layout) => layout.$($call)*,
        }
    };
}

/// A layout joined to its code. Every call takes whole frames back to back, with a bit in each
/// byte, and its buffers last from call to call. The symbols of a DMC count as samples.
#[derive(Clone)]
pub(super) struct Chain {
    layout: Layout,
    pub code: Ldpc,
    /// The data bits of a frame, and the floats of its samples.
    pub data_bits: usize,
    pub values: usize,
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
    pub fn new(layout: Layout, code: Ldpc, data_bits: usize) -> Self {
        Self {
            values: match &layout {
                Layout::Pas(layout) => layout.symbols(),
                Layout::Shared(layout) => layout.mapper.values(),
            },
            layout,
            code,
            data_bits,
            sent: Vec::new(),
            decoded: Vec::new(),
            outcomes: Vec::new(),
            codewords: Vec::new(),
            llrs: Vec::new(),
            valid: Vec::new(),
        }
    }

    /// The warnings about the design of the matcher's frames.
    pub fn warnings(&self) -> Vec<String> {
        either!(&self.layout, warnings().map(String::from).collect())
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
        self.sent
            .resize(data.len() / self.data_bits * self.code.k(), 0);
        either!(&mut self.layout, shape(data, &mut self.sent))?;
        self.map(samples)
    }

    /// The samples of one `frame` of [`decoded`](Self::decoded), as it was sent if it is right.
    pub fn resend(&mut self, frame: usize, samples: &mut Vec<f32>) -> Result<()> {
        self.decoded[frame * self.code.k()..][..self.code.k()].clone_into(&mut self.sent);
        self.map(samples)
    }

    fn map(&mut self, samples: &mut Vec<f32>) -> Result<()> {
        let frames = self.sent.len() / self.code.k();
        self.codewords.resize(frames * self.code.n(), 0);
        samples.resize(frames * self.values, 0.0);
        self.code.encode(&self.sent, &mut self.codewords)?;
        either!(&mut self.layout, map(&self.codewords, samples));
        Ok(())
    }

    /// The LLRs of the codewords in `samples`.
    pub fn demap(&mut self, samples: &[f32], noise: Noise) -> Result<&[f32]> {
        self.llrs
            .resize(samples.len() / self.values * self.code.n(), 0.0);
        either!(&mut self.layout, demap(samples, noise, &mut self.llrs))?;
        Ok(&self.llrs)
    }

    /// Demaps and decodes `samples`, into [`decoded`](Self::decoded).
    pub fn decode(&mut self, samples: &[f32], noise: Noise) -> Result<()> {
        let frames = self.demap(samples, noise)?.len() / self.code.n();
        self.decoded.resize(frames * self.code.k(), 0);
        self.outcomes.resize(frames, Outcome::default());
        self.code
            .decode(&self.llrs, &mut self.decoded, &mut self.outcomes)
    }

    /// The data in the messages of [`decoded`](Self::decoded).
    pub fn deshape(&mut self, data: &mut Vec<u8>) -> Result<()> {
        let frames = self.decoded.len() / self.code.k();
        data.resize(frames * self.data_bits, 0);
        self.valid.resize(frames, false);
        either!(
            &mut self.layout,
            deshape(&self.decoded, data, &mut self.valid)
        )
    }
}
