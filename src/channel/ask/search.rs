//! The best ASK input, together with the spacing of its points.
//!
//! A PMF whose levels have mean energy e gets the spacing Δ² = SNR/e. For one spacing the best PMF
//! solves a cost-limited capacity problem, but over e the rate need not be concave. So e is
//! searched by branch and bound, which also proves the upper bound.

use std::f64::consts::LOG2_E;

use super::{Ask, quadrature};
use crate::channel::Capacity;
use crate::channel::solver::{TOLERANCE, problem, working_set};
use crate::{Pmf, Result};

/// Rates closer than this are equal but for rounding.
const ROUNDING: f64 = 1e-13;

/// The spacings that are solved for before the best of them is refined.
const SURVEY: usize = 40;

/// The most spacings times the order. Beyond the survey, they only tighten the upper bound.
const EFFORT: usize = 20_000;

/// The best Maxwell-Boltzmann input; of several that are equally good, the flattest.
pub(super) fn maxwell_boltzmann(ask: &Ask) -> Capacity {
    let energies = ask.energies();
    let shaped = |power| ask.reached_by(Pmf::gibbs(&energies, power));
    // The powers run from nearly uniform to nearly all on the innermost points.
    let mut powers = vec![0.0, 0.25 / energies[0]];
    while powers[powers.len() - 1] < 8.0 {
        powers.push(powers[powers.len() - 1] * 1.5);
    }
    let (mut best, mut at) = (shaped(0.0), 0);
    for (index, &power) in powers.iter().enumerate().skip(1) {
        let next = shaped(power);
        if next.capacity > best.capacity + ROUNDING {
            (best, at) = (next, index);
        }
    }
    let (low, high) = (at.saturating_sub(1), (at + 1).min(powers.len() - 1));
    let refined = shaped(peak(powers[low], powers[high], 36, |p| shaped(p).capacity));
    match refined.capacity > best.capacity + ROUNDING {
        true => refined,
        false => best,
    }
}

/// The best input of all.
pub(super) fn optimal(ask: &Ask) -> Result<Capacity> {
    let mut best = maxwell_boltzmann(ask);
    if best.upper_bound - best.capacity <= TOLERANCE {
        return Ok(best);
    }
    if ask.order == 2 {
        return Ok(Capacity::new(best.capacity, best.capacity, best.pmf));
    }
    // A PMF of less energy than this has too little entropy to be better.
    let energies = ask.energies();
    let least = Pmf::gibbs(&energies, Pmf::gibbs_power(&energies, best.capacity)).mean(&energies);
    let mut spacings = Vec::new();
    for energy in [least, best.pmf.mean(&energies), energies[0]] {
        insert(&mut spacings, Spacing::new(ask, energy));
    }
    let mut upper_bound = tighten(ask, &mut spacings, SURVEY);
    if spacings.len() > 1 {
        let at = highest(&spacings);
        let low = spacings[at.saturating_sub(1)].energy;
        let high = spacings[(at + 1).min(spacings.len() - 1)].energy;
        peak(low, high, 20, |energy| {
            let spacing = Spacing::new(ask, energy);
            let rate = spacing.rate;
            insert(&mut spacings, spacing);
            rate
        });
        let budget = EFFORT / ask.order.max(12);
        upper_bound = upper_bound.min(tighten(ask, &mut spacings, budget));
    }

    // Each amplitude's mass goes in halves to its two points.
    let masses = &spacings[highest(&spacings)].masses;
    let share = |level: &f64| masses[level.abs() as usize / 2] / (1.0 + level.abs().min(1.0));
    let found = ask.reached_by(Pmf::new(Vec::from_iter(ask.levels().iter().map(share)))?);
    if found.capacity > best.capacity + ROUNDING {
        best = found;
    }
    let upper_bound = upper_bound.min(best.upper_bound);
    Ok(Capacity::new(best.capacity, upper_bound, best.pmf))
}

/// The optimum for the spacing at which levels of mean energy `energy` have the stated SNR.
struct Spacing {
    energy: f64,
    /// The probability of each amplitude.
    masses: Vec<f64>,
    rate: f64,
    /// At this spacing, no PMF of mean energy e has a rate above `bound` + `slope`·(e − `energy`).
    bound: f64,
    slope: f64,
}

