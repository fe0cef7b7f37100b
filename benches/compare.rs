//! Prints dyadix beside its peers: `cargo bench --bench compare [-- PART_OF_A_NAME...]`.
//!
//! The cases take turns, and each keeps its best time, so that a busy machine slows all alike.

mod cases;

use std::time::Instant;

const TURNS: usize = 100;
const RUNS_PER_TURN: usize = 3;

fn main() {
    let wanted: Vec<_> = std::env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with('-'))
        .collect();
    let is_wanted = |name: &str| {
        name == cases::YARDSTICK
            || wanted.is_empty()
            || wanted.iter().any(|part| name.contains(part))
    };
    let cases = cases::all().into_iter().filter(|(name, _)| is_wanted(name));
    let mut rows: Vec<_> = cases
        .map(|(name, build)| (name, build(), [f64::MAX; 2]))
        .collect();
    for _ in 0..TURNS {
        for (name, case, best) in &mut rows {
            best[0] = best[0].min(seconds(|| case.matching()));
            best[1] = best[1].min(seconds(|| case.dematching()));
            assert!(case.is_right(), "{name} gave a wrong answer");
        }
    }

    println!(
        "Gbit/s of data on one core. Matching is held against huff0's decoder, and dematching"
    );
    println!("against its encoder; but for frames, both against the decoder.\n");
    println!(
        "| {:32} |  match | ratio | dematch | ratio | divergence |",
        "coder"
    );
    println!(
        "|{:-<34}|-------:|------:|--------:|------:|-----------:|",
        ""
    );
    let mut yardstick = None;
    for (name, case, best) in rows {
        let [there, back] = best.map(|seconds| case.bits() as f64 / seconds / 1e9);
        let (decoder, encoder) = *yardstick.get_or_insert((there, back));
        let back_yardstick = if name.contains("frames") {
            decoder
        } else {
            encoder
        };
        let divergence = case
            .divergence()
            .map_or(String::new(), |bits| format!("{bits:.5}"));
        let (there_ratio, back_ratio) = (there / decoder, back / back_yardstick);
        println!(
            "| {name:32} | {there:6.2} | {there_ratio:5.2} | {back:7.2} | {back_ratio:5.2} | {divergence:>10} |"
        );
    }
}

fn seconds(mut run: impl FnMut()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        run();
        start.elapsed().as_secs_f64()
    };
    (0..RUNS_PER_TURN).map(time).fold(f64::MAX, f64::min)
}
