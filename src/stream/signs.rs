//! Probabilistic amplitude shaping in a stream: each word or frame of n amplitudes takes n more
//! data bits, after its own, as signs.
//!
//! The two kinds of bits are parted and joined here, a unit at a time, so the code's own kernels
//! see an ordinary stream.

use std::sync::Arc;

use super::packing::{pack_bits, unpack_bits};
use crate::family::units::{Fault, UnitDematcher, UnitMatcher};
use crate::kernel::bits::{self, WINDOW};
use crate::kernel::{BitQueue, Staging};
use crate::{Codebook, Result, Symbol, limits};

/// The bits by which the size of a word is looked up.
const LOOKUP: usize = 12;

/// The symbols whose signs are unpacked or packed at a time.
const PIECE: usize = 1 << 10;

/// The least symbols that a dematcher takes at a time.
const BATCH: usize = 1 << 14;

/// The size of each word or frame, from the bits that it begins with.
#[derive(Clone)]
struct Sizes {
    code: Codebook,
    /// The bits and the symbols by the first bits, where these decide them.
    table: Arc<[Option<(u32, u32)>]>,
}

impl Sizes {
    fn new(code: &Codebook) -> Result<Self> {
        code.expect_amplitudes()?;
        limits::check("signed symbols", 2 * code.alphabet(), limits::ALPHABET)?;
        let entry = |first: u16| {
            let bytes = (first << (16 - LOOKUP)).to_be_bytes();
            let (bits, symbols) = code.mapping().unit_size(&bytes, 0..LOOKUP)?;
            Some((bits as u32, symbols as u32))
        };
        Ok(Self {
            code: code.clone(),
            table: (0..1 << LOOKUP).map(entry).collect(),
        })
    }

    /// The bits and the symbols of the unit at the front of `queue`, if its bits are all there.
    #[inline(always)]
    fn first(&self, queue: &BitQueue) -> Option<(usize, usize)> {
        let (bytes, span) = queue.contents();
        let size = match self.table[(bits::peek(bytes, span.start) >> (64 - LOOKUP)) as usize] {
            Some((bits, symbols)) => (bits as usize, symbols as usize),
            None => self.code.mapping().unit_size(bytes, span)?,
        };
        (size.0 <= queue.len()).then_some(size)
    }

    /// The same, if its signs are there too.
    #[inline(always)]
    fn first_signed(&self, queue: &BitQueue) -> Option<(usize, usize)> {
        self.first(queue)
            .filter(|size| size.0 + size.1 <= queue.len())
    }
}

/// Moves `count` bits, at least one, from the front of one queue to the back of another.
#[inline(always)]
fn transfer(from: &mut BitQueue, to: &mut BitQueue, count: usize) {
    let (bytes, span) = from.contents();
    match count {
        ..=WINDOW => to.push(bits::peek(bytes, span.start) >> (64 - count), count),
        _ => to.extend(bytes, span.start..span.start + count),
    }
    from.advance(count);
}

/// What a matcher needs besides its [`UnitMatcher`] to give signs to the amplitudes.
#[derive(Clone)]
pub(super) struct Signer<S> {
    sizes: Sizes,
    /// The sign bit of the negative points.
    minus: u8,
    /// The bits of the amplitudes.
    own: BitQueue,
    signs: BitQueue,
    amplitudes: Staging<S>,
}

impl<S: Symbol> Signer<S> {
    /// Takes the [batch](UnitMatcher::batch) of the amplitudes' matcher.
    pub fn new(code: &Codebook, minus: u8, (bits, symbols): (usize, usize)) -> Result<Self> {
        Ok(Self {
            sizes: Sizes::new(code)?,
            minus,
            own: BitQueue::with_capacity(bits),
            signs: BitQueue::with_capacity(symbols),
            amplitudes: Staging::with_capacity(symbols),
        })
    }

    /// Whether `bits` holds a whole unit with its signs.
    pub fn is_complete(&self, bits: &BitQueue) -> bool {
        self.sizes.first_signed(bits).is_some()
    }

