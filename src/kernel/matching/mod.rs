//! Bits to words.
//!
//! One parse is a chain of loads, each waiting for the length before it. But a prefix code finds
//! its own way back into step, so a buffer is parsed in several lanes at once from guessed offsets
//! ([`lanes`]), and each lane counts from where the true parse runs into it ([`stitch`]).

mod lanes;
mod prefixes;
mod stitch;
mod table;

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::Arc;

use super::{Backend, BitQueue, Staging};
use crate::codebook::Book;
use crate::{Codebook, Symbol, limits};
use lanes::Parser;
use table::{LANE_BYTES, MOST_LANES, Table};

/// The table of a codebook for symbols of type `S`.
struct Cached<S>(Table, PhantomData<S>);

#[derive(Clone)]
pub(crate) struct WordMatcher<S> {
    table: Arc<Cached<S>>,
    backend: Backend,
}

impl<S: Symbol> WordMatcher<S> {
    pub(crate) fn new(code: &Codebook, book: &Book, backend: Backend) -> Self {
        let table = code.derived(|| Cached(Table::new(book, size_of::<S>()), PhantomData));
        Self { table, backend }
    }

    /// The bits and the symbols that the buffers of [`run`](Self::run) must hold.
    pub(crate) fn batch(&self) -> (usize, usize) {
        const { assert!(MOST_LANES * LANE_BYTES >= 2 * limits::WORD_SYMBOLS) };
        let table = &self.table.0;
        let bits = (table.lanes() * table.lane_bits).max(table.max_len);
        (bits, MOST_LANES * LANE_BYTES / size_of::<S>())
    }

    /// Matches at least one word of `bits`, if there is one. Nothing may wait in `out`, from
    /// which the symbols will go on to `next`.
    pub(crate) fn run(
        &self,
        book: &Book,
        bits: &mut BitQueue,
        out: &mut Staging<S>,
        next: *const S,
    ) {
        let (bytes, span) = bits.contents();
        let parser = Parser {
            table: &self.table.0,
            book,
            bytes,
            backend: self.backend,
            next: Cell::new(next.cast()),
        };
        let buffer = bytemuck::cast_slice_mut(out.buffer());
        let (end, stretches) = stitch::parse(&parser, span.clone(), buffer);
        for stretch in stretches {
            out.queue(stretch.start / size_of::<S>()..stretch.end / size_of::<S>());
        }
        bits.advance(end - span.start);
    }
}
