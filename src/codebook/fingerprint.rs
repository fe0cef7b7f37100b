//! A short name for the mapping that a codebook defines.

use super::{Book, Layout};

/// The 64-bit FNV-1a hash of a codebook's integers. Reports and merges compare it between
/// releases, so what goes into it must not change.
pub(super) fn fingerprint(alphabet: usize, layout: &Layout) -> u64 {
    let mut hash = Hash(0xcbf2_9ce4_8422_2325);
    hash.numbers([alphabet]);
    match layout {
        Layout::Words(book) => {
            hash.numbers([0]);
            hash.book(book);
        }
        Layout::Steered(steering) => {
            let size = steering.size();
            hash.numbers([1, size.bits, size.symbols, steering.books().len()]);
            steering.books().iter().for_each(|book| hash.book(book));
            for row in (1..=size.symbols).map(|symbols_left| steering.row(symbols_left)) {
                hash.numbers([row.len()]);
                row.iter()
                    .for_each(|run| hash.numbers([run.book.into(), run.last as usize]));
            }
        }
        Layout::Radix(radix) => {
            hash.numbers([2, radix.size().bits, radix.size().symbols]);
            hash.symbols(radix.digits());
        }
    }
    hash.0
}

struct Hash(u64);

impl Hash {
    fn bytes<const N: usize>(&mut self, bytes: [u8; N]) {
        for byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }

    fn numbers<const N: usize>(&mut self, numbers: [usize; N]) {
        numbers
            .into_iter()
            .for_each(|number| self.bytes((number as u32).to_le_bytes()));
    }

    fn symbols(&mut self, symbols: &[u16]) {
        self.numbers([symbols.len()]);
        symbols
            .iter()
            .for_each(|symbol| self.bytes(symbol.to_le_bytes()));
    }

    fn book(&mut self, book: &Book) {
        self.numbers([book.words().len()]);
        for (bits, symbols) in book.words().iter() {
            self.numbers([bits as usize]);
            self.symbols(symbols);
        }
    }
}
