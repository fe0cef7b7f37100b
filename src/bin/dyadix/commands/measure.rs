//! `dyadix measure`

use std::path::PathBuf;

use dyadix::measure::Signal;
use dyadix::spec::{MeasureSpec, Value};

use crate::diagnostics::{Failure, Place, Result, note};
use crate::options::{SampleFormat, constellation, load_codebook};
use crate::plot::{self, PlotArgs};
use crate::report::{Format, FormatArgs, Printer};
use crate::stream::read_from;
use crate::table::{Content, SampleFile};

pub const USAGE: &str =
    "dyadix measure --sent FILE --received FILE [--code FILE | --constellation C] [OPTIONS]";

pub const EXAMPLES: &str = "Examples:
  dyadix design --ask 8 --snr-db 15 --frame-symbols 64 -o ask.json
  seq 9999 | dyadix match --code ask.json --scramble --symbol-format cf32 > sent.cf32
  dyadix channel --ask 8 --snr-db 15 --symbol-format cf32 < sent.cf32 > received.cf32
  dyadix measure --sent sent.cf32 --received received.cf32 --plot density.svg
  dyadix measure --sent sent.cf32 --received received.cf32 --code ask.json --json";

#[derive(clap::Args)]
pub struct Args {
    /// The points that were sent: raw data, NumPy, MAT-file, CSV or SigMF. FILE:NAME chooses a
    /// variable, columns or a raw type, and - is stdin
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    sent: String,

    /// What was received, at one sample a symbol, in any of those forms
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    received: String,

    /// Whether samples are real or complex [default: as the files say; cf32 for raw data and for
    /// pairs of real columns]
    #[arg(long, value_name = "FORMAT")]
    symbol_format: Option<SampleFormat>,

    /// A codebook whose points, labels and priors to use [default: those of the sent samples]
    #[arg(long, value_name = "FILE")]
    code: Option<PathBuf>,

    /// In place of a code: qam:M, psk:M, apsk:M, pam:M, or a file of points
    #[arg(long, value_name = "C")]
    constellation: Option<String>,

    /// The same as --constellation qam:M
    #[arg(long, value_name = "M")]
    qam: Option<u64>,

    #[command(flatten)]
    format: FormatArgs,
    #[command(flatten)]
    plot: PlotArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let set = self.constellation.as_deref();
        let set = set
            .map(|text| constellation(text, &Default::default()))
            .transpose()?;
        let spec = MeasureSpec::new([
            ("constellation", set.unwrap_or(Value::None)),
            ("qam", self.qam.map_or(Value::None, Value::Whole)),
        ])?;
        let code = self.code.as_deref().map(load_codebook).transpose()?;
        self.plot.check_writable()?;
        if [&self.sent, &self.received]
            .iter()
            .all(|it| it.split(':').next() == Some("-"))
        {
            return Err(Failure::usage(
                "only one of --sent and --received can be stdin",
            ));
        }
        let sent = SampleFile::open(&self.sent).at("--sent")?;
        let received = SampleFile::open(&self.received).at("--received")?;
        let given = self
            .symbol_format
            .map(|it| matches!(it, SampleFormat::Cf32));
        let told = [given.or(sent.is_complex()), given.or(received.is_complex())];
        if told == [None; 2] {
            note("raw data is read as cf32; for real samples give --symbol-format f32");
        }
        let sent = Capture::read(sent, told[0].or(told[1]).unwrap_or(true)).at("--sent")?;
        let received =
            Capture::read(received, told[1].or(told[0]).unwrap_or(true)).at("--received")?;

        let all = spec.measure(sent.signal(), received.signal(), code.as_ref())?;
        let files = self
            .plot
            .saver(|all| plot::measure::figure(all, received.signal(), received.is_complex));
        let format = self.format.format();
        Printer::new(all.len() > 1 && format != Format::Table, format)
            .run(all.into_iter().map(Ok), files)
    }
}

/// All the samples of a file.
struct Capture {
    values: Vec<f32>,
    is_complex: bool,
    polarisations: usize,
}

impl Capture {
    fn read(file: SampleFile, is_complex: bool) -> Result<Self> {
        let read = file.samples(if is_complex {
            Content::Complex
        } else {
            Content::Real
        })?;
        read.notes.iter().for_each(note);
        let (mut values, name) = (
            Vec::new(),
            if is_complex {
                "cf32 sample"
            } else {
                "f32 sample"
            },
        );
        read_from(
            (read.value.bytes, "it"),
            1 + usize::from(is_complex),
            name,
            |more| {
                values.extend_from_slice(more);
                Ok(())
            },
        )?;
        Ok(Self {
            values,
            is_complex,
            polarisations: read.value.polarisations,
        })
    }

    fn signal(&self) -> Signal<'_> {
        Signal::new(&self.values, self.is_complex, self.polarisations)
    }
}
