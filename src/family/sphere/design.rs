//! The least energy that carries the bits of a frame, or the most bits that an energy carries.

use super::levels::Levels;
use super::trellis::{Shape, Trellis};
use super::{Definition, Sphere, energies};
use crate::bisection::last_where;
use crate::family::kind::{MatcherKind, Precision};
use crate::family::request::Request;
use crate::frame_size::FrameSize;
use crate::{Error, Pmf, Result};

pub(super) fn design(target: &Pmf, size: FrameSize, request: &Request) -> Result<Sphere> {
    let length = size.symbols;
    let bits = request
        .frame_bits
        .or(request.max_energy.is_none().then_some(size.bits));
    let energies = match &request.energies {
        Some(given) => {
            let usable = |(&energy, &p): (&u64, &f64)| (p > 0.0).then_some(energy);
            given
                .iter()
                .zip(target.probabilities())
                .map(usable)
                .collect()
        }
        None => energies::choose(target, length, bits),
    };
    let levels = Levels::new(&energies)?;
    let mut shape = Shape {
        levels: &levels,
        ordered: request.matcher == Some(MatcherKind::Oess),
        length,
        level: 0,
        precision: request.precision.unwrap_or(default_precision(length)),
    };
    let (bits, max_energy) = match request.max_energy {
        Some(max_energy) => within_energy(shape, max_energy, bits)?,
        None => {
            let mut found = least_energy(shape, size.bits)?;
            // A frame that is full to the brim has no fraction of a bit to spare.
            if found.0 < size.bits && request.precision.is_none() {
                shape.precision = Precision::Bits(u32::BITS);
                found = least_energy(shape, size.bits)?;
            }
            if found.0 < size.bits && request.frame_bits.is_some() {
                return Err(Error::options(format!(
                    "with --precision {} a frame carries at most {} bits, not {}",
                    shape.precision, found.0, size.bits
                )));
            }
            found
        }
    };
    Sphere::new(Definition {
        ordered: shape.ordered,
        size: FrameSize::new(bits, length)?,
        energies,
        max_energy,
        precision: shape.precision,
    })
}

/// Whether OESS with its defaults is within the limits for this frame. It builds no trellis.
pub(crate) fn is_within_limits(target: &Pmf, size: FrameSize) -> bool {
    let energies = energies::choose(target, size.symbols, Some(size.bits));
    Levels::new(&energies).is_ok_and(|levels| {
        let shape = Shape {
            levels: &levels,
            ordered: true,
            length: size.symbols,
            level: levels.ample_level(size.symbols, size.bits as f64),
            precision: default_precision(size.symbols),
        };
        shape.fits()
    })
}

/// Cutting counts to P bits loses about N / 2ᴾ bit, and less than three times that. So this loses
/// about 1/64 bit up to N = 4096, and always less than one.
fn default_precision(length: usize) -> Precision {
    Precision::Bits((length.next_power_of_two().ilog2() + 6).clamp(14, 18))
}

/// The bits of a frame within `max_energy`, which by default are as many as it carries, and the
/// energy to record with them.
fn within_energy(mut shape: Shape, max_energy: u64, bits: Option<usize>) -> Result<(usize, u64)> {
    shape.level = shape.levels.level(shape.length, max_energy)?;
    let trellis = Trellis::new(shape)?;
    let most = trellis.capacity(shape.level);
    let bits = bits.unwrap_or(most.max(1));
    if bits > most {
        return Err(Error::options(format!(
            "with --max-energy {max_energy} a frame carries at most {most} bits, not {bits}"
        )));
    }
    // OESS takes the frames of least energy only if it needs some of those at the top.
    let lower = shape
        .ordered
        .then(|| trellis.least_level(bits, shape.level));
    let energy = |level| shape.levels.energy(shape.length, level);
    Ok((bits, lower.flatten().map_or(max_energy, energy)))
}

/// As many of `bits` as this precision carries, and the least energy at which it does.
fn least_energy(shape: Shape, bits: usize) -> Result<(usize, u64)> {
    let (levels, length) = (shape.levels, shape.length);
    let (at, highest) = (|level| Shape { level, ..shape }, levels.highest(length));
    let mut low = levels.least_level(length, bits as f64);
    let mut high = levels.ample_level(length, bits as f64);
    while at(low).fits() {
        let top = last_where(low..high + 1, |level| at(level).fits());
        let trellis = Trellis::new(at(top))?;
        let carried = if top == highest {
            bits.min(trellis.capacity(top))
        } else {
            bits
        };
        if let Some(level) = trellis.least_level(carried, top) {
            return Ok((carried, levels.energy(length, level)));
        }
        // A low precision needs a higher level than the bound says.
        (low, high) = (top + 1, highest.min(2 * top + 1));
    }
    Err(shape.too_large(|other| {
        let share = other as f64 / length as f64;
        let ample = levels.ample_level(other, (share * bits as f64).ceil());
        ample.max((share * low as f64) as u64)
    }))
}
