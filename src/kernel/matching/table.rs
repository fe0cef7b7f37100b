//! The matcher's look-up table, in whichever shape suits the code.

use std::array::from_fn;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::entry::Entry;
use super::narrow::{self, Narrow};
use super::prefixes::{self, INDEX_BITS, INDICES};
use crate::book::Book;
use crate::kernel::bits::WINDOW;
use crate::kernel::reference;

/// What one look-up yields, and what a parse notes down for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// One word of a block code. The note is no entry, but the word itself, packed if it fits a
    /// byte; or for a narrow code its number.
    Block,
    /// All the words whose codewords fit the index, and whose symbols fit a record. The entry has
    /// a byte for their size, and above it the place of the record, in units of eight bytes.
    Run,
    /// A run whose symbols are in the entry, in fields of `field_bits`. Unused fields are all ones,
    /// and the width is the number of fields.
    Packed,
    /// One word of a large code. The entry has its number, which is also that of its record.
    Ranked,
}

/// What a table may count on.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Vectors {
    None,
    /// They are wide enough to unpack words from bytes as fast as these are copied.
    Wide,
    /// They have byte operations, for narrow codes and the shape `Packed`.
    OfBytes,
}

/// Keeps records from straddling cache lines.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([u8; 64]);

// SAFETY: a line is 64 bytes with no padding, and any bytes will do.
unsafe impl Zeroable for Line {}
// SAFETY: as above.
unsafe impl Pod for Line {}

pub(super) const WIDEST_NOTE: usize = 16;
const WIDTHS: [usize; 4] = [8, 16, 32, 64];

/// The most memory for records by rank. Words beyond it are the rarest, and stall.
const RANKED_BYTES: usize = 1 << 26;

pub(super) struct Table {
    pub(super) book: Arc<Book>,
    symbol_bytes: usize,
    pub(super) shape: Shape,
    pub(super) narrow: Option<Narrow>,
    /// By word, its symbols packed into a byte, if notes are bytes.
    pub(super) bytes: Option<[u8; 256]>,
    /// The bytes in a record, all of which are copied.
    pub(super) width: usize,
    /// The bytes in a note.
    pub(super) note_size: usize,
    pub(super) field_bits: usize,
    /// By index. For `Ranked`, they are prefixes.
    pub(super) entries: Box<[Entry; INDICES]>,
    prefixes: Box<[Entry; INDICES]>,
    /// For `Block`, they are by index, and a byte for each length comes first.
    records: Vec<Line>,
    /// For `Ranked`, the bytes in use of each record.
    pub(super) sizes: Vec<u8>,
    /// The mean bits and bytes of a look-up, on uniform data.
    pub(super) mean_len: f64,
    pub(super) mean_size: f64,
    /// The look-ups that nearly always fit one window. They are at least two.
    pub(super) per_round: usize,
    /// The bits of the first look-up on zeros. The divisor that all lengths share divides it.
    pub(super) period: usize,
}

impl Table {
    pub(super) fn new(book: &Arc<Book>, symbol_bytes: usize, vectors: Vectors) -> Self {
        let symbols = book.words().iter().flat_map(|(_, symbols)| symbols);
        let unused = usize::from(*symbols.max().unwrap_or(&0)) + 1;
        let prefixes = prefixes::table(book);
        let mut table = Self {
            book: book.clone(),
            symbol_bytes,
            shape: Shape::Run,
            narrow: None,
            bytes: None,
            width: 0,
            note_size: size_of::<Entry>(),
            field_bits: unused.ilog2() as usize + 1,
            entries: prefixes.clone(),
            prefixes,
            records: Vec::new(),
            sizes: Vec::new(),
            mean_len: 0.0,
            per_round: 0,
            mean_size: 0.0,
            period: 0,
        };
        let vectors = if symbol_bytes == 1 {
            vectors
        } else {
            Vectors::None
        };
        table.bytes = (vectors > Vectors::None)
            .then(|| narrow::words(book))
            .flatten();
        let is_narrow = vectors == Vectors::OfBytes && table.bytes.is_some();
        table.narrow = is_narrow.then(|| Narrow::new(book)).flatten();
        (table.shape, table.width) = match table.narrow {
            Some(_) => (Shape::Block, 1),
            None => table.cheapest(vectors == Vectors::OfBytes && unused < 256),
        };
        table.bytes = table.bytes.filter(|_| table.shape == Shape::Block);
        table.fill();

        let shortest = book.words().bits(0) as usize;
        let len = |entry: &Entry| {
            if entry.stalls() {
                shortest
            } else {
                entry.len()
            }
        };
        let mean = table.entries.iter().map(len).sum::<usize>() as f64 / INDICES as f64;
        table.per_round = per_round(table.entries.iter().map(len));
        let (bits, symbols) = book.mean_lengths();
        table.mean_size = symbol_bytes as f64 * mean * symbols / bits;
        (table.mean_len, table.period) = (mean, len(&table.entries[0]));
        table
    }

