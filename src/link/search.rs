//! The SNR that a link needs.

use statrs::function::erf::erfc_inv;

use super::curve::{Budget, Curve, Watcher};
use super::report::LinkPoint;
use crate::Result;

/// The widest interval of a required SNR that is good enough, in dB.
const WIDTH_DB: f64 = 0.05;

/// The most steps that a search takes up a curve. They grow after each quarter of these, as so long
/// a curve has an error floor.
const STEPS: i32 = 64;

/// Where a curve crosses a frame error rate, and where the two ends of its error bars do.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub snr_db: f64,
    pub interval: [f64; 2],
}

/// A curve whose points lie on a grid, and the place on it from which to go on.
pub(super) struct Search {
    pub curve: Curve,
    /// In hundredths of a dB.
    step: i32,
    place: Option<i32>,
}

impl Search {
    pub fn new(curve: Curve) -> Self {
        // A waterfall's width falls with the root of the frame's length. At this step, the error
        // rate changes by a factor of about 3.
        let length = curve.plan.data_bits.min(2 * curve.chain().values);
        let mut steps = [100, 50, 25, 20, 10, 5].into_iter();
        let step = steps.find(|&step| f64::from(step) <= 600.0 / (length as f64).sqrt());
        Self {
            curve,
            step: step.unwrap_or(2),
            place: None,
        }
    }

    /// Adds frames until the crossing of `target` is known well enough, or `budget` has no more.
    /// Its errors are the least to count.
    pub fn refine(
        &mut self,
        target: f64,
        mut budget: Budget,
        watcher: &mut Watcher,
    ) -> Result<Option<Crossing>> {
        budget.errors = budget.errors.max(10);
        loop {
            let Some(found) = self.cross(target, budget, f64::INFINITY, watcher)? else {
                return Ok(None);
            };
            let excess = (found.interval[1] - found.interval[0]) / WIDTH_DB;
            if excess <= 1.0 || budget.errors >= budget.frames {
                return Ok(Some(found));
            }
            budget.errors = (budget.errors as f64 * (1.1 * excess * excess).clamp(1.2, 4.0)) as u64;
        }
    }

    /// Walks from a point that is surely above `target` to one that is surely below, and no further
    /// than `ceiling`. A point ends at the errors of `budget`, or at the frames that would have as
    /// many at the target.
    pub fn cross(
        &mut self,
        target: f64,
        budget: Budget,
        ceiling: f64,
        watcher: &mut Watcher,
    ) -> Result<Option<Crossing>> {
        let batch = self.curve.chain().batch() as f64;
        let frames = (budget.errors as f64 / target / batch).ceil() * batch;
        let budget = Budget {
            frames: budget.frames.min(frames as u64),
            ..budget
        };
        let mut place = self
            .place
            .map_or_else(|| self.scout(ceiling, watcher), Ok)?;
        let mut walked = Vec::<LinkPoint>::new();
        for steps in 0..STEPS {
            let point = self
                .curve
                .measure(self.snr_db(place), budget, watcher)?
                .clone();
            let ([low, high], is_last) = (point.frame_error_rate_interval, point.snr_db > ceiling);
            if low > target {
                (self.place, walked) = (Some(place), vec![point]);
            } else if walked.is_empty() {
                place -= 1;
                continue;
            } else {
                walked.push(point);
            }
            if high < target {
                return Ok(Some(Crossing::of(&walked, target)));
            } else if is_last {
                break;
            }
            place += 1 << (4 * steps / STEPS);
        }
        Ok(None)
    }

    /// The last place at which most frames of one batch fail, by bisection from the Shannon limit.
    fn scout(&mut self, ceiling: f64, watcher: &mut Watcher) -> Result<i32> {
        let frames = self.curve.chain().batch() as u64;
        let mut place = (self.curve.limit_db * 100.0) as i32 / self.step;
        let (mut stride, mut is_bracketed) = (100 / self.step, false);
        while stride > 0 && self.snr_db(place) < ceiling.min(self.curve.limit_db + 60.0) {
            let budget = Budget {
                errors: frames,
                frames,
            };
            let point = self
                .curve
                .measure(self.snr_db(place + stride), budget, watcher);
            let rate = point.map(|point| point.frame_error_rate);
            self.curve.points.clear();
            match rate? > 0.5 {
                true => place += stride,
                false => is_bracketed = true,
            }
            stride /= if is_bracketed { 2 } else { 1 };
        }
        Ok(place)
    }

    fn snr_db(&self, place: i32) -> f64 {
        f64::from(place * self.step) / 100.0
    }
}

impl Crossing {
    /// Interpolates on the scale of normal quantiles, on which a waterfall is nearly straight. The
    /// error bars of the first of `points` lie above `target`, and those of the last below.
    fn of(points: &[LinkPoint], target: f64) -> Self {
        let quantile = |rate: f64| erfc_inv(2.0 * rate.clamp(1e-300, 1.0 - 1e-6));
        let cross = |rate: fn(&LinkPoint) -> f64| {
            let after = points.iter().position(|point| rate(point) <= target);
            let after = after.unwrap_or(0).max(1);
            let (a, b) = (&points[after - 1], &points[after]);
            let [from, at, to] = [rate(a), target, rate(b)].map(quantile);
            a.snr_db + (b.snr_db - a.snr_db) * (at - from) / (to - from)
        };
        let interval = [
            cross(|p| p.frame_error_rate_interval[0]),
            cross(|p| p.frame_error_rate_interval[1]),
        ];
        // A point without errors counts as having half of one.
        let snr_db = cross(|point| point.frame_error_rate.max(0.5 / point.frames as f64));
        Self { snr_db, interval }
    }
}
