//! Words that hold the same bit of several codewords, so that one sum serves them all.

use std::ops::{BitOr, Shl, Shr};

/// Puts bit i of the j-th of `frames` into bit j of word i.
#[inline(always)]
pub(super) fn pack<W>(frames: &[u8], words: &mut [W])
where
    W: Copy + From<u8> + Shl<usize, Output = W> + BitOr<Output = W>,
{
    words.fill(0.into());
    for (lane, frame) in frames.chunks(words.len()).enumerate() {
        for (word, &bit) in words.iter_mut().zip(frame) {
            *word = *word | W::from(bit) << lane;
        }
    }
}

/// The inverse of [`pack`].
#[inline(always)]
pub(super) fn unpack<W: Copy + Into<u64> + Shr<usize, Output = W>>(words: &[W], frames: &mut [u8]) {
    for (lane, frame) in frames.chunks_mut(words.len()).enumerate() {
        for (bit, &word) in frame.iter_mut().zip(words) {
            *bit = (word >> lane).into() as u8 & 1;
        }
    }
}
