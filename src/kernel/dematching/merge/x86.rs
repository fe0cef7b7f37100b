//! The rounds of [`merge`](super::merge), pipelined by hand.
//!
//! Instructions that wait for their inputs clog the CPU's schedulers. So each turn loads one round,
//! joins the one before, and stores the one before that. This takes all fifteen registers, and the
//! compiler's own allocation spills enough of them to lose the gain.

use std::arch::asm;

use super::{Groups, Table, Writer};
use crate::kernel::Backend;
use crate::kernel::bits::WINDOW;
use crate::kernel::simd::{Avx2, Simd};

type Vector = <Avx2 as Simd>::Vector;

/// Loads into `$entry` the `$k`th entry from the end of the round that is `$ahead` rounds ahead.
#[rustfmt::skip]
macro_rules! load {
    ($entry:literal, $k:literal, $ahead:literal) => {
        concat!(
            "mov ", $entry, "d, [rdi + 4 * ({n} * (", $ahead, " + 1) - 1 - ", $k, ")]\n",
            "mov ", $entry, ", [rsi + 8 * ", $entry, "]\n",
        )
    };
}

/// If a round has a `$k`th entry, puts it before `$bits` and loads the next round's.
#[rustfmt::skip]
macro_rules! prepend {
    ($entry:literal, $k:literal, $bits:literal, $len:literal, $ahead:literal) => {
        concat!(
            ".if {n} > ", $k, "\n",
            "shrx ", $bits, ", ", $bits, ", ", $entry, "\n",
            "or ", $bits, ", ", $entry, "\n",
            "add ", $len, ", ", $entry, "d\n",
            load!($entry, $k, $ahead),
            ".endif\n",
        )
    };
}

/// Joins the loaded round into `$bits` and `$len`, with five other pieces of work in between.
#[rustfmt::skip]
macro_rules! join {
    ($bits:literal, $len:literal, $ahead:literal, [$a:expr, $b:expr, $c:expr, $d:expr, $e:expr]) => {
        concat!(
            "shrx ", $bits, ", r8, r9\n",
            "or ", $bits, ", r9\n",
            "lea ", $len, ", [r8 + r9]\n",
            load!("r8", 0, $ahead), load!("r9", 1, $ahead), $a,
            prepend!("r10", 2, $bits, $len, $ahead), $b,
            prepend!("r11", 3, $bits, $len, $ahead), $c,
            prepend!("r12", 4, $bits, $len, $ahead), $d,
            prepend!("r13", 5, $bits, $len, $ahead), $e,
        )
    };
}

/// Joins the loaded round, and meanwhile stores `$old` as [`Writer::store`] does, or jumps to `$out`.
#[rustfmt::skip]
macro_rules! turn {
    ($bits:literal, $len:literal, $ahead:literal, $old:literal, $old_len:literal, $wide:literal, $out:literal) => {
        join!($bits, $len, $ahead, [
            concat!("cmp ", $old_len, ", {window}\n", "ja ", $out, "\n", "and ", $old, ", -256\n"),
            concat!("shrx ", $old, ", ", $old, ", rcx\n", "add ecx, ", $old_len, "\n"),
            concat!("or rax, ", $old, "\n", "mov ", $old_len, ", ecx\n", "and ecx, 7\n"),
            concat!("movbe [rdx], rax\n", "and ", $old_len, ", 56\n", "shlx rax, rax, ", $wide, "\n"),
            concat!("shr ", $old_len, ", 3\n", "add rdx, ", $wide, "\n")
        ])
    };
}

/// Packs the `$k`th eight of those that this pass is to pack.
/// Their symbols are rbx bytes from their indices, and are clamped to the alphabet.
#[rustfmt::skip]
macro_rules! pack {
    ($k:literal) => {
        concat!(
            "vpmaxub ymm0, ymm0, [rdi + rbx + 4 * {lead} + 32 * ", $k, "]\n",
            "vpminub ymm4, ymm1, [rdi + rbx + 4 * {lead} + 32 * ", $k, "]\n",
            "vpmaddubsw ymm4, ymm4, ymm2\n",
            "vpmaddwd ymm4, ymm4, ymm3\n",
            "vmovdqu [rdi + 4 * {lead} + 32 * ", $k, "], ymm4\n",
        )
    };
}

/// The groups by which packing on the way is ahead of storing.
const LEAD: usize = 64;

/// Takes rounds of `N` entries while they fit a window, but for the last few, and says how many
/// entries it took.
///
/// # Safety
///
/// Each of `indices` is an index of `entries`, and `out` has a window of room for each.
pub(super) unsafe fn rounds<const N: usize>(
    entries: &[u64],
    indices: &[u32],
    next: Groups,
    out: &mut Writer,
    cpu: Avx2,
) -> usize {
    let Some(last) = indices.len().checked_sub(6 * N) else {
        return 0;
    };
    let (first, unused) = (indices.as_ptr().cast_mut(), [cpu.splat64(0); 4]);
    // SAFETY: a pass reads six rounds, and writes no index. The caller vouches for the rest.
    unsafe { pipeline::<N, 0>(entries, first, last, next, unused, out).0 }
}

