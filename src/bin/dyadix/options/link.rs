//! LINK: the constellation, the code and the layout of a coded link.

use dyadix::channel::Fading;
use dyadix::fec::DecoderKind;
use dyadix::modem::LabelKind;
use serde::Serialize;

use super::choice;

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Link")]
pub struct LinkArgs {
    /// Square QAM with M points. With --fec nr, the largest allowed
    #[arg(long, value_name = "M")]
    qam: Option<usize>,

    /// qam:M, for square QAM: the same as --qam M
    #[arg(long, value_name = "C")]
    constellation: Option<String>,

    /// ASK with M points
    #[arg(long, value_name = "M")]
    ask: Option<usize>,

    /// The LDPC code: nr:K,N, wifi:N,R, dvb-s2:N,R or alist:FILE. With nr, wifi:N or dvb-s2:N,
    /// dyadix chooses the code rate and the shaped bits
    #[arg(long, value_name = "CODE", value_parser = code_name)]
    fec: String,

    /// The samples in a frame, for --fec nr
    #[arg(long, value_name = "S")]
    samples: Option<usize>,

    /// The data bits in a frame, or a sweep
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    data_bits: Option<String>,

    /// The data bits per sample, or a sweep: A,B,C or START:STEP:STOP
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    rate: Option<String>,

    /// The frame matchers, as for design, to compare with the uniform link; uniform runs that alone
    /// [default: steered]
    #[arg(long, value_name = "LIST")]
    matcher: Option<String>,

    /// Give each sample its own random gain, which the receiver knows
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

    /// The label bit that each row of the codeword feeds, such as 3,2,1; bit 1 is the sign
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
