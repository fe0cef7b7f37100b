//! A constellation of any shape on the Gaussian channel.

mod ascent;
mod grid;

use std::f64::consts::LOG2_E;

use serde::{Deserialize, Serialize};

use super::linear::dot;
use super::noise::finite_snr;
use super::scale::{self, Effort, Scalable, Spacing};
use super::{Ask, AskInput, Capacity};
use crate::signal::SignalSet;
use crate::{Pmf, Result};
use ascent::{Optimum, climb};
use grid::{FINE, Grid, ROUGH, Resolution};

/// The [work](Grid::work) that the steps of the climbs and the number of scales are fitted to.
const WORK: usize = 2_000_000_000;

/// The most steps of a climb in that search.
const STEPS: usize = 400;

/// Any [constellation](SignalSet), real or complex, with additive white Gaussian noise.
///
/// Rates are in bits per sample. The SNR is E\[|X|²\]/σ², so the scale of the points depends on
/// the PMF, unless the limit is one on the [peak](Self::peak).
///
/// ```
/// use dyadix::{channel::Awgn, modem::SignalSet};
///
/// // QPSK carries one bit at 0.187 dB.
/// let found = Awgn::new(SignalSet::named("psk:4")?, 0.187)?.capacity()?;
/// assert!((found.capacity - 1.0).abs() < 1e-4);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Awgn {
    constellation: SignalSet,
    snr_db: f64,
    input: AskInput,
    peak: bool,
}

impl Awgn {
    /// The points of `set` at a signal-to-noise ratio of `snr_db`, with [`AskInput::Optimal`].
    ///
    /// # Errors
    ///
    /// `snr_db` is neither from −300 to 300 nor +∞, which counts as 300.
    pub fn new(set: SignalSet, snr_db: f64) -> Result<Self> {
        Ok(Self {
            constellation: set,
            snr_db: finite_snr(snr_db)?,
            input: AskInput::default(),
            peak: false,
        })
    }

    /// The same channel, with its input PMF chosen among `input`.
    #[must_use]
    pub fn with_input(self, input: AskInput) -> Self {
        Self { input, ..self }
    }

    /// The same channel with the SNR max |X|²/σ², where the maximum is over all the points.
    #[must_use]
    pub fn peak(self) -> Self {
        Self { peak: true, ..self }
    }

    /// The constellation.
    pub fn signal_set(&self) -> &SignalSet {
        &self.constellation
    }

    /// The SNR in decibels.
    pub fn snr_db(&self) -> f64 {
        self.snr_db
    }

    /// The input PMFs among which [`Self::capacity`] chooses.
    pub fn input(&self) -> AskInput {
        self.input
    }

    /// Whether the SNR is that of the [peak](Self::peak).
    pub fn is_peak(&self) -> bool {
        self.peak
    }

    /// The highest mutual information among the PMFs that [`Self::input`] allows, with an upper
    /// bound as for [`Ask::capacity`]. The constellation's own priors play no part.
    ///
    /// # Errors
    ///
    /// The SNR of a channel that was deserialised is out of range.
    pub fn capacity(&self) -> Result<Capacity> {
        finite_snr(self.snr_db)?;
        let mut found = match (self.axis(), self.input) {
            (_, AskInput::Uniform) => self.reached_by(Pmf::uniform(self.constellation.alphabet())?),
            // Noise on the two axes is independent, so the best input has independent parts.
            (Some(axis), _) => {
                let found = axis.capacity()?;
                let p = found.pmf.probabilities();
                let pmf = Pmf::new(Vec::from_iter(
                    p.iter().flat_map(|a| p.iter().map(move |b| a * b)),
                ))?;
                Capacity::new(2.0 * found.capacity, 2.0 * found.upper_bound, pmf)
            }
            (_, AskInput::MaxwellBoltzmann) => scale::maxwell_boltzmann(self),
            _ if self.peak => {
                let uniform = Pmf::uniform(self.constellation.alphabet())?;
                let found = self.spacing(
                    self.constellation.points().peak(),
                    uniform.probabilities(),
                    true,
                );
                scale::better(self, self.reached_by(uniform), &found, found.bound)?
            }
            _ => scale::optimal(self)?,
        };
        let lost = self.bit_equivocation(&found.pmf);
        found.bmd_rate = Some((found.pmf.entropy() - lost).clamp(0.0, found.capacity));
        found.snr_db = Some(self.snr_db);
        found
            .warnings
            .extend(self.constellation.warning().map(String::from));
        Ok(found)
    }

    /// The mutual information in bits for independent symbols drawn from `pmf`.
    ///
    /// # Errors
    ///
    /// `pmf` is not on the constellation's points.
    pub fn mutual_information(&self, pmf: &Pmf) -> Result<f64> {
        pmf.expect_alphabet(self.constellation.alphabet())?;
        Ok(self.reached_by(pmf.clone()).capacity)
    }

    /// The rate of bit-metric decoding for the same symbols, H(X) − Σᵢ H(Bᵢ|Y) and at least 0.
    ///
    /// # Errors
    ///
    /// `pmf` is not on the constellation's points.
    pub fn bmd_rate(&self, pmf: &Pmf) -> Result<f64> {
        let most = self.mutual_information(pmf)?;
        Ok((pmf.entropy() - self.bit_equivocation(pmf)).clamp(0.0, most))
    }

