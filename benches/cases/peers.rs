//! Other people's coders on the headline job: MB4 in blocks of four.

use dyadix::{Dematcher, Matcher, StreamOptions};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Case, DATA_BYTES, constriction, headline, huff0, mb4, random};

/// The blocks that constriction makes. They take about half of the data.
const BLOCKS: usize = DATA_BYTES / 2;

/// The symbols of the headline code for the data.
fn headline_symbols() -> Vec<u8> {
    let code = headline().codebook().unwrap();
    dyadix::match_bytes(&code, &random(DATA_BYTES), StreamOptions::new()).unwrap()
}

/// The peers code a block of four MB4 symbols as one byte. This is the PMF of that byte.
fn block_pmf() -> Vec<f64> {
    let pmf = mb4();
    let factor = |block: usize, place: usize| pmf.probabilities()[block >> (2 * place) & 3];
    (0..256)
        .map(|block| (0..4).map(|place| factor(block, place)).product())
        .collect()
}

fn block_divergence(pmf: Vec<f64>) -> Option<f64> {
    let divergence = pmf.iter().zip(block_pmf()).map(|(p, q)| p * (p / q).log2());
    Some(divergence.sum::<f64>() / 4.0)
}

pub struct Huff0 {
    coder: huff0::Huff0,
    blocks: Vec<u8>,
    encoded: huff0::Encoded,
    decoded: Vec<u8>,
}

impl Huff0 {
    pub fn new() -> Self {
        let block = |symbols: &[u8]| symbols.iter().fold(0, |block, symbol| block << 2 | symbol);
        let blocks: Vec<u8> = headline_symbols().chunks(4).map(block).collect();
        let (coder, mut encoded) = (
            huff0::Huff0::new(&blocks),
            huff0::Encoded::with_room_for(blocks.len()),
        );
        coder.encode(&blocks, &mut encoded);
        Self {
            coder,
            encoded,
            decoded: vec![0; blocks.len()],
            blocks,
        }
    }
}

impl Case for Huff0 {
    fn bits(&self) -> usize {
        self.encoded.bits()
    }

    fn matching(&mut self) {
        self.coder.decode(&self.encoded, &mut self.decoded);
    }

    fn dematching(&mut self) {
        self.coder.encode(&self.blocks, &mut self.encoded);
    }

    fn is_right(&self) -> bool {
        self.decoded == self.blocks
    }
}

pub struct Huffman {
    coder: constriction::Huffman,
    data: Vec<u32>,
    blocks: Vec<u8>,
    back: Vec<u32>,
}

impl Huffman {
    pub fn new() -> Self {
        let coder = constriction::Huffman::new(&block_pmf());
        Self {
            coder,
            data: random(DATA_BYTES),
            blocks: vec![0; BLOCKS],
            back: Vec::new(),
        }
    }
}

impl Case for Huffman {
    fn bits(&self) -> usize {
        32 * self.back.len()
    }

    fn divergence(&self) -> Option<f64> {
        block_divergence(self.coder.pmf())
    }

    fn matching(&mut self) {
        self.coder.matching(&self.data, &mut self.blocks);
    }

    fn dematching(&mut self) {
        self.back = self.coder.dematching(&self.blocks);
    }

    fn is_right(&self) -> bool {
        !self.back.is_empty() && self.data.starts_with(&self.back)
    }
}

pub struct Ans {
    coder: constriction::Ans,
    data: Vec<u16>,
    blocks: Vec<u8>,
    rest: constriction::AnsRest,
    back: Vec<u16>,
}

impl Ans {
    pub fn new() -> Self {
        Self {
            coder: constriction::Ans::new(&block_pmf()),
            data: random(DATA_BYTES),
            blocks: vec![0; BLOCKS],
            rest: constriction::AnsRest::new(),
            back: Vec::new(),
        }
    }
}

impl Case for Ans {
    fn bits(&self) -> usize {
        16 * (self.data.len() - self.rest.bulk().len())
    }

    fn divergence(&self) -> Option<f64> {
        block_divergence(self.coder.pmf())
    }

    fn matching(&mut self) {
        self.rest = self.coder.matching(&self.data, &mut self.blocks);
    }

    fn dematching(&mut self) {
        self.back = self.coder.dematching(&self.rest, &self.blocks);
    }

    fn is_right(&self) -> bool {
        self.back == self.data
    }
}

/// Copies as many bytes as the headline code writes.
pub struct Memcpy([Vec<u8>; 3]);

impl Memcpy {
    pub fn new() -> Self {
        let symbols = headline_symbols();
        let blank = vec![0; symbols.len()];
        Self([symbols, blank.clone(), blank])
    }
}

impl Case for Memcpy {
    fn bits(&self) -> usize {
        8 * DATA_BYTES
    }

    fn matching(&mut self) {
        let [source, copy, _] = &mut self.0;
        copy.copy_from_slice(source);
    }

    fn dematching(&mut self) {
        let [_, copy, back] = &mut self.0;
        back.copy_from_slice(copy);
    }

    fn is_right(&self) -> bool {
        self.0[0] == self.0[2]
    }
}

/// The headline code, scrambled by `rand_chacha` in place of our own ChaCha8.
pub struct RandChacha {
    matcher: Matcher,
    dematcher: Dematcher,
    data: Vec<u8>,
    symbols: Vec<u8>,
    back: Vec<u8>,
}

impl RandChacha {
    /// The data that is scrambled at a time, while it is in the cache.
    const PIECE: usize = 1 << 16;

    pub fn new() -> Self {
        let (code, data) = (headline().codebook().unwrap(), random(DATA_BYTES));
        let options = StreamOptions::new();
        Self {
            matcher: Matcher::new(&code, options).unwrap(),
            dematcher: Dematcher::new(&code, options).unwrap(),
            symbols: dyadix::match_bytes(&code, &data, options.scramble(0)).unwrap(),
            back: vec![0; DATA_BYTES],
            data,
        }
    }
}

impl Case for RandChacha {
    fn bits(&self) -> usize {
        8 * DATA_BYTES
    }

    fn matching(&mut self) {
        self.matcher.reset();
        let (mut rng, mut key, mut at) = (ChaCha8Rng::from_seed([0; 32]), [0; Self::PIECE], 0);
        for data in self.data.chunks(Self::PIECE) {
            rng.fill_bytes(&mut key);
            key.iter_mut()
                .zip(data)
                .for_each(|(key, byte)| *key ^= byte);
            at += self
                .matcher
                .process(&key, &mut self.symbols[at..])
                .unwrap()
                .produced;
        }
        at += self.matcher.finish(&mut self.symbols[at..]).produced;
        assert_eq!(at, self.symbols.len());
    }

    fn dematching(&mut self) {
        self.dematcher.reset();
        let (mut rng, mut key) = (ChaCha8Rng::from_seed([0; 32]), [0; Self::PIECE]);
        let mut symbols = &self.symbols[..];
        for back in self.back.chunks_mut(Self::PIECE) {
            let progress = self.dematcher.process(symbols, back).unwrap();
            symbols = &symbols[progress.consumed..];
            if progress.produced < back.len() {
                let _ = self
                    .dematcher
                    .finish(&mut back[progress.produced..])
                    .unwrap();
            }
            rng.fill_bytes(&mut key);
            back.iter_mut()
                .zip(&key)
                .for_each(|(byte, key)| *byte ^= key);
        }
    }

    fn is_right(&self) -> bool {
        self.back == self.data
    }
}
