//! Channels that are hard for a capacity solver, and a check of its answers that shares no code
//! with it.

use dyadix::channel::{Capacity, Dmc};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

pub type Matrix = Vec<Vec<f64>>;

/// The number of kinds that [`nasty`] makes.
pub const KINDS: u64 = 10;

pub fn normalised(mut row: Vec<f64>) -> Vec<f64> {
    let sum: f64 = row.iter().sum();
    row.iter_mut().for_each(|w| *w /= sum);
    row
}

/// Uniform entries raised to `power`: the higher it is, the more skewed the rows.
pub fn random(rng: &mut ChaCha8Rng, inputs: usize, outputs: usize, power: f64) -> Matrix {
    let mut entry = || libm::pow(rng.random(), power) + 1e-300;
    let mut row = |_| normalised((0..outputs).map(|_| entry()).collect());
    (0..inputs).map(&mut row).collect()
}

/// Inputs evenly spaced over [−`peak`, `peak`], in unit noise, quantised from 5 below them to
/// `above` above.
pub fn gaussian(inputs: usize, outputs: usize, peak: f64, above: f64) -> Matrix {
    let row = |i: usize| {
        let x = peak * ((2 * i + 1) as f64 - inputs as f64) / (inputs - 1).max(1) as f64;
        let edge = |j: usize| match j {
            0 => f64::NEG_INFINITY,
            _ if j == outputs => f64::INFINITY,
            _ => (2.0 * peak + 5.0 + above) * j as f64 / outputs as f64 - peak - 5.0 - x,
        };
        let tail = |y: f64| libm::erfc(y / 2f64.sqrt()) / 2.0;
        let bin = |j: usize| match edge(j) > 0.0 {
            true => tail(edge(j)) - tail(edge(j + 1)),
            false => tail(-edge(j + 1)) - tail(-edge(j)),
        };
        (0..outputs).map(bin).collect()
    };
    (0..inputs).map(row).collect()
}

/// Photon counts for intensities evenly spaced over [0, `peak`], on top of `dark`.
pub fn poisson(inputs: usize, peak: f64, dark: f64) -> Matrix {
    let outputs = (peak + dark + 10.0 * (peak + dark).sqrt()) as usize + 20;
    let row = |i: usize| {
        let mean = dark + peak * i as f64 / (inputs - 1).max(1) as f64;
        let mut term = libm::exp(-mean);
        let terms = (1..=outputs).map(|count| {
            let this = term;
            term *= mean / count as f64;
            this
        });
        normalised(terms.collect())
    };
    (0..inputs).map(row).collect()
}

/// A power of ten between 10^−`decades` and 1.
pub fn small(rng: &mut ChaCha8Rng, decades: f64) -> f64 {
    libm::exp10(-decades * rng.random::<f64>())
}

fn blend(a: &[f64], b: &[f64], share: f64) -> Vec<f64> {
    let terms = a.iter().zip(b);
    terms.map(|(a, b)| (1.0 - share) * a + share * b).collect()
}

/// A channel of one of the [`KINDS`], with at most `size` inputs.
pub fn nasty(rng: &mut ChaCha8Rng, kind: u64, size: usize) -> Matrix {
    let (m, n) = (rng.random_range(1..=size), rng.random_range(1..=size));
    let power = [1.0, 1.0, 4.0, 30.0, 400.0][rng.random_range(0..5)];
    let mut rows = random(rng, m, n, power);
    let other = |rng: &mut ChaCha8Rng, rows: &Matrix| rows[rng.random_range(0..m)].clone();
    match kind {
        // Nearly useless.
        0 => {
            let (common, share) = (other(rng, &rows), small(rng, 10.0));
            rows = rows.iter().map(|r| blend(&common, r, share)).collect();
        }
        // Duplicate rows, nearly equal rows, and mixtures of others.
        1..=3 => {
            for _ in 0..m {
                let share = [0.0, small(rng, 16.0), rng.random()][kind as usize - 1];
                let row = blend(&other(rng, &rows), &other(rng, &rows), share);
                rows.insert(rng.random_range(0..m), row);
            }
        }
        // Sparse, with outputs that never occur.
        4 => {
            let density = rng.random::<f64>() / 2.0;
            for row in &mut rows {
                let entry = |_| f64::from(rng.random_bool(density) as u8 * rng.random_range(1..4));
                *row = (0..n).map(entry).chain([0.0, 0.0]).collect();
                row[rng.random_range(0..n)] += 1.0;
                row.rotate_right(1);
                *row = normalised(row.clone());
            }
        }
        // Poor inputs that alone reach some output, and so have tiny probabilities.
        5 => {
            for i in 0..m {
                let mut row = blend(&other(rng, &rows), &other(rng, &rows), 0.5);
                row.resize(n + m, 0.0);
                row[n + rng.random_range(0..=i)] = small(rng, 4.0);
                rows.push(normalised(row));
                rows[..m].iter_mut().for_each(|row| row.resize(n + m, 0.0));
            }
        }
        6 => rows = gaussian(m, n, 40.0 * small(rng, 3.0), rng.random_range(4..7).into()),
        7 => {
            let dark = [0.0, 0.01, 3.0][rng.random_range(0..3)];
            rows = poisson(m, 100.0 * small(rng, 3.0), dark);
        }
        // More inputs than outputs.
        8 => rows = random(rng, 8 * m, 2 + n % 4, power),
        _ => {}
    }
    rows
}

/// I(p), and D(Wᵢ‖r) for each input, straight from their definitions.
pub fn information(dmc: &Dmc, pmf: &[f64]) -> (f64, Vec<f64>) {
    let mut output = vec![0.0; dmc.outputs()];
    for (row, p) in dmc.rows().zip(pmf) {
        output.iter_mut().zip(row).for_each(|(r, w)| *r += p * w);
    }
    // A transition this rare can underflow in r, and adds nothing that a float could show.
    let terms = |(w, r): (&f64, &f64)| match *w < 1e-30 {
        true => 0.0,
        false => w * (w / r).log2(),
    };
    let divergence = |row: &[f64]| row.iter().zip(&output).map(terms).sum();
    let divergences: Vec<f64> = dmc.rows().map(divergence).collect();
    let used = pmf.iter().zip(&divergences).filter(|(p, _)| **p > 0.0);
    (used.map(|(p, d)| p * d).sum(), divergences)
}

/// Checks both bounds, and that only inputs which are as good as the best are used.
pub fn check(dmc: &Dmc, found: &Capacity, name: &str) {
    let pmf = found.pmf.probabilities();
    let (lower, divergences) = information(dmc, pmf);
    let upper = divergences.iter().copied().fold(0.0, f64::max);
    assert!((lower - found.capacity).abs() < 1e-11, "{name}: {lower}");
    assert!((upper - found.upper_bound).abs() < 1e-11, "{name}: {upper}");
    assert!((0.0..=1e-9).contains(&(found.upper_bound - found.capacity)));
    for (i, (&p, d)) in pmf.iter().zip(divergences).enumerate() {
        if p > 0.0 && d < lower - 1e-7 {
            assert!(p < 1e-9, "{name}: input {i} is poor, but has {p}");
            let negligible = |&p: &f64| if p < 1e-9 { 0.0 } else { p };
            let without = information(dmc, &Vec::from_iter(pmf.iter().map(negligible))).1;
            assert!(without[i] > lower - 1e-7, "{name}: input {i} is not needed");
        }
    }
}
