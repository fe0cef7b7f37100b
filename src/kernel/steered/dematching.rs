//! Steered frames to bits.

use std::sync::Arc;

use super::{Buffers, Entry, INDEX_BITS, LANES, Lane, SteeredTables, Table, WIDTH};
use crate::book::Book;
use crate::book::trie::{Branch, Trie};
use crate::kernel::coder::DematchFrames;
use crate::kernel::simd::dispatch;
use crate::kernel::{Backend, BitQueue};
use crate::{FrameSize, Symbol};

/// The bytes that a store writes. They end with the latest word, and repeat earlier bits.
const STORE: usize = 8;

/// The flag of a word that is only the nearest to the symbols.
const INEXACT: u16 = 1 << INDEX_BITS;

#[derive(Clone)]
pub(crate) struct SteeredDematcher {
    table: Arc<Table<()>>,
    backend: Backend,
    alphabet: usize,
    /// The index that starts at each symbol: those from there on as digits, the first lowest.
    indices: Vec<u16>,
    /// On the way there, the pair that starts at each symbol.
    pairs: Vec<u16>,
    /// For each lane, room for a store, then its bits so that they end with a byte.
    bytes: Vec<u8>,
}

impl SteeredTables {
    pub(crate) fn dematcher(&self, backend: Backend) -> SteeredDematcher {
        let (size, base) = (self.steering.size(), self.alphabet);
        let longest = Self::longest_word(self.alphabet).0;
        let word = move |book, index: usize| {
            let symbol = |place| (index / base.pow(place as u32) % base) as u16;
            let (word, exact) = nearest_word(book, (0..longest).map(symbol))?;
            Some((word, if exact { 0 } else { INEXACT }))
        };
        let words = |book| (0..1 << INDEX_BITS).map(move |index| word(book, index));
        let output = |book: &Book, word, _: &mut _| Some(book.codeword(word).value() as u16);
        let build = || Table::new(&self.steering, words, output).into();
        SteeredDematcher {
            table: self.dematching.get_or_init(build).clone(),
            backend,
            alphabet: self.alphabet,
            indices: vec![0; LANES * size.symbols + 1],
            pairs: vec![0; LANES * size.symbols + WIDTH],
            bytes: vec![0; LANES * (STORE + size.bits.div_ceil(8))],
        }
    }
}

impl<S: Symbol> DematchFrames<S> for SteeredDematcher {
    fn run(&mut self, symbols: &[S], out: &mut BitQueue, valid: &mut [bool]) {
        let size = self.table.steering.size();
        let stride = STORE + size.bits.div_ceil(8);
        assert!(self.bytes.len() == LANES * stride && self.indices.len() > LANES * size.symbols);
        for (symbols, valid) in symbols
            .chunks(LANES * size.symbols)
            .zip(valid.chunks_mut(LANES))
        {
            let (alphabet, indices) = (self.alphabet, &mut self.indices[..]);
            let pairs = &mut self.pairs;
            let inside = dispatch!(self.backend, |_simd| index(
                alphabet, symbols, pairs, indices
            ));
            let (table, frames) = (&*self.table, valid.len());
            let buffers = Dematching {
                size,
                symbols,
                indices,
                bytes: self.bytes.as_mut_ptr(),
                next: symbols.as_ptr_range().end.cast(),
            };
            let flags = self.backend.run(
                #[inline(always)]
                move || table.run(frames, &mut { buffers }),
            );
            for (lane, (valid, flags)) in valid.iter_mut().zip(flags).enumerate() {
                let frame = &symbols[lane * size.symbols..][..size.symbols];
                *valid = flags < INEXACT
                    && (inside || frame.iter().all(|symbol| symbol.index() < alphabet));
                let end = 8 * stride * (lane + 1);
                out.extend(&self.bytes, end - size.bits..end);
            }
        }
    }
}

