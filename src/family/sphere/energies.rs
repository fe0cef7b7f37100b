//! The energies that suit a target, where the user gives none.

use std::f64::consts::LN_2;

use super::levels::common_divisor;
use crate::Pmf;

/// Costs are rounded to so many binary places first, so that nothing hinges on the last digits
/// of a probability.
const PLACES: u32 = 20;
const GRID: f64 = (1 << PLACES) as f64;
/// How far, in bits, the costs of a Maxwell-Boltzmann target may be from a parabola.
const PARABOLA: f64 = 1e-3;
/// The divergence that rounding the costs may add to a frame, in bits: what does not matter, and
/// what is put up with to keep the trellis small.
const HARMLESS: f64 = 0.005;
const TOLERABLE: f64 = 1.0;
/// The states of a trellis that is still small, and the additions that fill it.
const SMALL_STATES: f64 = (1 << 23) as f64;
const SMALL_WORK: f64 = (1 << 26) as f64;
/// The scales that are tried between one and its double.
const SCALES: u32 = 128;

/// Energies for frames of `length` symbols, which carry `bits` if that is known. Symbols of
/// probability zero get none.
pub(super) fn choose(target: &Pmf, length: usize, bits: Option<usize>) -> Vec<Option<u64>> {
    let information = target.information();
    let least = information.iter().copied().fold(f64::INFINITY, f64::min);
    let cost = |information: &f64| libm::round((information - least) * GRID) / GRID;
    let costs: Vec<f64> = information.iter().map(cost).collect();
    let energies = squares(&costs).unwrap_or_else(|| rounded(&costs, length, bits));
    let usable = |(energy, cost): (u64, &f64)| cost.is_finite().then_some(energy);
    energies.into_iter().zip(&costs).map(usable).collect()
}

/// The squares of the amplitudes 1, 3, 5, … or of the points of ASK, if the costs grow with them.
fn squares(costs: &[f64]) -> Option<Vec<u64>> {
    let count = costs.len() as u64;
    let squares = |centre: u64| (0..count).map(move |i| (2 * i + 1).abs_diff(centre).pow(2));
    [0, count].into_iter().find_map(|centre| {
        let least = squares(centre).min()?;
        let excess = squares(centre).map(|square| (square - least) as f64);
        let points = excess.zip(costs).filter(|(_, cost)| cost.is_finite());
        let (widest, cost) = points.clone().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let slope = cost / widest;
        let is_near = |(excess, cost): (f64, &f64)| (slope * excess - cost).abs() <= PARABOLA;
        let fits = *cost > PARABOLA && points.clone().all(is_near);
        fits.then(|| squares(centre).collect())
    })
}

/// The costs times the least scale at which rounding them is harmless. If the trellis grows large
/// before that, the best scale so far.
fn rounded(costs: &[f64], length: usize, bits: Option<usize>) -> Vec<u64> {
    let length = length as f64;
    // The symbols of such frames follow this power of the target.
    let power = bits.map_or(1.0, |bits| Pmf::gibbs_power(costs, bits as f64 / length));
    let pmf = Pmf::gibbs(costs, power);
    let costs: Vec<f64> = (costs.iter())
        .map(|&cost| if cost.is_finite() { cost } else { 0.0 })
        .collect();
    let covariance = |a: &[f64], b: &[f64]| {
        let (mean_a, mean_b) = (pmf.mean(a), pmf.mean(b));
        let terms = pmf.probabilities().iter().zip(a).zip(b);
        (terms.map(|((p, a), b)| p * (a - mean_a) * (b - mean_b))).sum::<f64>()
    };
    let variance = covariance(&costs, &costs);
    let (mut best, mut least_loss) = (Vec::new(), f64::INFINITY);
    for step in 0..=SCALES * PLACES {
        let scale = libm::exp2(f64::from(step) / f64::from(SCALES));
        let mut weights: Vec<f64> = costs.iter().map(|c| libm::round(c * scale)).collect();
        let divisor = common_divisor(weights.iter().map(|&weight| weight as u64)) as f64;
        weights.iter_mut().for_each(|weight| *weight /= divisor);
        let states = length * length * pmf.mean(&weights);
        let is_large = states > SMALL_STATES || states * costs.len() as f64 > SMALL_WORK;
        if least_loss <= HARMLESS || is_large && least_loss <= TOLERABLE {
            break;
        }
        // To second order, the loss is set by the variance that the weights do not explain.
        let spread = covariance(&weights, &weights).max(f64::MIN_POSITIVE);
        let shared = covariance(&weights, &costs);
        let loss = length * power * (variance - shared * shared / spread) * LN_2 / 2.0;
        if loss < least_loss {
            (best, least_loss) = (weights, loss);
        }
    }
    best.into_iter().map(|weight| weight as u64).collect()
}
