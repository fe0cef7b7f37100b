//! A target and a frame size, in the terms that the design works in.

use crate::{FrameSize, Pmf};

/// A tilted cost from which on a symbol is too rare to matter.
const HOPELESS: f64 = 28.0;

/// What is to be designed.
pub(super) struct Task {
    pub size: FrameSize,
    /// −log₂ of each probability, less that of the likeliest symbol; infinite for unused symbols.
    pub costs: Vec<f64>,
    /// −log₂ of the largest probability.
    least_cost: f64,
    /// The usable symbols, likeliest first.
    pub ranked: Vec<u16>,
    /// The power of the target whose entropy is the frame's rate, or nearest to it.
    pub power: f64,
    /// The mean cost under that power: what an endless frame would reach.
    pub ideal_cost: f64,
    /// The standard deviation of a symbol's information under that power.
    pub spread: f64,
}

impl Task {
    pub fn new(target: &Pmf, size: FrameSize) -> Self {
        let mut costs = target.information();
        let least_cost = costs.iter().copied().fold(f64::INFINITY, f64::min);
        costs.iter_mut().for_each(|cost| *cost -= least_cost);
        let cost = |symbol: &u16| costs[usize::from(*symbol)];
        let symbols = (0..=u16::MAX).take(costs.len());
        let mut ranked: Vec<u16> = symbols.filter(|s| cost(s).is_finite()).collect();
        ranked.sort_by(|a, b| cost(a).total_cmp(&cost(b)));

        let power = Pmf::gibbs_power(&costs, size.bits as f64 / size.symbols as f64);
        let tilted = Pmf::gibbs(&costs, power);
        let ideal_cost = tilted.mean(&costs);
        let square = |cost: &f64| (cost - ideal_cost) * (cost - ideal_cost);
        let variance = tilted.mean(&costs.iter().map(square).collect::<Vec<_>>());
        Self {
            size,
            costs,
            least_cost,
            ranked,
            power,
            ideal_cost,
            spread: power * libm::sqrt(variance),
        }
    }

    pub fn alphabet(&self) -> usize {
        self.costs.len()
    }

    /// The bits that it takes to number the symbols.
    pub fn symbol_bits(&self) -> usize {
        self.alphabet().next_power_of_two().ilog2() as usize
    }

    /// Bits per symbol.
    pub fn rate(&self) -> f64 {
        self.size.bits as f64 / self.size.symbols as f64
    }

    /// The costs of the usable symbols, cheapest first.
    pub fn ranked_costs(&self) -> Vec<f64> {
        let cost = |&symbol: &u16| self.costs[usize::from(symbol)];
        self.ranked.iter().map(cost).collect()
    }

    /// −log₂ of the target's `symbols` likeliest symbols, raised to a positive `power` and
    /// normalised.
    pub fn tilted(&self, power: f64, symbols: usize) -> Vec<f64> {
        let mut costs = vec![f64::INFINITY; self.alphabet()];
        for &symbol in self.ranked.iter().take(symbols) {
            costs[usize::from(symbol)] = self.costs[usize::from(symbol)];
        }
        let mut costs = Pmf::gibbs(&costs, power).information();
        let hopeless = costs.iter_mut().filter(|cost| **cost >= HOPELESS);
        hopeless.for_each(|cost| *cost = f64::INFINITY);
        costs
    }

    /// The number of symbols that matter at the frame's rate.
    pub fn likely_symbols(&self) -> usize {
        let costs = self.tilted(self.power, usize::MAX);
        costs.iter().filter(|cost| cost.is_finite()).count()
    }

    /// The divergence per symbol of frames whose symbols have this PMF.
    pub fn divergence(&self, pmf: &Pmf) -> f64 {
        self.divergence_at(pmf.mean(&self.costs) * self.size.symbols as f64)
    }

    /// The divergence per symbol of any matcher whose frames have this mean cost.
    pub fn divergence_at(&self, frame_cost: f64) -> f64 {
        (self.least_cost + frame_cost / self.size.symbols as f64 - self.rate()).max(0.0)
    }
}
