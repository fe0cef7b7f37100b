//! The exact mapping, with one long addition to a symbol and no branch that depends on the data.
//!
//! For each likely state a table has the *offset* of every step: the sum of the counts before it.
//! The leading limbs of the rank choose among these. The frames of a batch take each row in turn,
//! so that the CPU overlaps their work.

use std::ops::Range;

use super::enumeration::Enumeration;
use crate::Symbol;
use crate::kernel::long;

/// The frames that run side by side.
pub(super) const LANES: usize = 32;
/// The most steps for which it pays to compare with every offset.
const MOST_STEPS: usize = 32;
/// The state of a frame that needs the plain mapping. No row has it, whatever steps are added.
pub(super) const FAILED: usize = usize::MAX / 2;

/// A row for each symbol of a frame, in their order.
pub(super) struct Offsets(Vec<Row>);

struct Row {
    states: Range<usize>,
    /// The limbs of an offset, which also hold the count of each state.
    stride: usize,
    limbs: Vec<u64>,
}

/// Calls `$function` with the stride of `$row` and the number of steps as constants, if they are
/// the common ones. Zero stands for any.
macro_rules! with_sizes {
    ($code:expr, $row:expr, $function:ident $arguments:tt) => {
        match ($row.stride, $code.symbols.len()) {
            (1, 4) => $function::<S, 1, 4> $arguments,
            (2, 4) => $function::<S, 2, 4> $arguments,
            (3, 4) => $function::<S, 3, 4> $arguments,
            (_, 4) => $function::<S, 0, 4> $arguments,
            _ => $function::<S, 0, 0> $arguments,
        }
    };
}

/// `constant`, unless that is zero.
const fn either(constant: usize, variable: usize) -> usize {
    if constant > 0 { constant } else { variable }
}

/// Each row of the table, with its number and without its offsets.
fn empty_rows<'a>(
    code: &'a Enumeration,
    corridor: &'a [Range<usize>],
) -> impl Iterator<Item = (usize, Row)> + 'a {
    corridor
        .iter()
        .cloned()
        .enumerate()
        .skip(1)
        .rev()
        .map(|(row, states)| {
            let len = |state| code.trellis.count(row, state, &mut [0; 2]).1.len();
            let stride = states.clone().map(len).fold(1, usize::max);
            let limbs = Vec::new();
            (
                row,
                Row {
                    states,
                    stride,
                    limbs,
                },
            )
        })
}

impl Offsets {
    /// The bytes of the table, if it is worth having.
    pub fn bytes(code: &Enumeration, corridor: &[Range<usize>]) -> Option<usize> {
        let limbs = empty_rows(code, corridor).map(|(_, row)| row.states.len() * row.stride);
        let steps = code.symbols.len();
        (steps <= MOST_STEPS).then(|| limbs.sum::<usize>().saturating_mul(8 * steps))
    }

    /// The counts must be exact.
    pub fn new(code: &Enumeration, corridor: &[Range<usize>]) -> Self {
        let (trellis, mut sum) = (&code.trellis, Vec::new());
        let rows = empty_rows(code, corridor).map(|(number, mut row)| {
            row.limbs
                .reserve_exact(row.states.len() * trellis.steps.len() * row.stride);
            for state in row.states.clone() {
                sum.clear();
                sum.resize(row.stride, 0);
                // A step that is too long gets the whole count, which no rank reaches.
                for &step in &trellis.steps {
                    row.limbs.extend(&sum);
                    if let Some(next) = state.checked_sub(step) {
                        long::add(&mut sum, trellis.count(number - 1, next, &mut [0; 2]).1);
                    }
                }
            }
            row
        });
        Self(rows.collect())
    }

    /// Writes the frames of `ranks` among the words of `states`, unless a state ends up failed.
    pub fn unrank<S: Symbol>(
        &self,
        code: &Enumeration,
        states: &mut [usize],
        ranks: &mut [u64],
        frames: &mut [S],
    ) {
        for (position, row) in self.0.iter().enumerate() {
            with_sizes!(
                code,
                row,
                descend(code, row, states, ranks, &mut frames[position..])
            );
        }
    }

    /// Takes `states` from the ends of `frames` to their roots, and adds up `ranks` on the way.
    pub fn rank<S: Symbol>(
        &self,
        code: &Enumeration,
        states: &mut [usize],
        ranks: &mut [u64],
        frames: &[S],
    ) {
        for (position, row) in self.0.iter().enumerate().rev() {
            with_sizes!(
                code,
                row,
                ascend(code, row, states, ranks, &frames[position..])
            );
        }
    }
}

#[inline(never)]
fn descend<S: Symbol, const STRIDE: usize, const STEPS: usize>(
    code: &Enumeration,
    row: &Row,
    states: &mut [usize],
    ranks: &mut [u64],
    symbols: &mut [S],
) {
    let (stride, count) = (
        either(STRIDE, row.stride),
        either(STEPS, code.symbols.len()),
    );
    let (steps, names) = (&code.trellis.steps[..count], &code.symbols[..count]);
    let (records, first) = (row.limbs.chunks_exact(count * stride), row.states.start);
    let (length, limbs) = (code.size.symbols, code.limbs);
    for (lane, state) in states.iter_mut().enumerate() {
        let Some(offsets) = records.clone().nth(state.wrapping_sub(first)) else {
            *state = FAILED;
            continue;
        };
        let rank = &mut ranks[lane * limbs..][..stride];
        let mut place = 0;
        for next in 1..count {
            place += usize::from(leading(&offsets[next * stride..][..stride]) <= leading(rank));
        }
        symbols[lane * length] = S::from_index(names[place].into());
        // If the leading limbs tie, the choice may be one too far.
        *state = match long::subtract(rank, &offsets[place * stride..][..stride]) {
            false => *state - steps[place],
            true => FAILED,
        };
    }
}

/// The two leading limbs.
#[inline(always)]
fn leading(number: &[u64]) -> u128 {
    match *number {
        [.., low, high] => u128::from(high) << 64 | u128::from(low),
        _ => number[0].into(),
    }
}

#[inline(never)]
fn ascend<S: Symbol, const STRIDE: usize, const STEPS: usize>(
    code: &Enumeration,
    row: &Row,
    states: &mut [usize],
    ranks: &mut [u64],
    symbols: &[S],
) {
    let (stride, count) = (
        either(STRIDE, row.stride),
        either(STEPS, code.symbols.len()),
    );
    let (records, first) = (row.limbs.chunks_exact(count * stride), row.states.start);
    let (length, limbs) = (code.size.symbols, code.limbs);
    for (lane, state) in states.iter_mut().enumerate() {
        let (place, step) = code.step(symbols[lane * length]);
        *state += step;
        let Some(offsets) = records.clone().nth(state.wrapping_sub(first)) else {
            *state = FAILED;
            continue;
        };
        long::add(
            &mut ranks[lane * limbs..][..stride],
            &offsets[place * stride..][..stride],
        );
    }
}