    pub(super) fn memory(&self) -> usize {
        self.records().len() + 2 * size_of_val(&*self.entries) + self.sizes.len()
    }

    pub(super) fn records(&self) -> &[u8] {
        bytemuck::cast_slice(&self.records)
    }

    /// The entry for the bits at the top of `window`.
    #[inline]
    pub(super) fn entry(&self, window: u64) -> Entry {
        let entry = self.entries[prefixes::index(window)];
        match self.shape {
            Shape::Ranked => prefixes::ranked(entry, window),
            _ => entry,
        }
    }

    /// The word at the top of `window`, if its first bits settle its length.
    #[inline]
    pub(super) fn word(&self, window: u64) -> Option<usize> {
        let prefix = self.prefixes[prefixes::index(window)];
        (!prefix.stalls()).then(|| prefixes::ranked(prefix, window).content())
    }

    /// The bits in a word's codeword.
    #[inline]
    pub(super) fn len(&self, word: usize) -> usize {
        self.book.words().bits(word) as usize
    }

    /// The bytes in a word.
    #[inline]
    pub(super) fn size(&self, word: usize) -> usize {
        self.book.words().symbols(word).len() * self.symbol_bytes
    }

    /// Writes a word to the start of `out` as it lies in memory, and returns its bytes.
    #[inline]
    pub(super) fn write(&self, word: usize, out: &mut [u8]) -> usize {
        let (symbols, size) = (self.book.words().symbols(word), self.size(word));
        match self.symbol_bytes {
            1 => reference::write_word(symbols, out),
            _ => out[..size].copy_from_slice(bytemuck::cast_slice(symbols)),
        }
        size
    }

    /// As [`write`](Self::write), unless notes are bytes.
    #[inline]
    pub(super) fn note(&self, word: usize, out: &mut [u8]) -> usize {
        let Some(bytes) = &self.bytes else {
            return self.write(word, out);
        };
        out[0] = if self.narrow.is_some() {
            word as u8
        } else {
            bytes[word]
        };
        1
    }

    /// The shape and width with the fewest cycles per bit, by a rough model.
    fn cheapest(&self, can_pack: bool) -> (Shape, usize) {
        let block = self.book.block().map(|_| {
            self.bytes
                .map_or(self.size(0).next_power_of_two().max(4), |_| 1)
        });
        let block = block
            .filter(|&width| width <= WIDEST_NOTE)
            .map(|width| (Shape::Block, width));
        let packed = can_pack.then(|| (Shape::Packed, (24 / self.field_bits).min(8)));
        let others = [Shape::Run, Shape::Ranked].map(|shape| WIDTHS.map(|width| (shape, width)));
        let cost = |(shape, width): (Shape, usize)| {
            let look_up = match shape {
                Shape::Block => 1.9 + width as f64 / 16.0,
                Shape::Run => 2.7 + width as f64 / 24.0,
                Shape::Packed => 2.8,
                Shape::Ranked => 3.8 + width as f64 / 24.0,
            };
            let stall = if shape == Shape::Packed { 400.0 } else { 200.0 };
            let (mut cycles, mut bits) = (0.0, 0);
            for index in 0..INDICES {
                let len = self.look_up(index, shape, width, |_| {});
                cycles += look_up + if len == 0 { stall } else { 0.0 };
                bits += if len == 0 { INDEX_BITS } else { len };
            }
            (cycles / bits as f64, (shape, width))
        };

        let costs = others
            .into_iter()
            .flatten()
            .chain(block)
            .chain(packed)
            .map(cost);
        costs
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or((Shape::Run, 8), |cheapest| cheapest.1)
    }

