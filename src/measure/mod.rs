//! The figures of a real link, from the samples that were sent and those that were received.
//!
//! ```
//! use dyadix::channel::AwgnNoise;
//! use dyadix::measure::{Reference, Signal, measure};
//!
//! let bits = b"0000100101100111110001101110101";
//! let sent = bits.map(|bit| if bit == b'0' { 1.0 } else { -1.0 });
//! let mut received = sent.repeat(2000);
//! received.rotate_right(2);
//! AwgnNoise::new(10.0, 1)?.add_to(&mut received);
//! let found = &measure(Signal::real(&sent), Signal::real(&received), Reference::Sent)?[0];
//! assert_eq!((found.delay, found.samples), (2, 62_000));
//! assert!((found.snr_db - 10.0).abs() < 0.1);
//! # Ok::<(), dyadix::Error>(())
//! ```
//!
//! `docs/measure.md` defines the figures.

mod figures;
mod pairing;
mod points;
mod report;
mod search;

use rustfft::num_complex::Complex64;

pub use points::Reference;
pub use report::Measurement;

use crate::{Error, Result, limits};
use points::Sent;

/// The fewest samples in which a match can be told from chance.
const FEWEST: usize = 4;

/// Samples, at one for each symbol and at any scale.
#[derive(Clone, Copy, Debug)]
pub struct Signal<'a> {
    values: &'a [f32],
    parts: usize,
    polarisations: usize,
}

impl<'a> Signal<'a> {
    /// So many `polarisations` of equal length, one after the other. Complex samples are their real
    /// and imaginary parts in turn.
    pub fn new(values: &'a [f32], is_complex: bool, polarisations: usize) -> Self {
        Self {
            values,
            parts: 1 + usize::from(is_complex),
            polarisations,
        }
    }

    /// One polarisation of real samples.
    pub fn real(values: &'a [f32]) -> Self {
        Self::new(values, false, 1)
    }

    /// One polarisation of complex samples.
    pub fn complex(values: &'a [f32]) -> Self {
        Self::new(values, true, 1)
    }

    /// Each polarisation as a signal of its own, once all are found fit for use.
    fn split(self, name: &str) -> Result<Vec<Self>> {
        let refuse = |fault: String| Err(Error::options(format!("the {name} signal {fault}")));
        let (total, count) = (self.values.len(), self.polarisations);
        limits::check("polarisations", count, limits::POLARISATIONS)?;
        if count == 0 || !total.is_multiple_of(count * self.parts) {
            return refuse(format!(
                "has {total} floats, which do not make {count} polarisations of whole samples"
            ));
        }
        let length = total / count / self.parts;
        if length < FEWEST {
            return refuse(format!("has {length} samples, and needs at least {FEWEST}"));
        }
        if let Some(at) = self.values.iter().position(|value| !value.is_finite()) {
            let (value, sample) = (self.values[at], at / self.parts);
            let (polarisation, index) = (sample / length, sample % length);
            return refuse(format!(
                "holds {value} at index {index} of polarisation {polarisation}"
            ));
        }
        let each = self.values.chunks(total / count);
        if each
            .clone()
            .any(|values| values[self.parts..] == values[..values.len() - self.parts])
        {
            return refuse("is constant".into());
        }
        Ok(each
            .map(|values| Self {
                values,
                polarisations: 1,
                ..self
            })
            .collect())
    }

    fn len(self) -> usize {
        self.values.len() / self.parts
    }

    fn at(self, index: usize) -> Complex64 {
        match self.parts {
            1 => f64::from(self.values[index]).into(),
            _ => Complex64::new(
                self.values[2 * index].into(),
                self.values[2 * index + 1].into(),
            ),
        }
    }
}

/// Finds the `sent` signal in the `received` one, and measures each received polarisation.
///
/// The sent signal may repeat, or be longer than the capture. The work is shared among all cores,
/// and the figures do not depend on their number.
///
/// # Errors
///
/// A sample is not finite; the signals do not correlate; or the sent samples are not those of the
/// `reference`, or take more than [`limits::POINTS`] values.
pub fn measure(sent: Signal, received: Signal, reference: Reference) -> Result<Vec<Measurement>> {
    if sent.parts > received.parts {
        let reason = "the sent samples are complex, and the received ones real";
        return Err(Error::Incompatible { reason });
    }
    let (sent, received) = (sent.split("sent")?, received.split("received")?);
    let known = sent
        .iter()
        .map(|&signal| Sent::new(signal, received[0].parts, reference));
    let known = known.collect::<Result<Vec<_>>>()?;
    let mut all: Vec<Measurement> = Vec::new();
    for (polarisation, &signal) in received.iter().enumerate() {
        let (source, pairing) = search::find(&sent, signal, polarisation).ok_or_else(|| {
            let which = if received.len() > 1 {
                format!(" in polarisation {polarisation}")
            } else {
                String::new()
            };
            Error::options(format!(
                "the received samples{which} do not correlate with the sent ones at any delay; \
                 they must be of the same pattern, at one sample a symbol, with no frequency offset"
            ))
        })?;
        let mut found = Measurement::new(&known[source], pairing, [polarisation, source])?;
        if all
            .iter()
            .any(|it| (it.sent_polarisation, it.delay) == (source, found.delay))
        {
            found.warnings.push(format!(
                "two received polarisations both carry the sent polarisation {source}"
            ));
        }
        all.push(found);
    }
    Ok(all)
}
