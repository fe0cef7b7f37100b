//! Symbols to signal points and back.
//!
//! | type | job |
//! |---|---|
//! | [`Modem`] | symbols to real or complex samples, and back by the nearest point |
//! | [`Demapper`] | noisy samples to bit LLRs or decisions, using the symbols' priors |
//! | [`DmcDemapper`] | the outputs of a discrete memoryless channel to bit LLRs |
//! | [`Labels`] | symbols to their bits and back: in Gray code, as in 5G NR, or by a table |
//! | [`Points`], [`SignalSet`] | a constellation of any shape: its geometry, and that with labels and priors |
//! | [`Constellation`] | a modem's points and priors in label order, for other mappers |
//! | [`Pas`] | amplitudes and signs to symbols and back, for probabilistic amplitude shaping |
//!
//! `docs/modem.md` states the conventions for energy, noise, bit order and the sign of an LLR.

pub(crate) mod checks;
mod constellation;
mod demapper;
mod discrete;
mod pas;
mod slicer;

use std::f64::consts::FRAC_1_SQRT_2;

pub use constellation::Constellation;
pub use demapper::Demapper;
pub use discrete::DmcDemapper;
pub use pas::Pas;

use crate::channel::{Awgn, ask_levels};
use crate::kernel::demapping::Point;
pub(crate) use crate::signal::check::{check_bits, check_symbols};
pub use crate::signal::{LabelKind, Labels, Points, SignalSet};
use crate::{Codebook, Error, Pmf, Result, Symbol};
pub(crate) use demapper::Noise;
use slicer::{Decider, Slicer};

/// A point for each symbol, at unit mean energy.
///
/// Samples are `f32`, and complex ones are their real and imaginary parts in turn. A symbol of ASK
/// is one value, so that with [`qam`](Self::qam) two symbols share a sample. A point in the plane
/// is [two values](Self::values_per_symbol).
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
    /// That of its constellation.
    warning: Option<&'static str>,
    /// The points on each axis, if it is planar and square QAM.
    side: Option<usize>,
    nearest: Decider,
}

impl Modem {
    /// The modem for a codebook's own [points](Codebook::points) or [constellation](Codebook::signal_set).
    ///
    /// # Errors
    ///
    /// The codebook has no points, or one is beyond the range of `f32`.
    pub fn new(codebook: &Codebook) -> Result<Self> {
        let (pmf, granule) = (codebook.symbol_pmf().clone(), granule(codebook));
        match codebook.signal_set() {
            Some(set) => Self::from_scaled(set, pmf, granule),
            None => Self::from_points(points_of(codebook)?, pmf, granule),
        }
    }

    /// The modem for any constellation, at unit mean energy under its priors. Without priors its
    /// points are equally likely.
    ///
    /// ```
    /// use dyadix::modem::{Modem, SignalSet};
    ///
    /// let modem = Modem::from_set(&SignalSet::named("psk:4")?)?;
    /// assert_eq!(modem.to_samples(&[0u8, 3])?, [1.0, 0.0, 0.0, -1.0]);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The priors use no point but zero.
    pub fn from_set(set: &SignalSet) -> Result<Self> {
        Self::sending(set, set.pmf(), false)
    }

    /// The same for another `pmf`; with `peak`, at unit peak energy.
    pub(crate) fn sending(set: &SignalSet, pmf: Pmf, peak: bool) -> Result<Self> {
        Self::from_scaled(&set.as_sent(&pmf, peak)?, pmf, 1)
    }

    /// The modem that sends `code` on a channel. Any points that the code has must be the channel's.
    pub(crate) fn on(channel: &Awgn, code: &Codebook) -> Result<Self> {
        let set = channel.signal_set();
        let levels = code.points().map(Points::real).transpose()?;
        let own = code.signal_set().map(SignalSet::points).or(levels.as_ref());
        if own.is_some_and(|own| !own.is_like(set.points())) {
            let reason = "the codebook's points are not those of this constellation; design it for this channel";
            return Err(Error::Incompatible { reason });
        }
        Self::sending(set, code.symbol_pmf().clone(), channel.is_peak())
    }