    /// The bits that a look-up of `index` takes, or 0 if it stalls. Unless by rank, it shows `visit`
    /// their words.
    fn look_up(
        &self,
        index: usize,
        shape: Shape,
        width: usize,
        mut visit: impl FnMut(usize),
    ) -> usize {
        let (lowest, highest) = prefixes::windows(index).into_inner();
        if shape == Shape::Ranked {
            let Some((first, last)) = self.word(lowest).zip(self.word(highest)) else {
                return 0;
            };
            let serves = last < RANKED_BYTES / width
                && match self.book.block() {
                    Some(_) => self.size(0) <= width,
                    None => (first..=last).all(|word| self.size(word) <= width),
                };
            return if serves { self.len(first) } else { 0 };
        }
        let (mut bits, mut bytes) = (0, 0);
        while let Some(word) = self.word(lowest << bits)
            && (bits == 0 || shape != Shape::Block)
            && bits + self.len(word) <= INDEX_BITS
            && (bytes + self.size(word) <= width || shape == Shape::Block)
        {
            visit(word);
            (bits, bytes) = (bits + self.len(word), bytes + self.size(word));
        }
        bits
    }

    fn fill(&mut self) {
        let (shape, width) = (self.shape, self.width);
        let mut records = Vec::new();
        if shape == Shape::Block {
            (records, self.note_size) = (
                vec![0; INDICES * (1 + width) + WIDEST_NOTE],
                if self.bytes.is_some() {
                    1
                } else {
                    self.size(0)
                },
            );
        }
        // Many indices begin with the same run, which is known by its bits after a leading 1.
        let mut runs = vec![None; 2 * INDICES];
        for index in 0..INDICES {
            let (mut record, mut size) = ([0; 64], 0);
            let append = |word| size += self.note(word, &mut record[size..]);
            self.entries[index] = match (self.look_up(index, shape, width, append), shape) {
                (0, _) => Entry::STALL,
                (len, Shape::Block) => Entry::new(len, 0),
                (len, Shape::Packed) => {
                    let prepend = |fields, &symbol| fields << self.field_bits | u32::from(symbol);
                    Entry::new(len, record[..size].iter().rfold(u32::MAX, prepend))
                }
                (len, Shape::Run) => *runs[(INDICES + index) >> (INDEX_BITS - len)]
                    .get_or_insert_with(|| {
                        let place = records.len() / 8;
                        records.extend_from_slice(&record[..width]);
                        Entry::new(len, (place << 8 | size) as u32)
                    }),
                (_, Shape::Ranked) => self.prefixes[index],
            };
            if shape == Shape::Block {
                records[index] = self.entries[index].len() as u8;
                records[INDICES + index * width..][..width].copy_from_slice(&record[..width]);
            }
        }
        let ranked = match shape {
            Shape::Ranked => self.book.words().len().min(RANKED_BYTES / width),
            _ => 0,
        };
        let mut lines = vec![Line::zeroed(); (records.len() + ranked * width).div_ceil(64)];
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut lines);
        bytes[..records.len()].copy_from_slice(&records);
        let write = |(word, record)| match self.size(word) <= width {
            true => self.write(word, record) as u8,
            false => 0,
        };
        let words = (0..ranked).zip(bytes.chunks_exact_mut(width));
        self.sizes = words.map(write).collect();
        self.records = lines;
    }
}

/// The most look-ups with such `lens` that overrun a window in no more than one round of 300. A
/// window has up to 7 bits more than it is sure of, by where it starts in a byte.
fn per_round(lens: impl Iterator<Item = usize>) -> usize {
    let mut one = [0.0; 64];
    lens.for_each(|len| one[len] += 1.0 / INDICES as f64);
    let mut sums = one;
    let fits = |_: &usize| {
        sums = from_fn(|sum| (0..=sum).map(|len| sums[sum - len] * one[len]).sum());
        let within = |(sum, chance): (usize, &f64)| chance * (WINDOW + 8 - sum).min(8) as f64 / 8.0;
        sums.iter().enumerate().map(within).sum::<f64>() > 1.0 - 1.0 / 300.0
    };
    (2..=8).take_while(fits).last().unwrap_or(2)
}
