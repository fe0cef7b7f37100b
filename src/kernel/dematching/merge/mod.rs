//! From table entries to a bit stream.

#[cfg(target_arch = "x86_64")]
mod x86;

use super::table::Table;
use crate::kernel::bits::WINDOW;
use crate::kernel::{Backend, BitQueue};

/// Where some groups of symbols are.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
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
    let (entries, indices) = (
        &table.entries[..],
        &indices[..indices.len().min(out.room() / WINDOW)],
    );
    // SAFETY: the caller vouches for the indices, and there is a window of room for each.
    unsafe {
        match round_size(table) {
            ..=2 => in_rounds::<2>(entries, indices, next, out, backend),
            3 => in_rounds::<3>(entries, indices, next, out, backend),
            4 => in_rounds::<4>(entries, indices, next, out, backend),
            5 => in_rounds::<5>(entries, indices, next, out, backend),
            _ => in_rounds::<6>(entries, indices, next, out, backend),
        }
    }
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
    if let Some(cpu) = backend.avx2()
        && (table.grouping.symbols, table.grouping.slot()) == (4, Some(4))
        && table.successors.is_empty()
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

/// Joins `N` entries for each store. That is more than are sure to fit a window, but they nearly
/// always do; where they do not, it takes them one by one.
///
/// # Safety
///
/// As for [`merge`], and `out` has a window of room for each index.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
unsafe fn in_rounds<const N: usize>(
    entries: &[u64],
    indices: &[u32],
    next: Groups,
    out: &mut BitQueue,
    backend: Backend,
) -> usize {
    // SAFETY: the caller vouches for the indices.
    let entry = |index: &u32| unsafe { *entries.get_unchecked(*index as usize) };
    let (mut writer, mut rest) = (Writer::new(out), indices);
    'all: while !rest.is_empty() {
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = backend.avx2() {
            let start = next
                .start
                .wrapping_add((indices.len() - rest.len()) * next.group_bytes);
            let next = Groups { start, ..next };
            // SAFETY: as for this function.
            rest = &rest[unsafe { x86::rounds::<N>(entries, rest, next, &mut writer, cpu) }..];
        }
        while let Some((round, after)) = rest.split_first_chunk::<N>() {
            // From the last entry back, each shifts those after it by its own length: the shift
            // ignores all but its lowest bits, and the lengths that stay behind are masked later.
            let (mut bits, mut len) = (0u64, 0);
            for entry in round.iter().rev().map(entry) {
                bits = bits.wrapping_shr(entry as u32) | entry;
                len += entry as u32;
            }
            // SAFETY: the caller vouches for the room.
            if !unsafe { writer.store(bits, len) } {
                break;
            }
            rest = after;
        }
        for entry in rest.iter().take(N).map(entry) {
            // SAFETY: the caller vouches for the room.
            if !unsafe { writer.store(entry, entry as u32) } {
                break 'all;
            }
            rest = &rest[1..];
        }
    }
    writer.finish(out);
    indices.len() - rest.len()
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
