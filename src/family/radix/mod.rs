//! Radix frames: the K bits as one number, written in N digits.
//!
//! Words lose a fraction of a bit each when the alphabet is no power of two, so steering cannot
//! fill such a frame to the brim. A radix frame can.

mod census;
mod coder;
#[cfg(any(test, fuzzing))]
mod oracle;

use std::io;
use std::sync::Arc;

use super::file::{Out, value};
use super::fit::Census;
use super::slow::{EXACT_BITS, SlowPath};
use super::task::Task;
use super::{About, Code, FrameCode, Mapping, MatcherKind, steered};
use crate::book::list::sort_prefix_free;
use crate::hash::Hash;
use crate::kernel::Backend;
use crate::kernel::coder::{DematchFrames, MatchFrames};
use crate::{CodebookDefect, FrameSize, Result, Symbol};

/// It comes of asking for steered frames.
pub(super) const ABOUT: About = About {
    design: None,
    ..steered::ABOUT
};

/// The symbols that stand for the digits 0, 1, … of a frame, most significant digit first.
#[derive(Clone)]
pub(super) struct Radix {
    size: FrameSize,
    digits: Vec<u16>,
}

impl Radix {
    pub fn new(alphabet: usize, size: FrameSize, digits: Vec<u16>) -> Result<Self> {
        if digits.len() < 2 {
            return Err(CodebookDefect::TooFewWords.into());
        }
        if let Some(word) = digits
            .iter()
            .position(|&digit| usize::from(digit) >= alphabet)
        {
            let symbol = digits[word].into();
            return Err(CodebookDefect::SymbolOutOfRange {
                word,
                symbol,
                alphabet,
            }
            .into());
        }
        sort_prefix_free(digits.len(), |digit| &digits[digit..=digit])
            .map_err(|(first, second)| CodebookDefect::WordsNotPrefixFree { first, second })?;
        size.expect_room(FrameSize::max_bits(digits.len(), size.symbols))?;
        Ok(Self { size, digits })
    }

    /// The radix frame on as few of the likeliest symbols as hold the bits.
    pub fn design(task: &Task) -> Result<Mapping> {
        let FrameSize { bits, symbols } = task.size;
        let bases: Vec<usize> = (1..=task.ranked.len()).collect();
        let too_few = bases.partition_point(|&base| FrameSize::max_bits(base, symbols) < bits);
        let digits = task.ranked[..=too_few].to_vec();
        Mapping::new(
            task.alphabet(),
            Self::new(task.alphabet(), task.size, digits)?,
        )
    }
}

impl FrameCode for Radix {
    fn size(&self) -> FrameSize {
        self.size
    }

    fn storage_bits(&self, symbol_bits: usize) -> u64 {
        (self.digits.len() * symbol_bits) as u64
    }

    fn matcher<S: Symbol>(&self, _: Backend) -> Box<dyn MatchFrames<S>> {
        Box::new(coder::Coder::new(self))
    }

    fn dematcher<S: Symbol>(&self, _: Backend) -> Box<dyn DematchFrames<S>> {
        Box::new(coder::Coder::new(self))
    }

    fn census<S: Symbol>(&self, alphabet: usize) -> Option<Arc<dyn Census<S> + '_>> {
        Some(Arc::new(census::Digits::new(self, alphabet)))
    }
}

impl Code for Radix {
    fn kind(&self) -> MatcherKind {
        MatcherKind::Radix
    }

    fn hash(&self, hash: &mut Hash) {
        hash.numbers([2, self.size.bits, self.size.symbols]);
        hash.symbols(&self.digits);
    }

    fn write(&self, out: &mut Out) -> io::Result<()> {
        value(out, r#" "digits": "#, &self.digits, "")
    }

    fn table_bytes(&self) -> usize {
        size_of_val(&*self.digits)
    }

    fn slow_path(&self, alphabet: usize) -> Option<SlowPath> {
        (self.size.bits > EXACT_BITS).then(|| SlowPath {
            cause: "they cannot be steered, and are written as one number".into(),
            remedy: steered::short_words(alphabet),
        })
    }

    #[cfg(any(test, fuzzing))]
    fn oracle(&self) -> Box<dyn super::Oracle> {
        Box::new(self.clone())
    }

    fn count_symbols(&self, counts: &mut [f64]) {
        let base = self.digits.len() as f64;
        let mut even_places = 0.0;
        for place in 0..self.size.symbols {
            // The frame's number is uniform below 2^K, which is `span` units of this place.
            let span = libm::exp2(self.size.bits as f64 - place as f64 * libm::log2(base));
            if span > 1e15 * base {
                even_places += 1.0;
            } else if span <= 1.0 {
                counts[usize::from(self.digits[0])] += 1.0;
            } else {
                let cycles = (span / base).floor();
                for (digit, &symbol) in self.digits.iter().enumerate() {
                    let in_last_cycle = (span - cycles * base - digit as f64).clamp(0.0, 1.0);
                    counts[usize::from(symbol)] += (cycles + in_last_cycle) / span;
                }
            }
        }
        for &symbol in &self.digits {
            counts[usize::from(symbol)] += even_places / base;
        }
    }
}
