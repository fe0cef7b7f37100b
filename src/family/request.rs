//! The options of a design, and their checks.

use super::kind::{MatcherKind, Precision};
use super::prefix::design::block::{Method, count as block_count, longest_within as longest_block};
use crate::{Error, FrameSize, Result, limits};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BlockLength {
    Fixed(usize),
    Auto,
}

/// As the methods of [`Designer`](crate::Designer) set them. What is `None` is chosen for the user.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Request {
    pub block: Option<BlockLength>,
    pub max_len: Option<u32>,
    pub method: Method,
    pub words: Option<usize>,
    pub frame_symbols: Option<usize>,
    pub frame_bits: Option<usize>,
    pub matcher: Option<MatcherKind>,
    pub precision: Option<Precision>,
    pub max_energy: Option<u64>,
    /// One for each symbol.
    pub energies: Option<Vec<u64>>,
    /// A count for each symbol. They sum to `frame_symbols`.
    pub composition: Option<Vec<usize>>,
}

impl Request {
    /// The block length, if the user gave one.
    pub fn fixed_block(&self) -> Option<usize> {
        match self.block? {
            BlockLength::Fixed(block) => Some(block),
            BlockLength::Auto => None,
        }
    }

    /// This request for `matcher`, without the options that only other families take.
    pub fn for_matcher(&self, matcher: MatcherKind) -> Self {
        let (steered, ccdm) = (
            matcher == MatcherKind::Steered,
            matcher == MatcherKind::Ccdm,
        );
        let sphere = !steered && !ccdm;
        let suits = |&precision: &Precision| sphere || ccdm && precision == Precision::Exact;
        Self {
            matcher: Some(matcher),
            block: self.block.filter(|_| steered),
            max_len: self.max_len.filter(|_| steered),
            words: self.words.filter(|_| steered),
            precision: self.precision.filter(suits),
            max_energy: self.max_energy.filter(|_| sphere),
            energies: self.energies.clone().filter(|_| sphere),
            composition: self.composition.clone().filter(|_| ccdm),
            ..*self
        }
    }

    pub fn check_ranges(&self, alphabet: usize) -> Result<()> {
        if let Some(block) = self.fixed_block() {
            if block == 0 {
                return Err(Error::value("the block length", 0.0, "at least 1"));
            }
            if block > longest_block(2, limits::WORDS) && self.frame_symbols.is_none() {
                block_count(alphabet, block)?;
            }
        }
        if let Some(symbols) = self.frame_symbols {
            FrameSize::new(1, symbols)?;
        }
        if let Some(energies) = &self.energies {
            Error::expect_size("energies, one for each symbol", alphabet, energies.len())?;
        }
        if self.max_len == Some(0) {
            return Err(Error::value("the length limit", 0.0, "at least 1 bit"));
        }
        if let Some(words) = self.words {
            limits::check("tuned words", words, limits::TUNED_WORDS)?;
            if words < 2 {
                let name = "the number of words";
                return Err(Error::value(name, words as f64, "at least 2"));
            }
        }
        Ok(())
    }

    /// Refuses options that make no sense together, or beside a `cost` limit.
    pub fn check_together(&self, cost: bool) -> Result<()> {
        let frames = self.frame_symbols.is_some();
        let baseline = self.method != Method::Ghc;
        let matcher = self.matcher.unwrap_or(MatcherKind::Steered);
        let steered = matcher == MatcherKind::Steered;
        let sphere = matches!(matcher, MatcherKind::Ess | MatcherKind::Oess);
        let total = self.composition.as_ref().map(|counts| counts.iter().sum());
        let clashes = [
            (
                matches!(matcher, MatcherKind::Prefix | MatcherKind::Radix),
                "the matcher of a frame is steered, ess, oess or ccdm; for a prefix code, name none",
            ),
            (
                self.matcher.is_some() && !frames,
                "this matcher maps frames, so it needs their number of symbols",
            ),
            (
                total.is_some() && matcher != MatcherKind::Ccdm,
                "a composition is for the matcher ccdm; for another, give its counts as the target PMF",
            ),
            (
                total.is_some() && total != self.frame_symbols,
                "the counts of a composition sum to the symbols in a frame: leave that number out",
            ),
            (
                !steered
                    && (self.block.is_some() || self.words.is_some() || self.max_len.is_some()),
                "ess, oess and ccdm have no codewords: leave out the block length, the number of words and the length limit",
            ),
            (
                steered && self.precision.is_some(),
                "a precision needs the matcher ess, oess or ccdm",
            ),
            (
                !sphere && (self.max_energy.is_some() || self.energies.is_some()),
                "energies, and a bound on them, need the matcher ess or oess",
            ),
            (
                self.frame_bits.is_some() && !frames,
                "the bits of a frame need its number of symbols too",
            ),
            (
                self.words.is_some() && self.block.is_some() && !frames,
                "tuned words vary in length: give a number of words or a block length, not both",
            ),
            (
                baseline && self.max_len.is_some(),
                "the baselines huffman and gcc have no length limit: leave it out, or use ghc",
            ),
            (
                baseline && (self.words.is_some() || frames),
                "the baselines huffman and gcc are block codes: tuned words and frames need ghc",
            ),
            (
                baseline && cost,
                "the baselines huffman and gcc cannot keep a cost limit: use ghc",
            ),
        ];
        match clashes.into_iter().find(|clash| clash.0) {
            Some((_, reason)) => Err(Error::Incompatible { reason }),
            None => Ok(()),
        }
    }
}
