//! Log-likelihood ratios of label bits in Gaussian noise, for points on a line or in the plane.
//!
//! [`lanes`] demaps a block of samples side by side. It leaves to [`plain`] the outliers, whose
//! likelihood is too small for its rounding: those some ten standard deviations into a gap between
//! two points, or where the prior is below 10⁻²⁰ of the highest.

pub(crate) mod densities;
mod lanes;
pub(crate) mod nearest;
mod plain;
#[cfg(test)]
mod tests;

use super::Backend;
use super::simd::{Several, Simd, dispatch};
use lanes::{BLOCK, Block, Highest, Row, Sum, Total};

/// The largest magnitude of an LLR.
pub(crate) const MAX_LLR: f32 = 500.0;

/// The vectors that run side by side. Each is a long chain of operations that wait for each other.
const CHAINS: usize = 2;

/// The bits in the longest label.
const MOST_BITS: usize = u16::BITS as usize;

/// Fills a slice with 1/σ² for the samples from a given one on.
type Precisions<'a> = &'a dyn Fn(usize, &mut [f32]);

/// Where the LLRs go.
#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    /// One label after the other.
    Labels,
    /// The bits of each two labels alternate.
    Pairs,
    /// So many samples make a word, which has a row for each bit of their labels: the one listed.
    Rows(usize, &'a [usize]),
}

/// The real and the imaginary part. On a line the second is zero.
pub(crate) type Point = [f32; 2];

/// A point that may have been sent.
#[derive(Clone, Copy, Debug)]
struct Hypothesis {
    point: Point,
    /// Relative to the likeliest; −∞ for a label that is never sent.
    log_prior: f64,
}

/// The demapper of one labelled set of points.
#[derive(Clone, Debug)]
pub(crate) struct BitDemapper {
    /// In the order of their labels.
    hypotheses: Vec<Hypothesis>,
    span: [[f32; 2]; 2],
    /// Whether a sample is two values, and not one.
    pub(crate) is_planar: bool,
    pub(crate) is_max_log: bool,
    backend: Backend,
}

impl BitDemapper {
    /// Takes the point and the prior of each label in turn; their number is a power of two.
    pub(crate) fn new(labelled: &[(Point, f64)], is_planar: bool, backend: Backend) -> Self {
        let likeliest = labelled.iter().map(|label| label.1).fold(0.0, f64::max);
        let hypothesis = |&(point, prior): &_| Hypothesis {
            point,
            log_prior: libm::log(prior) - libm::log(likeliest),
        };
        Self {
            hypotheses: labelled.iter().map(hypothesis).collect(),
            span: span(labelled),
            is_planar,
            is_max_log: false,
            backend,
        }
    }

    fn bits(&self) -> usize {
        self.hypotheses.len().ilog2() as usize
    }

    /// Writes the LLRs of finite `samples`. Up to 64 labels, it allocates nothing.
    pub(crate) fn llrs(
        &self,
        samples: &[f32],
        precisions: Precisions,
        order: Order,
        llrs: &mut [f32],
    ) {
        dispatch!(self.backend, |simd| {
            let v = Several::<_, CHAINS>(simd);
            // With one point for each value of the bit, max-log is exact.
            match self.is_max_log || self.bits() == 1 {
                true => self.run::<_, Highest<_>>(v, samples, precisions, order, llrs),
                false => self.run::<_, Sum<_>>(v, samples, precisions, order, llrs),
            }
        });
    }

