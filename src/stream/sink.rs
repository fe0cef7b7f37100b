//! The places that output goes to: slices that fill, and vectors that grow.

use std::ops::Range;

use bitvec::domain::Domain;
use bitvec::prelude::{BitSlice, BitVec, Msb0};
use bitvec::view::BitView;

use super::{Progress, Status};
use crate::kernel::bits;

pub(super) type Bits = BitSlice<u8, Msb0>;

/// A slice, and how much of it is filled.
pub(super) struct Cursor<'a, T: ?Sized> {
    slice: &'a mut T,
    pub(super) filled: usize,
}

impl<'a, T: ?Sized> Cursor<'a, T> {
    pub(super) fn new(slice: &'a mut T) -> Self {
        Self { slice, filled: 0 }
    }

    /// What a call did, if it filled this.
    pub(super) fn progress(&self, (consumed, status): (usize, Status)) -> Progress {
        Progress {
            consumed,
            produced: self.filled,
            status,
        }
    }
}

pub(super) trait SymbolSink<S> {
    /// Takes as many symbols as fit, and says how many.
    fn take(&mut self, symbols: &[S]) -> usize;

    /// Lends `write` what room it has at hand, and keeps as many symbols as that says.
    fn lend(&mut self, write: impl FnOnce(&mut [S]) -> usize);
}

impl<S: Copy> SymbolSink<S> for Cursor<'_, [S]> {
    fn take(&mut self, symbols: &[S]) -> usize {
        let count = symbols.len().min(self.slice.len() - self.filled);
        bits::copy_in_pieces(&symbols[..count], &mut self.slice[self.filled..][..count]);
        self.filled += count;
        count
    }

    fn lend(&mut self, write: impl FnOnce(&mut [S]) -> usize) {
        self.filled += write(&mut self.slice[self.filled..]);
    }
}

impl<S: Copy> SymbolSink<S> for Vec<S> {
    fn take(&mut self, symbols: &[S]) -> usize {
        self.extend_from_slice(symbols);
        symbols.len()
    }

    fn lend(&mut self, write: impl FnOnce(&mut [S]) -> usize) {
        write(&mut []);
    }
}

pub(super) trait BitSink {
    /// The bits in the least that this sink can take.
    const UNIT: usize;

    /// Takes as many of the bits `span` of `bytes` as fit, and says how many.
    fn take(&mut self, bytes: &[u8], span: Range<usize>) -> usize;
}

impl BitSink for Cursor<'_, [u8]> {
    const UNIT: usize = 8;

    fn take(&mut self, bytes: &[u8], span: Range<usize>) -> usize {
        let count = 8 * (span.len() / 8).min(self.slice.len() - self.filled);
        let taken = span.start..span.start + count;
        bits::copy(bytes, taken, &mut self.slice[self.filled..], 0);
        self.filled += count / 8;
        count
    }
}

impl BitSink for Vec<u8> {
    const UNIT: usize = 8;

    fn take(&mut self, bytes: &[u8], span: Range<usize>) -> usize {
        let start = self.len();
        self.resize(start + span.len() / 8, 0);
        BitSink::take(&mut Cursor::new(&mut self[start..]), bytes, span)
    }
}

impl BitSink for Cursor<'_, Bits> {
    const UNIT: usize = 1;

    fn take(&mut self, bytes: &[u8], span: Range<usize>) -> usize {
        let count = span.len().min(self.slice.len() - self.filled);
        let target = &mut self.slice[self.filled..self.filled + count];
        let source = &bytes.view_bits::<Msb0>()[span.start..span.start + count];
        let lead = lead(target);
        let whole = lead..lead + (count - lead) / 8 * 8;
        target[..lead].copy_from_bitslice(&source[..lead]);
        if let Domain::Region { body, .. } = target[whole.clone()].domain_mut() {
            let taken = span.start + whole.start..span.start + whole.end;
            bits::copy(bytes, taken, body, 0);
        }
        target[whole.end..].copy_from_bitslice(&source[whole.end..]);
        self.filled += count;
        count
    }
}

impl BitSink for BitVec<u8, Msb0> {
    const UNIT: usize = 1;

    fn take(&mut self, bytes: &[u8], span: Range<usize>) -> usize {
        let start = self.len();
        self.resize(start + span.len(), false);
        Cursor::new(&mut self[start..]).take(bytes, span)
    }
}

/// The bits of a slice that come before its first byte boundary.
fn lead(bits: &Bits) -> usize {
    let offset = usize::from(bits.as_bitptr().bit().into_inner());
    ((8 - offset) % 8).min(bits.len())
}

/// Calls `visit` on a bit slice as packed bytes with a number of bits, in three parts.
pub(super) fn as_packed(bits: &Bits, mut visit: impl FnMut(&[u8], usize)) {
    let (head, rest) = bits.split_at(lead(bits));
    let (whole, tail) = rest.split_at(rest.len() / 8 * 8);
    let byte = |bits: &Bits| {
        (0..bits.len())
            .map(|place| u8::from(bits[place]) << (7 - place))
            .sum()
    };
    visit(&[byte(head)], head.len());
    if let Domain::Region { body, .. } = whole.domain() {
        visit(body, whole.len());
    }
    visit(&[byte(tail)], tail.len());
}
