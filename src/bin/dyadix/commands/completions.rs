//! `dyadix completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use crate::diagnostics::Result;
use crate::output;

pub const EXAMPLES: &str = "\
Examples:
  source <(dyadix completions bash)
  dyadix completions fish > dyadix.fish";

#[derive(clap::Args)]
pub struct Args {
    /// The shell
    shell: Shell,
}

impl Args {
    pub fn run(self) -> Result {
        // The generator panics on a failed write, so it is given memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "dyadix", &mut script);
        output::print_with(|out| out.write_all(&script))
    }
}
