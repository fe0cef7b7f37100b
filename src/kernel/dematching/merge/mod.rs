//! From table entries to a bit stream.

#[cfg(target_arch = "x86_64")]
mod x86;

use std::ops::Range;

use super::table::Table;
use crate::kernel::bits::WINDOW;
use crate::kernel::simd::prefetch;
use crate::kernel::{Backend, BitQueue};

/// Where some groups of symbols are.
#[derive(Clone, Copy)]
pub(super) struct Groups {
    pub(super) start: *const u8,
    pub(super) group_bytes: usize,
}

/// Appends the bits of the table's entries at `indices`, and says how many it took. It stops at an
/// entry that escapes to the reference, and may stop when `out` is nearly full.
///
/// Meanwhile it fetches one of the `next` groups for each entry.
///
/// # Safety
///
/// Each of `indices` is an index of the table's entries.
pub(super) unsafe fn merge(
    table: &Table,
    indices: &[u32],
    next: Groups,
    out: &mut BitQueue,
    backend: Backend,
) -> usize {
    let indexed = match round_size(table) {
        ..=2 => indexed::<2>,
        3 => indexed::<3>,
        4 => indexed::<4>,
        5 => indexed::<5>,
        _ => indexed::<6>,
    };
    // SAFETY: the caller vouches for the indices.
    unsafe { indexed(&table.entries, indices, next, out, backend) }
}

/// The entries that fit a window all but rarely.
fn round_size(table: &Table) -> usize {
    (43.0 / table.mean_bits) as usize
}

/// Packs and merges in one pass, where the groups of a block code and the back end allow it. Says
/// how many groups it took from the start of `symbols`: none if it meets anything unusual at once.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn directly(
    table: &Table,
    symbols: &[u8],
    scratch: &mut [u32],
    out: &mut BitQueue,
    backend: Backend,
) -> usize {
    #[cfg(target_arch = "x86_64")]
    if let Backend::Avx2(cpu) = backend.narrower()
        && (table.grouping.symbols, table.grouping.slot) == (4, Some(4))
        && table.states() == 1
        && round_size(table) >= 6
    {
        let (groups, mut writer) = (scratch.len().min(out.room() / WINDOW), Writer::new(out));
        let scratch = &mut scratch[..groups];
        // SAFETY: there is a window of room for each group.
        let taken = unsafe { x86::rounds_of_fours(table, symbols, scratch, &mut writer, cpu) };
        if let Some(mut done) = taken {
            // The round at which it stopped is packed. It may be merely too long for one store.
            for &index in &scratch[done..done + 6] {
                let entry = table.entries[index as usize];
                // SAFETY: as above.
                if !unsafe { writer.store(entry, entry as u32) } {
                    break;
                }
                done += 1;
            }
            writer.finish(out);
            return done;
        }
    }
    0
}

/// As [`merge`], for the entries that `entry` gives for these `groups`.
pub(super) fn plainly(
    table: &Table,
    groups: Range<usize>,
    entry: impl Fn(usize) -> u64,
    out: &mut BitQueue,
) -> usize {
    let (count, entry) = (groups.len(), move |group| entry(groups.start + group));
    match round_size(table) {
        ..4 => in_rounds::<2>(count, entry, |_, _| 0, |_| {}, out),
        _ => in_rounds::<4>(count, entry, |_, _| 0, |_| {}, out),
    }
}

/// # Safety
///
/// As for [`merge`].
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
unsafe fn indexed<const N: usize>(
    entries: &[u64],
    indices: &[u32],
    next: Groups,
    out: &mut BitQueue,
    backend: Backend,
) -> usize {
    let indices = &indices[..indices.len().min(out.room() / WINDOW)];
    // SAFETY: it is asked for groups that have an index, for which the caller vouches.
    let entry =
        move |group| unsafe { *entries.get_unchecked(*indices.get_unchecked(group) as usize) };
    let start = move |group: usize| next.start.wrapping_add(group * next.group_bytes);
    #[cfg(target_arch = "x86_64")]
    if let Backend::Avx2(cpu) = backend.narrower() {
        let faster = |done: usize, writer: &mut Writer| {
            let next = Groups {
                start: start(done),
                ..next
            };
            // SAFETY: the caller vouches for the indices, and there is a window of room for each.
            unsafe { x86::rounds::<N>(entries, &indices[done..], next, writer, cpu) }
        };
        return in_rounds::<N>(indices.len(), entry, faster, |_| {}, out);
    }
    in_rounds::<N>(
        indices.len(),
        entry,
        |_, _| 0,
        move |group| prefetch(start(group)),
        out,
    )
}

/// Joins `N` of `count` entries for each store. That is more than are sure to fit a window, but
/// they nearly always do; where they do not, it takes them one by one. First `faster` may take
/// some, and `each_round` is told how far the rest have got.
#[inline(always)]
fn in_rounds<const N: usize>(
    count: usize,
    entry: impl Fn(usize) -> u64,
    faster: impl Fn(usize, &mut Writer) -> usize,
    each_round: impl Fn(usize),
    out: &mut BitQueue,
) -> usize {
    let (count, mut writer, mut done) = (count.min(out.room() / WINDOW), Writer::new(out), 0);
    'all: while done < count {
        done += faster(done, &mut writer);
        while done + N <= count {
            each_round(done);
            // From the last entry back, each shifts those after it by its own length: the shift
            // ignores all but its lowest bits, and the lengths that stay behind are masked later.
            let (mut bits, mut len) = (0u64, 0);
            for entry in (0..N).rev().map(|place| entry(done + place)) {
                bits = bits.wrapping_shr(entry as u32) | entry;
                len += entry as u32;
            }
            // SAFETY: there is a window of room for each entry.
            if !unsafe { writer.store(bits, len) } {
                break;
            }
            done += N;
        }
        for entry in (done..count.min(done + N)).map(&entry) {
            // SAFETY: as above.
            if !unsafe { writer.store(entry, entry as u32) } {
                break 'all;
            }
            done += 1;
        }
    }
    writer.finish(out);
    done
}

/// The tail of a [`BitQueue`].
struct Writer {
    target: *mut u8,
    /// The bits of the unfinished byte, at the top.
    carry: u64,
    used: u64,
}

impl Writer {
    fn new(queue: &mut BitQueue) -> Self {
        let (byte, used) = (queue.tail / 8, queue.tail as u64 % 8);
        let carry = u64::from(queue.bytes[byte] & !(0xff >> used)) << 56;
        Self {
            target: queue.bytes.as_mut_ptr().wrapping_add(byte),
            carry,
            used,
        }
    }

    /// Makes what was written part of the queue.
    fn finish(self, queue: &mut BitQueue) {
        queue.tail = 8 * (self.target.addr() - queue.bytes.as_ptr().addr()) + self.used as usize;
    }

    /// Appends the top `len` of `bits` if they fit a window, and says whether they did. Of the
    /// other bits, only the lowest eight may be set.
    ///
    /// # Safety
    ///
    /// The queue has a window of room.
    #[inline(always)]
    unsafe fn store(&mut self, bits: u64, len: u32) -> bool {
        if len > WINDOW as u32 {
            return false;
        }
        let (joined, end) = (
            self.carry | (bits & !0xff) >> self.used,
            self.used + u64::from(len),
        );
        // SAFETY: the queue's storage is padded.
        unsafe { self.target.cast::<u64>().write_unaligned(joined.to_be()) };
        (self.carry, self.used) = (joined << (end & 56), end % 8);
        self.target = self.target.wrapping_add(end as usize / 8);
        true
    }
}
