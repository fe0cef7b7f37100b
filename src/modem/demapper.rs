//! The receiver that knows the noise and the priors.

use super::slicer::Decider;
use super::{Labels, Modem};
use crate::channel::{LEAST_VARIANCE, noise_variance};
use crate::kernel::Backend;
use crate::kernel::demapping::densities::Densities;
use crate::kernel::demapping::{BitDemapper, MAX_LLR, Order, Point};
use crate::signal::check::{check_samples, check_variances};
use crate::{Error, Result, Symbol};

/// From this noise variance on, that of the lowest SNR, a sample tells nothing.
const ERASED: f32 = 1e30;

/// Soft and hard decisions on a [`Modem`]'s samples in Gaussian noise, using its priors.
///
/// ```
/// use dyadix::Pmf;
/// use dyadix::modem::{Demapper, Modem};
///
/// // Midway between two points, only the prior speaks.
/// let modem = Modem::ask(&Pmf::new([0.8, 0.2])?)?;
/// let mut llrs = [0.0];
/// Demapper::new(&modem, 3.0)?.llrs(&[0.0], &mut llrs)?;
/// assert!((llrs[0] - 4f32.ln()).abs() < 1e-6);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Demapper {
    bits: BitDemapper,
    labels: Labels,
    /// Whether the bits of each two results of `bits` alternate.
    alternates: bool,
    values_per_symbol: usize,
    /// The real parts of a sample: two for QAM, which share its noise.
    parts: usize,
    /// The variance of the noise on a whole sample.
    variance: f64,
    likeliest: Decider,
}

/// The variance of the noise on a whole sample.
#[derive(Clone, Copy)]
pub(crate) enum Noise<'a> {
    Even(f64),
    Each(&'a [f32]),
}

impl Noise<'_> {
    /// That of `count` samples from `start` on.
    pub fn within(self, start: usize, count: usize) -> Self {
        match self {
            Self::Even(_) => self,
            Self::Each(variances) => Self::Each(&variances[start..][..count]),
        }
    }
}

impl Demapper {
    /// The largest magnitude of an LLR. It stands in for infinity, which breaks decoders.
    pub const MAX_LLR: f32 = MAX_LLR;

    /// The demapper for the samples of `modem` at a signal-to-noise ratio of `snr_db`.
    ///
    /// # Errors
    ///
    /// `snr_db` is neither from −300 to 300 nor +∞, which saturates the LLRs.
    pub fn new(modem: &Modem, snr_db: f64) -> Result<Self> {
        let (variance, parts) = (noise_variance(snr_db)?, 1 + usize::from(modem.is_qam));
        let (labelled, is_planar) = (modem.labelled(), modem.values_per_symbol() == 2);
        let separate = |alternates| Some((axis(&labelled, alternates)?, alternates));
        let (labelled, is_planar, alternates) =
            match is_planar.then(|| separate(false).or_else(|| separate(true))) {
                Some(Some((axis, alternates))) => (axis, false, alternates),
                _ => (labelled, is_planar, modem.labels.alternates()),
            };
        Ok(Self {
            bits: BitDemapper::new(&labelled, is_planar, Backend::chosen()?),
            alternates,
            values_per_symbol: modem.values_per_symbol(),
            labels: modem.labels,
            parts,
            variance,
            likeliest: Decider::new(&modem.points, &modem.pmf, variance / parts as f64)?,
        })
    }

    /// This demapper with the max-log approximation: each sum in an LLR is replaced by its largest
    /// term, prior included.
    #[must_use]
    pub fn max_log(mut self) -> Self {
        self.bits.is_max_log = true;
        self
    }

    /// The labels whose bits the LLRs are for: [those of the modem](Modem::labels).
    pub fn labels(&self) -> Labels {
        self.labels
    }

    /// Writes to `symbols` the likeliest symbol (maximum a posteriori) for each of `samples`.
    ///
    /// # Errors
    ///
    /// The slices differ in their number of symbols, `S` is too narrow, or a sample is not finite.
    pub fn decide<S: Symbol>(&self, samples: &[f32], symbols: &mut [S]) -> Result<()> {
        self.likeliest.decide(samples, symbols)
    }

    /// Writes ln(P(bit = 0 | sample) / P(bit = 1 | sample)) for each bit of each sample's
    /// [label](Self::labels), in the order of [`Labels::to_bits`]. The result is within 10⁻⁴ of
    /// the exact one, absolutely or relatively, and is clipped to ±[`MAX_LLR`](Self::MAX_LLR).
    ///
    /// # Errors
    ///
    /// `llrs` does not hold one value per bit, a sample is not finite, or NR labels meet half a
    /// complex sample.
    pub fn llrs(&self, samples: &[f32], llrs: &mut [f32]) -> Result<()> {
        self.demap(samples, Noise::Even(self.variance), self.by_label(), llrs)
    }

