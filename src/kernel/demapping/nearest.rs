//! Hard decisions among points in the plane. No operation is fused, so all back ends agree.

use super::{CHAINS, Point, clamp, span};
use crate::Symbol;
use crate::kernel::Backend;
use crate::kernel::simd::{Several, Simd, dispatch};

/// The samples that are decided side by side.
const BLOCK: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Nearest {
    /// Each symbol that is sent, its point, and the squared distance that its prior is worth.
    candidates: Vec<(u32, Point, f32)>,
    span: [[f32; 2]; 2],
    backend: Backend,
}

impl Nearest {
    /// The likeliest of `symbols`, each a point with its prior, under noise of this `variance` on
    /// each axis. For zero it is the nearest; of several, the first.
    pub(crate) fn new(symbols: &[(Point, f64)], variance: f64, backend: Backend) -> Self {
        let likeliest = symbols.iter().map(|symbol| symbol.1).fold(0.0, f64::max);
        let handicap = |prior| (2.0 * variance * (libm::log(likeliest) - libm::log(prior))) as f32;
        let sent = (0..).zip(symbols).filter(|(_, symbol)| symbol.1 > 0.0);
        Self {
            candidates: Vec::from_iter(sent.map(|(i, &(point, p))| (i, point, handicap(p)))),
            span: span(symbols),
            backend,
        }
    }

    /// Takes the two parts of each sample in turn.
    pub(crate) fn decide<S: Symbol>(&self, samples: &[f32], symbols: &mut [S]) {
        let (mut parts, mut winners) = ([[0.0; BLOCK]; 2], [0; BLOCK]);
        for (samples, symbols) in samples.chunks(2 * BLOCK).zip(symbols.chunks_mut(BLOCK)) {
            super::split(samples, true, &mut parts);
            self.block(&parts, &mut winners);
            for (symbol, &winner) in symbols.iter_mut().zip(&winners) {
                *symbol = S::from_index(winner as usize);
            }
        }
    }

    fn block(&self, parts: &[[f32; BLOCK]; 2], winners: &mut [u32; BLOCK]) {
        dispatch!(self.backend, |simd| self.run(
            Several::<_, CHAINS>(simd),
            parts,
            winners
        ));
    }

    #[inline(always)]
    fn run<V: Simd>(&self, v: V, parts: &[[f32; BLOCK]; 2], winners: &mut [u32; BLOCK]) {
        for lane in (0..BLOCK).step_by(V::WIDTH) {
            // As in the demapper, the square of the overshoot is left out.
            let mut axes = [(v.splat(0f32), v.splat(0f32)); 2];
            for (axis, (inside, twice)) in axes.iter_mut().enumerate() {
                let sample = v.load(&parts[axis][lane..]);
                *inside = clamp(v, sample, self.span[axis]);
                let overshoot = clamp(v, v.sub_f32(sample, *inside), [-1e20, 1e20]);
                *twice = v.add_f32(overshoot, overshoot);
            }
            let (mut least, mut winner) = (v.splat(f32::MAX), v.splat(self.candidates[0].0));
            for &(symbol, point, handicap) in &self.candidates {
                let mut cost = v.splat(handicap);
                for (&(inside, twice), part) in axes.iter().zip(point) {
                    let distance = v.sub_f32(inside, v.splat(part));
                    cost = v.add_f32(cost, v.mul_f32(distance, v.add_f32(distance, twice)));
                }
                winner = v.select32(v.sub_f32(cost, least), v.splat(symbol), winner);
                least = v.min_f32(cost, least);
            }
            v.store(&mut winners[lane..], winner);
        }
    }
}
