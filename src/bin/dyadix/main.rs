//! The `dyadix` command.

mod commands;
mod diagnostics;
mod files;
mod interrupt;
mod options;
mod output;
mod plot;
mod report;
mod stream;
mod table;

use std::process::ExitCode;

fn main() -> ExitCode {
    match commands::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report().into(),
    }
}
