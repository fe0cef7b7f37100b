//! From a channel to a code, and a message through it and back.

use dyadix::channel::Dmc;
use dyadix::{Designer, StreamOptions, dematch_bytes, match_bytes};

fn main() -> dyadix::Result<()> {
    // On this channel a 1 turns to 0 three times in ten, so the best input has more zeros.
    let design = Designer::new(Dmc::z(0.3)?).block(8).design()?;
    println!(
        "target PMF    {:.4?}",
        design.report.target_pmf.probabilities()
    );

    // Text is far from uniform, which the scrambler makes up for.
    let options = StreamOptions::new().scramble(0);
    let message = "Any bytes will do. ".repeat(10_000);
    let symbols: Vec<u8> = match_bytes(&design.codebook, message.as_bytes(), options)?;
    let ones = symbols.iter().filter(|&&symbol| symbol == 1).count() as f64 / symbols.len() as f64;
    println!("symbols sent  {:.4?}", [1.0 - ones, ones]);

    assert_eq!(
        dematch_bytes(&design.codebook, &symbols, options)?,
        message.as_bytes()
    );
    println!(
        "{} bytes became {} symbols, and came back",
        message.len(),
        symbols.len()
    );
    Ok(())
}
