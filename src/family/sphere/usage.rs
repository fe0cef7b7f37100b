//! How often the 2ᴷ frames in use hold each symbol, and where in the trellis they run.
//!
//! Probability flows from the roots, row by row. Data is uniform on the ranks of a state, so its
//! mass is split in proportion to the counts that follow. But the ranks may end inside one of
//! these: at the root because 2ᴷ is less than the total, and elsewhere because counts are cut down.
//! That share uses only the first words of its state, and goes on as a flow of its own.

use std::ops::Range;

use super::enumeration::Enumeration;

/// A mass that is not followed further.
const NEGLIGIBLE: f64 = 1e-18;
/// A flow that is, or lacks, less than this is taken to use all the words of its state.
const WHOLE: f64 = 1e-13;
/// The rows for which the end of a count that was cut down is followed. In a large trellis they are
/// fewer, so that times its additions they stay within `WORK`.
const DEPTH: usize = 32;
const WORK: usize = 1 << 29;
/// The probability of a state that the fast tables may leave out.
const RARE: f64 = 1.0 / (1 << 24) as f64;

pub(super) struct Usage {
    /// For each step, how often a frame is expected to take it.
    pub steps: Vec<f64>,
    /// For each row, the states that nearly all frames keep to.
    pub corridor: Vec<Range<usize>>,
}

/// Data that is uniform on the first words of a state.
#[derive(Clone, Copy)]
struct Flow {
    state: usize,
    mass: f64,
    /// The mass of one word is `word.0` / 2^`word.1`.
    word: (f64, usize),
    rows_left: usize,
}

/// The mass in a row.
struct Row {
    /// For each state, what is uniform on all its words.
    whole: Vec<f64>,
    partial: Vec<Flow>,
}

impl Usage {
    pub fn new(code: &Enumeration) -> Self {
        let (trellis, length) = (&code.trellis, code.size.symbols);
        let depth = DEPTH.min(WORK / (length * trellis.width * trellis.steps.len()));
        let mut usage = Self {
            steps: vec![0.0; trellis.steps.len()],
            corridor: vec![0..0; length + 1],
        };
        let [mut this, mut next] = [(); 2].map(|()| Row {
            whole: vec![0.0; trellis.width],
            partial: Vec::new(),
        });
        let mut data = Flow {
            state: 0,
            mass: 1.0,
            word: (1.0, code.size.bits),
            rows_left: usize::MAX,
        };
        for root in code.roots.clone() {
            this.fill(&mut data, root, trellis.magnitude(length, root));
        }
        for row in (1..=length).rev() {
            let masses = this.whole.iter().copied().enumerate();
            let whole = masses
                .filter(|&(_, mass)| mass > NEGLIGIBLE)
                .map(|(state, mass)| {
                    let (digits, shift) = trellis.magnitude(row, state);
                    Flow {
                        state,
                        mass,
                        word: (mass / digits, shift),
                        rows_left: depth,
                    }
                });
            let (mut low, mut high) = (usize::MAX, 0);
            for mut flow in whole.chain(this.partial.drain(..)) {
                if flow.mass > RARE {
                    (low, high) = (low.min(flow.state), high.max(flow.state + 1));
                }
                for (&step, taken) in trellis.steps.iter().zip(&mut usage.steps) {
                    if step > flow.state || flow.mass == 0.0 {
                        break;
                    }
                    let state = flow.state - step;
                    *taken += next.fill(&mut flow, state, trellis.magnitude(row - 1, state));
                }
            }
            usage.corridor[row] = low.min(high)..high;
            this.whole.fill(0.0);
            (this, next) = (next, this);
        }
        usage
    }
}

impl Row {
    /// Moves as much of `flow` into `state` as its count has words for, and returns that mass.
    #[inline]
    fn fill(&mut self, flow: &mut Flow, state: usize, (digits, shift): (f64, usize)) -> f64 {
        let exponent = (shift as i64 - flow.word.1 as i64).clamp(-900, 900);
        let room = flow.word.0 * digits * f64::from_bits(((exponent + 1023) as u64) << 52);
        let mass = flow.mass.min(room);
        flow.mass -= mass;
        if mass.min(room - mass) > WHOLE && flow.rows_left > 0 {
            self.partial.push(Flow {
                state,
                mass,
                word: flow.word,
                rows_left: flow.rows_left - 1,
            });
        } else {
            self.whole[state] += mass;
        }
        mass
    }
}
