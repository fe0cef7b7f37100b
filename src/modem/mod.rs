//! Symbols to signal points and back.
//!
//! | type | job |
//! |---|---|
//! | [`Modem`] | symbols to real or complex samples, and back by the nearest point |
//! | [`Demapper`] | noisy samples to bit LLRs or decisions, using the symbols' priors |
//! | [`Labels`] | symbols to their bits and back, in Gray code or as in 5G NR |
//! | [`Constellation`] | a modem's points and priors in label order, for other mappers |
//! | [`Pas`] | amplitudes and signs to symbols and back, for probabilistic amplitude shaping |
//!
//! `docs/modem.md` states the conventions for energy, noise, bit order and the sign of an LLR.

mod check;
mod constellation;
mod demapper;
mod labels;
mod pas;
mod slicer;

use std::f64::consts::FRAC_1_SQRT_2;

pub use constellation::Constellation;
pub use demapper::Demapper;
pub use labels::{LabelKind, Labels};
pub use pas::Pas;

use crate::channel::ask_levels;
use crate::{Codebook, Error, Pmf, Result, Symbol};
pub(crate) use check::{check_bits, check_symbols};
pub(crate) use demapper::Noise;
use slicer::Slicer;

/// A point on the real line for each symbol, at unit mean energy.
///
/// Samples are `f32`, one for each symbol. With [`qam`](Self::qam) they are the real and imaginary
/// parts of complex samples in turn.
///
/// ```
/// use dyadix::{Designer, channel::Ask, modem::Modem};
///
/// let code = Designer::new(Ask::new(8, 15.0)?).block(3).codebook()?;
/// let modem = Modem::new(&code)?.qam();
/// let samples = modem.to_samples(&[3u8, 4, 6])?;
/// assert_eq!(samples.len(), 4);
/// assert_eq!(modem.to_symbols::<u8>(&samples)?, [3, 4, 6]);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Modem {
    points: Vec<f32>,
    pmf: Pmf,
    is_qam: bool,
    labels: Labels,
    /// The length of every stream is a multiple of this.
    granule: usize,
    nearest: Slicer,
}

impl Modem {
    /// The modem for a codebook's own [points](Codebook::points).
    ///
    /// # Errors
    ///
    /// The codebook has no points, or one is beyond the range of `f32`.
    pub fn new(codebook: &Codebook) -> Result<Self> {
        Self::from_points(
            points_of(codebook)?,
            codebook.symbol_pmf().clone(),
            granule(codebook),
        )
    }

    /// Equally spaced points, symmetric about zero and of unit mean energy under `pmf`.
    ///
    /// # Errors
    ///
    /// `pmf` uses no point but zero.
    pub fn ask(pmf: &Pmf) -> Result<Self> {
        let levels = ask_levels(pmf.alphabet());
        let energy = pmf.mean(&Vec::from_iter(levels.iter().map(|level| level * level)));
        if !energy.is_normal() {
            return Err(Error::value(
                "the mean energy of the points",
                energy,
                "positive",
            ));
        }
        let points = Vec::from_iter(levels.iter().map(|level| level / energy.sqrt()));
        Self::from_points(&points, pmf.clone(), 1)
    }

    fn from_points(points: &[f64], pmf: Pmf, granule: usize) -> Result<Self> {
        if let Some(index) = points.iter().position(|&point| !(point as f32).is_finite()) {
            let expected = "within the range of a 32-bit float";
            return Err(Error::entry(
                "the signal point",
                index,
                points[index],
                expected,
            ));
        }
        let points = Vec::from_iter(points.iter().map(|&point| point as f32));
        Ok(Self {
            nearest: Slicer::new(&points, &pmf, 0.0),
            labels: Labels::gray(points.len())?,
            points,
            pmf,
            is_qam: false,
            granule,
        })
    }

    /// This modem for pairs of symbols as complex samples of unit mean energy.
    #[must_use]
    pub fn qam(mut self) -> Self {
        if !std::mem::replace(&mut self.is_qam, true) {
            for point in &mut self.points {
                *point = (f64::from(*point) * FRAC_1_SQRT_2) as f32;
            }
            self.nearest = Slicer::new(&self.points, &self.pmf, 0.0);
        }
        self
    }

    /// This modem with other labels, which its [`Demapper`] and its
    /// [constellation](Self::constellation) follow. The points of the symbols stay as they are.
    ///
    /// # Errors
    ///
    /// The labels are NR's, and the modem is not one for [QAM](Self::qam) of an order that NR has.
    pub fn with_labels(mut self, kind: LabelKind) -> Result<Self> {
        self.labels = match kind {
            LabelKind::Gray => Labels::gray(self.points.len())?,
            LabelKind::Nr if self.is_qam => Labels::nr(self.points.len())?,
            LabelKind::Nr => {
                return Err(Error::Incompatible {
                    reason: "NR labels are those of QAM, and these samples are real",
                });
            }
        };
        Ok(self)
    }

    /// The labels of the symbols: Gray labels, unless others were [chosen](Self::with_labels).
    pub fn labels(&self) -> Labels {
        self.labels
    }

