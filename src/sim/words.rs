//! Counts the words of sent symbols, for the test of fit.

use std::sync::Arc;

use bitvec::prelude::*;
use rand::RngExt;

use crate::channel::{Purpose, generator};
use crate::family::fit::{Census, Read, WordCounts};
use crate::modem::check_symbols;
use crate::{Codebook, FrameMatcher, Result, StreamOptions, Symbol, Tail, dematch_bytes};

/// Larger alphabets share these cells among their symbols.
const SYMBOL_CELLS: usize = 1 << 10;

/// The p-value of the hypothesis that `symbols` are what `codebook` makes of uniform data.
///
/// It is uniform on [0, 1] if they are, and 0 if they hold a word or frame that the code never
/// makes. `symbols` must begin with a word or frame, and an incomplete one at the end is ignored.
/// Too few symbols for a test give 1.
///
/// ```
/// use dyadix::{Codebook, StreamOptions, match_bytes, sim::p_value};
///
/// let code = Codebook::from_lengths(&[Some(1), Some(2), Some(2)])?;
/// let text = b"text is far from uniform, ".repeat(100);
/// let plain = match_bytes::<u8>(&code, &text, StreamOptions::new())?;
/// let scrambled = match_bytes::<u8>(&code, &text, StreamOptions::new().scramble(0))?;
/// assert!(p_value(&code, &plain)? < 1e-6 && p_value(&code, &scrambled)? > 1e-3);
/// # Ok::<(), dyadix::Error>(())
/// ```
///
/// # Errors
///
/// A symbol is outside the alphabet.
pub fn p_value<S: Symbol>(codebook: &Codebook, symbols: &[S]) -> Result<f64> {
    check_symbols(symbols, codebook.alphabet())?;
    let mut parser = Parser::new(codebook)?;
    let mut counts = parser.cells();
    match codebook.frame() {
        Some(size) => {
            // A census need not look at all of a frame.
            let whole = symbols.chunks_exact(size.symbols).flatten();
            let whole = Vec::<u16>::from_iter(whole.map(|&symbol| symbol.into()));
            if dematch_bytes(codebook, &whole, StreamOptions::new().tail(Tail::None)).is_err() {
                return Ok(0.0);
            }
            parser.read_frames(symbols, (0, 0), &mut counts)?;
        }
        None => drop(parser.read_words(symbols, symbols.len(), &mut counts)),
    }
    Ok(counts.test().p_value)
}

/// Clones share their tables.
#[derive(Clone)]
pub(super) struct Parser<'a, S> {
    code: &'a Codebook,
    own: Option<Arc<dyn Census<S> + 'a>>,
    /// For a frame family without a census of its own.
    frames: Option<FrameMatcher<u16>>,
}

impl<'a, S: Symbol> Parser<'a, S> {
    pub fn new(code: &'a Codebook) -> Result<Self> {
        let own = code.mapping().census();
        let frames = own.is_none().then(|| FrameMatcher::new(code)).transpose()?;
        Ok(Self { code, own, frames })
    }

    /// The cells, with nothing counted yet.
    pub fn cells(&self) -> WordCounts {
        WordCounts::new(match &self.own {
            Some(census) => census.cells(),
            None => {
                let values = 1 << self.code.frame().map_or(0, |size| size.bits.min(8));
                let mut symbols = vec![0.0; self.code.alphabet().min(SYMBOL_CELLS)];
                for (symbol, p) in self.code.symbol_pmf().probabilities().iter().enumerate() {
                    symbols[symbol % SYMBOL_CELLS] += p;
                }
                vec![vec![1.0 / values as f64; values], symbols]
            }
        })
    }

    /// Counts words by the census, until they cover `least` of `symbols`.
    pub fn read_words(&self, symbols: &[S], least: usize, counts: &mut WordCounts) -> Read {
        let read = |census: &Arc<dyn Census<S>>| census.read(symbols, least, counts);
        self.own.as_ref().map(read).unwrap_or_default()
    }

    /// Counts the whole frames of `symbols`, which are this chunk of the run with this seed.
    ///
    /// Without a census, every frame must be valid, and by the toss of a coin gives either the
    /// bytes that it dematches to, which are uniform, or one symbol from a random place, which has
    /// the code's PMF. No frame gives both, so all that is counted is independent.
    pub fn read_frames(
        &mut self,
        symbols: &[S],
        (seed, chunk): (u64, u64),
        counts: &mut WordCounts,
    ) -> Result<()> {
        let length = self.code.frame().map_or(1, |size| size.symbols);
        let symbols = &symbols[..symbols.len() / length * length];
        let Some(matcher) = &mut self.frames else {
            self.read_words(symbols, symbols.len(), counts);
            return Ok(());
        };
        let (bits, mut chooser) = (matcher.size().bits, generator(seed, Purpose::Fit, chunk));
        let (group, batch) = (bits.min(8), (1usize << 16).div_ceil(length) * length);
        for symbols in symbols.chunks(batch) {
            let symbols = Vec::from_iter(symbols.iter().map(|&symbol| symbol.into()));
            let mut valid = vec![false; symbols.len() / length];
            let mut data = vec![0; (valid.len() * bits).div_ceil(8)];
            matcher.dematch_frames(&symbols, &mut data, &mut valid)?;
            let data = data.view_bits::<Msb0>().chunks(bits);
            for ((frame, data), valid) in symbols.chunks(length).zip(data).zip(valid) {
                if !valid {
                    counts.count(WordCounts::STRAY, 1);
                } else if chooser.random() {
                    let groups = data.chunks_exact(group);
                    groups.for_each(|group| counts.count(1 + group.load_be::<u16>(), 1));
                } else {
                    let symbol = frame[chooser.random_range(0..length)];
                    counts.count(1 + (1 << group) + symbol % SYMBOL_CELLS as u16, 1);
                }
            }
        }
        Ok(())
    }
}
