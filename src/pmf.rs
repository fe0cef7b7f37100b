//! Probability mass functions, with their entropy and divergence.

use serde::{Deserialize, Serialize};

use crate::bisection::bisect;
use crate::{Error, Result, limits};

/// A probability mass function on the symbols 0, 1, …, m − 1.
///
/// ```
/// use dyadix::Pmf;
///
/// let pmf = Pmf::new([2.0, 1.0, 1.0])?;
/// assert_eq!(pmf.probabilities(), [0.5, 0.25, 0.25]);
/// assert_eq!(pmf.entropy(), 1.5);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>", into = "Vec<f64>")]
pub struct Pmf {
    probabilities: Vec<f64>,
}

impl Pmf {
    /// The PMF in proportion to `weights`, which may be probabilities, counts or any other
    /// non-negative numbers.
    ///
    /// # Errors
    ///
    /// A weight is negative or not finite, none is positive, or there are more than
    /// [`limits::ALPHABET`].
    pub fn new(weights: impl AsRef<[f64]>) -> Result<Self> {
        let weights = weights.as_ref();
        limits::check("symbols in the alphabet", weights.len(), limits::ALPHABET)?;
        if let Some(index) = weights.iter().position(|w| !w.is_finite() || *w < 0.0) {
            let expected = "finite and not negative";
            return Err(Error::entry(
                "the probability",
                index,
                weights[index],
                expected,
            ));
        }
        let largest = weights.iter().copied().fold(0.0, f64::max);
        if largest == 0.0 {
            return Err(Error::value(
                "the sum of the probabilities",
                0.0,
                "positive",
            ));
        }
        let scale = if largest > 1e300 { largest } else { 1.0 };
        let mut sum: f64 = weights.iter().map(|w| w / scale).sum();
        // What sums to 1 but for rounding stays as it is, so that a PMF survives a round trip
        // through its own probabilities bit for bit.
        if (sum - 1.0).abs() <= weights.len() as f64 * f64::EPSILON {
            sum = 1.0;
        }
        let probabilities = weights.iter().map(|w| w.abs() / scale / sum).collect();
        Ok(Self { probabilities })
    }

    /// The uniform PMF on `alphabet` symbols.
    ///
    /// # Errors
    ///
    /// `alphabet` is 0 or above [`limits::ALPHABET`].
    pub fn uniform(alphabet: usize) -> Result<Self> {
        limits::check("symbols in the alphabet", alphabet, limits::ALPHABET)?;
        Self::new(vec![1.0; alphabet])
    }

    /// The Maxwell-Boltzmann PMF, p(a) ∝ exp(−νa²), on the amplitudes a = 1, 3, 5, … that has the
    /// given entropy in bits.
    ///
    /// ```
    /// let pmf = dyadix::Pmf::maxwell_boltzmann(4, 1.75)?;
    /// assert!((pmf.probabilities()[0] - 0.437770).abs() < 1e-6);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `amplitudes` is below 2 or above [`limits::ALPHABET`], or `entropy` is not in
    /// (0, log₂ `amplitudes`].
    pub fn maxwell_boltzmann(amplitudes: usize, entropy: f64) -> Result<Self> {
        limits::check("amplitudes", amplitudes, limits::ALPHABET)?;
        if amplitudes < 2 {
            return Err(Error::value(
                "the number of amplitudes",
                amplitudes as f64,
                "at least 2",
            ));
        }
        let most = libm::log2(amplitudes as f64);
        if !(entropy > 0.0 && entropy <= most + 1e-12) {
            let expected = "above 0 and at most log2 of the number of amplitudes";
            return Err(Error::value("the entropy", entropy, expected));
        }
        if entropy >= most {
            return Self::uniform(amplitudes);
        }
        let energies = Self::amplitude_energies(amplitudes);
        Ok(Self::gibbs(
            &energies,
            Self::gibbs_power(&energies, entropy),
        ))
    }

    /// The probability of each symbol.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// The number of symbols, those of probability zero included.
    pub fn alphabet(&self) -> usize {
        self.probabilities.len()
    }

    /// The entropy in bits.
    pub fn entropy(&self) -> f64 {
        let terms = self.probabilities.iter().filter(|&&p| p > 0.0);
        terms.fold(0.0, |sum, &p| sum - p * libm::log2(p))
    }

    /// The Kullback-Leibler divergence D(`self` ‖ `target`) in bits; infinite if `self` uses a
    /// symbol that `target` does not.
    ///
    /// # Errors
    ///
    /// The alphabets differ in size.
    pub fn divergence(&self, target: &Pmf) -> Result<f64> {
        target.expect_alphabet(self.alphabet())?;
        Ok((self.mean(&target.information()) - self.entropy()).max(0.0))
    }

    /// Refuses a PMF that is not on `alphabet` symbols.
    pub(crate) fn expect_alphabet(&self, alphabet: usize) -> Result<()> {
        Error::expect_size("probabilities", alphabet, self.alphabet())
    }

    /// −log₂ of each probability; infinite where it is zero.
    pub(crate) fn information(&self) -> Vec<f64> {
        self.probabilities.iter().map(|&p| -libm::log2(p)).collect()
    }