    #[inline(always)]
    fn run<V: Simd, T: Total<V>>(
        &self,
        v: V,
        samples: &[f32],
        precisions: Precisions,
        order: Order,
        llrs: &mut [f32],
    ) {
        let bits = self.bits();
        let mut block = Block {
            samples: [[0.0; BLOCK]; 2],
            precisions: [0.0; BLOCK],
            margins: [0.0; BLOCK],
            planes: [[0.0; BLOCK]; MOST_BITS],
        };
        let (mut few, mut many) = ([T::of(v, v.splat(0f32)); 64], Vec::new());
        let totals = if self.hypotheses.len() <= few.len() {
            &mut few[..]
        } else {
            many.resize(self.hypotheses.len(), few[0]);
            &mut many[..]
        };
        let blocks = samples.chunks(BLOCK << u8::from(self.is_planar));
        for (start, samples) in (0..).step_by(BLOCK).zip(blocks) {
            let count = split(samples, self.is_planar, &mut block.samples);
            precisions(start, &mut block.precisions[..count]);
            block.demap(v, self, count, totals);
            // Without an early exit, the usual case vectorises.
            let margins = block.margins[..count].iter();
            if margins.fold(false, |any, &margin| any | (margin < 0.0)) {
                self.mend_outliers(&mut block, count);
            }
            let (planes, labels) = (&block.planes[..bits], start * bits..(start + count) * bits);
            match order {
                Order::Labels => interleave::<1>(planes, &mut llrs[labels]),
                Order::Pairs => interleave::<2>(planes, &mut llrs[labels]),
                Order::Rows(length, rows) => {
                    let mut done = 0;
                    while done < count {
                        let (word, column) = ((start + done) / length, (start + done) % length);
                        let run = (count - done).min(length - column);
                        for (plane, row) in planes.iter().zip(rows) {
                            let place = (word * bits + row) * length + column;
                            llrs[place..][..run].copy_from_slice(&plane[done..][..run]);
                        }
                        done += run;
                    }
                }
            }
        }
    }

    #[cold]
    fn mend_outliers(&self, block: &mut Block, count: usize) {
        for lane in (0..count).filter(|&lane| block.margins[lane] < 0.0) {
            let sample = [0, 1].map(|axis| block.samples[axis][lane]);
            let llrs = plain::llrs(self, sample, block.precisions[lane]);
            for (plane, llr) in block.planes.iter_mut().zip(llrs) {
                plane[lane] = llr;
            }
        }
    }
}

/// On each axis, the lowest and the highest point that is sent.
fn span(points: &[(Point, f64)]) -> [[f32; 2]; 2] {
    [0, 1].map(|axis| {
        let sent = points.iter().filter(|it| it.1 > 0.0).map(|it| it.0[axis]);
        sent.fold([f32::MAX, f32::MIN], |[low, high], x| {
            [low.min(x), high.max(x)]
        })
    })
}

/// NaN gives `low`.
#[inline(always)]
fn clamp<V: Simd>(v: V, value: V::Vector, [low, high]: [f32; 2]) -> V::Vector {
    v.min_f32(v.max_f32(value, v.splat(low)), v.splat(high))
}

/// Copies samples to a row for each axis, and returns their number.
#[inline(always)]
fn split<const N: usize>(samples: &[f32], is_planar: bool, [xs, ys]: &mut [[f32; N]; 2]) -> usize {
    if !is_planar {
        xs[..samples.len()].copy_from_slice(samples);
        return samples.len();
    }
    for ((x, y), sample) in xs.iter_mut().zip(ys).zip(samples.as_chunks().0) {
        [*x, *y] = *sample;
    }
    samples.len() / 2
}

/// Fills `llrs` with `RUN` values of each plane in turn.
#[inline(always)]
fn interleave<const RUN: usize>(planes: &[Row], llrs: &mut [f32]) {
    #[inline(always)]
    fn weave<const RUN: usize>(planes: &[Row], llrs: &mut [f32]) {
        let labels = llrs.chunks_exact_mut(RUN * planes.len());
        for (start, label) in (0..BLOCK / RUN).map(|run| run * RUN).zip(labels) {
            for (run, plane) in label.chunks_exact_mut(RUN).zip(planes) {
                run.copy_from_slice(&plane[start..start + RUN]);
            }
        }
    }
    // Where the compiler knows the number of planes, it shuffles vectors.
    match planes.len() {
        1 => weave::<RUN>(&planes[..1], llrs),
        2 => weave::<RUN>(&planes[..2], llrs),
        3 => weave::<RUN>(&planes[..3], llrs),
        4 => weave::<RUN>(&planes[..4], llrs),
        _ => weave::<RUN>(planes, llrs),
    }
}
