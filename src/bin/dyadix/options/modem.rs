//! What `demap` and `constellation` share: the points, their priors and their labels.

use std::path::PathBuf;

use clap::ValueEnum;
use dyadix::Pmf;
use dyadix::channel::Dmc;
use dyadix::modem::{DmcDemapper, LabelKind, Modem};
use dyadix::spec::{ModemSpec, Value};

use super::stream::load_codebook;
use super::{choice, constellation};
use crate::diagnostics::{Failure, Place, Result, warn};
use crate::stream::{NOT_REAL, SymbolFormat, Wire};

#[derive(clap::Args)]
#[command(next_help_heading = "Constellation")]
#[group(skip)]
pub struct ModemArgs {
    /// A codebook for ASK, amplitudes or a constellation, whose points and PMF to use
    #[arg(long, value_name = "FILE", required_unless_present_any = ["uniform", "qam", "constellation"])]
    code: Option<PathBuf>,

    /// In place of a code: uniform ASK with so many points, or QAM with so many on each axis
    #[arg(long, value_name = "ORDER", conflicts_with_all = ["code", "pas", "qam", "constellation", "peak"])]
    uniform: Option<usize>,

    /// Short for --constellation qam:M
    #[arg(long, value_name = "M", conflicts_with = "constellation")]
    qam: Option<usize>,

    /// The points: qam:M, psk:M, apsk:16, apsk:32, pam:M, or a file with the columns real, and
    /// optionally imaginary, label and prior. A code beside it gives the priors
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    constellation: Option<String>,

    /// Scale a constellation to unit peak energy, so that the SNR is max |X|²/σ²
    #[arg(long)]
    peak: bool,

    /// Give the amplitudes of --code uniform signs
    #[arg(long)]
    pas: bool,

    /// f32 for real samples of ASK, or cf32 for complex ones of QAM; the others are for demap --dmc [default: f32, or cf32 with --labels nr or complex points]
    #[arg(long, value_name = "FORMAT")]
    symbol_format: Option<SymbolFormat>,

    /// The labels: Gray code on each axis in turn, or those of 5G NR (3GPP TS 38.211) [default: gray, or those of the constellation]
    #[arg(long, value_name = "KIND", value_parser = choice::<LabelKind>())]
    labels: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SampleFormat {
    F32,
    Cf32,
}

impl ModemArgs {
    /// The demapper of `dmc`, and the format of its outputs. The priors reach its capacity, unless
    /// others are given.
    pub fn on_dmc(&self, dmc: &Dmc) -> Result<(DmcDemapper, Wire)> {
        let pmf = match (&self.code, self.uniform) {
            (Some(path), _) => load_codebook(path)?.symbol_pmf().clone(),
            (_, Some(order)) => Pmf::uniform(order).at("--uniform")?,
            _ => dmc.capacity()?.pmf,
        };
        let demapper = DmcDemapper::new(dmc, &pmf).at("the inputs of --dmc")?;
        Ok((
            demapper,
            Wire::for_alphabet(self.symbol_format, dmc.outputs())?,
        ))
    }

    pub fn modem(&self) -> Result<Modem> {
        let is_qam = match self.symbol_format {
            Some(format @ (SymbolFormat::F32 | SymbolFormat::Cf32)) => format == SymbolFormat::Cf32,
            Some(_) => {
                return Err(Failure::usage(
                    "--symbol-format must be f32 or cf32 for samples",
                ));
            }
            None => self.labels.as_deref() == Some("nr"),
        };
        let named = self.qam.map(|size| format!("qam:{size}"));
        let points = named.as_ref().or(self.constellation.as_ref());
        let points = points.map(|text| constellation(text, &Default::default()));
        let spec = ModemSpec::new([
            ("constellation", points.transpose()?.unwrap_or(Value::None)),
            ("peak", Value::Flag(self.peak)),
            ("pas", Value::Flag(self.pas)),
            ("qam", Value::Flag(is_qam)),
            (
                "labels",
                self.labels.clone().map_or(Value::None, Value::Text),
            ),
        ])?;
        let code = self.code.as_deref().map(load_codebook).transpose()?;
        let uniform = |order| Modem::ask(&Pmf::uniform(order)?);
        let modem = match self.uniform {
            Some(order) => spec.arrange(uniform(order).at("--uniform")?)?,
            None => spec.modem(code.as_ref())?,
        };
        if modem.is_qam() && matches!(self.symbol_format, Some(SymbolFormat::F32)) {
            return Err(Failure::usage(NOT_REAL));
        }
        modem.warning().into_iter().for_each(warn);
        Ok(modem)
    }
}
