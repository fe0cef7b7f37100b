//! `dyadix demap`

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{ErrorKind, Read};

use clap::ValueEnum;
use dyadix::Error;
use dyadix::channel::{Channel, Dmc};
use dyadix::modem::{Demapper, DmcDemapper};

use crate::diagnostics::{Failure, Result};
use crate::options::{ModemArgs, Reader};
use crate::output::Stdout;
use crate::stream::{Index, Wire, open_samples, read_samples, write_values};
use crate::table::Content;

pub const USAGE: &str =
    "dyadix demap (--code FILE | --uniform ORDER | --qam M | --constellation C) \
    (--snr-db S | --variances FILE) [OPTIONS] < SAMPLES > LLRS
       dyadix demap --dmc M [--code FILE | --uniform ORDER] [OPTIONS] < SYMBOLS > LLRS";

pub const EXAMPLES: &str = "Examples:
  dyadix design --ask 4 --snr-db 12 --frame-symbols 64 -o ask.json
  echo hello | dyadix match --code ask.json --symbol-format cf32 |
    dyadix channel --ask 4 --snr-db 12 --symbol-format cf32 > received.cf32
  dyadix demap --code ask.json --snr-db 12 --symbol-format cf32 < received.cf32 > llrs.f32
  dyadix demap --code ask.json --snr-db 12 --labels nr --llr-format text < received.cf32
  dyadix demap --constellation apsk:16 --snr-db 12 --max-log < received.cf32 > apsk.f32
  echo 0 1 2 | dyadix demap --dmc bec:0.1 --symbol-format text --llr-format text";

#[derive(clap::Args)]
#[command(mut_arg("code", |code| code.required_unless_present("dmc")))]
pub struct Args {
    /// The SNR, E[|X|²]/σ², in dB
    #[arg(
        long,
        value_name = "S",
        allow_hyphen_values = true,
        required_unless_present_any = ["variances", "dmc"]
    )]
    snr_db: Option<f64>,

    /// In place of the SNR: a sample file with the noise variance of each sample, real or complex
    #[arg(long, value_name = "FILE", conflicts_with = "snr_db")]
    variances: Option<String>,

    /// In place of samples, the outputs of this discrete memoryless channel. Its inputs have Gray
    /// labels, and by default the priors that reach its capacity
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["snr_db", "variances", "received", "max_log", "qam", "constellation", "peak", "pas", "labels"])]
    dmc: Option<String>,

    /// In place of stdin: the samples, as raw data, NumPy, MAT-file, CSV or SigMF
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    received: Option<String>,

    /// Replace each sum in an LLR by its largest term
    #[arg(long)]
    max_log: bool,

    /// ln P(0)/P(1) of each bit: little-endian floats, or text with a line for each sample
    #[arg(long, value_name = "FORMAT", default_value = "f32")]
    llr_format: LlrFormat,

    #[command(flatten)]
    modem: ModemArgs,
    #[command(flatten)]
    reader: Reader,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum LlrFormat {
    F32,
    Text,
}

impl LlrFormat {
    fn open(self) -> Result<Stdout> {
        match self {
            Self::F32 => Stdout::open_for_binary("--llr-format text"),
            Self::Text => Stdout::open(),
        }
    }

    /// Writes `llrs`, of which each sample has so many `bits`.
    fn write(self, out: &mut Stdout, llrs: &[f32], bits: usize) -> Result {
        if self == Self::F32 {
            return write_values(out, llrs);
        }
        let line = |llrs: &[f32]| Vec::from_iter(llrs.iter().map(f32::to_string)).join(" ") + "\n";
        out.write(String::from_iter(llrs.chunks(bits).map(line)).as_bytes())
    }
}

