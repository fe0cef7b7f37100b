//! The table reader as the options use it.

use std::cell::Cell;

use dyadix::Pmf;
use dyadix::channel::Dmc;

use crate::diagnostics::{Failure, Place, Result, note};
use crate::table::{self, Read, ReadOptions, TableError};

/// Reads the V and M of options, and prints the notes on how they were read.
#[derive(clap::Args)]
#[group(skip)]
pub struct Reader {
    #[command(flatten)]
    options: Option<ReadOptions>,
    #[arg(skip)]
    has_read: Cell<bool>,
    #[arg(skip)]
    has_read_matrix: Cell<bool>,
}

impl Reader {
    pub fn pmf(&self, flag: &str, argument: &str) -> Result<Pmf> {
        self.read(flag, |options| table::read_pmf(argument, options))
    }

    pub fn vector(&self, flag: &str, argument: &str) -> Result<Vec<f64>> {
        self.read(flag, |options| table::read_vector(argument, options))
    }

    pub fn dmc(&self, flag: &str, argument: &str) -> Result<Dmc> {
        self.has_read_matrix.set(true);
        self.read(flag, |options| table::read_dmc(argument, options))
    }

    /// Refuses reading options that had nothing to apply to. Call it after the last read.
    pub fn finish(&self) -> Result {
        let reason = match &self.options {
            Some(options)
                if (options.transpose || options.normalize) && !self.has_read_matrix.get() =>
            {
                "--transpose and --normalize say how to read the matrix of --dmc"
            }
            Some(_) if !self.has_read.get() => {
                "--header, --index and --decimal say how to read a vector or a matrix"
            }
            _ => return Ok(()),
        };
        Err(Failure::Usage(format!("{reason}, and none is given")))
    }

    fn read<T>(
        &self,
        flag: &str,
        read: impl FnOnce(&ReadOptions) -> std::result::Result<Read<T>, TableError>,
    ) -> Result<T> {
        self.has_read.set(true);
        let read = read(&self.options.clone().unwrap_or_default()).at(flag)?;
        for text in read.notes {
            note(format_args!("{flag}: {text}"));
        }
        Ok(read.value)
    }
}
