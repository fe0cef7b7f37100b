//! A coded link on one thread and the commands `send` and `receive`, beside their stages:
//! `cargo bench --bench link`.
//!
//! The stages take turns, so that a busy machine slows all alike.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use dyadix::MatcherKind::Oess;
use dyadix::channel::AwgnNoise;
use dyadix::fec::{Ldpc, Outcome};
use dyadix::link::{Link, Sender};
use dyadix::pas::{PasLayout, PasOptions};
use rand::{RngExt, SeedableRng};

const FEC: &str = "nr:2000,2400";
const DATA_BITS: usize = 1600;
const SNR_DB: f64 = 13.25;

/// The frames in a call, the calls in a turn, and the turns.
const BATCH: usize = 64;
const CALLS: usize = 800;
const TURNS: usize = 5;

const ROWS: [&str; 10] = [
    "shape",
    "encode",
    "modulate, with its check",
    "noise",
    "llrs",
    "decode",
    "deshape",
    "the whole link",
    "dyadix send",
    "dyadix receive",
];

/// Runs a command on the link, and returns its exit status.
fn dyadix(command: &str, input: &Path, output: impl Into<Stdio>) -> std::io::Result<Option<i32>> {
    let line = format!("{command} --qam 64 --fec {FEC} --data-bits {DATA_BITS} --matcher oess");
    let mut command = Command::new(env!("CARGO_BIN_EXE_dyadix"));
    command.args(line.split(' ')).stdin(File::open(input)?);
    Ok(command
        .stdout(output)
        .stderr(Stdio::null())
        .status()?
        .code())
}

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
    let (mut back, mut valid) = (data.clone(), [false; BATCH]);

    // The commands read files of as many frames. Their start, which designs the link, is taken off.
    let folder = tempfile::tempdir()?;
    let [file, noisy, empty] = ["data", "samples", "empty"].map(|name| folder.path().join(name));
    fs::write(&empty, [])?;
    fs::write(
        &file,
        vec![0; BATCH * CALLS * Sender::new(&link)?.codeword_bytes() - 1],
    )?;
    dyadix("send", &file, File::create(&noisy)?)?;
    let mut sent = Vec::from_iter(
        fs::read(&noisy)?
            .as_chunks()
            .0
            .iter()
            .map(|&x| f32::from_le_bytes(x)),
    );
    noise.add_to(&mut sent);
    fs::write(
        &noisy,
        Vec::from_iter(sent.into_iter().flat_map(f32::to_le_bytes)),
    )?;

    let mut best = [f64::INFINITY; ROWS.len() + 2];
    for _ in 0..TURNS {
        let (mut seconds, mut since) = ([0.0; ROWS.len() + 2], Instant::now());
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
            layout
                .deshape(&decoded, &mut back, &mut valid)
                .map(|()| lap(6))?;
        }
        let point = link.run().map(|report| report.links[0].points[0].clone())?;
        lap(7);
        assert_eq!(dyadix("send", &file, Stdio::null())?, Some(0));
        lap(8);
        // A few codewords fail at this SNR.
        assert_eq!(
            dyadix("receive --on-error continue", &noisy, Stdio::null())?,
            Some(1)
        );
        lap(9);
        dyadix("send", &empty, Stdio::null()).map(|_| lap(10))?;
        dyadix("receive", &empty, Stdio::null()).map(|_| lap(11))?;
        assert!(point.frames as usize == BATCH * CALLS && point.frame_error_rate < 0.01);
        best = std::array::from_fn(|row| best[row].min(seconds[row]));
    }
    (best[8], best[9]) = (best[8] - best[10], best[9] - best[11]);

    let backend = dyadix::backend()?;
    println!("64-QAM, OESS and {FEC} at {SNR_DB} dB, on one core with the back end {backend}.\n");
    println!(
        "| {:24} | µs per frame | ÷ the whole link |\n|{:-<26}|-------------:|-----------------:|",
        "stage", ""
    );
    for (row, seconds) in ROWS.iter().zip(best) {
        let micros = 1e6 * seconds / (BATCH * CALLS) as f64;
        println!("| {row:24} | {micros:12.1} | {:16.2} |", seconds / best[7]);
    }
    println!(
        "\nThe commands start in {:.0} and {:.0} ms.",
        1e3 * best[10],
        1e3 * best[11]
    );
    for (row, stages) in [(8, 0..3), (9, 4..7)] {
        let ratio = best[stages.clone()].iter().sum::<f64>() / best[row];
        println!(
            "{} has {ratio:.2} of the speed of: {}",
            ROWS[row],
            ROWS[stages].join("; ")
        );
    }
    Ok(())
}
