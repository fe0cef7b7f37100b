//! The prefixes that a word can have, as a graph, and optimal stopping on it.

use super::super::ranking::{share, snap};

/// Prefixes of one length and (nearly) one cost, which are all treated alike.
struct State {
    /// The cost less the rebate for the length.
    excess: f64,
    /// Where its children start. It has one for each class of symbols that stays in range.
    first_child: usize,
}

/// All prefixes that are likely enough to lead to a word. Parents come before their children, and
/// state 0 is the empty prefix.
pub(super) struct States<'a> {
    classes: Vec<&'a [(u16, f64)]>,
    states: Vec<State>,
    children: Vec<u32>,
}

/// What the graph must cover.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    /// What is taken off a word's cost for each of its symbols.
    pub rebate: f64,
    /// The excess at which a prefix is given up.
    pub horizon: f64,
    pub max_depth: usize,
    /// Above so many edges, costs that are merely close are merged.
    pub edges: usize,
}

/// The Lagrange multipliers of the two constraints.
#[derive(Clone, Copy)]
pub(super) struct Prices {
    /// Per unit of the Kraft sum.
    pub probability: f64,
    /// Per word.
    pub word: f64,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Action {
    #[default]
    Drop,
    Keep(u32),
    Extend,
}

/// The best thing to do with a prefix, and the totals over the words that come of it.
#[derive(Clone, Copy, Default)]
pub(super) struct Choice {
    pub action: Action,
    value: f64,
    pub kraft: f64,
    pub words: f64,
}

impl<'a> States<'a> {
    /// `symbols` holds each usable symbol and its cost, cheapest first.
    pub fn new(symbols: &'a [(u16, f64)], mut reach: Reach) -> Self {
        const FINEST: f64 = 1.0 / 512.0;
        const COARSEST: f64 = 1.0 / 4.0;
        let mut resolution = 0.0;
        loop {
            if resolution >= COARSEST {
                reach.edges = usize::MAX;
            }
            match Self::at_resolution(symbols, reach, resolution) {
                Some(states) => return states,
                None => resolution = FINEST.max(2.0 * resolution),
            }
        }
    }

    fn at_resolution(symbols: &'a [(u16, f64)], reach: Reach, resolution: f64) -> Option<Self> {
        let classes: Vec<_> = clusters(symbols, resolution).collect();
        let steps: Vec<f64> = classes.iter().map(|c| centre(c) - reach.rebate).collect();
        let state = |excess| State {
            excess,
            first_child: 0,
        };
        let (mut states, mut children) = (vec![state(0.0)], Vec::new());
        let mut level = 0..1;
        for depth in 0.. {
            let mut edges = Vec::new();
            for parent in &mut states[level.clone()] {
                parent.first_child = children.len() + edges.len();
                if depth < reach.max_depth {
                    let excesses = steps.iter().map(|step| parent.excess + step);
                    let in_range = excesses.take_while(|&excess| excess < reach.horizon);
                    edges.extend((parent.first_child..).zip(in_range));
                }
                if parent.first_child > reach.edges {
                    return None;
                }
            }
            if edges.is_empty() {
                break;
            }
            children.resize(children.len() + edges.len(), 0);
            edges.sort_by(|a, b| a.1.total_cmp(&b.1));
            for cluster in clusters(&edges, resolution) {
                for &(edge, _) in cluster {
                    children[edge] = states.len() as u32;
                }
                states.push(state(centre(cluster)));
            }
            level = level.end..states.len();
        }
        Some(Self {
            classes,
            states,
            children,
        })
    }

    pub fn excess(&self, state: usize) -> f64 {
        self.states[state].excess
    }

    /// Each child of a state, with the symbols that lead to it.
    pub fn children(
        &self,
        state: usize,
    ) -> impl DoubleEndedIterator<Item = (usize, &'a [(u16, f64)])> {
        let next = self.states.get(state + 1);
        let end = next.map_or(self.children.len(), |next| next.first_child);
        let children = &self.children[self.states[state].first_child..end];
        (children.iter().map(|&child| child as usize)).zip(self.classes.iter().copied())
    }

    /// The best choice in every state. Keeping a prefix of excess x as a word of l bits is worth
    /// 2⁻ˡ(x − l) plus its prices, dropping it is worth 0, and less is better.
    pub fn solve(&self, prices: Prices, max_len: u32) -> Vec<Choice> {
        let shares: Vec<f64> = (0..=max_len).map(share).collect();
        let mut choices = vec![Choice::default(); self.states.len()];
        for state in (0..self.states.len()).rev() {
            let mut best = Choice::default();
            for (child, symbols) in self.children(state) {
                let (child, times) = (&choices[child], symbols.len() as f64);
                best.value += times * child.value;
                best.kraft += times * child.kraft;
                best.words += times * child.words;
            }
            if best.words > 0.0 || state == 0 {
                best.action = Action::Extend;
            }
            // Another bit pays for as long as l < x + 1.
            let excess = self.excess(state) + prices.probability;
            let bits = ((excess + 2.0) as u32).clamp(1, max_len);
            let kraft = shares[bits as usize];
            let value = kraft * (excess - f64::from(bits)) + prices.word;
            if value <= best.value && state > 0 {
                best = Choice {
                    action: Action::Keep(bits),
                    value,
                    kraft,
                    words: 1.0,
                };
            }
            choices[state] = best;
        }
        choices
    }
}

/// Splits items that are sorted by cost into groups no wider than `resolution`.
fn clusters<T>(mut items: &[(T, f64)], resolution: f64) -> impl Iterator<Item = &[(T, f64)]> {
    std::iter::from_fn(move || {
        let last = items.first()?.1 + resolution;
        let size = items.iter().take_while(|item| item.1 <= last).count();
        items.split_off(..size)
    })
}

fn centre<T>(cluster: &[(T, f64)]) -> f64 {
    snap((cluster[0].1 + cluster[cluster.len() - 1].1) / 2.0)
}
