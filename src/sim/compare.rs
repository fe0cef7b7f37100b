//! One matcher among others on frames of the same size: its loss, its speed and its error spread.

use std::time::{Duration, Instant};

use rand::{Rng, RngExt};
use serde::Serialize;

use super::spread::{ErrorSpread, Replayer, Replays};
use crate::channel::{Channel, Purpose, generator};
use crate::design::{Design, DesignReport};
use crate::{
    Codebook, Designer, Error, ErrorKind, FrameMatcher, MatcherKind, Result, StreamOptions, Symbol,
};

/// The least symbols in a timed call.
const SYMBOLS: usize = 1 << 17;

/// How long a call is repeated, for its shortest time.
const TIMING: Duration = Duration::from_millis(25);

/// The most symbol errors that are examined.
const ERRORS: usize = 1000;

/// A design, with what was measured on it. It serialises to an entry of what
/// `dyadix compare --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The code.
    #[serde(skip)]
    pub codebook: Codebook,
    /// The channel of the design, if it has one.
    #[serde(skip)]
    pub channel: Option<Channel>,
    /// The computed figures.
    #[serde(flatten)]
    pub report: DesignReport,
    /// The speed of a [`FrameMatcher`] on one thread, in data bits, signs not included.
    pub match_bits_per_second: f64,
    /// Its speed in the other direction.
    pub dematch_bits_per_second: f64,
    /// What it does to a frame's data when one symbol is mistaken for its neighbour.
    pub error_spread: ErrorSpread,
}

/// Designs frames with `matcher` and measures them. For one `designer`, every matcher gets the
/// same number of bits, and of the other options those that it takes.
///
/// ```
/// use dyadix::{Designer, MatcherKind, design::Source, sim::compare};
///
/// let designer = Designer::new(Source::amplitudes(4, 1.75)?).frame_symbols(32);
/// let steered = compare(&designer, MatcherKind::Steered)?;
/// assert_eq!(steered.report.frame_bits, Some(56));
/// assert!(steered.error_spread.max_bits <= 56);
/// # Ok::<(), dyadix::Error>(())
/// ```
///
/// # Errors
///
/// The designer has no frames, or its options are not valid. An error of the kind
/// [`NoCode`](ErrorKind::NoCode) says why this matcher cannot do this size.
pub fn compare(designer: &Designer, matcher: MatcherKind) -> Result<Comparison> {
    let design = designer.for_comparison(matcher)?.design();
    let design = design.map_err(|error| error.of_kind(ErrorKind::NoCode))?;
    let channel = designer.channel().cloned();
    match design.codebook.alphabet() {
        ..=256 => measure::<u8>(design, channel),
        _ => measure::<u16>(design, channel),
    }
}

fn measure<S: Symbol>(design: Design, channel: Option<Channel>) -> Result<Comparison> {
    let Design { codebook, report } = design;
    let mut matcher = FrameMatcher::<S>::new(&codebook)?;
    let (size, frames) = (matcher.size(), codebook.mapping().frames());
    let batch = frames.map_or(1, |frames| frames.shape().batch);
    let frames = SYMBOLS.div_ceil(size.symbols).next_multiple_of(batch);
    let mut data = vec![0; (frames * size.bits).div_ceil(8)];
    generator(0, Purpose::Data, 0).fill_bytes(&mut data);
    let (mut symbols, mut valid) = (
        vec![S::default(); frames * size.symbols],
        vec![false; frames],
    );

    let bits = (frames * size.bits) as f64;
    let matching = shortest_time(|| matcher.match_frames(&data, &mut symbols))?;
    let dematching = shortest_time(|| matcher.dematch_frames(&symbols, &mut data, &mut valid))?;
    Ok(Comparison {
        match_bits_per_second: bits / matching,
        dematch_bits_per_second: bits / dematching,
        error_spread: spread(&codebook, &symbols, size.symbols)?,
        codebook,
        channel,
        report,
    })
}

/// In seconds. Other work on the machine can only lengthen a call.
fn shortest_time(mut call: impl FnMut() -> Result<()>) -> Result<f64> {
    let (first, mut shortest) = (Instant::now(), Duration::MAX);
    while shortest == Duration::MAX || first.elapsed() < TIMING {
        let started = Instant::now();
        call()?;
        shortest = shortest.min(started.elapsed());
    }
    Ok(shortest.as_secs_f64().max(1e-9))
}

/// Replaces a random symbol of each frame by the one above or below it.
fn spread<S: Symbol>(code: &Codebook, symbols: &[S], length: usize) -> Result<ErrorSpread> {
    let mut replayer = Replayer::new(code, StreamOptions::new())?;
    let (mut chooser, mut counts) = (generator(0, Purpose::Replay, 0), Replays::default());
    for frame in symbols.chunks(length).take(ERRORS) {
        let at = chooser.random_range(0..length);
        let sent = frame[at].index();
        let is_up = sent == 0 || sent + 1 < code.alphabet() && chooser.random();
        let wrong = S::from_index(if is_up { sent + 1 } else { sent - 1 });
        replayer.replay(frame, at, wrong, &mut counts)?;
    }
    replayer.flush(&mut counts)?;
    let reason = "there are no frames to examine";
    counts.spread().ok_or(Error::Incompatible { reason })
}
