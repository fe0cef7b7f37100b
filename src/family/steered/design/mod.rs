//! The design of steered frames.
//!
//! A matcher that is one to one has the divergence (E[cost of a frame] − K)/N, so the task is to
//! make frames cheap. [`members`] proposes books, [`select`] keeps those that earn their place, and
//! [`plan`] finds the best one for each state by dynamic programming. [`cover`] serves the states
//! that no data leads to.

mod cover;
mod flat;
mod members;
mod plan;
mod priced;
mod select;

use self::cover::Cover;
use self::members::Bounds;
use super::Steered;
use crate::Result;
use crate::family::prefix::design::block;
use crate::family::request::Request;
use crate::family::task::Task;
use crate::family::{Mapping, Radix, rivals};

/// The divergence per symbol that a radix frame, which is slow, must save to replace steering.
const RADIX_MARGIN: f64 = 1e-4;

/// The steered frame for `task`, or a radix frame where that is better. `request` bounds its books;
/// with a block length and no number of words, every book is a block code.
pub(in crate::family) fn design(task: &Task, request: &Request) -> Result<Mapping> {
    if let (Some(block), None) = (request.fixed_block(), request.words) {
        block::count(task.ranked.len(), block.min(task.size.symbols))?;
    }
    let fast = Bounds::fast(task, request);
    let mut best = fast.map_or(Ok(None), |bounds| steered(task, bounds))?;

    let roomy = Bounds::roomy(task, request);
    let so_far = best.as_ref().map(|code| task.divergence(code.symbol_pmf()));
    let pays = |new: f64| so_far.is_none_or(|old| is_worth_slowing(old, new, task.rate()));
    // No code has less divergence than 0 or than the sphere, which takes longer to find out.
    if fast != Some(roomy) && pays(0.0) && pays(rivals::sphere(task).divergence) {
        let slow = steered(task, roomy)?;
        best = slow
            .filter(|code| pays(task.divergence(code.symbol_pmf())))
            .or(best);
    }

    let radix = Radix::design(task)?;
    let is_no_worse = |code: &Mapping| {
        task.divergence(code.symbol_pmf()) <= task.divergence(radix.symbol_pmf()) + RADIX_MARGIN
    };
    Ok(best.filter(is_no_worse).unwrap_or(radix))
}

/// Whether the step from the divergence `old` to `new` is worth leaving the fast kernel. It must be
/// a good part of the divergence, and show beside the rate.
fn is_worth_slowing(old: f64, new: f64, rate: f64) -> bool {
    old - new > (0.3 * old).max(0.01 * rate)
}

/// The steered frame with books within `bounds`, unless they cannot hold its bits.
fn steered(task: &Task, bounds: Bounds) -> Result<Option<Mapping>> {
    let mut members = members::flats(task, bounds)?;
    let Some(cover) = Cover::new(&mut members, task.size) else {
        return Ok(None);
    };
    members::add_shaped(&mut members, task, bounds)?;
    let chosen = select::select(task, &members, &cover);
    let steering = plan::steering(task, members, &chosen, &cover)?;
    let code = |steering| Mapping::new(task.alphabet(), Steered::new(task.alphabet(), steering));
    steering.map(code).transpose()
}
