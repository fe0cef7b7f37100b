//! A set of words that the search proposes, with its best codeword lengths.

use super::super::limit;
use super::super::ranking::{Profile, Ranking, share};
use super::Tuning;
use super::states::{Action, Choice, States};
use crate::Result;
use crate::book::list::WordList;

/// A prefix, as its parent's place among the nodes and its last symbol.
#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    symbol: u16,
}

#[derive(Clone, Copy)]
struct Leaf {
    node: Node,
    depth: u32,
    cost: f64,
}

/// A prefix-free set of words.
pub(super) struct Tree {
    /// The inner nodes; the first is the root.
    nodes: Vec<Node>,
    leaves: Vec<Leaf>,
}

impl Tree {
    /// The words that two neighbouring solutions lead to, whose Kraft sums lie below and above 1.
    ///
    /// All the prefixes of a state change their minds at the same price, so no price need give a
    /// sum of 1. Where the two differ, each prefix follows the one that brings the sum nearer.
    pub fn blend(states: &States, under: &[Choice], over: &[Choice]) -> Self {
        let kept = (0..over.len()).filter(|&state| matches!(over[state].action, Action::Keep(_)));
        // Words that were only just dropped are left for GHC to decide on.
        let horizon = kept.fold(0.0, |most, state| states.excess(state).max(most)) + 0.25;
        let mut missing = 1.0 - under[0].kraft;
        let (mut nodes, mut leaves) = (Vec::new(), Vec::new());
        let root = Leaf {
            node: Node {
                parent: 0,
                symbol: 0,
            },
            depth: 0,
            cost: 0.0,
        };
        let mut stack = vec![(root, 0, None)];
        while let Some((prefix, state, mut settled)) = stack.pop() {
            if settled.is_none() && under[state].action != over[state].action {
                let gain = over[state].kraft - under[state].kraft;
                let helps = (missing - gain).abs() < missing.abs();
                missing -= if helps { gain } else { 0.0 };
                settled = Some(if helps { over } else { under });
            }
            if settled.unwrap_or(under)[state].action != Action::Extend {
                leaves.push(prefix);
                continue;
            }
            let parent = nodes.len() as u32;
            nodes.push(prefix.node);
            for (child, symbols) in states.children(state).rev() {
                if states.excess(child) > horizon {
                    continue;
                }
                stack.extend(symbols.iter().rev().map(|&(symbol, cost)| {
                    let longer = Leaf {
                        node: Node { parent, symbol },
                        depth: prefix.depth + 1,
                        cost: prefix.cost + cost,
                    };
                    (longer, child, settled)
                }));
            }
        }
        Self { nodes, leaves }
    }
}

/// A code of at least two words.
pub(super) struct Candidate {
    /// Its leaves are in the order of the profile.
    tree: Tree,
    profile: Profile,
    /// Per symbol.
    pub divergence: f64,
}

impl Candidate {
    /// Gives the words their lengths by length-limited GHC. The divergence per symbol is a ratio,
    /// which is least when `rebate`, taken off the cost of each symbol, equals it.
    pub fn new(mut tree: Tree, rebate: f64, tuning: Tuning) -> Result<Option<Self>> {
        if tree.leaves.len() < 2 {
            return Ok(None);
        }
        let excess = |leaf: &Leaf| leaf.cost - rebate * f64::from(leaf.depth);
        tree.leaves.sort_by(|a, b| excess(a).total_cmp(&excess(b)));
        let ranking = Ranking::new(tree.leaves.iter().map(excess), tuning.max_words);
        let profile = limit::geometric_with_data(&ranking, Some(tuning.max_len))?;
        let (mut cost, mut depth) = (0.0, 0.0);
        let mut leaves = tree.leaves.iter();
        for (bits, count) in profile.groups() {
            let probability = share(bits);
            for leaf in leaves.by_ref().take(count) {
                cost += probability * leaf.cost;
                depth += probability * f64::from(leaf.depth);
            }
        }
        Ok(Some(Self {
            divergence: (cost - profile.entropy()) / depth,
            tree,
            profile,
        }))
    }

    pub fn words(&self) -> WordList {
        let mut list = WordList::default();
        let mut word = Vec::new();
        for (bits, leaf) in self.profile.lengths().zip(&self.tree.leaves) {
            word.resize(leaf.depth as usize, 0);
            let mut node = leaf.node;
            for symbol in word.iter_mut().rev() {
                *symbol = node.symbol;
                node = self.tree.nodes[node.parent as usize];
            }
            list.push(bits, &word);
        }
        list
    }
}
