//! A coded link on one thread, beside each of its stages: `cargo bench --bench link`.
//!
//! The stages take turns, so that a busy machine slows all alike.

use std::time::Instant;

use dyadix::MatcherKind::Oess;
use dyadix::channel::AwgnNoise;
use dyadix::fec::{Ldpc, Outcome};
use dyadix::link::Link;
use dyadix::pas::{PasLayout, PasOptions};
use rand::{RngExt, SeedableRng};

const FEC: &str = "nr:2000,2400";
const DATA_BITS: usize = 1600;
const SNR_DB: f64 = 13.25;

/// The frames in a call, the calls in a turn, and the turns.
const BATCH: usize = 64;
const CALLS: usize = 800;
const TURNS: usize = 5;

const ROWS: [&str; 7] = [
    "shape",
    "encode",
    "modulate, with its check",
    "noise",
    "llrs",
    "decode",
    "the whole link",
];

fn main() -> dyadix::Result<()> {
    let mut code = Ldpc::new(FEC)?;
    let mut layout = PasLayout::new(&PasOptions::for_code(&code, DATA_BITS).qam(64).matcher(Oess))?;
    let link = Link::new(FEC)
        .qam(64)
        .data_bits([DATA_BITS])
        .matcher([Oess])
        .snr_db([SNR_DB]);
    // The uniform rival nearly always fails at this SNR, so it ends after a few batches.
    let link = link
        .max_frames((BATCH * CALLS) as u64)
        .frame_errors(300)
        .threads(1);

    let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(0);
    let data = Vec::from_iter((0..BATCH * DATA_BITS).map(|_| rng.random_range(0..2)));
    let [mut messages, mut decoded, mut codewords] =
        [code.k(), code.k(), code.n()].map(|bits| vec![0; BATCH * bits]);
    let [mut samples, mut llrs] =
        [layout.symbols(), code.n()].map(|floats| vec![0.0; BATCH * floats]);
    let (mut noise, mut outcomes) = (AwgnNoise::complex(SNR_DB, 0)?, [Outcome::default(); BATCH]);
    let mut best = [f64::INFINITY; ROWS.len()];
    for _ in 0..TURNS {
        let (mut seconds, mut since) = ([0.0; ROWS.len()], Instant::now());
        let mut lap = |row: usize| {
            seconds[row] += std::mem::replace(&mut since, Instant::now())
                .elapsed()
                .as_secs_f64()
        };
        for _ in 0..CALLS {
            layout.shape(&data, &mut messages).map(|()| lap(0))?;
            code.encode(&messages, &mut codewords).map(|()| lap(1))?;
            layout.modulate(&codewords, &mut samples).map(|()| lap(2))?;
            noise.add_to(&mut samples);
            lap(3);
            layout.llrs(&samples, SNR_DB, &mut llrs).map(|()| lap(4))?;
            code.decode(&llrs, &mut decoded, &mut outcomes)
                .map(|()| lap(5))?;
        }
        let point = link.run().map(|report| report.links[0].points[0].clone())?;
        lap(6);
        assert!(point.frames as usize == BATCH * CALLS && point.frame_error_rate < 0.01);
        best = std::array::from_fn(|row| best[row].min(seconds[row]));
    }

    let backend = dyadix::backend()?;
    println!("64-QAM, OESS and {FEC} at {SNR_DB} dB, on one core with the back end {backend}.\n");
    println!(
        "| {:24} | µs per frame | ÷ the whole link |\n|{:-<26}|-------------:|-----------------:|",
        "stage", ""
    );
    for (row, seconds) in ROWS.iter().zip(best) {
        let micros = 1e6 * seconds / (BATCH * CALLS) as f64;
        println!(
            "| {row:24} | {micros:12.1} | {:16.2} |",
            seconds / best[ROWS.len() - 1]
        );
    }
    Ok(())
}
