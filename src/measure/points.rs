//! Which constellation was sent, and which of its points each sample is.

use rustfft::num_complex::Complex64;

use super::Signal;
use crate::channel::ask_levels;
use crate::modem::{Labels, Modem, Points, SignalSet};
use crate::{Codebook, Error, Pmf, Result, limits};

/// Where the points, their labels and their priors come from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Reference<'a> {
    /// The sent samples. PAM and QAM are recognised, even where rare points were never sent.
    Sent,
    /// A code with signal points. It is taken with signs, and as QAM, if the samples have those.
    Code(&'a Codebook),
    /// A constellation. If it has no priors, they are those of the sent samples.
    Set(&'a SignalSet),
}

/// The sent samples of one polarisation, as points of a constellation.
pub(super) struct Sent {
    pub set: SignalSet,
    pub symbols: Vec<u16>,
    /// What takes a sample to its point.
    pub scale: Complex64,
}

impl Sent {
    /// The received samples have so many `parts`, and so will the points.
    pub fn new(signal: Signal, parts: usize, reference: Reference) -> Result<Self> {
        let energy = (0..signal.len())
            .map(|at| signal.at(at).norm_sqr())
            .sum::<f64>()
            / signal.len() as f64;
        let (values, mut symbols) = distinct(signal, energy)?;
        let count = values.len();
        let sets = match reference {
            Reference::Set(set) => vec![set.clone()],
            Reference::Code(code) => of_code(code, values.iter().any(|value| value.im != 0.0))?,
            // As many values as some labels have are all the points there are.
            Reference::Sent => usual(
                signal.parts,
                count..=if count.is_power_of_two() {
                    count
                } else {
                    4 * count
                },
            )?,
        };
        let found = sets
            .into_iter()
            .find_map(|set| Some((locate(&values, energy, &set)?, set)));
        let ((scale, places), set) = match (found, reference) {
            (Some(found), _) => found,
            (None, Reference::Sent) => {
                let set = SignalSet::new(points(&values, signal.parts)?, None, None)?;
                ((1.0.into(), (0..count as u16).collect()), set)
            }
            (None, _) => {
                return Err(Error::options(format!(
                    "the {count} values of the sent samples are not points of the code or \
                     constellation at any scale; without one, they are taken as they are"
                )));
            }
        };
        symbols
            .iter_mut()
            .for_each(|symbol| *symbol = places[usize::from(*symbol)]);
        let set = match (set.points().is_complex(), parts) {
            (true, 1) => {
                return Err(Error::Incompatible {
                    reason: "the constellation is complex, and the samples are real",
                });
            }
            (false, 2) => SignalSet::new(
                points(&coordinates(&set), 2)?,
                Some(set.labels()),
                set.priors().cloned(),
            )?,
            _ => set,
        };
        Ok(Self {
            set,
            symbols,
            scale,
        })
    }
}

/// The values that the samples take, but for rounding, and the index of each sample among them.
fn distinct(signal: Signal, energy: f64) -> Result<(Vec<Complex64>, Vec<u16>)> {
    const SLOT_BITS: u32 = 14;
    // The latest sample with each hash, which spares nearly every search.
    let mut seen = vec![(Complex64::from(f64::NAN), 0); 1 << SLOT_BITS];
    let (mut values, mut symbols) = (Vec::<Complex64>::new(), Vec::with_capacity(signal.len()));
    for sample in (0..signal.len()).map(|at| signal.at(at)) {
        let hash =
            (sample.re.to_bits() >> 29 ^ sample.im.to_bits()).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let slot = &mut seen[(hash >> (64 - SLOT_BITS)) as usize];
        if slot.0 != sample {
            let known = values
                .iter()
                .position(|value| (value - sample).norm_sqr() < 1e-8 * energy);
            *slot = (sample, known.unwrap_or(values.len()) as u16);
            values.extend(known.is_none().then_some(sample));
            if values.len() > limits::POINTS {
                return Err(Error::options(format!(
                    "the sent samples take more than {} values; they must be the points that were \
                     sent, without noise or pulse shaping. Are the two signals exchanged?",
                    limits::POINTS
                )));
            }
        }
        symbols.push(slot.1);
    }
    Ok((values, symbols))
}

/// The scale and the turn that put all `values` on points of `set`, and those points. Of several it
/// takes the least turn, and then the scale nearest to that between the mean energies.
fn locate(values: &[Complex64], energy: f64, set: &SignalSet) -> Option<(Complex64, Vec<u16>)> {
    let points = coordinates(set);
    let energies = Vec::from_iter(points.iter().map(Complex64::norm_sqr));
    let mean = set
        .priors()
        .map_or(energies.iter().sum::<f64>() / points.len() as f64, |pmf| {
            pmf.mean(&energies)
        });
    let outermost = values
        .iter()
        .max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()))?;
    let mut scales = Vec::from_iter(points.iter().map(|point| point / outermost));
    let cost = |scale: &Complex64| {
        10.0 * scale.arg().abs() + (scale.norm_sqr() * energy / mean).ln().abs()
    };
    scales.retain(|scale| scale.norm_sqr() > 0.0);
    scales.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
    scales.into_iter().find_map(|scale| {
        // Within 1 % of the root mean square, which allows for tables of few digits.
        let reach = 1e-4 * scale.norm_sqr() * energy;
        let place = |value: &Complex64| {
            let distances = points
                .iter()
                .map(|point| (point - value * scale).norm_sqr())
                .zip(0..);
            let (distance, place) = distances.min_by(|a, b| a.0.total_cmp(&b.0))?;
            (distance < reach).then_some(place)
        };
        Some((scale, values.iter().map(place).collect::<Option<_>>()?))
    })
}

