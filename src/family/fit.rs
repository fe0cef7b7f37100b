//! Pearson's test of the words sent against their probabilities.

use serde::{Deserialize, Serialize};
use statrs::function::gamma::checked_gamma_ur;

/// Cells are pooled until they expect this many words.
const LEAST_EXPECTED: f64 = 10.0;

/// A family's own way to read sent symbols back into independent words.
pub(crate) trait Census<S>: Send + Sync {
    /// The probability of each cell, book by book.
    fn cells(&self) -> Vec<Vec<f64>>;

    /// Counts words until they cover `least` of `symbols`. A frame family is given whole frames,
    /// and what it returns is not used.
    fn read(&self, symbols: &[S], least: usize, counts: &mut WordCounts) -> Read;
}

/// How much a call has read.
#[derive(Default)]
pub(crate) struct Read {
    pub symbols: usize,
    pub bits: usize,
}

/// How often the words of each cell were sent. Cells are numbered from 1, through all the books.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct WordCounts {
    /// The probability of each cell, given its book.
    probabilities: Vec<Vec<f64>>,
    observed: Vec<u64>,
    /// The words that are in no book.
    strays: u64,
}

pub(crate) struct Fit {
    pub chi_square: f64,
    pub degrees_of_freedom: usize,
    pub p_value: f64,
}

impl WordCounts {
    /// In place of a cell: no word has ended.
    pub const NONE: u16 = 0;

    /// In place of a cell: the word is in no book.
    pub const STRAY: u16 = u16::MAX;

    pub fn new(probabilities: Vec<Vec<f64>>) -> Self {
        Self {
            observed: vec![0; probabilities.iter().map(Vec::len).sum()],
            probabilities,
            strays: 0,
        }
    }

    /// Counts `words` more in `cell`, which is a cell or `STRAY`.
    #[inline(always)]
    pub fn count(&mut self, cell: u16, words: u64) {
        match self.observed.get_mut(usize::from(cell).wrapping_sub(1)) {
            Some(observed) => *observed += words,
            None => self.strays += words,
        }
    }

    pub fn has_cells_of(&self, other: &Self) -> bool {
        self.probabilities == other.probabilities && self.observed.len() == other.observed.len()
    }

    pub fn add(&mut self, other: &Self) {
        crate::tally::add_each(&mut self.observed, &other.observed);
        self.strays = self.strays.saturating_add(other.strays);
    }

    pub fn test(&self) -> Fit {
        let (mut chi_square, mut degrees_of_freedom) = (0.0, 0);
        let mut observed = self.observed.iter().map(|&count| count as f64);
        for probabilities in &self.probabilities {
            let observed = Vec::from_iter(observed.by_ref().take(probabilities.len()));
            let pools = pooled(probabilities, &observed);
            if pools.len() > 1 {
                let term = |(expected, seen): &(f64, f64)| (seen - expected).powi(2) / expected;
                chi_square += pools.iter().map(term).sum::<f64>();
                degrees_of_freedom += pools.len() - 1;
            }
        }
        // The function refuses a statistic of zero, and no degrees of freedom.
        let tail = checked_gamma_ur(degrees_of_freedom as f64 / 2.0, chi_square / 2.0);
        Fit {
            chi_square,
            degrees_of_freedom,
            p_value: if self.strays > 0 {
                0.0
            } else {
                tail.unwrap_or(1.0)
            },
        }
    }
}

/// The expected and observed words of each pool. The rarest cells come last, and are pooled first.
fn pooled(probabilities: &[f64], observed: &[f64]) -> Vec<(f64, f64)> {
    let words: f64 = observed.iter().sum();
    let (mut pools, mut open) = (Vec::new(), (0.0, 0.0));
    for (probability, seen) in probabilities.iter().zip(observed).rev() {
        open = (open.0 + words * probability, open.1 + seen);
        if open.0 >= LEAST_EXPECTED {
            pools.push(std::mem::take(&mut open));
        }
    }
    if let Some(last) = pools.last_mut() {
        *last = (last.0 + open.0, last.1 + open.1);
    }
    pools
}
