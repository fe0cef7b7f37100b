//! The state at the start of each group, for words of varying length.
//!
//! Words find their way back into step as codewords do. So lanes start from a guess, the root, and
//! the start of each is then mended until it agrees.

use std::array;

const LANES: usize = 8;

/// Sets each of `entries` to its group's index plus the state at which the group starts. Returns
/// the state after the last.
///
/// # Safety
///
/// `state` and all `successors` are states, and any state plus any of `indices` is an index of
/// `successors`.
#[inline(never)]
pub(super) unsafe fn trace(
    successors: &[u32],
    mut state: u32,
    indices: &[u32],
    entries: &mut [u32],
) -> u32 {
    assert_eq!(indices.len(), entries.len());
    // SAFETY: it is called on a state plus an index only.
    let after = |entry: u32| unsafe { *successors.get_unchecked(entry as usize) };
    let mut mended = 0;
    if let (Ok(indices), Ok(entries)) = (
        <&[u32; super::CHUNK]>::try_from(indices),
        <&mut [u32; super::CHUNK]>::try_from(&mut *entries),
    ) {
        const LANE: usize = super::CHUNK / LANES;
        let mut states: [u32; LANES] = array::from_fn(|_| 0);
        for step in 0..LANE {
            for (lane, state) in states.iter_mut().enumerate() {
                let entry = *state + indices[lane * LANE + step];
                entries[lane * LANE + step] = entry;
                *state = after(entry);
            }
        }
        for (lane, last) in states.into_iter().enumerate() {
            for group in lane * LANE..(lane + 1) * LANE {
                let entry = state + indices[group];
                if std::mem::replace(&mut entries[group], entry) == entry {
                    state = last;
                    break;
                }
                state = after(entry);
            }
        }
        mended = LANES * LANE;
    }
    for (entry, index) in entries.iter_mut().zip(indices).skip(mended) {
        *entry = state + index;
        state = after(*entry);
    }
    state
}
