//! From lanes that start at guesses to the one true parse.

use std::array;
use std::ops::Range;

use super::lanes::{Lane, Parser};
use super::table::{LANE_BYTES, MOST_LANES};

/// Shorter lanes would spend more on stitching than they save.
const LEAST_LANE_BITS: usize = 512;

/// The stretches of the output that make up the parse, in order. Some may be empty.
type Stretches = [Range<usize>; MOST_LANES];

/// Parses at least one word of the bits `span`, if there is one. Returns the bit where it stopped.
pub(super) fn parse(parser: &Parser, span: Range<usize>, out: &mut [u8]) -> (usize, Stretches) {
    let mut stretches = Stretches::default();
    let table = parser.table;
    // Every codeword starts at a multiple of the period, so only those are worth a guess.
    let bits = (span.len() / table.lanes()).min(table.lane_bits) / table.period * table.period;
    if bits >= LEAST_LANE_BITS {
        let end = in_lanes(parser, span.clone(), bits, out, &mut stretches);
        if end > span.start {
            return (end, stretches);
        }
    }
    let mut lane = [Lane {
        position: span.start,
        end: span.end,
        at: 0,
        limit: out.len(),
    }];
    parser.race(&mut lane, out);
    while parser.step(&mut lane[0], out) {}
    stretches[0] = 0..lane[0].at;
    (lane[0].position, stretches)
}

fn in_lanes(
    parser: &Parser,
    span: Range<usize>,
    bits: usize,
    out: &mut [u8],
    stretches: &mut Stretches,
) -> usize {
    let guesses: [Lane; MOST_LANES] = array::from_fn(|lane| Lane {
        position: span.start + lane * bits,
        end: span.start + (lane + 1) * bits,
        at: lane * LANE_BYTES,
        limit: (lane + 1) * LANE_BYTES,
    });
    let (mut lanes, count) = (guesses, parser.table.lanes());
    parser.race(&mut lanes[..count], out);

    let (mut truth, mut from) = (lanes[0], 0);
    for lane in 1..count {
        parser.race(array::from_mut(&mut truth), out);
        truth.end = span.end;
        let met = meet(parser, &mut truth, guesses[lane], lanes[lane].position, out);
        stretches[lane - 1] = from..truth.at;
        (truth, from) = match met {
            Some(at) => (lanes[lane], at),
            // They may never meet, as on periodic data. Then the true parse does the lane again.
            None if (guesses[lane].position..guesses[lane].end).contains(&truth.position) => (
                Lane {
                    position: truth.position,
                    ..guesses[lane]
                },
                guesses[lane].at,
            ),
            None => return truth.position,
        };
    }
    stretches[count - 1] = from..truth.at;
    truth.position
}

/// Advances `truth` until it stands where the parse from `guess` once stood, on its way to bit
/// `reached`. Returns where that parse was writing then.
fn meet(
    parser: &Parser,
    truth: &mut Lane,
    mut guess: Lane,
    reached: usize,
    out: &mut [u8],
) -> Option<usize> {
    let give_up = reached.min(guess.position + (guess.end - guess.position) / 8);
    while guess.position <= give_up {
        if truth.position == guess.position {
            return Some(guess.at);
        } else if truth.position < guess.position {
            parser.step(truth, out).then_some(())?;
        } else {
            let (word, len) = parser.word(guess.position, reached)?;
            guess.position += len;
            guess.at += parser.size(word);
        }
    }
    None
}
