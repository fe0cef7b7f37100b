//! The books that a frame might be steered among.

use std::f64::consts::LN_2;

use super::flat::Cheapest;
use super::priced;
use crate::Result;
use crate::book::list::WordList;
use crate::book::{Book, Stride};
use crate::family::prefix::design::block::{self, BlockCode, Blocks};
use crate::family::prefix::design::tuned;
use crate::family::request::Request;
use crate::family::task::Task;

/// What a word is charged on top of its symbols, in bits of divergence per frame. Matching takes
/// time by the word, and this makes the steering prefer long ones where they are nearly as good.
const WORD_PRICE: f64 = 0.03;

/// How far the powers of the longest books lie from the central one, in standard deviations of
/// one word's rate. A frame stays near the centre until it is almost over.
const FINE: [f64; 11] = [0.0, 0.03, 0.06, 0.1, 0.15, 0.22, 0.32, 0.45, 0.65, 1.0, 1.5];
/// The same for the shorter books, and for those too large to have many of.
const COARSE: [f64; 4] = [0.0, 0.25, 0.6, 1.2];

/// The most words in a book.
const MAX_WORDS: usize = 1 << 16;
/// The single symbols in a book, if three such books are to fit in the file.
const FILE_WORDS: usize = 20_000;
/// The most symbols in a word. A book's size grows with its square.
const MAX_DEPTH: usize = 512;

/// The fast kernel takes codewords, and words packed into an index, of this many bits, and words of
/// this many symbols.
const FAST_BITS: u32 = 12;
const FAST_DEPTH: usize = 8;

/// The limits on every book of a frame.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Bounds {
    /// Symbols in a word.
    depth: usize,
    max_len: u32,
    /// Words in any book, and in a tuned one; without the second there are only block codes.
    max_words: usize,
    tuned_words: Option<usize>,
}

impl Bounds {
    /// Those of the fast kernel, unless the alphabet or the request rules it out.
    pub fn fast(task: &Task, request: &Request) -> Option<Self> {
        let depth = (FAST_BITS as usize / task.symbol_bits()).min(FAST_DEPTH);
        (request.fixed_block().unwrap_or(1) <= depth)
            .then(|| Self::new(task, request, depth, FAST_BITS))
    }

    /// Words as long as they need to be to hold about 16 bits, or 10 where that takes many symbols.
    pub fn roomy(task: &Task, request: &Request) -> Self {
        let holding = |bits: f64| (bits / task.rate()) as usize;
        let depth = holding(16.0)
            .clamp(16 / task.symbol_bits(), 16)
            .max(holding(10.0));
        let max_len = (task.likely_symbols().ilog2() + 4).max(16);
        Self::new(task, request, depth, max_len)
    }

    /// The limits of the request, and these where it sets none.
    fn new(task: &Task, request: &Request, depth: usize, max_len: u32) -> Self {
        let depth = request.fixed_block().unwrap_or(depth);
        let useful = ((32.0 / task.rate()) as usize).clamp(FAST_DEPTH, MAX_DEPTH);
        let depth = depth.min(useful).min(task.size.symbols);
        // Fewer words the longer they are; more where the symbols are many, as the file allows.
        let for_rate = libm::exp2(task.rate() + 1.5) as usize;
        let for_symbols = task.likely_symbols().min(for_rate.max(FILE_WORDS));
        let usual = (MAX_WORDS / depth.max(16)).max(MAX_DEPTH).max(for_symbols);
        Self {
            depth,
            max_len: request.max_len.map_or(max_len, |bits| bits.min(32)),
            max_words: request.words.unwrap_or(MAX_WORDS),
            tuned_words: (request.words).or(request.fixed_block().is_none().then_some(usual)),
        }
    }

    /// The word lengths that get books of their own: all short ones, then ever fewer.
    fn depths(self) -> impl Iterator<Item = usize> {
        let shorter = |&depth: &usize| match depth {
            1 => None,
            ..=FAST_DEPTH => Some(depth - 1),
            _ => Some((depth * 2 / 3).max(FAST_DEPTH)),
        };
        let depths: Vec<usize> = std::iter::successors(Some(self.depth), shorter).collect();
        depths.into_iter().rev()
    }
}

