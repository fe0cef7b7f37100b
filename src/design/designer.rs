//! The options of a design, and the choice of a code from them.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::block::{self, Blocks};
use super::draft::{Draft, Shape};
use super::frames::FrameRequest;
use super::report::{Design, DesignReport, Hint};
use super::source::Source;
use super::target::{Target, is_refusal};
use super::tuned::Tuning;
use crate::channel::{Channel, CostLimit};
use crate::{Codebook, Error, FrameSize, Result, limits};

/// The longest codeword, and the most blocks, that suit the fast kernels.
const FAST_BITS: u32 = 12;
const FAST_BLOCKS: usize = 1 << FAST_BITS;

/// The most blocks that a hint asks for.
const HINT_BLOCKS: usize = 1 << 16;

/// How the words of a block code get their codeword lengths.
///
/// ```
/// use dyadix::design::Method;
///
/// let designer = dyadix::Designer::new(dyadix::Pmf::new([0.328, 0.32, 0.22, 0.11, 0.022])?);
/// let ghc = designer.design()?.report;
/// let huffman = designer.method(Method::Huffman).design()?.report;
/// assert!(ghc.divergence < huffman.divergence);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Geometric Huffman Coding, which is optimal. On a noiseless channel it is iterated (LEC) for
    /// the most entropy per unit weight.
    #[default]
    Ghc,
    /// A baseline: Huffman's source code for the target, which minimises the reverse divergence.
    Huffman,
    /// A baseline: greedy channel coding, which gives the likeliest words ⌊−log₂ q⌋ bits until the
    /// code is full.
    Gcc,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum BlockLength {
    Fixed(usize),
    Auto,
}

/// Designs a code for a [`Source`]. Without options it is GHC on single symbols.
///
/// The same source and options give the same codebook on every platform. Symbols of target
/// probability zero are never used.
///
/// ```
/// use dyadix::{Designer, channel::Dmc};
///
/// let design = Designer::new(Dmc::z(0.3)?).block(8).max_len(12).design()?;
/// assert_eq!(design.codebook.block(), Some(8));
/// assert!(design.report.gap.unwrap() < 0.005);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Designer {
    source: Source,
    block: Option<BlockLength>,
    max_len: Option<u32>,
    method: Method,
    words: Option<usize>,
    cost: Option<CostLimit>,
    frame_symbols: Option<usize>,
    frame_bits: Option<usize>,
}

impl Designer {
    /// A designer for a PMF, a channel or any other [`Source`].
    pub fn new(source: impl Into<Source>) -> Self {
        Self {
            source: source.into(),
            block: None,
            max_len: None,
            method: Method::Ghc,
            words: None,
            cost: None,
            frame_symbols: None,
            frame_bits: None,
        }
    }

    /// Words of `symbols` symbols each. Under GHC the divergence per symbol is then at most
    /// 1/`symbols`, though it does not fall with every step.
    pub fn block(mut self, symbols: usize) -> Self {
        self.block = Some(BlockLength::Fixed(symbols));
        self
    }

    /// The best block length among those that suit the fast kernels: at most 4096 blocks of the
    /// usable symbols and, unless [`max_len`](Self::max_len) is given, codewords of at most 12 bits.
    ///
    /// More than 4096 usable symbols get blocks of one, without a length limit. A target too skewed
    /// for those blocks gets the best longer one, or failing that 4096 [tuned words](Self::words).
    pub fn auto_block(mut self) -> Self {
        self.block = Some(BlockLength::Auto);
        self
    }

    /// Codewords of at most `bits` bits. A block code is the best one within this limit.
    pub fn max_len(mut self, bits: u32) -> Self {
        self.max_len = Some(bits);
        self
    }

    /// The method for a block code. The baselines take no option but the block length.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// At most `words` words of varying length, tuned so that their probabilities are nearly powers
    /// of two. The code is never worse than the best block code of at most that many words.
    ///
    /// Unless [`max_len`](Self::max_len) is given, tuned codewords have at most 12 bits, or for
    /// more than 4096 words 6 bits more than it takes to number them.
    pub fn words(mut self, words: usize) -> Self {
        self.words = Some(words);
        self
    }

    /// A limit on the code's mean cost per symbol. For a DMC the target becomes the PMF that
    /// reaches its capacity under the limit; a target that is given as a PMF stays as it is.
    pub fn cost(mut self, limit: CostLimit) -> Self {
        self.cost = Some(limit);
        self
    }

    /// Fixed frames of `symbols` symbols. Their words are chosen for you, within any bounds that
    /// [`block`](Self::block), [`words`](Self::words) and [`max_len`](Self::max_len) set.
    pub fn frame_symbols(mut self, symbols: usize) -> Self {
        self.frame_symbols = Some(symbols);
        self
    }

