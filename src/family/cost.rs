//! Codes whose mean cost is within a limit.
//!
//! The code nearest to the weights 2^−(u + λ·cost) minimises divergence + λ·(mean cost), so no
//! code of its family is both cheaper and nearer to the target. The least λ that meets the limit
//! is found by bisection.

use crate::bisection::{bisect, try_bisect};
use crate::channel::CostLimit;
use crate::{Error, Pmf, Result};

/// A code under comparison, with the figures by which it is judged.
pub(super) struct Draft<C> {
    pub code: C,
    /// The long-run frequency of each symbol.
    pub frequencies: Vec<f64>,
    /// Bits per symbol.
    pub rate: f64,
}

impl<C> Draft<C> {
    pub fn carries_data(&self) -> bool {
        self.rate > 0.0
    }

    /// The long-run mean of a value per symbol.
    pub fn mean(&self, values: &[f64]) -> f64 {
        let terms = self.frequencies.iter().zip(values);
        terms.filter(|(p, _)| **p > 0.0).map(|(p, v)| p * v).sum()
    }

    /// The divergence per symbol from independent symbols of weights 2⁻ᵘ.
    pub fn divergence(&self, u: &[f64]) -> f64 {
        self.mean(u) - self.rate
    }
}

/// Whether a mean cost is within the limit, but for the rounding of its sum.
pub(super) fn is_within(mean_cost: f64, limit: &CostLimit) -> bool {
    mean_cost <= limit.max_cost() * (1.0 + 1e-12)
}

pub(super) fn unreachable(limit: &CostLimit, least: f64) -> Error {
    Error::CostUnreachable {
        max_cost: limit.max_cost(),
        least,
        working_block: None,
    }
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

/// The costs of the usable symbols, moved and scaled to run from 0 to 1.
pub(super) struct Tilt {
    pub costs: Vec<f64>,
    /// The limit on the same scale.
    pub limit: f64,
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

    pub fn apply(&self, u: &[f64], strength: f64) -> Vec<f64> {
        let tilted = |(u, cost)| u + strength * cost;
        u.iter().zip(&self.costs).map(tilted).collect()
    }

    /// The strength at which independent symbols just meet the limit, kept within the range that
    /// makes a good first guess.
    fn ideal(&self, u: &[f64], limit: &CostLimit) -> f64 {
        let [_, high] = bisect([-5.0, 40.0], 20, |exponent| {
            let pmf = Pmf::gibbs(&self.apply(u, libm::exp2(exponent)), 1.0);
            !is_within(pmf.mean(limit.costs()), limit)
        });
        libm::exp2(high)
    }
}

pub(super) struct Search<'a, C> {
    pub u: &'a [f64],
    pub limit: &'a CostLimit,
    pub tilt: Tilt,
    /// The least mean cost of any code seen that carries data.
    pub least: f64,
    pub best: Option<Draft<C>>,
}

/// The code that is nearest to the weights 2⁻ᵘ.
type Nearest<'a, C> = &'a dyn Fn(&[f64]) -> Result<Draft<C>>;

impl<'a, C> Search<'a, C> {
    /// `free` is the best code regardless of cost.
    pub fn new(free: &Draft<C>, u: &'a [f64], limit: &'a CostLimit) -> Self {
        Self {
            u,
            limit,
            tilt: Tilt::new(u, limit),
            least: free.mean(limit.costs()),
            best: None,
        }
    }

    /// The best code that was found within the limit.
    pub fn finish(self) -> Result<Draft<C>> {
        self.best.ok_or(unreachable(self.limit, self.least))
    }

    /// The least strength that is enough, if any is.
    pub fn bisect(&mut self, nearest: Nearest<C>, rounds: usize) -> Result<Option<f64>> {
        let (mut low, mut high) = (0.0, self.tilt.ideal(self.u, self.limit));
        let mut growth = 1.25;
        while !self.is_enough(nearest, high)? {
            if high > 1e15 {
                return Ok(None);
            }
            (low, high, growth) = (high, high * growth, f64::min(growth * growth, 16.0));
        }
        let is_low = |strength| self.is_enough(nearest, strength).map(|enough| !enough);
        Ok(Some(try_bisect([low, high], rounds, is_low)?[1]))
    }

    /// Tries a strength, and says whether no more is needed or of use.
    pub fn is_enough(&mut self, nearest: Nearest<C>, strength: f64) -> Result<bool> {
        let draft = nearest(&self.tilt.apply(self.u, strength))?;
        Ok(!draft.carries_data() || self.offer(draft))
    }

    /// Keeps a code if it is the best so far, and says whether it is within the limit.
    pub fn offer(&mut self, draft: Draft<C>) -> bool {
        let mean_cost = draft.mean(self.limit.costs());
        self.least = self.least.min(mean_cost);
        let within = is_within(mean_cost, self.limit);
        let beats = |best: &Draft<C>| draft.divergence(self.u) < best.divergence(self.u) - 1e-12;
        if within && self.best.as_ref().is_none_or(beats) {
            self.best = Some(draft);
        }
        within
    }
}
