//! `dyadix receive`

use std::io::{self, ErrorKind, Read};

use dyadix::link::Receiver;
use dyadix::{OnError, Status};

use crate::diagnostics::{Failure, Result, warn};
use crate::options::{TransferArgs, choice};
use crate::output::{Stdout, widen_pipe};
use crate::stream::{CHUNK, open_prepared};
use crate::table::Content;

pub const USAGE: &str = "dyadix receive (--qam M | --ask M | --constellation C | --dmc M) --fec CODE [--data-bits D] [OPTIONS] < SAMPLES > DATA";

pub const EXAMPLES: &str = r#"Examples:
  link="--qam 64 --fec nr:2000,2400 --data-bits 1600"
  seq 1000 | dyadix send $link |
    dyadix channel --qam 64 --snr-db 14 --symbol-format cf32 > noisy.cf32
  dyadix receive $link < noisy.cf32 > data
  dyadix receive $link --snr-db 14 --on-error continue --received noisy.cf32 > data

The exit status is 0 only if all the data is right and complete."#;

/// The bytes asked for in one read: several of the longest codewords, to be decoded side by side.
const READ: usize = 1 << 20;

#[derive(clap::Args)]
pub struct Args {
    /// The SNR in dB [default: an estimate]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    snr_db: Option<f64>,

    /// At a codeword that fails: stop, or write zeros in its place and go on. Either way the exit
    /// status is 1
    #[arg(long, value_name = "ACTION", default_value = "fail", value_parser = choice::<OnError>())]
    on_error: String,

    /// In place of stdin: the samples, as raw data, NumPy, MAT-file, CSV or SigMF
    #[arg(
        long,
        value_name = "FILE",
        allow_hyphen_values = true,
        conflicts_with = "dmc"
    )]
    received: Option<String>,

    #[command(flatten)]
    transfer: TransferArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let goes_on = self.on_error == "continue";
        let receiver = Receiver::new(&self.transfer.link()?)?;
        let receiver = receiver.on_error(if goes_on {
            OnError::Continue
        } else {
            OnError::Fail
        });
        let mut receiver = self
            .snr_db
            .into_iter()
            .try_fold(receiver, Receiver::snr_db)?;
        receiver.warnings().for_each(warn);
        let (format, bytes) = (receiver.sample_format(), receiver.codeword_bytes() as u64);
        let wire = self.transfer.other_wire(format)?;

        let (mut out, mut data, mut told) = (Stdout::open()?, vec![0; CHUNK], 0);
        let mut written = 0;
        let mut drain = |mut samples: Option<&[u8]>| loop {
            let progress = match samples {
                Some(samples) => receiver.process(samples, &mut data),
                None => receiver.finish(&mut data),
            };
            // A run is over once all its zeros are written. The error at the end covers the rest.
            written += progress.as_ref().map_or(0, |it| it.produced as u64);
            while let Some(run) = receiver.failed().get(told)
                && written >= run.end * bytes
            {
                let (first, last) = (run.start * bytes, run.end * bytes - 1);
                warn(format_args!(
                    "bytes {first} to {last} are lost, from codeword {} on",
                    run.start
                ));
                told += 1;
            }
            let progress =
                progress.map_err(|error| match goes_on || receiver.failed().is_empty() {
                    true => error.into(),
                    false => Failure::Stream(format!(
                        "{error} (--on-error continue keeps the good parts)"
                    )),
                })?;
            out.write(&data[..progress.produced])?;
            samples = samples.map(|samples| &samples[progress.consumed..]);
            if matches!(progress.status, Status::NeedsInput | Status::Done) {
                return Ok(());
            }
        };
        match wire {
            Some(wire) => wire.read(|symbols: &[u16]| drain(Some(&to_bytes(symbols, format)?)))?,
            None => self.read(format, |samples| drain(Some(samples)))?,
        }
        drain(None)
    }

    /// Hands `each` the bytes of the samples as they come. The receiver judges their values, so that
    /// a bad one costs only its codeword.
    fn read(&self, format: &str, mut each: impl FnMut(&[u8]) -> Result) -> Result {
        widen_pipe(io::stdin());
        let (file, mut bytes) = (self.received.as_deref(), vec![0; READ]);
        let open = |content| open_prepared(file, content, |file| file.unjudged());
        let mut source = match format {
            "cf32" => open(Content::Complex)?.bytes,
            "f32" => open(Content::Real)?.bytes,
            _ => Box::new(io::stdin().lock()),
        };
        loop {
            match source.read(&mut bytes) {
                Ok(0) => return Ok(()),
                Ok(count) => each(&bytes[..count])?,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    let origin = file.unwrap_or("stdin");
                    return Err(Failure::Stream(format!("cannot read {origin}: {error}")));
                }
            }
        }
    }
}

/// `symbols` in the receiver's own format.
fn to_bytes(symbols: &[u16], format: &str) -> Result<Vec<u8>> {
    if format == "u16" {
        return Ok(symbols
            .iter()
            .flat_map(|symbol| symbol.to_le_bytes())
            .collect());
    }
    let refuse = |symbol| Failure::Stream(format!("symbol {symbol} is no output of the channel"));
    symbols
        .iter()
        .map(|&symbol| u8::try_from(symbol).map_err(|_| refuse(symbol)))
        .collect()
}
