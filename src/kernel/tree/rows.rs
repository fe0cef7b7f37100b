//! The operations on rows: transposition, moves and look-ups.

use std::array::from_fn;
use std::num::NonZeroU32;

use bytemuck::{Zeroable, bytes_of, cast_slice_mut};

use crate::kernel::simd::{Column, Simd, settled};

/// The frames in a batch.
pub(crate) const FRAMES: usize = 64;

/// The bytes of each frame that are transposed at once.
pub(super) const TILE: usize = 16;

/// A byte of each frame, in an order that depends on the back end.
pub(super) type Row = Column<{ FRAMES / 4 }>;

/// Shifts the bytes of a row, and takes the bits `mask` of them for another.
#[derive(Clone, Copy)]
pub(super) struct Move {
    /// The offset of the row, in bytes.
    from: u32,
    left: u32,
    right: u32,
    /// It is repeated for four bytes.
    mask: u32,
    /// The offset of the row that this and the moves before it make up, if no more follow.
    to: Option<NonZeroU32>,
}

impl Move {
    /// The moves for `wires` from bit to bit, which are in the order of their ends. They clear the
    /// other bits of those rows.
    pub fn all(wires: &[[usize; 2]]) -> Vec<Self> {
        let mut moves = Vec::<Self>::new();
        for row in wires.chunk_by(|a, b| a[1] / 8 == b[1] / 8) {
            let is_parallel =
                |a: &[usize; 2], b: &[usize; 2]| a[0] / 8 == b[0] / 8 && a[0] + b[1] == a[1] + b[0];
            let mut fields = row.chunk_by(is_parallel).peekable();
            while let Some(field @ &[[from, to], ..]) = fields.next() {
                moves.push(Self {
                    from: (from / 8 * FRAMES) as u32,
                    left: (to % 8).saturating_sub(from % 8) as u32,
                    right: (from % 8).saturating_sub(to % 8) as u32,
                    mask: field.iter().map(|wire| 0x0101_0101 << (wire[1] % 8)).sum(),
                    to: NonZeroU32::new((to / 8 * FRAMES + 1) as u32)
                        .filter(|_| fields.peek().is_none()),
                });
            }
        }
        moves
    }
}

/// Makes the `moves` in turn.
///
/// # Safety
///
/// The moves are between these `rows`.
#[inline(always)]
pub(super) unsafe fn apply<V: Simd>(simd: V, moves: &[Move], rows: &mut [Row]) {
    let rows = rows.as_mut_ptr();
    let mut row = [V::Vector::zeroed(); FRAMES / 16];
    for step in moves {
        let (left, right) = (simd.splat32(step.left), simd.splat32(step.right));
        let mask = simd.splat32(step.mask);
        // SAFETY: the caller vouches for the rows, which are aligned for any vector.
        unsafe {
            let at = |offset: u32| rows.byte_add(offset as usize).cast::<V::Vector>();
            for (part, bits) in row.iter_mut().enumerate().take(FRAMES / V::BYTES) {
                let shifted = simd.right32(simd.left32(*at(step.from).add(part), left), right);
                *bits = simd.or(*bits, simd.and(shifted, mask));
            }
            if let Some(to) = step.to {
                for (part, bits) in row.iter_mut().enumerate().take(FRAMES / V::BYTES) {
                    *at(to.get() - 1).add(part) = std::mem::replace(bits, V::Vector::zeroed());
                }
            }
        }
    }
}

/// Adds the bits of `rows` to those of `all`.
#[inline(always)]
pub(super) fn merge<'a, V: Simd>(simd: V, rows: impl Iterator<Item = &'a Row>, all: &mut Row) {
    for row in rows {
        for part in 0..FRAMES / V::BYTES {
            simd.set(all, part, simd.or(simd.get(all, part), simd.get(row, part)));
        }
    }
}

/// Transposes the 16 × 16 bytes that lie in the same lane.
#[inline(always)]
fn transposed<V: Simd>(simd: V, mut tile: [V::Vector; TILE]) -> [V::Vector; TILE] {
    for _ in 0..4 {
        let before = tile;
        for i in 0..TILE / 2 {
            tile[2 * i] = simd.zip_low8(before[i], before[TILE / 2 + i]);
            tile[2 * i + 1] = simd.zip_high8(before[i], before[TILE / 2 + i]);
        }
    }
    tile
}

