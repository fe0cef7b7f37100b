//! What `demap` and `constellation` share: the points, their priors and their labels.

use std::path::PathBuf;

use clap::ValueEnum;
use dyadix::Pmf;
use dyadix::modem::{LabelKind, Modem};
use dyadix::spec::{ModemSpec, Value};

use super::choice;
use super::stream::load_codebook;
use crate::diagnostics::{Place, Result, warn};

#[derive(clap::Args)]
#[command(next_help_heading = "Constellation")]
#[group(skip)]
pub struct ModemArgs {
    /// A codebook for ASK or for amplitudes, whose points and PMF to use
    #[arg(long, value_name = "FILE", required_unless_present = "uniform")]
    code: Option<PathBuf>,

    /// In place of a code: uniform ASK with so many points, or QAM with so many on each axis
    #[arg(long, value_name = "ORDER", conflicts_with_all = ["code", "pas"])]
    uniform: Option<usize>,

    /// Give the amplitudes of --code uniform signs
    #[arg(long)]
    pas: bool,

    /// Real samples of ASK, or complex samples of QAM [default: f32, or cf32 with --labels nr]
    #[arg(long, value_name = "FORMAT")]
    symbol_format: Option<SampleFormat>,

    /// The labels: Gray code on each axis in turn, or those of 5G NR (3GPP TS 38.211)
    #[arg(long, value_name = "KIND", default_value = "gray", value_parser = choice::<LabelKind>())]
    labels: String,
}

#[derive(Clone, Copy, ValueEnum)]
enum SampleFormat {
    F32,
    Cf32,
}

impl ModemArgs {
    pub fn modem(&self) -> Result<Modem> {
        let is_qam = match self.symbol_format {
            Some(format) => matches!(format, SampleFormat::Cf32),
            None => self.labels == "nr",
        };
        let spec = ModemSpec::new([
            ("pas", Value::Flag(self.pas)),
            ("qam", Value::Flag(is_qam)),
            ("labels", Value::Text(self.labels.clone())),
        ])?;
        let uniform = || Modem::ask(&Pmf::uniform(self.uniform.unwrap_or(0))?);
        let modem = match &self.code {
            Some(path) => spec.modem(&load_codebook(path)?)?,
            None => spec.arrange(uniform().at("--uniform")?)?,
        };
        modem.warning().into_iter().for_each(warn);
        Ok(modem)
    }
}
