//! The words of one book as an automaton, to count them. It shares no code with the kernels, whose
//! output it judges.

use crate::Symbol;
use crate::book::Book;
use crate::book::trie::{Branch, Trie};
use crate::family::fit::{Census, Read, WordCounts};
use crate::tally::histogram;

/// As many symbols as fit this many bits are looked up at once.
const WINDOW_BITS: usize = 14;

/// The most steps that are tabulated. Deeper nodes are looked up in the trie.
const TABLE_STEPS: usize = 1 << 20;

/// Where a symbol leads: to a node, or with a word's cell and bits back to the root.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Step {
    node: u32,
    cell: u16,
    bits: u16,
}

impl Step {
    const ROOT: Self = Self {
        node: Trie::ROOT,
        cell: WordCounts::NONE,
        bits: 0,
    };
}

pub(in crate::family) struct Reader<'a> {
    book: &'a Book,
    cells: Vec<u16>,
    /// The probability of each cell.
    pub masses: Vec<f64>,
    symbol_bits: u32,
    /// By node, then symbol, for the nodes nearest the root.
    table: Vec<Step>,
    /// By a window of symbols, the first lowest: the step that ends its first word, or else its
    /// last step, and the symbols up to there.
    jumps: Vec<Step>,
    lengths: Vec<u8>,
}

impl<'a> Reader<'a> {
    /// A reader for each of `books`. Words whose codewords agree in their first `depth` bits share
    /// a cell, and cells are numbered through all the books.
    pub fn each(books: &'a [Book], alphabet: usize, depth: i32) -> Vec<Self> {
        let mut first = 0;
        let reader = |book| {
            let cells = cells_of(book, depth, first);
            first += cells.1.len();
            Self::new(book, cells, alphabet, TABLE_STEPS / books.len())
        };
        books.iter().map(reader).collect()
    }

    pub fn of_stream(book: &'a Book, alphabet: usize) -> Self {
        Self::new(book, cells_of(book, 10, 0), alphabet, TABLE_STEPS)
    }

    fn new(
        book: &'a Book,
        (cells, masses): (Vec<u16>, Vec<f64>),
        alphabet: usize,
        most_steps: usize,
    ) -> Self {
        let symbol_bits = alphabet.next_power_of_two().ilog2().max(1);
        let mut reader = Self {
            book,
            cells,
            masses,
            symbol_bits,
            table: Vec::new(),
            jumps: vec![Step::ROOT],
            lengths: vec![0],
        };
        let nodes = book.trie().nodes().min(most_steps >> symbol_bits);
        let step =
            |at: usize| reader.follow((at >> symbol_bits) as u32, (at % (1 << symbol_bits)) as u16);
        reader.table = (0..nodes << symbol_bits).map(step).collect();
        for _ in 0..book.longest_word().min(WINDOW_BITS / symbol_bits as usize) {
            let longer = |symbol: u16| {
                let reader = &reader;
                let jumps = reader.jumps.iter().zip(&reader.lengths);
                jumps.map(move |(&step, &length)| match step.cell {
                    WordCounts::NONE => (reader.step(step.node, symbol), length + 1),
                    _ => (step, length),
                })
            };
            (reader.jumps, reader.lengths) = (0..1 << symbol_bits).flat_map(longer).unzip();
        }
        reader
    }

    /// Counts the word that `input` begins with, unless it is incomplete. Says whether it is a word
    /// of the book.
    #[inline(always)]
    pub fn read_one<S: Symbol>(&self, input: &[S], counts: &mut WordCounts) -> (Read, bool) {
        let (mut step, mut symbols) = match self.window(input, WINDOW_BITS) {
            Some(window) => self.jump(window),
            None => (Step::ROOT, 0),
        };
        while step.cell == WordCounts::NONE {
            let Some(&symbol) = input.get(symbols) else {
                return (Read { symbols, bits: 0 }, false);
            };
            (step, symbols) = (self.step(step.node, symbol), symbols + 1);
        }
        counts.count(step.cell, 1);
        let bits = step.bits.into();
        (Read { symbols, bits }, step.cell != WordCounts::STRAY)
    }

    /// The symbols that `input` begins with, the first lowest, if it has enough for `bits` bits.
    #[inline(always)]
    fn window<S: Symbol>(&self, input: &[S], bits: usize) -> Option<usize> {
        let width = self.symbol_bits as usize;
        let (mut eights, mut window, mut filled) = (input.as_chunks::<8>().0.iter(), 0, 0);
        while filled < bits {
            let eight = eights.next()?;
            if width > 4 {
                return Some(index(input.get(..bits / width)?, width));
            }
            let ones = u64::from_le_bytes(eight.map(|symbol| symbol.index() as u8));
            let twos = (ones | ones >> (8 - width)) & 0x00ff_00ff_00ff_00ff;
            let fours = (twos | twos >> (16 - 2 * width)) & 0x0000_ffff_0000_ffff;
            window |= ((fours | fours >> (32 - 4 * width)) as u32 as usize) << filled;
            filled += 8 * width;
        }
        Some(window)
    }

