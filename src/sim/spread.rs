//! How far one symbol error spreads: some of a run's errors are dematched again, each on its own.

use bitvec::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Codebook, Dematcher, Error, OnError, Result, StreamOptions, Symbol, Tail};

/// The most errors that are replayed in a chunk.
const REPLAYS: usize = 16;

/// What a single wrong symbol does to the data.
///
/// The damage reaches from the first bit that differs to the point after which the data is right
/// again, though perhaps shifted.
///
/// ```
/// use dyadix::{Codebook, channel::Dmc, sim::Simulation};
///
/// let plain = Codebook::from_lengths(&[Some(1), Some(1)])?;
/// let report = Simulation::new(Dmc::bsc(0.01)?, &plain).count(10_000).run()?;
/// let spread = report.error_spread.unwrap();
/// assert_eq!((spread.mean_bits, spread.slip_rate), (1.0, 0.0));
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorSpread {
    /// The symbol errors that were examined.
    pub errors: u64,
    /// The mean length of the damage, in bits.
    pub mean_bits: f64,
    /// The longest damage seen, in bits.
    pub max_bits: u64,
    /// The share of the errors that change the number of bits, and so shift all later data. It is
    /// 0 for frames.
    pub slip_rate: f64,
}

/// The raw counts behind an [`ErrorSpread`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Replays {
    errors: u64,
    bits: u64,
    max_bits: u64,
    slips: u64,
}

impl Replays {
    pub fn add(&mut self, other: &Self) {
        self.errors = self.errors.saturating_add(other.errors);
        self.bits = self.bits.saturating_add(other.bits);
        self.max_bits = self.max_bits.max(other.max_bits);
        self.slips = self.slips.saturating_add(other.slips);
    }

    fn compare(&mut self, clean: &Bits, hurt: &Bits) {
        let before = common_prefix(clean, hurt);
        let after = common_suffix(&clean[before..], &hurt[before..]);
        let bits = (clean.len().max(hurt.len()) - before - after) as u64;
        self.add(&Self {
            errors: 1,
            bits,
            max_bits: bits,
            slips: (clean.len() != hurt.len()).into(),
        });
    }

    pub fn spread(&self) -> Option<ErrorSpread> {
        (self.errors > 0).then(|| ErrorSpread {
            errors: self.errors,
            mean_bits: self.bits as f64 / self.errors as f64,
            max_bits: self.max_bits,
            slip_rate: self.slips as f64 / self.errors as f64,
        })
    }
}

#[derive(Clone)]
pub(super) struct Replayer<S: Symbol> {
    unit: Option<usize>,
    frame_bits: Option<usize>,
    /// The symbols that wait to be dematched, as sent and with their errors.
    waiting: [Vec<S>; 2],
    clean: Decoder<S>,
    hurt: Decoder<S>,
}

impl<S: Symbol> Replayer<S> {
    pub fn new(codebook: &Codebook, options: StreamOptions) -> Result<Self> {
        Ok(Self {
            unit: codebook.mapping().unit(),
            frame_bits: options.frame(codebook).map(|size| size.bits),
            waiting: Default::default(),
            clean: Decoder::new(codebook, options)?,
            hurt: Decoder::new(codebook, options)?,
        })
    }

    /// As many replays as add a quarter to the dematching of a chunk.
    pub fn per_chunk(&self, chunk: usize, batch: usize) -> usize {
        (chunk / 8 / self.unit.unwrap_or(2 * batch)).clamp(1, REPLAYS)
    }

    /// Counts the damage when the symbol `at` of `window`, which is whole words or frames, arrives
    /// as `wrong`; for frames, by the next [`flush`](Self::flush).
    pub fn replay(
        &mut self,
        window: &[S],
        at: usize,
        wrong: S,
        counts: &mut Replays,
    ) -> Result<()> {
        let (window, at) = match self.unit {
            Some(unit) => (&window[at - at % unit..][..unit], at % unit),
            None => (window, at),
        };
        let start = self.waiting[1].len();
        self.waiting
            .iter_mut()
            .for_each(|symbols| symbols.extend_from_slice(window));
        self.waiting[1][start + at] = wrong;
        match self.frame_bits {
            Some(_) => Ok(()),
            None => self.flush(counts),
        }
    }

