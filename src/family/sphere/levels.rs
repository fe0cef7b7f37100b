//! The energies of the symbols, as the smallest integers that rank frames in the same way.

use crate::{Error, Result};

/// The highest energy of a symbol. That of a frame then stays exact in any reader of JSON.
const HIGHEST_ENERGY: u64 = 1 << 36;

/// The usable symbols in the order of their energies, ties by index.
///
/// A symbol's *weight* is its energy less the least one, over the common divisor of these
/// differences: 1, 9, 25, 49 become 0, 1, 3, 6. The *level* of a frame is the sum of its weights.
pub(super) struct Levels {
    pub symbols: Vec<u16>,
    pub weights: Vec<u64>,
    least: u64,
    unit: u64,
    /// For every λ > 0, at most 2^(λL) · (Σ 2^(−λw))ᴺ frames are within the level L. This sizes a
    /// trellis before it is built. Each entry is a λ, and log₂ of its sum.
    chernoff: Vec<(f64, f64)>,
}

impl Levels {
    /// `None` stands for a symbol that is never sent.
    pub fn new(energies: &[Option<u64>]) -> Result<Self> {
        let usable = energies.iter().zip(0..=u16::MAX);
        let mut usable: Vec<_> = usable.filter_map(|(e, s)| Some(((*e)?, s))).collect();
        usable.sort_unstable();
        let [(least, _), .., (most, dearest)] = usable[..] else {
            let name = "the number of symbols that can be sent";
            return Err(Error::value(name, usable.len() as f64, "at least 2"));
        };
        if most > HIGHEST_ENERGY {
            let (index, value) = (dearest.into(), most as f64);
            return Err(Error::entry("the energy", index, value, "at most 2^36"));
        }
        let excess = usable.iter().map(|(energy, _)| energy - least);
        let unit = common_divisor(excess.clone());
        let weights: Vec<u64> = excess.map(|excess| excess / unit).collect();
        let line = |quarter: i32| {
            let slope = libm::exp2(f64::from(quarter) / 4.0);
            let term = |&weight: &u64| libm::exp2(-slope * weight as f64);
            (slope, libm::log2(weights.iter().map(term).sum()))
        };
        Ok(Self {
            symbols: usable.iter().map(|&(_, symbol)| symbol).collect(),
            chernoff: (-120..=20).map(line).collect(),
            weights,
            least,
            unit,
        })
    }

    /// The first level above that of every frame.
    pub fn highest(&self, length: usize) -> u64 {
        length as u64 * self.weights[self.weights.len() - 1] + 1
    }

    /// The energy of a frame at `level`.
    pub fn energy(&self, length: usize, level: u64) -> u64 {
        length as u64 * self.least + level * self.unit
    }

    /// The highest level within `max_energy`.
    pub fn level(&self, length: usize, max_energy: u64) -> Result<u64> {
        let expected = "at least that of the cheapest frame";
        let spare = (max_energy.checked_sub(self.energy(length, 0)))
            .ok_or_else(|| Error::value("the maximum energy", max_energy as f64, expected))?;
        Ok((spare / self.unit).min(self.highest(length)))
    }

    /// The weights that a frame at `level` can hold.
    pub fn within(&self, level: u64) -> &[u64] {
        &self.weights[..self.weights.partition_point(|&weight| weight <= level)]
    }

    /// By Chernoff's bound, no more bits than these fit within `level`.
    pub fn most_bits(&self, length: usize, level: u64) -> f64 {
        let bound = |&(slope, sum): &(f64, f64)| slope * level as f64 + sum * length as f64;
        self.chernoff
            .iter()
            .map(bound)
            .fold(f64::INFINITY, f64::min)
    }

    /// By the same bound, no lower level than this carries `bits`.
    pub fn least_level(&self, length: usize, bits: f64) -> u64 {
        let bound = |&(slope, sum): &(f64, f64)| (bits - sum * length as f64) / slope;
        (self.chernoff.iter().map(bound).fold(0.0, f64::max) as u64).min(self.highest(length))
    }

    /// A level that is likely to carry `bits`: the bound is too high by a factor that grows as √N.
    pub fn ample_level(&self, length: usize, bits: f64) -> u64 {
        let level = self.least_level(length, bits + libm::log2(length as f64) / 2.0 + 4.0);
        (level + 1).min(self.highest(length))
    }
}

/// The greatest common divisor, or 1 if all are zero.
pub(super) fn common_divisor(numbers: impl Iterator<Item = u64>) -> u64 {
    let euclid = |mut a: u64, mut b: u64| {
        while b > 0 {
            (a, b) = (b, a % b);
        }
        a
    };
    numbers.fold(0, euclid).max(1)
}
