//! Walker's alias method, in integers, on 16 random bits a symbol.
//!
//! Each input has 2ᵇ equally likely columns, each shared by two outputs. The low b bits of a draw
//! pick the column, and the others begin a uniform number that is compared with the column's
//! threshold. Only if they equal the threshold's own first bits are 64 more drawn, so rare
//! transitions are exact and common ones are cheap. For a small channel, what the column and the
//! first 8 bits decide is tabulated.

use rand::Rng;

use super::Dmc;
use crate::Symbol;

/// Probabilities are multiples of 2^−`PRECISION`.
const PRECISION: u32 = 16 + 64;

/// In the shortcut: the first 8 bits do not decide.
const UNDECIDED: u8 = u8::MAX;

/// The symbols that take the shortcut together.
const BLOCK: usize = 256;

#[derive(Clone, Copy, Default)]
#[repr(align(8))]
struct Column {
    /// The first 16 − b bits of the threshold, and then the column's own number: the draw that
    /// ties.
    threshold: u16,
    /// The output below the threshold, and the one from it on.
    outputs: [u16; 2],
}

pub(super) struct AliasTable {
    column_bits: u32,
    columns: Vec<Column>,
    /// The last 64 bits of each threshold.
    remainders: Vec<u64>,
    /// The output by input, column and first 8 bits. Any `u16` is an index, so none is checked.
    shortcut: Option<Box<[u8; 1 << 16]>>,
}

impl AliasTable {
    /// The table for a channel of at most 2¹⁶ outputs.
    pub fn new(dmc: &Dmc) -> Self {
        let column_bits = dmc.outputs().next_power_of_two().ilog2();
        let size = dmc.inputs() << column_bits;
        let mut table = Self {
            column_bits,
            columns: Vec::with_capacity(size),
            remainders: Vec::with_capacity(size),
            shortcut: None,
        };
        dmc.rows().for_each(|row| table.push(row));
        if size <= 256 && column_bits < 8 {
            table.shortcut = Some(table.tabulate());
        }
        table
    }

    fn tabulate(&self) -> Box<[u8; 1 << 16]> {
        let mut shortcut = Box::new([UNDECIDED; 1 << 16]);
        for (outputs, column) in shortcut.chunks_mut(256).zip(&self.columns) {
            let tie = usize::from(column.threshold >> 8);
            outputs[..tie].fill(column.outputs[0] as u8);
            outputs[tie + 1..].fill(column.outputs[1] as u8);
        }
        shortcut
    }

    fn push(&mut self, row: &[f64]) {
        let (width, one) = (1 << self.column_bits, 1u128 << PRECISION);
        let mut masses: Vec<u128> = row.iter().map(|p| (p * one as f64) as u128).collect();
        masses.resize(width, 0);
        // The likeliest output absorbs the rounding of the row's sum.
        let sum: u128 = masses.iter().sum();
        if let Some(largest) = masses.iter_mut().max() {
            *largest = *largest + one - sum;
        }

        let full = one >> self.column_bits;
        let (mut short, mut long): (Vec<_>, Vec<_>) = (0..width).partition(|&j| masses[j] < full);
        let mut aliases: Vec<usize> = (0..width).collect();
        while let (Some(filled), Some(&donor)) = (short.pop(), long.last()) {
            aliases[filled] = donor;
            masses[donor] -= full - masses[filled];
            if masses[donor] < full {
                short.extend(long.pop());
            }
        }
        for (j, (mass, alias)) in masses.into_iter().zip(aliases).enumerate() {
            // A full column is its own alias, and needs no threshold.
            let threshold = mass % full;
            self.remainders.push(threshold as u64);
            self.columns.push(Column {
                threshold: ((threshold >> 64) << self.column_bits) as u16 | j as u16,
                outputs: [j as u16, alias as u16],
            });
        }
    }

    /// Draws an output for each of `sent`, up to the first that is no input of the channel, and
    /// returns how many that is.
    pub fn sample<S: Symbol, T: Symbol>(
        &self,
        sent: &[S],
        draws: &[[u8; 2]],
        fine: &mut impl Rng,
        received: &mut [T],
    ) -> usize {
        let largest = sent.iter().copied().fold(S::default(), S::max).index();
        let are_inputs = largest << self.column_bits < self.columns.len();
        let Some(shortcut) = self.shortcut.as_deref().filter(|_| are_inputs) else {
            return self.sample_each(sent, draws, fine, received);
        };
        let shift = 8 + self.column_bits;
        let blocks = sent.chunks(BLOCK).zip(draws.chunks(BLOCK));
        // A pass for each step, so that all but the look-up vectorise.
        for ((sent, draws), received) in blocks.zip(received.chunks_mut(BLOCK)) {
            let (mut indices, mut outputs) = ([0u16; BLOCK], [0; BLOCK]);
            for ((index, &input), &draw) in indices.iter_mut().zip(sent).zip(draws) {
                *index = input.into() << shift | u16::from_be_bytes(draw) & ((1 << shift) - 1);
            }
            for (output, &index) in outputs.iter_mut().zip(&indices[..sent.len()]) {
                *output = shortcut[usize::from(index)];
            }
            for (received, output) in received.iter_mut().zip(outputs) {
                *received = T::from_index(output.into());
            }
            for (group, &bytes) in outputs.as_chunks::<8>().0.iter().enumerate() {
                // Outputs are below 128, so only the undecided have their high bit set.
                let mut undecided = u64::from_le_bytes(bytes) & u64::from_le_bytes([0x80; 8]);
                while undecided != 0 {
                    let at = 8 * group + undecided.trailing_zeros() as usize / 8;
                    self.sample_each(&sent[at..=at], &draws[at..], fine, &mut received[at..]);
                    undecided &= undecided - 1;
                }
            }
        }
        sent.len()
    }

