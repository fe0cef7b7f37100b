//! What `match` and `dematch` share: the code, and the form of the stream.

use std::path::{Path, PathBuf};

use dyadix::modem::LabelKind;
use dyadix::spec::{StreamSpec, Value};
use dyadix::{Codebook, Error, StreamOptions, Tail};
use serde::Serialize;

use super::reader::by_name;
use super::{ChannelArgs, CodeArgs, CostArgs, PasArgs, Reader, TargetArgs, choice};
use crate::diagnostics::{Failure, Place, Result, clash, warn};
use crate::files;
use crate::stream::{BitFormat, SymbolFormat, Wire};

#[derive(clap::Args)]
#[command(next_help_heading = "Stream")]
#[group(skip)]
pub struct StreamArgs {
    /// A codebook that design -o saved, in place of a source and code options
    #[arg(long = "code", value_name = "FILE")]
    #[arg(conflicts_with_all = ["ChannelArgs", "TargetArgs", "CodeArgs", "CostArgs"])]
    file: Option<PathBuf>,

    /// The data: packed has 8 bits per byte, most significant first; unpacked has a bit per byte;
    /// text is the characters 0 and 1
    #[arg(long, value_name = "FORMAT", default_value = "packed")]
    pub bit_format: BitFormat,

    /// The symbols: little-endian integers, decimal text, or signal points as real or complex
    /// floats [default: u8, or u16 above 256 symbols]
    #[arg(long, value_name = "FORMAT")]
    symbol_format: Option<SymbolFormat>,

    #[command(flatten)]
    mapping: MappingArgs,
    #[command(flatten)]
    pas: PasArgs,
    #[command(flatten)]
    channel: ChannelArgs,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    code: CodeArgs,
    #[command(flatten)]
    cost: CostArgs,
    #[command(flatten)]
    reader: Reader,
}

/// What the two ends agree on, besides the code.
#[derive(clap::Args, Serialize)]
pub struct MappingArgs {
    /// The end of the data: with the mark any number of bits comes back exactly; none adds and
    /// strips nothing
    #[arg(long, default_value = "mark", value_parser = choice::<Tail>())]
    tail: String,

    /// Whiten the data, so that text or zeros give the designed PMF too. Use it at both ends
    #[arg(long)]
    scramble: bool,

    /// The seed of --scramble [default: 0]
    #[arg(long, value_name = "N")]
    scramble_seed: Option<u64>,

    /// Start this far into the scrambler's sequence: i times K to start at frame i [default: 0]
    #[arg(long, value_name = "BITS")]
    scramble_offset: Option<u64>,

    /// Refuse a code that has another fingerprint than this, which design prints
    #[arg(long, value_name = "HEX")]
    fingerprint: Option<String>,

    /// With --pas, whose first bit the sign is: 0 is negative in gray, and positive in nr
    /// [default: gray]
    #[arg(long, value_parser = choice::<LabelKind>())]
    labels: Option<String>,
}

impl StreamArgs {
    /// Loads or designs the code, and finds the format of its symbols and the stream's options,
    /// with those in `more`.
    pub fn read(&self, more: impl Serialize) -> Result<(Codebook, Wire, StreamOptions)> {
        let groups = (&self.channel, &self.target, &self.code, &self.cost);
        let spec = self
            .reader
            .spec((groups.0, groups.1, groups.2, groups.3, &self.pas))?;
        let mut stream = by_name((&self.mapping, more))?;
        stream.push(("pas".into(), Value::Flag(spec.is_pas())));
        let stream = StreamSpec::new(stream)?;
        let code = match &self.file {
            Some(path) => load_codebook(path)?,
            None if by_name(groups)?.is_empty() => {
                return Err(Failure::usage(
                    "no code is given: use --code FILE, or a source such as --pmf V or --dmc M",
                ));
            }
            None => {
                let (code, warnings) = spec.designer()?.codebook_with_warnings()?;
                warnings.into_iter().for_each(warn);
                code
            }
        };
        let options = stream.options(&code)?;
        let wire = Wire::for_code(self.symbol_format, &code, options)?;
        Ok((code, wire, options))
    }

    pub fn has_mark(&self) -> bool {
        self.mapping.tail == "mark"
    }
}

/// The codebook of `--code`. It is design input, so a file that cannot be read is bad usage.
pub fn load_codebook(path: &Path) -> Result<Codebook> {
    files::reading(path).map_err(clash)?;
    let as_usage = |error: Error| Failure::Usage(error.to_string());
    let code = Codebook::load(path).map_err(as_usage);
    code.at(format_args!("--code {}", path.display()))
}
