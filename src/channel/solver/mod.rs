//! The capacity solver.
//!
//! [`symmetry`] folds the channel, [`working_set`] finds the inputs that matter, and [`interior`]
//! finds their probabilities. None of them is trusted: for any PMF p with output PMF r, and any λ ≥ 0,
//!
//! ```text
//! I(p) ≤ C ≤ maxᵢ D(Wᵢ‖r) − λ·(costᵢ − limit),
//! ```
//!
//! and this file computes both sides on the channel as it was given.

mod interior;
pub(super) mod problem;
mod symmetry;
pub(super) mod working_set;

use std::f64::consts::LOG2_E;

use super::{Capacity, CostLimit, Dmc};
use crate::{Error, Pmf, Result};
use symmetry::Folded;

/// The most that the bounds may differ, in bits.
pub(super) const TOLERANCE: f64 = 1e-9;

impl Dmc {
    /// The capacity in bits per symbol, between bounds at most 10⁻⁹ apart.
    ///
    /// Unused inputs have probability exactly zero. Inputs that a symmetry of the channel
    /// exchanges, equal rows among them, have exactly equal probabilities. The result is the same
    /// on every platform, bit for bit.
    ///
    /// # Errors
    ///
    /// [`Error::NotConverged`], with the bounds reached, if they stay further apart.
    pub fn capacity(&self) -> Result<Capacity> {
        let excess = vec![0.0; self.inputs()];
        let (probabilities, _) = optimise(self, &excess);
        certify(self, Pmf::new(probabilities)?, &excess, 0.0)
    }

    /// As [`Self::capacity`], among the input PMFs whose mean cost is within `limit`.
    ///
    /// # Errors
    ///
    /// There is not one cost for each input, or the solver did not converge.
    pub fn capacity_with_cost(&self, limit: &CostLimit) -> Result<Capacity> {
        limit.expect_alphabet(self.inputs())?;
        let (costs, max_cost) = (limit.costs(), limit.max_cost());
        let room = max_cost - limit.least();
        let mut found = if room == 0.0 {
            on_cheapest_inputs(self, limit)?
        } else if let Ok(free) = self.capacity()
            && free.pmf.mean(costs) <= max_cost
        {
            free
        } else {
            // An input that is dearer still could have a probability of 10⁻¹⁰⁰ at most.
            let excess = costs.iter().map(|c| ((c - max_cost) / room).min(1e100));
            let excess: Vec<f64> = excess.collect();
            let (probabilities, multiplier) = optimise(self, &excess);
            let pmf = within_limit(probabilities, limit)?;
            let mut found = certify(self, pmf, &excess, multiplier)?;
            found.cost_multiplier = multiplier / room;
            found
        };
        found.mean_cost = Some(found.pmf.mean(costs).min(max_cost));
        Ok(found)
    }
}

/// The best input probabilities found, and the multiplier in bits per unit of `excess`.
fn optimise(dmc: &Dmc, excess: &[f64]) -> (Vec<f64>, f64) {
    let folded = Folded::new(dmc, excess);
    let solution = working_set::solve(&Vec::from_iter(&folded.inputs), folded.outputs);
    let multiplier = solution.multiplier * LOG2_E;
    (folded.unfold(&solution.masses), multiplier)
}

/// Both bounds for `pmf`, if they are close enough.
fn certify(dmc: &Dmc, pmf: Pmf, excess: &[f64], multiplier: f64) -> Result<Capacity> {
    let divergences = dmc.divergences(&pmf);
    let lower = pmf.mean(&divergences).max(0.0);
    let merits = divergences.iter().zip(excess);
    let upper = merits.fold(0.0, |upper, (d, e)| (d - multiplier * e).max(upper));
    if multiplier.is_finite() && upper - lower <= TOLERANCE {
        Ok(Capacity::new(lower, upper, pmf))
    } else {
        Err(Error::NotConverged { lower, upper })
    }
}

/// The capacity when the limit equals the least cost, and so allows no other inputs.
fn on_cheapest_inputs(dmc: &Dmc, limit: &CostLimit) -> Result<Capacity> {
    let allowed = || (0..dmc.inputs()).filter(|&i| limit.costs()[i] <= limit.max_cost());
    let found = Dmc::new(allowed().map(|i| dmc.row(i)))?.capacity()?;
    let mut probabilities = vec![0.0; dmc.inputs()];
    for (i, &p) in allowed().zip(found.pmf.probabilities()) {
        probabilities[i] = p;
    }
    let pmf = Pmf::new(probabilities)?;
    Ok(Capacity { pmf, ..found })
}

/// Takes from the dear inputs what rounding has put over the limit.
fn within_limit(mut probabilities: Vec<f64>, limit: &CostLimit) -> Result<Pmf> {
    let (costs, max_cost, least) = (limit.costs(), limit.max_cost(), limit.least());
    let mut cut = f64::EPSILON;
    loop {
        let pmf = Pmf::new(&probabilities)?;
        let terms = pmf.probabilities().iter().zip(costs);
        let excess: f64 = terms.map(|(p, cost)| p * (cost - max_cost)).sum();
        // Where the costs differ only in their last digits, the plain mean is mostly rounding.
        if excess <= 0.0 && (pmf.mean(costs) <= max_cost || cut > 1e-12) {
            return Ok(pmf);
        }
        // A deeper cut would upset the bounds. This is a very rare dear input beside others that
        // cost just the limit, and an equally rare cheap one pays for it.
        if cut > 1e-11 {
            let cheapest = costs.iter().position(|&cost| cost == least).unwrap_or(0);
            probabilities[cheapest] += 2.0 * excess / (max_cost - least);
            return Pmf::new(probabilities);
        }
        for (p, &cost) in probabilities.iter_mut().zip(costs) {
            if cost > max_cost {
                *p *= 1.0 - cut;
            }
        }
        cut *= 2.0;
    }
}
