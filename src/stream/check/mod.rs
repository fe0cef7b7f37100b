//! One driver for the tests and the fuzzer: it cuts a stream up at will, runs it on every back end
//! that the CPU has, and panics unless the result is the oracle's.

#![allow(missing_docs)]

mod codes;
mod dice;
mod oracle;
mod streams;

use bitvec::prelude::{BitVec, Msb0};

use crate::kernel::Backend;
use crate::{Codebook, Dematcher, Matcher, Status, StreamOptions, Symbol, Tail};
pub use codes::arbitrary_code;
pub use dice::Dice;
use oracle::{Oracle, Outcome};

pub struct Checker {
    code: Codebook,
    oracle: Oracle,
}

/// The sizes of successive input and output buffers, over and over. After an odd size the driver
/// uses the calls on bit slices, after an even one those on bytes. With a size that is a multiple of
/// three, frames are held for a batch.
pub type Cuts<'a> = &'a [usize];

impl Checker {
    pub fn new(code: &Codebook) -> Self {
        Self {
            code: code.clone(),
            oracle: Oracle::new(code),
        }
    }

    /// Whether the oracle is quick on `code`. Its time grows with a frame's bits times its symbols,
    /// and with the tables of a frame.
    #[cfg(fuzzing)]
    pub fn is_quick(code: &Codebook) -> bool {
        code.frame().is_none_or(|size| {
            size.bits * size.symbols <= 1 << 20 && code.mapping().table_bytes() <= 1 << 22
        })
    }

    /// Checks both directions and that `data` comes back, and returns its symbols.
    pub fn round_trip(&self, data: &[bool], options: StreamOptions, cuts: Cuts) -> Vec<u16> {
        let symbols = self.matching(data, options, cuts);
        let back = self.dematching(&symbols, options, cuts).unwrap();
        assert!(back == data || options.tail == Tail::None && data.starts_with(&back));
        symbols
    }

    /// Checks the matching of `data`, and returns its symbols.
    pub fn matching(&self, data: &[bool], options: StreamOptions, cuts: Cuts) -> Vec<u16> {
        let expected = self.oracle.matched(data, options);
        for backend in Backend::detected() {
            let wide = self.matched::<u16>(data, options, cuts, backend);
            assert!(
                wide == expected,
                "matching to u16 on {backend:?}, {:?}",
                self.code
            );
        }
        for backend in Backend::available().filter(|_| self.code.alphabet() <= 256) {
            let narrow = self.matched::<u8>(data, options, cuts, backend);
            assert!(
                narrow == expected,
                "matching to u8 on {backend:?}, {:?}",
                self.code
            );
        }
        expected.0
    }

    /// Checks the dematching of `symbols`, valid or not, and returns the bits if all went well.
    pub fn dematching(
        &self,
        symbols: &[u16],
        options: StreamOptions,
        cuts: Cuts,
    ) -> Option<Vec<bool>> {
        let expected = self.oracle.dematched(symbols, options);
        let narrow: Option<Vec<u8>> = symbols.iter().map(|&s| s.try_into().ok()).collect();
        let narrow = narrow.filter(|_| self.code.alphabet() <= 256);
        let check = |found: Outcome, backend| {
            let place = format!("dematching on {backend:?}, {:?}", self.code);
            assert_eq!(found.error, expected.error, "{place}");
            assert_eq!(found.substitutions, expected.substitutions, "{place}");
            assert!(found.bits == expected.bits, "{place}");
        };
        for backend in Backend::detected() {
            check(self.dematched(symbols, options, cuts, backend), backend);
        }
        if let Some(narrow) = narrow {
            for backend in Backend::available() {
                check(self.dematched(&narrow, options, cuts, backend), backend);
            }
        }
        expected.error.is_none().then_some(expected.bits)
    }

