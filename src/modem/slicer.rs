//! Hard decisions: by thresholds on a line, and by comparison in the plane.

use crate::kernel::Backend;
use crate::kernel::demapping::nearest::Nearest;
use crate::signal::check::check_samples;
use crate::symbol::check_width;
use crate::{Error, Pmf, Result, Symbol};

/// Up to this many thresholds, comparing with all of them in vectors beats a binary search.
const FEW: usize = 16;

/// The samples whose regions are found at a time.
const BLOCK: usize = 256;

/// The samples that are compared with one threshold at a time. They stay in registers.
const GROUP: usize = 16;

#[derive(Clone, Debug)]
pub(super) enum Decider {
    Line(Slicer),
    /// With the size of the alphabet.
    Plane(Nearest, usize),
}

impl Decider {
    /// The likeliest of `points`, which have one or two parts each, under noise of this `variance`
    /// on each part.
    pub fn new(points: &[f32], pmf: &Pmf, variance: f64) -> Result<Self> {
        if points.len() == pmf.alphabet() {
            return Ok(Self::Line(Slicer::new(points, pmf, variance)));
        }
        let priors = pmf.probabilities().iter().copied();
        let symbols = Vec::from_iter(points.as_chunks().0.iter().copied().zip(priors));
        let nearest = Nearest::new(&symbols, variance, Backend::chosen()?);
        Ok(Self::Plane(nearest, symbols.len()))
    }

    pub fn decide<S: Symbol>(&self, samples: &[f32], symbols: &mut [S]) -> Result<()> {
        match self {
            Self::Line(slicer) => slicer.decide(samples, symbols),
            Self::Plane(nearest, alphabet) => {
                check_width::<S>(*alphabet)?;
                Error::expect_size(
                    "floats, two for each symbol",
                    2 * symbols.len(),
                    samples.len(),
                )?;
                check_samples(samples)?;
                nearest.decide(samples, symbols);
                Ok(())
            }
        }
    }
}

/// The real line cut into the regions in which each symbol is the likeliest.
#[derive(Clone, Debug)]
pub(super) struct Slicer {
    alphabet: usize,
    /// Ascending. A sample on a threshold belongs to the region below it.
    thresholds: Vec<f32>,
    /// The symbol of each region.
    winners: Vec<u16>,
}

impl Slicer {
    /// The regions under Gaussian noise of this `variance`; for zero, those of the nearest point.
    pub fn new(points: &[f32], pmf: &Pmf, variance: f64) -> Self {
        let priors = pmf.probabilities();
        let mut used = Vec::from_iter((0..points.len()).filter(|&i| priors[i] > 0.0));
        // Adding zero makes the two zeros one point. Of equal points the likeliest stays.
        let by_point = |a: usize, b: usize| (points[a] + 0.0).total_cmp(&(points[b] + 0.0));
        used.sort_by(|&a, &b| by_point(a, b).then(priors[b].total_cmp(&priors[a])));
        used.dedup_by_key(|&mut i| points[i]);

        let border = |below: usize, above: usize| {
            let (a, b) = (f64::from(points[below]), f64::from(points[above]));
            let log_odds = libm::log(priors[below]) - libm::log(priors[above]);
            (a + b) / 2.0 + variance * log_odds / (b - a)
        };
        let (mut borders, mut winners) = (Vec::new(), Vec::<u16>::new());
        for symbol in used {
            // In strong noise a rare symbol between two likely ones wins nowhere.
            while let Some(&below) = winners.last() {
                let next = border(below.into(), symbol);
                if borders.last().is_none_or(|&last| last < next) {
                    borders.push(next);
                    break;
                }
                borders.pop();
                winners.pop();
            }
            winners.push(symbol as u16);
        }
        let round_down = |&border: &f64| match border as f32 {
            rounded if f64::from(rounded) > border => rounded.next_down(),
            rounded => rounded,
        };
        Self {
            alphabet: points.len(),
            thresholds: borders.iter().map(round_down).collect(),
            winners,
        }
    }

    fn decide<S: Symbol>(&self, samples: &[f32], symbols: &mut [S]) -> Result<()> {
        check_width::<S>(self.alphabet)?;
        Error::expect_size("places for symbols", samples.len(), symbols.len())?;
        check_samples(samples)?;
        for (samples, symbols) in samples.chunks(BLOCK).zip(symbols.chunks_mut(BLOCK)) {
            for (symbol, region) in symbols.iter_mut().zip(self.regions(samples)) {
                *symbol = S::from_index(self.winners[region as usize].into());
            }
        }
        Ok(())
    }

    fn regions(&self, samples: &[f32]) -> [u32; BLOCK] {
        let mut regions = [0; BLOCK];
        if self.thresholds.len() <= FEW {
            for (regions, samples) in regions.chunks_exact_mut(GROUP).zip(samples.chunks(GROUP)) {
                let (mut group, mut counts) = ([0.0; GROUP], [0; GROUP]);
                match samples.first_chunk() {
                    Some(&whole) => group = whole,
                    None => group[..samples.len()].copy_from_slice(samples),
                }
                for threshold in &self.thresholds {
                    for (count, sample) in counts.iter_mut().zip(&group) {
                        *count += u32::from(sample > threshold);
                    }
                }
                regions.copy_from_slice(&counts);
            }
        } else {
            for (region, sample) in regions.iter_mut().zip(samples) {
                *region = self.thresholds.partition_point(|limit| limit < sample) as u32;
            }
        }
        regions
    }
}
