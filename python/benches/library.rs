//! The Rust side of `speed.py`: the library at its best, on buffers that it uses again and again.
//!
//! Given a codebook file and a data file, it prints the CPU seconds to match and to dematch the
//! data as packed bits, and then as a bit per byte.

use std::error::Error;
use std::{env, fs};

use dyadix::{Codebook, Dematcher, FrameMatcher, Matcher, StreamOptions, pack_bits, unpack_bits};
use rustix::time::{ClockId, clock_gettime};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result {
    let paths: Vec<_> = env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let [code, data] = &paths[..] else {
        return Err("run python/benches/speed.py, which calls this".into());
    };
    let (code, mut data) = (Codebook::load(code)?, fs::read(data)?);
    let (mut back, mut bits) = (vec![0; data.len()], vec![0; 8 * data.len()]);
    let mut symbols: Vec<u8> = dyadix::match_bytes(&code, &data, StreamOptions::new())?;

    let (matching, dematching) = if let Some(frame) = code.frame() {
        let mut valid = vec![false; bits.len() / frame.bits];
        let symbols = &mut symbols[..valid.len() * frame.symbols];
        let mut frames = FrameMatcher::new(&code)?;
        (
            best(|| frames.match_frames(&data, symbols))?,
            best(|| frames.dematch_frames(symbols, &mut back, &mut valid))?,
        )
    } else {
        let mut matcher = Matcher::new(&code, StreamOptions::new())?;
        let mut dematcher = Dematcher::new(&code, StreamOptions::new())?;
        let matching = best(|| {
            matcher.reset();
            let done = matcher.process(&data, &mut symbols)?.produced;
            Ok(matcher.finish(&mut symbols[done..]))
        })?;
        let dematching = best(|| {
            dematcher.reset();
            let done = dematcher.process(&symbols, &mut back)?.produced;
            dematcher.finish(&mut back[done..])
        })?;
        (matching, dematching)
    };
    assert!(back == data, "the data did not come back");
    let unpacking = best(|| unpack_bits(&back, &mut bits))?;
    let packing = best(|| pack_bits(&bits, &mut data))?;
    println!(
        "{matching} {dematching} {} {}",
        packing + matching,
        dematching + unpacking
    );
    Ok(())
}

/// The least CPU seconds of several runs.
fn best<T>(mut job: impl FnMut() -> dyadix::Result<T>) -> Result<f64> {
    let now = || {
        let time = clock_gettime(ClockId::ProcessCPUTime);
        time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
    };
    (0..9).try_fold(f64::INFINITY, |least, _| {
        let start = now();
        job()?;
        Ok(least.min(now() - start))
    })
}
