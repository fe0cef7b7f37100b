//! Steered frames to bits.

use std::array;
use std::sync::Arc;

use super::{DenseSteering, INDEX_BITS, LANES, share};
use crate::codebook::{Book, Branch, Steering, Trie};
use crate::kernel::{Backend, BitQueue, reference};
use crate::{Codebook, FrameSize, Symbol};

/// The most symbols in an index.
const DEPTH: usize = 8;

/// The word that an index begins with, after substitution.
#[derive(Clone, Copy, Default)]
struct Entry {
    codeword: u16,
    len: u8,
    /// 0 if the index does not settle the word; plus [`DAMAGED`] if a symbol was replaced.
    symbols: u8,
}

const DAMAGED: u8 = 0x80;

struct Table {
    /// An index holds symbols of so many bits each, the first lowest.
    symbol_bits: usize,
    /// By book, then by index.
    entries: Vec<Entry>,
}

impl Table {
    fn new(alphabet: usize, books: &[Book]) -> Self {
        let symbol_bits = alphabet.next_power_of_two().ilog2().max(1) as usize;
        let entry = |book: &Book, index: usize| {
            let depth = (INDEX_BITS / symbol_bits).min(DEPTH);
            let symbol = |place| (index >> (place * symbol_bits) & ((1 << symbol_bits) - 1)) as u16;
            let (word, symbols, exact) = nearest_word(book, (0..depth).map(symbol))?;
            let codeword = Some(book.codeword(word)).filter(|codeword| codeword.len <= 16)?;
            let symbols = symbols as u8 + if exact { 0 } else { DAMAGED };
            Some(Entry {
                codeword: codeword.value() as u16,
                len: codeword.len as u8,
                symbols,
            })
        };
        let of_book =
            |book| (0..1 << INDEX_BITS).map(move |index| entry(book, index).unwrap_or_default());
        Self {
            symbol_bits,
            entries: books.iter().flat_map(of_book).collect(),
        }
    }
}

/// The word that `symbols` begin with after substitution, its size, and whether it needed none.
fn nearest_word(book: &Book, symbols: impl Iterator<Item = u16>) -> Option<(usize, usize, bool)> {
    let (trie, mut node, mut all_exact) = (book.trie(), Trie::ROOT, true);
    for (place, symbol) in symbols.enumerate() {
        let (branch, exact) = trie.follow(node, symbol);
        all_exact &= exact;
        match branch {
            Branch::Node(next) => node = next,
            Branch::Word(word) => return Some((word as usize, place + 1, all_exact)),
        }
    }
    None
}

#[derive(Clone)]
pub(crate) struct SteeredDematcher {
    books: Arc<DenseSteering>,
    table: Arc<Table>,
    alphabet: usize,
    backend: Backend,
    /// The index that starts at each symbol.
    indices: Vec<u16>,
    bits: [BitQueue; LANES],
}

struct Lane<'a> {
    at: usize,
    limit: usize,
    frame: usize,
    left: FrameSize,
    bits: &'a mut BitQueue,
}

impl SteeredDematcher {
    /// A dematcher for up to `frames` at a time.
    pub(crate) fn new(
        code: &Codebook,
        steering: &Steering,
        frames: usize,
        backend: Backend,
    ) -> Self {
        let size = steering.size();
        Self {
            books: code.derived(|| DenseSteering::new(steering)),
            table: code.derived(|| Table::new(code.alphabet(), steering.books())),
            alphabet: code.alphabet(),
            backend,
            indices: vec![0; frames * size.symbols + DEPTH],
            bits: array::from_fn(|_| BitQueue::with_capacity(frames.div_ceil(LANES) * size.bits)),
        }
    }

    /// Appends to `out` the bits of `symbols`, which are a frame for each of `valid`.
    pub(crate) fn run<S: Symbol>(
        &mut self,
        steering: &Steering,
        symbols: &[S],
        out: &mut BitQueue,
        valid: &mut [bool],
    ) {
        let backend = self.backend;
        backend.run(
            #[inline(always)]
            || self.index(symbols, steering.size().symbols, valid),
        );
        backend.run(
            #[inline(always)]
            || self.walk(steering, symbols, valid),
        );
        for bits in &mut self.bits {
            let (bytes, span) = bits.contents();
            out.extend(bytes, span);
            bits.clear();
        }
    }

    /// Fills the indices, and marks the frames that have symbols outside the alphabet. Such a
    /// symbol has the same nearest valid ones as the last of the alphabet, and is indexed as that.
    #[inline(always)]
    fn index<S: Symbol>(&mut self, symbols: &[S], frame: usize, valid: &mut [bool]) {
        let (last, mut largest) = ((self.alphabet - 1) as u16, 0);
        let indices = &mut self.indices[..symbols.len() + DEPTH];
        for (index, &symbol) in indices.iter_mut().zip(symbols) {
            largest = largest.max(symbol.into());
            *index = last.min(symbol.into());
        }
        for (valid, frame) in valid.iter_mut().zip(symbols.chunks(frame)) {
            *valid = largest <= last || frame.iter().all(|&symbol| symbol.into() <= last);
        }
        // Each pass doubles the symbols in an index.
        for span in [1, 2, 4] {
            let shift = span * self.table.symbol_bits;
            if shift < INDEX_BITS {
                for place in 0..indices.len() - span {
                    indices[place] |= indices[place + span] << shift;
                }
            }
        }
    }

    #[inline(always)]
    fn walk<S: Symbol>(&mut self, steering: &Steering, symbols: &[S], valid: &mut [bool]) {
        let (size, books) = (steering.size(), &*self.books);
        let (entries, indices) = (&self.table.entries[..], &self.indices[..]);
        let mut shares = (0..LANES).map(|lane| share(valid.len(), lane));
        let mut lanes = self.bits.each_mut().map(|bits| {
            let frames = shares.next().unwrap_or_default();
            let (at, limit) = (frames.start * size.symbols, frames.end * size.symbols);
            Lane {
                at,
                limit,
                frame: frames.start,
                left: size,
                bits,
            }
        });
        let mut busy = true;
        while std::mem::take(&mut busy) {
            for lane in lanes.iter_mut().filter(|lane| lane.at < lane.limit) {
                let book = books.pick(steering, lane.left);
                let entry =
                    entries[book << INDEX_BITS | usize::from(indices[lane.at] % (1 << INDEX_BITS))];
                let (len, count, exact) = match entry.symbols {
                    0 => slowly(&steering.books()[book], &symbols[lane.at..], lane.bits),
                    count => {
                        lane.bits
                            .push(entry.codeword.into(), usize::from(entry.len % 32));
                        (
                            entry.len.into(),
                            usize::from(count % DAMAGED),
                            count < DAMAGED,
                        )
                    }
                };
                if !exact {
                    valid[lane.frame] = false;
                }
                let left = lane.left.after(len, count);
                (lane.at, lane.left) = (lane.at + count, left.unwrap_or(size));
                lane.frame += usize::from(left.is_none());
                busy = true;
            }
        }
    }
}

/// Dematches one word, and returns its bits, its symbols, and whether it was valid.
#[cold]
fn slowly<S: Symbol>(book: &Book, symbols: &[S], out: &mut BitQueue) -> (usize, usize, bool) {
    let (word, count, exact) = nearest_word(book, symbols.iter().map(|&symbol| symbol.into()))
        .expect("a validated steering picks no word that overruns the frame");
    let codeword = book.codeword(word);
    reference::write_codeword(codeword, out);
    (codeword.len as usize, count, exact)
}
