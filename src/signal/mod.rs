//! Points, labels and priors, which channels, codebooks and modems share. Users find them in
//! [`modem`](crate::modem).

pub(crate) mod check;
mod labelling;
mod labels;
mod named;
mod points;

use serde::{Deserialize, Serialize};

pub use labels::{LabelKind, Labels};
pub use points::Points;

use crate::{Error, Pmf, Result};

/// A constellation of any shape: [`Points`], their [`Labels`], and perhaps their priors.
///
/// ```
/// use dyadix::modem::{Points, SignalSet};
///
/// assert_eq!(SignalSet::named("qam:32")?.labels().bits(), 5);
///
/// let own = SignalSet::new(Points::real(&[0.0, 4.0, 1.0, 2.0])?, None, None)?;
/// assert_eq!(own.labels().table(), [0b00, 0b10, 0b01, 0b11]);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Columns", into = "Columns")]
pub struct SignalSet {
    points: Points,
    labels: Box<Labels>,
    priors: Option<Pmf>,
    are_labels_found: bool,
}

impl SignalSet {
    /// Without `labels`, good ones are found: a Gray code for points on a line, a grid or a circle,
    /// and otherwise one in which near points differ in few bits.
    ///
    /// # Errors
    ///
    /// There is not one label and one prior for each point.
    pub fn new(points: Points, labels: Option<Labels>, priors: Option<Pmf>) -> Result<Self> {
        let are_labels_found = labels.is_none();
        let labels = labels.map_or_else(|| Labels::from_table(&labelling::find(&points)), Ok)?;
        Error::expect_size("labels", points.coordinates().len(), labels.table().len())?;
        let set = Self {
            points,
            labels: labels.into(),
            priors: None,
            are_labels_found,
        };
        priors.into_iter().try_fold(set, Self::with_priors)
    }

    /// The constellation `qam:M` (square, or a cross for 32, 128 and 512), `psk:M`, `apsk:16`,
    /// `apsk:32` or `pam:M` (the levels 0 to M − 1). `docs/constellations.md` defines them.
    ///
    /// # Errors
    ///
    /// There is none of this name.
    pub fn named(name: &str) -> Result<Self> {
        let (points, labels) = named::read(name)?;
        Self::new(points, Some(labels), None)
    }

    /// The constellation of the columns that `dyadix constellation` prints. Labels may also be
    /// written in binary digits, as 0, 1, 10 and 11.
    pub(crate) fn from_columns(
        real: &[f64],
        imaginary: Option<&[f64]>,
        labels: Option<&[f64]>,
        priors: Option<&[f64]>,
    ) -> Result<Self> {
        let points = match imaginary {
            Some(imaginary) => {
                Error::expect_size("imaginary parts", real.len(), imaginary.len())?;
                Points::complex(&Vec::from_iter(
                    real.iter().zip(imaginary).map(|(&x, &y)| [x, y]),
                ))
            }
            None => Points::real(real),
        };
        let (points, labels) = (points?, labels.map(Labels::from_numbers).transpose()?);
        Self::new(points, labels, priors.map(Pmf::new).transpose()?)
    }

    /// The same points and labels with these priors.
    ///
    /// # Errors
    ///
    /// There is not one for each point.
    pub fn with_priors(mut self, priors: Pmf) -> Result<Self> {
        priors.expect_alphabet(self.alphabet())?;
        self.priors = Some(priors);
        Ok(self)
    }

    /// The same with the Maxwell-Boltzmann priors, p(x) ∝ exp(−ν|x|²), of this entropy in bits.
    ///
    /// # Errors
    ///
    /// No ν ≥ 0 gives that entropy.
    pub fn with_entropy(self, entropy: f64) -> Result<Self> {
        // Points of one ring are equally likely, whatever rounding did to their energies.
        let (energies, peak) = (self.points.energies(), self.points.peak());
        let ring = |energy: &f64| energies.iter().find(|e| (*e - energy).abs() < 1e-6 * peak);
        let costs = Vec::from_iter(energies.iter().filter_map(ring).map(|energy| energy / peak));
        let [least, most] = [1e6, 0.0].map(|power| Pmf::gibbs(&costs, power).entropy());
        if !(entropy > 0.0 && (least - 1e-9..=most + 1e-9).contains(&entropy)) {
            return Err(Error::options(format!(
                "the entropy is {entropy}, but on these points it must be from {least:.4} to {most:.4}"
            )));
        }
        self.with_priors(Pmf::gibbs(&costs, Pmf::gibbs_power(&costs, entropy)))
    }

    /// The number of points.
    pub fn alphabet(&self) -> usize {
        self.points.coordinates().len()
    }

    /// The point of each symbol.
    pub fn points(&self) -> &Points {
        &self.points
    }

    /// The label of each symbol.
    pub fn labels(&self) -> Labels {
        *self.labels
    }

    /// The probability of each symbol, if any was given.
    pub fn priors(&self) -> Option<&Pmf> {
        self.priors.as_ref()
    }

    /// The priors, or without any the uniform PMF.
    pub(crate) fn pmf(&self) -> Pmf {
        let uniform = || Pmf::gibbs(&vec![0.0; self.alphabet()], 0.0);
        self.priors.clone().unwrap_or_else(uniform)
    }

    /// What a user should know about it: that its labels were found, if they were.
    pub fn warning(&self) -> Option<&'static str> {
        self.are_labels_found.then_some(
            "the points have no labels, so dyadix chose some in which neighbours differ in few bits; \
             bit rates and LLRs depend on them",
        )
    }

    /// The points on each axis, if this is `qam:M` for a square M.
    pub(crate) fn side(&self) -> Option<usize> {
        let side = self.alphabet().isqrt();
        let is_square = side * side == self.alphabet() && side.is_power_of_two();
        let (points, labels) = is_square.then(|| named::qam(self.alphabet()).ok())??;
        (self.points.is_like(&points) && *self.labels == labels).then_some(side)
    }

    /// The points as they are sent under `pmf`: of unit mean energy, or with `peak` of unit peak.
    pub(crate) fn as_sent(&self, pmf: &Pmf, peak: bool) -> Result<Self> {
        pmf.expect_alphabet(self.alphabet())?;
        let energy = match peak {
            true => self.points.peak(),
            false => pmf.mean(&self.points.energies()),
        };
        Ok(Self {
            points: self.points.normalised(energy)?,
            priors: None,
            ..self.clone()
        })
    }
}

/// The form of a signal set in files.
#[derive(Serialize, Deserialize)]
struct Columns {
    real: Vec<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    imaginary: Option<Vec<f64>>,
    label: Vec<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    prior: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    labels_found: bool,
}

impl From<SignalSet> for Columns {
    fn from(set: SignalSet) -> Self {
        let part = |axis: usize| set.points.coordinates().iter().map(|x| x[axis]).collect();
        Self {
            real: part(0),
            imaginary: set.points.is_complex().then(|| part(1)),
            label: set.labels.table(),
            prior: set.priors.map(Vec::from),
            labels_found: set.are_labels_found,
        }
    }
}

impl TryFrom<Columns> for SignalSet {
    type Error = Error;

    fn try_from(file: Columns) -> Result<Self> {
        let labels = Vec::from_iter(file.label.into_iter().map(f64::from));
        let (imaginary, priors) = (file.imaginary.as_deref(), file.prior.as_deref());
        Ok(Self {
            are_labels_found: file.labels_found,
            ..Self::from_columns(&file.real, imaginary, Some(&labels), priors)?
        })
    }
}
