//! Bits to steered frames.

use std::any::Any;
use std::array;
use std::sync::Arc;

use super::{INDEX_BITS, LANES, Lanes, Lazy, Record, SteeredTables, Table, WIDTH};
use crate::Symbol;
use crate::family::coder::MatchFrames;
use crate::family::prefix::book::Book;
use crate::kernel::backend::settled;
use crate::kernel::{Backend, BitQueue, reference};

#[derive(Clone)]
pub(crate) struct SteeredMatcher<S> {
    table: Arc<Table<[S; WIDTH]>>,
    backend: Backend,
    /// Copies of the frames with room around them, so that loads and stores may overshoot.
    bits: BitQueue,
    symbols: Vec<S>,
}

impl SteeredTables {
    /// The memory of the matcher's table, for symbols of the least width.
    pub(crate) fn matcher_bytes(&self) -> usize {
        match self.alphabet {
            ..=256 => self.matcher::<u8>(Backend::Portable).table.memory(),
            _ => self.matcher::<u16>(Backend::Portable).table.memory(),
        }
    }

    pub(crate) fn matcher<S: Symbol>(&self, backend: Backend) -> SteeredMatcher<S> {
        let (steering, tables) = (&self.steering, [&self.narrow as &dyn Any, &self.wide]);
        let table = tables.into_iter().find_map(|table| table.downcast_ref());
        let table: &Lazy<[S; WIDTH]> = table.expect("a symbol is u8 or u16");
        let words = |book| {
            (0..1u16 << INDEX_BITS).map(move |index| {
                reference::read_word(book, &index.to_be_bytes(), 16 - INDEX_BITS..16)
            })
        };
        let output = |book: &Book, word| {
            let mut symbols = [S::default(); WIDTH];
            reference::write_word(book.words().symbols(word), &mut symbols);
            symbols
        };
        let build = || Table::new(steering, words, output).into();
        SteeredMatcher {
            table: table.get_or_init(build).clone(),
            backend,
            bits: BitQueue::with_capacity(LANES * steering.size().bits + 8),
            symbols: vec![S::default(); LANES * (steering.size().symbols + WIDTH)],
        }
    }
}

impl<S: Symbol> MatchFrames<S> for SteeredMatcher<S> {
    fn run(&mut self, bytes: &[u8], start: usize, out: &mut [S]) {
        let size = self.table.steering.size();
        let (stride, starts) = (size.symbols + WIDTH, (start..).step_by(LANES * size.bits));
        assert!(self.symbols.len() == LANES * stride);
        for (out, start) in out.chunks_mut(LANES * size.symbols).zip(starts) {
            let frames = out.len() / size.symbols;
            self.bits.clear();
            assert!(self.bits.room() >= LANES * size.bits + 8);
            self.bits
                .extend(bytes, start / 8 * 8..start + frames * size.bits);
            let lanes = Buffers {
                bits: &self.bits.bytes,
                symbols: &mut self.symbols,
                next: out.as_ptr().cast(),
                windows: [0; LANES],
                bit_ends: array::from_fn(|lane| start % 8 + (lane + 1) * size.bits),
                symbol_ends: array::from_fn(|lane| lane * stride + size.symbols),
            };
            let table = &*self.table;
            self.backend.run(
                #[inline(always)]
                move || table.run(frames, &mut { lanes }),
            );
            for (frame, matched) in out
                .chunks_mut(size.symbols)
                .zip(self.symbols.chunks(stride))
            {
                frame.copy_from_slice(&matched[..size.symbols]);
            }
        }
    }
}

struct Buffers<'a, S> {
    bits: &'a [u8],
    symbols: &'a mut [S],
    next: *const u8,
    windows: [u64; LANES],
    bit_ends: [usize; LANES],
    symbol_ends: [usize; LANES],
}

impl<S: Symbol> Lanes<[S; WIDTH]> for Buffers<'_, S> {
    #[inline(always)]
    unsafe fn index(&self, lane: usize, _: (usize, usize)) -> usize {
        // Unsettled, this would become a double shift, which is slow on AMD CPUs.
        settled(self.windows[lane] >> (64 - INDEX_BITS)) as usize
    }

    #[inline(always)]
    unsafe fn settle(&mut self, lane: usize, (bits, _): (usize, usize)) {
        let position = self.bit_ends[lane] - bits;
        // SAFETY: the position is within the frames, and a queue is padded.
        let next = unsafe {
            self.bits
                .as_ptr()
                .add(position / 8)
                .cast::<u64>()
                .read_unaligned()
        };
        self.windows[lane] = u64::from_be(next) << (position % 8);
    }

    #[inline(always)]
    unsafe fn write(
        &mut self,
        lane: usize,
        word: &Record<[S; WIDTH]>,
        (_, symbols): (usize, usize),
    ) {
        self.windows[lane] = self.windows[lane].wrapping_shl(word.stride as u32);
        let at = self.symbol_ends[lane] - symbols;
        // SAFETY: the place is within the lane's frame, after which there is room for a word.
        unsafe {
            self.symbols
                .as_mut_ptr()
                .add(at)
                .cast::<[S; WIDTH]>()
                .write(word.output)
        };
    }

    #[inline(always)]
    fn next(&mut self) -> &mut *const u8 {
        &mut self.next
    }

    #[inline]
    fn slowly(&mut self, lane: usize, book: &Book, (bits, symbols): (usize, usize)) -> usize {
        let end = self.bit_ends[lane];
        let word = reference::read_word(book, self.bits, end - bits..end)
            .expect("a validated steering picks no codeword that overruns the frame");
        reference::write_word(
            book.words().symbols(word),
            &mut self.symbols[self.symbol_ends[lane] - symbols..],
        );
        word
    }
}
