//! CODE: which code to design.

use clap::ValueEnum;
use dyadix::Designer;
use dyadix::channel::CostLimit;
use dyadix::design::{self, Source};

use super::{CostArgs, Point, sweep};

#[derive(clap::Args)]
#[command(next_help_heading = "Code")]
#[group(args = ["block", "max_len", "method", "words", "frame_symbols", "frame_bits"])]
pub struct CodeArgs {
    /// Symbols per word, or auto for the best length that suits the fast kernels. Reports take a
    /// sweep: A,B,C or START:STOP [default: 1]
    #[arg(long, value_name = "K|auto", value_parser = sweep::parse_blocks)]
    #[arg(allow_negative_numbers = true)]
    pub(super) block: Option<sweep::Values<Block>>,

    /// The longest codeword; 12 or less is fastest
    #[arg(long, value_name = "BITS")]
    max_len: Option<u32>,

    /// Geometric Huffman Coding, which is optimal, or a baseline [default: ghc]
    #[arg(long)]
    method: Option<Method>,

    /// At most N words of varying length: nearer to the target than as many blocks
    #[arg(long, value_name = "N")]
    words: Option<usize>,

    /// Fixed frames of N symbols. Reports take a sweep
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = sweep::parse_lengths)]
    pub(super) frame_symbols: Option<sweep::Values<usize>>,

    /// The data bits in a frame [default: N times the target's entropy, rounded down]
    #[arg(long, value_name = "K", requires = "frame_symbols")]
    frame_bits: Option<usize>,

    #[command(flatten)]
    pub cost: CostArgs,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Block {
    Fixed(usize),
    Auto,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    Ghc,
    Huffman,
    Gcc,
}

impl CodeArgs {
    /// A designer with these options, and with the lengths of `point`.
    pub fn designer(&self, source: Source, point: Point, limit: Option<&CostLimit>) -> Designer {
        let method = match self.method {
            None | Some(Method::Ghc) => design::Method::Ghc,
            Some(Method::Huffman) => design::Method::Huffman,
            Some(Method::Gcc) => design::Method::Gcc,
        };
        let designer = Designer::new(source).method(method);
        let designer = match point.block {
            Some(Block::Fixed(symbols)) => designer.block(symbols),
            Some(Block::Auto) => designer.auto_block(),
            None => designer,
        };
        let designer = with(designer, self.max_len, Designer::max_len);
        let designer = with(designer, self.words, Designer::words);
        let designer = with(designer, point.frame_symbols, Designer::frame_symbols);
        let designer = with(designer, self.frame_bits, Designer::frame_bits);
        with(designer, limit.cloned(), Designer::cost)
    }
}

fn with<T>(designer: Designer, value: Option<T>, set: fn(Designer, T) -> Designer) -> Designer {
    value.into_iter().fold(designer, set)
}
