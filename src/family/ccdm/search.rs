//! The cheapest composition that has enough arrangements.
//!
//! With a cost of −log₂ p for each symbol, it has the least divergence. The task is to minimise the
//! cost of the counts c, while their *repeats* Σ log₂ c! stay within a budget. For any power λ, the
//! least λ·cost + repeats is an apportionment of the target's λ-th power. The largest λ within the
//! budget leaves a little of it unspent, and branch and bound looks for what that can buy.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::LN_2;

use crate::Pmf;
use crate::bisection::bisect;

/// Costs are rounded to multiples of this, so that the last digits of a target decide nothing.
const GRAIN: f64 = 1.0 / (1 << 24) as f64;

/// Frames whose costs are closer than this tie, and the one with more arrangements is the better.
const TIE: f64 = 1.0 / (1 << 12) as f64;

/// The symbols whose counts are varied, and the counts that are tried in all.
const VARIED: usize = 24;
const TRIALS: usize = 1 << 20;

/// The counts of `symbols` symbols with at least 2^`needed` arrangements. If there are none, those
/// with the most.
pub(super) fn best(target: &Pmf, symbols: usize, needed: f64) -> Vec<u32> {
    let costs = target.information();
    let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
    let rounded = |symbol: usize| libm::round((costs[symbol] - least) / GRAIN) * GRAIN;
    let mut ranked: Vec<usize> = (0..costs.len()).filter(|&s| costs[s].is_finite()).collect();
    ranked.sort_by(|&a, &b| rounded(a).total_cmp(&rounded(b)));
    // No frame has room for more different symbols.
    ranked.truncate(symbols);
    let log2_factorials: Vec<f64> = (1..=symbols + 2)
        .map(|n| libm::lgamma(n as f64) / LN_2)
        .collect();
    let problem = Problem {
        costs: ranked.iter().copied().map(rounded).collect(),
        symbols,
        budget: log2_factorials[symbols] - needed,
        log2_factorials,
    };
    let mut counts = vec![0; costs.len()];
    for (symbol, count) in ranked.into_iter().zip(problem.solve()) {
        counts[symbol] = count as u32;
    }
    counts
}

struct Problem {
    /// Ascending.
    costs: Vec<f64>,
    symbols: usize,
    budget: f64,
    log2_factorials: Vec<f64>,
}

impl Problem {
    fn solve(&self) -> Vec<usize> {
        let (ends, at) = ([-40.0, 32.0], |it| self.apportion(libm::exp2(it)));
        let [counts, beyond] = ends.map(at);
        if self.unspent(&beyond) >= 0.0 {
            return beyond;
        } else if self.unspent(&counts) < 0.0 {
            return counts;
        }
        let ends = bisect(ends, 40, |exponent| self.unspent(&at(exponent)) >= 0.0);
        let [mut counts, beyond] = ends.map(at);
        self.approach(&mut counts, &beyond);
        Search::new(self, libm::exp2(ends[0]), counts).run()
    }

    fn unspent(&self, counts: &[usize]) -> f64 {
        self.budget
            - counts
                .iter()
                .map(|&count| self.log2_factorials[count])
                .sum::<f64>()
    }

    /// The repeats that a symbol adds when it occurs for the `count`-th time.
    fn repeat(&self, count: usize) -> f64 {
        self.log2_factorials[count] - self.log2_factorials[count - 1]
    }

    /// The counts of least `power`·cost + repeats, by Jefferson's method: each gets its share
    /// rounded down, and the rest go one by one where they add least.
    fn apportion(&self, power: f64) -> Vec<usize> {
        let pmf = Pmf::gibbs(&self.costs, power);
        let share = |p: &f64| (p * self.symbols as f64) as usize;
        let mut counts: Vec<usize> = pmf.probabilities().iter().map(share).collect();
        // Floats that are not negative are in the order of their bits.
        let next = |symbol: usize, count| {
            let added = power * self.costs[symbol] + self.repeat(count + 1);
            Reverse((added.to_bits(), symbol))
        };
        let mut queue: BinaryHeap<_> = counts
            .iter()
            .enumerate()
            .map(|(s, &count)| next(s, count))
            .collect();
        for _ in counts.iter().sum()..self.symbols {
            let mut first = queue.peek_mut().expect("some symbol is usable");
            let symbol = first.0.1;
            counts[symbol] += 1;
            *first = next(symbol, counts[symbol]);
        }
        counts
    }

