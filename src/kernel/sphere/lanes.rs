//! What the vector loops share. They have a frame to each element of 32 bits.

use super::{LANES, Table};
use crate::FrameSize;
use crate::kernel::Backend;
use crate::kernel::simd::{self, Simd, prefetch};

/// The symbols that fill a lane, and those that are moved to or from a frame at once.
pub(super) const GROUP: usize = 4;
pub(super) const TILE: usize = 4 * GROUP;

/// The bytes from one frame to the next where a batch is kept a byte to a symbol. An odd number of
/// tiles spreads the frames over the sets of the cache.
pub(super) fn frame_stride(size: FrameSize) -> usize {
    (size.symbols.div_ceil(TILE) | 1) * TILE
}

/// The back end for a batch of so many frames. A few are faster one by one.
pub(super) fn fitted(backend: Backend, frames: usize) -> Option<Backend> {
    match frames {
        ..4 => None,
        4..9 => Some(backend.narrower()),
        _ => Some(backend),
    }
}

/// A number for each frame of a batch.
pub(super) type Column = simd::Column<LANES>;

/// Asks for the likeliest records of a row before they are needed, a share with each part.
pub(super) struct Lookahead {
    next: *const u8,
    lines: usize,
    /// The bytes from there to the second sheet, if that is busy.
    sheet: usize,
}

impl Lookahead {
    /// For the middle of the row at `position`, unless the table is small enough to stay near. That
    /// is half the row, or more if the `frames` are many for it, and less if they are few.
    #[inline(always)]
    pub(super) fn new<V: Simd>(table: &Table, position: Option<usize>, frames: usize) -> Self {
        let row = position.and_then(|position| table.rows.get(position));
        let row = row.filter(|_| table.items.len() > 1 << 17);
        let (start, len) = row.map_or((0, 0), |row| (row.start, row.last as usize));
        // In items, of which a cache line has 16.
        let (parts, wanted) = (parts::<V>(frames).len(), (4 * frames).clamp(len / 2, len));
        let lines = wanted
            .div_ceil(16 << parts.max(1).ilog2())
            .min(4 * V::WIDTH);
        let middle = table.items.as_ptr().wrapping_add(start + len / 2);
        Self {
            next: middle.wrapping_sub(8 * lines * parts).cast(),
            lines,
            sheet: 4 * table.busy_sheet,
        }
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self) {
        for _ in 0..self.lines {
            prefetch(self.next);
            prefetch(self.next.wrapping_add(self.sheet));
            self.next = self.next.wrapping_add(64);
        }
    }
}

/// The vectors of a [`Column`] that hold so many frames.
#[inline(always)]
pub(super) fn parts<V: Simd>(frames: usize) -> std::ops::Range<usize> {
    0..frames.min(LANES).div_ceil(V::WIDTH)
}
