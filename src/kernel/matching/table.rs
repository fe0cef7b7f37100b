//! The matcher's look-up table, in whichever shape suits the code.

use bytemuck::{Pod, Zeroable};

use super::prefixes::{self, INDEX_BITS, INDICES, Prefix};
use crate::family::prefix::book::Book;

/// Lanes of a block code write in step, so each needs one register; other lanes need two.
pub(super) const MOST_LANES: usize = 8;
pub(super) const VARYING_LANES: usize = 5;

/// The output space of a lane. The odd part spreads the lanes over the sets of the cache.
pub(super) const LANE_BYTES: usize = 16 * 1024 + 448;

/// What one look-up yields. Where it cannot serve, it *stalls*: it reads and writes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// One word of a block code with short codewords. It never stalls.
    Block,
    /// All the words whose codewords fit the index, and whose symbols fit a record.
    Run,
    /// One word, found by its rank: for large codes.
    Ranked,
}

/// Keeps records from straddling cache lines.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([u8; 64]);

// SAFETY: a line is 64 bytes with no padding, and any bytes will do.
unsafe impl Zeroable for Line {}
// SAFETY: as above.
unsafe impl Pod for Line {}

/// For `Block` and `Run`, the storage begins with each index's bits and bytes, so that one register
/// addresses all. The records follow.
pub(super) const LENS: usize = 0;
pub(super) const SIZES: usize = INDICES;
pub(super) const RECORDS: usize = 2 * INDICES;

const WIDTHS: [usize; 4] = [8, 16, 32, 64];

/// The most memory for records by rank. Words beyond it are the rarest, and stall.
const RANKED_BYTES: usize = 1 << 26;

pub(super) struct Table {
    pub(super) shape: Shape,
    /// The bytes in a record, all of which a look-up stores.
    pub(super) width: usize,
    /// The bits of a window that index the table.
    pub(super) index_bits: usize,
    storage: Vec<Line>,
    /// Entries that stall have length 0, and lead to an empty record.
    pub(super) prefixes: Box<[Prefix; INDICES]>,
    /// For `Ranked`, the bytes in use of each record.
    pub(super) sizes: Vec<u8>,
    pub(super) symbol_bytes: usize,
    /// The mean bytes that a look-up yields, in sixteenths.
    pub(super) mean_size: usize,
    pub(super) max_len: usize,
    /// The greatest common divisor of the codeword lengths.
    pub(super) period: usize,
    /// The bits whose symbols, on uniform data, nearly fill a lane.
    pub(super) lane_bits: usize,
}

impl Table {
    pub(super) fn memory(&self) -> usize {
        size_of_val(&*self.storage) + size_of_val(&*self.prefixes) + self.sizes.len()
    }

    pub(super) fn new(book: &Book, symbol_bytes: usize) -> Self {
        let (bits, symbols) = book.mean_lengths();
        let bits_per_byte = bits / symbols / symbol_bytes as f64;
        let lengths = (0..=book.max_len()).filter(|&len| book.levels()[len].leaves > 0);
        let mut table = Self {
            shape: Shape::Run,
            width: 0,
            index_bits: INDEX_BITS,
            storage: Vec::new(),
            prefixes: Prefix::table(book),
            sizes: Vec::new(),
            symbol_bytes,
            mean_size: 0,
            max_len: book.max_len(),
            period: lengths.fold(0, gcd),
            lane_bits: ((0.9 * LANE_BYTES as f64 * bits_per_byte) as usize).min(1 << 16),
        };
        (table.shape, table.width) = table.cheapest(book);
        let len = |index| table.look_up(book, index, table.shape, table.width, |_| {});
        let mean_len = (0..INDICES).map(len).sum::<usize>() as f64 / INDICES as f64;
        table.mean_size = (16.0 * mean_len / bits_per_byte).round() as usize;
        match table.shape {
            Shape::Ranked => table.fill_by_rank(book),
            _ => table.fill_by_index(book),
        }
        table
    }

    pub(super) fn lanes(&self) -> usize {
        if self.shape == Shape::Block {
            MOST_LANES
        } else {
            VARYING_LANES
        }
    }

    pub(super) fn storage(&self) -> &[u8] {
        bytemuck::cast_slice(&self.storage)
    }

