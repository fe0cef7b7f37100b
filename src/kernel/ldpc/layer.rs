//! The passes over one row of checks.

use std::slice::from_raw_parts_mut;

use super::plan::{CHAINS, Plan, Row};
use super::rules::{CheckRule, End};
use crate::kernel::simd::Simd;

/// The vectors of a chunk.
pub(super) type Chunk<V> = [<V as Simd>::Vector; CHAINS];

/// What a chunk keeps between the two passes: its signs, and the state of its rule.
pub(super) const KEPT: usize = 3;

/// The places of `$edges` edges in order, or in reverse, each with its [`End`]. The body is written
/// out for each end, which is then a constant.
macro_rules! each_edge {
    (forward $edges:expr, |$edge:ident, $end:ident| $body:block) => {
        each_edge!(@ 0, First, $edge, $end, $body);
        for edge in 1..$edges - 1 {
            each_edge!(@ edge, Neither, $edge, $end, $body);
        }
        if $edges > 1 {
            each_edge!(@ $edges - 1, Last, $edge, $end, $body);
        }
    };
    (backward $edges:expr, |$edge:ident, $end:ident| $body:block) => {
        if $edges > 1 {
            each_edge!(@ $edges - 1, Last, $edge, $end, $body);
        }
        for edge in (1..$edges - 1).rev() {
            each_edge!(@ edge, Neither, $edge, $end, $body);
        }
        each_edge!(@ 0, First, $edge, $end, $body);
    };
    (@ $place:expr, $which:ident, $edge:ident, $end:ident, $body:block) => {{
        let ($edge, $end) = ($place, End::$which);
        $body
    }};
}

/// Updates the messages of a row, and the totals of its variables. The first pass reads all totals
/// before the second writes any, and leaves in `messages` what the variables say to the checks.
///
/// # Safety
///
/// The plan is for vectors of this size, and `totals` has its elements, aligned for them. The other
/// buffers have an entry for each chunk: `messages` and `notes` for each edge of the row, too.
#[inline(always)]
pub(super) unsafe fn update<V: Simd, R: CheckRule<V>>(
    v: V,
    (plan, row): (&Plan, &Row),
    totals: *mut i16,
    messages: *mut Chunk<V>,
    notes: *mut Chunk<V>,
    kept: *mut [[V::Vector; KEPT]; CHAINS],
) {
    let (edges, width) = (row.edges.len(), V::BYTES / 2);
    let targets = &plan.targets[row.edges.clone()];
    let sources = plan.sources[row.edges.start * plan.chunks..].as_ptr();
    // SAFETY: the caller vouches for the buffers, and the plan for its places.
    unsafe {
        for chunk in 0..plan.chunks {
            let first = chunk * edges;
            let (mut signs, mut states) = ([v.splat16(0); CHAINS], [R::start(v); CHAINS]);
            each_edge!(forward edges, |edge, end| {
                let (places, messages) = (&*sources.add(first + edge), &mut *messages.add(first + edge));
                let notes = &mut *notes.add(first + edge);
                for i in 0..CHAINS {
                    let total = totals.add(places[i] as usize).cast::<V::Vector>().read_unaligned();
                    let said = v.sub_saturated16(total, messages[i]);
                    (messages[i], signs[i]) = (said, v.xor16(signs[i], said));
                    R::see(v, &mut states[i], v.abs16(said), &mut notes[i], end);
                }
            });
            for i in 0..CHAINS {
                R::turn(v, &mut states[i]);
                (*kept.add(chunk))[i] = [signs[i], states[i][0], states[i][1]];
            }
        }
        for chunk in 0..plan.chunks {
            let (first, kept) = (chunk * edges, *kept.add(chunk));
            let (mut signs, mut states) = ([v.splat16(0); CHAINS], [R::start(v); CHAINS]);
            for i in 0..CHAINS {
                [signs[i], states[i][0], states[i][1]] = kept[i];
            }
            let totals = totals.add(chunk * CHAINS * width);
            each_edge!(backward edges, |edge, end| {
                let (messages, notes) = (&mut *messages.add(first + edge), &*notes.add(first + edge));
                let totals = &mut *totals.add(*targets.get_unchecked(edge) as usize).cast::<Chunk<V>>();
                for i in 0..CHAINS {
                    let said = messages[i];
                    let size = R::answer(v, &mut states[i], v.abs16(said), &notes[i], end);
                    let message = v.negate16(size, v.xor16(signs[i], said));
                    (messages[i], totals[i]) = (message, v.add_saturated16(said, message));
                }
            });
        }
        for &target in targets {
            let column = from_raw_parts_mut(totals.add(target as usize), plan.len + width);
            v.store(&mut column[plan.len..], *totals.add(target as usize).cast());
        }
    }
}

/// Sets the top bit in `failed` for each check of the row that does not hold.
///
/// # Safety
///
/// The plan is for vectors of this size, and `totals` has its elements.
#[inline(always)]
pub(super) unsafe fn check<V: Simd>(
    v: V,
    (plan, row): (&Plan, &Row),
    totals: &[i16],
    failed: &mut [Chunk<V>],
) {
    let sources = plan.at_rest[row.edges.start * plan.chunks..].chunks_exact(row.edges.len());
    for (failed, sources) in failed[..plan.chunks].iter_mut().zip(sources) {
        let mut signs = [v.splat16(0); CHAINS];
        for places in sources {
            for i in 0..CHAINS {
                // SAFETY: the plan vouches for its places.
                let total = unsafe {
                    totals
                        .as_ptr()
                        .add(places[i] as usize)
                        .cast::<V::Vector>()
                        .read_unaligned()
                };
                signs[i] = v.xor16(signs[i], total);
            }
        }
        for i in 0..CHAINS {
            failed[i] = v.or(failed[i], signs[i]);
        }
    }
}
