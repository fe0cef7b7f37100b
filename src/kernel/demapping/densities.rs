//! The information densities of samples whose symbols are known.
//!
//! The weight of a point is its prior times its likelihood, over the likelihood of the point sent.
//! No operation is fused, and each sample has its lane in a row of fixed width. So every back end
//! gets the same sums, which it would not from the demapper's LLRs.

use std::f32::consts::LOG2_E;

use super::{CHAINS, Point, split};
use crate::Symbol;
use crate::kernel::Backend;
use crate::kernel::simd::{Several, Simd, dispatch};

/// The samples that are worked on side by side.
const BLOCK: usize = 64;

type Row = [f32; BLOCK];

/// Priors are raised to this, and likelihood ratios kept within 2 to the plus or minus `RANGE`, so
/// that weights and their sums are normal singles.
const LEAST_PRIOR: f32 = 1e-13;
const RANGE: f32 = 80.0;

const MANTISSA: i32 = 23;

/// Sums over samples, in bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sums {
    /// Of log₂(W(y|x)/r(y)), whose mean is I(X;Y).
    pub information: f64,
    /// Of −Σᵢ log₂ P(bᵢ|y) for the bits of the label sent, whose mean is Σᵢ H(Bᵢ|Y).
    pub equivocation: f64,
}

#[derive(Clone)]
pub(crate) struct Densities {
    /// The point and the prior of each label.
    labelled: Vec<(Point, f32)>,
    /// The point and the label of each symbol.
    symbols: Vec<(Point, u32)>,
    is_planar: bool,
    /// log₂ e / 2σ².
    scale: f32,
    backend: Backend,
}

impl Densities {
    /// Takes the point, the prior and the label of each symbol, and the variance on an axis.
    pub(crate) fn new(
        symbols: &[(Point, f64, u16)],
        is_planar: bool,
        variance: f64,
        backend: Backend,
    ) -> Self {
        let mut labelled = vec![([0.0; 2], 0.0); symbols.len().next_power_of_two()];
        for &(point, prior, label) in symbols {
            labelled[usize::from(label)] = (point, LEAST_PRIOR.max(prior as f32));
        }
        Self {
            labelled,
            symbols: Vec::from_iter(symbols.iter().map(|symbol| (symbol.0, symbol.2.into()))),
            is_planar,
            scale: LOG2_E * (0.5 / variance) as f32,
            backend,
        }
    }

    pub(crate) fn sums<S: Symbol>(&self, sent: &[S], samples: &[f32]) -> Sums {
        dispatch!(self.backend, |simd| self.run(
            Several::<_, CHAINS>(simd),
            sent,
            samples
        ))
    }

    #[inline(always)]
    fn run<V: Simd, S: Symbol>(&self, v: V, sent: &[S], samples: &[f32]) -> Sums {
        // The weight of all points, and for each bit that of the points which have the bit sent.
        let (mut totals, mut agreeing) = (LogSum::ZERO, LogSum::ZERO);
        let mut weights = vec![v.splat(0f32); self.labelled.len()];
        let (weights, bits) = (&mut weights[..], self.labelled.len().ilog2());
        let blocks = samples.chunks(BLOCK << u8::from(self.is_planar));
        for (sent, samples) in sent.chunks(BLOCK).zip(blocks) {
            let (mut points, mut labels) = ([[0.0; BLOCK]; 2], [0; BLOCK]);
            for (lane, symbol) in (0..BLOCK).zip(sent) {
                ([points[0][lane], points[1][lane]], labels[lane]) = self.symbols[symbol.index()];
            }
            let (mut received, mut is_used) = ([[0.0; BLOCK]; 2], [0i32; BLOCK]);
            is_used[..split(samples, self.is_planar, &mut received)].fill(-1);

            for lane in (0..BLOCK).step_by(V::WIDTH) {
                let is_used = v.load(&is_used[lane..]);
                let (x, y) = (v.load(&points[0][lane..]), v.load(&points[1][lane..]));
                let noise = [
                    v.sub_f32(v.load(&received[0][lane..]), x),
                    v.sub_f32(v.load(&received[1][lane..]), y),
                ];
                for (weight, &(point, prior)) in weights.iter_mut().zip(&self.labelled) {
                    let mut exponent = self.gain(v, point[0], x, noise[0]);
                    if self.is_planar {
                        exponent = v.add_f32(exponent, self.gain(v, point[1], y, noise[1]));
                    }
                    *weight = v.mul_f32(exp2(v, exponent), v.splat(prior));
                }
                // As in the demapper, the halves of the labels give the first bit, and are folded.
                for bit in (0..bits).rev() {
                    let (mut zero, mut one) = (v.splat(0f32), v.splat(0f32));
                    let (low, high) = weights.split_at_mut(1 << bit);
                    for (low, &mut high) in low.iter_mut().zip(high) {
                        (zero, one) = (v.add_f32(zero, *low), v.add_f32(one, high));
                        *low = v.add_f32(*low, high);
                    }
                    let top = v.left32(v.load(&labels[lane..]), v.splat(31 - bit));
                    let same = v.select32(top, one, zero);
                    agreeing.add(v, lane, is_used, same);
                }
                totals.add(v, lane, is_used, weights[0]);
            }
        }
        let total = totals.bits();
        Sums {
            information: -total,
            equivocation: f64::from(bits) * total - agreeing.bits(),
        }
    }

