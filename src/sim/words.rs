//! Reads sent symbols back into words, to count them. It shares no code with the kernels, whose
//! output it judges.

use super::digits::Digits;
use super::fit::WordCounts;
use super::reader::{Read, Reader};
use crate::codebook::{Book, Layout, Steering};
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
            Layout::Words(_) => return self.readers[0].read(symbols, least, counts),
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
        let (mut rest, mut bits_left) = (frame.iter().copied(), steering.size().bits);
        while rest.len() > 0 {
            let reader = &self.readers[steering.pick(rest.len(), bits_left)];
            match reader.read_one(&mut rest, counts) {
                Some(bits) => bits_left -= bits,
                None => return,
            }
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
