//! The geometry of a constellation.

use std::sync::Arc;

use crate::{Error, Result, limits};

/// Distinct signal points on the real line or in the complex plane, at any scale. Symbol i is
/// point i.
///
/// ```
/// let points = dyadix::modem::Points::complex(&[[0.0, 0.0], [2.0, 0.0], [1.0, 1.7]])?;
/// assert!(points.is_complex() && points.coordinates().len() == 3);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    coordinates: Arc<[[f64; 2]]>,
    is_complex: bool,
}

impl Points {
    /// Points for real samples.
    ///
    /// # Errors
    ///
    /// As for [`complex`](Self::complex).
    pub fn real(levels: &[f64]) -> Result<Self> {
        let mut points = Self::complex(&Vec::from_iter(levels.iter().map(|&x| [x, 0.0])))?;
        points.is_complex = false;
        Ok(points)
    }

    /// Points for complex samples, each as its real and its imaginary part.
    ///
    /// # Errors
    ///
    /// There are fewer than two or more than [`limits::POINTS`], one is not finite, or two are too
    /// close for samples of 32 bits to tell apart.
    pub fn complex(points: &[[f64; 2]]) -> Result<Self> {
        limits::check("signal points", points.len(), limits::POINTS)?;
        if points.len() < 2 {
            let count = points.len() as f64;
            return Err(Error::value("the number of points", count, "at least 2"));
        }
        let values = points.as_flattened();
        if let Some(at) = values.iter().position(|value| !value.is_finite()) {
            let (name, value) = ("the signal point", values[at]);
            return Err(Error::entry(name, at / 2, value, "finite"));
        }
        let largest = values.iter().fold(0.0, |most, value| value.abs().max(most));
        if !(1e-30..=1e30).contains(&largest) {
            let name = "the largest coordinate";
            return Err(Error::value(name, largest, "from 1e-30 to 1e30"));
        }
        for (second, &point) in points.iter().enumerate() {
            let is_same = |&other: &_| distance_squared(point, other).sqrt() < 1e-6 * largest;
            if let Some(first) = points[..second].iter().position(is_same) {
                return Err(Error::options(format!(
                    "the points at index {first} and {second} coincide, so no receiver could tell \
                     them apart"
                )));
            }
        }
        Ok(Self {
            coordinates: points.into(),
            is_complex: true,
        })
    }

    /// The real and the imaginary part of each point.
    pub fn coordinates(&self) -> &[[f64; 2]] {
        &self.coordinates
    }

    /// Whether they are sent as complex samples.
    pub fn is_complex(&self) -> bool {
        self.is_complex
    }

    /// Those of these `symbols`, which are distinct and at least two.
    pub(crate) fn select(&self, symbols: &[usize]) -> Self {
        Self {
            coordinates: symbols.iter().map(|&at| self.coordinates[at]).collect(),
            ..*self
        }
    }

    /// |x|² of each point.
    pub(crate) fn energies(&self) -> Vec<f64> {
        Vec::from_iter(self.coordinates.iter().map(|[x, y]| x * x + y * y))
    }

    /// The largest of those.
    pub(crate) fn peak(&self) -> f64 {
        self.energies().into_iter().fold(0.0, f64::max)
    }

    /// These points at the scale that turns `energy` into 1.
    pub(crate) fn normalised(&self, energy: f64) -> Result<Self> {
        if energy <= 1e-30 * self.peak() {
            let name = "the mean energy of the points";
            return Err(Error::value(name, energy, "positive"));
        }
        let scaled = |point: &[f64; 2]| point.map(|part| part / energy.sqrt());
        Ok(Self {
            coordinates: self.coordinates.iter().map(scaled).collect(),
            ..*self
        })
    }

    /// Whether they are `other` at some scale, but for rounding.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let (peak, ours, theirs) = (self.peak(), self.coordinates(), other.coordinates());
        let scale = (peak / other.peak()).sqrt();
        let is_near =
            |(&a, b): (_, &[f64; 2])| distance_squared(a, b.map(|x| x * scale)) < 1e-12 * peak;
        (ours.len(), self.is_complex) == (theirs.len(), other.is_complex)
            && ours.iter().zip(theirs).all(is_near)
    }
}

pub(super) fn distance_squared(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])
}
