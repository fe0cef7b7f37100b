//! The capacity solver.
//!
//! [`symmetry`] folds the channel, [`problem`] finds the inputs that matter, and [`interior`] finds
//! their probabilities. None of them is trusted: for any PMF p with output PMF r, and any λ ≥ 0,
//!
//! ```text
//! I(p) ≤ C ≤ maxᵢ D(Wᵢ‖r) − λ·(costᵢ − limit),
//! ```
//!
//! and this file computes both sides on the channel as it was given.

mod interior;
pub(super) mod linear;
pub(super) mod problem;
mod symmetry;

use std::f64::consts::LOG2_E;

use super::{Capacity, CostLimit, Dmc};
use crate::{Error, Pmf, Result};
use symmetry::Folded;

/// The most that the bounds may differ, in bits.
pub(super) const TOLERANCE: f64 = 1e-9;

/// Stands for the logarithm of an output probability that is zero or has underflowed. The upper
/// bound holds for any r, so also for one with this much in place of nothing; and it stays tight
/// when only a transition of 10⁻³⁰⁰ leads there.
pub(super) const LOG_OF_ZERO: f64 = -1e30;

pub(super) fn capacity(dmc: &Dmc) -> Result<Capacity> {
    let excess = vec![0.0; dmc.inputs()];
    let (probabilities, _) = optimise(dmc, &excess);
    certify(dmc, Pmf::new(probabilities)?, &excess, 0.0)
}

pub(super) fn capacity_with_cost(dmc: &Dmc, limit: &CostLimit) -> Result<Capacity> {
    let (costs, max_cost) = (limit.costs(), limit.max_cost());
    let room = max_cost - limit.least();
    let mut found = if room == 0.0 {
        on_cheapest_inputs(dmc, limit)?
    } else if let Ok(free) = capacity(dmc)
        && free.pmf.mean(costs) <= max_cost
    {
        free
    } else {
        // An input that is dearer still could have a probability of 10⁻¹⁰⁰ at most.
        let excess = costs.iter().map(|c| ((c - max_cost) / room).min(1e100));
        let excess: Vec<f64> = excess.collect();
        let (probabilities, multiplier) = optimise(dmc, &excess);
        let pmf = within_limit(probabilities, limit)?;
        let mut found = certify(dmc, pmf, &excess, multiplier)?;
        found.cost_multiplier = multiplier / room;
        found
    };
    found.mean_cost = Some(found.pmf.mean(costs).min(max_cost));
    Ok(found)
}

/// The best input probabilities found, and the multiplier in bits per unit of `excess`.
fn optimise(dmc: &Dmc, excess: &[f64]) -> (Vec<f64>, f64) {
    let folded = Folded::new(dmc, excess);
    let solution = problem::solve(&Vec::from_iter(&folded.inputs), folded.outputs);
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
    let found = capacity(&Dmc::new(allowed().map(|i| dmc.row(i)))?)?;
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
