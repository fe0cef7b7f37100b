//! The words of one book as an automaton, to count them. It shares no code with the kernels, whose
//! output it judges.

use super::book::Book;
use super::trie::{Branch, Trie};
use crate::Symbol;
use crate::family::fit::{Census, Read, WordCounts};
use crate::tally::histogram;

/// Blocks whose symbols fit this many bits are looked up whole.
const BLOCK_BITS: usize = 14;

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
    /// The last step of each block, by its symbols, if there are few enough.
    blocks: Vec<Step>,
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
        let symbol_bits = alphabet.next_power_of_two().ilog2();
        let mut reader = Self {
            book,
            cells,
            masses,
            symbol_bits,
            table: Vec::new(),
            blocks: Vec::new(),
        };
        let nodes = book.trie().nodes().min(most_steps >> symbol_bits);
        let step =
            |at: usize| reader.follow((at >> symbol_bits) as u32, (at % (1 << symbol_bits)) as u16);
        reader.table = (0..nodes << symbol_bits).map(step).collect();
        if let Some(block) = book
            .block()
            .filter(|block| block * symbol_bits as usize <= BLOCK_BITS)
        {
            let last_step = |index: u16| {
                let symbol =
                    |place| index >> (place as u32 * symbol_bits) & ((1 << symbol_bits) - 1);
                reader.word(&mut (0..block).rev().map(symbol))
            };
            reader.blocks = (0..1 << (block as u32 * symbol_bits))
                .map(last_step)
                .collect();
        }
        reader
    }

    /// The last step of the next word.
    #[inline(always)]
    fn word<S: Symbol>(&self, symbols: &mut impl Iterator<Item = S>) -> Step {
        let mut step = Step::ROOT;
        for symbol in symbols {
            step = self.step(step.node, symbol);
            if step.cell != WordCounts::NONE {
                break;
            }
        }
        step
    }

    /// Counts the next word, which must be complete, and returns its bits unless it is a stray.
    #[inline]
    pub fn read_one<S: Symbol>(
        &self,
        symbols: &mut impl Iterator<Item = S>,
        counts: &mut WordCounts,
    ) -> Option<usize> {
        let step = self.word(symbols);
        counts.count(step.cell, 1);
        (step.cell != WordCounts::STRAY).then_some(step.bits.into())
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
        histogram(&input[..least], &mut seen[..self.blocks.len()]);
        for (step, words) in self.blocks.iter().zip(seen) {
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
        let (steps, shift, mut bits) = (self.blocks.as_slice(), self.symbol_bits, 0);
        for block in blocks {
            let step = steps[block
                .iter()
                .fold(0, |index, symbol| index << shift | symbol.index())];
            counts.count(step.cell, 1);
            bits += usize::from(step.bits);
        }
        Read {
            symbols: K * blocks.len(),
            bits,
        }
    }

    fn read_any<S: Symbol>(&self, input: &[S], least: usize, counts: &mut WordCounts) -> Read {
        let (mut node, mut symbols, mut bits) = (Trie::ROOT, 0, 0);
        // Where words end is random, so their cells are gathered without a branch.
        let mut cells = [0; 256];
        while symbols < input.len() && (symbols < least || node != Trie::ROOT) {
            let count = least.saturating_sub(symbols).clamp(1, cells.len());
            let mut words = 0;
            for &symbol in &input[symbols..symbols + count] {
                let step = self.step(node, symbol);
                cells[words % 256] = step.cell;
                words += usize::from(step.cell != WordCounts::NONE);
                (node, bits) = (step.node, bits + usize::from(step.bits));
            }
            cells[..words]
                .iter()
                .for_each(|&cell| counts.count(cell, 1));
            symbols += count;
        }
        Read { symbols, bits }
    }
}

impl<S: Symbol> Census<S> for Reader<'_> {
    fn cells(&self) -> Vec<Vec<f64>> {
        vec![self.masses.clone()]
    }

    fn read(&self, symbols: &[S], least: usize, counts: &mut WordCounts) -> Read {
        // A known length unrolls the loop over a block.
        let read = match self.book.block().filter(|_| !self.blocks.is_empty()) {
            Some(1) if self.blocks.len() <= 16 => Self::read_singles,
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
