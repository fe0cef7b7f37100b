//! Points and priors in label order.

use serde::Serialize;

use super::Modem;
use crate::{Error, Result, limits};

/// The points of a [`Modem`] and their priors, in the order of their labels read as binary numbers.
/// This is the form in which other libraries' mappers take a constellation.
///
/// The points have unit mean energy under the priors, so they must not be normalised again.
///
/// ```
/// use dyadix::Pmf;
/// use dyadix::modem::{LabelKind, Modem};
///
/// let modem = Modem::ask(&Pmf::new([1.0, 4.0, 4.0, 1.0])?)?.qam().with_labels(LabelKind::Nr)?;
/// let constellation = modem.constellation()?;
/// assert_eq!((constellation.points.len(), constellation.priors.len()), (2 * 16, 16));
/// // The label 0000 is the innermost point of the first quadrant.
/// assert_eq!(constellation.points[..2], [modem.points()[2]; 2]);
/// assert!((constellation.priors[0] - 0.16).abs() < 1e-15);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Constellation {
    /// The sample of each label; for QAM, its real and its imaginary part in turn.
    pub points: Vec<f32>,
    /// The probability of each label. For a pair of symbols it is the product of theirs.
    pub priors: Vec<f64>,
}

impl Modem {
    /// The points and priors in label order. For [pairs](Self::qam), a label has the bits of two symbols, as
    /// [`Labels::to_bits`](super::Labels::to_bits) writes them.
    ///
    /// # Errors
    ///
    /// The number of symbols is no power of two, or there are more than [`limits::WORDS`] points.
    pub fn constellation(&self) -> Result<Constellation> {
        let (alphabet, parts) = (self.pmf.alphabet(), 1 + usize::from(self.pairs_symbols()));
        if !alphabet.is_power_of_two() {
            let expected = "a power of two, so that every label has a point";
            return Err(Error::value(
                "the number of symbols",
                alphabet as f64,
                expected,
            ));
        }
        let size = alphabet.saturating_pow(parts as u32);
        limits::check("points in the constellation", size, limits::WORDS)?;

        let (labelled, last) = (self.labelled(), parts * self.labels.bits() - 1);
        let (mut points, mut priors) = (Vec::new(), vec![1.0; size]);
        for (label, prior) in priors.iter_mut().enumerate() {
            for part in 0..parts {
                let append = |own, place: usize| own << 1 | label >> (last - place) & 1;
                let (point, probability) = labelled[self.labels.places(part).fold(0, append)];
                points.extend(&point[..self.values_per_symbol()]);
                *prior *= probability;
            }
        }
        Ok(Constellation { points, priors })
    }
}
