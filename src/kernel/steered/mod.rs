//! Steered frames.
//!
//! Each word waits for two loads: its book from the steering, and its entry in that book's table.
//! Frames are independent, so sixteen take a word in turn. A frame *stalls* at its
//! end, and at a word that the tables do not settle; when all have stalled, the reference takes
//! those words.

mod dematching;
mod matching;
mod states;

use std::sync::Arc;

use self::states::States;
use super::bits::WINDOW;
use super::simd::{prefetch, settled};
use crate::book::Book;
use crate::book::steering::Steering;
use crate::limits;
use crate::once::Once;

/// The frames that run side by side.
pub(crate) const LANES: usize = 16;

/// The bits that index a book's table, and the most bits and symbols of a word in it.
const INDEX_BITS: usize = 12;
const WIDTH: usize = 8;

/// The words whose bits are sure to fit a window.
const ROUNDS: usize = WINDOW / INDEX_BITS;

/// The book of a finished frame and of the edges of a band, all of whose indices stall.
const NO_BOOK: u8 = limits::FRAME_BOOKS as u8;

/// A steering with its tables, each built on first use.
pub(crate) struct SteeredTables {
    steering: Arc<Steering>,
    alphabet: usize,
    narrow: Lazy<[u8; WIDTH]>,
    wide: Lazy<[u16; WIDTH]>,
    dematching: Lazy<()>,
}

type Lazy<T> = Once<Arc<Table<T>>>;

impl SteeredTables {
    /// The most symbols and bits of a word that the tables of both directions hold.
    pub(crate) fn longest_word(alphabet: usize) -> (usize, u32) {
        let symbols = (1usize << INDEX_BITS).ilog(alphabet.max(2)) as usize;
        (symbols.min(WIDTH), INDEX_BITS as u32)
    }

    pub(crate) fn new(steering: &Arc<Steering>, alphabet: usize) -> Self {
        Self {
            steering: steering.clone(),
            alphabet,
            narrow: Lazy::new(),
            wide: Lazy::new(),
            dematching: Lazy::new(),
        }
    }
}

/// What the fast loop needs of a word. Zeros stall.
#[derive(Clone, Copy)]
struct Entry {
    /// What it adds to the state. Its lowest six bits are the length of its codeword.
    stride: u16,
    /// Its codeword with flags above it, or the number of its symbols in [`Table::words`].
    output: u16,
}

struct Table<T> {
    steering: Arc<Steering>,
    states: States,
    /// As [`States::books`] gives them.
    books: Vec<u8>,
    moves: Vec<u32>,
    /// By book and index, an [`Entry`]. Pages that no book uses are never touched.
    entries: Box<[[u16; 2]]>,
    /// The symbols that the matcher writes. The first are those of a stall.
    words: Vec<T>,
}

impl<T: Default> Table<T> {
    /// `words` gives the word that each index of a book leads to, with flags for its output.
    fn new<'a, I: Iterator<Item = Option<(usize, u16)>>>(
        steering: &'a Arc<Steering>,
        words: impl Fn(&'a Book) -> I,
        mut output: impl FnMut(&Book, usize, &mut Vec<T>) -> Option<u16>,
    ) -> Self {
        let states = States::new(steering);
        let (books, moves) = states.books(steering);
        let mut table = Self {
            steering: steering.clone(),
            states,
            books,
            moves,
            entries: vec![[0; 2]; 256 << INDEX_BITS].into(),
            words: vec![T::default()],
        };
        for (book, entries) in steering
            .books()
            .iter()
            .zip(table.entries.chunks_mut(1 << INDEX_BITS))
        {
            let short = book
                .words()
                .iter()
                .take_while(|word| word.0 as usize <= INDEX_BITS);
            let entry = |(word, (len, symbols)): (usize, (u32, &[u16]))| {
                let stride = u16::try_from(states.stride(len as usize, symbols.len())).ok();
                let stride = stride.filter(|_| symbols.len() <= WIDTH)?;
                Some([stride, output(book, word, &mut table.words)?])
            };
            let by_word: Vec<_> = short.enumerate().map(entry).collect();
            for (entry, word) in entries.iter_mut().zip(words(book)) {
                if let Some((word, flags)) = word
                    && let Some(&Some([stride, output])) = by_word.get(word)
                {
                    *entry = [stride, output | flags];
                }
            }
        }
        table
    }

    /// The bytes that are in use.
    fn memory(&self) -> usize {
        let entries = &self.entries[..self.steering.books().len() << INDEX_BITS];
        self.books.len()
            + size_of_val(&*self.moves)
            + size_of_val(entries)
            + size_of_val(&*self.words)
    }

