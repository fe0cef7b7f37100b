//! The best input of a Gaussian channel, together with the spacing of its points.
//!
//! A PMF whose levels have mean energy e gets the spacing Δ² = SNR/e. For one spacing the best PMF
//! solves a cost-limited capacity problem, but over e the rate need not be concave. So e is
//! searched by branch and bound, which also proves the upper bound.

use std::f64::consts::LOG2_E;

use super::Capacity;
use crate::{Pmf, Result};

/// Points on a Gaussian channel, whose scale follows from their mean energy.
pub(super) trait Scalable {
    /// The energy of each unscaled point.
    fn energies(&self) -> Vec<f64>;
    /// The lesser of log₂ M and the capacity of the Gaussian channel.
    fn ceiling(&self) -> f64;
    /// The rate of `pmf`, under that ceiling.
    fn reached_by(&self, pmf: Pmf) -> Capacity;
    fn effort(&self) -> Effort;
    /// The optimum at one spacing. Those that are `known` may give it a start.
    fn solve(&self, energy: f64, known: &[Spacing]) -> Spacing;
    /// The PMF of the best spacing.
    fn pmf(&self, best: &Spacing) -> Result<Pmf>;
}

/// How far a search goes. Designs turn on these numbers.
pub(super) struct Effort {
    /// The powers of Maxwell-Boltzmann PMFs, from nearly uniform to nearly all on the innermost points.
    pub powers: [f64; 2],
    /// The steps that refine the best of them.
    pub sections: usize,
    /// The spacings of the survey, the steps that refine its best, and the most spacings in all.
    pub scales: [usize; 3],
    /// Bounds this close need no more work.
    pub tolerance: f64,
    /// Rates closer than this are equal but for rounding.
    pub noise: f64,
    /// E[|noise|⁴], for unit variance on each axis.
    pub fourth_moment: f64,
}

/// The best Maxwell-Boltzmann input; of several that are equally good, the flattest.
pub(super) fn maxwell_boltzmann(channel: &impl Scalable) -> Capacity {
    let (energies, effort) = (channel.energies(), channel.effort());
    let shaped = |power| channel.reached_by(Pmf::gibbs(&energies, power));
    let (mut best, mut at) = (shaped(0.0), 0);
    if best.upper_bound - best.capacity <= effort.noise {
        return best;
    }
    let mut powers = vec![0.0, effort.powers[0]];
    while powers[powers.len() - 1] < effort.powers[1] {
        powers.push(powers[powers.len() - 1] * 1.5);
    }
    for (index, &power) in powers.iter().enumerate().skip(1) {
        let next = shaped(power);
        if next.capacity > best.capacity + effort.noise {
            (best, at) = (next, index);
        }
    }
    let (low, high) = (
        powers[at.saturating_sub(1)],
        powers[(at + 1).min(powers.len() - 1)],
    );
    let refined = shaped(peak(low, high, effort.sections, |p| shaped(p).capacity));
    match refined.capacity > best.capacity + effort.noise {
        true => refined,
        false => best,
    }
}

/// The best input of all.
pub(super) fn optimal(channel: &impl Scalable) -> Result<Capacity> {
    let (best, effort) = (maxwell_boltzmann(channel), channel.effort());
    if best.upper_bound - best.capacity <= effort.tolerance {
        return Ok(best);
    }
    // A PMF of less energy than this has too little entropy to be better.
    let energies = channel.energies();
    let least = Pmf::gibbs(&energies, Pmf::gibbs_power(&energies, best.capacity)).mean(&energies);
    let most = energies.iter().copied().fold(0.0, f64::max);
    let mut spacings = Vec::new();
    for energy in [best.pmf.mean(&energies), least, most] {
        insert(channel, &mut spacings, energy);
    }
    let [survey, sections, budget] = effort.scales;
    let mut upper_bound = tighten(channel, &mut spacings, survey);
    if spacings.len() > 1 {
        let at = highest(&spacings);
        let low = spacings[at.saturating_sub(1)].energy;
        let high = spacings[(at + 1).min(spacings.len() - 1)].energy;
        peak(low, high, sections, |energy| {
            insert(channel, &mut spacings, energy)
        });
        upper_bound = upper_bound.min(tighten(channel, &mut spacings, budget));
    }
    better(channel, best, &spacings[highest(&spacings)], upper_bound)
}

