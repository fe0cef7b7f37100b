//! Layered decoding by its definition, one check at a time: in floating point, or in the integers
//! of the decoder.

use super::{Edge, Graph, Outcome, Rule};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Arithmetic {
    /// Sum-product in doubles.
    Exact,
    Integers(Rule),
}

impl Arithmetic {
    /// The largest total, and the largest message.
    fn limits(self) -> (f64, f64) {
        match self {
            Self::Exact => (1e9, 1e6),
            Self::Integers(_) => (32767.0, 2048.0),
        }
    }

    fn input(self, llr: f32) -> f64 {
        match self {
            Self::Exact => f64::from(llr).clamp(-1e6, 1e6),
            Self::Integers(_) if llr == 0.0 => 0.0,
            Self::Integers(_) => {
                let size = (64.0 * f64::from(llr).abs()).round_ties_even();
                size.clamp(1.0, 1536.0).copysign(llr.into())
            }
        }
    }

    /// The size of the LLR of the sum of two bits.
    fn box_plus(self, a: f64, b: f64) -> f64 {
        let (low, high) = (a.min(b), a.max(b));
        match self {
            // ln((1 + e^(−high − low)) / (1 + e^(low − high))), in a form that keeps small values.
            Self::Exact if high - low < 40.0 => {
                (low + ((-2.0 * low).exp_m1() / (1.0 + (high - low).exp())).ln_1p()).max(0.0)
            }
            Self::Integers(Rule::SumProduct) => {
                let near = (213.0 - (high - low)).max(0.0);
                let part = low.min((near / 2.0).floor());
                low - (part * (near - part) / 256.0).floor()
            }
            _ => low,
        }
    }

    /// The messages of a check whose variables have `said` this.
    fn answers(self, said: &[f64]) -> Vec<f64> {
        let so_far = |sum: &mut f64, said: &f64| {
            let next = match *sum {
                f64::INFINITY => said.abs().min(self.limits().1),
                _ => self.box_plus(*sum, said.abs()),
            };
            Some(std::mem::replace(sum, next))
        };
        let before = said.iter().scan(f64::INFINITY, so_far);
        let after = Vec::from_iter(said.iter().rev().scan(f64::INFINITY, so_far));
        let pairs = before.zip(after.into_iter().rev());
        let sizes = Vec::from_iter(pairs.map(|(a, b)| self.box_plus(a, b).min(self.limits().1)));
        let offset = match self {
            Self::Integers(Rule::MinSum) => (sizes.iter().copied().fold(0.0, f64::max) / 2.0)
                .floor()
                .min(32.0),
            _ => 0.0,
        };
        let sign = |said: &f64| if *said < 0.0 { -1.0 } else { 1.0 };
        let all: f64 = said.iter().map(sign).product();
        let answer = |(size, said): (&f64, _)| (size - offset).max(0.0) * all * sign(said);
        sizes.iter().zip(said).map(answer).collect()
    }
}

/// The variables of each check, in the order of decoding.
fn checks(graph: &Graph) -> Vec<Vec<usize>> {
    let (z, mut checks) = (graph.lifting, Vec::new());
    for (row, edges) in graph.rows.iter().enumerate() {
        for i in 0..z {
            let edges = edges.iter().enumerate();
            let edges = edges.filter(|&(index, _)| i > 0 || graph.cut != Some((row, index)));
            let variable = |edge: &Edge| edge.column as usize * z + (i + edge.shift as usize) % z;
            checks.push(edges.map(|(_, edge)| variable(edge)).collect());
        }
    }
    checks
}

/// The message of one frame. All checks of a row see the totals from before that row.
pub(crate) fn decode(
    graph: &Graph,
    arithmetic: Arithmetic,
    llrs: &[f32],
    iterations: u32,
) -> (Vec<u8>, Outcome) {
    let (z, largest) = (graph.lifting, arithmetic.limits().0);
    let clamp = |total: f64| total.clamp(-largest - 1.0, largest);
    let mut totals = vec![0.0; graph.columns * z];
    for (&variable, &llr) in graph.sent.iter().zip(llrs) {
        totals[variable as usize] = clamp(totals[variable as usize] + arithmetic.input(llr));
    }
    totals[graph.known.clone()].fill(largest);

    let checks = checks(graph);
    let mut messages = Vec::from_iter(checks.iter().map(|check| vec![0.0; check.len()]));
    let mut outcome = Outcome::default();
    while !outcome.valid && outcome.iterations < iterations {
        for (checks, messages) in checks.chunks(z).zip(messages.chunks_mut(z)) {
            let mut writes = Vec::new();
            for (check, messages) in checks.iter().zip(messages) {
                let said = check
                    .iter()
                    .zip(&*messages)
                    .map(|(&v, old)| clamp(totals[v] - old));
                let said = Vec::from_iter(said);
                *messages = arithmetic.answers(&said);
                let new = said
                    .iter()
                    .zip(&*messages)
                    .map(|(said, message)| clamp(said + message));
                writes.extend(check.iter().zip(new).map(|(&v, new)| (v, totals[v], new)));
            }
            for (variable, old, new) in writes {
                totals[variable] = clamp(clamp(totals[variable] - old) + new);
            }
        }
        let ones = |check: &Vec<usize>| check.iter().filter(|&&v| totals[v] < 0.0).count();
        outcome.valid = checks.iter().all(|check| ones(check) % 2 == 0);
        outcome.iterations += 1;
    }
    let bit = |&variable: &u32| u8::from(totals[variable as usize] < 0.0);
    (graph.message.iter().map(bit).collect(), outcome)
}
