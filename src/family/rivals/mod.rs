//! What other matchers reach on frames of the same size.

mod ccdm;
mod sphere;

pub(super) use self::sphere::sphere;
use super::task::Task;
use crate::{FrameSize, Pmf};

/// Divergences per symbol from the target.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Comparison {
    /// Of constant-composition matching, if a composition carries the bits.
    pub ccdm_divergence: Option<f64>,
    /// Of the 2ᴷ likeliest frames, which no matcher can beat.
    pub sphere_divergence: f64,
    /// Whether that is exact, or an approximation.
    pub sphere_exact: bool,
}

/// The rivals' figures, for a size that the target's symbols can carry.
pub(crate) fn compare(target: &Pmf, size: FrameSize) -> Comparison {
    let task = Task::new(target, size);
    let sphere = sphere(&task);
    Comparison {
        ccdm_divergence: ccdm::divergence(&task),
        sphere_divergence: sphere.divergence,
        sphere_exact: sphere.exact,
    }
}