/// Fills the first `rows` with the first bytes of each frame.
#[inline(always)]
pub(super) fn read<V: Simd>(simd: V, frames: &[u8], pitch: usize, rows: &mut [Row]) {
    let (first, rows) = (
        frames[..(FRAMES - 1) * pitch + TILE].as_ptr(),
        &mut rows[..TILE],
    );
    for part in 0..FRAMES / V::BYTES {
        let mut tile = [V::Vector::zeroed(); TILE];
        for (i, vector) in tile.iter_mut().enumerate() {
            let frame = part * V::BYTES + i * V::LANES;
            // SAFETY: the slice above covers a tile of each frame.
            *vector = unsafe { simd.load_lanes(|lane| first.add((frame + lane) * pitch)) };
        }
        for (row, vector) in rows.iter_mut().zip(transposed(simd, tile)) {
            simd.set(row, part, vector);
        }
    }
}

/// The inverse of [`read`]. It writes the frames in their order, as short ones overlap.
#[inline(always)]
pub(super) fn write<V: Simd>(simd: V, rows: &[Row], frames: &mut [u8], pitch: usize) {
    let (first, rows) = (
        frames[..(FRAMES - 1) * pitch + TILE].as_mut_ptr(),
        &rows[..TILE],
    );
    for part in 0..FRAMES / V::BYTES {
        let mut tile = [V::Vector::zeroed(); TILE];
        for (vector, row) in tile.iter_mut().zip(rows) {
            *vector = simd.get(row, part);
        }
        for (i, vector) in transposed(simd, tile).into_iter().enumerate() {
            let frame = part * V::BYTES + i * V::LANES;
            // SAFETY: the slice above covers a tile of each frame.
            unsafe { simd.store_lanes(|lane| first.add((frame + lane) * pitch), vector) };
        }
    }
}

/// Which frames have a byte below 128 in `row`.
#[inline(always)]
pub(super) fn without_top_bit<V: Simd>(_: V, row: &Row) -> [bool; FRAMES] {
    let place = |f: usize| f - f % V::BYTES + f % V::LANES * 16 + f % V::BYTES / V::LANES;
    from_fn(|frame| bytes_of(row)[place(frame)] < 128)
}

/// Replaces each byte by its entry. Unless the table is `wide`, its halves are equal.
#[inline(always)]
pub(super) fn look_up_bytes<V: Simd>(simd: V, table: &[u8; 256], wide: bool, rows: &mut [Row]) {
    // The compiler knows that no store changes a copy, and keeps what it derives from it.
    let (vectors, copy) = (cast_slice_mut::<_, V::Vector>(rows), *table);
    if V::IS_PLAIN {
        for eight in cast_slice_mut::<_, [u8; 8]>(vectors) {
            let indices = settled(u64::from_le_bytes(*eight));
            for (i, byte) in eight.iter_mut().enumerate() {
                // SAFETY: it is a reference. Single stores beat the compiler's joining of bytes.
                unsafe {
                    std::ptr::write_volatile(byte, table[usize::from((indices >> (8 * i)) as u8)])
                };
            }
        }
    } else if wide {
        for vector in vectors {
            *vector = simd.look_up8(&copy, true, *vector);
        }
    } else {
        for vector in vectors {
            *vector = simd.look_up8(&copy, false, *vector);
        }
    }
}

/// Likewise for pairs of rows, and a table whose length is a power of two.
#[inline(always)]
pub(super) fn look_up_words(table: &[u16], rows: &mut [Row]) {
    let last = table.len().checked_sub(1).expect("a table has an entry");
    for [low, high] in cast_slice_mut::<_, [[u8; FRAMES]; 2]>(rows) {
        for (low, high) in low.iter_mut().zip(high) {
            [*low, *high] =
                table[usize::from(u16::from_le_bytes([*low, *high])) & last].to_le_bytes();
        }
    }
}
