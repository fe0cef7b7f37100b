//! Layered belief propagation in floating point, one check at a time.

use std::sync::Arc;

use super::{Graph, Outcome, Rule};
use crate::kernel::Backend;

/// The LLR of a bit that is certain. Sums of many stay finite, and keep their small terms.
const CERTAIN: f64 = 1e6;

/// What min-sum takes off each magnitude.
const OFFSET: f64 = 0.5;

#[derive(Clone, Debug)]
pub(crate) struct Decoder {
    graph: Arc<Graph>,
    checks: Arc<[Vec<usize>]>,
    rule: Rule,
    /// The LLR of each variable, and the last message of each check to each of its variables.
    totals: Vec<f64>,
    messages: Vec<f64>,
    /// For each edge of a check, what the edges before it say together.
    before: Vec<f64>,
}

impl Decoder {
    pub(crate) fn new(graph: &Graph, rule: Rule, _: Backend) -> Self {
        let checks: Arc<[Vec<usize>]> = graph.checks().map(Vec::from_iter).collect();
        Self {
            graph: Arc::new(graph.clone()),
            rule,
            totals: vec![0.0; graph.columns * graph.lifting],
            messages: vec![0.0; checks.iter().map(Vec::len).sum()],
            before: vec![0.0; checks.iter().map(Vec::len).max().unwrap_or(0)],
            checks,
        }
    }

    /// The frames that run side by side.
    pub(crate) fn batch(&self) -> usize {
        1
    }

    /// Decodes a frame for each of `outcomes`, or returns the index of the first NaN.
    pub(crate) fn run(
        &mut self,
        llrs: &[f32],
        iterations: usize,
        bits: &mut [u8],
        outcomes: &mut [Outcome],
    ) -> Result<(), usize> {
        if let Some(index) = llrs.iter().position(|llr| llr.is_nan()) {
            return Err(index);
        }
        let (n, k) = (self.graph.sent.len(), self.graph.message.len());
        for ((llrs, bits), outcome) in llrs.chunks(n).zip(bits.chunks_mut(k)).zip(outcomes) {
            self.messages.fill(0.0);
            self.totals.fill(0.0);
            self.totals[self.graph.known.clone()].fill(CERTAIN);
            for (&variable, &llr) in self.graph.sent.iter().zip(llrs) {
                self.totals[variable as usize] += f64::from(llr).clamp(-CERTAIN, CERTAIN);
            }
            *outcome = Outcome::default();
            while !outcome.valid && (outcome.iterations as usize) < iterations {
                self.iterate();
                outcome.iterations += 1;
                outcome.valid = self.checks_hold();
            }
            for (bit, &variable) in bits.iter_mut().zip(&self.graph.message) {
                *bit = u8::from(self.totals[variable as usize] < 0.0);
            }
        }
        Ok(())
    }

    fn iterate(&mut self) {
        let (rule, mut rest) = (self.rule, &mut self.messages[..]);
        for check in self.checks.iter() {
            let messages;
            (messages, rest) = rest.split_at_mut(check.len());
            let mut sum = CERTAIN;
            for (edge, &variable) in check.iter().enumerate() {
                self.totals[variable] -= messages[edge];
                self.before[edge] = sum;
                sum = box_plus(rule, sum, self.totals[variable]);
            }
            let mut after = CERTAIN;
            for (edge, &variable) in check.iter().enumerate().rev() {
                let message = box_plus(rule, self.before[edge], after);
                after = box_plus(rule, after, self.totals[variable]);
                messages[edge] = match rule {
                    Rule::SumProduct => message,
                    Rule::MinSum => (message.abs() - OFFSET).max(0.0).copysign(message),
                };
                self.totals[variable] += messages[edge];
            }
        }
    }

    fn checks_hold(&self) -> bool {
        let is_one = |&&variable: &&usize| self.totals[variable] < 0.0;
        let mut checks = self.checks.iter();
        checks.all(|check| check.iter().filter(is_one).count() % 2 == 0)
    }
}

/// The LLR of the sum of two bits.
fn box_plus(rule: Rule, a: f64, b: f64) -> f64 {
    let (low, high) = (a.abs().min(b.abs()), a.abs().max(b.abs()));
    let size = if rule == Rule::MinSum || high - low > 40.0 {
        low
    } else {
        // ln((1 + e^(−high − low)) / (1 + e^(low − high))), in a form that keeps small values.
        low + ((-2.0 * low).exp_m1() / (1.0 + (high - low).exp())).ln_1p()
    };
    size.max(0.0).copysign(a * b)
}
