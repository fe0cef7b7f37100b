//! Words to bits.
//!
//! The symbols are cut into groups of equal size, whatever the words. [`pack`] checks them and
//! turns each group into an index; for words of varying length, [`states`] adds the node of the
//! trie at which the group starts; [`merge`] looks up the bits that each group completes, and joins
//! them. A group that is not valid, or has too many bits, goes to the reference. The smallest
//! codes have a faster way, [`narrow`].

mod merge;
mod narrow;
mod pack;
mod states;
mod table;

use std::sync::{Arc, OnceLock};

use super::reference::{Reach, Walk};
use super::{Backend, BitQueue};
use crate::Symbol;
use crate::family::prefix::book::Book;
use table::Table;

/// The groups that pass through the stages together.
const CHUNK: usize = 1920;

/// More where packing and merging are one pass, since no indices then wait in the cache.
const DIRECT_CHUNK: usize = 12288;

/// Less input is not worth the stages.
const LEAST_SYMBOLS: usize = 64;

/// A book with its alphabet and its table, if it has one, which is built on first use.
pub(crate) struct DematchTables(Arc<Book>, usize, OnceLock<Arc<Tabled>>);

type Tabled = (Arc<Book>, Option<Table>);

impl DematchTables {
    pub(crate) fn new(book: &Arc<Book>, alphabet: usize) -> Self {
        Self(book.clone(), alphabet, OnceLock::new())
    }
}

#[derive(Clone)]
pub(crate) struct WordDematcher {
    tabled: Arc<Tabled>,
    backend: Backend,
    substitute: bool,
    indices: Vec<u32>,
    /// The indices with their states, for words of varying length.
    entries: Vec<u32>,
    scratch: Box<narrow::Scratch>,
    pub(crate) walk: Walk,
}

impl WordDematcher {
    /// The bits that the queue of [`run`](Self::run) must hold: a window for each group of a
    /// direct chunk, and a codeword that is held back.
    pub(crate) const BATCH_BITS: usize = 12 << 16;

    pub(crate) fn new(tables: &DematchTables, substitute: bool, backend: Backend) -> Self {
        let DematchTables(book, alphabet, tabled) = tables;
        // Built now, so that `run` allocates nothing.
        book.trie();
        let build = || (book.clone(), Table::new(*alphabet, book)).into();
        Self {
            tabled: tabled.get_or_init(build).clone(),
            backend,
            substitute,
            indices: vec![0; DIRECT_CHUNK],
            entries: vec![0; CHUNK],
            scratch: narrow::Scratch::new(),
            walk: Walk::START,
        }
    }

    /// Dematches at least one of `symbols`, or refuses the first. It takes a chunk at most, so that
    /// its bits are still in the cache when the caller gets them.
    pub(crate) fn run<S: Symbol>(&mut self, symbols: &[S], out: &mut BitQueue) -> Reach {
        let (book, table) = &*Arc::clone(&self.tabled);
        match table {
            Some(table) if symbols.len() > LEAST_SYMBOLS.max(table.grouping.symbols) => {
                // The reference takes the last symbol, as only it records the last word's length.
                let chunk = self.chunk(table, book, &symbols[..symbols.len() - 1], out);
                self.walk.completed = 0;
                chunk.map_or_else(
                    |reach| reach,
                    |consumed| Reach {
                        consumed,
                        refused: false,
                    },
                )
            }
            _ => self.walk.follow(book, symbols, self.substitute, out),
        }
    }

    /// Dematches some of `symbols`, and says how many; or else where and why it had to stop.
    fn chunk<S: Symbol>(
        &mut self,
        table: &Table,
        book: &Book,
        symbols: &[S],
        out: &mut BitQueue,
    ) -> Result<usize, Reach> {
        let (size, substitute) = (table.grouping.symbols, self.substitute);
        let slowly = |walk: &mut Walk, from: usize, count: usize, out: &mut BitQueue| {
            let reach = walk.follow(book, &symbols[from..from + count], substitute, out);
            match reach.consumed == count {
                true => Ok(count),
                false => Err(Reach {
                    consumed: from + reach.consumed,
                    ..reach
                }),
            }
        };
        let Some(state) = table.state(&self.walk) else {
            return slowly(&mut self.walk, 0, 1, out);
        };
        if size_of::<S>() == 1 {
            let bytes = bytemuck::cast_slice(symbols);
            let narrow = table
                .narrow
                .as_ref()
                .filter(|_| self.backend.has_byte_tables());
            let groups = match narrow
                .map(|narrow| narrow.run(bytes, &mut self.scratch, out, self.backend))
            {
                Some(count @ 1..) => return Ok(count),
                _ => merge::directly(table, bytes, &mut self.indices, out, self.backend),
            };
            if groups > 0 {
                return Ok(groups * size);
            }
        }
        let groups = (symbols.len() / size).min(CHUNK);
        let indices = &mut self.indices[..groups];
        if !table.grouping.pack(symbols, indices, self.backend) {
            return slowly(&mut self.walk, 0, groups * size, out);
        }
        let (entries, last_state) = match &table.successors[..] {
            [] => (&*indices, 0),
            successors => {
                let entries = &mut self.entries[..groups];
                // SAFETY: `pack` found all symbols within the alphabet, and `state` is the table's.
                let last = unsafe { states::trace(successors, state, indices, entries) };
                (&*entries, last)
            }
        };
        let mut done = 0;
        while done < groups {
            if table.state(&self.walk).is_some() {
                let start = symbols.as_ptr().wrapping_add((groups + done) * size).cast();
                let next = merge::Groups {
                    start,
                    group_bytes: size * size_of::<S>(),
                };

                // SAFETY: the table has an entry for each state and each group of the alphabet.
                done += unsafe { merge::merge(table, &entries[done..], next, out, self.backend) };
                table.resume(
                    &mut self.walk,
                    entries.get(done).copied().unwrap_or(last_state),
                );
            }
            if done < groups {
                slowly(&mut self.walk, done * size, size, out)?;
                done += 1;
            }
        }
        Ok(groups * size)
    }
}