    /// The modem for the points of `set` as they are.
    pub(crate) fn from_scaled(set: &SignalSet, pmf: Pmf, granule: usize) -> Result<Self> {
        let (points, is_qam) = (set.points().coordinates(), set.points().is_complex());
        let values = points
            .iter()
            .flat_map(|point| &point[..=usize::from(is_qam)]);
        Ok(Self {
            is_qam,
            labels: set.labels(),
            side: set.side(),
            warning: set.warning(),
            ..Self::from_points(&Vec::from_iter(values.copied()), pmf, granule)?
        })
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
            nearest: Decider::new(&points, &pmf, 0.0)?,
            labels: Labels::gray(pmf.alphabet())?,
            side: None,
            warning: None,
            points,
            pmf,
            is_qam: false,
            granule,
        })
    }

    /// This modem for pairs of symbols as complex samples of unit mean energy. A modem whose
    /// samples are complex already stays as it is.
    #[must_use]
    pub fn qam(mut self) -> Self {
        if !std::mem::replace(&mut self.is_qam, true) {
            for point in &mut self.points {
                *point = (f64::from(*point) * FRAC_1_SQRT_2) as f32;
            }
            self.nearest = Decider::Line(Slicer::new(&self.points, &self.pmf, 0.0));
        }
        self
    }

    /// This modem with other labels, which its [`Demapper`] and its
    /// [constellation](Self::constellation) follow. The points of the symbols stay as they are.
    ///
    /// # Errors
    ///
    /// The labels are NR's, and the modem is not one for [QAM](Self::qam) of an order that NR has;
    /// or its points are planar, and not those of square QAM.
    pub fn with_labels(mut self, kind: LabelKind) -> Result<Self> {
        if self.side.is_none() && self.values_per_symbol() == 2 {
            let reason = "Gray and NR labels are those of ASK and square QAM; this constellation has its own";
            return Err(Error::Incompatible { reason });
        }
        let order = self.side.unwrap_or(self.points.len());
        let axis = match kind {
            LabelKind::Gray => Labels::gray(order)?,
            LabelKind::Nr if self.is_qam => Labels::nr(order)?,
            LabelKind::Nr => {
                return Err(Error::Incompatible {
                    reason: "NR labels are those of QAM, and these samples are real",
                });
            }
        };
        self.warning = None;
        self.labels = self.side.map_or(Ok(axis), |_| axis.by(axis))?;
        Ok(self)
    }

    /// The labels of the symbols: Gray labels or its constellation's, unless others were
    /// [chosen](Self::with_labels).
    pub fn labels(&self) -> Labels {
        self.labels
    }

    /// The point and the prior of each label of one symbol. A label that no symbol has is never
    /// sent.
    pub(crate) fn labelled(&self) -> Vec<(Point, f64)> {
        let mut labelled = vec![([0.0; 2], 0.0); 1 << self.labels.bits()];
        for (symbol, &p) in self.pmf.probabilities().iter().enumerate() {
            labelled[usize::from(self.labels.label(symbol))] = (self.point(symbol), p);
        }
        labelled
    }

    fn point(&self, symbol: usize) -> Point {
        match self.values_per_symbol() {
            1 => [self.points[symbol], 0.0],
            _ => self.points.as_chunks().0[symbol],
        }
    }

    /// The floats that a symbol is sent as: 2 for points in the plane, and otherwise 1.
    pub fn values_per_symbol(&self) -> usize {
        1 + usize::from(self.points.len() > self.pmf.alphabet())
    }

    fn pairs_symbols(&self) -> bool {
        self.is_qam && self.values_per_symbol() == 1
    }

    /// Whether its samples are complex.
    pub fn is_qam(&self) -> bool {
        self.is_qam
    }

    /// The [values](Self::values_per_symbol) that each symbol is sent as.
    pub fn points(&self) -> &[f32] {
        &self.points
    }

    /// The probability of each symbol.
    pub fn pmf(&self) -> &Pmf {
        &self.pmf
    }

    /// The mean energy of a sample: 1, or less if the peak is limited.
    pub fn mean_energy(&self) -> f64 {
        let energy = |symbol| {
            self.point(symbol)
                .iter()
                .map(|&part| f64::from(part * part))
                .sum()
        };
        let energies = Vec::from_iter((0..self.pmf.alphabet()).map(energy));
        self.pmf.mean(&energies) * f64::from(1 + u8::from(self.pairs_symbols()))
    }

    /// Writes the point of each of `symbols` to `samples`.
    ///
    /// # Errors
    ///
    /// The slices differ in their number of symbols, or a symbol is outside the alphabet.
    pub fn modulate<S: Symbol>(&self, symbols: &[S], samples: &mut [f32]) -> Result<()> {
        let values = symbols.len() * self.values_per_symbol();
        Error::expect_size("places for samples", values, samples.len())?;
        check_symbols(symbols, self.pmf.alphabet())?;
        if self.values_per_symbol() == 2 {
            let pairs = samples.as_chunks_mut().0.iter_mut().zip(symbols);
            pairs.for_each(|(sample, symbol)| *sample = self.point(symbol.index()));
            return Ok(());
        }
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
    /// The slices differ in their number of symbols, `S` is too narrow, or a sample is not finite.
    pub fn decide<S: Symbol>(&self, samples: &[f32], symbols: &mut [S]) -> Result<()> {
        self.nearest.decide(samples, symbols)
    }

    /// The imaginary part that completes the last complex sample of a stream of `symbols` symbols,
    /// if it needs one.
    pub fn padding(&self, symbols: u64) -> Option<f32> {
        (self.pairs_symbols() && symbols % 2 == 1).then(|| self.filler())
    }

    /// Whether `last`, the last of a stream's `samples` values, is [padding](Self::padding) rather
    /// than a symbol. If the code's words or frames tell, noise makes no difference; otherwise
    /// `last` must be nearer to the padding than to any point.
    pub fn is_padding(&self, samples: u64, last: f32) -> bool {
        if !self.pairs_symbols() || samples == 0 || samples % 2 == 1 {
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
        let values = symbols.len() * self.values_per_symbol();
        let mut samples = vec![0.0; values + usize::from(padding.is_some())];
        let (body, end) = samples.split_at_mut(values);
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
        let mut symbols = vec![S::default(); samples.len() / self.values_per_symbol()];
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
