//! The best matcher that there can be: it uses the 2ᴷ cheapest frames.
//!
//! The frames are counted by cost, by convolving the symbols' costs N times. Counts would overflow,
//! so a cost carries its probability under the power of the target that has the frame's rate. That
//! also puts the dearest frame used near the mean, and the tails can be cut off.

use std::f64::consts::{LN_2, TAU};

use super::super::task::Task;
use crate::{FrameSize, Pmf};

/// The probability of a cost that may be cut off.
const NEGLIGIBLE: f64 = 1e-18;
/// Costs that differ by less are the same but for rounding.
const SAME: f64 = 1e-9;
/// The bins that a product is collected in, and the fewer for a factor that is too detailed.
const FINE_BINS: usize = 1 << 15;
const COARSE_BINS: usize = 1 << 10;
/// The pairs of costs in a product that is still exact.
const EXACT_PAIRS: usize = 1 << 23;
/// The deviation of a frame's information, in bits, above which coarse bins are less accurate
/// than the normal approximation.
const SMOOTH: f64 = 24.0;

/// The least divergence per symbol.
pub(in super::super) struct Sphere {
    pub divergence: f64,
    pub exact: bool,
}

pub(in super::super) fn sphere(task: &Task) -> Sphere {
    let costs = task.ranked_costs();
    let ties = costs.partition_point(|&cost| cost == 0.0);
    let (cost, exact) = if task.size.bits <= FrameSize::max_bits(ties, task.size.symbols) {
        (0.0, true)
    } else {
        counted(task, &costs).unwrap_or_else(|| (normal(task), false))
    };
    Sphere {
        divergence: task.divergence_at(cost),
        exact,
    }
}

/// The mean cost of the cheapest frames and whether it is exact, unless [`normal`] does better.
fn counted(task: &Task, costs: &[f64]) -> Option<(f64, bool)> {
    let symbols = task.size.symbols;
    let is_smooth = task.spread * libm::sqrt(symbols as f64) > SMOOTH;
    let tilted = Pmf::gibbs(costs, task.power);
    let lines = costs.iter().zip(tilted.probabilities());
    let lines = lines.map(|(&cost, &mass)| Line { cost, mass });
    let single = Spectrum::trimmed(lines.collect(), true);
    let mut frame = single.clone();
    for place in (0..symbols.ilog2()).rev() {
        frame = frame.times(&frame);
        if symbols >> place & 1 == 1 {
            frame = frame.times(&single);
        }
        if is_smooth && !frame.exact {
            return None;
        }
    }
    // The cheapest frame, of cost 0, has the probability 2^−`offset` times 2^−K.
    let offset = -(symbols as f64) * libm::log2(tilted.probabilities()[0]) - task.size.bits as f64;
    let (mut taken, mut total) = (0.0, 0.0);
    for line in &frame.lines {
        let share = line.mass * libm::exp2(task.power * line.cost + offset);
        let share = share.min(1.0 - taken);
        (taken, total) = (taken + share, total + share * line.cost);
    }
    Some((total / taken, frame.exact))
}

/// The same by a saddle point: near its mean, the tilted cost of a long frame is normal.
fn normal(task: &Task) -> f64 {
    let symbols = task.size.symbols as f64;
    let variance = task.spread * task.spread * symbols;
    // In bits of information: how far above the mean the count of frames reaches 2ᴷ. Those used
    // lie an exponential distance below that edge.
    let edge = libm::log2(LN_2 * libm::sqrt(TAU * variance));
    let below = edge - 1.0 / LN_2;
    let mean = below + below * below / (2.0 * variance * LN_2);
    symbols * task.ideal_cost + mean / task.power
}

#[derive(Clone, Copy)]
struct Line {
    cost: f64,
    mass: f64,
}

/// The distribution of the cost of some symbols.
#[derive(Clone)]
struct Spectrum {
    /// Cheapest first.
    lines: Vec<Line>,
    /// Whether no line stands for different costs.
    exact: bool,
}

impl Spectrum {
    fn trimmed(mut lines: Vec<Line>, exact: bool) -> Self {
        lines.retain(|line| line.mass > NEGLIGIBLE);
        lines.dedup_by(|next, line| {
            let is_same = next.cost - line.cost < SAME;
            line.mass += if is_same { next.mass } else { 0.0 };
            is_same
        });
        Self { lines, exact }
    }

    /// The spectrum of the two runs of symbols together.
    fn times(&self, other: &Self) -> Self {
        let affordable = match self.exact && other.exact {
            true => EXACT_PAIRS,
            false => COARSE_BINS * COARSE_BINS,
        };
        if self.lines.len().saturating_mul(other.lines.len()) <= affordable {
            return self.product(other, FINE_BINS);
        }
        let nothing = Self::trimmed(
            vec![Line {
                cost: 0.0,
                mass: 1.0,
            }],
            true,
        );
        let [a, b] = [self, other].map(|factor| factor.product(&nothing, COARSE_BINS));
        a.product(&b, FINE_BINS)
    }

    /// The convolution, with the costs in each of `bins` equal ranges merged into their mean.
    fn product(&self, other: &Self, bins: usize) -> Self {
        let [least, most] = [<[Line]>::first, <[Line]>::last].map(|end| {
            let cost = |lines| end(lines).map_or(0.0, |line| line.cost);
            cost(&self.lines) + cost(&other.lines)
        });
        let scale = (bins - 1) as f64 / (most - least).max(SAME);
        // For each bin: the first cost in it, the mass, and the moment about that cost.
        let mut sums = vec![(0.0, 0.0, 0.0); bins];
        let mut exact = self.exact && other.exact;
        for a in &self.lines {
            for b in &other.lines {
                let (cost, mass) = (a.cost + b.cost, a.mass * b.mass);
                let (first, total, moment) = &mut sums[((cost - least) * scale) as usize];
                if *total == 0.0 {
                    *first = cost;
                }
                exact &= (cost - *first).abs() < SAME;
                *total += mass;
                *moment += mass * (cost - *first);
            }
        }
        let filled = sums.into_iter().filter(|&(_, mass, _)| mass > 0.0);
        let lines = filled.map(|(first, mass, moment)| Line {
            cost: first + moment / mass,
            mass,
        });
        Self::trimmed(lines.collect(), exact)
    }
}
