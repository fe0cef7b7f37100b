//! The units of a stream, words or frames, behind one interface for each direction.

use std::ops::Range;

use super::{Family, FrameShape, Mapping};
use crate::kernel::coder::{DematchFrames, MatchFrames};
use crate::kernel::reference::{Walk, read_word};
use crate::kernel::{Backend, BitQueue, Staging, WordDematcher, WordMatcher};
use crate::{Error, FrameSize, Symbol};

impl Mapping {
    /// The bits and the symbols of the unit that begins the bits `span` of `bytes`, if these decide
    /// them.
    pub fn unit_size(&self, bytes: &[u8], span: Range<usize>) -> Option<(usize, usize)> {
        let Some(prefix) = self.prefix() else {
            return self.frame().map(|size| (size.bits, size.symbols));
        };
        let (words, word) = (prefix.book.words(), read_word(&prefix.book, bytes, span)?);
        Some((words.bits(word) as usize, words.symbols(word).len()))
    }
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a stream has only one")]
pub(crate) enum UnitMatcher<S> {
    Words(WordMatcher<S>),
    Frames(FrameShape, Box<dyn MatchFrames<S>>),
}

impl<S: Symbol> UnitMatcher<S> {
    pub fn new(code: &Mapping, backend: Backend) -> Self {
        match &code.family {
            Family::Prefix(prefix) => Self::Words(WordMatcher::new(&prefix.matching, backend)),
            Family::Frames(frames) => Self::Frames(frames.shape(), frames.matcher(backend)),
        }
    }

    /// The bits and the symbols that the buffers of [`run`](Self::run) must hold.
    pub fn batch(&self) -> (usize, usize) {
        match self {
            Self::Words(words) => words.batch(),
            Self::Frames(FrameShape { size, batch }, _) => {
                (batch * size.bits, batch * size.symbols)
            }
        }
    }

    /// Whether `bits` holds a whole unit.
    pub fn is_complete(&self, bits: &BitQueue) -> bool {
        match self {
            Self::Words(words) => words.is_complete(bits),
            Self::Frames(shape, _) => bits.len() >= shape.size.bits,
        }
    }

    /// Matches at least one unit, if there is one. It fills `direct` first and says how far; the
    /// symbols after these go to `staging`. The `upcoming` data is only fetched.
    pub fn run(
        &mut self,
        bits: &mut BitQueue,
        upcoming: &[u8],
        direct: &mut [S],
        staging: &mut Staging<S>,
    ) -> usize {
        let (FrameShape { size, batch }, frames) = match self {
            Self::Words(words) => return words.run(bits, upcoming, direct, staging),
            Self::Frames(shape, frames) => (*shape, frames),
        };
        let count = (bits.len() / size.bits).min(batch);
        let mut write = |out: &mut [S]| {
            let ((bytes, span), symbols) = (bits.contents(), count * size.symbols);
            frames.run(bytes, span.start, &mut out[..symbols]);
            bits.advance(count * size.bits);
            symbols
        };
        if direct.len() >= count * size.symbols {
            return write(direct);
        }
        staging.fill(write);
        0
    }

    pub fn reset(&mut self) {
        if let Self::Words(words) = self {
            words.reset();
        }
    }
}

/// What is wrong with a stream. Unlike an [`Error`], it can be kept and reported again.
/// Each begins with its offset.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    /// With the symbol and the alphabet.
    Symbol(u64, usize, usize),
    Word(u64),
    /// With the number of the frame.
    Frame(u64, u64),
    Truncated(u64),
    MissingMark(u64),
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Symbol(offset, symbol, alphabet) => Self::InvalidSymbol {
                offset,
                symbol,
                alphabet,
            },
            Fault::Word(offset) => Self::InvalidWord { offset },
            Fault::Frame(offset, frame) => Self::InvalidFrame { frame, offset },
            Fault::Truncated(offset) => Self::Truncated { offset },
            Fault::MissingMark(offset) => Self::MissingMark { offset },
        }
    }
}

#[derive(Clone)]
pub(crate) struct UnitDematcher<S> {
    alphabet: usize,
    is_block: bool,
    units: Units<S>,
    substitute: bool,
    /// Whether frames wait for a whole batch.
    pub holds: bool,
    /// The symbols consumed.
    offset: u64,
    /// Those that the word walk does not count itself.
    substitutions: u64,
}

#[derive(Clone)]
enum Units<S> {
    Words(WordDematcher),
    Frames {
        size: FrameSize,
        coder: Box<dyn DematchFrames<S>>,
        /// Room for a batch, and the symbols that wait in it.
        partial: Vec<S>,
        waiting: usize,
        valid: Vec<bool>,
    },
}

impl<S: Symbol> UnitDematcher<S> {
    pub fn new(code: &Mapping, substitute: bool, backend: Backend) -> Self {
        let units = match &code.family {
            Family::Prefix(prefix) => {
                Units::Words(WordDematcher::new(&prefix.dematching, substitute, backend))
            }
            Family::Frames(frames) => {
                let FrameShape { size, batch } = frames.shape();
                Units::Frames {
                    size,
                    coder: frames.dematcher(backend),
                    partial: vec![S::default(); batch * size.symbols],
                    waiting: 0,
                    valid: vec![false; batch],
                }
            }
        };
        Self {
            alphabet: code.alphabet,
            is_block: code.block().is_some(),
            units,
            substitute,
            holds: false,
            offset: 0,
            substitutions: 0,
        }
    }