    /// Dematches what waits. Frames wait for this, as their kernels take many at a time.
    pub fn flush(&mut self, counts: &mut Replays) -> Result<()> {
        self.clean.decode(&self.waiting[0])?;
        self.hurt.decode(&self.waiting[1])?;
        let (clean, hurt) = (self.clean.bits(), self.hurt.bits());
        if let Some(bits) = self.frame_bits {
            clean
                .chunks(bits)
                .zip(hurt.chunks(bits))
                .for_each(|(clean, hurt)| counts.compare(clean, hurt));
        } else if !self.waiting[0].is_empty() {
            counts.compare(clean, hurt);
        }
        self.waiting.iter_mut().for_each(Vec::clear);
        Ok(())
    }
}

type Bits = BitSlice<u8, Msb0>;

fn difference((a, b): (&Bits, &Bits)) -> (u64, usize) {
    (a.load_be::<u64>() ^ b.load_be::<u64>(), a.len())
}

fn common_prefix(a: &Bits, b: &Bits) -> usize {
    let len = a.len().min(b.len());
    let pieces = a[..len].chunks(64).zip(b[..len].chunks(64)).map(difference);
    let mut pieces = pieces.enumerate().filter(|(_, (wrong, _))| *wrong != 0);
    pieces.next().map_or(len, |(i, (wrong, bits))| {
        64 * i + bits - 1 - wrong.ilog2() as usize
    })
}

fn common_suffix(a: &Bits, b: &Bits) -> usize {
    let len = a.len().min(b.len());
    let pieces = a[a.len() - len..]
        .rchunks(64)
        .zip(b[b.len() - len..].rchunks(64));
    let mut pieces = pieces
        .map(difference)
        .enumerate()
        .filter(|(_, (wrong, _))| *wrong != 0);
    pieces.next().map_or(len, |(i, (wrong, _))| {
        64 * i + wrong.trailing_zeros() as usize
    })
}

/// A dematcher for one short stream after another, whatever errors they hold.
#[derive(Clone)]
pub(super) struct Decoder<S: Symbol> {
    dematcher: Dematcher<S>,
    bytes: Vec<u8>,
    bits: usize,
}

impl<S: Symbol> Decoder<S> {
    pub fn new(codebook: &Codebook, options: StreamOptions) -> Result<Self> {
        let options = options.tail(Tail::None).on_error(OnError::Continue);
        Ok(Self {
            dematcher: Dematcher::new(codebook, options)?,
            bytes: Vec::new(),
            bits: 0,
        })
    }

    pub fn decode(&mut self, symbols: &[S]) -> Result<()> {
        self.dematcher.reset();
        self.bytes.clear();
        self.dematcher.push(symbols, &mut self.bytes)?;
        match self.dematcher.finish_into(&mut self.bytes) {
            // An error among words of varying length can leave the last one incomplete.
            Ok(()) | Err(Error::Truncated { .. }) => {}
            Err(error) => return Err(error),
        }
        let leftover = self.dematcher.leftover_bits();
        self.bits = 8 * self.bytes.len() + leftover.len();
        if !leftover.is_empty() {
            self.bytes
                .push(leftover.load_be::<u8>() << (8 - leftover.len()));
        }
        Ok(())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn bits(&self) -> &Bits {
        &self.bytes.view_bits()[..self.bits]
    }

    pub fn substitutions(&self) -> u64 {
        self.dematcher.substitutions()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_ends_are_found_at_every_place() {
        let a = BitVec::<u8, Msb0>::from_iter((0..203).map(|i| i * i % 7 < 2));
        for at in 3..a.len() {
            let mut b = a.clone();
            b.set(at, !a[at]);
            assert_eq!(common_prefix(&a, &b[..200]), at.min(200));
            assert_eq!(common_suffix(&a, &b[3..]), a.len() - 1 - at);
        }
    }
}