    /// Σᵢ H(Bᵢ|Y) in bits.
    pub(crate) fn bit_equivocation(&self, pmf: &Pmf) -> f64 {
        let labels = self.constellation.labels().table();
        self.grid_for(pmf)
            .bit_equivocation(pmf.probabilities(), &labels)
    }

    /// Either axis, if this is square QAM under a limit on the mean power.
    pub(crate) fn axis(&self) -> Option<Ask> {
        let side = self.constellation.side().filter(|_| !self.peak)?;
        Some(
            Ask::new(side, self.snr_db)
                .ok()?
                .with_input(self.input)
                .in_pairs(),
        )
    }

    fn axes(&self) -> f64 {
        f64::from(1 + u8::from(self.constellation.points().is_complex()))
    }

    fn snr(&self) -> f64 {
        libm::exp10(self.snr_db / 10.0)
    }

    /// The channel on which points of this `energy` have the stated SNR.
    fn grid(&self, energy: f64, resolution: Resolution) -> Grid {
        let (points, gain) = (
            self.constellation.points(),
            (self.axes() * self.snr() / energy).sqrt(),
        );
        Grid::new(points, gain, resolution)
    }

    fn grid_for(&self, pmf: &Pmf) -> Grid {
        match self.peak {
            true => self.grid(self.constellation.points().peak(), FINE),
            false => self.grid(pmf.mean(&self.energies()), FINE),
        }
    }

    /// The optimum for a mean energy of at most `energy`. Unless the points are few and real,
    /// it climbs from `start` on the rough grid, and the `last` climb continues on the fine one.
    fn spacing(&self, energy: f64, start: &[f64], last: bool) -> Spacing {
        // The solvers need some room above the least energy.
        let excess = Vec::from_iter(self.energies().iter().map(|own| own / energy - 1.0 - 1e-9));
        let (rough, fine) = (self.grid(energy, ROUGH), self.grid(energy, FINE));
        let steps = |grid: &Grid| (WORK / 4 / grid.work()).clamp(10, 5000);
        let bounded = |masses: Vec<f64>, multiplier| {
            let divergences = fine.divergences(&masses);
            Optimum::new(masses, multiplier, &divergences, &excess)
        };
        let found = if !self.constellation.points().is_complex() && excess.len() <= 128 {
            let exact = fine.solve(&excess);
            bounded(exact.masses, exact.multiplier)
        } else if last {
            let near = climb(&rough, &excess, start, 1e-7, steps(&rough));
            climb(&fine, &excess, &near.masses, 1e-9, steps(&fine))
        } else {
            let near = climb(&rough, &excess, start, 2e-6, STEPS.min(steps(&rough) / 4));
            bounded(near.masses, near.multiplier)
        };
        Spacing {
            energy,
            masses: found.masses,
            rate: found.bounds[0] * LOG2_E,
            bound: found.bounds[1] * LOG2_E,
            slope: found.multiplier / energy * LOG2_E,
        }
    }
}

impl Scalable for Awgn {
    fn energies(&self) -> Vec<f64> {
        self.constellation.points().energies()
    }

    fn ceiling(&self) -> f64 {
        let shannon = libm::log1p(self.snr()) * LOG2_E * self.axes() / 2.0;
        shannon.min(libm::log2(self.constellation.alphabet() as f64))
    }

    fn reached_by(&self, pmf: Pmf) -> Capacity {
        let nats = dot(
            pmf.probabilities(),
            &self.grid_for(&pmf).divergences(pmf.probabilities()),
        );
        let rate = (nats * LOG2_E)
            .min(self.ceiling().min(pmf.entropy()))
            .max(0.0);
        Capacity::new(rate, self.ceiling(), pmf)
    }

    fn effort(&self) -> Effort {
        let (energies, peak) = (self.energies(), self.constellation.points().peak());
        let least = energies.iter().copied().fold(peak, f64::min);
        let steps = energies.iter().map(|energy| energy - least);
        let scales = WORK / STEPS * 2 / self.grid(peak / 2.0, ROUGH).work();
        Effort {
            powers: [
                0.25 / peak,
                16.0 / steps
                    .filter(|&step| step > 1e-4 * peak)
                    .fold(f64::INFINITY, f64::min),
            ],
            tolerance: 5e-6,
            noise: 1e-8,
            fourth_moment: self.axes() * (self.axes() + 2.0),
            scales: [8, 8, scales.clamp(36, 200)],
            sections: 16,
        }
    }

    fn solve(&self, energy: f64, known: &[Spacing]) -> Spacing {
        let distance = |other: &&Spacing| libm::log(other.energy / energy).abs();
        match known
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        {
            Some(nearest) => self.spacing(energy, &nearest.masses, false),
            None => self.spacing(energy, &vec![1.0; self.constellation.alphabet()], false),
        }
    }

    /// Rounding gives the points that a symmetry exchanges equal probabilities, and the unused none.
    fn pmf(&self, best: &Spacing) -> Result<Pmf> {
        let last = (!self.peak).then(|| self.spacing(best.energy, &best.masses, true));
        let masses = last.as_ref().unwrap_or(best).masses.iter();
        Pmf::new(Vec::from_iter(masses.map(|mass| libm::round(mass * 1e8))))
    }
}