    /// The [LLRs](Self::llrs) under noise of another variance on each sample, in place of
    /// 10^(−SNR/10). A complex sample has one variance, that of both its parts together. On a
    /// fading channel y = h·x + n, pass y/h and σ²/|h|². A variance of 0 saturates the LLRs. An
    /// infinite one is an erasure, which leaves the priors; its sample need not be finite.
    ///
    /// ```
    /// use dyadix::Pmf;
    /// use dyadix::modem::{Demapper, Modem};
    ///
    /// let demapper = Demapper::new(&Modem::ask(&Pmf::uniform(2)?)?, 0.0)?;
    /// let mut llrs = [0.0; 3];
    /// demapper.llrs_with_variances(&[-1.0; 3], &[0.5, 2.0, f32::INFINITY], &mut llrs)?;
    /// assert_eq!(llrs, [4.0, 1.0, 0.0]);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`llrs`](Self::llrs); or `variances` does not hold one for each sample, or one is NaN
    /// or negative.
    pub fn llrs_with_variances(
        &self,
        samples: &[f32],
        variances: &[f32],
        llrs: &mut [f32],
    ) -> Result<()> {
        self.demap(samples, Noise::Each(variances), self.by_label(), llrs)
    }

    pub(crate) fn by_label(&self) -> Order<'static> {
        match self.alternates {
            true => Order::Pairs,
            false => Order::Labels,
        }
    }

    /// The LLRs under any `noise`, in any `order`.
    pub(crate) fn demap(
        &self,
        samples: &[f32],
        noise: Noise,
        order: Order,
        llrs: &mut [f32],
    ) -> Result<()> {
        self.labels.check_count(samples.len())?;
        let symbols = samples.len().div_ceil(self.values_per_symbol);
        let whole = symbols * self.values_per_symbol;
        Error::expect_size("floats, two for each symbol", whole, samples.len())?;
        let bits = symbols * self.labels.bits();
        Error::expect_size("places for LLRs", bits, llrs.len())?;
        if let Noise::Each(variances) = noise {
            let (name, count) = (
                "noise variances, one for each sample",
                samples.len().div_ceil(self.parts),
            );
            Error::expect_size(name, count, variances.len())?;
            check_variances(variances)?;
        }
        let mut erased = Vec::new();
        if check_samples(samples).is_err() {
            let variance = |at: usize| match noise {
                Noise::Even(variance) => variance as f32,
                Noise::Each(variances) => variances[at / self.parts],
            };
            let kept = |(at, &x)| if variance(at) >= ERASED { 0.0 } else { x };
            erased.extend(samples.iter().enumerate().map(kept));
            check_samples(&erased)?;
        }
        let samples = if erased.is_empty() { samples } else { &erased };
        let precisions = |start: usize, out: &mut [f32]| match noise {
            Noise::Even(variance) => out.fill((self.parts as f64 / variance) as f32),
            Noise::Each(variances) if self.parts == 1 || self.bits.is_planar => {
                for (precision, variance) in out.iter_mut().zip(&variances[start..]) {
                    *precision = self.parts as f32 / variance.max(LEAST_VARIANCE);
                }
            }
            Noise::Each(variances) => {
                for (pair, variance) in out.chunks_mut(2).zip(&variances[start / 2..]) {
                    pair.fill(2.0 / variance.max(LEAST_VARIANCE));
                }
            }
        };
        self.bits.llrs(samples, &precisions, order, llrs);
        Ok(())
    }
}

/// The points of either axis, if half of the bits of each label choose the real part, the others
/// the imaginary part in the same way, and the two are independent. So it is with square QAM.
fn axis(labelled: &[(Point, f64)], alternates: bool) -> Option<Vec<(Point, f64)>> {
    let (bits, side) = (labelled.len().ilog2() / 2, labelled.len().isqrt());
    let spread = |own: usize| (0..bits).fold(0, |label, bit| label | (own >> bit & 1) << (2 * bit));
    let pair = |x: usize, y: usize| match alternates {
        true => labelled[spread(x) << 1 | spread(y)],
        false => labelled[x << bits | y],
    };
    let marginal = |x| {
        (
            [pair(x, 0).0[0], 0.0],
            (0..side).map(|y| pair(x, y).1).sum(),
        )
    };
    let axis: Vec<(Point, f64)> = (0..side).map(marginal).collect();
    let is_product = |x: usize, y: usize| {
        let ((point, prior), (a, p), (b, q)) = (pair(x, y), axis[x], axis[y]);
        point == [a[0], b[0]] && (prior - p * q).abs() <= 1e-6 * prior
    };
    let mut pairs = 0..labelled.len();
    (side * side == labelled.len() && pairs.all(|i| is_product(i / side, i % side))).then_some(axis)
}

impl Modem {
    /// The information densities of its samples at an SNR.
    pub(crate) fn densities(&self, snr_db: f64) -> Result<Densities> {
        let symbol = |(at, &prior): (usize, _)| (self.point(at), prior, self.labels.label(at));
        let symbols = Vec::from_iter(self.pmf.probabilities().iter().enumerate().map(symbol));
        let variance = noise_variance(snr_db)? / f64::from(1 + u8::from(self.is_qam));
        let is_planar = self.values_per_symbol() == 2;
        Ok(Densities::new(
            &symbols,
            is_planar,
            variance,
            Backend::chosen()?,
        ))
    }
}
