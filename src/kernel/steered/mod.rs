//! Steered frames.
//!
//! Each word waits for two loads: its book from the steering, and its entry in that book's table.
//! Frames are independent, so sixteen take a word in turn. A frame *stalls* at its
//! end, and at a word that the tables do not settle; when all have stalled, the reference takes
//! those words.

mod dematching;
mod matching;

use std::sync::Arc;

use super::bits::WINDOW;
use super::simd::{prefetch, settled};
use crate::book::Book;
use crate::book::steering::Steering;
use crate::once::Once;
use crate::{FrameSize, limits};

/// The frames that run side by side.
pub(crate) const LANES: usize = 16;

/// The bits that index a book's table, and the most bits and symbols of a word in it.
const INDEX_BITS: usize = 12;
const WIDTH: usize = 8;

/// The words whose bits are sure to fit a window.
const ROUNDS: usize = WINDOW / INDEX_BITS;

/// The book of a finished frame, all of whose indices stall.
const NO_BOOK: u8 = limits::FRAME_BOOKS as u8;

/// The most states for which the steering is spelt out.
const DENSE_STATES: u64 = 1 << 23;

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

/// The shift of the strides in a table whose states are too large for them.
const SHORT_SHIFT: u32 = 8;

/// A *state* is the symbols that a frame has done, shifted above the bits that it has done.
struct States {
    shift: u32,
    end: u64,
    /// The book of each state. Empty for long frames, which search the steering.
    books: Vec<u8>,
}

impl States {
    fn new(steering: &Steering) -> Self {
        let FrameSize { bits, symbols } = steering.size();
        let shift = (bits.ilog2() + 1).max(6);
        let (end, mut books) = (join(shift, bits, symbols), Vec::new());
        if end < DENSE_STATES {
            books = vec![NO_BOOK; end as usize + 1];
            for (symbols_left, row) in books.chunks_mut(1 << shift).enumerate().skip(1) {
                for (bits_left, book) in steering.runs(symbols_left) {
                    row[bits_left].fill(book as u8);
                }
            }
            books.reverse();
        }
        Self { shift, end, books }
    }

    #[inline(always)]
    fn search(&self, steering: &Steering, state: u64) -> u8 {
        match split(self.shift, self.end - state) {
            (_, 0) => NO_BOOK,
            (bits, symbols) => steering.pick(symbols, bits) as u8,
        }
    }
}

#[inline(always)]
fn join(shift: u32, bits: usize, symbols: usize) -> u64 {
    (symbols as u64) << shift | bits as u64
}

/// The bits and the symbols.
#[inline(always)]
fn split(shift: u32, state: u64) -> (usize, usize) {
    ((state % (1 << shift)) as usize, (state >> shift) as usize)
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
        let mut table = Self {
            steering: steering.clone(),
            states: States::new(steering),
            entries: vec![[0; 2]; 256 << INDEX_BITS].into(),
            words: vec![T::default()],
        };
        let shift = if table.states.books.is_empty() {
            SHORT_SHIFT
        } else {
            table.states.shift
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
                let stride = u16::try_from(join(shift, len as usize, symbols.len())).ok();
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
        self.states.books.len() + size_of_val(entries) + size_of_val(&*self.words)
    }

    /// Takes `frames` frames, at most [`LANES`], from their start to their end, and returns their
    /// flags.
    #[inline(always)]
    fn run<B: Buffers>(&self, frames: usize, buffers: &mut B) -> [u16; LANES] {
        let (steering, shift, end) = (&*self.steering, self.states.shift, self.states.end);
        let mut lanes: [Lane<B::Place>; LANES] = std::array::from_fn(|lane| Lane {
            state: if lane < frames { 0 } else { end },
            window: 0,
            flags: 0,
            book: 0,
            place: buffers.place(lane),
        });
        let mut unfinished = true;
        while unfinished {
            match (self.states.books.is_empty(), frames) {
                (true, _) => self.until_stalled::<false, B>(&mut lanes[..frames], buffers),
                (_, LANES) => self.until_stalled::<true, B>(&mut lanes, buffers),
                _ => self.until_stalled::<true, B>(&mut lanes[..frames], buffers),
            }
            unfinished = false;
            for (index, lane) in lanes[..frames]
                .iter_mut()
                .enumerate()
                .filter(|lane| lane.1.state != end)
            {
                let book = &steering.books()[usize::from(self.states.search(steering, lane.state))];
                let word = buffers.slowly(index, lane, book, split(shift, lane.state));
                lane.state += join(
                    shift,
                    book.words().bits(word) as usize,
                    book.words().symbols(word).len(),
                );
                unfinished = true;
            }
        }
        lanes.map(|lane| lane.flags)
    }

    /// `DENSE` says whether the steering is spelt out.
    #[inline(always)]
    fn until_stalled<const DENSE: bool, B: Buffers>(
        &self,
        lanes: &mut [Lane<B::Place>],
        buffers: &mut B,
    ) {
        let (entries, books) = (&self.entries[..], &self.states.books[..]);
        let (shift, mut last_sum) = (self.states.shift, u64::MAX);
        loop {
            let mut sum = 0;
            each::<DENSE, _>(
                lanes,
                #[inline(always)]
                |lane| {
                    sum += lane.state;
                    // SAFETY: a validated steering does no more than a frame has.
                    unsafe { buffers.settle(lane, split(shift, lane.state)) };
                },
            );
            if sum == last_sum || sum == lanes.len() as u64 * self.states.end {
                return;
            }
            last_sum = sum;
            buffers.fetch();
            for _ in 0..ROUNDS {
                if !DENSE {
                    // All searches start before a lane waits for its own.
                    for lane in &mut *lanes {
                        lane.book = self.states.search(&self.steering, lane.state);
                    }
                }
                each::<DENSE, _>(
                    lanes,
                    #[inline(always)]
                    |lane| {
                        let (state, done) = (lane.state, split(shift, lane.state));
                        // SAFETY: an entry is a word of the state's book, so a validated steering does
                        // no more than a frame has. There is an entry for every index of every book
                        // that a byte can name.
                        let stride = unsafe {
                            let book = if DENSE {
                                *books.get_unchecked(state as usize)
                            } else {
                                lane.book
                            };
                            let index =
                                (usize::from(book) << INDEX_BITS) + buffers.index(lane, done);
                            let [stride, output] =
                                *entries.get_unchecked(settled(index as u64) as usize);
                            buffers.write(lane, Entry { stride, output }, done);
                            u64::from(stride)
                        };
                        let (bits, symbols) = split(SHORT_SHIFT, stride);
                        lane.state = settled(
                            state
                                + if DENSE {
                                    stride
                                } else {
                                    join(shift, bits, symbols)
                                },
                        );
                    },
                );
            }
        }
    }
}

/// Calls `step` on each of `lanes`, and may do without a loop if all are there.
#[inline(always)]
fn each<const UNROLL: bool, T>(lanes: &mut [T], mut step: impl FnMut(&mut T)) {
    macro_rules! unrolled {
        ($($lane:ident)*) => {
            match lanes {
                [$($lane),*] if UNROLL => {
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
    /// The book of the state, where that is searched for.
    book: u8,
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