    /// Matches at least one unit, if there is one, and says how many symbols it wrote to `out`,
    /// which holds a batch.
    pub fn run(&mut self, units: &mut UnitMatcher<S>, data: &mut BitQueue, out: &mut [S]) -> usize {
        self.own.clear();
        self.signs.clear();
        while let Some((bits, symbols)) = self.sizes.first_signed(data)
            && bits <= self.own.room()
            && self.signs.len() + symbols <= out.len()
        {
            transfer(data, &mut self.own, bits);
            transfer(data, &mut self.signs, symbols);
        }
        let mut filled = 0;
        while filled < self.signs.len() {
            filled += units.run(&mut self.own, &[], &mut out[filled..], &mut self.amplitudes);
            self.amplitudes.drain(|amplitudes| {
                out[filled..][..amplitudes.len()].copy_from_slice(amplitudes);
                filled += amplitudes.len();
                amplitudes.len()
            });
        }
        let (half, mut signs) = (self.sizes.code.alphabet() as u16, [0; PIECE]);
        let packed = self.signs.contents().0.chunks(PIECE / 8);
        for (symbols, packed) in out[..filled].chunks_mut(PIECE).zip(packed) {
            unpack_bits(packed, &mut signs[..8 * packed.len()]).expect("the sizes agree");
            for (symbol, &sign) in symbols.iter_mut().zip(&signs) {
                // The complement of an amplitude is −1 − amplitude.
                let offset = (*symbol).into() ^ u16::from(sign ^ self.minus).wrapping_sub(1);
                *symbol = S::from_index(half.wrapping_add(offset).into());
            }
        }
        filled
    }
}

/// Writes the amplitude of each of `symbols`, of which the first `half` are negative. A symbol
/// outside the alphabet gives an amplitude outside its own.
pub(crate) fn amplitudes_of<S: Symbol>(symbols: &[S], half: usize, amplitudes: &mut [S]) {
    let half = half as u16;
    for (amplitude, &symbol) in amplitudes.iter_mut().zip(symbols) {
        let offset = symbol.into().wrapping_sub(half);
        let folded = if symbol.into() < half {
            !offset
        } else {
            offset
        };
        *amplitude = S::from_index(folded.into());
    }
}

/// What a dematcher needs besides its [`UnitDematcher`] to read the signs.
#[derive(Clone)]
pub(super) struct SignReader<S> {
    sizes: Sizes,
    /// The sign bit of the negative points.
    minus: u8,
    /// The bits of the amplitudes.
    own: BitQueue,
    /// Between calls, the signs of the unfinished unit.
    signs: BitQueue,
    amplitudes: Vec<S>,
    /// The bits of the latest unit, with its signs.
    pub latest: usize,
}

impl<S: Symbol> SignReader<S> {
    pub fn new(code: &Codebook, minus: u8, units: &UnitDematcher<S>) -> Result<Self> {
        let shape = code.mapping().frames().map(|frames| frames.shape());
        let batch = shape.map_or(BATCH, |shape| shape.batch * shape.size.symbols);
        let longest = code.words().map(|word| word.symbols().len()).max();
        Ok(Self {
            sizes: Sizes::new(code)?,
            minus,
            own: BitQueue::with_capacity(units.batch_bits() + 8),
            signs: BitQueue::with_capacity(batch + longest.unwrap_or(batch)),
            amplitudes: vec![S::default(); batch],
            latest: 0,
        })
    }

    /// As [`UnitDematcher::batch_bits`]: what one run appends, and a unit that is held back.
    pub fn batch_bits(&self) -> usize {
        2 * (self.own.room() + self.signs.room())
    }

    /// As [`UnitDematcher::run`].
    pub fn run(
        &mut self,
        units: &mut UnitDematcher<S>,
        symbols: &[S],
        out: &mut BitQueue,
    ) -> (usize, Option<Fault>) {
        let (half, count) = (self.sizes.code.alphabet(), self.amplitudes.len());
        let amplitudes = &mut self.amplitudes[..symbols.len().min(count)];
        amplitudes_of(symbols, half, amplitudes);
        self.own.clear();
        let (consumed, mut fault) = units.run(amplitudes, &mut self.own);
        if let Some(Fault::Symbol(_, symbol, alphabet)) = &mut fault {
            (*symbol, *alphabet) = (*symbol + half, 2 * half);
        }

        self.signs.compact();
        let (mut signs, mut packed) = ([0; PIECE], [0; PIECE / 8]);
        for symbols in symbols[..consumed].chunks(PIECE) {
            for (sign, &symbol) in signs.iter_mut().zip(symbols) {
                *sign = u8::from(symbol.into() >= half as u16) ^ self.minus;
            }
            let packed = &mut packed[..symbols.len().div_ceil(8)];
            pack_bits(&signs[..symbols.len()], packed).expect("the sizes agree");
            self.signs.extend(packed, 0..symbols.len());
        }
        while let Some((bits, symbols)) = self.sizes.first(&self.own) {
            transfer(&mut self.own, out, bits);
            transfer(&mut self.signs, out, symbols);
            self.latest = bits + symbols;
        }
        (consumed, fault)
    }

    pub fn reset(&mut self) {
        self.signs.clear();
    }
}
