//! The `dyadix` command.

mod commands;
mod diagnostics;
mod options;
mod output;
mod plot;
mod report;
mod stream;
mod table;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match commands::Cli::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
