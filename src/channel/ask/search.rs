//! ASK's part in the search for its best input.

use std::f64::consts::LOG2_E;

use super::{Ask, quadrature};
use crate::channel::Capacity;
use crate::channel::scale::{Effort, Scalable, Spacing};
use crate::channel::solver::{TOLERANCE, problem, working_set};
use crate::{Pmf, Result};

impl Scalable for Ask {
    fn energies(&self) -> Vec<f64> {
        Ask::energies(self)
    }

    fn ceiling(&self) -> f64 {
        let shannon = libm::log1p(1.0 / self.noise_variance()) * LOG2_E / 2.0;
        shannon.min(libm::log2(self.order as f64))
    }

    fn reached_by(&self, pmf: Pmf) -> Capacity {
        Capacity::new(self.rate(&pmf), self.ceiling(), pmf)
    }

    fn effort(&self) -> Effort {
        Effort {
            powers: [0.25 / self.energies()[0], 8.0],
            sections: 36,
            scales: [40, 20, 20_000 / self.order.max(12)],
            tolerance: TOLERANCE,
            noise: 1e-13,
            fourth_moment: 3.0,
        }
    }

    fn solve(&self, energy: f64, _: &[Spacing]) -> Spacing {
        let amplitudes = &self.levels()[self.order / 2..];
        let (mut inputs, outputs) = quadrature::folded(amplitudes, self.spacing(energy));
        // The solver needs some room above the least energy.
        let least = amplitudes[0] * amplitudes[0];
        let room = (energy - least).max(1e-12 * energy);
        for (input, amplitude) in inputs.iter_mut().zip(amplitudes) {
            input.excess = (amplitude * amplitude - least) / room - 1.0;
        }
        let inputs = Vec::from_iter(&inputs);
        let solution = working_set::solve(&inputs, outputs);
        let divergences = problem::divergences(&inputs, &solution.masses, outputs);
        let slope = solution.multiplier / room;
        let (mut rate, mut bound) = (0.0, 0.0f64);
        for ((d, mass), amplitude) in divergences.iter().zip(&solution.masses).zip(amplitudes) {
            rate += mass * d;
            bound = bound.max(d - slope * (amplitude * amplitude - energy));
        }
        Spacing {
            energy,
            masses: solution.masses,
            rate: rate * LOG2_E,
            bound: bound * LOG2_E,
            slope: slope * LOG2_E,
        }
    }

    /// Each amplitude's mass goes in halves to its two points.
    fn pmf(&self, Spacing { masses, .. }: &Spacing) -> Result<Pmf> {
        let share = |level: &f64| masses[level.abs() as usize / 2] / (1.0 + level.abs().min(1.0));
        Pmf::new(Vec::from_iter(self.levels().iter().map(share)))
    }
}
