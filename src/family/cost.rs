//! Codes whose mean cost is within a limit.
//!
//! The code nearest to the weights 2^−(u + λ·cost) minimises divergence + λ·(mean cost), so no
//! code of its family is both cheaper and nearer to the target. The least λ that meets the limit
//! is found by bisection. At that λ many blocks may change their lengths at once, and leave much of
//! the limit unspent; a second bisection changes them one at a time.

use super::block::Blocks;
use super::draft::{Draft, Shape};
use super::limit;
use super::ranking::{Dealer, Ranking, share, snap};
use super::tuned::Tuning;
use crate::channel::CostLimit;
use crate::codebook::WordList;
use crate::{Error, Pmf, Result};

/// Whether a mean cost is within the limit, but for the rounding of its sum.
pub(super) fn is_within(mean_cost: f64, limit: &CostLimit) -> bool {
    mean_cost <= limit.max_cost() * (1.0 + 1e-12)
}

/// The least divergence from the PMF 2⁻ᵘ of independent symbols that are within `limit`.
pub(super) fn least_divergence(u: &[f64], limit: &CostLimit) -> f64 {
    if is_within(Pmf::gibbs(u, 1.0).mean(limit.costs()), limit) {
        return 0.0;
    }
    let tilt = Tilt::new(u, limit);
    let pmf = Pmf::gibbs(&tilt.apply(u, tilt.ideal(u, limit)), 1.0);
    pmf.mean(u) - pmf.entropy()
}

/// The best member of `shape` that the search finds within `limit`, given the one that is best
/// regardless of cost.
pub(super) fn fit(free: Draft, shape: Shape, u: &[f64], limit: &CostLimit) -> Result<Draft> {
    /// A strength beside which the target counts for nothing.
    const OVERWHELMING: f64 = 1e9;
    if free.carries_data() && is_within(free.mean(limit.costs()), limit) {
        return Ok(free);
    }
    let cheapest = Cheapest::new(u, limit);
    let mut search = Search {
        u,
        limit,
        tilt: Tilt::new(u, limit),
        least: free.mean(limit.costs()),
        best: None,
    };
    let least = match shape {
        Shape::Blocks(kind) => cheapest.mean_cost(2 * kind.block),
        Shape::Tuned(tuning) => cheapest.mean_cost(tuning.max_depth + 1),
        Shape::Frames(_) => {
            search.is_enough(shape, OVERWHELMING)?;
            search.least
        }
    };
    let unreachable = |least| Error::CostUnreachable {
        max_cost: limit.max_cost(),
        least,
        working_block: None,
    };
    if !is_within(least, limit) {
        return Err(unreachable(least));
    }
    if super::block::usable(u) < 2 {
        return Ok(free);
    }
    match shape {
        Shape::Blocks(kind) => {
            if let Some(strength) = search.bisect(shape, 30)? {
                search.split_ties(kind, strength)?;
            }
        }
        Shape::Tuned(tuning) => {
            search.offer(cheapest.two_words(tuning));
            let quick = true;
            search.bisect(Shape::Tuned(Tuning { quick, ..tuning }), 12)?;
        }
        Shape::Frames(_) => {
            search.bisect(shape, 7)?;
        }
    }
    search.best.ok_or_else(|| unreachable(search.least))
}

/// The two cheapest symbols, of which the cheapest codes that carry data are made.
struct Cheapest<'a> {
    symbols: [usize; 2],
    limit: &'a CostLimit,
}

impl<'a> Cheapest<'a> {
    fn new(u: &[f64], limit: &'a CostLimit) -> Self {
        // A symbol outside the target comes last: only a wider limit could bring it in.
        let key = |&symbol: &usize| {
            (
                u[symbol].is_infinite(),
                limit.costs()[symbol].abs().to_bits(),
            )
        };
        let mut symbols: Vec<usize> = (0..u.len()).collect();
        symbols.sort_by_key(key);
        Self {
            symbols: [symbols[0], symbols[1.min(u.len() - 1)]],
            limit,
        }
    }

    /// The mean cost if one symbol in `period` is the dearer one.
    fn mean_cost(&self, period: usize) -> f64 {
        let [first, second] = self.symbols.map(|symbol| self.limit.costs()[symbol]);
        first + (second - first) / period as f64
    }

    /// The dearer symbol as one word, and as the other the shortest run of the cheaper that meets
    /// the limit.
    fn two_words(&self, tuning: Tuning) -> Draft {
        let is_enough = |run: &usize| is_within(self.mean_cost(run + 1), self.limit);
        let run = (1..tuning.max_depth).find(is_enough);
        let [first, second] = self.symbols.map(|symbol| symbol as u16);
        let mut words = WordList::default();
        words.push(1, &vec![first; run.unwrap_or(tuning.max_depth)]);
        words.push(1, &[second]);
        Draft::of_words(self.limit.costs().len(), words)
    }
}

/// The costs of the usable symbols, moved and scaled to run from 0 to 1.
struct Tilt {
    costs: Vec<f64>,
    /// The limit on the same scale.
    limit: f64,
}

