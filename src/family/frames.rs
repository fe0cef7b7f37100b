//! What the design of any frame family shares: the size of the frame, and a cost limit.

use super::Mapping;
use super::cost::{Draft, Search, is_within};
use super::request::Request;
use super::target::Target;
use crate::{Error, ErrorKind, FrameSize, Pmf, Result};

/// Added to the entropy before the default K is rounded down, so that a target typed to six digits
/// gets the same K as the exact one.
const ENTROPY_SLACK: f64 = 1e-6;

/// A strength of the cost limit beside which the target counts for nothing.
const OVERWHELMING: f64 = 1e9;

/// The frames of `request`. A refusal names only a size that has been tried, since a family may
/// estimate it, or have limits of its own.
pub(super) fn design(target: &Target, request: &Request, symbols: usize) -> Result<Mapping> {
    let mut error = match attempt(target, request, symbols) {
        Err(error) => error,
        code => return code,
    };
    let mut other = request.clone();
    loop {
        match &mut error {
            Error::SphereTooLarge {
                working_symbols: advice @ Some(_),
                ..
            } => {
                let length = advice.unwrap_or_default();
                let share =
                    |total: u64| (u128::from(total) * length as u128 / symbols as u128) as u64;
                other.frame_bits = request.frame_bits.map(|bits| share(bits as u64) as usize);
                other.max_energy = request.max_energy.map(share);
                *advice = match attempt(target, &other, length) {
                    Ok(_) => break,
                    Err(Error::SphereTooLarge {
                        working_symbols, ..
                    }) => working_symbols,
                    Err(_) => None,
                };
            }
            Error::FrameOverfull {
                bits,
                max_bits: most @ 1..,
                precision: cause,
                ..
            } => {
                other.frame_bits = Some(*most);
                (*most, *cause) = match attempt(target, &other, symbols) {
                    Ok(_) => break,
                    Err(Error::FrameOverfull {
                        max_bits,
                        precision,
                        ..
                    }) => (max_bits, precision),
                    Err(next) => {
                        let place =
                            format!("{symbols} symbols cannot carry {bits} bits, nor even {most}");
                        return Err(next.at(place).of_kind(ErrorKind::NoCode));
                    }
                };
            }
            _ => break,
        }
    }
    Err(error)
}

fn attempt(target: &Target, request: &Request, symbols: usize) -> Result<Mapping> {
    let nearest = request.matcher().about().design;
    let nearest = nearest.expect("the request has been checked");
    // These leave nothing to choose, and by default they set K.
    let is_fixed = request.max_energy.is_some() || request.composition.is_some();
    let size_for =
        |pmf: &Pmf, bits: Option<usize>| size(pmf, bits.or(is_fixed.then_some(1)), symbols);
    let natural = Request {
        energies: request.energies.clone().or(target.energies.clone()),
        ..request.clone()
    };
    let size = size_for(&target.pmf, request.frame_bits)?;
    let free = nearest(&target.pmf, size, &natural)?;
    let Some(limit) = target.limit else {
        return Ok(free);
    };
    let tilted = |u: &[f64]| {
        let entropy = symbols as f64 * Pmf::gibbs(u, 1.0).entropy();
        let bits = request.frame_bits.unwrap_or((entropy as usize).max(1));
        // With the bits settled, any power of the weights gives the same code. This one lets none
        // underflow, as the frame may need them all.
        let finite = u.iter().copied().filter(|cost| cost.is_finite());
        let power = 512.0 / finite.map(f64::abs).fold(512.0, f64::max);
        let pmf = Pmf::gibbs(u, power);
        nearest(&pmf, size_for(&pmf, Some(bits))?, request).map(draft)
    };
    let free = draft(free);
    let mut search = Search::new(&free, &target.untilted, limit);
    if is_within(search.least, limit) {
        return Ok(free.code);
    }
    if !is_fixed {
        search.is_enough(&tilted, OVERWHELMING)?;
    }
    if is_within(search.least, limit) {
        search.bisect(&tilted, 7)?;
    }
    Ok(search.finish()?.code)
}

fn draft(code: Mapping) -> Draft<Mapping> {
    Draft {
        frequencies: code.symbol_pmf().probabilities().to_vec(),
        rate: code.rate(),
        code,
    }
}

impl Target<'_> {
    /// The bits that a frame of `symbols` symbols has by default.
    pub fn default_bits(&self, symbols: usize) -> Result<usize> {
        Ok(size(&self.pmf, None, symbols)?.bits)
    }
}

/// The size asked for, if the target's symbols can carry it.
fn size(target: &Pmf, bits: Option<usize>, symbols: usize) -> Result<FrameSize> {
    let usable = target.probabilities().iter().filter(|&&p| p > 0.0).count();
    let max_bits = FrameSize::max_bits(usable, symbols);
    let natural = (symbols as f64 * (target.entropy() + ENTROPY_SLACK)) as usize;
    match bits {
        Some(bits) if bits > max_bits => Err(Error::FrameOverfull {
            bits,
            symbols,
            max_bits,
            precision: None,
        }),
        Some(bits) => FrameSize::new(bits, symbols),
        None if max_bits == 0 => Err(Error::NoData {
            working_block: None,
        }),
        None if natural == 0 => Err(Error::value(
            "the entropy of a frame",
            libm::floor(symbols as f64 * target.entropy() * 1e4) / 1e4,
            "at least 1 bit: make the frame longer, or give its number of bits",
        )),
        None => FrameSize::new(natural.min(max_bits), symbols),
    }
}
