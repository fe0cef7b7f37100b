//! The Rust side of `speed.py`.
//!
//! Given a codebook file and a data file, it prints the CPU seconds to match and to dematch the
//! data as packed bits, and then as a bit per byte. The first line is for new output buffers, as
//! every Python call has, and the second for buffers that are used again.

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
    let (code, data) = (Codebook::load(code)?, fs::read(data)?);
    measure(&code, &data, Buffers::New)?;
    measure(&code, &data, Buffers::Reused)
}

fn measure(code: &Codebook, data: &[u8], buffers: Buffers) -> Result {
    let (mut back, mut bits) = (vec![0; data.len()], vec![0; 8 * data.len()]);
    let mut symbols: Vec<u8> = dyadix::match_bytes(code, data, StreamOptions::new())?;

    let (matching, dematching) = if let Some(frame) = code.frame() {
        let mut valid = vec![false; bits.len() / frame.bits];
        symbols.truncate(valid.len() * frame.symbols);
        let mut frames = FrameMatcher::new(code)?;
        (
            buffers.time(&mut symbols, |out| frames.match_frames(data, out))?,
            buffers.time(&mut back, |out| {
                frames.dematch_frames(&symbols, out, &mut valid)
            })?,
        )
    } else {
        let mut matcher = Matcher::new(code, StreamOptions::new())?;
        let mut dematcher = Dematcher::new(code, StreamOptions::new())?;
        let matching = buffers.time(&mut symbols, |out| {
            matcher.reset();
            let done = matcher.process(data, out)?.produced;
            Ok(matcher.finish(&mut out[done..]))
        })?;
        let dematching = buffers.time(&mut back, |out| {
            dematcher.reset();
            let done = dematcher.process(&symbols, out)?.produced;
            dematcher.finish(&mut out[done..])
        })?;
        (matching, dematching)
    };
    let unpacking = buffers.time(&mut bits, |out| unpack_bits(&back, out))?;
    let packing = buffers.time(&mut back, |out| pack_bits(&bits, out))?;
    assert!(back == data, "the data did not come back");
    println!(
        "{matching} {dematching} {} {}",
        packing + matching,
        dematching + unpacking
    );
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Buffers {
    New,
    Reused,
}

impl Buffers {
    /// The least CPU seconds of several runs of a job that fills `output`.
    fn time<T>(
        self,
        output: &mut Vec<u8>,
        mut job: impl FnMut(&mut [u8]) -> dyadix::Result<T>,
    ) -> Result<f64> {
        let now = || {
            let time = clock_gettime(ClockId::ProcessCPUTime);
            time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
        };
        (0..9).try_fold(f64::INFINITY, |least, _| {
            let start = now();
            if self == Self::New {
                *output = vec![0; output.len()];
            }
            job(output)?;
            Ok(least.min(now() - start))
        })
    }
}