    /// The shape and width with the fewest cycles per bit, by a rough model.
    fn cheapest(&self, book: &Book) -> (Shape, usize) {
        let block_bytes = book.block().map(|block| block * self.symbol_bytes);
        let block = block_bytes.filter(|&bytes| bytes <= 32 && book.max_len() <= INDEX_BITS);
        let block = block.map(|bytes| (Shape::Block, bytes.next_power_of_two().max(4)));
        let others = [Shape::Run, Shape::Ranked].map(|shape| WIDTHS.map(|width| (shape, width)));
        let cost = |(shape, width): (Shape, usize)| {
            let look_up = match shape {
                Shape::Block => 1.3,
                Shape::Run => 2.2,
                Shape::Ranked => 3.5,
            };
            let (mut cycles, mut bits) = (0.0, 0);
            for index in 0..INDICES {
                let len = self.look_up(book, index, shape, width, |_| {});
                cycles += look_up + width as f64 / 16.0 + if len == 0 { 100.0 } else { 0.0 };
                bits += if len == 0 { INDEX_BITS } else { len };
            }
            (cycles / bits as f64, (shape, width))
        };
        let costs = block
            .into_iter()
            .chain(others.into_iter().flatten())
            .map(cost);
        costs
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or((Shape::Run, 8), |cheapest| cheapest.1)
    }

    /// The bits that a look-up of `index` takes. Unless by rank, it shows `visit` their words.
    fn look_up(
        &self,
        book: &Book,
        index: usize,
        shape: Shape,
        width: usize,
        mut visit: impl FnMut(usize),
    ) -> usize {
        let size = |word| book.words().symbols(word).len() * self.symbol_bytes;
        let (lowest, highest) = prefixes::windows(index).into_inner();
        if shape == Shape::Ranked {
            let prefix = self.prefixes[index];
            let mut words = prefix.word(lowest)..=prefix.word(highest);
            let serves = prefix.len > 0
                && *words.end() < RANKED_BYTES / width
                && match book.block() {
                    Some(_) => size(0) <= width,
                    None => words.all(|word| size(word) <= width),
                };
            return if serves { prefix.len as usize } else { 0 };
        }
        let (mut bits, mut bytes) = (0, 0);
        while bits == 0 || shape == Shape::Run {
            let prefix = self.prefixes[prefixes::index(lowest << bits)];
            let (len, word) = (prefix.len as usize, prefix.word(lowest << bits));
            if len == 0 || bits + len > INDEX_BITS || bytes + size(word) > width {
                break;
            }
            visit(word);
            (bits, bytes) = (bits + len, bytes + size(word));
        }
        bits
    }

    fn fill_by_index(&mut self, book: &Book) {
        if self.shape == Shape::Block {
            self.index_bits = book.max_len();
        }
        let mut lines = lines(RECORDS + (self.width << self.index_bits));
        let storage: &mut [u8] = bytemuck::cast_slice_mut(&mut lines);
        for index in 0..1 << self.index_bits {
            let (record, mut size) = (&mut storage[RECORDS + index * self.width..], 0);
            let append = |word| size += self.write(book, word, &mut record[size..]);
            let full_index = index << (INDEX_BITS - self.index_bits);
            let len = self.look_up(book, full_index, self.shape, self.width, append);
            (storage[LENS + index], storage[SIZES + index]) = (len as u8, size as u8);
        }
        self.storage = lines;
    }

    fn fill_by_rank(&mut self, book: &Book) {
        let empty = book.words().len().min(RANKED_BYTES / self.width);
        let mut lines = lines((empty + 1) * self.width);
        let records = bytemuck::cast_slice_mut(&mut lines).chunks_exact_mut(self.width);
        self.sizes = vec![0; empty + 1];
        for (word, record) in records.take(empty).enumerate() {
            if book.words().symbols(word).len() * self.symbol_bytes <= self.width {
                self.sizes[word] = self.write(book, word, record) as u8;
            }
        }
        self.storage = lines;
        for index in 0..INDICES {
            if self.look_up(book, index, Shape::Ranked, self.width, |_| {}) == 0 {
                self.prefixes[index] = Prefix {
                    len: 0,
                    offset: empty as u32,
                };
            }
        }
    }

    /// Writes a word to the start of `out` as it lies in memory, and returns its bytes.
    #[inline]
    pub(super) fn write(&self, book: &Book, word: usize, out: &mut [u8]) -> usize {
        let symbols = book.words().symbols(word);
        let size = symbols.len() * self.symbol_bytes;
        match self.symbol_bytes {
            1 => crate::kernel::reference::write_word(symbols, out),
            _ => out[..size].copy_from_slice(bytemuck::cast_slice(symbols)),
        }
        size
    }
}

fn lines(bytes: usize) -> Vec<Line> {
    vec![Line::zeroed(); bytes.div_ceil(size_of::<Line>())]
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
