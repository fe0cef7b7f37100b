//! Reads sent symbols back into words, to count them. It shares no code with the kernels, whose
//! output it judges.

use super::digits::Digits;
use super::fit::WordCounts;
use crate::codebook::{Book, Branch, Layout, Steering, Trie};
use crate::modem::check_symbols;
use crate::{Codebook, Result, Symbol};

/// Words whose codewords agree in this many first bits share a cell.
const STREAM_DEPTH: i32 = 10;

/// The same for each of the many books of a steered frame.
const FRAME_DEPTH: i32 = 6;

/// The most steps that are tabulated. Deeper nodes are looked up in the trie.
const TABLE_STEPS: usize = 1 << 20;

/// The p-value of the hypothesis that `symbols` are what `codebook` makes of uniform data.
///
/// It is uniform on [0, 1] if they are, and 0 if they hold a word or frame that the code never
/// makes. `symbols` must begin with a word or frame, and an incomplete one at the end is ignored.
/// Too few symbols for a test give 1.
///
/// ```
/// use dyadix::{Codebook, StreamOptions, match_bytes, sim::p_value};
///
/// let code = Codebook::from_lengths(&[Some(1), Some(2), Some(2)])?;
/// let text = b"text is far from uniform, ".repeat(100);
/// let plain = match_bytes::<u8>(&code, &text, StreamOptions::new())?;
/// let scrambled = match_bytes::<u8>(&code, &text, StreamOptions::new().scramble(0))?;
/// assert!(p_value(&code, &plain)? < 1e-6 && p_value(&code, &scrambled)? > 1e-3);
/// # Ok::<(), dyadix::Error>(())
/// ```
///
/// # Errors
///
/// A symbol is outside the alphabet.
pub fn p_value<S: Symbol>(codebook: &Codebook, symbols: &[S]) -> Result<f64> {
    check_symbols(symbols, codebook.alphabet())?;
    let parser = Parser::new(codebook);
    let mut counts = parser.cells();
    parser.read(symbols, symbols.len(), &mut counts);
    Ok(counts.test().p_value)
}

pub(super) struct Parser<'a> {
    layout: &'a Layout,
    readers: Vec<Reader<'a>>,
    digits: Digits,
    /// The probability of each cell, book by book.
    probabilities: Vec<Vec<f64>>,
}

/// How much a call has read.
pub(super) struct Read {
    pub symbols: usize,
    pub bits: usize,
}

impl<'a> Parser<'a> {
    pub fn new(codebook: &'a Codebook) -> Self {
        let (layout, alphabet) = (codebook.layout(), codebook.alphabet());
        let (books, depth) = match layout {
            Layout::Words(book) => (std::slice::from_ref(book), STREAM_DEPTH),
            Layout::Steered(steering) => (steering.books(), FRAME_DEPTH),
            Layout::Radix(_) => (&[][..], 0),
        };
        let (mut readers, mut probabilities, mut first) = (Vec::new(), Vec::new(), 0);
        for book in books {
            let (cells, masses) = cells_of(book, depth, first);
            readers.push(Reader::new(
                book,
                cells,
                alphabet,
                TABLE_STEPS / books.len(),
            ));
            first += masses.len();
            probabilities.push(masses);
        }
        let mut digits = Digits::default();
        if let Layout::Radix(radix) = layout {
            digits = Digits::new(radix, alphabet);
            probabilities.push(digits.probabilities.clone());
        }
        Self {
            layout,
            readers,
            digits,
            probabilities,
        }
    }

    /// The cells, with nothing counted yet.
    pub fn cells(&self) -> WordCounts {
        WordCounts::new(self.probabilities.clone())
    }

    /// Counts words, or the words of frames, until they cover `least` of `symbols`.
    pub fn read<S: Symbol>(&self, symbols: &[S], least: usize, counts: &mut WordCounts) -> Read {
        let whole = |unit: usize| symbols.chunks_exact(unit).take(least.div_ceil(unit));
        let size = match self.layout {
            Layout::Words(book) => {
                return match book.block() {
                    Some(block) => self.readers[0].read_blocks(whole(block), counts),
                    None => self.readers[0].read_varying(symbols, least, counts),
                };
            }
            Layout::Steered(steering) => {
                let frames = whole(steering.size().symbols);
                frames.for_each(|frame| self.read_steered(steering, frame, counts));
                steering.size()
            }
            Layout::Radix(radix) => {
                whole(radix.size().symbols).for_each(|frame| self.digits.read(frame, counts));
                radix.size()
            }
        };
        let frames = whole(size.symbols).len();
        Read {
            symbols: frames * size.symbols,
            bits: frames * size.bits,
        }
    }

    /// Whichever book the steering picks, its next word follows that book's probabilities.
    fn read_steered<S: Symbol>(&self, steering: &Steering, frame: &[S], counts: &mut WordCounts) {
        let (mut rest, mut bits_left) = (frame.iter(), steering.size().bits);
        while rest.len() > 0 {
            let reader = &self.readers[steering.pick(rest.len(), bits_left)];
            let mut step = Step::ROOT;
            for &symbol in rest.by_ref() {
                step = reader.step(step.node, symbol);
                if step.cell != WordCounts::NONE {
                    break;
                }
            }
            counts.count(step.cell);
            if step.cell == WordCounts::STRAY {
                return;
            }
            bits_left -= usize::from(step.bits);
        }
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

/// The words of one book as an automaton.
struct Reader<'a> {
    book: &'a Book,
    cells: Vec<u16>,
    symbol_bits: u32,
    table: Vec<Step>,
}

impl<'a> Reader<'a> {
    fn new(book: &'a Book, cells: Vec<u16>, alphabet: usize, most_steps: usize) -> Self {
        let symbol_bits = alphabet.next_power_of_two().ilog2();
        let mut reader = Self {
            book,
            cells,
            symbol_bits,
            table: Vec::new(),
        };
        let nodes = book.trie().nodes().min(most_steps >> symbol_bits);
        let step =
            |at: usize| reader.follow((at >> symbol_bits) as u32, (at % (1 << symbol_bits)) as u16);
        reader.table = (0..nodes << symbol_bits).map(step).collect();
        reader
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

    /// Each block starts at the root, so the processor works on several at once.
    fn read_blocks<'s, S: Symbol>(
        &self,
        blocks: impl Iterator<Item = &'s [S]>,
        counts: &mut WordCounts,
    ) -> Read {
        let (mut symbols, mut bits) = (0, 0);
        for block in blocks {
            let (mut step, mut cell) = (Step::ROOT, WordCounts::NONE);
            for &symbol in block {
                step = self.step(step.node, symbol);
                cell = cell.max(step.cell);
            }
            counts.count(cell);
            symbols += block.len();
            bits += usize::from(step.bits);
        }
        Read { symbols, bits }
    }

    fn read_varying<S: Symbol>(&self, input: &[S], least: usize, counts: &mut WordCounts) -> Read {
        let (mut node, mut symbols, mut bits) = (Trie::ROOT, 0, 0);
        for &symbol in input {
            if symbols >= least && node == Trie::ROOT {
                break;
            }
            let step = self.step(node, symbol);
            counts.count(step.cell);
            (node, symbols, bits) = (step.node, symbols + 1, bits + usize::from(step.bits));
        }
        Read { symbols, bits }
    }
}
