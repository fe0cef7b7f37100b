//! `dyadix dematch`

use bitvec::order::Msb0;
use bitvec::view::BitView;
use dyadix::{Codebook, Dematcher, Error, FrameSize, OnError, Status, StreamOptions};

use crate::diagnostics::{Failure, Result, counted, warn};
use crate::options::{StreamArgs, choice};
use crate::stream::{BitWriter, CHUNK, Index, Wire, more_follows};

pub const USAGE: &str =
    "dyadix dematch (--code FILE | (CHANNEL | TARGET) [CODE]) [OPTIONS] < SYMBOLS > DATA";

pub const EXAMPLES: &str = r#"Examples:
  echo hello | dyadix match --dmc z:0.3 --block 8 --scramble > symbols.u8
  dyadix dematch --dmc z:0.3 --block 8 --scramble < symbols.u8 > hello.txt
  echo 0 1 2 | dyadix dematch --pmf "2 1 1" --tail none --bit-format text --symbol-format text"#;

const SEND: &str = "To cross a noisy channel, use dyadix send and dyadix receive";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    stream: StreamArgs,
    #[command(flatten)]
    errors: ErrorArgs,
}

#[derive(clap::Args, serde::Serialize)]
#[command(next_help_heading = "Stream")]
struct ErrorArgs {
    /// At a symbol, word or frame that is not in the codebook: stop, or substitute a valid one and
    /// count it
    #[arg(long, value_name = "ACTION", default_value = "fail", value_parser = choice::<OnError>())]
    on_error: String,
}

impl Args {
    pub fn run(self) -> Result {
        let (code, wire, options) = self.stream.read(&self.errors)?;
        match wire.is_wide() {
            true => self.pump::<u16>(&code, &wire, options),
            false => self.pump::<u8>(&code, &wire, options),
        }
    }

    fn pump<S: Index>(&self, code: &Codebook, wire: &Wire, options: StreamOptions) -> Result {
        let mut pump = Pump::<S> {
            dematcher: Dematcher::new(code, options)?,
            frame: code.frame(),
            data: vec![0; CHUNK],
            writer: BitWriter::open(self.stream.bit_format)?,
        };
        let read = wire.read(|symbols| {
            pump.dematcher.hold(more_follows(symbols.len()));
            pump.drain(Some(symbols))
        });
        // What is held comes before any bad input, and so do its errors.
        pump.dematcher.hold(false);
        let read = pump.drain(Some(&[])).and(read);
        // Even after bad input, since the word that is held back for its mark is data too.
        let outcome = read.and(pump.drain(None));
        let (has_mark, fails) = (self.stream.has_mark(), self.errors.on_error == "fail");
        let outcome = outcome.and_then(|()| pump.settle_last_byte(has_mark, fails));
        let outcome = outcome.and(pump.writer.finish());

        let substitutions = pump.dematcher.substitutions();
        if substitutions > 0 && !matches!(outcome, Err(Failure::ClosedPipe)) {
            let unit = if code.frame().is_some() {
                "invalid frame"
            } else {
                "invalid word"
            };
            warn(format_args!("substituted {}", counted(substitutions, unit)));
        }
        outcome
    }
}

struct Pump<S> {
    dematcher: Dematcher<S>,
    frame: Option<FrameSize>,
    data: Vec<u8>,
    writer: BitWriter,
}

impl<S: Index> Pump<S> {
    /// Writes all the data of `symbols`, or without them, of the end of the stream.
    fn drain(&mut self, mut symbols: Option<&[S]>) -> Result {
        let Self {
            dematcher,
            frame,
            data,
            writer,
        } = self;
        loop {
            let (progress, unit) = match (symbols, writer.is_packed()) {
                (Some(symbols), true) => (dematcher.process(symbols, data), 8),
                (Some(symbols), false) => {
                    (dematcher.process_bits(symbols, data.view_bits_mut()), 1)
                }
                (None, true) => (dematcher.finish(data), 8),
                (None, false) => (dematcher.finish_bits(data.view_bits_mut()), 1),
            };
            let progress = progress.map_err(|error| explain(error, *frame))?;
            writer.write(data, unit * progress.produced)?;
            symbols = symbols.map(|symbols| &symbols[progress.consumed..]);
            if matches!(progress.status, Status::NeedsInput | Status::Done) {
                return Ok(());
            }
        }
    }

    /// Deals with packed data that ends inside a byte. Without a mark that is usual. With one, the
    /// bits were sent on purpose; or else the stream was cut, and a data bit passed for the mark.
    fn settle_last_byte(&mut self, has_mark: bool, fails: bool) -> Result {
        const REMEDY: &str = "--bit-format unpacked or text gives the exact bits";
        let leftover = self.dematcher.leftover_bits();
        if leftover.is_empty() {
            return Ok(());
        } else if !has_mark {
            let bits = counted(leftover.len(), "bit");
            warn(format_args!(
                "the data ends inside a byte: dropped {bits} left over; {REMEDY}"
            ));
            return Ok(());
        }
        let mut byte = [0u8];
        byte.view_bits_mut::<Msb0>()[..leftover.len()].copy_from_bitslice(leftover);
        self.writer.write(&byte, 8)?;
        let message = format!(
            "the data ends inside a byte: padded it with {}. Most likely noise has changed a word, which \
             shifts all the data after it, or the stream is cut short or without its mark. {SEND}. \
             Only if the data was not whole bytes, {REMEDY}",
            counted(8 - leftover.len(), "zero bit")
        );
        match fails {
            true => return Err(Failure::Stream(message)),
            false => warn(message),
        }
        Ok(())
    }
}

fn explain(error: Error, frame: Option<FrameSize>) -> Failure {
    let with_remedy = Failure::Stream(format!(
        "{error} (--on-error continue goes past errors). {SEND}"
    ));
    match (&error, frame) {
        (Error::InvalidSymbol { offset, .. }, Some(frame)) => {
            with_remedy.at(format_args!("frame {}", offset / frame.symbols as u64))
        }
        (Error::InvalidSymbol { .. } | Error::InvalidWord { .. }, _) => with_remedy,
        (Error::InvalidFrame { .. }, _) => with_remedy,
        _ => error.into(),
    }
}
