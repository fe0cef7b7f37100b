//! The two directions of a frame family.
//!
//! A coder owns whatever its unchecked loops trust. It allocates nothing in `run`, not even as a
//! clone, so its buffers are vectors of their full length.

use std::panic::{RefUnwindSafe, UnwindSafe};

use dyn_clone::{DynClone, clone_trait_object};

use crate::kernel::bits::BitQueue;

pub(crate) trait MatchFrames<S>:
    DynClone + Send + Sync + UnwindSafe + RefUnwindSafe
{
    /// Fills `symbols`, any whole number of frames, from bit `start` of `bits` on.
    fn run(&mut self, bits: &[u8], start: usize, symbols: &mut [S]);
}

pub(crate) trait DematchFrames<S>:
    DynClone + Send + Sync + UnwindSafe + RefUnwindSafe
{
    /// Appends to `out`, which has room, K bits for each frame of `symbols`, whatever these are.
    /// `valid` gets a flag for each: whether matching those bits gives those symbols.
    fn run(&mut self, symbols: &[S], out: &mut BitQueue, valid: &mut [bool]);
}

clone_trait_object!(<S> MatchFrames<S>);
clone_trait_object!(<S> DematchFrames<S>);