impl Spacing {
    fn new(ask: &Ask, energy: f64) -> Self {
        let amplitudes = &ask.levels()[ask.order / 2..];
        let (mut inputs, outputs) = quadrature::folded(amplitudes, ask.spacing(energy));
        // The solver needs some room above the least energy.
        let least = amplitudes[0] * amplitudes[0];
        let room = (energy - least).max(1e-12 * energy);
        for (input, amplitude) in inputs.iter_mut().zip(amplitudes) {
            input.excess = (amplitude * amplitude - least) / room - 1.0;
        }
        let inputs = Vec::from_iter(&inputs);
        let solution = working_set::solve(&inputs, outputs);
        let divergences = problem::divergences(&inputs, &solution.masses, outputs);
        let slope = solution.multiplier / room;
        let (mut rate, mut bound) = (0.0, 0.0f64);
        for ((d, mass), amplitude) in divergences.iter().zip(&solution.masses).zip(amplitudes) {
            rate += mass * d;
            bound = bound.max(d - slope * (amplitude * amplitude - energy));
        }
        Self {
            energy,
            masses: solution.masses,
            rate: rate * LOG2_E,
            bound: bound * LOG2_E,
            slope: slope * LOG2_E,
        }
    }

    /// A rate that no PMF exceeds whose mean energy lies between this one's and `next`'s.
    fn bound_up_to(&self, next: &Spacing) -> f64 {
        let width = next.energy - self.energy;
        // A wider spacing never lowers the rate of a PMF.
        let monotone = self.bound + self.slope * width;
        // With V = Var(noise | Y), the rate of a fixed PMF has the second derivative
        // (2·E[V] − E[V²])/(2e²) nats in e, by the I-MMSE relations of Guo, Shamai and Verdú, and
        // E[V²] ≤ E[noise⁴] = 3. So the rate lies below its chord plus a parabola, and the ends of
        // the chord lie below the two linear bounds.
        let curvature = 1.5 * LOG2_E / (self.energy * self.energy);
        let bulge = ((self.slope - next.slope) * width + curvature * width * width / 2.0).max(0.0);
        let rise = next.bound - self.bound;
        let at = (0.5 + rise / (2.0 * bulge).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        monotone.min(self.bound + at * rise + at * (1.0 - at) * bulge)
    }
}

/// Splits the interval with the highest bound until that is tight or there are `budget` spacings,
/// and returns the bound.
fn tighten(ask: &Ask, spacings: &mut Vec<Spacing>, budget: usize) -> f64 {
    let mut tries = spacings.len();
    loop {
        let bounds = spacings.windows(2).map(|pair| {
            let middle = (pair[0].energy * pair[1].energy).sqrt();
            (pair[0].bound_up_to(&pair[1]), middle)
        });
        let worst = bounds.max_by(|a, b| a.0.total_cmp(&b.0));
        let (bound, middle) = worst.unwrap_or((spacings[0].bound, spacings[0].energy));
        let bound = bound.min(ask.ceiling());
        if bound - spacings[highest(spacings)].rate <= TOLERANCE / 2.0 || tries >= budget {
            return bound;
        }
        insert(spacings, Spacing::new(ask, middle));
        tries += 1;
    }
}

fn insert(spacings: &mut Vec<Spacing>, new: Spacing) {
    if let Err(index) = spacings.binary_search_by(|old| old.energy.total_cmp(&new.energy)) {
        spacings.insert(index, new);
    }
}

/// The index of the spacing with the highest rate.
fn highest(spacings: &[Spacing]) -> usize {
    let by_rate = |&a: &usize, &b: &usize| spacings[a].rate.total_cmp(&spacings[b].rate);
    (0..spacings.len()).max_by(by_rate).unwrap_or(0)
}

/// Where `f` peaks between `low` and `high`, by golden-section search.
fn peak(mut low: f64, mut high: f64, steps: usize, mut f: impl FnMut(f64) -> f64) -> f64 {
    const SHARE: f64 = 0.381_966_011_250_105_1;
    let mut at = low + SHARE * (high - low);
    let mut value = f(at);
    for _ in 0..steps {
        // `high` is the end further from `at`, on whichever side that is.
        let probe = at + SHARE * (high - at);
        let probed = f(probe);
        if probed > value {
            (low, at, value) = (at, probe, probed);
        } else {
            (low, high) = (probe, low);
        }
    }
    at
}
