//! `dyadix channel`

use std::path::PathBuf;

use dyadix::channel::{AwgnNoise, Channel, Dmc, DmcNoise};
use dyadix::modem::{Demapper, Modem};
use dyadix::spec::energy_warning;

use crate::diagnostics::{Failure, Result};
use crate::options::{ChannelArgs, Reader, load_codebook};
use crate::output::Stdout;
use crate::stream::{
    Index, NOT_REAL, SymbolFormat, SymbolWriter, Wire, read_samples, write_values,
};

pub const USAGE: &str = "dyadix channel CHANNEL [OPTIONS] < SENT > RECEIVED";

pub const EXAMPLES: &str = r#"Examples:
  echo 1 1 1 1 0 0 | dyadix channel --dmc z:0.3 --seed 7 --symbol-format text
  dyadix design --ask 4 --snr-db 12 --frame-symbols 64 -o ask.json
  echo hello | dyadix match --code ask.json --symbol-format f32 |
    dyadix channel --ask 4 --snr-db 20 --symbol-format f32 |
    dyadix dematch --code ask.json --symbol-format f32 --on-error continue > received"#;

#[derive(clap::Args)]
pub struct Args {
    /// The seed of the noise
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// The format of input and output. On Gaussian noise, f32 and cf32 are samples of unit energy,
    /// and other symbols are modulated and then decided [default: u8, or u16 above 256 symbols]
    #[arg(long, value_name = "FORMAT")]
    symbol_format: Option<SymbolFormat>,

    /// For symbols on Gaussian noise: the code whose PMF sets the energy and the decisions [default: the PMF
    /// that reaches capacity]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["dmc", "dnc"])]
    code: Option<PathBuf>,

    /// For f32 and cf32, in place of stdin: the samples, as raw data, NumPy, MAT-file, CSV or SigMF
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    sent: Option<String>,

    #[command(flatten)]
    channel: ChannelArgs,
    #[command(flatten)]
    reader: Reader,
}

impl Args {
    pub fn run(self) -> Result {
        let spec = self.reader.spec([&self.channel])?;
        let code = self.code.as_deref().map(load_codebook).transpose()?;
        let mut channel = spec.channel()?;
        let (is_planar, is_peak) = match &channel {
            Channel::Awgn(awgn) => (awgn.signal_set().points().is_complex(), awgn.is_peak()),
            _ => (false, false),
        };
        match (channel.snr_db(), self.symbol_format) {
            (_, Some(SymbolFormat::F32)) if is_planar => return Err(Failure::usage(NOT_REAL)),
            (Some(snr_db), Some(format @ (SymbolFormat::F32 | SymbolFormat::Cf32))) => {
                return self.add_noise(format == SymbolFormat::Cf32, snr_db, is_peak);
            }
            _ => {}
        }
        if let Some(code) = &code {
            channel = spec.channel_for(code)?;
        }
        let outputs = match &channel {
            Channel::Dmc(dmc) => dmc.outputs(),
            _ => channel.alphabet(),
        };
        if self.sent.is_some() {
            return Err(Failure::usage(
                "--sent is for samples: give --symbol-format f32 or cf32",
            ));
        }
        let input = Wire::for_alphabet(self.symbol_format, channel.alphabet())?;
        let output = Wire::for_alphabet(self.symbol_format, outputs)?;
        let link = match (&channel, channel.snr_db()) {
            (Channel::Dmc(dmc), _) => Link::discrete(dmc, self.seed)?,
            (_, Some(snr_db)) => Link::gaussian(spec.modem(code.as_ref())?, snr_db, self.seed)?,
            _ => Link::Noiseless,
        };
        let send = match (input.is_wide(), output.is_wide()) {
            (false, false) => send::<u8, u8>,
            (false, true) => send::<u8, u16>,
            (true, false) => send::<u16, u8>,
            (true, true) => send::<u16, u16>,
        };
        send(
            &input,
            channel.alphabet(),
            link,
            SymbolWriter::open(output)?,
        )
    }

    fn add_noise(&self, is_complex: bool, snr_db: f64, is_peak: bool) -> Result {
        if self.code.is_some() {
            return Err(Failure::usage(
                "--code does not apply to f32 and cf32: samples have unit energy already",
            ));
        }
        let mut noise = gaussian_noise(is_complex, snr_db, self.seed)?;
        let mut out = Stdout::open_for_binary("--symbol-format text")?;
        read_samples(
            self.sent.as_deref(),
            is_complex,
            false,
            |first| energy_warning(first, is_complex, 0.0).filter(|_| !is_peak),
            |samples| {
                noise.add_to(samples);
                write_values(&mut out, samples)
            },
        )
    }
}

fn gaussian_noise(is_complex: bool, snr_db: f64, seed: u64) -> dyadix::Result<AwgnNoise> {
    match is_complex {
        true => AwgnNoise::complex(snr_db, seed),
        false => AwgnNoise::new(snr_db, seed),
    }
}

/// A channel from symbols to symbols.
enum Link {
    Noiseless,
    Discrete(Box<DmcNoise>),
    Gaussian(Box<(Modem, AwgnNoise, Demapper)>),
}

impl Link {
    fn discrete(dmc: &Dmc, seed: u64) -> Result<Self> {
        Ok(Self::Discrete(DmcNoise::new(dmc, seed)?.into()))
    }

    fn gaussian(modem: Modem, snr_db: f64, seed: u64) -> Result<Self> {
        let noise = gaussian_noise(modem.is_qam(), snr_db, seed)?;
        let demapper = Demapper::new(&modem, snr_db)?;
        Ok(Self::Gaussian((modem, noise, demapper).into()))
    }
}

fn send<S: Index, T: Index>(
    input: &Wire,
    alphabet: usize,
    mut link: Link,
    mut writer: SymbolWriter,
) -> Result {
    let (mut samples, mut received) = (Vec::new(), Vec::<T>::new());
    input.read_within(alphabet, "inputs", |sent: &[S]| {
        received.resize(sent.len(), T::default());
        match &mut link {
            Link::Noiseless => writer.write(sent)?,
            Link::Discrete(noise) => {
                noise.transmit(sent, &mut received)?;
                writer.write(&received)?;
            }
            Link::Gaussian(parts) => {
                let (modem, noise, demapper) = &mut **parts;
                samples.resize(sent.len() * modem.values_per_symbol(), 0.0);
                modem.modulate(sent, &mut samples)?;
                noise.add_to(&mut samples);
                demapper.decide(&samples, &mut received)?;
                writer.write(&received)?;
            }
        }
        Ok(())
    })?;
    writer.finish()
}
