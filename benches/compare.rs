//! Prints dyadix beside its peers: `cargo bench --bench compare [-- PART_OF_A_NAME...]`.
//!
//! The cases take turns, so that a busy machine slows all alike.

mod cases;
mod ldpc;

use std::time::Instant;

/// The turns for the whole table, and for a few rows that are asked for by name.
const TURNS: usize = 100;
const FEW_TURNS: usize = 25;
const RUNS_PER_TURN: usize = 3;

struct Row {
    name: &'static str,
    case: Box<dyn cases::Case>,
    /// The time of every run, matching and dematching.
    seconds: [Vec<f64>; 2],
}

fn main() {
    let wanted = Vec::from_iter(std::env::args().skip(1).filter(|arg| !arg.starts_with('-')));
    let is_wanted = |name: &str| {
        name == cases::YARDSTICK
            || wanted.is_empty()
            || wanted.iter().any(|part| name.contains(part))
    };
    let backend = dyadix::backend().unwrap();
    let cases = cases::all().into_iter().filter(|(name, _)| is_wanted(name));
    let mut rows = Vec::from_iter(cases.map(|(name, build)| Row {
        name,
        case: build(),
        seconds: Default::default(),
    }));
    for _ in 0..if wanted.is_empty() { TURNS } else { FEW_TURNS } {
        rows.iter_mut().for_each(Row::take_turn);
    }

    println!("Gbit/s of data on one core, with the back end {backend}.");
    println!(
        "Speeds are the best of all runs. Ratios to huff0 are of the best (and the median) runs."
    );
    for (has_frames, yardstick, back) in [(false, "encoder", 1), (true, "decoder", 0)] {
        let rows_here = rows
            .iter()
            .filter(|row| row.case.has_frames() == has_frames);
        for (number, row) in rows_here.enumerate() {
            if number == 0 {
                let title = if has_frames { "frames" } else { "streams" };
                println!(
                    "\n| {title:38} |  match |   ÷ decoder | dematch |   ÷ {yardstick} | divergence |"
                );
                println!(
                    "|{:-<40}|-------:|------------:|--------:|------------:|-----------:|",
                    ""
                );
            }
            let divergence = row.case.divergence();
            println!(
                "| {:38} | {} |  {} | {:>10} |",
                row.name,
                figures(row.speeds(0), rows[0].speeds(0)),
                figures(row.speeds(1), rows[0].speeds(back)),
                divergence.map_or(String::new(), |bits| format!("{bits:.5}")),
            );
        }
    }
    ldpc::compare(is_wanted);
}

impl Row {
    fn take_turn(&mut self) {
        for (direction, seconds) in self.seconds.iter_mut().enumerate() {
            for _ in 0..RUNS_PER_TURN {
                let start = Instant::now();
                match direction {
                    0 => self.case.matching(),
                    _ => self.case.dematching(),
                }
                seconds.push(start.elapsed().as_secs_f64());
            }
        }
        assert!(self.case.is_right(), "{} gave a wrong answer", self.name);
    }

    /// The best and the median Gbit/s.
    fn speeds(&self, direction: usize) -> [f64; 2] {
        let mut seconds = self.seconds[direction].clone();
        seconds.sort_by(f64::total_cmp);
        [0, seconds.len() / 2].map(|rank| self.case.bits() as f64 / seconds[rank] / 1e9)
    }
}

fn figures([best, median]: [f64; 2], peer: [f64; 2]) -> String {
    format!(
        "{best:6.2} | {:4.2} ({:4.2})",
        best / peer[0],
        median / peer[1]
    )
}
