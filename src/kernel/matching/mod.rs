//! Bits to words.
//!
//! One parse is a chain of loads, each waiting for the length before it. But prefix codes usually
//! self-synchronise: a parse from a wrong offset soon reaches a true codeword boundary. So a buffer
//! is parsed in several lanes at once from guessed offsets ([`lanes`]), and each lane counts from
//! where the true parse runs into it ([`stitch`]). A parse only makes a short *note* of each
//! look-up, most often an [`entry`]. Once their order is known, [`expand`] writes the symbols where
//! they belong. The smallest codes have a faster way to do both, [`narrow`].

mod entry;
mod expand;
mod lanes;
mod narrow;
mod prefixes;
mod stitch;
mod table;

use std::marker::PhantomData;
use std::sync::Arc;

use super::{Backend, BitQueue, Staging, reference};
use crate::Symbol;
use crate::book::Book;
use crate::once::Once;
use lanes::{Ahead, NOTES, Parser};
use stitch::Stretches;
use table::{Table, Vectors};

/// The symbols that are staged at a time, unless a word has more.
const STAGED: usize = 1 << 14;

/// A book with its table for each width of symbols and kind of back end, built on first use.
pub(crate) struct MatchTables(Arc<Book>, [[Once<Arc<Table>>; 3]; 2]);

impl MatchTables {
    pub(crate) fn new(book: &Arc<Book>) -> Self {
        Self(book.clone(), Default::default())
    }

    fn table(&self, symbol_bytes: usize, vectors: Vectors) -> &Arc<Table> {
        let build = || Table::new(&self.0, symbol_bytes, vectors).into();
        self.1[symbol_bytes - 1][vectors as usize].get_or_init(build)
    }

    /// The memory of the portable table, so that a report does not depend on the CPU.
    pub(crate) fn bytes(&self, symbol_bytes: usize) -> usize {
        self.table(symbol_bytes, Vectors::None).memory()
    }
}

#[derive(Clone)]
pub(crate) struct WordMatcher<S> {
    table: Arc<Table>,
    backend: Backend,
    /// As `u32`, to align the entries among them.
    notes: Vec<u32>,
    /// The notes whose symbols are still to be written.
    backlog: Stretches,
    /// The bytes in these.
    waiting: usize,
    symbol: PhantomData<S>,
}

impl<S: Symbol> WordMatcher<S> {
    pub(crate) fn new(tables: &MatchTables, backend: Backend) -> Self {
        let vectors = match backend.bytes() {
            _ if backend.has_byte_operations() => Vectors::OfBytes,
            32.. => Vectors::Wide,
            _ => Vectors::None,
        };
        Self {
            table: tables.table(size_of::<S>(), vectors).clone(),
            backend,
            notes: vec![0; NOTES / 4],
            backlog: Stretches::default(),
            waiting: 0,
            symbol: PhantomData,
        }
    }

    /// The bits and the symbols that the buffers of [`run`](Self::run) must hold. The bits leave
    /// the lanes room for data whose codewords are shorter than usual.
    pub(crate) fn batch(&self) -> (usize, usize) {
        let (book, look_ups) = (&self.table.book, NOTES / self.table.note_size);
        let bits = (0.67 * look_ups as f64 * self.table.mean_len) as usize;
        (bits.max(book.max_len()), STAGED.max(book.longest_word()))
    }

    /// Whether [`run`](Self::run) has a whole word to write.
    pub(crate) fn is_complete(&self, bits: &BitQueue) -> bool {
        let (bytes, span) = bits.contents();
        self.waiting > 0 || reference::read_word(&self.table.book, bytes, span).is_some()
    }

    /// Writes at least one word, if there is one. It fills `direct` first and says how far; the
    /// symbols after these go to `staging`, in which nothing may wait. The `upcoming` data is
    /// only fetched.
    pub(crate) fn run(
        &mut self,
        bits: &mut BitQueue,
        upcoming: &[u8],
        direct: &mut [S],
        staging: &mut Staging<S>,
    ) -> usize {
        if self.waiting == 0 {
            let (bytes, span) = bits.contents();
            let mut parser = Parser {
                table: &self.table,
                bytes,
                end: span.end,
                notes: bytemuck::cast_slice_mut(&mut self.notes),
                backend: self.backend,
                per_round: self.table.per_round,
                ahead: Ahead {
                    input: upcoming.as_ptr(),
                    output: direct.as_ptr().cast(),
                },
            };
            let end = stitch::parse(&mut parser, span.start, &mut self.backlog);
            self.waiting = self.backlog.iter().map(ExactSizeIterator::len).sum();
            bits.advance(end - span.start);
        }
        // The last notes are staged, so that symbols will cover all that is overwritten in `direct`.
        let staged = expand::overshoot(&self.table) * self.table.note_size;
        let written = self.write(self.waiting.saturating_sub(staged), direct);
        staging.fill(|buffer| self.write(usize::MAX, buffer));
        written
    }

    pub(crate) fn reset(&mut self) {
        (self.backlog, self.waiting) = Default::default();
    }

    /// Writes up to `count` bytes of the backlog, and returns their symbols.
    fn write(&mut self, mut count: usize, out: &mut [S]) -> usize {
        let (out, mut at): (&mut [u8], _) = (bytemuck::cast_slice_mut(out), 0);
        for stretch in self
            .backlog
            .iter_mut()
            .filter(|stretch| stretch.start < stretch.end)
        {
            let notes: &[u8] = bytemuck::cast_slice(&self.notes);
            let notes = &notes[stretch.start..][..stretch.len().min(count)];
            // SAFETY: the backlog holds what the parser made of this table.
            let (taken, size) =
                unsafe { expand::expand(&self.table, notes, &mut out[at..], self.backend) };
            (stretch.start, count, at) = (stretch.start + taken, count - taken, at + size);
            self.waiting -= taken;
            if stretch.start < stretch.end || self.waiting == 0 {
                break;
            }
        }
        at / size_of::<S>()
    }
}
