//! The subcommands.

mod capacity;
mod channel;
mod compare;
mod completions;
mod constellation;
mod demap;
mod dematch;
mod design;
mod export;
mod link;
mod r#match;
mod measure;
mod merge;
mod receive;
mod send;
mod simulate;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Parser, Subcommand};

use crate::diagnostics::{Result, clash};
use crate::{files, output};

const EXAMPLES: &str = "\
Examples:
  dyadix design --dmc z:0.3 --block 8 -o z.json
  echo hello | dyadix match --code z.json --scramble > symbols.u8
  dyadix dematch --code z.json --scramble < symbols.u8 > hello.txt
  dyadix simulate --dmc z:0.3 --code z.json

Exit status: 0 done, 1 bad stream or failed I/O, 2 bad options or design input, 130 Ctrl-C.";

/// Distribution matching: data bits to channel symbols with a chosen distribution, and back
#[derive(Parser)]
#[command(name = "dyadix", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find a channel's capacity, and the input PMF that reaches it
    #[command(override_usage = capacity::USAGE, after_help = capacity::EXAMPLES)]
    Capacity(capacity::Args),
    /// Design a code for a channel or a target PMF, and report how good it is
    #[command(override_usage = design::USAGE, after_help = design::EXAMPLES)]
    Design(design::Args),
    /// Design frames with each matcher, and compare their loss, speed, tables and error spread
    #[command(override_usage = compare::USAGE, after_help = compare::EXAMPLES)]
    Compare(compare::Args),
    /// Write a code for hardware: ROM contents, test vectors, and for a tree Verilog
    #[command(after_help = export::EXAMPLES)]
    Export(export::Args),
    /// Turn data bits on stdin into symbols on stdout
    #[command(override_usage = r#match::USAGE, after_help = r#match::EXAMPLES)]
    Match(r#match::Args),
    /// Turn symbols on stdin back into data bits on stdout
    #[command(override_usage = dematch::USAGE, after_help = dematch::EXAMPLES)]
    Dematch(dematch::Args),
    /// Turn a file on stdin into the samples of a coded link on stdout, which can cross a noisy channel
    #[command(override_usage = send::USAGE, after_help = send::EXAMPLES, args_override_self = true)]
    Send(send::Args),
    /// Turn the noisy samples of send back into the file, or say which parts of it are lost
    #[command(override_usage = receive::USAGE, after_help = receive::EXAMPLES, args_override_self = true)]
    Receive(receive::Args),
    /// Send the symbols or samples on stdin through a channel's noise, to stdout
    #[command(override_usage = channel::USAGE, after_help = channel::EXAMPLES)]
    Channel(channel::Args),
    /// Turn noisy samples or a DMC's outputs on stdin into the LLRs of their label bits on stdout
    #[command(override_usage = demap::USAGE, after_help = demap::EXAMPLES)]
    Demap(demap::Args),
    /// Print the signal points and their priors as CSV, in the order of their labels
    #[command(override_usage = constellation::USAGE, after_help = constellation::EXAMPLES)]
    Constellation(constellation::Args),
    /// Run seeded data through matcher, channel and dematcher, with no FEC code
    #[command(override_usage = simulate::USAGE, after_help = simulate::EXAMPLES)]
    Simulate(simulate::Args),
    /// Measure what shaping gains with an LDPC code: frame error rates, shaped beside uniform
    #[command(override_usage = link::USAGE, after_help = link::EXAMPLES, args_override_self = true)]
    Link(link::Args),
    /// Find a sent signal in a capture, and report its SNR, error rates, GMI and NGMI
    #[command(override_usage = measure::USAGE, after_help = measure::EXAMPLES)]
    Measure(measure::Args),
    /// Join the JSON reports of several simulations into one report
    #[command(after_help = merge::EXAMPLES)]
    Merge(merge::Args),
    /// Print a completion script for a shell
    #[command(after_help = completions::EXAMPLES)]
    Completions(completions::Args),
}

/// Runs the command that the arguments name.
pub fn run() -> Result {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() => with_tip(error).exit(),
        Err(text) if text.kind() == ErrorKind::DisplayVersion => {
            let (release, backend) = (env!("CARGO_PKG_VERSION"), dyadix::backend()?);
            return output::print(&format!("dyadix {release} (back end {backend})\n"));
        }
        // The help, whose failed write clap itself would pass over.
        Err(text) => return output::print_with(|_| text.print()),
    };
    dyadix::backend()?;
    files::redirections().map_err(clash)?;
    match cli.command {
        Command::Capacity(args) => args.run(),
        Command::Design(args) => args.run(),
        Command::Compare(args) => args.run(),
        Command::Export(args) => args.run(),
        Command::Match(args) => args.run(),
        Command::Dematch(args) => args.run(),
        Command::Send(args) => args.run(),
        Command::Receive(args) => args.run(),
        Command::Channel(args) => args.run(),
        Command::Demap(args) => args.run(),
        Command::Constellation(args) => args.run(),
        Command::Simulate(args) => args.run(),
        Command::Link(args) => args.run(),
        Command::Measure(args) => args.run(),
        Command::Merge(args) => args.run(),
        Command::Completions(args) => args.run(),
    }
}

/// A stray number is most often the rest of a vector that was typed without quotes.
fn with_tip(mut error: clap::Error) -> clap::Error {
    let stray = error.get(ContextKind::InvalidArg).map(ToString::to_string);
    if stray.is_some_and(|stray| stray.starts_with(|c: char| c.is_ascii_digit() || c == '.')) {
        let tip = r#"several values go in quotes, as in --pmf "0.5 0.3 0.2""#;
        error.insert(
            ContextKind::Suggested,
            ContextValue::StyledStrs(vec![tip.into()]),
        );
    }
    error
}
