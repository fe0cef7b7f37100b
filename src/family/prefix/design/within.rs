//! Prefix codes within a cost limit.
//!
//! At the critical strength of the [search](crate::family::cost), many blocks may change their
//! lengths at once, and leave much of the limit unspent; a second bisection changes them one at a
//! time.

use super::block::{self, Blocks};
use super::draft::{Draft, Words};
use super::limit;
use super::ranking::{Dealer, Ranking, share, snap};
use super::shape::Shape;
use super::tuned::Tuning;
use crate::Result;
use crate::book::list::WordList;
use crate::channel::CostLimit;
use crate::family::cost::{Search, is_within, unreachable};

/// The best member of `shape` that the search finds within `limit`, given the one that is best
/// regardless of cost.
pub(super) fn fit(free: Draft, shape: Shape, u: &[f64], limit: &CostLimit) -> Result<Draft> {
    if free.carries_data() && is_within(free.mean(limit.costs()), limit) {
        return Ok(free);
    }
    let (cheapest, mut search) = (Cheapest::new(u, limit), Search::new(&free, u, limit));
    let least = match shape {
        Shape::Blocks(kind) => cheapest.mean_cost(2 * kind.block),
        Shape::Tuned(tuning) => cheapest.mean_cost(tuning.max_depth + 1),
    };
    if !is_within(least, limit) {
        return Err(unreachable(limit, least));
    }
    if block::usable(u) < 2 {
        return Ok(free);
    }
    match shape {
        Shape::Blocks(kind) => {
            if let Some(strength) = search.bisect(&|u| shape.draft(u, true), 30)? {
                search.split_ties(kind, strength)?;
            }
        }
        Shape::Tuned(tuning) => {
            search.offer(cheapest.two_words(tuning));
            let quick = Shape::Tuned(Tuning {
                quick: true,
                ..tuning
            });
            search.bisect(&|u| quick.draft(u, true), 12)?;
        }
    }
    search.finish()
}

/// The two cheapest symbols, of which the cheapest codes that carry data are made.
struct Cheapest<'a> {
    symbols: [usize; 2],
    limit: &'a CostLimit,
}

impl<'a> Cheapest<'a> {
    fn new(u: &[f64], limit: &'a CostLimit) -> Self {
        // A symbol outside the target comes last: only a wider limit could bring it in.
        let key = |&symbol: &usize| {
            (
                u[symbol].is_infinite(),
                limit.costs()[symbol].abs().to_bits(),
            )
        };
        let mut symbols: Vec<usize> = (0..u.len()).collect();
        symbols.sort_by_key(key);
        Self {
            symbols: [symbols[0], symbols[1.min(u.len() - 1)]],
            limit,
        }
    }

    /// The mean cost if one symbol in `period` is the dearer one.
    fn mean_cost(&self, period: usize) -> f64 {
        let [first, second] = self.symbols.map(|symbol| self.limit.costs()[symbol]);
        first + (second - first) / period as f64
    }

    /// The dearer symbol as one word, and as the other the shortest run of the cheaper that meets
    /// the limit.
    fn two_words(&self, tuning: Tuning) -> Draft {
        let is_enough = |run: &usize| is_within(self.mean_cost(run + 1), self.limit);
        let run = (1..tuning.max_depth).find(is_enough);
        let [first, second] = self.symbols.map(|symbol| symbol as u16);
        let mut words = WordList::default();
        words.push(1, &vec![first; run.unwrap_or(tuning.max_depth)]);
        words.push(1, &[second]);
        Draft::of_words(self.limit.costs().len(), words)
    }
}

impl Search<'_, Words> {
    /// Gives the first so many blocks a little more than the critical `strength`, and the others a
    /// little less. Every such code is as good as the two on either side, for what it costs.
    fn split_ties(&mut self, kind: Blocks, strength: f64) -> Result<()> {
        let [weak, strong] =
            [1.0 - 1e-6, 1.0 + 1e-6].map(|f| self.tilt.apply(self.u, f * strength));
        let blocks = Shape::Blocks(kind).draft(&weak, true)?.into_words();
        let sums = |values: &[f64]| -> Vec<f64> {
            let values: Vec<f64> = values.iter().copied().map(snap).collect();
            let sum = |symbols: &[u16]| symbols.iter().map(|&s| values[usize::from(s)]).sum();
            blocks.iter().map(|(_, symbols)| sum(symbols)).collect()
        };
        let (weak, strong, tilts) = (sums(&weak), sums(&strong), sums(&self.tilt.costs));
        let (mut low, mut high, mut best) = (0, blocks.len(), None);
        while high - low > 1 {
            let middle = low.midpoint(high);
            let u = strong[..middle].iter().chain(&weak[middle..]).copied();
            let ranking = Ranking::new(u.clone(), usize::MAX);
            let profile = limit::geometric_with_data(&ranking, kind.max_len)?;
            let mut dealer = Dealer::new(&ranking, &profile);
            let lengths: Vec<_> = u.map(|cost| dealer.deal(cost)).collect();
            let term = |(bits, tilt): (&Option<u32>, _)| bits.map_or(0.0, share) * tilt;
            let spent: f64 = lengths.iter().zip(&tilts).map(term).sum();
            if spent <= self.tilt.limit * kind.block as f64 {
                (high, best) = (middle, Some(lengths));
            } else {
                low = middle;
            }
        }
        if let Some(lengths) = best {
            let mut words = WordList::default();
            for (bits, (_, symbols)) in lengths.into_iter().zip(blocks.iter()) {
                if let Some(bits) = bits {
                    words.push(bits, symbols);
                }
            }
            self.offer(Draft::of_words(self.u.len(), words));
        }
        Ok(())
    }
}