/// As [`rounds`] of six, straight from `symbols` in groups of four, with `scratch` for their
/// indices. `None` if it meets a symbol outside the alphabet; what it wrote is then of no use.
///
/// The vector units pack while the others merge, which spares a pass over the chunk.
///
/// # Safety
///
/// `out` has a window of room for each of `scratch`.
pub(super) unsafe fn rounds_of_fours(
    table: &Table,
    symbols: &[u8],
    scratch: &mut [u32],
    out: &mut Writer,
    cpu: Avx2,
) -> Option<usize> {
    let (grouping, base) = (table.grouping, table.grouping.alphabet as u32);
    assert!(grouping.symbols == 4 && grouping.slot == Some(4));
    let last = scratch
        .len()
        .min(symbols.len() / 4)
        .checked_sub(LEAD + 4 * 6)?;
    grouping
        .pack(symbols, &mut scratch[..LEAD], Backend::Avx2(cpu))
        .then_some(())?;
    let vectors = [
        0,
        (base - 1) * 0x0101_0101,
        (base << 8 | 1) * 0x1_0001,
        base.pow(2) << 16 | 1,
    ];
    let (first, vectors) = (scratch.as_mut_ptr(), vectors.map(|word| cpu.splat32(word)));
    // SAFETY: a pass packs four rounds, `LEAD` groups ahead, and reads fewer than that. Clamped
    // symbols give indices of the table. The caller vouches for the room.
    let (done, largest) = unsafe {
        pipeline::<6, 1>(
            &table.entries,
            first,
            last,
            Groups {
                start: symbols.as_ptr(),
                group_bytes: 4,
            },
            vectors,
            out,
        )
    };
    cpu.bytes(largest)
        .iter()
        .all(|&symbol| u32::from(symbol) < base)
        .then_some(done)
}

/// Makes passes of four rounds, which start at `first` and no later than `last` indices after it.
/// If `PACKS` is 1, `symbols` are packed by `vectors`, the first of which gathers the largest;
/// else they are only fetched. Returns the entries taken, and that vector.
///
/// # Safety
///
/// The CPU is an [`Avx2`]. See the two callers for the rest.
#[rustfmt::skip]
#[target_feature(enable = "avx2,bmi2,movbe")]
unsafe fn pipeline<const N: usize, const PACKS: usize>(
    entries: &[u64],
    first: *mut u32,
    last: usize,
    symbols: Groups,
    [mut largest, clamp, byte_weights, pair_weights]: [Vector; 4],
    out: &mut Writer,
) -> (usize, Vector) {
    const { assert!(2 <= N && N <= 6 && 6 * N <= LEAD && (PACKS == 0 || N == 6)) };
    let mut round = first;
    // SAFETY: the caller vouches for the memory. Each store moves on by a window at most. The
    // stack holds the way to the symbols, the bound and the pace; it is restored, with rbx and rbp.
    unsafe {
        asm!(
            "push rbx", "push rbp", "push r10", "push r8", "push r9",
            load!("r8", 0, 0), load!("r9", 1, 0),
            ".if {n} > 2", load!("r10", 2, 0), ".endif",
            ".if {n} > 3", load!("r11", 3, 0), ".endif",
            ".if {n} > 4", load!("r12", 4, 0), ".endif",
            ".if {n} > 5", load!("r13", 5, 0), ".endif",
            join!("r14", "r15d", 1, ["", "", "", "", ""]),
            ".p2align 6",
            "2:",
            ".if {packs} == 0",
            "mov rbx, [rsp]", "mov rbp, [rsp + 16]", "prefetcht0 [rbx]", "prefetcht0 [rbx + rbp]",
            "lea rbx, [rbx + 2 * rbp]", "prefetcht0 [rbx]", "prefetcht0 [rbx + rbp]",
            "lea rbx, [rbx + 2 * rbp]", "mov [rsp], rbx",
            ".else",
            "mov rbx, [rsp]", pack!(0), pack!(1), pack!(2),
            "prefetcht0 [rdi + rbx + 1024]", "prefetcht0 [rdi + rbx + 1072]",
            ".endif",
            turn!("rbx", "ebp", 2, "r14", "r15d", "r15", "6f"),
            turn!("r14", "r15d", 3, "rbx", "ebp", "rbp", "5f"),
            turn!("rbx", "ebp", 4, "r14", "r15d", "r15", "4f"),
            turn!("r14", "r15d", 5, "rbx", "ebp", "rbp", "3f"),
            "add rdi, 16 * {n}",
            "cmp rdi, [rsp + 8]",
            "jbe 2b",
            "jmp 6f",
            "3:", "add rdi, 4 * {n}",
            "4:", "add rdi, 4 * {n}",
            "5:", "add rdi, 4 * {n}",
            "6:", "add rsp, 24", "pop rbp", "pop rbx",
            n = const N,
            packs = const PACKS,
            lead = const LEAD,
            window = const WINDOW,
            in("rsi") entries.as_ptr(),
            inout("rdi") round,
            inout("rdx") out.target,
            inout("rax") out.carry,
            inout("rcx") out.used,
            inout("r8") first.add(last) => _,
            inout("r9") symbols.start.expose_provenance().wrapping_sub(PACKS * first.addr()) => _,
            inout("r10") N * symbols.group_bytes => _,
            out("r11") _, out("r12") _, out("r13") _, out("r14") _, out("r15") _,
            inout("ymm0") largest,
            in("ymm1") clamp,
            in("ymm2") byte_weights,
            in("ymm3") pair_weights,
            out("ymm4") _,
        );
    }
    ((round.addr() - first.addr()) / size_of::<u32>(), largest)
}