impl Args {
    pub fn run(self) -> Result {
        let spec = self.reader.spec([BTreeMap::from([("dmc", &self.dmc)])])?;
        if let Ok(Channel::Dmc(dmc)) = spec.channel() {
            let (demapper, wire) = self.modem.on_dmc(&dmc)?;
            return match wire.is_wide() {
                true => self.look_up::<u16>(&dmc, &demapper, &wire),
                false => self.look_up::<u8>(&dmc, &demapper, &wire),
            };
        }
        let modem = self.modem.modem()?;
        let exact = Demapper::new(&modem, self.snr_db.unwrap_or(0.0))?;
        let demapper = if self.max_log { exact.max_log() } else { exact };
        let parts = 1 + usize::from(modem.is_qam());
        let bits = modem.labels().bits() * parts / modem.values_per_symbol();
        let mut variances = self.variances.as_deref().map(Variances::open).transpose()?;
        let mut out = self.llr_format.open()?;
        let mut llrs = Vec::new();
        let noise = self
            .snr_db
            .map_or(f64::INFINITY, |snr_db| 10f64.powf(-snr_db / 10.0));
        read_samples(
            self.received.as_deref(),
            modem.is_qam(),
            variances.is_some(),
            |first| modem.energy_warning(first, Some(noise)),
            |samples| {
                llrs.resize(samples.len() / parts * bits, 0.0);
                match &mut variances {
                    Some(variances) => {
                        variances.apply(samples.len() / parts, parts, |variances| {
                            demapper.llrs_with_variances(samples, variances, &mut llrs)
                        })?
                    }
                    None => demapper.llrs(samples, &mut llrs)?,
                }
                self.llr_format.write(&mut out, &llrs, bits)
            },
        )?;
        variances.map_or(Ok(()), Variances::finish)
    }

    fn look_up<S: Index>(&self, dmc: &Dmc, demapper: &DmcDemapper, wire: &Wire) -> Result {
        let (mut out, mut llrs) = (self.llr_format.open()?, Vec::new());
        wire.read_within(dmc.outputs(), "outputs", |symbols: &[S]| {
            llrs.resize(symbols.len() * demapper.bits(), 0.0);
            demapper.llrs(symbols, &mut llrs)?;
            self.llr_format.write(&mut out, &llrs, demapper.bits())
        })
    }
}

/// A file of noise variances, read in step with the samples.
struct Variances<'a> {
    path: &'a str,
    file: Box<dyn Read>,
    /// The variances that were read so far.
    offset: u64,
}

impl<'a> Variances<'a> {
    fn open(path: &'a str) -> Result<Self> {
        let opened =
            open_samples(Some(path), Content::Variances).map_err(|failure| match failure {
                Failure::Usage(cause) => Failure::Usage(format!("--variances {cause}")),
                other => other,
            });
        Ok(Self {
            path,
            file: opened?.bytes,
            offset: 0,
        })
    }

    /// Hands `demap` the next `count` variances, of samples that have so many `parts`.
    fn apply(
        &mut self,
        count: usize,
        parts: usize,
        demap: impl FnOnce(&[f32]) -> dyadix::Result<()>,
    ) -> Result {
        let mut bytes = vec![[0; 4]; count];
        let read = self.file.read_exact(bytes.as_flattened_mut());
        read.map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => self.fault("it has fewer variances than there are samples"),
            _ => self.fault(error),
        })?;
        let variances = Vec::from_iter(bytes.into_iter().map(f32::from_le_bytes));
        demap(&variances).map_err(|error| match error {
            Error::InvalidValue {
                name,
                index: Some(index),
                value,
                expected,
                ..
            } => {
                let (name, index) = match name {
                    "the sample" => (name, index / parts),
                    _ => ("the variance", index),
                };
                let offset = self.offset + index as u64;
                self.fault(format_args!(
                    "{name} at offset {offset} is {value}, but must be {expected}"
                ))
            }
            _ => error.into(),
        })?;
        self.offset += count as u64;
        Ok(())
    }

    fn finish(mut self) -> Result {
        match self
            .file
            .read(&mut [0])
            .map_err(|error| self.fault(error))?
        {
            0 => Ok(()),
            _ => Err(self.fault(format_args!("it goes on after the {} samples", self.offset))),
        }
    }

    fn fault(&self, cause: impl Display) -> Failure {
        Failure::Stream(format!("--variances {}: {cause}", self.path))
    }
}
