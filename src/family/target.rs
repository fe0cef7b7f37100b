//! A source with its capacity solved: the PMF to aim at, and the measure of a code.

use super::cost;
use crate::Pmf;
use crate::channel::{Capacity, CostLimit};

pub(crate) struct Target<'a> {
    pub limit: Option<&'a CostLimit>,
    pub pmf: Pmf,
    /// −log₂ of the PMF.
    pub u: Vec<f64>,
    pub capacity: Option<f64>,
    /// The weights of the symbols, if the channel is noiseless.
    pub weights: Option<&'a [f64]>,
    /// The energy of each symbol, if symbols stand for signal points.
    pub energies: Option<Vec<u64>>,
    /// The divergence that a cost limit forces on even the best code.
    pub least_divergence: f64,
    /// `u` without the tilt that a cost limit gave the PMF. Cost that is left unspent loses
    /// information too, and the divergence from these weights counts both losses.
    pub(super) untilted: Vec<f64>,
}

impl<'a> Target<'a> {
    /// If the PMF is that of a channel, `found` is its capacity under the `limit`.
    pub fn new(
        pmf: Pmf,
        found: Option<Capacity>,
        weights: Option<&'a [f64]>,
        limit: Option<&'a CostLimit>,
    ) -> Self {
        let u = match (weights, &found) {
            // These stay finite where the probabilities underflow.
            (Some(weights), Some(found)) => weights.iter().map(|w| found.capacity * w).collect(),
            _ => pmf.information(),
        };
        let mut untilted = u.clone();
        if let (Some(found), Some(limit)) = (&found, limit) {
            for (u, cost) in untilted.iter_mut().zip(limit.costs()) {
                *u -= found.cost_multiplier * cost;
            }
        }
        Self {
            limit,
            least_divergence: limit.map_or(0.0, |limit| cost::least_divergence(&u, limit)),
            pmf,
            u,
            capacity: found.map(|found| found.capacity),
            weights,
            energies: None,
            untilted,
        }
    }

    /// The number of symbols that a code may use.
    pub fn usable(&self) -> usize {
        self.u.iter().filter(|cost| cost.is_finite()).count()
    }

    /// The mean cost of symbols with this PMF, if there is a limit. Rounding does not exceed it.
    pub fn mean_cost(&self, pmf: &Pmf) -> Option<f64> {
        self.limit.map(|limit| match pmf.mean(limit.costs()) {
            mean if cost::is_within(mean, limit) => mean.min(limit.max_cost()),
            mean => mean,
        })
    }
}
