//! `dyadix constellation`

use crate::diagnostics::Result;
use crate::options::ModemArgs;
use crate::output;

pub const USAGE: &str = "dyadix constellation (--code FILE | --uniform ORDER) [OPTIONS]";

pub const EXAMPLES: &str = "Examples:
  dyadix constellation --uniform 4 --labels nr
  dyadix design --amplitudes 4 --entropy 1.75 --frame-symbols 96 -o amplitudes.json
  dyadix constellation --code amplitudes.json --pas --labels nr > qam64.csv";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    modem: ModemArgs,
}

impl Args {
    pub fn run(self) -> Result {
        let modem = self.modem.modem()?;
        let constellation = modem.constellation()?;
        let (parts, mut table) = match modem.is_qam() {
            true => (2, String::from("label,real,imaginary,prior\n")),
            false => (1, String::from("label,real,prior\n")),
        };
        let rows = constellation.points.chunks(parts).zip(constellation.priors);
        for (label, (point, prior)) in rows.enumerate() {
            let point = Vec::from_iter(point.iter().map(f32::to_string)).join(",");
            table += &format!("{label},{point},{prior:?}\n");
        }
        output::print(&table)
    }
}
