//! Symbols and data as packed bits, the first highest, with each frame from a new byte.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::Symbol;
use crate::kernel::bits::{WINDOW, peek};

/// The bits that a symbol of `bits` takes, so that bytes hold whole symbols and frames whole bytes.
pub(super) fn width(bits: usize, symbols: usize) -> usize {
    bits.next_power_of_two()
        .max(8 >> symbols.trailing_zeros().min(3))
}

/// Fills `symbols` from those `packed` to `width` bits. Each pass cuts every byte in two.
/// `spare` is twice as long as `symbols`.
#[inline(always)]
pub(super) fn unpack<S: Symbol>(packed: &[u8], width: usize, symbols: &mut [S], spare: &mut [u8]) {
    let (mut bytes, mut spare, mut half) = (&packed[..symbols.len() * width / 8], spare, 4);
    let last = if size_of::<S>() == 1 {
        2 * width
    } else {
        width
    };
    while half >= last {
        let (halves, rest) = spare.split_at_mut(2 * bytes.len());
        halve(bytes, half, halves);
        (bytes, spare, half) = (halves, rest, half / 2);
    }
    match (size_of::<S>(), width) {
        (1, 8) | (2, 16) => cast_slice_mut(symbols).copy_from_slice(bytes),
        (1, _) => halve(bytes, half, cast_slice_mut(symbols)),
        _ => symbols
            .iter_mut()
            .zip(bytes)
            .for_each(|(symbol, &byte)| *symbol = S::from_index(byte.into())),
    }
}

#[inline(always)]
fn halve(bytes: &[u8], half: usize, halves: &mut [u8]) {
    let mask = 0x0101 * ((1 << half) - 1);
    for (pair, byte) in halves
        .as_chunks_mut()
        .0
        .iter_mut()
        .zip(bytes.iter().copied().map(u16::from))
    {
        *pair = ((byte << 8 | byte >> half) & mask).to_le_bytes();
    }
}

/// The inverse of [`unpack`], for the low bits of any `symbols`. Returns the OR of them all.
#[inline(always)]
pub(super) fn pack<S: Symbol>(
    symbols: &[S],
    width: usize,
    packed: &mut [u8],
    mut spare: &mut [u8],
) -> usize {
    let (mut bytes, mut half, mut any) = (cast_slice(symbols), width, None);
    if size_of::<S>() == 2 && width < 16 {
        let narrow;
        (narrow, spare) = spare.split_at_mut(symbols.len());
        narrow
            .iter_mut()
            .zip(symbols)
            .for_each(|(byte, symbol)| *byte = symbol.index() as u8);
        bytes = narrow;
    }
    while half < 4 {
        let (pairs, rest) = spare.split_at_mut(bytes.len() / 2);
        any = any.or(Some(join(bytes, half, pairs)));
        (bytes, spare, half) = (pairs, rest, 2 * half);
    }
    match half {
        4 => any = any.or(Some(join(bytes, half, packed))),
        _ => packed[..bytes.len()].copy_from_slice(bytes),
    }
    let any = any.filter(|_| size_of::<S>() == 1);
    any.unwrap_or_else(|| symbols.iter().fold(0, |any, &symbol| any | symbol.into()))
        .into()
}

#[inline(always)]
fn join(halves: &[u8], half: usize, bytes: &mut [u8]) -> u16 {
    let (mask, factor, mut any) = (0x0101 * ((1 << half) - 1), 1 + (0x100 << half), 0);
    for (byte, &pair) in bytes.iter_mut().zip(halves.as_chunks().0) {
        let pair = u16::from_le_bytes(pair);
        *byte = ((pair & mask).wrapping_mul(factor) >> 8) as u8;
        any |= pair;
    }
    (any | any >> 8) & 0xff
}

/// Copies `frames` of so many `bits` from one pitch to another, from the bit `start` on. It may
/// overwrite the gaps between them, and eight bytes after the last.
#[inline(always)]
pub(super) fn respace(
    (source, start, from_pitch): (&[u8], usize, usize),
    (target, to_pitch): (&mut [u8], usize),
    bits: usize,
    frames: usize,
) {
    for frame in 0..frames {
        let (from, to) = (start + frame * from_pitch, frame * to_pitch);
        let (target, used) = (&mut target[to / 8..], to % 8);
        let kept = u64::from(target[0] & !(0xff >> used)) << 56;
        target[..8].copy_from_slice(&(kept | peek(source, from) >> used).to_be_bytes());
        let mut done = WINDOW;
        while done < bits + used {
            let window = peek(source, from + done - used);
            target[done / 8..][..8].copy_from_slice(&window.to_be_bytes());
            done += WINDOW;
        }
    }
}
