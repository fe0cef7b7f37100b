//! Writes a file as a (2,7) run-length-limited bit sequence, as a disk would hold it, and reads it
//! back. Between two ones of the sequence lie at least 2 and at most 7 zeros.
//!
//! Run it with `cargo run --release --example rll -- [FILE [OUTPUT]]`. `OUTPUT` gets the sequence
//! as the characters `0` and `1`. Without `FILE`, the program stores its own source.

use std::error::Error;
use std::{env, fs};

use dyadix::channel::Dnc;
use dyadix::{Designer, StreamOptions, dematch_bytes, match_bytes};

const FEWEST_ZEROS: usize = 2;
const MOST_ZEROS: usize = 7;

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = env::args().skip(1);
    let data = match paths.next() {
        Some(path) => fs::read(&path).map_err(|error| format!("{path}: {error}"))?,
        None => include_bytes!("rll.rs").to_vec(),
    };
    let channel = Dnc::rll(FEWEST_ZEROS, MOST_ZEROS)?;
    let design = Designer::new(channel.clone()).words(1024).design()?;
    // Scrambled, any file has the density that the design promises for uniform bits.
    let options = StreamOptions::new().scramble(0);

    let mut track = write_runs(&match_bytes(&design.codebook, &data, options)?);
    if let Some(path) = paths.next() {
        fs::write(&path, &track).map_err(|error| format!("{path}: {error}"))?;
        track = fs::read_to_string(&path)?;
    }
    if dematch_bytes(&design.codebook, &read_runs(&track)?, options)? != data {
        return Err("the data did not come back".into());
    }

    println!(
        "{} bytes came back from {} channel bits:",
        data.len(),
        track.len()
    );
    println!("{}…", &track[..track.len().min(72)]);
    println!("data bits per channel bit");
    println!(
        "  this file               {:.4}",
        8.0 * data.len() as f64 / track.len() as f64
    );
    println!("  this code, on average   {:.4}", design.report.rate);
    println!(
        "  capacity                {:.4}",
        channel.capacity()?.capacity
    );
    println!("  the classic (2,7) code  0.5000");
    Ok(())
}

/// Symbol i stands for the shortest run of zeros, i zeros more, and a one.
fn write_runs(symbols: &[u8]) -> String {
    let run = |&symbol: &u8| "0".repeat(FEWEST_ZEROS + usize::from(symbol)) + "1";
    symbols.iter().map(run).collect()
}

/// The symbols of a sequence, which must keep the constraint.
fn read_runs(track: &str) -> Result<Vec<u8>, String> {
    let symbol = |run: &str| match run.len() {
        zeros @ FEWEST_ZEROS..=MOST_ZEROS => Ok((zeros - FEWEST_ZEROS) as u8),
        zeros => Err(format!("a run of {zeros} zeros breaks the constraint")),
    };
    track.split_terminator('1').map(symbol).collect()
}
