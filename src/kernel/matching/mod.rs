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
use std::sync::{Arc, OnceLock};

use super::{Backend, BitQueue, Staging, reference};
use crate::family::prefix::book::Book;
use crate::{Symbol, limits};
use lanes::Parser;
use table::{LANE_BYTES, MOST_LANES, Table};

/// A book with its table for each width of symbols, built on first use.
pub(crate) struct MatchTables(Arc<Book>, [OnceLock<Arc<Table>>; 2]);

impl MatchTables {
    pub(crate) fn new(book: &Arc<Book>) -> Self {
        Self(book.clone(), Default::default())
    }

    fn table(&self, symbol_bytes: usize) -> &Arc<Table> {
        self.1[symbol_bytes - 1].get_or_init(|| Table::new(&self.0, symbol_bytes).into())
    }

    pub(crate) fn bytes(&self, symbol_bytes: usize) -> usize {
        self.table(symbol_bytes).memory()
    }
}

#[derive(Clone)]
pub(crate) struct WordMatcher<S> {
    book: Arc<Book>,
    table: Arc<Table>,
    backend: Backend,
    symbol: PhantomData<S>,
}

impl<S: Symbol> WordMatcher<S> {
    pub(crate) fn new(tables: &MatchTables, backend: Backend) -> Self {
        Self {
            book: tables.0.clone(),
            table: tables.table(size_of::<S>()).clone(),
            backend,
            symbol: PhantomData,
        }
    }

    /// Whether `bits` holds a whole codeword.
    pub(crate) fn is_complete(&self, bits: &BitQueue) -> bool {
        let (bytes, span) = bits.contents();
        reference::read_word(&self.book, bytes, span).is_some()
    }

    /// The bits and the symbols that the buffers of [`run`](Self::run) must hold.
    pub(crate) fn batch(&self) -> (usize, usize) {
        const { assert!(MOST_LANES * LANE_BYTES >= 2 * limits::WORD_SYMBOLS) };
        let table = &*self.table;
        let bits = (table.lanes() * table.lane_bits).max(table.max_len);
        (bits, MOST_LANES * LANE_BYTES / size_of::<S>())
    }

    /// Matches at least one word of `bits`, if there is one. Nothing may wait in `out`, from
    /// which the symbols will go on to `next`.
    pub(crate) fn run(&self, bits: &mut BitQueue, out: &mut Staging<S>, next: *const S) {
        let (bytes, span) = bits.contents();
        let parser = Parser {
            table: &*self.table,
            book: &self.book,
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
