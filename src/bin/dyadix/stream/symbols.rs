//! The formats of symbols.

use clap::ValueEnum;
use dyadix::modem::Modem;
use dyadix::{Codebook, StreamOptions};

use super::raw::{read_values, write_values};
use super::{Index, samples, text};
use crate::diagnostics::{Failure, Result, warn};
use crate::output::Stdout;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum SymbolFormat {
    U8,
    U16,
    Text,
    F32,
    Cf32,
}

pub const NOT_REAL: &str =
    "the points are complex, and f32 is for real ones: use --symbol-format cf32";

/// A symbol format, checked against what it has to carry.
pub enum Wire {
    U8,
    U16,
    Text { per_line: usize },
    Samples(Box<Modem>),
}

impl Wire {
    /// The format for the symbols of a stream of `code`.
    pub fn for_code(
        format: Option<SymbolFormat>,
        code: &Codebook,
        options: StreamOptions,
    ) -> Result<Self> {
        let alphabet = options.alphabet(code);
        let modem = || match code.points() {
            _ if alphabet > code.alphabet() => Ok(Modem::pas(code)?),
            None if code.signal_set().is_none() => Err(Failure::usage(
                "f32 and cf32 need a code with signal points: design it with --ask or --amplitudes, or for a constellation",
            )),
            _ => Ok(Modem::new(code)?),
        };
        Ok(match format {
            Some(SymbolFormat::F32) => match modem()? {
                modem if modem.is_qam() => return Err(Failure::usage(NOT_REAL)),
                modem => Self::Samples(modem.into()),
            },
            Some(SymbolFormat::Cf32) => Self::Samples(modem()?.qam().into()),
            Some(SymbolFormat::Text) => Self::Text {
                per_line: code.frame().map_or(1, |frame| frame.symbols),
            },
            _ => Self::for_alphabet(format, alphabet)?,
        })
    }

    /// The format for symbols that have no signal points.
    pub fn for_alphabet(format: Option<SymbolFormat>, alphabet: usize) -> Result<Self> {
        match (format, alphabet) {
            (None | Some(SymbolFormat::U8), ..=256) => Ok(Self::U8),
            (None | Some(SymbolFormat::U16), _) => Ok(Self::U16),
            (Some(SymbolFormat::Text), _) => Ok(Self::Text { per_line: 1 }),
            (Some(SymbolFormat::U8), _) => Err(Failure::Usage(format!(
                "an alphabet of {alphabet} symbols does not fit u8: use --symbol-format u16"
            ))),
            (Some(SymbolFormat::F32 | SymbolFormat::Cf32), _) => Err(Failure::usage(
                "f32 and cf32 are for --ask: the symbols of this channel have no signal points",
            )),
        }
    }

    /// Whether its symbols are to be held as `u16` rather than `u8`.
    pub fn is_wide(&self) -> bool {
        match self {
            Self::U8 => false,
            Self::U16 | Self::Text { .. } => true,
            Self::Samples(modem) => modem.pmf().alphabet() > 256,
        }
    }

    /// Hands `each` the symbols on stdin. `S` is as [`is_wide`](Self::is_wide) says.
    pub fn read<S: Index>(&self, mut each: impl FnMut(&[S]) -> Result) -> Result {
        match self {
            Self::U8 | Self::U16 => read_values(1, "u16 symbol", |symbols| each(symbols)),
            Self::Text { .. } => text::read_symbols(each),
            Self::Samples(modem) => samples::read_decisions(modem, each),
        }
    }

    /// The same for a channel that has so many inputs or outputs, as `kind` says.
    pub fn read_within<S: Index>(
        &self,
        alphabet: usize,
        kind: &str,
        mut each: impl FnMut(&[S]) -> Result,
    ) -> Result {
        let mut offset = 0;
        self.read(|symbols: &[S]| {
            let (valid, rest) = symbols.split_at(valid_prefix(symbols, alphabet));
            each(valid)?;
            offset += valid.len() as u64;
            rest.first().map_or(Ok(()), |symbol| {
                let advice = match self {
                    Self::U8 | Self::U16 if offset < 8 => "; samples need --symbol-format f32 or cf32",
                    _ => "",
                };
                Err(Failure::Stream(format!(
                    "symbol {symbol:?} at offset {offset} is outside the channel's {alphabet} {kind}{advice}"
                )))
            })
        })
    }
}

/// The number of symbols before the first that is outside the alphabet.
fn valid_prefix<S: Index>(symbols: &[S], alphabet: usize) -> usize {
    let is_valid = |&symbol: &S| usize::from(symbol.into()) < alphabet;
    // The maximum is found in vectors, and the search is not.
    match is_valid(&symbols.iter().copied().fold(S::default(), S::max)) {
        true => symbols.len(),
        false => symbols.iter().take_while(|symbol| is_valid(symbol)).count(),
    }
}

/// Writes symbols to stdout. Text has a line for each symbol or frame.
pub struct SymbolWriter {
    wire: Wire,
    out: Stdout,
    written: u64,
    text: Vec<u8>,
    samples: Vec<f32>,
}

impl SymbolWriter {
    pub fn open(wire: Wire) -> Result<Self> {
        if let Wire::Samples(modem) = &wire
            && modem.values_per_symbol() == 1
            && modem.is_qam()
            && let Some(warning) = modem.warning()
        {
            warn(format_args!("{warning}: use --pas at both ends"));
        }
        let out = match wire {
            Wire::Text { .. } => Stdout::open()?,
            _ => Stdout::open_for_binary("--symbol-format text")?,
        };
        Ok(Self {
            wire,
            out,
            written: 0,
            text: Vec::new(),
            samples: Vec::new(),
        })
    }

    /// `S` is as [`Wire::is_wide`] says.
    pub fn write<S: Index>(&mut self, symbols: &[S]) -> Result {
        let before = self.written;
        self.written += symbols.len() as u64;
        match &self.wire {
            Wire::U8 | Wire::U16 => write_values(&mut self.out, symbols),
            &Wire::Text { per_line } => {
                let mut column = (before % per_line as u64) as usize;
                self.text.clear();
                for &symbol in symbols {
                    text::push_decimal(&mut self.text, symbol.into());
                    column = if column + 1 == per_line {
                        0
                    } else {
                        column + 1
                    };
                    self.text.push(if column == 0 { b'\n' } else { b' ' });
                }
                self.out.write(&self.text)
            }
            Wire::Samples(modem) => {
                self.samples
                    .resize(symbols.len() * modem.values_per_symbol(), 0.0);
                modem.modulate(symbols, &mut self.samples)?;
                write_values(&mut self.out, &self.samples)
            }
        }
    }

    /// Completes the last complex sample.
    pub fn finish(mut self) -> Result {
        match &self.wire {
            Wire::Samples(modem) => {
                write_values(&mut self.out, modem.padding(self.written).as_slice())
            }
            _ => Ok(()),
        }
    }
}
