//! Bits to steered frames.

use std::array;
use std::sync::Arc;

use super::{DenseSteering, INDEX_BITS, LANES, share};
use crate::codebook::{Book, Steering};
use crate::kernel::{Backend, bits, reference};
use crate::{Codebook, FrameSize, Symbol};

/// The symbols in a record, all of which a look-up stores.
const WIDTH: usize = 8;

/// By book, then by the next bits.
struct Table<S> {
    /// The bits of the word, plus 16 times its symbols; 0 if it does not fit.
    strides: Vec<u8>,
    records: Vec<[S; WIDTH]>,
}

impl<S: Symbol> Table<S> {
    fn new(books: &[Book]) -> Self {
        let mut strides = vec![0; books.len() << INDEX_BITS];
        let mut records = vec![[S::default(); WIDTH]; strides.len()];
        for (number, book) in books.iter().enumerate() {
            let mut index = number << INDEX_BITS;
            for (len, symbols) in book
                .words()
                .iter()
                .take_while(|word| word.0 as usize <= INDEX_BITS)
            {
                let indices = index..index + (1 << INDEX_BITS >> len);
                index = indices.end;
                if symbols.len() <= WIDTH {
                    let mut record = [S::default(); WIDTH];
                    reference::write_word(symbols, &mut record);
                    records[indices.clone()].fill(record);
                    strides[indices].fill((16 * symbols.len()) as u8 + len as u8);
                }
            }
        }
        Self { strides, records }
    }
}

#[derive(Clone)]
pub(crate) struct SteeredMatcher<S> {
    books: Arc<DenseSteering>,
    table: Arc<Table<S>>,
    backend: Backend,
}

struct Lane {
    position: usize,
    at: usize,
    /// Where the symbols of the next lane begin.
    limit: usize,
    left: FrameSize,
}

impl<S: Symbol> SteeredMatcher<S> {
    pub(crate) fn new(code: &Codebook, steering: &Steering, backend: Backend) -> Self {
        let books = code.derived(|| DenseSteering::new(steering));
        Self {
            books,
            table: code.derived(|| Table::new(steering.books())),
            backend,
        }
    }

    /// Fills `out`, a whole number of frames, from bit `start` of `bytes` on.
    pub(crate) fn run(&self, steering: &Steering, bytes: &[u8], start: usize, out: &mut [S]) {
        let (size, books) = (steering.size(), &*self.books);
        let strides = &self.table.strides[..];
        let records = &self.table.records[..strides.len()];
        self.backend.run(
            #[inline(always)]
            move || {
                let mut lanes: [Lane; LANES] = array::from_fn(|lane| {
                    let frames = share(out.len() / size.symbols, lane);
                    let (at, limit) = (frames.start * size.symbols, frames.end * size.symbols);
                    Lane {
                        position: start + frames.start * size.bits,
                        at,
                        limit,
                        left: size,
                    }
                });
                let mut busy = true;
                while std::mem::take(&mut busy) {
                    for lane in lanes.iter_mut().filter(|lane| lane.at < lane.limit) {
                        let book = books.pick(steering, lane.left);
                        let next = bits::peek(bytes, lane.position) >> (64 - INDEX_BITS);
                        let index = book << INDEX_BITS | next as usize;
                        let (len, symbols) = match strides[index] {
                            stride @ 1.. if lane.at + WIDTH <= lane.limit => {
                                out[lane.at..lane.at + WIDTH].copy_from_slice(&records[index]);
                                (usize::from(stride % 16), usize::from(stride / 16))
                            }
                            _ => slowly(
                                &steering.books()[book],
                                bytes,
                                lane.position,
                                &mut out[lane.at..],
                            ),
                        };
                        (lane.position, lane.at) = (lane.position + len, lane.at + symbols);
                        lane.left = lane.left.after(len, symbols).unwrap_or(size);
                        busy = true;
                    }
                }
            },
        );
    }
}

/// Matches one word, and returns its bits and its symbols.
#[cold]
fn slowly<S: Symbol>(book: &Book, bytes: &[u8], position: usize, out: &mut [S]) -> (usize, usize) {
    let word = reference::read_word(book, bytes, position..8 * bytes.len())
        .expect("a validated steering picks no codeword that overruns the frame");
    let symbols = book.words().symbols(word);
    reference::write_word(symbols, out);
    (book.words().bits(word) as usize, symbols.len())
}
