//! Steered frames.
//!
//! Each word waits for three loads: its book from the steering, its number from that book's table,
//! and its record. Frames are independent, so eight take a word in turn. A frame *stalls* at its
//! end, and at a word that the tables do not settle; when all have stalled, the reference takes
//! those words.

mod dematching;
mod matching;

use std::sync::{Arc, OnceLock};

use super::backend::{prefetch, settled};
use super::bits::WINDOW;
use crate::family::prefix::book::Book;
use crate::family::steered::steering::Steering;
use crate::{FrameSize, limits};

/// The frames that run side by side.
pub(crate) const LANES: usize = 8;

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
    dematching: Lazy<u64>,
}

type Lazy<T> = OnceLock<Arc<Table<T>>>;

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

/// A *state* is the symbols left in a frame, shifted above the bits left.
struct States {
    shift: u32,
    start: u64,
    /// The book of each state. Empty for long frames, which search the steering.
    books: Vec<u8>,
}

impl States {
    fn new(steering: &Steering) -> Self {
        let FrameSize { bits, symbols } = steering.size();
        let mut states = Self {
            shift: (bits.ilog2() + 1).max(6),
            start: 0,
            books: Vec::new(),
        };
        states.start = states.join(bits, symbols);
        if states.start < DENSE_STATES {
            states.books = vec![NO_BOOK; states.start as usize + 1];
            for (symbols_left, row) in states
                .books
                .chunks_mut(1 << states.shift)
                .enumerate()
                .skip(1)
            {
                for (bits_left, book) in steering.runs(symbols_left) {
                    row[bits_left].fill(book as u8);
                }
            }
        }
        states
    }

    fn join(&self, bits: usize, symbols: usize) -> u64 {
        (symbols as u64) << self.shift | bits as u64
    }

    /// The bits and the symbols left.
    #[inline(always)]
    fn split(&self, state: u64) -> (usize, usize) {
        (
            (state % (1 << self.shift)) as usize,
            (state >> self.shift) as usize,
        )
    }

    #[inline(always)]
    fn search(&self, steering: &Steering, state: u64) -> u8 {
        match self.split(state) {
            (_, 0) => NO_BOOK,
            (bits, symbols) => steering.pick(symbols, bits) as u8,
        }
    }
}

/// What the fast loop needs of a word.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Record<T> {
    /// What it takes from the state. Its lowest six bits are the length of its codeword.
    stride: u64,
    output: T,
}

struct Table<T> {
    steering: Arc<Steering>,
    states: States,
    /// By book and index, the number of a record. Pages that no book uses are never touched.
    numbers: Box<[u16]>,
    /// The first stalls.
    records: Vec<Record<T>>,
}

impl<T: Copy + Default> Table<T> {
    /// `words` gives each word that an index of a book leads to.
    fn new<'a, I: Iterator<Item = Option<usize>>>(
        steering: &'a Arc<Steering>,
        words: impl Fn(&'a Book) -> I,
        output: impl Fn(&Book, usize) -> T,
    ) -> Self {
        let states = States::new(steering);
        let mut numbers = vec![0; 256 << INDEX_BITS].into_boxed_slice();
        let mut records = vec![Record::default()];
        for (book, numbers) in steering
            .books()
            .iter()
            .zip(numbers.chunks_mut(1 << INDEX_BITS))
        {
            let short = book
                .words()
                .iter()
                .take_while(|word| word.0 as usize <= INDEX_BITS);
            let mut numbered = Vec::new();
            for (word, (len, symbols)) in short.enumerate() {
                let number = u16::try_from(records.len())
                    .ok()
                    .filter(|_| symbols.len() <= WIDTH);
                let stride = states.join(len as usize, symbols.len());
                records.extend(number.map(|_| Record {
                    stride,
                    output: output(book, word),
                }));
                numbered.push(number.unwrap_or(0));
            }
            for (number, word) in numbers.iter_mut().zip(words(book)) {
                *number = word
                    .and_then(|word| numbered.get(word).copied())
                    .unwrap_or(0);
            }
        }
        Self {
            steering: steering.clone(),
            states,
            numbers,
            records,
        }
    }

    /// The bytes that are in use.
    fn memory(&self) -> usize {
        let numbers = &self.numbers[..self.steering.books().len() << INDEX_BITS];
        self.states.books.len() + size_of_val(numbers) + size_of_val(&*self.records)
    }

