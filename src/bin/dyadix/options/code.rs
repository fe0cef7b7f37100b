//! CODE: which code to design.

use dyadix::design::Method;
use dyadix::spec::MATCHERS;
use serde::{Serialize, Serializer};

use super::choice;

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Code")]
pub struct CodeArgs {
    /// Symbols per word, or auto for the best length that suits the fast kernels. Reports take a
    /// sweep: A,B,C or START:STOP [default: 1]
    #[arg(long, value_name = "K|auto", allow_negative_numbers = true)]
    block: Option<String>,

    /// The longest codeword; 12 or less is fastest
    #[arg(long, value_name = "BITS")]
    max_len: Option<u32>,

    /// Geometric Huffman Coding, which is optimal, or a baseline [default: ghc]
    #[arg(long, value_parser = choice::<Method>())]
    method: Option<String>,

    /// At most N words of varying length: nearer to the target than as many blocks
    #[arg(long, value_name = "N")]
    words: Option<usize>,

    /// Fixed frames of N symbols. Reports take a sweep
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    frame_symbols: Option<String>,

    /// The data bits in a frame. Reports take a sweep [default: N times the target's entropy,
    /// rounded down]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    frame_bits: Option<String>,

    /// The family of the frames: steered prefix codes, enumerative sphere shaping, its optimum
    /// variant, constant composition, or a tree of tables. Reports take a list [default: steered; in
    /// compare, all]
    #[arg(long, value_parser = MATCHERS.to_vec(), value_delimiter = ',')]
    #[serde(serialize_with = "with_commas")]
    matcher: Option<Vec<String>>,

    /// The significant bits of each count of ess and oess; exact gives the textbook mapping of
    /// those and of ccdm. design and compare take a sweep [default: a fast one that loses at most one
    /// bit of K]
    #[arg(long, value_name = "BITS|exact")]
    precision: Option<String>,

    /// The most address bits of a table in a tree, from 4 to 16. design and compare take a sweep
    /// [default: 8, or the bits of a symbol]
    #[arg(long, value_name = "BITS", allow_negative_numbers = true)]
    table_bits: Option<String>,

    /// The most bits of an entry in a tree, likewise. No address is longer than an entry
    #[arg(long, value_name = "BITS", allow_negative_numbers = true)]
    entry_bits: Option<String>,

    /// The bound of ess and oess on a frame's energy, with K then as large as it can be [default:
    /// the least that carries K bits]
    #[arg(long, value_name = "E")]
    max_energy: Option<u64>,

    /// An integer energy for each symbol, for ess and oess [default: 1, 9, 25, … for amplitudes
    /// and ASK, and otherwise in proportion to −log₂ p]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    energies: Option<String>,
}

fn with_commas<S: Serializer>(names: &Option<Vec<String>>, out: S) -> Result<S::Ok, S::Error> {
    names.as_ref().map(|names| names.join(",")).serialize(out)
}
