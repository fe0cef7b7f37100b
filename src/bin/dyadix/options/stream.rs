//! What `match` and `dematch` share: the code, and the form of the stream.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use dyadix::{Codebook, Error, StreamOptions};

use super::{CodeArgs, Reader, SourceArgs, Sweep};
use crate::diagnostics::{Failure, Place, Result};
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

    /// The end of the data: with the mark any number of bits comes back exactly; none adds and
    /// strips nothing
    #[arg(long, default_value = "mark")]
    tail: Tail,

    /// Whiten the data, so that text or zeros give the designed PMF too. Use it at both ends
    #[arg(long)]
    pub scramble: bool,

    /// The seed of --scramble [default: 0]
    #[arg(long, value_name = "N", requires = "scramble")]
    scramble_seed: Option<u64>,

    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    code: CodeArgs,
    #[command(flatten)]
    reader: Reader,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Tail {
    Mark,
    None,
}

impl StreamArgs {
    /// Loads or designs the code, and finds the format of its symbols.
    pub fn read(&self) -> Result<(Codebook, Wire)> {
        let code = match &self.file {
            Some(path) => self.reader.finish().and_then(|()| load_codebook(path))?,
            None => self.design()?,
        };
        let wire = Wire::for_code(self.symbol_format, &code)?;
        Ok((code, wire))
    }

    pub fn has_mark(&self) -> bool {
        self.tail == Tail::Mark
    }

    pub fn options(&self) -> StreamOptions {
        let options = StreamOptions::new().tail(match self.tail {
            Tail::Mark => dyadix::Tail::Mark,
            Tail::None => dyadix::Tail::None,
        });
        match self.scramble {
            true => options.scramble(self.scramble_seed.unwrap_or(0)),
            false => options,
        }
    }

    fn design(&self) -> Result<Codebook> {
        if !self.source.is_given() {
            return Err(Failure::usage(
                "no code is given: use --code FILE, or a source such as --pmf V or --dmc M",
            ));
        }
        let sweep = Sweep::new(&self.source.channel, Some(&self.code))?;
        let point = sweep.single("a stream")?;
        let (source, _) = self.source.read(&self.reader)?;
        let limit = self.code.cost.read(&self.reader)?;
        self.reader.finish()?;
        let designer = self.code.designer(source, point, limit.as_ref());
        Ok(designer.codebook()?)
    }
}

/// The codebook of `--code`. It is design input, so a file that cannot be read is bad usage.
pub fn load_codebook(path: &Path) -> Result<Codebook> {
    let as_usage = |error: Error| Failure::Usage(error.to_string());
    let code = Codebook::load(path).map_err(as_usage);
    code.at(format_args!("--code {}", path.display()))
}