    /// On one axis, log₂ of the likelihood of `point` over that of the point `sent`.
    #[inline(always)]
    fn gain<V: Simd>(&self, v: V, point: f32, sent: V::Vector, noise: V::Vector) -> V::Vector {
        let distance = v.sub_f32(v.splat(point), sent);
        let slope = v.mul_f32(distance, v.splat(self.scale));
        v.mul_f32(slope, v.sub_f32(v.add_f32(noise, noise), distance))
    }
}

/// 2ˣ to 2·10⁻⁷, and exactly 1 at 0.
#[inline(always)]
fn exp2<V: Simd>(v: V, x: V::Vector) -> V::Vector {
    /// Adding this rounds to an integer, which the lowest bits then hold.
    const ROUNDER: f32 = (3 << (MANTISSA - 1)) as f32;
    /// The minimax polynomial of 2ˣ from −½ to ½, among those that are 1 at 0.
    const POWER: [f32; 6] = [
        0.001_326_473_1,
        0.009_671_513,
        0.055_507_336,
        0.240_222_42,
        #[allow(clippy::approx_constant, reason = "a fitted coefficient")]
        0.693_147,
        1.0,
    ];
    let x = v.min_f32(v.max_f32(x, v.splat(-RANGE)), v.splat(RANGE));
    let rounded = v.add_f32(x, v.splat(ROUNDER));
    let rest = v.sub_f32(x, v.sub_f32(rounded, v.splat(ROUNDER)));
    let mut power = v.splat(POWER[0]);
    for &coefficient in &POWER[1..] {
        power = v.add_f32(v.mul_f32(power, rest), v.splat(coefficient));
    }
    v.add32(power, v.left32(rounded, v.splat(MANTISSA)))
}

/// A sum of logarithms, kept as a product in each lane.
struct LogSum {
    mantissas: Row,
    /// The bits are those of integers.
    exponents: Row,
}

impl LogSum {
    const ZERO: Self = Self {
        mantissas: [1.0; BLOCK],
        exponents: [0.0; BLOCK],
    };

    #[inline(always)]
    fn add<V: Simd>(&mut self, v: V, lane: usize, is_used: V::Vector, factor: V::Vector) {
        let (one, shift) = (v.splat(1f32), v.splat(MANTISSA));
        let factor = v.select32(is_used, factor, one);
        let product = v.mul_f32(v.load(&self.mantissas[lane..]), factor);
        let exponent = v.right_signed32(v.sub32(product, one), shift);
        let mantissa = v.sub32(product, v.left32(exponent, shift));
        v.store(&mut self.mantissas[lane..], mantissa);
        let sum = v.add32(v.load(&self.exponents[lane..]), exponent);
        v.store(&mut self.exponents[lane..], sum);
    }

    fn bits(&self) -> f64 {
        let product = self.mantissas.iter().map(|&mantissa| f64::from(mantissa));
        let exponents = self.exponents.iter().map(|sum| sum.to_bits() as i32);
        libm::log2(product.product()) + f64::from(exponents.sum::<i32>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_back_end_has_the_sums_of_the_definition() {
        for (order, axes, variance) in [
            (2, 1, 3.0),
            (6, 1, 0.4),
            (8, 1, 0.7),
            (64, 1, 2.0),
            (12, 2, 0.9),
        ] {
            let height = |i: u16| f32::from(i * i % 5) * (axes - 1) as f32;
            let point = |i: u16| [f32::from(2 * i) - f32::from(order - 1), height(i)];
            let prior = |i: u16| f64::from(i + 1) / f64::from(order * (order + 1) / 2);
            let symbols = Vec::from_iter((0..order).map(|i| (point(i), prior(i), i ^ i >> 1)));
            let sent = Vec::from_iter((0..150).map(|n| n * n % order));
            let clean = sent.iter().flat_map(|&x| point(x).into_iter().take(axes));
            let samples =
                Vec::from_iter(clean.zip(0u16..).map(|(x, n)| x + 2.0 * f32::from(n).sin()));

            let (mut information, mut equivocation) = (0.0, 0.0);
            for (&x, y) in sent.iter().zip(samples.chunks(axes)) {
                let square = |p: Point| {
                    y.iter()
                        .zip(p)
                        .map(|(y, p)| f64::from(y - p).powi(2))
                        .sum::<f64>()
                };
                let likelihood = |p| (-square(p) / 2.0 / variance).exp();
                let weight = |mask: u16| -> f64 {
                    let agrees = symbols.iter().filter(|s| (s.2 ^ x ^ x >> 1) & mask == 0);
                    agrees.map(|s| s.1 * likelihood(s.0)).sum()
                };
                information += (likelihood(point(x)) / weight(0)).log2();
                for bit in 0..order.next_power_of_two().ilog2() {
                    equivocation += (weight(0) / weight(1 << bit)).log2();
                }
            }
            let sums = |backend| {
                Densities::new(&symbols, axes == 2, variance, backend).sums(&sent, &samples)
            };
            let found = sums(Backend::Portable);
            assert!((found.information - information).abs() < 1e-4, "{order}");
            assert!((found.equivocation - equivocation).abs() < 1e-4, "{order}");
            assert!(Backend::available().all(|backend| sums(backend) == found));
        }
    }
}
