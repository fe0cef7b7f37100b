//! A limit on the mean cost of the symbols sent.

use serde::{Deserialize, Serialize};

use crate::{Error, Result, limits};

/// A cost for each symbol, such as its energy, and the most that a symbol may cost on average.
///
/// ```
/// use dyadix::channel::{CostLimit, Dmc};
///
/// // A noiseless binary channel on which at most 11 % of the symbols may be ones.
/// let limit = CostLimit::new([0.0, 1.0], 0.11)?;
/// let found = Dmc::bsc(0.0)?.capacity_with_cost(&limit)?;
/// assert!((found.capacity - 0.499916).abs() < 1e-6);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct CostLimit {
    costs: Vec<f64>,
    max_cost: f64,
}

impl CostLimit {
    /// The limit `max_cost` on the mean of `costs`.
    ///
    /// # Errors
    ///
    /// There are no costs or too many, a cost is negative or not finite, or `max_cost` is not
    /// finite. A limit below the least cost is [`Error::CostUnreachable`].
    pub fn new(costs: impl AsRef<[f64]>, max_cost: f64) -> Result<Self> {
        let costs = costs.as_ref();
        limits::check("costs", costs.len(), limits::ALPHABET)?;
        if costs.is_empty() {
            return Err(Error::value("the number of costs", 0.0, "at least 1"));
        }
        if let Some(index) = costs.iter().position(|c| !c.is_finite() || *c < 0.0) {
            let expected = "finite and not negative";
            return Err(Error::entry("the cost", index, costs[index], expected));
        }
        if !max_cost.is_finite() {
            return Err(Error::value("the cost limit", max_cost, "finite"));
        }
        let limit = Self {
            costs: costs.to_vec(),
            max_cost,
        };
        match limit.least() {
            least if max_cost < least => Err(Error::CostUnreachable {
                max_cost,
                least,
                working_block: None,
            }),
            _ => Ok(limit),
        }
    }

    /// The cost of each symbol.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The most that a symbol may cost on average.
    pub fn max_cost(&self) -> f64 {
        self.max_cost
    }

    /// The cost of the cheapest symbol.
    pub(crate) fn least(&self) -> f64 {
        self.costs.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// Refuses costs that are not for `alphabet` symbols.
    pub(crate) fn expect_alphabet(&self, alphabet: usize) -> Result<()> {
        Error::expect_size("costs", alphabet, self.costs.len())
    }
}

#[derive(Deserialize)]
struct Unchecked {
    costs: Vec<f64>,
    max_cost: f64,
}

impl TryFrom<Unchecked> for CostLimit {
    type Error = Error;

    fn try_from(limit: Unchecked) -> Result<Self> {
        Self::new(limit.costs, limit.max_cost)
    }
}
