//! Codes whose mean cost is within a limit.
//!
//! The code nearest to the weights 2^−(u + λ·cost) minimises divergence + λ·(mean cost), so no
//! code of its family is both cheaper and nearer to the target. The least λ that meets the limit
//! is found by bisection.

use super::draft::{Draft, Shape};
use super::tuned::Tuning;
use crate::channel::CostLimit;
use crate::codebook::WordList;
use crate::{Error, Pmf, Result};

/// Whether a mean cost is within the limit, but for the rounding of its sum.
pub(super) fn is_within(mean_cost: f64, limit: &CostLimit) -> bool {
    mean_cost <= limit.max_cost() * (1.0 + 1e-12)
}

/// The best member of `shape` that the search finds within `limit`. Unless `force_data` is set,
/// the result is a single word if that is best regardless of cost.
pub(super) fn fit(shape: Shape, u: &[f64], limit: &CostLimit, force_data: bool) -> Result<Draft> {
    let free = shape.draft(u, force_data)?;
    let has_data = free.carries_data();
    if (has_data && is_within(free.mean(limit.costs()), limit)) || !(has_data || force_data) {
        return Ok(free);
    }
    let cheapest = Cheapest::new(u, limit);
    let least = match shape {
        Shape::Blocks(kind) => cheapest.mean_cost(2 * kind.block),
        Shape::Tuned(tuning) => cheapest.mean_cost(tuning.max_depth + 1),
    };
    let unreachable = |least| Error::CostUnreachable {
        max_cost: limit.max_cost(),
        least,
    };
    if !is_within(least, limit) {
        return Err(unreachable(least));
    }
    if super::block::usable(u) < 2 {
        return Ok(free);
    }
    let mut search = Search {
        u,
        limit,
        tilt: Tilt::new(u, limit),
        least: free.mean(limit.costs()),
        best: None,
    };
    match shape {
        Shape::Blocks(_) => search.bisect(shape, 30)?,
        Shape::Tuned(tuning) => {
            search.offer(cheapest.two_words(tuning));
            let quick = true;
            search.bisect(Shape::Tuned(Tuning { quick, ..tuning }), 12)?;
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
    fn bisect(&mut self, shape: Shape, rounds: usize) -> Result<()> {
        let (mut low, mut high) = (0.0, self.tilt.ideal(self.u, self.limit));
        let mut growth = 1.25;
        while !self.is_enough(shape, high)? {
            if high > 1e15 {
                return Ok(());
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