    /// Takes `frames` frames, at most [`LANES`], from their start to their end, and returns their
    /// flags.
    #[inline(always)]
    fn run<B: Buffers>(&self, frames: usize, buffers: &mut B) -> [u16; LANES] {
        let (steering, states) = (&*self.steering, &self.states);
        let mut lanes: [Lane<B::Place>; LANES] = std::array::from_fn(|lane| Lane {
            state: if lane < frames {
                states.start
            } else {
                states.end
            },
            window: 0,
            flags: 0,
            place: buffers.place(lane),
        });
        let (size, mut unfinished) = (steering.size(), true);
        while unfinished {
            match (states.is_band(), frames) {
                (true, LANES) => self.until_stalled::<true, B>(&mut lanes, buffers),
                (false, LANES) => self.until_stalled::<false, B>(&mut lanes, buffers),
                (true, _) => self.until_stalled::<true, B>(&mut lanes[..frames], buffers),
                (false, _) => self.until_stalled::<false, B>(&mut lanes[..frames], buffers),
            }
            unfinished = false;
            for (index, lane) in lanes[..frames].iter_mut().enumerate() {
                if lane.state == states.end {
                    continue;
                }
                let (mut bits, mut symbols) = states.done::<true>(lane.state);
                // Outside the band there are no states.
                lane.state = loop {
                    let book =
                        &steering.books()[steering.pick(size.symbols - symbols, size.bits - bits)];
                    let word = buffers.slowly(index, lane, book, (bits, symbols));
                    bits += book.words().bits(word) as usize;
                    symbols += book.words().symbols(word).len();
                    if let Some(state) = states.state(bits, symbols) {
                        break state;
                    }
                };
                unfinished = true;
            }
        }
        lanes.map(|lane| lane.flags)
    }

    /// `BAND` says whether the states have one.
    #[inline(always)]
    fn until_stalled<const BAND: bool, B: Buffers>(
        &self,
        lanes: &mut [Lane<B::Place>],
        buffers: &mut B,
    ) {
        let (entries, books, moves) = (&self.entries[..], &self.books[..], &self.moves[..]);
        let (states, mut last_sum) = (self.states, u64::MAX);
        loop {
            let mut sum = 0;
            each(
                lanes,
                #[inline(always)]
                |lane| {
                    sum += lane.state;
                    // SAFETY: a validated steering does no more than a frame has.
                    unsafe { buffers.settle(lane, states.done::<BAND>(lane.state)) };
                },
            );
            if sum == last_sum || sum == lanes.len() as u64 * states.end {
                return;
            }
            last_sum = sum;
            buffers.fetch();
            for _ in 0..ROUNDS {
                each(
                    lanes,
                    #[inline(always)]
                    |lane| {
                        let (state, done) = (lane.state, states.done::<BAND>(lane.state));
                        // SAFETY: an entry is a word of the state's book, so a validated steering does
                        // no more than a frame has, and the word leads to a state. There is an entry
                        // for every index of every book that a byte can name.
                        let stride = unsafe {
                            let book = *books.get_unchecked(match BAND {
                                true => moves
                                    .get_unchecked(states.cell(state))
                                    .wrapping_add(state as u32)
                                    as usize,
                                false => state as usize,
                            });
                            let index =
                                (usize::from(book) << INDEX_BITS) + buffers.index(lane, done);
                            let [stride, output] =
                                *entries.get_unchecked(settled(index as u64) as usize);
                            buffers.write(lane, Entry { stride, output }, done);
                            u64::from(stride)
                        };
                        lane.state = settled(state + stride);
                    },
                );
            }
        }
    }
}

/// Calls `step` on each of `lanes`, and may do without a loop if all are there.
#[inline(always)]
fn each<T>(lanes: &mut [T], mut step: impl FnMut(&mut T)) {
    macro_rules! unrolled {
        ($($lane:ident)*) => {
            match lanes {
                [$($lane),*] => {
                    $(step($lane);)*
                    // They do not fit the registers, and the compiler would keep two copies.
                    std::hint::black_box(lanes);
                }
                _ => lanes.iter_mut().for_each(step),
            }
        };
    }
    unrolled!(a b c d e f g h i j k l m n o p);
}

/// A frame on its way.
struct Lane<P> {
    state: u64,
    /// Its next bits when matching, and its latest when dematching.
    window: u64,
    /// The outputs of its entries together, when dematching.
    flags: u16,
    /// Where it starts in the buffers.
    place: P,
}

/// The buffers of one direction. `done` is the bits and the symbols of a lane's state.
trait Buffers {
    type Place;

    fn place(&mut self, lane: usize) -> Self::Place;

    /// The index of the next word, of [`INDEX_BITS`].
    ///
    /// # Safety
    ///
    /// `done` is at most a frame.
    unsafe fn index(&self, lane: &Lane<Self::Place>, done: (usize, usize)) -> usize;

    /// Writes a word, or for a stall nothing of consequence.
    ///
    /// # Safety
    ///
    /// `done` is at most a frame, and the entry is from the table of this direction.
    unsafe fn write(&mut self, lane: &mut Lane<Self::Place>, word: Entry, done: (usize, usize));

    /// Loads or stores the bits of a lane, before and after every [`ROUNDS`] words.
    ///
    /// # Safety
    ///
    /// `done` is at most a frame.
    unsafe fn settle(&mut self, lane: &mut Lane<Self::Place>, done: (usize, usize));

    /// The next part of the caller's symbols to fetch.
    fn next(&mut self) -> &mut *const u8;

    /// Fetches as many symbols as [`ROUNDS`] words in every lane are likely to have.
    #[inline(always)]
    fn fetch(&mut self) {
        for _ in 0..5 {
            prefetch(*self.next());
            *self.next() = self.next().wrapping_add(64);
        }
    }

    /// Reads and writes a word of any size in the lane of this `index`, and returns it.
    fn slowly(
        &mut self,
        index: usize,
        lane: &mut Lane<Self::Place>,
        book: &Book,
        done: (usize, usize),
    ) -> usize;
}
