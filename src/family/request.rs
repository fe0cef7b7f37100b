//! The options of a design, and their checks.

use super::kind::{MatcherKind, Precision};
use super::prefix::design::block::{Method, count as block_count, longest_within as longest_block};
use crate::{Error, FrameSize, Result, limits};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BlockLength {
    Fixed(usize),
    Auto,
}

/// Options of a [`Request`] that go together.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Group {
    /// `block`, `max_len` and `words`.
    Words,
    Precision,
    /// Bits of precision mean another thing in each family. In a comparison they go to this one.
    ComparedPrecision,
    /// `energies` and `max_energy`.
    Energies,
    Composition,
    /// `table_bits` and `entry_bits`.
    Tables,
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
    pub table_bits: Option<usize>,
    pub entry_bits: Option<usize>,
}

impl Request {
    /// The block length, if the user gave one.
    pub fn fixed_block(&self) -> Option<usize> {
        match self.block? {
            BlockLength::Fixed(block) => Some(block),
            BlockLength::Auto => None,
        }
    }

    /// The family of the frames, if there are any.
    pub fn matcher(&self) -> MatcherKind {
        self.matcher.unwrap_or(MatcherKind::Steered)
    }

    /// This request for `matcher`, without the options that only other families take.
    pub fn for_matcher(&self, matcher: MatcherKind) -> Self {
        let takes = |group| matcher.about().options.contains(&group);
        let suits = |precision: &Precision| match precision {
            Precision::Exact => takes(Group::Precision),
            Precision::Bits(_) => takes(Group::ComparedPrecision),
        };
        let all = self.clone();
        Self {
            matcher: Some(matcher),
            method: all.method,
            frame_symbols: all.frame_symbols,
            frame_bits: all.frame_bits,
            block: all.block.filter(|_| takes(Group::Words)),
            max_len: all.max_len.filter(|_| takes(Group::Words)),
            words: all.words.filter(|_| takes(Group::Words)),
            precision: all.precision.filter(suits),
            max_energy: all.max_energy.filter(|_| takes(Group::Energies)),
            energies: all.energies.filter(|_| takes(Group::Energies)),
            composition: all.composition.filter(|_| takes(Group::Composition)),
            table_bits: all.table_bits.filter(|_| takes(Group::Tables)),
            entry_bits: all.entry_bits.filter(|_| takes(Group::Tables)),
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
        let bounds = [
            (self.table_bits, "the number of address bits of a table"),
            (self.entry_bits, "the number of bits of an entry"),
        ];
        for (bits, name) in bounds {
            if let Some(bits) = bits.filter(|bits| !(4..=limits::TREE_BITS).contains(bits)) {
                return Err(Error::value(name, bits as f64, "from 4 to 16"));
            }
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
        let about = self.matcher().about();
        let lacks = |group| !about.options.contains(&group);
        let total = self.composition.as_ref().map(|counts| counts.iter().sum());
        let clashes = [
            (
                about.design.is_none(),
                "this matcher cannot be asked for: name none for a prefix code, and steered for radix frames",
            ),
            (
                self.matcher.is_some() && !frames,
                "this matcher maps frames, so it needs their number of symbols",
            ),
            (
                total.is_some() && lacks(Group::Composition),
                "a composition is for the matcher ccdm; for another, give its counts as the target PMF",
            ),
            (
                total.is_some() && total != self.frame_symbols,
                "the counts of a composition sum to the symbols in a frame: leave that number out",
            ),
            (
                lacks(Group::Words)
                    && (self.block.is_some() || self.words.is_some() || self.max_len.is_some()),
                "this matcher has no codewords: leave out the block length, the number of words and the length limit",
            ),
            (
                lacks(Group::Precision) && self.precision.is_some(),
                "a precision needs the matcher ess, oess or ccdm",
            ),
            (
                lacks(Group::Energies) && (self.max_energy.is_some() || self.energies.is_some()),
                "energies, and a bound on them, need the matcher ess or oess",
            ),
            (
                lacks(Group::Tables) && self.table_bits.or(self.entry_bits).is_some(),
                "the bits of a table and of an entry need the matcher tree",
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
