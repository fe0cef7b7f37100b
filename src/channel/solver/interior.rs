//! A primal-dual interior-point method for the capacity, with Mehrotra's corrector.
//!
//! The unknowns are the masses xᵢ, the slacks zᵢ, the level ν and the cost multiplier λ, and the
//! optimum has
//!
//! ```text
//! D(Wᵢ‖r) − λ·excessᵢ + zᵢ = ν,   xᵢ·zᵢ = 0,   Σ xᵢ = 1,   x, z ≥ 0.
//! ```
//!
//! Newton steps follow xᵢ·zᵢ = μ down to zero. Their number hardly depends on the channel, whereas
//! Blahut-Arimoto needs about 1/zᵢ steps to be rid of input i. A cost limit adds one more pair
//! after those of the inputs: its x is the unspent cost, and its z is λ.

use super::problem::{self, Input, SETTLED, Solution};
use crate::channel::linear::{self, Cholesky, Row};

const MAX_STEPS: usize = 200;

/// The error at which a point is as good as floats allow.
const EXACT: f64 = 1e-13;

/// The share of the way to the boundary that a step may go.
const STEP_SHARE: f64 = 0.995;

#[derive(Clone)]
struct Point {
    x: Vec<f64>,
    z: Vec<f64>,
    level: f64,
}

/// The optimum over `inputs`, with exact zeros on those that it does not use.
pub(super) fn solve(inputs: &[&Input], outputs: usize) -> Solution {
    let m = inputs.len();
    let mut point = Point::start(inputs, outputs);
    let (mut best, mut least_error, mut unit) = (point.clone(), f64::INFINITY, 1.0);
    let (mut milestone, mut stalled) = (f64::INFINITY, 0);
    for _ in 0..MAX_STEPS {
        let divergences = problem::divergences(inputs, &point.x, outputs);
        let rate = linear::dot(&point.x[..m], &divergences);
        let merits = divergences.iter().zip(inputs);
        let merits: Vec<f64> = merits
            .map(|(d, input)| d - point.multiplier(m) * input.excess)
            .collect();
        let gap = merits.iter().fold(0.0, |gap, d| (d - rate).max(gap));
        // Slacks are measured against the capacity, so that a nearly useless channel gets its PMF
        // as accurately as any other.
        let scale = rate.clamp(1e-6, 1.0);
        let pairs = point.x.iter().zip(&point.z);
        let undecided = pairs.fold(0.0, |most, (x, z)| x.min(z / scale).max(most));
        let error = gap.max(undecided);
        let products = linear::dot(&point.x, &point.z);
        if !products.is_finite() {
            break;
        }
        if (1e-40..milestone / 2.0).contains(&products) {
            (milestone, stalled) = (products, 0);
        } else if gap < SETTLED {
            stalled += 1;
        }
        if error < least_error {
            (best, least_error, unit) = (point.clone(), error, scale);
        }
        if error < EXACT || stalled > 4 {
            break;
        }
        point.advance(inputs, &merits, outputs);
    }
    best.purified(inputs, outputs, unit)
}

impl Point {
    /// A point well inside the cost limit, as near to uniform as that allows.
    fn start(inputs: &[&Input], outputs: usize) -> Self {
        let saved: f64 = inputs.iter().map(|input| (-input.excess).max(0.0)).sum();
        let allowance = saved / (2 * inputs.len()) as f64;
        let weight = |input: &&Input| match input.excess > allowance {
            true => allowance / input.excess,
            false => 1.0,
        };
        let mut x: Vec<f64> = inputs.iter().map(weight).collect();
        normalise(&mut x);
        let divergences = problem::divergences(inputs, &x, outputs);
        let rate = linear::dot(&x, &divergences);
        let spread = divergences.iter().fold(1e-9, |s, d| (d - rate).max(s));
        if saved > 0.0 {
            let spent: f64 = inputs.iter().zip(&x).map(|(i, x)| i.excess * x).sum();
            x.push(-spent);
        }
        let product = spread / inputs.len() as f64;
        Self {
            z: x.iter().map(|x| product / x).collect(),
            x,
            level: rate + spread,
        }
    }

    fn multiplier(&self, inputs: usize) -> f64 {
        self.z.get(inputs).copied().unwrap_or(0.0)
    }

    /// Takes one step. `merits` holds D(Wᵢ‖r) − λ·excessᵢ.
    fn advance(&mut self, inputs: &[&Input], merits: &[f64], outputs: usize) {
        let pairs = self.x.len();
        let system = Newton::new(self, inputs, merits, outputs);
        let mean = linear::dot(&self.x, &self.z) / pairs as f64;

        let probe = system.direction(&vec![0.0; pairs]);
        let reach = self.reach(&probe).min(1.0);
        let product =
            |i: usize| (self.x[i] + reach * probe.x[i]) * (self.z[i] + reach * probe.z[i]);
        let ratio = (0..pairs).map(product).sum::<f64>() / pairs as f64 / mean;
        // The logarithm is not linear, so a full step leaves a residual. If μ fell far below it,
        // the point would stick to a boundary that it has yet to leave.
        let residual = |i: usize| (self.x[i] * (merits[i] + self.z[i] - self.level)).abs();
        let residual = (0..inputs.len()).map(residual).sum::<f64>() / pairs as f64;
        let floor = if residual > 1e-14 {
            0.1 * residual
        } else {
            0.0
        };
        let target = (mean * (ratio * ratio * ratio).max(1e-3)).max(floor.min(mean));

        let corrected = |i: usize| target - reach * probe.x[i] * probe.z[i];
        let mut step = system.direction(&Vec::from_iter((0..pairs).map(corrected)));
        if self.reach(&step) < 0.3 {
            let centring = system.direction(&vec![target.max(0.3 * mean); pairs]);
            if self.reach(&centring) > self.reach(&step) {
                step = centring;
            }
        }
        let length = (STEP_SHARE * self.reach(&step)).min(1.0);
        linear::add_scaled(&mut self.x, length, &step.x);
        linear::add_scaled(&mut self.z, length, &step.z);
        self.level += length * step.level;
        normalise(&mut self.x[..inputs.len()]);
    }

