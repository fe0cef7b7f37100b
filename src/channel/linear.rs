//! Dense linear algebra with a fixed order of operations.
//!
//! General libraries choose their blocking and their fused multiply-adds by CPU, and the last bits
//! of a capacity-achieving PMF can decide a codebook.

/// Stands for the logarithm of an output probability that is zero or has underflowed. The upper
/// bound holds for any r, so also for one with this much in place of nothing; and it stays tight
/// when only a transition of 10⁻³⁰⁰ leads there.
pub(super) const LOG_OF_ZERO: f64 = -1e30;

/// Independent partial sums in a dot product, which the compiler maps to vector lanes.
const LANES: usize = 8;

/// Rows that are worked on together, so that each earlier row is fetched once for all of them.
const PANEL: usize = 16;

/// The share by which the diagonal is raised, so that dependent rows leave a pivot above the
/// rounding errors. It only damps a step in directions that change nothing.
const RIDGE: f64 = 2e-14;

/// The sum of `values`, with the rounding errors carried along (Neumaier's method).
pub(crate) fn sum(values: &[f64]) -> f64 {
    let (mut total, mut lost) = (0.0f64, 0.0);
    for &value in values {
        let next = total + value;
        lost += match total.abs() >= value.abs() {
            true => total - next + value,
            false => value - next + total,
        };
        total = next;
    }
    total + lost
}

/// The dot product of two vectors of one length.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Halving keeps the rounding error of a million terms near that of a thousand.
    if a.len() > 1024 {
        let half = a.len() / 2;
        return dot(&a[..half], &b[..half]) + dot(&a[half..], &b[half..]);
    }
    let (a, a_rest) = a.as_chunks::<LANES>();
    let (b, b_rest) = b.as_chunks::<LANES>();
    let mut lanes = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        lanes = [
            lanes[0] + a[0] * b[0],
            lanes[1] + a[1] * b[1],
            lanes[2] + a[2] * b[2],
            lanes[3] + a[3] * b[3],
            lanes[4] + a[4] * b[4],
            lanes[5] + a[5] * b[5],
            lanes[6] + a[6] * b[6],
            lanes[7] + a[7] * b[7],
        ];
    }
    let even = (lanes[0] + lanes[4]) + (lanes[2] + lanes[6]);
    let odd = (lanes[1] + lanes[5]) + (lanes[3] + lanes[7]);
    let rest = a_rest.iter().zip(b_rest);
    rest.fold(even + odd, |sum, (a, b)| sum + a * b)
}

/// Adds `factor` times `values` to `target`.
pub(crate) fn add_scaled(target: &mut [f64], factor: f64, values: &[f64]) {
    if factor != 0.0 {
        for (target, value) in target.iter_mut().zip(values) {
            *target += factor * value;
        }
    }
}

/// A row of a matrix without its leading and trailing zeros.
#[derive(Clone, Default)]
pub(crate) struct Row {
    pub start: usize,
    pub values: Vec<f64>,
}

impl Row {
    /// The row whose entries from column `start` on are `values`.
    pub fn trimmed(start: usize, mut values: Vec<f64>) -> Self {
        let end = values.iter().rposition(|&value| value != 0.0);
        values.truncate(end.map_or(0, |last| last + 1));
        let skipped = values.iter().take_while(|&&value| value == 0.0).count();
        values.drain(..skipped);
        Self {
            start: start + skipped,
            values,
        }
    }

    pub fn end(&self) -> usize {
        self.start + self.values.len()
    }

    /// The dot product with a full vector.
    pub fn dot(&self, vector: &[f64]) -> f64 {
        dot(&self.values, &vector[self.start..self.end()])
    }

    fn dot_row(&self, other: &Row) -> f64 {
        let (start, end) = (self.start.max(other.start), self.end().min(other.end()));
        if start >= end {
            return 0.0;
        }
        dot(
            &self.values[start - self.start..end - self.start],
            &other.values[start - other.start..end - other.start],
        )
    }
}

/// The factor L of a positive definite matrix L·Lᵀ. Each row ends at the diagonal.
pub(super) struct Cholesky {
    rows: Vec<Row>,
}

impl Cholesky {
    /// Factors B·Bᵀ + diag(`diagonal`), where B has the given rows.
    pub fn of_gram(b: &[Row], diagonal: &[f64]) -> Self {
        let mut rows: Vec<Row> = Vec::with_capacity(b.len());
        for first in (0..b.len()).step_by(PANEL) {
            let end = (first + PANEL).min(b.len());
            rows.resize(end, Row::default());
            for j in 0..end {
                for i in first.max(j)..end {
                    let entry = b[i].dot_row(&b[j]);
                    if i == j {
                        let entry = entry * (1.0 + RIDGE) + diagonal[i];
                        let pivot = entry - rows[i].dot_row(&rows[i]);
                        // A pivot that is all rounding is replaced by one that freezes its row.
                        let is_sound = pivot > entry * RIDGE / 4.0;
                        rows[i]
                            .values
                            .push(if is_sound { pivot } else { entry }.sqrt());
                    } else if entry == 0.0 && rows[i].values.is_empty() {
                        rows[i].start += 1;
                    } else {
                        let pivot = rows[j].values[j - rows[j].start];
                        let value = (entry - rows[i].dot_row(&rows[j])) / pivot;
                        rows[i].values.push(value);
                    }
                }
            }
        }
        Self { rows }
    }

    /// The x for which L·Lᵀ·x is `right`.
    pub fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.rows.iter().enumerate() {
            let (before, pivot) = row.values.split_at(i - row.start);
            right[i] = (right[i] - dot(before, &right[row.start..i])) / pivot[0];
        }
        for (i, row) in self.rows.iter().enumerate().rev() {
            let (before, pivot) = row.values.split_at(i - row.start);
            right[i] /= pivot[0];
            let factor = -right[i];
            add_scaled(&mut right[row.start..i], factor, before);
        }
        right
    }
}