    /// The point and the prior of each label of one symbol. A label that no symbol has is never
    /// sent.
    pub(crate) fn labelled(&self) -> Vec<(f32, f64)> {
        let mut labelled = vec![(0.0, 0.0); 1 << self.labels.bits()];
        for (symbol, (&point, &p)) in self.points.iter().zip(self.pmf.probabilities()).enumerate() {
            labelled[usize::from(self.labels.label(symbol))] = (point, p);
        }
        labelled
    }

    /// Whether pairs of symbols make complex samples.
    pub fn is_qam(&self) -> bool {
        self.is_qam
    }

    /// The sample that each symbol is sent as.
    pub fn points(&self) -> &[f32] {
        &self.points
    }

    /// The probability of each symbol.
    pub fn pmf(&self) -> &Pmf {
        &self.pmf
    }

    /// Writes the point of each of `symbols` to `samples`.
    ///
    /// # Errors
    ///
    /// The slices differ in length, or a symbol is outside the alphabet.
    pub fn modulate<S: Symbol>(&self, symbols: &[S], samples: &mut [f32]) -> Result<()> {
        Error::expect_size("places for samples", symbols.len(), samples.len())?;
        check_symbols(symbols, self.points.len())?;
        for (sample, symbol) in samples.iter_mut().zip(symbols) {
            *sample = self.points[symbol.index()];
        }
        Ok(())
    }

    /// Writes to `symbols` the symbol nearest to each of `samples`, among those of positive
    /// probability. Where the SNR is known, [`Demapper::decide`] makes fewer errors.
    ///
    /// # Errors
    ///
    /// The slices differ in length, `S` is too narrow, or a sample is not finite.
    pub fn decide<S: Symbol>(&self, samples: &[f32], symbols: &mut [S]) -> Result<()> {
        self.nearest.decide(samples, symbols)
    }

    /// The imaginary part that completes the last complex sample of a stream of `symbols` symbols,
    /// if it needs one.
    pub fn padding(&self, symbols: u64) -> Option<f32> {
        (self.is_qam && symbols % 2 == 1).then(|| self.filler())
    }

    /// Whether `last`, the last of a stream's `samples` values, is [padding](Self::padding) rather
    /// than a symbol. If the code's words or frames tell, noise makes no difference; otherwise
    /// `last` must be nearer to the padding than to any point.
    pub fn is_padding(&self, samples: u64, last: f32) -> bool {
        if !self.is_qam || samples == 0 || samples % 2 == 1 {
            return false;
        }
        if self.granule > 1 {
            return (samples - 1).is_multiple_of(self.granule as u64);
        }
        let distance = (last - self.filler()).abs();
        self.used_points()
            .all(|point| distance < (last - point).abs())
    }

    /// The samples of a whole stream, padding included.
    ///
    /// # Errors
    ///
    /// A symbol is outside the alphabet.
    pub fn to_samples<S: Symbol>(&self, symbols: &[S]) -> Result<Vec<f32>> {
        let padding = self.padding(symbols.len() as u64);
        let mut samples = vec![0.0; symbols.len() + usize::from(padding.is_some())];
        let (body, end) = samples.split_at_mut(symbols.len());
        self.modulate(symbols, body)?;
        end.copy_from_slice(padding.as_slice());
        Ok(samples)
    }

    /// The [nearest](Self::decide) symbols of a whole stream, without its padding.
    ///
    /// # Errors
    ///
    /// `S` is too narrow, or a sample is not finite.
    pub fn to_symbols<S: Symbol>(&self, samples: &[f32]) -> Result<Vec<S>> {
        let mut symbols = vec![S::default(); samples.len()];
        self.decide(samples, &mut symbols)?;
        if samples
            .last()
            .is_some_and(|&last| self.is_padding(samples.len() as u64, last))
        {
            symbols.pop();
        }
        Ok(symbols)
    }

    /// Zero; or if that is a point, half the way to the next.
    fn filler(&self) -> f32 {
        if self.used_points().all(|point| point != 0.0) {
            return 0.0;
        }
        let others = self.used_points().filter(|&point| point != 0.0);
        let key = |point: &f32| (point.abs().to_bits(), *point < 0.0);
        others.min_by_key(key).map_or(1.0, |point| point / 2.0)
    }

    fn used_points(&self) -> impl Iterator<Item = f32> {
        let points = self.points.iter().zip(self.pmf.probabilities());
        points.filter_map(|(&point, &p)| (p > 0.0).then_some(point))
    }
}

fn points_of(codebook: &Codebook) -> Result<&[f64]> {
    codebook.points().ok_or(Error::Incompatible {
        reason: "the codebook has no signal points; design it for ASK or for amplitudes",
    })
}

/// The greatest common divisor of the lengths of all streams.
fn granule(codebook: &Codebook) -> usize {
    let gcd = |mut a: usize, mut b: usize| {
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    let frame = codebook.frame().map_or(0, |size| size.symbols);
    let lengths = codebook.words().map(|word| word.symbols().len());
    lengths.fold(frame, gcd)
}