    /// The multiple of `step` at which a mass or a slack reaches zero.
    fn reach(&self, step: &Point) -> f64 {
        let values = self.x.iter().chain(&self.z);
        let changes = step.x.iter().chain(&step.z);
        let falling = values.zip(changes).filter(|(_, change)| **change < 0.0);
        falling.fold(f64::INFINITY, |reach, (v, change)| reach.min(-v / change))
    }

    /// Sets to zero the masses that are smaller than their slacks, measured in `unit`.
    fn purified(&self, inputs: &[&Input], outputs: usize, unit: f64) -> Solution {
        let mut solution = Solution {
            masses: Vec::new(),
            multiplier: self.multiplier(inputs.len()),
        };
        // Where the optimum is flat, the point may have stalled before every mass was decided.
        // The gap then comes first, and only the smallest masses go.
        for ceiling in [1e-9, 1e-12, 1e-15, 0.0] {
            let kept = |i: usize| match self.x[i] < (self.z[i] / unit).min(ceiling) {
                true => 0.0,
                false => self.x[i],
            };
            solution.masses = (0..inputs.len()).map(kept).collect();
            normalise(&mut solution.masses);
            // An input that is nearly alone in reaching some output is needed, however rare.
            let violations = problem::violations(inputs, &solution, outputs);
            for (i, mass) in solution.masses.iter_mut().enumerate() {
                if *mass == 0.0 && violations[i] > SETTLED {
                    *mass = self.x[i];
                }
            }
            normalise(&mut solution.masses);
            let violations = problem::violations(inputs, &solution, outputs);
            if violations.iter().all(|&v| v <= 10.0 * SETTLED) {
                break;
            }
        }
        solution
    }
}

/// The optimality conditions, linearised at a point and factored.
struct Newton<'a> {
    point: &'a Point,
    merits: &'a [f64],
    excess: Vec<f64>,
    factor: Cholesky,
    /// How the masses fall as the level rises.
    by_level: Vec<f64>,
    /// How they fall as the multiplier rises and the level keeps their sum.
    by_multiplier: Vec<f64>,
    /// How far the level falls to do so.
    level_by_multiplier: f64,
}

impl<'a> Newton<'a> {
    fn new(point: &'a Point, inputs: &[&Input], merits: &'a [f64], outputs: usize) -> Self {
        // The Hessian of −I is W·diag(1/r)·Wᵀ.
        let mut scales = problem::output(inputs, &point.x, outputs);
        for r in &mut scales {
            *r = 1.0 / r.max(f64::MIN_POSITIVE).sqrt();
        }
        let scaled = |Input { row, .. }: &&Input| {
            let values = row.values.iter().zip(&scales[row.start..]);
            // Entries this small change no step, but their products would be slow subnormals.
            let values = values.map(|(w, s)| if w * s > 1e-18 { w * s } else { 0.0 });
            Row::trimmed(row.start, values.collect())
        };
        let rows: Vec<Row> = inputs.iter().map(scaled).collect();
        let barrier: Vec<f64> = point.z.iter().zip(&point.x).map(|(z, x)| z / x).collect();
        let factor = Cholesky::of_gram(&rows, &barrier);

        let excess: Vec<f64> = inputs.iter().map(|input| input.excess).collect();
        let by_level = factor.solve(vec![1.0; inputs.len()]);
        let mut by_multiplier = factor.solve(excess.clone());
        let level_by_multiplier = linear::sum(&by_multiplier) / linear::sum(&by_level);
        linear::add_scaled(&mut by_multiplier, -level_by_multiplier, &by_level);
        Self {
            point,
            merits,
            excess,
            factor,
            by_level,
            by_multiplier,
            level_by_multiplier,
        }
    }

    /// The step towards the point at which each xᵢ·zᵢ is `targets[i]`.
    fn direction(&self, targets: &[f64]) -> Point {
        let Point { x, z, level } = self.point;
        let m = self.merits.len();
        let pull = |i: usize| self.merits[i] - level + targets[i] / x[i];
        let mut dx = self.factor.solve((0..m).map(pull).collect());
        let mut d_level = linear::sum(&dx) / linear::sum(&self.by_level);
        linear::add_scaled(&mut dx, -d_level, &self.by_level);
        let mut dz = Vec::with_capacity(x.len());
        let mut d_multiplier = None;
        if let (Some(unspent), Some(multiplier)) = (x.get(m), z.get(m)) {
            let mean = |masses: &[f64]| linear::dot(&self.excess, &masses[..m]);
            let overspent = mean(x) + mean(&dx) + targets[m] / multiplier;
            let change = overspent / (mean(&self.by_multiplier).max(0.0) + unspent / multiplier);
            linear::add_scaled(&mut dx, -change, &self.by_multiplier);
            d_level -= change * self.level_by_multiplier;
            dx.push((targets[m] - unspent * change) / multiplier - unspent);
            d_multiplier = Some(change);
        }
        dz.extend((0..m).map(|i| (targets[i] - z[i] * dx[i]) / x[i] - z[i]));
        dz.extend(d_multiplier);
        Point {
            x: dx,
            z: dz,
            level: d_level,
        }
    }
}

fn normalise(masses: &mut [f64]) {
    let sum = linear::sum(masses);
    masses.iter_mut().for_each(|mass| *mass /= sum);
}
