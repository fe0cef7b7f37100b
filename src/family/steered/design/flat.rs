//! Flat books: codewords of one length, for the cheapest blocks of one length.
//!
//! They take a known number of bits, so they can always bring a frame to its end, and as the last
//! word of a frame no book is better.

use crate::book::list::WordList;
use crate::family::task::Task;

/// A block, as the rank of the block before its last symbol, and that symbol.
#[derive(Clone, Copy)]
struct Block {
    cost: f64,
    prefix: usize,
    symbol: u16,
}

/// The cheapest blocks of each length.
pub(super) struct Cheapest {
    /// By length, from 0; cheapest first.
    levels: Vec<Vec<Block>>,
}

impl Cheapest {
    /// All single symbols, and up to `keep` blocks of each further length up to `depth`.
    pub fn new(task: &Task, depth: usize, keep: usize) -> Self {
        let empty = Block {
            cost: 0.0,
            prefix: 0,
            symbol: 0,
        };
        let mut levels = vec![vec![empty]];
        for length in 0..depth {
            let keep = if length == 0 { usize::MAX } else { keep };
            let mut longer = Vec::new();
            for (prefix, block) in levels[length].iter().enumerate() {
                // The i-th prefix with the j-th symbol is the dearest of at least i·j blocks.
                let symbols = task.ranked.iter().take(keep / (prefix + 1));
                longer.extend(symbols.map(|&symbol| Block {
                    cost: block.cost + task.costs[usize::from(symbol)],
                    prefix,
                    symbol,
                }));
            }
            longer.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            longer.truncate(keep);
            levels.push(longer);
        }
        Self { levels }
    }

    /// The most bits of a flat book on blocks of this length.
    pub fn max_bits(&self, length: usize) -> u32 {
        self.levels[length].len().ilog2()
    }

    /// The 2^`bits` cheapest blocks of this length.
    pub fn words(&self, length: usize, bits: u32) -> WordList {
        let mut list = WordList::with_capacity(1 << bits, length << bits);
        let mut word = vec![0; length];
        for mut rank in 0..1 << bits {
            for (symbol, level) in word.iter_mut().zip(&self.levels[1..]).rev() {
                (*symbol, rank) = (level[rank].symbol, level[rank].prefix);
            }
            list.push(bits, &word);
        }
        list
    }
}
