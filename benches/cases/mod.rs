//! What both benchmarks measure. Every case checks its own answers.

mod constriction;
mod huff0;
mod matchers;
mod peers;

use dyadix::{Codebook, Dematcher, Designer, FrameMatcher, Matcher, Pmf, Status, StreamOptions};
use peers::{Ans, Huff0, Huffman, Memcpy, RandChacha};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The data of a case. It is too much for the caches of one core, and too random to predict.
const DATA_BYTES: usize = 1 << 20;

/// A pair of loops over buffers of their own.
pub trait Case {
    /// The data bits that each loop moves.
    fn bits(&self) -> usize;
    /// The divergence from the target, per symbol.
    fn divergence(&self) -> Option<f64> {
        None
    }
    /// Whether it maps K bits to exactly N symbols. Such cases have a table of their own.
    #[allow(dead_code, reason = "criterion prints no table")]
    fn has_frames(&self) -> bool {
        false
    }
    fn matching(&mut self);
    fn dematching(&mut self);
    /// Whether what the loops last wrote is right.
    fn is_right(&self) -> bool;
}

pub type Build = Box<dyn Fn() -> Box<dyn Case>>;

pub const YARDSTICK: &str = "huff0, four streams";

pub fn all() -> Vec<(&'static str, Build)> {
    fn build<C: Case + 'static>(case: impl Fn() -> C + 'static) -> Build {
        Box::new(move || Box::new(case()))
    }
    let plain = StreamOptions::new();
    let stream = |designer: Designer| build(move || Stream::new(&designer, plain));
    let frames = |designer: Designer| build(move || Frames::new(&designer));
    let mb =
        |amplitudes, entropy| Designer::new(Pmf::maxwell_boltzmann(amplitudes, entropy).unwrap());
    let in_calls = |designer: Designer, call| {
        build(move || Stream {
            call,
            ..Stream::new(&designer, plain)
        })
    };
    let frames_in_calls = |call| {
        let designer = mb(4, 1.75).frame_bits(448).frame_symbols(256);
        build(move || Frames {
            call,
            ..Frames::new(&designer)
        })
    };
    let pmf = |pmf: &[f64]| Designer::new(Pmf::new(pmf).unwrap());
    let paper = [0.328, 0.32, 0.22, 0.11, 0.022];
    let mut cases = vec![
        (YARDSTICK, build(Huff0::new)),
        ("constriction, Huffman", build(Huffman::new)),
        ("constriction, ANS", build(Ans::new)),
        ("memcpy of the symbols", build(Memcpy::new)),
        ("MB4, blocks of 4, 12 bits", stream(headline())),
        (
            "MB4, blocks of 4, scrambled",
            build(move || Stream::new(&headline(), plain.scramble(0))),
        ),
        ("MB4, blocks of 4, rand_chacha", build(RandChacha::new)),
        (
            "MB4, blocks of 4, 8 KB to a call",
            in_calls(headline(), 8 << 10),
        ),
        (
            "MB4, blocks of 4, 1 KB to a call",
            in_calls(headline(), 1 << 10),
        ),
        (
            "MB4, blocks of 4, portable",
            on("portable", stream(headline())),
        ),
        ("MB4, blocks of 1", stream(mb(4, 1.75))),
        ("MB4, blocks of 4, no limit", stream(mb(4, 1.75).block(4))),
        ("MB4, blocks of 8, no limit", stream(mb(4, 1.75).block(8))),
        (
            "MB4, 1024 words, 12 bits",
            stream(mb(4, 1.75).words(1024).max_len(12)),
        ),
        (
            "MB4, 1024 words, 8 KB to a call",
            in_calls(mb(4, 1.75).words(1024).max_len(12), 8 << 10),
        ),
        ("(.6, .4), blocks of 8", stream(pmf(&[0.6, 0.4]).block(8))),
        (
            "(.9, .1), blocks of 12, 12 bits",
            stream(pmf(&[0.9, 0.1]).block(12).max_len(12)),
        ),
        (
            "(.9, .1), 1024 words, 12 bits",
            stream(pmf(&[0.9, 0.1]).words(1024).max_len(12)),
        ),
        (
            "(.5, .3, .2), blocks of 5",
            stream(pmf(&[0.5, 0.3, 0.2]).block(5)),
        ),
        ("q, blocks of 1", stream(pmf(&paper))),
        ("q, blocks of 4, no limit", stream(pmf(&paper).block(4))),
        (
            "q, 1024 words, 12 bits",
            stream(pmf(&paper).words(1024).max_len(12)),
        ),
        (
            "MB8, blocks of 3, 12 bits",
            stream(mb(8, 2.5).block(3).max_len(12)),
        ),
        ("MB8, blocks of 4, no limit", stream(mb(8, 2.5).block(4))),
        (
            "MB8, 1024 words, 12 bits",
            stream(mb(8, 2.5).words(1024).max_len(12)),
        ),
        ("MB16, blocks of 1", stream(mb(16, 3.5))),
        (
            "MB16, blocks of 2, 12 bits",
            stream(mb(16, 3.5).block(2).max_len(12)),
        ),
        (
            "MB4, frames 168 to 96",
            frames(mb(4, 1.75).frame_bits(168).frame_symbols(96)),
        ),
        (
            "MB4, frames 448 to 256",
            frames(mb(4, 1.75).frame_bits(448).frame_symbols(256)),
        ),
        (
            "MB4, frames 448 to 256, 8 KB to a call",
            frames_in_calls(32),
        ),
        ("MB4, frames 448 to 256, one to a call", frames_in_calls(1)),
        (
            "MB4, frames 1792 to 1024",
            frames(mb(4, 1.75).frame_bits(1792).frame_symbols(1024)),
        ),
        (
            "MB8, frames 640 to 256",
            frames(mb(8, 2.5).frame_bits(640).frame_symbols(256)),
        ),
    ];
    cases.extend(matchers::all());
    cases
}