    #[inline(always)]
    fn jump(&self, window: usize) -> (Step, usize) {
        let index = window & (self.jumps.len() - 1);
        (self.jumps[index], self.lengths[index].into())
    }

    #[inline(always)]
    fn step<S: Symbol>(&self, node: u32, symbol: S) -> Step {
        match self
            .table
            .get((node as usize) << self.symbol_bits | symbol.index())
        {
            Some(&step) => step,
            None => self.follow(node, symbol.into()),
        }
    }

    #[cold]
    fn follow(&self, node: u32, symbol: u16) -> Step {
        match self.book.trie().follow(node, symbol) {
            (Branch::Node(node), true) => Step { node, ..Step::ROOT },
            (Branch::Word(word), true) => Step {
                cell: self.cells[word as usize],
                bits: self.book.words().bits(word as usize) as u16,
                ..Step::ROOT
            },
            (_, false) => Step {
                cell: WordCounts::STRAY,
                ..Step::ROOT
            },
        }
    }

    fn read_singles<S: Symbol>(&self, input: &[S], least: usize, counts: &mut WordCounts) -> Read {
        let (mut seen, mut bits) = ([0; 16], 0);
        histogram(&input[..least], &mut seen[..self.jumps.len()]);
        for (step, words) in self.jumps.iter().zip(seen) {
            counts.count(step.cell, words);
            bits += usize::from(step.bits) * words as usize;
        }
        Read {
            symbols: least,
            bits,
        }
    }

    fn read_blocks<S: Symbol, const K: usize>(
        &self,
        input: &[S],
        least: usize,
        counts: &mut WordCounts,
    ) -> Read {
        let blocks = input.as_chunks::<K>().0;
        let blocks = &blocks[..least.div_ceil(K).min(blocks.len())];
        let (steps, shift, mut bits) = (self.jumps.as_slice(), self.symbol_bits, 0);
        for block in blocks {
            let step = steps[index(block, shift as usize)];
            counts.count(step.cell, 1);
            bits += usize::from(step.bits);
        }
        Read {
            symbols: K * blocks.len(),
            bits,
        }
    }

    fn read_any<S: Symbol>(&self, input: &[S], least: usize, counts: &mut WordCounts) -> Read {
        const WORDS: usize = usize::BITS as usize / WINDOW_BITS;
        let (mut symbols, mut bits) = (0, 0);
        'words: while symbols < least {
            // Packing symbols takes longer than looking them up, so one window serves several words.
            if let Some(mut window) = self.window(&input[symbols..], WORDS * WINDOW_BITS) {
                for word in 1..=WORDS {
                    let (step, length) = self.jump(window);
                    if step.cell == WordCounts::NONE {
                        break;
                    }
                    counts.count(step.cell, 1);
                    (symbols, bits) = (symbols + length, bits + usize::from(step.bits));
                    window >>= length * self.symbol_bits as usize;
                    if word == WORDS || symbols >= least {
                        continue 'words;
                    }
                }
            }
            let (word, _) = self.read_one(&input[symbols..], counts);
            (symbols, bits) = (symbols + word.symbols, bits + word.bits);
        }
        Read { symbols, bits }
    }
}

#[inline(always)]
fn index<S: Symbol>(window: &[S], symbol_bits: usize) -> usize {
    let placed = |(place, symbol): (usize, &S)| symbol.index() << (place * symbol_bits);
    window.iter().enumerate().map(placed).sum()
}

impl<S: Symbol> Census<S> for Reader<'_> {
    fn cells(&self) -> Vec<Vec<f64>> {
        vec![self.masses.clone()]
    }

    fn read(&self, symbols: &[S], least: usize, counts: &mut WordCounts) -> Read {
        // A known length unrolls the loop over a block.
        let read = match self
            .book
            .block()
            .filter(|block| block * self.symbol_bits as usize <= WINDOW_BITS)
        {
            Some(1) if self.jumps.len() <= 16 => Self::read_singles,
            Some(1) => Self::read_blocks::<S, 1>,
            Some(2) => Self::read_blocks::<S, 2>,
            Some(3) => Self::read_blocks::<S, 3>,
            Some(4) => Self::read_blocks::<S, 4>,
            Some(5) => Self::read_blocks::<S, 5>,
            Some(6) => Self::read_blocks::<S, 6>,
            Some(8) => Self::read_blocks::<S, 8>,
            Some(12) => Self::read_blocks::<S, 12>,
            _ => Self::read_any,
        };
        read(self, symbols, least, counts)
    }
}

/// The cell of each word, numbered on from `first` cells, and the probability of each cell.
fn cells_of(book: &Book, depth: i32, first: usize) -> (Vec<u16>, Vec<f64>) {
    let mut masses: Vec<f64> = Vec::new();
    let cell = |(probability, ..): (f64, u32, &[u16])| {
        match masses.last_mut() {
            Some(mass) if *mass < libm::scalbn(1.0, -depth) => *mass += probability,
            _ => masses.push(probability),
        }
        (first + masses.len()) as u16
    };
    (book.weighted_words().map(cell).collect(), masses)
}
