//! The design of block codes and tuned words.
//!
//! Here a weight x is held as its cost u = −log₂ x, since the probabilities of long words
//! underflow.

mod baselines;
pub(in crate::family) mod block;
mod draft;
mod fit;
mod lec;
pub(in crate::family) mod limit;
pub(in crate::family) mod ranking;
mod shape;
mod tree;
pub(in crate::family) mod tuned;
mod within;

use std::ops::RangeInclusive;

use self::block::Blocks;
pub use self::block::Method;
pub(crate) use self::block::{count as block_count, longest_within as longest_block};
use self::draft::Draft;
use self::fit::is_refusal;
use self::shape::Shape;
pub use self::tree::ghc;
use self::tuned::Tuning;
use crate::family::Mapping;
use crate::family::request::{BlockLength, Request};
use crate::family::target::Target;
use crate::{Error, Result, limits};

/// The longest codeword, and the most blocks, that suit the fast kernels.
const FAST_BITS: u32 = 12;
const FAST_BLOCKS: usize = 1 << FAST_BITS;

pub(in crate::family) fn design(target: &Target, request: &Request) -> Result<Mapping> {
    let draft = match (request.words, request.block) {
        (Some(words), _) => request.choose_words(target, words),
        (_, Some(BlockLength::Auto)) => request.choose_block(target),
        _ => request.choose_fixed(target, request.fixed_block().unwrap_or(1)),
    };
    Mapping::from_list(target.u.len(), &draft?.into_words())
}

/// The best block code of any of these `lengths`, with the other options of `request`.
pub(crate) fn best_block(
    target: &Target,
    request: &Request,
    lengths: RangeInclusive<usize>,
) -> Result<Mapping> {
    let draft = target.fit_best(request.blocks(lengths, request.max_len))?;
    Mapping::from_list(target.u.len(), &draft.into_words())
}

impl Request {
    fn blocks(
        &self,
        lengths: RangeInclusive<usize>,
        max_len: Option<u32>,
    ) -> impl Iterator<Item = Shape> {
        lengths.map(move |block| {
            Shape::Blocks(Blocks {
                method: self.method,
                ..Blocks::new(block, max_len)
            })
        })
    }

    fn choose_fixed(&self, target: &Target, block: usize) -> Result<Draft> {
        let fit = |block| target.fit_best(self.blocks(block..=block, self.max_len));
        match fit(block) {
            Err(mut error) if is_refusal(&error) => {
                let longest = block::longest_within(target.usable(), limits::WORDS);
                if let Error::NoData { working_block }
                | Error::CostUnreachable { working_block, .. } = &mut error
                {
                    *working_block = (1..=longest).find(|&other| fit(other).is_ok());
                }
                Err(error)
            }
            found => found,
        }
    }

    fn choose_block(&self, target: &Target) -> Result<Draft> {
        let symbols = target.usable();
        let fast = block::longest_within(symbols, FAST_BLOCKS);
        let is_ghc = self.method == Method::Ghc;
        let max_len = self.max_len.or((is_ghc && fast > 0).then_some(FAST_BITS));
        let mut found = target.fit_best(self.blocks(1..=fast, max_len));
        if found.as_ref().is_err_and(is_refusal) {
            let longest = block::longest_within(symbols, limits::WORDS);
            found = target.fit_best(self.blocks(fast + 1..=longest.max(1), max_len));
        }
        if found.as_ref().is_err_and(is_refusal) && is_ghc {
            let tuning = Tuning::new(FAST_BLOCKS, max_len.unwrap_or(FAST_BITS));
            found = target.fit_best([Shape::Tuned(tuning)]);
            if matches!(found, Err(Error::NoData { .. })) {
                return self.choose_words(target, limits::TUNED_WORDS);
            }
        }
        found
    }

    fn choose_words(&self, target: &Target, words: usize) -> Result<Draft> {
        let usual = match words {
            ..=FAST_BLOCKS => FAST_BITS,
            _ => words.next_power_of_two().ilog2() + 6,
        };
        let tuning = Tuning::new(words, self.max_len.unwrap_or(usual));
        // A limit that the user did not ask for must not let a block code do better.
        let max_len = self.max_len;
        let rivals = tuning.blocks(target.usable());
        let rivals = rivals.map(|kind| Shape::Blocks(Blocks { max_len, ..kind }));
        match target.fit_best([Shape::Tuned(tuning)].into_iter().chain(rivals)) {
            // The search is bounded, so on a very skewed target a smaller one may reach further.
            Err(Error::NoData { .. }) if words > 2 * FAST_BLOCKS => {
                self.choose_words(target, words / 2)
            }
            Err(Error::NoData { .. }) if target.usable() > 1 => Err(Error::Incompatible {
                reason: "the target is so skewed that the best code of this size has a single \
                         word and carries no data; more words or longer codewords may help",
            }),
            found => found,
        }
    }
}
