//! `dyadix constellation`

use crate::diagnostics::Result;
use crate::options::ModemArgs;
use crate::output;

pub const USAGE: &str =
    "dyadix constellation (--code FILE | --uniform ORDER | --qam M | --constellation C) [OPTIONS]";

pub const EXAMPLES: &str = "Examples:
  dyadix constellation --uniform 4 --labels nr
  dyadix constellation --constellation apsk:16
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
        let (parts, mut table) = match modem.is_qam() {
            true => (2, String::from("label,real,imaginary,prior\n")),
            false => (1, String::from("label,real,prior\n")),
        };
        // Points that are no power of two leave some labels out.
        let rows = match modem.constellation() {
            Ok(all) => {
                Vec::from_iter((0..).zip(all.points.chunks(parts).map(Vec::from).zip(all.priors)))
            }
            Err(_) if parts == modem.values_per_symbol() => {
                let points = modem.points().chunks(parts).map(Vec::from);
                let points = points.zip(modem.pmf().probabilities().iter().copied());
                let mut rows = Vec::from_iter(
                    modem
                        .labels()
                        .table()
                        .into_iter()
                        .map(usize::from)
                        .zip(points),
                );
                rows.sort_by_key(|row| row.0);
                rows
            }
            Err(error) => return Err(error.into()),
        };
        for (label, (point, prior)) in rows {
            let point = Vec::from_iter(point.iter().map(f32::to_string)).join(",");
            table += &format!("{label},{point},{prior:?}\n");
        }
        output::print(&table)
    }
}