impl Tilt {
    fn new(u: &[f64], limit: &CostLimit) -> Self {
        let usable = (limit.costs().iter().zip(u)).filter(|(_, u)| u.is_finite());
        let range = |(low, high): (f64, f64), (&cost, _)| (low.min(cost), high.max(cost));
        let (low, high) = usable.fold((f64::INFINITY, 0.0), range);
        let scaled =
            |cost: &f64| ((cost - low) / (high - low).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        Self {
            costs: limit.costs().iter().map(scaled).collect(),
            limit: scaled(&limit.max_cost()),
        }
    }

    fn apply(&self, u: &[f64], strength: f64) -> Vec<f64> {
        let tilted = |(u, cost)| u + strength * cost;
        u.iter().zip(&self.costs).map(tilted).collect()
    }

    /// The strength at which independent symbols just meet the limit, kept within the range that
    /// makes a good first guess.
    fn ideal(&self, u: &[f64], limit: &CostLimit) -> f64 {
        let (mut low, mut high) = (-5.0, 40.0);
        for _ in 0..20 {
            let middle = (low + high) / 2.0;
            let pmf = Pmf::gibbs(&self.apply(u, libm::exp2(middle)), 1.0);
            if is_within(pmf.mean(limit.costs()), limit) {
                high = middle;
            } else {
                low = middle;
            }
        }
        libm::exp2(high)
    }
}

struct Search<'a> {
    u: &'a [f64],
    limit: &'a CostLimit,
    tilt: Tilt,
    /// The least mean cost of any code seen that carries data.
    least: f64,
    best: Option<Draft>,
}

impl Search<'_> {
    /// The least strength that is enough, if any is.
    fn bisect(&mut self, shape: Shape, rounds: usize) -> Result<Option<f64>> {
        let (mut low, mut high) = (0.0, self.tilt.ideal(self.u, self.limit));
        let mut growth = 1.25;
        while !self.is_enough(shape, high)? {
            if high > 1e15 {
                return Ok(None);
            }
            (low, high, growth) = (high, high * growth, f64::min(growth * growth, 16.0));
        }
        for _ in 0..rounds {
            let middle = (low + high) / 2.0;
            if self.is_enough(shape, middle)? {
                high = middle;
            } else {
                low = middle;
            }
        }
        Ok(Some(high))
    }

    /// Gives the first so many blocks a little more than the critical `strength`, and the others a
    /// little less. Every such code is as good as the two on either side, for what it costs.
    fn split_ties(&mut self, kind: Blocks, strength: f64) -> Result<()> {
        let [weak, strong] =
            [1.0 - 1e-6, 1.0 + 1e-6].map(|f| self.tilt.apply(self.u, f * strength));
        let blocks = Shape::Blocks(kind).draft(&weak, true)?.into_words();
        let sums = |values: &[f64]| -> Vec<f64> {
            let values: Vec<f64> = values.iter().copied().map(snap).collect();
            let sum = |symbols: &[u16]| symbols.iter().map(|&s| values[usize::from(s)]).sum();
            blocks.iter().map(|(_, symbols)| sum(symbols)).collect()
        };
        let (weak, strong, tilts) = (sums(&weak), sums(&strong), sums(&self.tilt.costs));
        let (mut low, mut high, mut best) = (0, blocks.len(), None);
        while high - low > 1 {
            let middle = low.midpoint(high);
            let u = strong[..middle].iter().chain(&weak[middle..]).copied();
            let ranking = Ranking::new(u.clone(), usize::MAX);
            let profile = limit::geometric_with_data(&ranking, kind.max_len)?;
            let mut dealer = Dealer::new(&ranking, &profile);
            let lengths: Vec<_> = u.map(|cost| dealer.deal(cost)).collect();
            let term = |(bits, tilt): (&Option<u32>, _)| bits.map_or(0.0, share) * tilt;
            let spent: f64 = lengths.iter().zip(&tilts).map(term).sum();
            if spent <= self.tilt.limit * kind.block as f64 {
                (high, best) = (middle, Some(lengths));
            } else {
                low = middle;
            }
        }
        if let Some(lengths) = best {
            let mut words = WordList::default();
            for (bits, (_, symbols)) in lengths.into_iter().zip(blocks.iter()) {
                if let Some(bits) = bits {
                    words.push(bits, symbols);
                }
            }
            self.offer(Draft::of_words(self.u.len(), words));
        }
        Ok(())
    }

    /// Tries a strength, and says whether no more is needed or of use.
    fn is_enough(&mut self, shape: Shape, strength: f64) -> Result<bool> {
        let draft = shape.draft(&self.tilt.apply(self.u, strength), true)?;
        Ok(!draft.carries_data() || self.offer(draft))
    }

    /// Keeps a code if it is the best so far, and says whether it is within the limit.
    fn offer(&mut self, draft: Draft) -> bool {
        let mean_cost = draft.mean(self.limit.costs());
        self.least = self.least.min(mean_cost);
        let within = is_within(mean_cost, self.limit);
        let beats = |best: &Draft| draft.divergence(self.u) < best.divergence(self.u) - 1e-12;
        if within && self.best.as_ref().is_none_or(beats) {
            self.best = Some(draft);
        }
        within
    }
}