    /// The data bits in a frame. By default, its symbols times the target's entropy, rounded down;
    /// under a [cost limit](Self::cost), as many of those as the limit allows.
    pub fn frame_bits(mut self, bits: usize) -> Self {
        self.frame_bits = Some(bits);
        self
    }

    /// The code alone, with no time spent on figures.
    ///
    /// # Errors
    ///
    /// An option is out of range, above a [limit](crate::limits) or at odds with another; the best
    /// code carries no data; the cost limit cannot be met; the frame cannot hold its bits; or the
    /// channel's capacity was not found.
    pub fn codebook(&self) -> Result<Codebook> {
        let target = self.target()?;
        target.finish(self.choose(&target)?)
    }

    /// The code with its report.
    ///
    /// # Errors
    ///
    /// As for [`Self::codebook`].
    pub fn design(&self) -> Result<Design> {
        let target = self.target()?;
        let codebook = target.finish(self.choose(&target)?)?;
        let mut report = DesignReport::new(&target, &codebook)?;
        report.hint = self.hint(&target, &report);
        Ok(Design { codebook, report })
    }

    /// Checks the options, and only then spends time on the capacity.
    fn target(&self) -> Result<Target<'_>> {
        self.check_ranges()?;
        if let Some(reason) = self.clash() {
            return Err(Error::Incompatible { reason });
        }
        Target::new(&self.source, self.cost.as_ref())
    }

    fn check_ranges(&self) -> Result<()> {
        if let Some(BlockLength::Fixed(block)) = self.block {
            if block == 0 {
                return Err(Error::value("the block length", 0.0, "at least 1"));
            }
            if block > block::longest_within(2, limits::WORDS) && self.frame_symbols.is_none() {
                block::count(self.source.alphabet(), block)?;
            }
        }
        if let Some(symbols) = self.frame_symbols {
            FrameSize::new(1, symbols)?;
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
        match &self.cost {
            Some(limit) => limit.expect_alphabet(self.source.alphabet()),
            None => Ok(()),
        }
    }

    /// Why the options make no sense together, if they do not.
    fn clash(&self) -> Option<&'static str> {
        let frames = self.frame_symbols.is_some();
        let baseline = self.method != Method::Ghc;
        let cost = self.cost.is_some();
        let clashes = [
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
            (
                cost && matches!(self.source.channel(), Some(Channel::Dnc(_))),
                "a noiseless channel takes no cost limit: its weights are its costs",
            ),
            (
                cost && matches!(self.source.channel(), Some(Channel::Ask(_))),
                "ASK takes no cost limit: its SNR already limits the energy",
            ),
        ];
        clashes.iter().find(|clash| clash.0).map(|clash| clash.1)
    }

    fn choose(&self, target: &Target) -> Result<Draft> {
        if let Some(symbols) = self.frame_symbols {
            return target.fit(Shape::Frames(FrameRequest {
                symbols,
                bits: self.frame_bits,
                block: match self.block {
                    Some(BlockLength::Fixed(block)) => Some(block),
                    _ => None,
                },
                max_len: self.max_len,
                words: self.words,
            }));
        }
        match (self.words, self.block) {
            (Some(words), _) => self.choose_words(target, words),
            (_, Some(BlockLength::Auto)) => self.choose_block(target),
            (_, Some(BlockLength::Fixed(block))) => self.fixed_block(target, block),
            (None, None) => self.fixed_block(target, 1),
        }
    }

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

    fn fixed_block(&self, target: &Target, block: usize) -> Result<Draft> {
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
            found => Ok(found?.1),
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
        Ok(found?.1)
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
            found => Ok(found?.1),
        }
    }

    /// The best longer block, if it at least halves the shortfall of a code whose block length
    /// the user chose. Those that suit the fast kernels are tried first.
    fn hint(&self, target: &Target, report: &DesignReport) -> Option<Hint> {
        let is_chosen = self.words.is_none() && self.block != Some(BlockLength::Auto);
        let block = report.block.filter(|_| is_chosen)?;
        let shortfall = report
            .gap
            .unwrap_or(report.divergence - target.least_divergence);
        if shortfall <= 1e-4 * report.capacity.unwrap_or(report.rate) {
            return None;
        }
        let [fast, most] = [FAST_BLOCKS, HINT_BLOCKS]
            .map(|blocks| block::longest_within(target.usable(), blocks).max(block));
        let halves = |lengths| match target.fit_best(self.blocks(lengths, self.max_len)) {
            Ok((Shape::Blocks(kind), draft)) => {
                let hint = Hint::new(target, kind.block, &target.finish(draft).ok()?).ok()?;
                let left = hint
                    .gap
                    .unwrap_or(hint.divergence - target.least_divergence);
                (left <= shortfall / 2.0).then_some(hint)
            }
            _ => None,
        };
        halves(block + 1..=fast).or_else(|| halves(fast + 1..=most))
    }
}