    /// Takes `frames` frames, at most [`LANES`], from their start to their end.
    #[inline(always)]
    fn run(&self, frames: usize, lanes: &mut impl Lanes<T>) {
        let steering = &*self.steering;
        let mut states: [u64; LANES] =
            std::array::from_fn(|lane| if lane < frames { self.states.start } else { 0 });
        while states != [0; LANES] {
            match &self.states.books[..] {
                [] => self.until_stalled(&mut states, lanes, |state| {
                    self.states.search(steering, state)
                }),
                // SAFETY: no state is above the start.
                books => self.until_stalled(&mut states, lanes, |state| unsafe {
                    *books.get_unchecked(state as usize)
                }),
            }
            for (lane, state) in states.iter_mut().enumerate().filter(|lane| *lane.1 > 0) {
                let book = &steering.books()[usize::from(self.states.search(steering, *state))];
                let word = lanes.slowly(lane, book, self.states.split(*state));
                *state -= self.states.join(
                    book.words().bits(word) as usize,
                    book.words().symbols(word).len(),
                );
            }
        }
    }

    #[inline(always)]
    fn until_stalled(
        &self,
        states: &mut [u64; LANES],
        lanes: &mut impl Lanes<T>,
        book: impl Fn(u64) -> u8,
    ) {
        let (numbers, records) = (&self.numbers[..], &self.records[..]);
        let (shift, mut moved) = (self.states.shift, 1);
        let split = |state: u64| ((state % (1 << shift)) as usize, (state >> shift) as usize);
        loop {
            for (lane, &state) in states.iter().enumerate() {
                // SAFETY: a validated steering leaves no more than a frame has.
                unsafe { lanes.settle(lane, split(state)) };
            }
            if moved == 0 {
                return;
            }
            lanes.fetch();
            for _ in 0..ROUNDS {
                // All lanes start their loads before any waits for one.
                let mut found = [0; LANES];
                for (lane, (found, &state)) in found.iter_mut().zip(&*states).enumerate() {
                    // SAFETY: a validated steering leaves no more than a frame has, and no less
                    // than nothing. `numbers` has every index of every book that a byte can name.
                    *found = unsafe {
                        let index = usize::from(book(state)) << INDEX_BITS
                            | lanes.index(lane, split(state));
                        settled((*numbers.get_unchecked(index)).into())
                    };
                }
                moved = 0;
                for (lane, (found, state)) in found.into_iter().zip(&mut *states).enumerate() {
                    // SAFETY: every number is that of a record, and that is a word of the state's
                    // book, which leaves a state of the steering.
                    unsafe {
                        let record = records.get_unchecked(found as usize);
                        lanes.write(lane, record, split(*state));
                        *state = settled(*state - record.stride);
                    }
                    moved |= found;
                }
            }
        }
    }
}

/// The buffers of one direction. `left` is the bits and the symbols left in a lane's frame.
trait Lanes<T> {
    /// The index of the next word, of [`INDEX_BITS`].
    ///
    /// # Safety
    ///
    /// `left` is at most a frame.
    unsafe fn index(&self, lane: usize, left: (usize, usize)) -> usize;

    /// Writes a word, or for a stall nothing of consequence.
    ///
    /// # Safety
    ///
    /// `left` is at most a frame.
    unsafe fn write(&mut self, lane: usize, word: &Record<T>, left: (usize, usize));

    /// Loads or stores the bits of a lane, before and after every [`ROUNDS`] words.
    ///
    /// # Safety
    ///
    /// `left` is at most a frame.
    unsafe fn settle(&mut self, lane: usize, left: (usize, usize));

    /// The next part of the caller's symbols to fetch.
    fn next(&mut self) -> &mut *const u8;

    /// Fetches as many symbols as [`ROUNDS`] words in every lane are likely to have.
    #[inline(always)]
    fn fetch(&mut self) {
        for _ in 0..3 {
            prefetch(*self.next());
            *self.next() = self.next().wrapping_add(64);
        }
    }

    /// Reads and writes a word of any size, and returns it.
    fn slowly(&mut self, lane: usize, book: &Book, left: (usize, usize)) -> usize;
}
