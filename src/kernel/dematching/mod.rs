//! Words to bits.
//!
//! The symbols are cut into groups of equal size, whatever the words. [`pack`] checks them and
//! turns each group into an index. For [`blocks`], [`merge`] looks up the bits of each group and
//! joins them; the smallest codes have a faster way, [`narrow`]. For other [`words`], [`states`]
//! adds the node of the trie at which each group starts, and [`strands`] joins the bits. A group
//! that is not valid, or has too many bits, goes to the reference.

mod blocks;
mod job;
mod merge;
mod narrow;
mod pack;
mod states;
mod strands;
mod table;
mod words;

use std::sync::Arc;

use super::reference::{Reach, Walk};
use super::{Backend, BitQueue};
use crate::Symbol;
use crate::book::Book;
use crate::once::Once;
use blocks::Blocks;
use job::Job;
use table::Table;
use words::Words;

/// A book with its alphabet and its table, if it has one, which is built on first use.
pub(crate) struct DematchTables(Arc<Book>, usize, Once<Option<Arc<Table>>>);

impl DematchTables {
    pub(crate) fn new(book: &Arc<Book>, alphabet: usize) -> Self {
        Self(book.clone(), alphabet, Once::new())
    }
}

#[derive(Clone)]
pub(crate) struct WordDematcher {
    book: Arc<Book>,
    way: Way,
    backend: Backend,
    substitute: bool,
    pub(crate) walk: Walk,
}

#[derive(Clone)]
enum Way {
    Blocks(Arc<Table>, Blocks),
    Words(Arc<Table>, Words),
    Reference,
}

impl WordDematcher {
    /// The bits that the queue of [`run`](Self::run) must hold: a window for each group of the
    /// largest chunk, and a codeword that is held back.
    pub(crate) const BATCH_BITS: usize = 12 << 16;

    pub(crate) fn new(tables: &DematchTables, substitute: bool, backend: Backend) -> Self {
        let DematchTables(book, alphabet, table) = tables;
        // Built now, so that `run` allocates nothing.
        book.trie();
        let build = || Table::new(*alphabet, book).map(Arc::new);
        Self {
            book: book.clone(),
            way: match table.get_or_init(build).clone() {
                Some(table) if table.states() == 1 => Way::Blocks(table, Blocks::new()),
                Some(table) => Way::Words(table, Words::new()),
                None => Way::Reference,
            },
            backend,
            substitute,
            walk: Walk::START,
        }
    }

    /// Dematches at least one of `symbols`, or refuses the first. It takes a chunk at most, so that
    /// its bits are still in the cache when the caller gets them.
    pub(crate) fn run<S: Symbol>(&mut self, symbols: &[S], out: &mut BitQueue) -> Reach {
        // The reference takes the last symbol, as only it records the last word's length.
        let groups = |table: &Table| symbols.len().saturating_sub(1) / table.grouping.symbols;
        self.walk.completed = 0;
        let mut job = Job {
            book: &self.book,
            symbols,
            out,
            walk: &mut self.walk,
            substitute: self.substitute,
            backend: self.backend,
        };
        let taken = match &mut self.way {
            Way::Blocks(table, _) | Way::Words(table, _) if !table.knows(job.walk) => {
                job.slowly(0, 1)
            }
            Way::Blocks(table, blocks) if groups(table) > 0 => {
                blocks.run(table, groups(table), &mut job)
            }
            Way::Words(table, words) if groups(table) >= words::LEAST => {
                words.run(table, groups(table), &mut job)
            }
            _ => job.slowly(0, symbols.len()),
        };
        taken.map_or_else(
            |reach| reach,
            |consumed| Reach {
                consumed,
                refused: false,
            },
        )
    }
}
