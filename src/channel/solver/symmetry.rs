//! Folds a channel along its symmetries.
//!
//! Colour refinement splits inputs and outputs into classes, until the members of a class see the
//! same probabilities towards every class on the other side. Averaging a PMF over such classes
//! never lowers its mutual information, so one unknown serves a whole class and its members tie
//! exactly. Members are told apart by hashes; a collision could cost convergence, but never give
//! a wrong answer, as the bounds are computed on the channel itself.

use super::problem::Input;
use crate::channel::Dmc;
use crate::channel::linear::{self, Row};

/// A channel from classes of inputs to classes of outputs.
pub(super) struct Folded {
    pub inputs: Vec<Input>,
    pub outputs: usize,
    classes: Partition,
}

impl Folded {
    /// Folds `dmc`. Inputs that differ in `excess` stay apart.
    pub fn new(dmc: &Dmc, excess: &[f64]) -> Self {
        let mut inputs = Partition::new(excess.iter().map(|e| mix(e.to_bits())).collect());
        let mut outputs = Partition::new(vec![0; dmc.outputs()]);
        let mut moved_outputs: Vec<usize> = (0..dmc.outputs()).collect();
        let mut moved_inputs: Vec<usize> = (0..dmc.inputs()).collect();
        while !(moved_inputs.is_empty() && moved_outputs.is_empty()) {
            for (row, signature) in dmc.rows().zip(&mut inputs.signatures) {
                for &j in &moved_outputs {
                    *signature = signature.wrapping_add(edge(row[j], outputs.class[j]));
                }
            }
            for &i in &moved_inputs {
                for (&w, signature) in dmc.row(i).iter().zip(&mut outputs.signatures) {
                    *signature = signature.wrapping_add(edge(w, inputs.class[i]));
                }
            }
            moved_inputs = inputs.split();
            moved_outputs = outputs.split();
        }
        let firsts = inputs.renumber();
        outputs.renumber();

        let log_sizes = outputs.sizes.iter().map(|&size| libm::log(size as f64));
        let log_sizes: Vec<f64> = log_sizes.collect();
        let fold = |&i: &usize| {
            let mut values = vec![0.0; log_sizes.len()];
            let mut logs = Vec::with_capacity(dmc.outputs());
            for (&w, &class) in dmc.row(i).iter().zip(&outputs.class) {
                values[class] += w;
                logs.push(match w {
                    0.0 => 0.0,
                    _ => libm::log(w) + log_sizes[class],
                });
            }
            Input {
                row: Row::trimmed(0, values),
                entropy: -linear::dot(dmc.row(i), &logs),
                excess: excess[i],
            }
        };
        Self {
            inputs: firsts.iter().map(fold).collect(),
            outputs: log_sizes.len(),
            classes: inputs,
        }
    }

    /// The probability of each input of the channel, given the mass of each class.
    pub fn unfold(&self, masses: &[f64]) -> Vec<f64> {
        let share = |&class: &usize| masses[class] / self.classes.sizes[class] as f64;
        self.classes.class.iter().map(share).collect()
    }
}

/// The inputs, or the outputs, in classes.
struct Partition {
    class: Vec<usize>,
    sizes: Vec<usize>,
    /// A hash of all that is known to set each member apart.
    signatures: Vec<u64>,
    /// The members of classes that could still split.
    open: Vec<usize>,
}

impl Partition {
    fn new(signatures: Vec<u64>) -> Self {
        Self {
            class: vec![0; signatures.len()],
            sizes: vec![signatures.len()],
            open: (0..signatures.len()).collect(),
            signatures,
        }
    }

    /// Splits each class by signature, and returns the members that changed class. The largest
    /// part keeps its number, so no member moves more than log₂ n times.
    fn split(&mut self) -> Vec<usize> {
        let (class, signatures) = (&self.class, &self.signatures);
        self.open.sort_by_key(|&i| (class[i], signatures[i]));
        let mut leaving = Vec::new();
        for members in self.open.chunk_by(|&a, &b| class[a] == class[b]) {
            let parts = || members.chunk_by(|&a, &b| signatures[a] == signatures[b]);
            let stays = parts().max_by_key(|part| part.len()).map(|part| part[0]);
            leaving.extend(parts().filter(|part| Some(part[0]) != stays));
        }
        let mut moved = Vec::new();
        for part in leaving {
            self.sizes[self.class[part[0]]] -= part.len();
            part.iter().for_each(|&i| self.class[i] = self.sizes.len());
            self.sizes.push(part.len());
            moved.extend(part);
        }
        self.open.retain(|&i| self.sizes[self.class[i]] > 1);
        moved.sort_unstable();
        moved
    }

    /// Numbers the classes by their first members, which keeps a banded matrix banded, and
    /// returns those members.
    fn renumber(&mut self) -> Vec<usize> {
        let mut numbers = vec![usize::MAX; self.sizes.len()];
        let (mut firsts, mut sizes) = (Vec::new(), Vec::new());
        for (member, class) in self.class.iter_mut().enumerate() {
            if numbers[*class] == usize::MAX {
                numbers[*class] = firsts.len();
                firsts.push(member);
                sizes.push(self.sizes[*class]);
            }
            *class = numbers[*class];
        }
        self.sizes = sizes;
        firsts
    }
}

/// A hash of a transition probability and the class at its other end. The last bits are rounded
/// off, so that 1 − 0.9 and 0.1 count as equal.
fn edge(probability: f64, class: usize) -> u64 {
    match (probability.to_bits() + (1 << 11)) >> 12 {
        0 => 0,
        rounded => mix(mix(rounded).wrapping_add(class as u64)),
    }
}

fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    value ^ value >> 32
}