    fn matched<S: Symbol>(
        &self,
        data: &[bool],
        options: StreamOptions,
        cuts: Cuts,
        backend: Backend,
    ) -> (Vec<u16>, usize) {
        let mut matcher = Matcher::<S>::with_backend(&self.code, options, backend).unwrap();
        let data: BitVec<u8, Msb0> = data.iter().collect();
        let (mut rest, mut symbols, mut cuts) = (&data[..], Vec::new(), endless(cuts));
        loop {
            let (size, mut output) = (cuts(), vec![S::default(); cuts()]);
            matcher.hold(size % 3 == 0);
            let (progress, offered, unit) = if rest.is_empty() {
                (matcher.finish(&mut output), 0, 0)
            } else if size % 2 == 1 || rest.len() < 8 {
                let input = &rest[..size.min(rest.len())];
                (
                    matcher.process_bits(input, &mut output).unwrap(),
                    input.len(),
                    1,
                )
            } else {
                let mut input = rest[..size.min(rest.len() / 8) * 8].to_bitvec();
                input.force_align();
                let input = input.into_vec().into_boxed_slice();
                (
                    matcher.process(&input, &mut output).unwrap(),
                    input.len(),
                    8,
                )
            };
            symbols.extend(
                output[..progress.produced]
                    .iter()
                    .map(|&symbol| symbol.into()),
            );
            rest = &rest[unit * progress.consumed..];
            match progress.status {
                Status::NeedsInput => assert_eq!(progress.consumed, offered),
                Status::OutputFull => assert_eq!(progress.produced, output.len()),
                Status::Done => return (symbols, matcher.leftover_bits()),
                Status::ErrorAhead => panic!("a matcher has no errors"),
            }
        }
    }

    fn dematched<S: Symbol>(
        &self,
        mut rest: &[S],
        options: StreamOptions,
        cuts: Cuts,
        backend: Backend,
    ) -> Outcome {
        let mut dematcher = Dematcher::<S>::with_backend(&self.code, options, backend).unwrap();
        let (mut bits, mut cuts) = (Vec::new(), endless(cuts));
        let error = loop {
            // A copy of the exact size lets a memory checker see any read beyond it.
            let input = Box::<[S]>::from(&rest[..cuts().min(rest.len())]);
            let size = cuts();
            dematcher.hold(input.len() % 3 == 0);
            let (skip, unit) = if size % 2 == 1 {
                (size / 2 % 8, 1)
            } else {
                (0, 8)
            };
            let mut output = BitVec::<u8, Msb0>::repeat(true, skip + size * unit);
            let progress = match (unit, rest.is_empty()) {
                (1, false) => dematcher.process_bits(&input, &mut output[skip..]),
                (1, true) => dematcher.finish_bits(&mut output[skip..]),
                (_, false) => dematcher.process(&input, output.as_raw_mut_slice()),
                (_, true) => dematcher.finish(output.as_raw_mut_slice()),
            };
            let progress = match progress {
                Ok(progress) => progress,
                Err(error) => break Some(format!("{error:?}")),
            };
            let end = skip + unit * progress.produced;
            assert!(
                output[..skip].all() && output[end..].all(),
                "a write outside the data"
            );
            bits.extend(output[skip..end].iter().by_vals());
            rest = &rest[progress.consumed..];
            match progress.status {
                Status::NeedsInput => assert_eq!(progress.consumed, input.len()),
                Status::OutputFull => assert_eq!(progress.produced, size),
                Status::ErrorAhead => assert!(progress.produced > 0),
                Status::Done => break None,
            }
        };
        assert!(dematcher.leftover_bits().len() < 8);
        bits.extend(dematcher.leftover_bits().iter().by_vals());
        Outcome {
            bits,
            substitutions: dematcher.substitutions(),
            error,
        }
    }
}

/// The cuts in a cycle. Two sizes above zero follow each round, so that the stream moves on.
fn endless(cuts: Cuts) -> impl FnMut() -> usize {
    let stuck = cuts.is_empty() || cuts.contains(&0);
    let spare: &[usize] = if stuck { &[5, 6, 7] } else { &[] };
    let mut sizes = cuts.iter().chain(spare).cycle();
    move || *sizes.next().unwrap()
}
