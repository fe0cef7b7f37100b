//! From the notes of a parse to symbols.

use std::ptr::{copy_nonoverlapping, read_volatile};

use bytemuck::cast_slice;

use super::entry::Entry;
use super::narrow;
use super::table::{Shape, Table};
use crate::kernel::simd::{Simd, WIDEST, dispatch};
use crate::kernel::{Backend, bits};

/// The entries that are checked and written together.
const GROUP: usize = 16;

/// The bytes after its symbols that [`expand`] may overwrite.
pub(super) fn overshoot(table: &Table) -> usize {
    match table.shape {
        Shape::Block => 0,
        Shape::Packed => 64,
        Shape::Run | Shape::Ranked => table.width,
    }
}

/// Writes the words of the first `notes` to `out`, while it has room. Returns the bytes taken and
/// the bytes written.
///
/// # Safety
///
/// The notes are from a parse with this table, and none stalls.
pub(super) unsafe fn expand(
    table: &Table,
    notes: &[u8],
    out: &mut [u8],
    backend: Backend,
) -> (usize, usize) {
    let expand = match (table.shape, table.width) {
        (Shape::Block, _) if table.bytes.is_some() => {
            return from_bytes(table, notes, out, backend);
        }
        (Shape::Block, _) => {
            let count = notes.len().min(out.len());
            bits::copy_in_pieces(&notes[..count], &mut out[..count]);
            return (count, count);
        }
        (Shape::Packed, _) => from_fields,
        (Shape::Run, 8) => from_records::<8, false>,
        (Shape::Run, 16) => from_records::<16, false>,
        (Shape::Run, 32) => from_records::<32, false>,
        (Shape::Run, _) => from_records::<64, false>,
        (Shape::Ranked, 8) => from_records::<8, true>,
        (Shape::Ranked, 16) => from_records::<16, true>,
        (Shape::Ranked, 32) => from_records::<32, true>,
        (Shape::Ranked, _) => from_records::<64, true>,
    };
    // SAFETY: the caller vouches for the notes, and `expand` is the one for their table.
    let (taken, written) = unsafe { expand(table, cast_slice(notes), out, backend) };
    (taken * size_of::<Entry>(), written)
}

fn from_bytes(table: &Table, notes: &[u8], out: &mut [u8], backend: Backend) -> (usize, usize) {
    let (size, words) = (
        table.size(0),
        table.narrow.as_ref().and(table.bytes.as_ref()),
    );
    let count = notes.len().min(out.len() / size);
    let (notes, out) = (&notes[..count], &mut out[..count * size]);
    if count >= WIDEST {
        dispatch!(backend, |simd| match size {
            2 => narrow::expand(simd, words, 2, notes, out),
            4 => narrow::expand(simd, words, 4, notes, out),
            _ => narrow::expand(simd, words, 8, notes, out),
        }, else unreachable!("only vectors have notes of a byte"));
    } else {
        for (&note, out) in notes.iter().zip(out.chunks_exact_mut(size)) {
            let (byte, bits) = (
                words.map_or(note, |words| words[usize::from(note)]),
                8 / size,
            );
            (0..size).for_each(|place| out[place] = (byte >> (place * bits)) % (1 << bits));
        }
    }
    (count, count * size)
}

/// # Safety
///
/// As for [`expand`], and the table has this width and shape.
unsafe fn from_records<const WIDTH: usize, const RANKED: bool>(
    table: &Table,
    entries: &[Entry],
    out: &mut [u8],
    backend: Backend,
) -> (usize, usize) {
    let (records, sizes) = (table.records().as_ptr(), table.sizes.as_ptr());
    // SAFETY: it is given an entry that has a record, and a place with room for one. Loading the
    // fields of an entry is faster than extracting them.
    let one = move |entry: &Entry, to: *mut u8| unsafe {
        let (place, size) = if RANKED {
            (entry.content() * WIDTH, *sizes.add(entry.content()))
        } else {
            let big = usize::from(cfg!(target_endian = "big"));
            let place = read_volatile(&bytemuck::cast_ref::<_, [u16; 2]>(entry)[1 - big]);
            let size = read_volatile(&bytemuck::cast_ref::<_, [u8; 4]>(entry)[1 + big]);
            (8 * usize::from(place), size)
        };
        copy_nonoverlapping(records.add(place), to, WIDTH);
        usize::from(size)
    };
    backend.run(
        #[inline(always)]
        move || {
            in_groups(table, entries, out, WIDTH, one, |group, to| {
                one_by_one(group, to, one)
            })
        },
    )
}

