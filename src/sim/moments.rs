//! Confidence intervals, at 95 %, for a ratio of two sums over independent batches.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The 97.5 % point of the normal distribution.
const Z: f64 = 1.959_963_984_540_054;

/// Sums over batches that each have some events in some trials.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments {
    batches: Sum,
    events: Sum,
    trials: Sum,
    events_squared: Sum,
    products: Sum,
    trials_squared: Sum,
}

/// An exact sum. It is written as a string, since most JSON readers would round such a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
struct Sum(i128);

impl Sum {
    fn add(&mut self, term: i128) {
        self.0 = self.0.saturating_add(term);
    }

    fn get(self) -> f64 {
        self.0 as f64
    }
}

impl TryFrom<String> for Sum {
    type Error = std::num::ParseIntError;

    fn try_from(digits: String) -> Result<Self, Self::Error> {
        digits.parse().map(Self)
    }
}

impl From<Sum> for String {
    fn from(sum: Sum) -> Self {
        sum.0.to_string()
    }
}

impl Moments {
    pub fn push(&mut self, events: i64, trials: i64) {
        let (events, trials) = (i128::from(events), i128::from(trials));
        self.add(&Self {
            batches: Sum(1),
            events: Sum(events),
            trials: Sum(trials),
            events_squared: Sum(events * events),
            products: Sum(events * trials),
            trials_squared: Sum(trials * trials),
        });
    }

    pub fn add(&mut self, other: &Self) {
        self.batches.add(other.batches.0);
        self.events.add(other.events.0);
        self.trials.add(other.trials.0);
        self.events_squared.add(other.events_squared.0);
        self.products.add(other.products.0);
        self.trials_squared.add(other.trials_squared.0);
    }

    /// The events per trial; 0 if there were no trials.
    pub fn ratio(&self) -> f64 {
        self.events.get() / self.trials.get().max(1.0)
    }

    pub fn trials(&self) -> f64 {
        self.trials.get()
    }

    /// The trials in a mean batch.
    pub fn batch_size(&self) -> f64 {
        self.trials.get() / self.batches.get().max(1.0)
    }

    /// The variance of the number of events, from how the batches scatter about the ratio.
    fn variance(&self) -> f64 {
        let (ratio, batches) = (self.ratio(), self.batches.get());
        let cross = ratio * self.trials_squared.get() - 2.0 * self.products.get();
        let scatter = (self.events_squared.get() + ratio * cross).max(0.0);
        scatter * batches / (batches - 1.0).max(1.0)
    }

    /// The interval for the probability of an error, where errors come in bursts of up to about
    /// `burst`.
    ///
    /// It is the binomial interval for as many independent trials as would have the variance seen.
    /// A run may have met none of the worst bursts, so the variance is taken with one more of them.
    pub fn error_interval(&self, burst: f64) -> [f64; 2] {
        let (events, trials, burst) = (self.events.get(), self.trials.get(), burst.max(1.0));
        let independent = (events + burst) * (trials - events + burst) / (trials + 2.0 * burst);
        let inflation = ((self.variance() + burst * burst) / independent).max(1.0);
        binomial_interval(events / inflation, trials / inflation)
    }

    /// Student's interval for the ratio. A run may have met no rare large term, so the variance is
    /// taken with one more, of size `outlier`.
    pub fn mean_interval(&self, outlier: f64) -> [f64; 2] {
        // Beyond this the quantile hardly changes.
        let freedom = (self.batches.get() - 1.0).min(1000.0);
        let Ok(student) = StudentsT::new(0.0, 1.0, freedom) else {
            return [f64::NEG_INFINITY, f64::INFINITY];
        };
        let deviation = (self.variance() + outlier * outlier).sqrt() / self.trials.get().max(1.0);
        let margin = student.inverse_cdf(0.975) * deviation;
        [self.ratio() - margin, self.ratio() + margin]
    }
}

/// Wilson's score interval with the continuity correction, which keeps it honest for few events.
pub(crate) fn binomial_interval(events: f64, trials: f64) -> [f64; 2] {
    let limit = |sign: f64| {
        let shifted = events + sign * 0.5;
        if !(shifted > 0.0 && shifted < trials) {
            return sign.max(0.0);
        }
        let root = (shifted * (1.0 - shifted / trials) + Z * Z / 4.0).sqrt();
        (shifted + Z * Z / 2.0 + sign * Z * root) / (trials + Z * Z)
    };
    [limit(-1.0), limit(1.0)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_solve_the_score_equation() {
        for (events, trials) in [(1.0, 29.0), (81.0, 263.0), (3.0, 1e12)] {
            for (p, sign) in binomial_interval(events, trials)
                .into_iter()
                .zip([1.0, -1.0])
            {
                let score = (events - sign * 0.5 - trials * p) / (trials * p * (1.0 - p)).sqrt();
                assert!((score - sign * Z).abs() < 1e-9, "{events} of {trials}");
            }
        }
        assert_eq!(binomial_interval(0.0, 20.0)[0], 0.0);
        assert_eq!(binomial_interval(20.0, 20.0)[1], 1.0);
        assert_eq!(binomial_interval(0.0, 0.0), [0.0, 1.0]);
    }

    #[test]
    fn two_batches_have_the_quantile_of_the_cauchy_distribution() {
        let mut moments = Moments::default();
        moments.push(10, 1);
        assert_eq!(moments.mean_interval(0.0)[1], f64::INFINITY);
        moments.push(12, 1);
        let wanted = 11.0 + (0.475 * std::f64::consts::PI).tan();
        assert!((moments.mean_interval(0.0)[1] - wanted).abs() < 1e-6);
    }
}
