//! From lanes that start at guesses to the one true parse.

use std::array;
use std::ops::Range;

use super::lanes::{LANES, Lane, NOTES, Parser};
use super::narrow;

/// Shorter lanes would spend more on stitching than they save.
const LEAST_LANE_BITS: usize = 256;
const LEAST_NARROW_BITS: usize = 4096;

/// The bits by which a lane should run into the next. Most parses have met by then.
const OVERLAP: usize = 320;

/// The stretches of the notes that make up the parse, in order. Some may be empty.
pub(super) type Stretches = [Range<usize>; narrow::LANES];

/// Parses at least one word from bit `start` on, if there is one, and sets the first `stretches`.
/// Returns the bit where it stopped.
pub(super) fn parse(parser: &mut Parser, start: usize, stretches: &mut Stretches) -> usize {
    match parser.table.narrow {
        Some(_) if parser.end - start >= narrow::LANES * LEAST_NARROW_BITS => {
            in_lanes::<{ narrow::LANES }>(parser, start, stretches)
        }
        _ => in_lanes::<LANES>(parser, start, stretches),
    }
}

fn in_lanes<const N: usize>(parser: &mut Parser, start: usize, stretches: &mut Stretches) -> usize {
    // Every codeword starts at a multiple of the lengths' common divisor, so guesses do too.
    let period = parser.table.period;
    let bits = (parser.end - start).saturating_sub(OVERLAP) / N / period * period;
    let mut lanes: [Lane; N] = array::from_fn(|lane| Lane {
        position: start + lane * bits,
        at: lane * (NOTES / N),
        limit: (lane + 1) * (NOTES / N),
    });
    let (mut truth, mut from) = (lanes[0], 0);
    if bits >= LEAST_LANE_BITS {
        // The search for a meeting starts a little way into each lane.
        let goal = lanes[N - 1].position + OVERLAP;
        parser.race(&mut lanes, goal);
        let guesses = lanes;
        parser.race(&mut lanes, parser.end);
        truth = lanes[0];
        for lane in 1..N {
            let met = meet(parser, &mut truth, guesses[lane], lanes[lane]);
            stretches[lane - 1] = from..truth.at;
            from = met.unwrap_or(lane * (NOTES / N));
            // Where they have not met, the true parse does the lane again.
            if met.is_none() {
                (lanes[lane].position, lanes[lane].at) = (truth.position, from);
            }
            truth = lanes[lane];
        }
    }
    parser.race(array::from_mut(&mut truth), parser.end);
    parser.steps(&mut truth, NOTES);
    stretches[N - 1] = from..truth.at;
    truth.position
}

/// Advances `truth` until it stands where the parse from `guess` to `reached` once stood, and
/// returns where that parse was writing then. They may never meet, as on periodic data.
fn meet(parser: &mut Parser, truth: &mut Lane, mut guess: Lane, reached: Lane) -> Option<usize> {
    if truth.position < guess.position {
        parser.race(array::from_mut(truth), guess.position);
    }
    for turn in 1.. {
        while guess.position < truth.position {
            (guess.at < reached.at).then_some(())?;
            guess.position += parser.noted(&guess);
            guess.at += parser.table.note_size;
        }
        if guess.position == truth.position {
            break;
        }
        // Two parses may agree on every word, and still cut them into different runs.
        (parser.steps(truth, 5) && (turn % 2 == 1 || parser.word(truth))).then_some(())?;
    }
    Some(guess.at)
}
