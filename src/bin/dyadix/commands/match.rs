//! `dyadix match`

use bitvec::order::Msb0;
use bitvec::view::BitView;
use dyadix::spec::{Inspection, Suspicion};
use dyadix::{Codebook, Matcher, Progress, Status, StreamOptions};

use crate::diagnostics::{Result, counted, warn};
use crate::options::StreamArgs;
use crate::stream::{BitFormat, CHUNK, Index, SymbolWriter, Wire, more_follows, read_bits};

pub const USAGE: &str =
    "dyadix match (--code FILE | (CHANNEL | TARGET) [CODE]) [OPTIONS] < DATA > SYMBOLS";

pub const EXAMPLES: &str = r#"Examples:
  echo hello | dyadix match --dmc z:0.3 --block 8 --scramble > symbols.u8
  echo 0 10 11 | dyadix match --pmf "2 1 1" --tail none --bit-format text --symbol-format text
  echo hello | dyadix match --ask 8 --snr-db 15 --block 4 --symbol-format cf32 > qam.cf32"#;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    stream: StreamArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let (code, wire, options) = self.stream.read(())?;
        match wire.is_wide() {
            true => self.pump::<u16>(&code, wire, options),
            false => self.pump::<u8>(&code, wire, options),
        }
    }

    fn pump<S: Index>(&self, code: &Codebook, wire: Wire, options: StreamOptions) -> Result {
        let mut pump = Pump::<S> {
            matcher: Matcher::new(code, options)?,
            symbols: vec![S::default(); CHUNK],
            writer: SymbolWriter::open(wire)?,
        };
        let mut inspection = Inspection::new(code, options);
        let is_packed = self.stream.bit_format == BitFormat::Packed;
        let read = read_bits(self.stream.bit_format, |bytes, bits| {
            pump.matcher.hold(more_follows(bytes.len()));
            let data = &bytes.view_bits::<Msb0>()[..bits];
            advise(inspection.observe(bytes, bits, is_packed, false));
            let (whole, rest) = (&bytes[..bits / 8], &data[bits - bits % 8..]);
            pump.drain(|matcher, done, out| matcher.process(&whole[done..], out))?;
            pump.drain(|matcher, done, out| matcher.process_bits(&rest[done..], out))
        });
        // What is held comes before any bad input.
        pump.matcher.hold(false);
        pump.drain(|matcher, _, out| matcher.process(&[], out))?;
        read?;
        advise(inspection.observe(&[], 0, is_packed, true));
        pump.drain(|matcher, _, out| Ok(matcher.finish(out)))?;
        pump.writer.finish()?;

        let leftover = pump.matcher.leftover_bits();
        if leftover > 0 && !self.stream.has_mark() {
            let unit = if code.frame().is_some() {
                "frame"
            } else {
                "codeword"
            };
            warn(format_args!(
                "dropped {} left over at the end, short of a whole {unit}; --tail mark keeps \
                 every bit",
                counted(leftover, "bit")
            ));
        }
        Ok(())
    }
}

fn advise(suspicion: Option<Suspicion>) {
    match suspicion {
        Some(why @ Suspicion::Unpacked) => {
            warn(format_args!(
                "{why}; if each is one bit, use --bit-format unpacked"
            ));
        }
        Some(why) => warn(format_args!("{why}; use --scramble at both ends")),
        None => {}
    }
}

struct Pump<S> {
    matcher: Matcher<S>,
    symbols: Vec<S>,
    writer: SymbolWriter,
}

impl<S: Index> Pump<S> {
    /// Repeats `step`, which is told how much is consumed so far, until all its symbols are written.
    fn drain(
        &mut self,
        step: impl Fn(&mut Matcher<S>, usize, &mut [S]) -> dyadix::Result<Progress>,
    ) -> Result {
        let mut consumed = 0;
        loop {
            let progress = step(&mut self.matcher, consumed, &mut self.symbols)?;
            self.writer.write(&self.symbols[..progress.produced])?;
            consumed += progress.consumed;
            if progress.status != Status::OutputFull {
                return Ok(());
            }
        }
    }
}
