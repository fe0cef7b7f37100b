//! The options of a design.

use super::report::{Design, DesignReport, Hint};
use super::source::Source;
use super::warnings;
use crate::channel::{Channel, CostLimit};
use crate::family::request::{BlockLength, Request};
use crate::family::target::Target;
use crate::family::{Mapping, Method, Precision, best_block, longest_block, slow};
use crate::{Codebook, Error, MatcherKind, Result};

/// The most blocks that a hint asks for: first, so as to suit the fast kernels, and at all.
const HINT_BLOCKS: [usize; 2] = [1 << 12, 1 << 16];

/// Designs a code for a [`Source`]. Without options it is GHC on single symbols.
///
/// The same source and options give the same codebook on every platform and in every later
/// release. Symbols of target probability zero are never used.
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
    cost: Option<CostLimit>,
    request: Request,
}

impl Designer {
    /// A designer for a PMF, a channel or any other [`Source`].
    pub fn new(source: impl Into<Source>) -> Self {
        let source = source.into();
        let counts = source.counts();
        let request = Request {
            matcher: counts.map(|_| MatcherKind::Ccdm),
            frame_symbols: counts.map(|counts| counts.iter().sum()),
            composition: counts.map(Vec::from),
            ..Request::default()
        };
        Self {
            source,
            cost: None,
            request,
        }
    }

    /// Words of `symbols` symbols each. Under GHC the divergence per symbol is then at most
    /// 1/`symbols`, though it does not fall with every step.
    pub fn block(mut self, symbols: usize) -> Self {
        self.request.block = Some(BlockLength::Fixed(symbols));
        self
    }

    /// The best block length among those that suit the fast kernels: at most 4096 blocks of the
    /// usable symbols and, unless [`max_len`](Self::max_len) is given, codewords of at most 12 bits.
    ///
    /// More than 4096 usable symbols get blocks of one, without a length limit. A target too skewed
    /// for those blocks gets the best longer one, or failing that 4096 [tuned words](Self::words).
    pub fn auto_block(mut self) -> Self {
        self.request.block = Some(BlockLength::Auto);
        self
    }

    /// Codewords of at most `bits` bits. A block code is the best one within this limit.
    pub fn max_len(mut self, bits: u32) -> Self {
        self.request.max_len = Some(bits);
        self
    }

    /// The method for a block code. The baselines take no option but the block length.
    pub fn method(mut self, method: Method) -> Self {
        self.request.method = method;
        self
    }

    /// At most `words` words of varying length, tuned so that their probabilities are nearly powers
    /// of two. The code is never worse than the best block code of at most that many words.
    ///
    /// Unless [`max_len`](Self::max_len) is given, tuned codewords have at most 12 bits, or for
    /// more than 4096 words 6 bits more than it takes to number them.
    pub fn words(mut self, words: usize) -> Self {
        self.request.words = Some(words);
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
        self.request.frame_symbols = Some(symbols);
        self
    }

    /// The data bits in a frame. By default, its symbols times the target's entropy, rounded down;
    /// under a [cost limit](Self::cost), as many of those as the limit allows.
    pub fn frame_bits(mut self, bits: usize) -> Self {
        self.request.frame_bits = Some(bits);
        self
    }

    /// The family of the frames: [`Steered`](MatcherKind::Steered) by default, or
    /// [`Ess`](MatcherKind::Ess), [`Oess`](MatcherKind::Oess), [`Ccdm`](MatcherKind::Ccdm) or
    /// [`Tree`](MatcherKind::Tree).
    pub fn matcher(mut self, matcher: MatcherKind) -> Self {
        self.request.matcher = Some(matcher);
        self
    }

    /// The arithmetic of sphere shaping or CCDM. The default is a fast one that carries at most one
    /// bit per frame less than [`Precision::Exact`].
    pub fn precision(mut self, precision: Precision) -> Self {
        self.request.precision = Some(precision);
        self
    }

    /// Sphere shaping's bound on the energy of a frame, which then by default carries as many bits
    /// as it can. Without it, the bound is the least that carries the frame's bits.
    pub fn max_energy(mut self, energy: u64) -> Self {
        self.request.max_energy = Some(energy);
        self
    }

    /// The energy of each symbol, for sphere shaping. By default 1, 9, 25, … for amplitudes and
    /// ASK, and for any other target integers in proportion to −log₂ p.
    pub fn energies(mut self, energies: impl Into<Vec<u64>>) -> Self {
        self.request.energies = Some(energies.into());
        self
    }

    /// The most address bits of a table in a tree, from 4 to 16. By default 8, or the bits of a symbol
    /// if it has more. No address is longer than an [entry](Self::entry_bits).
    pub fn table_bits(mut self, bits: usize) -> Self {
        self.request.table_bits = Some(bits);
        self
    }

    /// The most bits of an entry in a tree, with the same range and default.
    pub fn entry_bits(mut self, bits: usize) -> Self {
        self.request.entry_bits = Some(bits);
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
        self.source
            .finish(Mapping::design(&self.target()?, &self.request)?)
    }

    /// The code alone, with the [warnings](DesignReport::warnings) of its report.
    ///
    /// # Errors
    ///
    /// As for [`Self::codebook`].
    #[doc(hidden)]
    pub fn codebook_with_warnings(&self) -> Result<(Codebook, Vec<String>)> {
        let (codebook, target) = self.solve()?;
        let mut warnings = warnings::of(&target, &self.request, &codebook);
        warnings.extend(slow::warning(&target, &self.request, codebook.mapping()));
        Ok((codebook, warnings))
    }

