//! Packed bits, most significant first, at any offset.

use std::ops::Range;

/// The most bits that one 64-bit load or store moves, wherever in a byte they start.
pub(crate) const WINDOW: usize = 56;

/// The bits from `position` on, at the top of the result: at least [`WINDOW`] of them, with zeros
/// for those beyond the end.
#[inline]
pub(crate) fn peek(bytes: &[u8], position: usize) -> u64 {
    #[cold]
    fn at_the_end(rest: &[u8]) -> [u8; 8] {
        std::array::from_fn(|byte| rest.get(byte).copied().unwrap_or(0))
    }
    let first = position / 8;
    let eight = match bytes.get(first..first + 8).and_then(<[u8]>::first_chunk) {
        Some(&eight) => eight,
        None => at_the_end(bytes.get(first..).unwrap_or_default()),
    };
    u64::from_be_bytes(eight) << (position % 8)
}

/// Copies the bits `from` of `source` to the bit `to` of `target`. The rest of the last byte
/// written becomes zero.
pub(crate) fn copy(source: &[u8], mut from: Range<usize>, target: &mut [u8], to: usize) {
    if from.is_empty() {
        return;
    }
    let end = to + from.len();
    let mut bytes = &mut target[to / 8..end.div_ceil(8)];
    if let used @ 1.. = to % 8 {
        let incoming = (peek(source, from.start) >> (56 + used)) as u8;
        bytes[0] = bytes[0] & !(0xff >> used) | incoming;
        bytes = &mut bytes[1..];
        from.start += 8 - used;
    }
    let (source, shift) = (
        source.get(from.start / 8..).unwrap_or_default(),
        from.start % 8,
    );
    if shift == 0 {
        copy_in_pieces(&source[..bytes.len()], bytes);
    } else {
        // A load yields seven whole bytes wherever it starts; the next store overwrites the eighth.
        let mut at = 0;
        while let Some(eight) = bytes[at..].first_chunk_mut() {
            *eight = peek(source, 8 * at + shift).to_be_bytes();
            at += 7;
        }
        let rest = peek(source, 8 * at + shift).to_be_bytes();
        bytes[at..]
            .iter_mut()
            .zip(rest)
            .for_each(|(byte, value)| *byte = value);
    }
    if let used @ 1.. = end % 8 {
        target[end / 8] &= !(0xff >> used);
    }
}

/// `copy_from_slice`, in pieces so short that glibc does not choose `rep movsb`, which on AMD CPUs
/// crawls unless both ends are aligned alike.
#[inline]
pub(crate) fn copy_in_pieces<T: Copy>(source: &[T], target: &mut [T]) {
    let piece = 2048 / size_of::<T>();
    for (target, source) in target.chunks_mut(piece).zip(source.chunks(piece)) {
        target.copy_from_slice(source);
    }
}

/// A bounded queue of bits. Its storage runs on past the capacity, so that kernels may load and
/// store whole registers at the end.
#[derive(Clone)]
pub(crate) struct BitQueue {
    pub(super) bytes: Vec<u8>,
    pub(super) head: usize,
    pub(super) tail: usize,
}

const PADDING: usize = super::simd::WIDEST + 8;

impl BitQueue {
    /// A queue that holds at least `bits` after [`compact`](Self::compact).
    pub(crate) fn with_capacity(bits: usize) -> Self {
        let bytes = vec![0; bits.div_ceil(8) + 1 + PADDING];
        Self {
            bytes,
            head: 0,
            tail: 0,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.tail - self.head
    }

    /// The bits that can still be pushed.
    #[inline]
    pub(crate) fn room(&self) -> usize {
        8 * (self.bytes.len() - PADDING) - self.tail
    }

    /// The storage, and the bits of it that are queued.
    pub(crate) fn contents(&self) -> (&[u8], Range<usize>) {
        (&self.bytes, self.head..self.tail)
    }

    pub(crate) fn contents_mut(&mut self) -> (&mut [u8], Range<usize>) {
        (&mut self.bytes, self.head..self.tail)
    }

    /// Appends the low `count` bits of `value`, at most [`WINDOW`].
    #[inline]
    pub(crate) fn push(&mut self, value: u64, count: usize) {
        assert!(count <= self.room().min(WINDOW));
        let (byte, used) = (self.tail / 8, self.tail % 8);
        let kept = u64::from(self.bytes[byte] & !(0xff >> used)) << 56;
        let incoming = value << 1 << (63 - count) >> used;
        self.bytes[byte..byte + 8].copy_from_slice(&(kept | incoming).to_be_bytes());
        self.tail += count;
    }

    /// Appends the bits `from` of `source`.
    pub(crate) fn extend(&mut self, source: &[u8], from: Range<usize>) {
        let count = from.len();
        assert!(count <= self.room());
        copy(source, from, &mut self.bytes, self.tail);
        self.tail += count;
    }

    /// Drops `count` bits from the front.
    pub(crate) fn advance(&mut self, count: usize) {
        assert!(count <= self.len());
        self.head += count;
    }

    /// Drops all but the first `len` bits.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.tail = self.tail.min(self.head + len);
    }

    /// Makes room by moving the contents forward. Each bit keeps its place within its byte.
    pub(crate) fn compact(&mut self) {
        let dropped = self.head / 8;
        if dropped > 0 {
            self.bytes.copy_within(dropped..self.tail.div_ceil(8), 0);
            self.head -= 8 * dropped;
            self.tail -= 8 * dropped;
        }
    }

    pub(crate) fn clear(&mut self) {
        (self.head, self.tail) = (0, 0);
    }
}
