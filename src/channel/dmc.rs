//! The discrete memoryless channel.

use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

use super::linear;
use crate::{Error, Pmf, Result, limits};

/// How far from 1 the sum of a row may be.
const ROW_SUM_TOLERANCE: f64 = 1.000_001e-6;

/// A discrete memoryless channel: a row of transition probabilities for each input.
///
/// Clones share the matrix.
///
/// ```
/// use dyadix::channel::Dmc;
///
/// let dmc = Dmc::new([[0.6, 0.3, 0.1], [0.7, 0.1, 0.2], [0.5, 0.05, 0.45]])?;
/// let found = dmc.capacity()?;
/// assert!((found.capacity - 0.161631861).abs() < 1e-9);
/// assert_eq!(found.pmf.probabilities()[1], 0.0);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Vec<Vec<f64>>")]
pub struct Dmc {
    outputs: usize,
    transitions: Arc<Vec<f64>>,
}

impl Dmc {
    /// The channel on which input i becomes output j with probability `rows[i][j]`. Each row must
    /// sum to 1 within 10⁻⁶, and is then normalised.
    ///
    /// # Errors
    ///
    /// There are no rows, they differ in length, an entry is not a probability, a row does not
    /// sum to 1, or the matrix exceeds [`limits::ALPHABET`] rows or [`limits::MATRIX_ENTRIES`].
    pub fn new(rows: impl IntoIterator<Item = impl AsRef<[f64]>>) -> Result<Self> {
        let rows = rows.into_iter();
        let announced = rows.size_hint().0;
        let mut outputs = 0;
        let mut transitions = Vec::new();
        for (row, values) in rows.enumerate() {
            let values = values.as_ref();
            if row == 0 {
                outputs = values.len();
            } else if values.len() != outputs {
                return Err(Error::RaggedMatrix {
                    row,
                    expected: outputs,
                    found: values.len(),
                });
            }
            let inputs = announced.max(row + 1);
            Self::check_size(inputs, outputs)?;
            transitions.reserve(inputs * outputs - transitions.len());
            let sum = row_sum(row, values)?;
            transitions.extend(values.iter().map(|value| value.abs() / sum));
        }
        if transitions.is_empty() {
            return Err(Error::value("the number of rows", 0.0, "at least 1"));
        }
        Ok(Self {
            outputs,
            transitions: Arc::new(transitions),
        })
    }

    /// Refuses a matrix of this size before it is built.
    ///
    /// # Errors
    ///
    /// It exceeds [`limits::ALPHABET`] rows or [`limits::MATRIX_ENTRIES`].
    #[doc(hidden)]
    pub fn check_size(inputs: usize, outputs: usize) -> Result<()> {
        limits::check("channel inputs", inputs, limits::ALPHABET)?;
        let entries = inputs.saturating_mul(outputs);
        limits::check("entries in the matrix", entries, limits::MATRIX_ENTRIES)
    }

    /// The Z channel: a 0 arrives intact, and a 1 turns to 0 with probability `p`.
    ///
    /// # Errors
    ///
    /// `p` is not a probability.
    pub fn z(p: f64) -> Result<Self> {
        check_probability("the crossover probability", p)?;
        Self::new([[1.0, 0.0], [p, 1.0 - p]])
    }

    /// The binary symmetric channel, which flips a bit with probability `p`.
    ///
    /// # Errors
    ///
    /// `p` is not a probability.
    pub fn bsc(p: f64) -> Result<Self> {
        check_probability("the crossover probability", p)?;
        Self::new([[1.0 - p, p], [p, 1.0 - p]])
    }

    /// The binary erasure channel: a bit arrives intact, or with probability `p` as output 2.
    ///
    /// # Errors
    ///
    /// `p` is not a probability.
    pub fn bec(p: f64) -> Result<Self> {
        check_probability("the erasure probability", p)?;
        Self::new([[1.0 - p, 0.0, p], [0.0, 1.0 - p, p]])
    }

    /// The number of input symbols.
    pub fn inputs(&self) -> usize {
        self.transitions.len() / self.outputs
    }

    /// The number of output symbols.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The probability of each output, given `input`; empty if there is no such input.
    pub fn row(&self, input: usize) -> &[f64] {
        self.rows().nth(input).unwrap_or_default()
    }

    /// The rows of the transition matrix, one for each input.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.transitions.chunks_exact(self.outputs)
    }

    /// The mutual information in bits between input and output, for independent inputs drawn
    /// from `pmf`.
    ///
    /// # Errors
    ///
    /// `pmf` is not on the channel's inputs.
    pub fn mutual_information(&self, pmf: &Pmf) -> Result<f64> {
        pmf.expect_alphabet(self.inputs())?;
        Ok(pmf.mean(&self.divergences(pmf)).max(0.0))
    }

    /// The probability of each output when the inputs follow `pmf`.
    pub(crate) fn output_probabilities(&self, pmf: &Pmf) -> Vec<f64> {
        let mut output = vec![0.0; self.outputs];
        for (row, &p) in self.rows().zip(pmf.probabilities()) {
            linear::add_scaled(&mut output, p, row);
        }
        output
    }

    /// D(Wᵢ‖r) in bits for each input i, where r is the output PMF under `pmf`. It is huge, but
    /// finite, for an input that reaches an output which r lacks.
    pub(crate) fn divergences(&self, pmf: &Pmf) -> Vec<f64> {
        let output = self.output_probabilities(pmf);
        let mut logs = vec![0.0; self.outputs];
        let divergence = |row: &[f64]| {
            for ((log, &w), &r) in logs.iter_mut().zip(row).zip(&output) {
                *log = match (w, r) {
                    (0.0, _) => 0.0,
                    (_, 0.0) => -linear::LOG_OF_ZERO,
                    (_, f64::MIN_POSITIVE..) => libm::log2(w / r),
                    _ => libm::log2(w) - libm::log2(r),
                };
            }
            linear::dot(row, &logs)
        };
        self.rows().map(divergence).collect()
    }
}

impl TryFrom<Vec<Vec<f64>>> for Dmc {
    type Error = Error;

    fn try_from(rows: Vec<Vec<f64>>) -> Result<Self> {
        Self::new(rows)
    }
}

impl Serialize for Dmc {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows())
    }
}

/// Checks a row, and returns what to divide it by.
fn row_sum(row: usize, values: &[f64]) -> Result<f64> {
    let range = 0.0..=1.0 + ROW_SUM_TOLERANCE;
    if let Some(column) = values.iter().position(|value| !range.contains(value)) {
        let value = values[column];
        return Err(Error::InvalidTransition { row, column, value });
    }
    let sum = linear::sum(values);
    match (sum - 1.0).abs() {
        // What sums to 1 but for rounding stays as it is, so that a channel survives a round trip
        // through its own rows bit for bit.
        ..=1e-15 => Ok(1.0),
        ..=ROW_SUM_TOLERANCE => Ok(sum),
        _ => Err(Error::RowSum { row, sum }),
    }
}

fn check_probability(name: &'static str, p: f64) -> Result<()> {
    match p {
        0.0..=1.0 => Ok(()),
        _ => Err(Error::value(name, p, "between 0 and 1")),
    }
}