    /// The bits that the queue of [`run`](Self::run) must hold.
    pub fn batch_bits(&self) -> usize {
        match &self.units {
            Units::Words(_) => WordDematcher::BATCH_BITS,
            Units::Frames { size, valid, .. } => (valid.len() + 1) * size.bits,
        }
    }

    /// The symbols in a batch of frames.
    pub fn batch_symbols(&self) -> Option<usize> {
        match &self.units {
            Units::Words(_) => None,
            Units::Frames { partial, .. } => Some(partial.len()),
        }
    }

    /// Whether frames wait that are no longer held.
    pub fn is_due(&self) -> bool {
        matches!(&self.units, Units::Frames { size, waiting, .. } if !self.holds && *waiting >= size.symbols)
    }

    /// Consumes at least one of `symbols` and says how many, or else finds a fault. There may be
    /// none if frames [are due](Self::is_due). `out` holds at most one unit and a byte.
    pub fn run(&mut self, symbols: &[S], out: &mut BitQueue) -> (usize, Option<Fault>) {
        let (start, alphabet) = (self.offset, self.alphabet);
        let outside = |offset: u64, symbol: S| {
            (symbol.index() >= alphabet).then_some(Fault::Symbol(offset, symbol.index(), alphabet))
        };
        let (consumed, fault) = match &mut self.units {
            Units::Words(words) => {
                let reach = words.run(symbols, out);
                let at = start + reach.consumed as u64;
                let word = Fault::Word(at - words.walk.depth as u64);
                let fault = || outside(at, symbols[reach.consumed]).unwrap_or(word);
                (reach.consumed, reach.refused.then(fault))
            }
            Units::Frames {
                size,
                coder,
                partial,
                waiting,
                valid,
            } => {
                let (earlier, batch) = (*waiting, partial.len());
                let least = if self.holds { batch } else { size.symbols };
                let whole = |count: usize| count / least * least;
                let mut consumed = symbols.len().min(batch - earlier);
                let frames = if earlier == 0 && consumed >= least {
                    consumed = whole(consumed);
                    &symbols[..consumed]
                } else {
                    partial[earlier..][..consumed].copy_from_slice(&symbols[..consumed]);
                    &partial[..whole(earlier + consumed)]
                };
                let (valid, before) = (&mut valid[..frames.len() / size.symbols], out.len());
                coder.run(frames, out, valid);
                let mut invalid = (0..valid.len()).filter(|&frame| !valid[frame]);
                if self.substitute {
                    self.substitutions += invalid.by_ref().count() as u64;
                }
                if let Some(frame) = invalid.next() {
                    out.truncate(before + frame * size.bits);
                    let good = frame * size.symbols;
                    let offset = start - earlier as u64 + good as u64;
                    let mut places = (offset..).zip(&frames[good..][..size.symbols]);
                    let frame = Fault::Frame(offset, offset / size.symbols as u64);
                    let fault = places.find_map(|(offset, &symbol)| outside(offset, symbol));
                    (good.saturating_sub(earlier), fault.or(Some(frame)))
                } else {
                    let done = frames.len();
                    *waiting = earlier + consumed - done;
                    if done > 0 {
                        partial.copy_within(done..done + *waiting, 0);
                    }
                    (consumed, None)
                }
            }
        };
        self.offset += consumed as u64;
        (consumed, fault)
    }

    /// The coder of its frames, and the frames in a batch.
    pub fn frame_coder(&mut self) -> Option<(&mut dyn DematchFrames<S>, usize)> {
        match &mut self.units {
            Units::Words(_) => None,
            Units::Frames { coder, valid, .. } => Some((&mut **coder, valid.len())),
        }
    }

    /// A flag for each frame of a batch, beginning with those of the latest run.
    pub fn valid(&self) -> &[bool] {
        match &self.units {
            Units::Words(_) => &[],
            Units::Frames { valid, .. } => valid,
        }
    }

    /// The symbols of the unfinished unit.
    fn unfinished(&self) -> u64 {
        match &self.units {
            Units::Words(words) => words.walk.depth as u64,
            Units::Frames { waiting, .. } => *waiting as u64,
        }
    }

    /// The bits of the unit that the latest symbol completed, or 0.
    pub fn completed(&self) -> usize {
        match &self.units {
            Units::Words(words) => words.walk.completed,
            Units::Frames { .. } if self.offset == 0 || self.unfinished() > 0 => 0,
            Units::Frames { size, .. } => size.bits,
        }
    }

    /// Judges a stream that ends here.
    pub fn end(&mut self, mark_is_missing: bool) -> Option<Fault> {
        let (offset, unfinished) = (self.offset, self.unfinished());
        match &mut self.units {
            Units::Words(words) if unfinished > 0 && self.substitute && !self.is_block => {
                words.walk.abandon();
            }
            _ if unfinished > 0 => return Some(Fault::Truncated(offset - unfinished)),
            _ if mark_is_missing && self.substitute && offset > 0 => self.substitutions += 1,
            _ if mark_is_missing => return Some(Fault::MissingMark(offset)),
            _ => {}
        }
        None
    }

    pub fn substitutions(&self) -> u64 {
        match &self.units {
            Units::Words(words) => self.substitutions + words.walk.substitutions,
            Units::Frames { .. } => self.substitutions,
        }
    }

    pub fn reset(&mut self) {
        (self.offset, self.substitutions, self.holds) = (0, 0, false);
        match &mut self.units {
            Units::Words(words) => words.walk = Walk::START,
            Units::Frames { waiting, .. } => *waiting = 0,
        }
    }
}
