//! Fixed frames: exactly K bits to exactly N symbols.
//!
//! A matcher that is one to one has the divergence (E[cost of a frame] − K)/N, so the task is to
//! make frames cheap. [`family`] proposes books, [`select`] keeps those that earn their place, and
//! [`plan`] finds the best one for each state by dynamic programming. [`cover`] serves the states
//! that no data leads to.

mod compare;
mod cover;
mod family;
mod flat;
mod plan;
mod priced;
mod select;
mod task;

pub(super) use self::compare::compare;
use self::cover::Cover;
use self::family::Bounds;
use self::task::Task;
use super::block;
use crate::codebook::{Layout, Radix};
use crate::{Codebook, Error, FrameSize, Pmf, Result};

/// Added to the entropy before the default K is rounded down, so that a target typed to six digits
/// gets the same K as the exact one.
const ENTROPY_SLACK: f64 = 1e-6;

/// The divergence per symbol that a radix frame, which is slow, must save to replace steering.
const RADIX_MARGIN: f64 = 1e-4;

/// The size of a frame, and the limits on its books. What is `None` is chosen for the user.
#[derive(Clone, Copy, Debug)]
pub(super) struct FrameRequest {
    pub symbols: usize,
    pub bits: Option<usize>,
    /// The most symbols in a word. Without `words`, every book is a block code.
    pub block: Option<usize>,
    /// The most bits in a codeword.
    pub max_len: Option<u32>,
    /// The most words in a book.
    pub words: Option<usize>,
}

/// The frame code for `target`. The options of `request` must be at least 1, and `words` 2.
pub(super) fn design(target: &Pmf, request: &FrameRequest) -> Result<Codebook> {
    let task = Task::new(target, size(target, request)?);
    if let (Some(block), None) = (request.block, request.words) {
        block::count(task.ranked.len(), block.min(task.size.symbols))?;
    }
    let fast = Bounds::fast(&task, request);
    let mut best = fast.map_or(Ok(None), |bounds| steered(&task, bounds))?;

    let roomy = Bounds::roomy(&task, request);
    let so_far = best.as_ref().map(|code| task.divergence(code));
    let pays = |new: f64| so_far.is_none_or(|old| is_worth_slowing(old, new, task.rate()));
    // No code has less divergence than 0 or than the sphere, which takes longer to find out.
    if fast != Some(roomy) && pays(0.0) && pays(compare::sphere(&task).divergence) {
        let slow = steered(&task, roomy)?;
        best = slow.filter(|code| pays(task.divergence(code))).or(best);
    }

    let radix = radix(&task)?;
    let is_no_worse = |code: &_| task.divergence(code) <= task.divergence(&radix) + RADIX_MARGIN;
    Ok(best.filter(is_no_worse).unwrap_or(radix))
}

/// Whether the step from the divergence `old` to `new` is worth leaving the fast kernel. It must be
/// a good part of the divergence, and show beside the rate.
fn is_worth_slowing(old: f64, new: f64, rate: f64) -> bool {
    old - new > (0.3 * old).max(0.01 * rate)
}

/// The size asked for, if the target's symbols can carry it.
fn size(target: &Pmf, request: &FrameRequest) -> Result<FrameSize> {
    let symbols = FrameSize::new(1, request.symbols)?.symbols;
    let usable = target.probabilities().iter().filter(|&&p| p > 0.0).count();
    let max_bits = Radix::max_bits(usable, symbols);
    let natural = (symbols as f64 * (target.entropy() + ENTROPY_SLACK)) as usize;
    match request.bits {
        Some(bits) if bits > max_bits => Err(Error::FrameOverfull {
            bits,
            symbols,
            max_bits,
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

/// The steered frame with books within `bounds`, unless they cannot hold its bits.
fn steered(task: &Task, bounds: Bounds) -> Result<Option<Codebook>> {
    let mut members = family::flats(task, bounds)?;
    let Some(cover) = Cover::new(&mut members, task.size) else {
        return Ok(None);
    };
    family::add_shaped(&mut members, task, bounds)?;
    let chosen = select::select(task, &members, &cover);
    let steering = plan::steering(task, members, &chosen, &cover)?;
    let code = |steering| Codebook::from_layout(task.alphabet(), Layout::Steered(steering));
    steering.map(code).transpose()
}

/// The radix frame on as few of the likeliest symbols as hold the bits.
fn radix(task: &Task) -> Result<Codebook> {
    let FrameSize { bits, symbols } = task.size;
    let bases: Vec<usize> = (1..=task.ranked.len()).collect();
    let too_few = bases.partition_point(|&base| Radix::max_bits(base, symbols) < bits);
    let digits = task.ranked[..=too_few].to_vec();
    let radix = Radix::new(task.alphabet(), task.size, digits)?;
    Codebook::from_layout(task.alphabet(), Layout::Radix(radix))
}