    /// The same without the warning on speed, whose advice a layout has no options to follow.
    pub(crate) fn codebook_for_layout(&self) -> Result<(Codebook, Vec<String>)> {
        let (codebook, target) = self.solve()?;
        let warnings = warnings::of(&target, &self.request, &codebook);
        Ok((codebook, warnings))
    }

    /// The code with its report.
    ///
    /// # Errors
    ///
    /// As for [`Self::codebook`].
    pub fn design(&self) -> Result<Design> {
        let (codebook, target) = self.solve()?;
        let report = self.judge(target, &codebook)?;
        Ok(Design { codebook, report })
    }

    /// The report on a `codebook` that this designer has made.
    pub(crate) fn report(&self, codebook: &Codebook) -> Result<DesignReport> {
        self.judge(
            self.source.target(self.cost.as_ref(), codebook.rate())?,
            codebook,
        )
    }

    fn judge(&self, mut target: Target, codebook: &Codebook) -> Result<DesignReport> {
        let capacity = self.source.carrier_capacity(self.cost.as_ref())?;
        let parts = self.source.parts();
        target.capacity = target
            .capacity
            .or(capacity)
            .map(|capacity| parts * capacity);
        let mut report = DesignReport::new(&target, &self.source, codebook)?;
        report.warnings = warnings::of(&target, &self.request, codebook);
        (report.warnings).extend(slow::warning(&target, &self.request, codebook.mapping()));
        report.hint = self.hint(&target, &report);
        Ok(report)
    }

    /// The code, and the target that it is measured against.
    fn solve(&self) -> Result<(Codebook, Target<'_>)> {
        let mut target = self.target()?;
        let codebook = self
            .source
            .finish(Mapping::design(&target, &self.request)?)?;
        if self.source.needs_rate() {
            target = self.source.target(self.cost.as_ref(), codebook.rate())?;
        }
        Ok((codebook, target))
    }

    /// The channel that the report judges the code on.
    #[doc(hidden)]
    pub fn channel(&self) -> Option<&Channel> {
        self.source.channel()
    }

    /// This design for `matcher`, with the bits in a frame that all matchers share.
    pub(crate) fn for_comparison(&self, matcher: MatcherKind) -> Result<Self> {
        let narrowed = |matcher| Self {
            request: self.request.for_matcher(matcher),
            ..self.clone()
        };
        let Some(symbols) = self.request.frame_symbols else {
            let reason = "matchers are compared on frames, so they need their number of symbols";
            return Err(Error::Incompatible { reason });
        };
        // A composition, an energy bound or a cost limit sets the bits through one family.
        let leader = match (&self.request.composition, self.request.max_energy) {
            (Some(_), _) => MatcherKind::Ccdm,
            (_, Some(_)) => MatcherKind::Ess,
            _ => MatcherKind::Steered,
        };
        let is_free = leader == MatcherKind::Steered && self.cost.is_none();
        let leader = narrowed(leader);
        let target = leader.target()?;
        let bits = match self.request.frame_bits {
            Some(bits) => bits,
            None if is_free => target.default_bits(symbols)?,
            None => leader.codebook()?.frame().map_or(0, |size| size.bits),
        };
        Ok(narrowed(matcher).frame_bits(bits))
    }

    /// Checks the options, and only then spends time on the capacity.
    fn target(&self) -> Result<Target<'_>> {
        let alphabet = self.source.alphabet();
        self.request.check_ranges(alphabet)?;
        if let Some(limit) = &self.cost {
            limit.expect_alphabet(alphabet)?;
        }
        self.request.check_together(self.cost.is_some())?;
        let rate = match (self.request.frame_bits, self.request.frame_symbols) {
            (Some(bits), Some(symbols)) => bits.max(1) as f64 / symbols as f64,
            _ if self.source.needs_rate() && self.request.max_energy.is_none() => {
                return Err(Error::Incompatible {
                    reason: "amplitudes need an entropy, unless the bits or the energy of a frame fix the rate",
                });
            }
            // The energy bound alone decides the code, so any rate will do.
            _ => f64::INFINITY,
        };
        self.source.target(self.cost.as_ref(), rate)
    }

    /// The best longer block, if it at least halves the shortfall of a code whose block length
    /// the user chose. Those that suit the fast kernels are tried first.
    fn hint(&self, target: &Target, report: &DesignReport) -> Option<Hint> {
        let is_chosen =
            self.request.words.is_none() && self.request.block != Some(BlockLength::Auto);
        let block = report.block.filter(|_| is_chosen)?;
        let shortfall = report
            .gap
            .unwrap_or(report.divergence - target.least_divergence);
        if shortfall <= 1e-4 * report.capacity.unwrap_or(report.rate) {
            return None;
        }
        let [fast, most] =
            HINT_BLOCKS.map(|blocks| longest_block(target.usable(), blocks).max(block));
        let halves = |lengths| {
            let code = Codebook::new(best_block(target, &self.request, lengths).ok()?);
            let hint = Hint::new(target, &self.source, &code)?;
            let left = hint
                .gap
                .unwrap_or(hint.divergence - target.least_divergence);
            (left <= shortfall / 2.0).then_some(hint)
        };
        halves(block + 1..=fast).or_else(|| halves(fast + 1..=most))
    }
}