/// The PAM, ASK or QAM of each of the `sizes` that has one.
fn usual(parts: usize, sizes: std::ops::RangeInclusive<usize>) -> Result<Vec<SignalSet>> {
    let sizes = (1..=limits::POINTS.ilog2())
        .map(|bits| 1 << bits)
        .filter(|size| sizes.contains(size));
    let family = if parts == 1 { "pam" } else { "qam" };
    let mut sets = Vec::from_iter(
        sizes
            .clone()
            .flat_map(|size| SignalSet::named(&format!("{family}:{size}"))),
    );
    for size in sizes.filter(|_| parts == 1) {
        sets.push(SignalSet::new(
            Points::real(&ask_levels(size))?,
            Some(Labels::gray(size)?),
            None,
        )?);
    }
    sets.sort_by_key(SignalSet::alphabet);
    Ok(sets)
}

/// The points of a code, and those that signs would give it.
fn of_code(code: &Codebook, is_complex: bool) -> Result<Vec<SignalSet>> {
    let set = |modem: Modem| {
        let (labels, priors) = (modem.labels(), modem.pmf().probabilities());
        let values = modem.points().chunks(modem.values_per_symbol());
        let point = |parts: &[f32]| {
            Complex64::new(
                parts[0].into(),
                parts.get(1).map_or(0.0, |&part| part.into()),
            )
        };
        let mut all = Vec::from_iter(
            values
                .enumerate()
                .map(|(at, parts)| (point(parts), labels.label(at), priors[at])),
        );
        let is_planar = modem.values_per_symbol() == 2;
        if is_complex && !is_planar {
            limits::check(
                "points in the constellation",
                all.len().pow(2),
                limits::POINTS,
            )?;
            let pairs = all.iter().flat_map(|i| all.iter().map(move |q| (i, q)));
            all = pairs
                .map(|(i, q)| {
                    (
                        i.0 + Complex64::I * q.0,
                        i.1 << labels.bits() | q.1,
                        i.2 * q.2,
                    )
                })
                .collect();
        }
        let (values, labels, priors): (Vec<_>, Vec<_>, Vec<_>) = all.into_iter().collect();
        let points = points(&values, 1 + usize::from(is_complex || is_planar))?;
        SignalSet::new(
            points,
            Some(Labels::from_table(&labels)?),
            Some(Pmf::new(priors)?),
        )
    };
    let signed = Modem::pas(code).and_then(set);
    Ok([set(Modem::new(code)?)?]
        .into_iter()
        .chain(signed)
        .collect())
}

pub(super) fn coordinates(set: &SignalSet) -> Vec<Complex64> {
    set.points()
        .coordinates()
        .iter()
        .map(|&[re, im]| Complex64::new(re, im))
        .collect()
}

fn points(values: &[Complex64], parts: usize) -> Result<Points> {
    match parts {
        1 => Points::real(&Vec::from_iter(values.iter().map(|value| value.re))),
        _ => Points::complex(&Vec::from_iter(
            values.iter().map(|value| [value.re, value.im]),
        )),
    }
}
