//! The discrete noiseless channel.

use std::f64::consts::LN_2;

use serde::{Deserialize, Serialize};

use super::Capacity;
use crate::bisection::last_where;
use crate::{Error, Pmf, Result, limits};

/// A discrete noiseless channel: every symbol arrives intact, but each has its own weight, such as
/// the time it takes to send.
///
/// ```
/// use dyadix::channel::Dnc;
///
/// // Symbols that last 1 and 2 carry the logarithm of the golden ratio per unit of time.
/// let found = Dnc::new([1.0, 2.0])?.capacity()?;
/// assert!((found.capacity - 0.694242).abs() < 1e-6);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>", into = "Vec<f64>")]
pub struct Dnc {
    weights: Vec<f64>,
}

impl Dnc {
    /// The channel whose symbols have these weights.
    ///
    /// # Errors
    ///
    /// There are no weights or more than [`limits::ALPHABET`], or one is not positive and finite.
    pub fn new(weights: impl AsRef<[f64]>) -> Result<Self> {
        let weights = weights.as_ref();
        limits::check("symbols in the alphabet", weights.len(), limits::ALPHABET)?;
        if weights.is_empty() {
            return Err(Error::value("the number of weights", 0.0, "at least 1"));
        }
        for (index, &weight) in weights.iter().enumerate() {
            let expected = match weight {
                1e-100..=1e100 => continue,
                _ if weight > 0.0 && weight.is_finite() => "between 1e-100 and 1e100",
                _ => "positive and finite",
            };
            return Err(Error::entry("the weight", index, weight, expected));
        }
        Ok(Self {
            weights: weights.to_vec(),
        })
    }

    /// The (`d`, `k`) run-length constraint: between two ones lie at least `d` and at most `k`
    /// zeros. Symbol i stands for `d` + i zeros and a one, so its weight is `d` + i + 1.
    ///
    /// # Errors
    ///
    /// `k` is below `d`, or there are more than [`limits::ALPHABET`] run lengths.
    pub fn rll(d: usize, k: usize) -> Result<Self> {
        let Some(spread) = k.checked_sub(d) else {
            let expected = "at least the shortest run, d";
            return Err(Error::value("the longest run, k,", k as f64, expected));
        };
        limits::check("run lengths", spread.saturating_add(1), limits::ALPHABET)?;
        Self::new(Vec::from_iter((d..=k).map(|run| run as f64 + 1.0)))
    }

    /// The weight of each symbol.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The capacity in bits per unit weight: the C for which the probabilities 2^(−C·wᵢ) sum
    /// to 1. The bounds are neighbouring floats.
    ///
    /// # Errors
    ///
    /// None; the result has the same type for every channel.
    pub fn capacity(&self) -> Result<Capacity> {
        if self.weights.len() == 1 {
            return Ok(Capacity::new(0.0, 0.0, Pmf::uniform(1)?));
        }
        let mut sorted = self.weights.clone();
        sorted.sort_by(f64::total_cmp);
        // The lightest symbol's probability can be too near 1 to add the others to.
        let is_reached = |rate: f64| {
            let others = sorted[1..].iter().rev().map(|w| libm::exp2(-rate * w));
            others.sum::<f64>() >= -libm::expm1(-rate * sorted[0] * LN_2)
        };
        // Positive floats are ordered as their bits are, so this bisection serves every scale.
        let low = last_where(0..f64::MAX.to_bits(), |it| is_reached(f64::from_bits(it)));
        let [low, high] = [low, low + 1].map(f64::from_bits);
        Ok(Capacity::new(low, high, Pmf::gibbs(&self.weights, low)))
    }
}

impl TryFrom<Vec<f64>> for Dnc {
    type Error = Error;

    fn try_from(weights: Vec<f64>) -> Result<Self> {
        Self::new(weights)
    }
}

impl From<Dnc> for Vec<f64> {
    fn from(dnc: Dnc) -> Self {
        dnc.weights
    }
}