    /// The mean of a value per symbol. Symbols of probability zero count for nothing, even where
    /// their value is infinite.
    pub(crate) fn mean(&self, values: &[f64]) -> f64 {
        let terms = self.probabilities.iter().zip(values);
        terms.filter(|(p, _)| **p > 0.0).map(|(p, v)| p * v).sum()
    }

    /// `total` shared out: rounded down, and up for the largest remainders.
    pub(crate) fn nearest_counts(&self, total: usize) -> Vec<usize> {
        let share = |symbol: usize| self.probabilities()[symbol] * total as f64;
        let mut order = Vec::from_iter(0..self.alphabet());
        let mut counts = Vec::from_iter(order.iter().map(|&symbol| share(symbol) as usize));
        order.sort_by(|&a, &b| share(b).fract().total_cmp(&share(a).fract()));
        for &symbol in order.iter().take(total.saturating_sub(counts.iter().sum())) {
            counts[symbol] += 1;
        }
        counts
    }

    /// The squares of the amplitudes 1, 3, 5, …
    pub(crate) fn amplitude_energies(amplitudes: usize) -> Vec<f64> {
        Vec::from_iter((0..amplitudes).map(|i| 4.0 * i as f64 * (i + 1) as f64 + 1.0))
    }

    /// The PMF of ASK whose amplitudes have this one, and whose signs are uniform.
    pub(crate) fn with_signs(&self) -> Self {
        let both = self.probabilities.iter().rev().chain(&self.probabilities);
        let probabilities = both.map(|p| p / 2.0).collect();
        Self { probabilities }
    }

    /// The PMF of the amplitudes, if this is one of ASK of an even order.
    pub(crate) fn without_signs(&self) -> Self {
        let (negative, positive) = self.probabilities.split_at(self.alphabet() / 2);
        let pairs = negative.iter().rev().zip(positive);
        let probabilities = pairs.map(|(a, b)| a + b).collect();
        Self { probabilities }
    }

    /// The PMF in proportion to 2^(−`power`·cost). Infinite costs get probability zero, and at
    /// least one cost must be finite.
    pub(crate) fn gibbs(costs: &[f64], power: f64) -> Self {
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let weight = |&cost: &f64| match cost {
            f64::INFINITY => 0.0,
            _ => libm::exp2(-power * (cost - least)),
        };
        let mut probabilities: Vec<f64> = costs.iter().map(weight).collect();
        let sum: f64 = probabilities.iter().sum();
        probabilities.iter_mut().for_each(|p| *p /= sum);
        Self { probabilities }
    }

    /// The power at which [`Self::gibbs`] has the given entropy, or comes nearest to it.
    pub(crate) fn gibbs_power(costs: &[f64], entropy: f64) -> f64 {
        // The entropy falls as the power grows. Bisecting the exponent serves every scale of cost.
        let is_low = |exponent| Self::gibbs(costs, libm::exp2(exponent)).entropy() > entropy;
        let [low, high] = bisect([-80.0, 20.0], 60, is_low);
        libm::exp2((low + high) / 2.0)
    }
}

impl AsRef<[f64]> for Pmf {
    fn as_ref(&self) -> &[f64] {
        &self.probabilities
    }
}

impl TryFrom<Vec<f64>> for Pmf {
    type Error = Error;

    fn try_from(weights: Vec<f64>) -> Result<Self> {
        Self::new(weights)
    }
}

impl From<Pmf> for Vec<f64> {
    fn from(pmf: Pmf) -> Self {
        pmf.probabilities
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn maxwell_boltzmann_has_its_entropy_and_its_shape() {
        for (amplitudes, entropy) in [(2, 0.01), (4, 1.75), (8, 2.5), (4, 2.0), (4096, 11.5)] {
            let pmf = Pmf::maxwell_boltzmann(amplitudes, entropy).unwrap();
            assert!((pmf.entropy() - entropy).abs() < 1e-10);
        }
        // The squares 1, 9, 25, 49 lie 8, 24 and 48 above the first.
        let u = Pmf::maxwell_boltzmann(4, 1.75).unwrap().information();
        assert!(((u[2] - u[0]) / (u[1] - u[0]) - 3.0).abs() < 1e-12);
        assert!(((u[3] - u[0]) / (u[1] - u[0]) - 6.0).abs() < 1e-12);
    }

    #[test]
    fn divergence_follows_its_definition() {
        let skewed = Pmf::new([1.0, 0.0]).unwrap();
        let flat = Pmf::uniform(2).unwrap();
        assert_eq!(skewed.divergence(&flat).unwrap(), 1.0);
        assert_eq!(flat.divergence(&skewed).unwrap(), f64::INFINITY);
        assert!(flat.divergence(&Pmf::uniform(3).unwrap()).is_err());
    }

    #[test]
    fn extreme_weights_are_normalised_and_bad_ones_refused() {
        for weight in [f64::MAX, 5e-324] {
            assert_eq!(Pmf::new([weight; 2]).unwrap().probabilities(), [0.5; 2]);
        }
        for weights in [&[][..], &[0.0], &[f64::NAN], &[f64::INFINITY], &[1.0, -1.0]] {
            assert!(Pmf::new(weights).is_err());
        }
    }
}
