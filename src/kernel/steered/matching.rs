//! Bits to steered frames.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Buffers, Entry, INDEX_BITS, LANES, Lane, Lazy, SteeredTables, Table, WIDTH};
use crate::book::Book;
use crate::kernel::coder::MatchFrames;
use crate::kernel::simd::settled;
use crate::kernel::{Backend, BitQueue, reference};
use crate::{FrameSize, Symbol};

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
                let word = reference::read_word(book, &index.to_be_bytes(), 16 - INDEX_BITS..16)?;
                Some((word, 0))
            })
        };
        // Books have most of their words in common, and share them so as to spare the cache.
        let mut numbers = BTreeMap::new();
        let output = |book: &Book, word, words: &mut Vec<_>| {
            let mut symbols = [S::default(); WIDTH];
            reference::write_word(book.words().symbols(word), &mut symbols);
            *numbers.entry(symbols).or_insert_with(|| {
                let number = words.len().try_into().ok()?;
                words.push(symbols);
                Some(number)
            })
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
            let table = &*self.table;
            let buffers = Matching {
                size,
                words: &table.words,
                bits: &self.bits.bytes,
                start: start % 8,
                symbols: self.symbols.as_mut_ptr(),
                next: out.as_ptr().cast(),
            };
            self.backend.run(
                #[inline(always)]
                move || table.run(frames, &mut { buffers }),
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

struct Matching<'a, S> {
    size: FrameSize,
    words: &'a [[S; WIDTH]],
    bits: &'a [u8],
    start: usize,
    /// For each lane a frame, and room for a word.
    symbols: *mut S,
    next: *const u8,
}

impl<S: Symbol> Buffers for Matching<'_, S> {
    /// Its first bit and its first symbol.
    type Place = (usize, *mut S);

    #[inline(always)]
    fn place(&mut self, lane: usize) -> Self::Place {
        (
            self.start + lane * self.size.bits,
            self.symbols
                .wrapping_add(lane * (self.size.symbols + WIDTH)),
        )
    }

    #[inline(always)]
    unsafe fn index(&self, lane: &Lane<Self::Place>, _: (usize, usize)) -> usize {
        // Unsettled, this would become a double shift, which is slow on AMD CPUs.
        settled(lane.window >> (64 - INDEX_BITS)) as usize
    }

    #[inline(always)]
    unsafe fn settle(&mut self, lane: &mut Lane<Self::Place>, (bits, _): (usize, usize)) {
        let position = lane.place.0 + bits;
        // SAFETY: the position is within the frames, and a queue is padded.
        let next = unsafe {
            self.bits
                .as_ptr()
                .add(position / 8)
                .cast::<u64>()
                .read_unaligned()
        };
        lane.window = u64::from_be(next) << (position % 8);
    }

    #[inline(always)]
    unsafe fn write(
        &mut self,
        lane: &mut Lane<Self::Place>,
        word: Entry,
        (_, symbols): (usize, usize),
    ) {
        lane.window = lane.window.wrapping_shl(word.stride.into());
        // SAFETY: the output is the number of a word. The place is within the lane's frame, after
        // which there is room for one.
        unsafe {
            let word = *self.words.get_unchecked(usize::from(word.output));
            lane.place.1.add(symbols).cast::<[S; WIDTH]>().write(word);
        }
    }

    #[inline(always)]
    fn next(&mut self) -> &mut *const u8 {
        &mut self.next
    }

    #[inline]
    fn slowly(
        &mut self,
        _: usize,
        lane: &mut Lane<Self::Place>,
        book: &Book,
        (bits, symbols): (usize, usize),
    ) -> usize {
        let (start, frame) = lane.place;
        let word = reference::read_word(book, self.bits, start + bits..start + self.size.bits)
            .expect("a validated steering picks no codeword that overruns the frame");
        // SAFETY: this is the lane's frame, which nothing else borrows.
        let frame = unsafe { std::slice::from_raw_parts_mut(frame, self.size.symbols) };
        reference::write_word(book.words().symbols(word), &mut frame[symbols..]);
        word
    }
}
