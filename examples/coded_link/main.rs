//! The gain of probabilistic amplitude shaping in a coded link.
//!
//! Two links carry 1.8 bit per symbol of 8-ASK through Gaussian noise, one shaped and one uniform.
//! This prints the frame error rate of each against the SNR, and the SNR that shaping saves.
//!
//! ```text
//! cargo run --release --example coded_link [steered|ess|oess|ccdm] [MOST_FRAMES_PER_SNR]
//! ```

mod link;

use dyadix::{MatcherKind, unpack_bits};
use link::{DATA_BITS, Link, Result};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A point is done once it has this many frame errors.
const ENOUGH_ERRORS: u32 = 25;

/// The frame error rates at which the links are compared.
const TARGETS: [f64; 2] = [0.1, 0.01];

const STEP_DB: f64 = 0.05;

/// The points of a sweep that never reaches the last target.
const MOST_POINTS: u32 = 20;

struct Point {
    snr_db: f64,
    frames: u32,
    errors: u32,
}

impl Point {
    fn measure(link: &mut Link, snr_db: f64, most_frames: u32) -> Result<Self> {
        let mut source = ChaCha8Rng::seed_from_u64(snr_db.to_bits());
        let (mut bytes, mut data) = ([0; DATA_BITS / 8], [0; DATA_BITS]);
        let (mut frames, mut errors) = (0, 0);
        while frames < most_frames && errors < ENOUGH_ERRORS {
            source.fill_bytes(&mut bytes);
            unpack_bits(&bytes, &mut data)?;
            errors += u32::from(link.send(&data, snr_db, source.next_u64())? != data);
            frames += 1;
        }
        Ok(Self {
            snr_db,
            frames,
            errors,
        })
    }

    fn rate(&self) -> f64 {
        f64::from(self.errors) / f64::from(self.frames)
    }
}

/// Raises the SNR from `start_db` until the error rate is below every target.
fn sweep(name: &str, mut link: Link, start_db: f64, most_frames: u32) -> Result<Vec<Point>> {
    let mut curve = Vec::new();
    for step in 0..MOST_POINTS {
        let point = Point::measure(&mut link, start_db + STEP_DB * f64::from(step), most_frames)?;
        let (frames, errors, rate) = (point.frames, point.errors, point.rate());
        println!(
            "{name:<8} {:>8.2} {frames:>7} {errors:>7} {rate:>17.4}",
            point.snr_db
        );
        curve.push(point);
        if TARGETS.iter().all(|&target| rate < target) {
            break;
        }
    }
    Ok(curve)
}

/// The SNR at which the curve, drawn with a logarithmic axis, falls through `target`.
fn crossing(curve: &[Point], target: f64) -> Option<f64> {
    let mut pairs = curve.iter().zip(&curve[1..]);
    let (above, below) = pairs.find(|(a, b)| a.rate() >= target && b.rate() < target)?;
    let share = (above.rate() / target).ln() / (above.rate() / below.rate()).ln();
    (below.errors > 0).then_some(above.snr_db + share * (below.snr_db - above.snr_db))
}

fn main() -> Result<()> {
    let (mut matcher, mut most_frames) = (MatcherKind::Steered, 600);
    for argument in std::env::args().skip(1) {
        match (argument.parse(), serde_json::from_value(argument.into())) {
            (Ok(frames @ 1..), _) => most_frames = frames,
            (_, Ok(kind)) => matcher = kind,
            _ => return Err("give steered, ess, oess or ccdm, or a number of frames".into()),
        }
    }
    println!("link     SNR (dB)  frames  errors  frame error rate");
    let shaped = sweep("shaped", Link::shaped(matcher)?, 11.25, most_frames)?;
    let uniform = sweep("uniform", Link::uniform()?, 12.0, most_frames)?;
    println!();
    for target in TARGETS {
        print!("at a frame error rate of {target}: ");
        match (crossing(&shaped, target), crossing(&uniform, target)) {
            (Some(shaped), Some(uniform)) => println!(
                "shaped {shaped:.2} dB, uniform {uniform:.2} dB, gain {:.2} dB",
                uniform - shaped
            ),
            _ => println!("too few frames to tell"),
        }
    }
    Ok(())
}

#[test]
fn the_shaped_link_works_where_the_uniform_one_fails() -> Result<()> {
    let errors =
        |link: &mut Link, snr_db, frames| Point::measure(link, snr_db, frames).map(|p| p.errors);
    let (mut shaped, mut uniform) = (Link::shaped(MatcherKind::Steered)?, Link::uniform()?);
    assert_eq!(errors(&mut shaped, 11.6, 4)?, 0);
    assert_eq!(errors(&mut uniform, 11.6, 2)?, 2);
    assert_eq!(errors(&mut uniform, 12.6, 2)?, 0);
    // No code carries 1.8 bit per symbol below 10·log₁₀(2^3.6 − 1) = 10.46 dB.
    assert_eq!(errors(&mut shaped, 10.4, 1)?, 1);
    Ok(())
}
