//! LINK: the channel, the code and the layout of a coded link.

use dyadix::channel::Fading;
use dyadix::fec::DecoderKind;
use dyadix::link::Link;
use dyadix::modem::LabelKind;
use dyadix::spec::LinkSpec;
use serde::Serialize;

use super::{Reader, choice};
use crate::diagnostics::{Failure, Result};
use crate::stream::{SymbolFormat, Wire};

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Link")]
pub struct LinkArgs {
    /// QAM with M points. In the open plan nr, the largest allowed
    #[arg(long, value_name = "M")]
    qam: Option<usize>,

    /// Any points: qam:M, psk:M, apsk:16, apsk:32, pam:M, or a file with the columns real, and
    /// optionally imaginary, label and prior
    #[arg(long, value_name = "C", allow_hyphen_values = true)]
    constellation: Option<String>,

    /// Limit the peak power of a constellation: the SNR is max |X|²/σ², and samples have unit peak
    #[arg(long)]
    peak: bool,

    /// A discrete memoryless channel: a matrix with a row for each input, or z:P, bsc:P, bec:P
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    dmc: Option<String>,

    /// ASK with M points
    #[arg(long, value_name = "M")]
    ask: Option<usize>,

    /// The LDPC code: nr:K,N, wifi:N,R, dvb-s2:N,R or alist:FILE. With nr, wifi:N or dvb-s2:N,
    /// the command link chooses the code rate and the shaped bits
    #[arg(long, value_name = "CODE", value_parser = code_name)]
    fec: String,

    /// The samples in a frame, for --fec nr
    #[arg(long, value_name = "S")]
    samples: Option<usize>,

    /// The data bits in a codeword, or in link a sweep [default on a DMC: as its best input allows]
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    data_bits: Option<String>,

    /// The data bits per sample, or in link a sweep: A,B,C or START:STEP:STOP
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    rate: Option<String>,

    /// The frame matcher, as for design, or uniform for none. The command link compares a list
    /// [default: steered]
    #[arg(long, value_name = "LIST")]
    matcher: Option<String>,

    /// In link, give each sample its own random gain, which the receiver knows
    #[arg(long, value_name = "KIND", value_parser = choice::<Fading>())]
    fading: Option<String>,

    /// The decoder's most iterations [default: 20]
    #[arg(long, value_name = "N")]
    iterations: Option<usize>,

    /// The decoder's rule [default: sum-product]
    #[arg(long, value_name = "RULE", value_parser = choice::<DecoderKind>())]
    decoder: Option<String>,

    /// Shape only so many top bits of each amplitude [default: all that fit, or in an open plan the best]
    #[arg(long, value_name = "BITS", help_heading = "Layout")]
    shaped_bits: Option<usize>,

    /// The label bit that each row of the codeword feeds, such as 3,2,1; in PAS, bit 1 is the sign
    #[arg(long, value_name = "LIST", help_heading = "Layout")]
    label_order: Option<String>,

    /// The most real symbols in a frame of the matcher
    #[arg(long, value_name = "N", help_heading = "Layout")]
    frame_symbols: Option<usize>,

    /// The matcher's precision, as for design
    #[arg(long, value_name = "BITS|exact", help_heading = "Layout")]
    precision: Option<String>,

    /// The most address bits of a table in a tree, as for design
    #[arg(long, value_name = "BITS", help_heading = "Layout")]
    table_bits: Option<usize>,

    /// The most bits of an entry in a tree, as for design
    #[arg(long, value_name = "BITS", help_heading = "Layout")]
    entry_bits: Option<usize>,

    /// Gray labels, or those of 5G NR [default: gray]
    #[arg(long, value_name = "KIND", value_parser = choice::<LabelKind>(), help_heading = "Layout")]
    labels: Option<String>,

    /// Demap with the max-log approximation
    #[arg(long, help_heading = "Layout")]
    max_log: bool,
}

/// The library reads the file of a code, so it is noted here.
fn code_name(name: &str) -> std::io::Result<String> {
    let file = name
        .split_once(':')
        .filter(|(family, _)| family.eq_ignore_ascii_case("alist"));
    file.map_or(Ok(()), |(_, path)| crate::files::reading(path))?;
    Ok(name.into())
}

impl LinkArgs {
    /// The file that the channel or the constellation is read from, if it is one that can be read again.
    pub fn file(&self) -> Option<&String> {
        let argument = self.dmc.as_ref().or(self.constellation.as_ref());
        argument.filter(|path| std::path::Path::new(path).is_file() && !path.starts_with("/dev/"))
    }
}

// What `send` and `receive` take. A doc comment would replace their own in the help.
#[derive(clap::Args)]
pub struct TransferArgs {
    /// The format of a DMC's symbols; samples are always f32 if real, and cf32 if complex [default:
    /// u8, or u16 above 256 symbols]
    #[arg(long, value_name = "FORMAT")]
    symbol_format: Option<SymbolFormat>,

    #[command(flatten)]
    link: LinkArgs,
    #[command(flatten)]
    reader: Reader,
}

impl TransferArgs {
    pub fn link(&self) -> Result<Link> {
        Ok(Link(LinkSpec::new(self.reader.read([&self.link])?)?))
    }

    /// The format that is asked for, unless it is the link's `own`.
    pub fn other_wire(&self, own: &str) -> Result<Option<Wire>> {
        use SymbolFormat::{Cf32, F32, Text, U8, U16};
        match (self.symbol_format, own) {
            (None, _) | (Some(U8), "u8") | (Some(U16), "u16") => Ok(None),
            (Some(F32), "f32") | (Some(Cf32), "cf32") => Ok(None),
            (Some(U16), "u8") => Ok(Some(Wire::U16)),
            (Some(Text), "u8" | "u16") => Ok(Some(Wire::Text { per_line: 1 })),
            _ => Err(Failure::Usage(format!(
                "--symbol-format does not fit this link: take {own}"
            ))),
        }
    }
}