    /// Moves symbols towards `beyond` while the budget lasts. Where costs tie, the counts on the
    /// two sides of a power differ by many such moves.
    fn approach(&self, counts: &mut [usize], beyond: &[usize]) {
        let excess = |a: &[usize], b: &[usize]| -> Vec<usize> {
            let repeated =
                |symbol: usize| std::iter::repeat_n(symbol, a[symbol].saturating_sub(b[symbol]));
            (0..a.len()).flat_map(repeated).collect()
        };
        let mut unspent = self.unspent(counts);
        for (from, to) in excess(counts, beyond)
            .into_iter()
            .rev()
            .zip(excess(beyond, counts))
        {
            unspent -= self.repeat(counts[to] + 1) - self.repeat(counts[from]);
            if unspent < 0.0 {
                return;
            }
            (counts[from], counts[to]) = (counts[from] - 1, counts[to] + 1);
        }
    }
}

/// How some counts differ from those at the start of a [`Search`].
#[derive(Clone, Copy, Default)]
struct Change {
    symbols: isize,
    cost: f64,
    repeats: f64,
}

struct Search<'a> {
    problem: &'a Problem,
    power: f64,
    /// The most that any symbol of the start adds to `power`·cost + repeats, and no other adds less.
    price: f64,
    unspent: f64,
    start: Vec<usize>,
    /// The symbols that are varied, the rarest first, each with its change in count.
    steps: Vec<(usize, isize)>,
    best: (Change, Vec<(usize, isize)>),
    trials: usize,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem, power: f64, start: Vec<usize>) -> Self {
        let last = |s: usize| power * problem.costs[s] + problem.repeat(start[s]);
        let mut search = Self {
            problem,
            power,
            price: (0..start.len())
                .filter(|&s| start[s] > 0)
                .map(last)
                .fold(0.0, f64::max),
            unspent: problem.unspent(&start),
            start,
            steps: Vec::new(),
            best: Default::default(),
            trials: TRIALS,
        };
        let reluctance = |symbol| {
            let changes = [-1, 1].map(|step| search.changed(Change::default(), symbol, step));
            changes
                .into_iter()
                .flatten()
                .map(|change| search.regret(change))
                .fold(f64::INFINITY, f64::min)
        };
        let mut varied: Vec<_> = (0..search.start.len())
            .map(|s| (reluctance(s), s))
            .collect();
        varied.sort_by(|a, b| a.0.total_cmp(&b.0));
        search.steps = varied
            .iter()
            .take(VARIED)
            .map(|varied| (varied.1, 0))
            .collect();
        search.steps.sort_by_key(|step| Reverse(step.0));
        search
    }

    /// Near changes come first, as the trials may run out.
    fn run(mut self) -> Vec<usize> {
        for halvings in (0..16).rev() {
            self.branch(0, Change::default(), 1.0 / f64::from(1 << halvings));
        }
        for (symbol, step) in self.best.1 {
            self.start[symbol] = self.start[symbol].wrapping_add_signed(step);
        }
        self.start
    }

    fn changed(&self, change: Change, symbol: usize, step: isize) -> Option<Change> {
        let (old, repeats) = (self.start[symbol], &self.problem.log2_factorials);
        Some(Change {
            symbols: change.symbols + step,
            cost: change.cost + step as f64 * self.problem.costs[symbol],
            repeats: change.repeats + (repeats.get(old.checked_add_signed(step)?)? - repeats[old]),
        })
    }

    /// No change of a count lowers this, as the start is the best at its power.
    fn regret(&self, change: Change) -> f64 {
        self.power * change.cost + change.repeats - self.price * change.symbols as f64
    }

    /// Tries the counts from `depth` on, up to this `part` of the regret that an improvement has.
    fn branch(&mut self, depth: usize, so_far: Change, part: f64) {
        let symbol = self.steps[depth].0;
        if depth + 1 == self.steps.len() {
            self.steps[depth].1 = -so_far.symbols;
            if let Some(change) = self.changed(so_far, symbol, -so_far.symbols) {
                self.offer(change);
            }
            return;
        }
        for (mut step, direction) in [(0, 1), (-1, -1)] {
            while let Some(change) = self.changed(so_far, symbol, step)
                && self.regret(change)
                    <= part * (self.power * (self.best.0.cost + TIE) + self.unspent)
                && self.trials > 0
            {
                (self.steps[depth].1, self.trials) = (step, self.trials - 1);
                self.branch(depth + 1, change, part);
                step += direction;
            }
        }
    }

    fn offer(&mut self, change: Change) {
        let (saved, best) = (self.best.0.cost - change.cost, self.best.0);
        let is_better = saved > TIE || saved >= -TIE && change.repeats < best.repeats - 1e-9;
        if is_better && change.repeats <= self.unspent {
            self.best = (change, self.steps.clone());
        }
    }
}