/// # Safety
///
/// As for [`expand`], and the table is `Packed`.
unsafe fn from_fields(
    table: &Table,
    entries: &[Entry],
    out: &mut [u8],
    backend: Backend,
) -> (usize, usize) {
    let (bits, fields) = (table.field_bits, table.width);
    let unused = ((1usize << bits) - 1) as u8;
    let one = move |entry: &Entry, to: *mut u8| {
        let symbol = |field| (entry.content() >> (field * bits)) as u8 & unused;
        let symbols = (0..fields)
            .map(symbol)
            .take_while(|&symbol| symbol != unused);
        // SAFETY: it is given room for eight symbols.
        let write = |(at, symbol)| unsafe { to.add(at).write(symbol) };
        symbols.enumerate().map(write).count()
    };
    if backend.has_byte_operations() {
        // The fields of an entry go to a byte each. Any bytes beyond them get ones from above it.
        let place = |field: usize| if field < fields { 8 + field * bits } else { 32 };
        let places = std::array::from_fn(|field| place(field) as u8);
        return dispatch!(backend, |simd| {
            let unused = simd.splat([unused; 4]);
            let eight = |entries: &[u32; 8], to: *mut u8| {
                let symbols = simd.and(simd.fields8(entries, places), unused);
                let (symbols, count) = simd.compress8(symbols, unused);
                // SAFETY: there is room for 64 symbols.
                unsafe { to.cast::<[u8; 64]>().write(simd.bytes(symbols)) };
                count
            };
            let group = |group: &[Entry; GROUP], to| one_by_one(cast_slice(group), to, eight);
            in_groups(table, entries, out, 8, one, group)
        }, else unreachable!("byte operations need vectors"));
    }
    in_groups(table, entries, out, 8, one, |group, to| {
        one_by_one(group, to, one)
    })
}

#[inline(always)]
fn one_by_one<T>(items: &[T], to: *mut u8, write: impl Fn(&T, *mut u8) -> usize) -> usize {
    let mut at = 0;
    for item in items {
        at += write(item, to.wrapping_add(at));
    }
    at
}

/// Has `group` or `one` write entries that are no escapes, to a place with `width` bytes for each.
/// Returns the entries taken and the bytes written.
#[inline(always)]
fn in_groups(
    table: &Table,
    entries: &[Entry],
    out: &mut [u8],
    width: usize,
    one: impl Fn(&Entry, *mut u8) -> usize,
    group: impl Fn(&[Entry; GROUP], *mut u8) -> usize,
) -> (usize, usize) {
    let (mut rest, mut at) = (entries, 0);
    'all: while !rest.is_empty() {
        while let Some((first, after)) = rest.split_first_chunk::<GROUP>()
            && at + GROUP * width <= out.len()
            && !Entry::any_escape(first)
        {
            at += group(first, out.as_mut_ptr().wrapping_add(at));
            rest = after;
        }
        for entry in rest.iter().take(GROUP) {
            let room = &mut out[at..];
            at += match entry.is_escape() {
                false if width <= room.len() => one(entry, room.as_mut_ptr()),
                true if table.size(entry.content()) <= room.len() => {
                    table.write(entry.content(), room)
                }
                _ => break 'all,
            };
            rest = &rest[1..];
        }
    }
    (entries.len() - rest.len(), at)
}