/// The input of `spacing` if it beats `best`, under the lesser of two bounds.
pub(super) fn better(
    channel: &impl Scalable,
    mut best: Capacity,
    spacing: &Spacing,
    bound: f64,
) -> Result<Capacity> {
    let found = channel.reached_by(channel.pmf(spacing)?);
    if found.capacity > best.capacity + channel.effort().noise {
        best = found;
    }
    Ok(Capacity::new(
        best.capacity,
        bound.min(best.upper_bound),
        best.pmf,
    ))
}

/// The optimum for the spacing at which levels of mean energy `energy` have the stated SNR.
pub(super) struct Spacing {
    pub energy: f64,
    /// The probability of each point, or on ASK of each amplitude.
    pub masses: Vec<f64>,
    pub rate: f64,
    /// At this spacing, no PMF of mean energy e has a rate above `bound` + `slope`·(e − `energy`).
    pub bound: f64,
    pub slope: f64,
}

impl Spacing {
    /// A rate that no PMF exceeds whose mean energy lies between this one's and `next`'s.
    fn bound_up_to(&self, next: &Spacing, fourth_moment: f64) -> f64 {
        let width = next.energy - self.energy;
        // A wider spacing never lowers the rate of a PMF.
        let monotone = self.bound + self.slope * width;
        // With V = Cov(noise | Y), the rate of a fixed PMF has the second derivative
        // tr(2·E[V] − E[V²])/(2e²) nats in e, by the I-MMSE relations of Guo, Shamai and Verdú, and
        // tr E[V²] ≤ E[|noise|⁴]. So the rate lies below its chord plus a parabola, and the ends of
        // the chord lie below the two linear bounds.
        let curvature = fourth_moment / 2.0 * LOG2_E / (self.energy * self.energy);
        let bulge = ((self.slope - next.slope) * width + curvature * width * width / 2.0).max(0.0);
        let rise = next.bound - self.bound;
        let at = (0.5 + rise / (2.0 * bulge).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        monotone.min(self.bound + at * rise + at * (1.0 - at) * bulge)
    }
}

/// Splits the interval with the highest bound until that is tight or there are `budget` spacings,
/// and returns the bound.
fn tighten(channel: &impl Scalable, spacings: &mut Vec<Spacing>, budget: usize) -> f64 {
    let (mut tries, effort) = (spacings.len(), channel.effort());
    loop {
        let bounds = spacings.windows(2).map(|pair| {
            let middle = (pair[0].energy * pair[1].energy).sqrt();
            (pair[0].bound_up_to(&pair[1], effort.fourth_moment), middle)
        });
        let worst = bounds.max_by(|a, b| a.0.total_cmp(&b.0));
        let (bound, middle) = worst.unwrap_or((spacings[0].bound, spacings[0].energy));
        let bound = bound.min(channel.ceiling());
        if bound - spacings[highest(spacings)].rate <= effort.tolerance / 2.0 || tries >= budget {
            return bound;
        }
        insert(channel, spacings, middle);
        tries += 1;
    }
}

/// Solves for the spacing of `energy` unless it is known, and returns its rate.
fn insert(channel: &impl Scalable, spacings: &mut Vec<Spacing>, energy: f64) -> f64 {
    let found = spacings.binary_search_by(|old| old.energy.total_cmp(&energy));
    let index = found.unwrap_or_else(|index| {
        spacings.insert(index, channel.solve(energy, spacings));
        index
    });
    spacings[index].rate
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
