//! ESS and OESS as the manual defines them, on big integers.

use num_bigint::BigUint;

use super::Definition;
use crate::family::Oracle;
use crate::family::kind::Precision;

pub(super) struct Textbook {
    bits: usize,
    length: usize,
    /// Each usable symbol with its weight, in their order.
    symbols: Vec<(usize, u16)>,
    /// The sets of frames in their order, each as a level and its counts.
    sets: Vec<(usize, Vec<Vec<BigUint>>)>,
}

impl Textbook {
    pub fn new(code: &Definition) -> Self {
        let length = code.size.symbols;
        let usable = code.energies.iter().enumerate();
        let mut symbols: Vec<_> = usable
            .filter_map(|(s, e)| Some(((*e)?, s as u16)))
            .collect();
        symbols.sort();
        let least = symbols[0].0;
        let mut unit = 0;
        for (energy, _) in &symbols {
            let mut other = energy - least;
            while other > 0 {
                (unit, other) = (other, unit % other);
            }
        }
        let weigh = |excess: u64| usize::try_from(excess / unit.max(1)).unwrap_or(usize::MAX);
        let symbols: Vec<_> = symbols
            .iter()
            .map(|&(e, s)| (weigh(e - least), s))
            .collect();
        let beyond_all = symbols[symbols.len() - 1]
            .0
            .saturating_mul(length)
            .saturating_add(1);
        let top = weigh(code.max_energy - least * length as u64).min(beyond_all);

        let count = |holds_empty: fn(usize) -> bool| {
            let mut rows = vec![Vec::from_iter(
                (0..=top).map(|e| BigUint::from(holds_empty(e))),
            )];
            for n in 0..length {
                let sum = |e: usize| {
                    let fitting = symbols.iter().filter(|(weight, _)| *weight <= e);
                    let sum: BigUint = fitting.map(|(weight, _)| &rows[n][e - weight]).sum();
                    let kept = match code.precision {
                        Precision::Exact => u64::MAX,
                        Precision::Bits(bits) => bits.into(),
                    };
                    let dropped = sum.bits().saturating_sub(kept);
                    sum >> dropped << dropped
                };
                rows.push((0..=top).map(sum).collect());
            }
            rows
        };
        let sets = match top {
            1.. if code.ordered => vec![(top - 1, count(|_| true)), (top, count(|e| e == 0))],
            _ => vec![(top, count(|_| true))],
        };
        Self {
            bits: code.size.bits,
            length,
            symbols,
            sets,
        }
    }

    fn weight(&self, symbol: u16) -> Option<usize> {
        Some(self.symbols.iter().find(|(_, s)| *s == symbol)?.0)
    }
}

impl Oracle for Textbook {
    fn unit(&self, bits: &mut dyn Iterator<Item = bool>) -> Vec<u16> {
        let push = |rank: BigUint, bit| rank * 2u8 + u8::from(bit);
        let mut rank = bits.take(self.bits).fold(BigUint::ZERO, push);
        let mut is_within = |count: &BigUint| {
            let within = rank < *count;
            if !within {
                rank -= count;
            }
            within
        };
        let set = self
            .sets
            .iter()
            .find(|(e, rows)| is_within(&rows[self.length][*e]));
        let (mut level, rows) = set.map(|(level, rows)| (*level, rows)).expect("2^K frames");
        let mut next = |n: usize| {
            let found = self
                .symbols
                .iter()
                .find(|(w, _)| is_within(&rows[n][level - w]));
            let (weight, symbol) = found.expect("a count is at most its sum");
            level -= weight;
            *symbol
        };
        (0..self.length).rev().map(&mut next).collect()
    }

    fn bits(&self, symbols: &[u16]) -> Result<Vec<bool>, Vec<u16>> {
        let add = |sum: usize, &symbol| sum.checked_add(self.weight(symbol)?);
        let total = symbols.iter().try_fold(0, add);
        let (mut rank, mut set) = (BigUint::ZERO, &self.sets[0]);
        if let Some(top) = self.sets.get(1).filter(|(level, _)| total == Some(*level)) {
            (rank, set) = (set.1[self.length][set.0].clone(), top);
        }
        let mut level = set.0;
        for (&symbol, n) in symbols.iter().zip((0..self.length).rev()) {
            let Some(weight) = self.weight(symbol).filter(|&weight| weight <= level) else {
                break;
            };
            for (weight, _) in self.symbols.iter().take_while(|(_, s)| *s != symbol) {
                rank += &set.1[n][level - weight];
            }
            level -= weight;
        }
        Ok((0..self.bits as u64)
            .rev()
            .map(|bit| rank.bit(bit))
            .collect())
    }
}
