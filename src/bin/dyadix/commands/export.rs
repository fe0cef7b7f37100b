//! `dyadix export`

use std::path::PathBuf;

use crate::diagnostics::{Result, warn};
use crate::options::load_codebook;
use crate::output;

pub const EXAMPLES: &str = "\
Examples:
  dyadix design --amplitudes 4 --entropy 1.75 --matcher tree --frame-symbols 128 -o tree.json
  dyadix export --code tree.json --out rtl";

#[derive(clap::Args)]
pub struct Args {
    /// The codebook file of a code with frames
    #[arg(long, value_name = "FILE")]
    code: PathBuf,

    /// The folder for the files, which is made if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// The test vectors in each direction
    #[arg(long, value_name = "N", default_value_t = 256)]
    vectors: usize,
}

impl Args {
    pub fn run(self) -> Result {
        let code = load_codebook(&self.code)?;
        if self.out.is_dir() {
            output::check_writable(&self.out.join("description.json"))?;
        }
        let names = code.export(&self.out, self.vectors)?;
        code.export_warning(&self.out, &names)
            .into_iter()
            .for_each(warn);
        let line = |name: &String| format!("{}\n", self.out.join(name).display());
        output::print(&String::from_iter(names.iter().map(line)))
    }
}