/// Fills `indices`, and says whether all symbols are in the alphabet. One that is not has the same
/// nearest valid symbols as the last of the alphabet, and is indexed as that.
#[inline(always)]
fn index<S: Symbol>(
    alphabet: usize,
    symbols: &[S],
    pairs: &mut [u16],
    indices: &mut [u16],
) -> bool {
    let last = S::from_index(alphabet - 1);
    let clamp = |symbol: S| -> u16 { symbol.min(last).into() };
    // An index is a lone symbol if their number is odd, and then pairs. Beyond it factors are zero.
    let longest = SteeredTables::longest_word(alphabet).0;
    let (odd, base) = (longest % 2, alphabet as u16);
    let factor =
        |pair: usize| u16::from(pair < longest / 2) * base.wrapping_pow((odd + 2 * pair) as u32);
    let factors = [factor(0), factor(1), factor(2), factor(3)];
    for ((pair, &first), &second) in pairs.iter_mut().zip(symbols).zip(&symbols[1..]) {
        *pair = clamp(first).wrapping_add(clamp(second).wrapping_mul(base));
    }
    let count = symbols.len();
    pairs[count - 1] = clamp(symbols[count - 1]);
    let [a, b, c, d] = [0, 2, 4, 6].map(|at| &pairs[odd + at..]);
    let rows = (a.iter().zip(b)).zip(c.iter().zip(d));
    for (index, ((a, b), (c, d))) in indices[..count].iter_mut().zip(rows) {
        let terms = [a, b, c, d].into_iter().zip(factors);
        *index = terms.fold(0, |sum: u16, (pair, factor)| {
            sum.wrapping_add(pair.wrapping_mul(factor))
        }) % (1 << INDEX_BITS);
    }
    for (index, &symbol) in indices.iter_mut().zip(&symbols[..odd * count]) {
        *index = index.wrapping_add(clamp(symbol)) % (1 << INDEX_BITS);
    }
    symbols.iter().copied().fold(S::default(), S::max) <= last
}

/// The word that `symbols` begin with after substitution, and whether it needed none.
fn nearest_word(book: &Book, symbols: impl Iterator<Item = u16>) -> Option<(usize, bool)> {
    let (trie, mut node, mut all_exact) = (book.trie(), Trie::ROOT, true);
    for symbol in symbols {
        let (branch, exact) = trie.follow(node, symbol);
        all_exact &= exact;
        match branch {
            Branch::Node(next) => node = next,
            Branch::Word(word) => return Some((word as usize, all_exact)),
        }
    }
    None
}

struct Dematching<'a, S> {
    size: FrameSize,
    symbols: &'a [S],
    indices: &'a [u16],
    bytes: *mut u8,
    next: *const u8,
}

impl<S: Symbol> Buffers for Dematching<'_, S> {
    /// Its first index, and its last store.
    type Place = (*const u16, *mut u8);

    #[inline(always)]
    fn place(&mut self, lane: usize) -> Self::Place {
        let end = (lane + 1) * (STORE + self.size.bits.div_ceil(8));
        (
            self.indices.as_ptr().wrapping_add(lane * self.size.symbols),
            self.bytes.wrapping_add(end - STORE),
        )
    }

    #[inline(always)]
    unsafe fn index(&self, lane: &Lane<Self::Place>, (_, symbols): (usize, usize)) -> usize {
        // SAFETY: there is an index for every symbol of the frames, and one after them.
        usize::from(unsafe { *lane.place.0.add(symbols) })
    }

    #[inline(always)]
    unsafe fn write(&mut self, lane: &mut Lane<Self::Place>, word: Entry, _: (usize, usize)) {
        lane.window =
            lane.window.wrapping_shl(word.stride.into()) | u64::from(word.output % INEXACT);
        lane.flags |= word.output;
    }

    #[inline(always)]
    unsafe fn settle(&mut self, lane: &mut Lane<Self::Place>, (bits, _): (usize, usize)) {
        let left = self.size.bits - bits;
        let value = lane.window << (left % 8);
        // SAFETY: the store ends within the lane's bits, before which there is room for one.
        unsafe {
            lane.place
                .1
                .sub(left / 8)
                .cast::<u64>()
                .write_unaligned(value.to_be())
        };
    }

    #[inline(always)]
    fn next(&mut self) -> &mut *const u8 {
        &mut self.next
    }

    #[inline]
    fn slowly(
        &mut self,
        index: usize,
        lane: &mut Lane<Self::Place>,
        book: &Book,
        (mut bits, symbols): (usize, usize),
    ) -> usize {
        let rest = &self.symbols[index * self.size.symbols + symbols..];
        let (word, exact) = nearest_word(book, rest.iter().map(|&symbol| symbol.into()))
            .expect("a validated steering picks no word that overruns the frame");
        lane.flags |= if exact { 0 } else { INEXACT };
        for bit in book.codeword(word).bits() {
            bits += 1;
            lane.window = lane.window << 1 | u64::from(bit);
            // SAFETY: the codeword has no more bits than are left.
            unsafe { self.settle(lane, (bits, 0)) };
        }
        word
    }
}