/// A book with the figures by which it is judged.
pub(super) struct Member {
    pub book: Book,
    pub strides: Vec<Stride>,
    /// The mean cost of a word, its price included.
    pub cost: f64,
    /// About the bytes that it takes in the codebook file.
    pub bytes: usize,
    /// Whether the [cover](super::cover) relies on it.
    pub essential: bool,
}

impl Member {
    fn new(task: &Task, list: &WordList) -> Result<Self> {
        let book = Book::new(task.alphabet(), list)?;
        let (mut cost, mut bytes) = (WORD_PRICE, 5 * list.len());
        for (probability, _, symbols) in book.weighted_words() {
            for &symbol in symbols {
                cost += probability * task.costs[usize::from(symbol)];
                bytes += 2 + symbol.max(1).ilog10() as usize;
            }
        }
        Ok(Self {
            strides: book.strides(),
            book,
            cost,
            bytes,
            essential: false,
        })
    }
}

/// The flat books, shortest words first.
pub(super) fn flats(task: &Task, bounds: Bounds) -> Result<Vec<Member>> {
    // Large ones serve only to fill a frame to the brim, which matters where they are few.
    let affordable = (1 << 17) / bounds.depth;
    let allowed = bounds.max_words.ilog2().min(bounds.max_len);
    let keep = 1 << affordable.ilog2().clamp(8, 14).min(allowed);
    let cheapest = Cheapest::new(task, bounds.depth, keep);
    let mut members = Vec::new();
    for length in bounds.depths() {
        // A frame that has fallen behind needs some bits above the mean, but each doubles the size.
        let mean = (task.rate() * length as f64) as u32;
        let useful = FAST_BITS.clamp(mean + 2, mean + 4);
        for bits in 0..=cheapest.max_bits(length).min(useful).min(allowed) {
            members.push(Member::new(task, &cheapest.words(length, bits))?);
        }
    }
    Ok(members)
}

/// Adds the codes for powers of the target around the one that has the frame's rate.
pub(super) fn add_shaped(members: &mut Vec<Member>, task: &Task, bounds: Bounds) -> Result<()> {
    let word_bits = task.rate() * bounds.depth as f64;
    let is_huge = word_bits > 13.0 && bounds.tuned_words.is_none_or(|words| words > 1 << 13);
    let max_words = bounds.tuned_words.unwrap_or(bounds.max_words);
    let mut add = |list: WordList| -> Result<()> {
        if list.len() > 1 {
            let new = Member::new(task, &list)?;
            let is_same = |old: &Member| old.book.words() == new.book.words();
            if !members.iter().any(is_same) {
                members.push(new);
            }
        }
        Ok(())
    };
    for depth in bounds.depths() {
        let is_longest = depth == bounds.depth;
        let offsets: &[f64] = match is_longest && !is_huge {
            true => &FINE,
            false => &COARSE,
        };
        for power in powers(task, depth, offsets) {
            let costs = task.tilted(power, max_words);
            let usable = block::usable(&costs);
            if bounds.tuned_words.is_some() && depth > 1 {
                let blocks = max_words.min(priced::MAX_BLOCKS);
                add(if depth <= block::longest_within(usable, blocks) {
                    priced::Search::new(&costs, depth, bounds.max_len, WORD_PRICE).words()?
                } else {
                    tuned::words(&costs, max_words, bounds.max_len, depth)?
                })?;
            }
            // Block codes have the longest words for their depth, and a single symbol has no other.
            let is_small = depth <= block::longest_within(usable, MAX_WORDS);
            if is_small || bounds.tuned_words.is_none() {
                let kind = Blocks {
                    max_words,
                    ..Blocks::new(depth, Some(bounds.max_len))
                };
                add(BlockCode::new(&costs, kind, false)?.words())?;
            }
        }
    }
    Ok(())
}

/// The powers at these offsets to either side of the centre, for words of `depth` symbols.
fn powers(task: &Task, depth: usize, offsets: &[f64]) -> Vec<f64> {
    // The entropy falls by spread² · ln 2 per unit of ln(power).
    let unit = 1.0 / (task.spread * LN_2 * libm::sqrt(depth as f64));
    let signed = offsets.iter().flat_map(|&offset| [-offset, offset]).skip(1);
    let power = |offset: f64| task.power * libm::exp(offset * unit.min(1.2));
    signed.map(power).collect()
}