/// The same case with the kernels of this back end.
fn on(backend: &'static str, build: Build) -> Build {
    Box::new(move || with_backend(backend, &build))
}

/// What `build` makes while this back end is chosen.
#[allow(unsafe_code)]
pub fn with_backend<T>(backend: &str, build: impl FnOnce() -> T) -> T {
    let usual = dyadix::backend().unwrap();
    // SAFETY: no other thread runs while the cases are built.
    let choose = |backend| unsafe { std::env::set_var("DYADIX_BACKEND", backend) };
    choose(backend);
    let built = build();
    choose(usual);
    built
}

fn mb4() -> Pmf {
    Pmf::maxwell_boltzmann(4, 1.75).unwrap()
}

fn headline() -> Designer {
    Designer::new(mb4()).block(4).max_len(12)
}

fn random<T: bytemuck::Pod>(bytes: usize) -> Vec<T> {
    let mut data = vec![T::zeroed(); bytes / size_of::<T>()];
    ChaCha8Rng::seed_from_u64(1).fill_bytes(bytemuck::cast_slice_mut(&mut data));
    data
}

fn design(designer: &Designer) -> (Codebook, f64) {
    let design = designer.design().unwrap();
    (design.codebook, design.report.divergence)
}

struct Stream {
    matcher: Matcher,
    dematcher: Dematcher,
    /// The bytes of input to a call: data to match, or symbols to dematch.
    call: usize,
    divergence: f64,
    data: Vec<u8>,
    symbols: Vec<u8>,
    back: Vec<u8>,
}

impl Stream {
    fn new(designer: &Designer, options: StreamOptions) -> Self {
        let ((code, divergence), data) = (design(designer), random(DATA_BYTES));
        let count = dyadix::match_bytes::<u8>(&code, &data, options)
            .unwrap()
            .len();
        Self {
            matcher: Matcher::new(&code, options).unwrap(),
            dematcher: Dematcher::new(&code, options).unwrap(),
            call: usize::MAX,
            divergence,
            data,
            symbols: vec![0; count],
            back: vec![0; DATA_BYTES],
        }
    }
}

impl Case for Stream {
    fn bits(&self) -> usize {
        8 * DATA_BYTES
    }

    fn divergence(&self) -> Option<f64> {
        Some(self.divergence)
    }

    fn matching(&mut self) {
        self.matcher.reset();
        let mut produced = 0;
        for data in self.data.chunks(self.call) {
            let progress = self.matcher.process(data, &mut self.symbols[produced..]);
            produced += progress.unwrap().produced;
        }
        assert_eq!(
            self.matcher.finish(&mut self.symbols[produced..]).status,
            Status::Done
        );
    }

    fn dematching(&mut self) {
        self.dematcher.reset();
        let mut produced = 0;
        for symbols in self.symbols.chunks(self.call) {
            let progress = self.dematcher.process(symbols, &mut self.back[produced..]);
            produced += progress.unwrap().produced;
        }
        assert_eq!(
            self.dematcher
                .finish(&mut self.back[produced..])
                .unwrap()
                .status,
            Status::Done
        );
    }

    fn is_right(&self) -> bool {
        self.back == self.data
    }
}

struct Frames {
    matcher: FrameMatcher,
    /// The frames to a call. Unless these are all, they hold whole bytes.
    call: usize,
    divergence: f64,
    data: Vec<u8>,
    symbols: Vec<u8>,
    back: Vec<u8>,
    valid: Vec<bool>,
}

impl Frames {
    fn new(designer: &Designer) -> Self {
        let (code, divergence) = design(designer);
        let size = code.frame().unwrap();
        let bytes = DATA_BYTES / size.bits * size.bits;
        let frames = 8 * bytes / size.bits;
        Self {
            matcher: FrameMatcher::new(&code).unwrap(),
            call: frames,
            divergence,
            data: random(bytes),
            symbols: vec![0; frames * size.symbols],
            back: vec![0; bytes],
            valid: vec![false; frames],
        }
    }
}

impl Case for Frames {
    fn bits(&self) -> usize {
        8 * self.data.len()
    }

    fn divergence(&self) -> Option<f64> {
        Some(self.divergence)
    }

    fn has_frames(&self) -> bool {
        true
    }

    fn matching(&mut self) {
        let size = self.matcher.size();
        let data = self.data.chunks(self.call * size.bits / 8);
        for (data, symbols) in data.zip(self.symbols.chunks_mut(self.call * size.symbols)) {
            self.matcher.match_frames(data, symbols).unwrap();
        }
    }

    fn dematching(&mut self) {
        let size = self.matcher.size();
        let symbols = self.symbols.chunks(self.call * size.symbols);
        let back = self.back.chunks_mut(self.call * size.bits / 8);
        for ((symbols, back), valid) in symbols.zip(back).zip(self.valid.chunks_mut(self.call)) {
            self.matcher.dematch_frames(symbols, back, valid).unwrap();
        }
    }

    fn is_right(&self) -> bool {
        self.back == self.data && !self.valid.contains(&false)
    }
}