    fn sample_each<S: Symbol, T: Symbol>(
        &self,
        sent: &[S],
        draws: &[[u8; 2]],
        fine: &mut impl Rng,
        received: &mut [T],
    ) -> usize {
        let width = 1 << self.column_bits;
        let columns = self.columns.as_slice();
        for (done, ((input, &draw), output)) in sent.iter().zip(draws).zip(received).enumerate() {
            let draw = u16::from_le_bytes(draw);
            let index = input.index() * width + (usize::from(draw) & (width - 1));
            let Some(column) = columns.get(index) else {
                return done;
            };
            let mut side = draw > column.threshold;
            if draw == column.threshold {
                side = self.break_tie(index, fine);
            }
            *output = T::from_index(column.outputs[usize::from(side)].into());
        }
        sent.len()
    }

    #[cold]
    fn break_tie(&self, index: usize, fine: &mut impl Rng) -> bool {
        fine.next_u64() >= self.remainders[index]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Adds up, over all 2¹⁶ draws, the exact probability of each output.
    fn probabilities(table: &AliasTable, outputs: usize) -> Vec<f64> {
        let mut masses = vec![0u128; outputs.next_power_of_two()];
        for draw in 0..=u16::MAX {
            let index = usize::from(draw) % masses.len();
            let column = table.columns[index];
            let below = match draw.cmp(&column.threshold) {
                std::cmp::Ordering::Less => 1 << 64,
                std::cmp::Ordering::Equal => u128::from(table.remainders[index]),
                std::cmp::Ordering::Greater => 0,
            };
            masses[usize::from(column.outputs[0])] += below;
            masses[usize::from(column.outputs[1])] += (1 << 64) - below;
        }
        let one = (1u128 << PRECISION) as f64;
        masses.iter().map(|&mass| mass as f64 / one).collect()
    }

    #[test]
    fn the_shortcut_changes_no_output() {
        use crate::channel::{Purpose, generator};

        let draws = Vec::from_iter((0..=u16::MAX).map(u16::to_le_bytes));
        for (inputs, outputs) in [(2, 3), (16, 16), (2, 128), (256, 1)] {
            let total = (outputs * (outputs + 1) / 2) as f64;
            let row =
                |i| Vec::from_iter((0..outputs).map(|j| ((i + j) % outputs + 1) as f64 / total));
            let table = AliasTable::new(&Dmc::new((0..inputs).map(row)).unwrap());
            assert!(table.shortcut.is_some());
            let sent = Vec::from_iter((0..65_001).map(|i| (i / 3 % inputs) as u8));
            let (mut fast, mut slow) = (vec![0u8; sent.len()], vec![0u8; sent.len()]);
            let fine = || generator(0, Purpose::FineNoise, 0);
            table.sample(&sent, &draws, &mut fine(), &mut fast);
            table.sample_each(&sent, &draws, &mut fine(), &mut slow);
            assert!(fast == slow, "{inputs} × {outputs}");
        }
    }

    #[test]
    fn tables_hold_rare_and_impossible_transitions_exactly() {
        let ramp = (0..40_000).map(|j| f64::from(j) / (20_000.0 * 39_999.0));
        let rows = [
            vec![1.0],
            vec![0.0, 1.0, 0.0],
            vec![1e-18, 0.7, 0.0, 0.3 - 1e-7, 1e-7],
            ramp.collect(),
        ];
        for row in rows {
            let dmc = Dmc::new([&row]).unwrap();
            let found = probabilities(&AliasTable::new(&dmc), row.len());
            for (j, found) in found.iter().enumerate() {
                let wanted = row.get(j).copied().unwrap_or(0.0);
                assert!((found - wanted).abs() <= 1e-10 * wanted + 1e-24, "{j}");
                assert_eq!(*found == 0.0, wanted == 0.0);
            }
        }
    }
}
