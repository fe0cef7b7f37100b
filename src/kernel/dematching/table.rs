//! The dematcher's look-up table: from a place in the trie and a group of symbols to their bits.

use super::narrow::NarrowTable;
use super::pack::Grouping;
use crate::book::Book;
use crate::book::trie::{Branch, Trie};
use crate::kernel::reference::Walk;

/// The most bits in an entry, which has them at its top and their number in its lowest byte.
const MOST_BITS: u64 = 32;

/// With states, the next one takes the top half of an entry. The low half has the bits, and their
/// number in its lowest six.
const MOST_BITS_WITH_STATES: u64 = 26;

/// The entries of groups that the reference must take. As lengths, they overflow any window.
const INVALID: u64 = 62;
const TOO_LONG: u64 = 63;

/// Tables of up to so many entries stay in the first and in the second level of the cache.
const SMALL: usize = 1 << 12;
const MEDIUM: usize = 1 << 16;
const LARGEST: usize = 1 << 22;

/// A *state* is a node of the trie. In a block code, groups are whole words, and the root is the
/// only state.
pub(super) struct Table {
    pub(super) grouping: Grouping,
    /// By a group's index plus the state. The states are the inner digit, so that the entries of
    /// likely groups share cache lines.
    pub(super) entries: Vec<u64>,
    /// The symbols that lead to each state.
    depths: Vec<u32>,
    /// The mean bits in an entry, on uniform data.
    pub(super) mean_bits: f64,
    /// A faster way for long runs of valid byte symbols, if the code allows it.
    pub(super) narrow: Option<NarrowTable>,
}

impl Table {
    /// `None` if the table would be too large.
    pub(super) fn new(alphabet: usize, book: &Book) -> Option<Self> {
        // The most symbols, in steps of `step`, whose groups fit a table for `states` states.
        let grouping = |step: usize, states: usize, entries: usize| {
            let groupings =
                (1..=16).map_while(|steps| Grouping::new(alphabet, steps * step, states));
            let mut groupings = groupings.take_while(|g| g.count <= LARGEST);
            let least = groupings.next()?;
            let fits = |g: &Grouping| g.count <= entries && g.symbols <= 16;
            Some(groupings.take_while(fits).last().unwrap_or(least))
        };
        let of_blocks = |entries| book.block().and_then(|block| grouping(block, 1, entries));
        let Some(grouping) = of_blocks(SMALL) else {
            let nodes = book.trie().nodes();
            return Some(Self::filled(book, grouping(1, nodes, MEDIUM)?, nodes));
        };
        let narrow = of_blocks(256)
            .filter(|narrow| narrow.count <= 256)
            .and_then(|narrow| {
                let entries = Self::filled(book, narrow, 1).entries;
                let valid: Vec<_> = entries
                    .iter()
                    .map(|&entry| (entry != INVALID).then_some(entry))
                    .collect();
                NarrowTable::new(narrow, &valid)
                    .filter(|_| 3 * narrow.symbols >= 2 * grouping.symbols)
            });
        Some(Self {
            narrow,
            ..Self::filled(book, grouping, 1)
        })
    }

    fn filled(book: &Book, grouping: Grouping, states: usize) -> Self {
        let (bits, symbols) = book.mean_lengths();
        let mut table = Self {
            grouping,
            entries: vec![0; grouping.count],
            depths: vec![0; states],
            mean_bits: bits / symbols * grouping.symbols as f64,
            narrow: None,
        };
        for node in 0..states {
            table.fill(book, node as u32, 0, node, states, 0);
            for symbol in (0..grouping.alphabet).filter(|_| states > 1) {
                if let (Branch::Node(child), _) = book.trie().follow(node as u32, symbol as u16) {
                    table.depths[child as usize] = table.depths[node] + 1;
                }
            }
        }
        table
    }

    /// Fills the entries of the groups whose first `depth` symbols lead to `node`, with the bits
    /// `entry`. The first of them is at `index`, and the next symbol counts `weight` there.
    fn fill(
        &mut self,
        book: &Book,
        node: u32,
        depth: usize,
        index: usize,
        weight: usize,
        entry: u64,
    ) {
        if depth == self.grouping.symbols {
            self.entries[index] = match self.states() {
                1 => entry,
                _ => u64::from(node) << 32 | entry >> 32 | entry & 0xff,
            };
            return;
        }
        let alphabet = self.grouping.alphabet;
        let most_bits = if self.states() == 1 {
            MOST_BITS
        } else {
            MOST_BITS_WITH_STATES
        };
        for symbol in 0..alphabet {
            let (branch, exact) = book.trie().follow(node, symbol as u16);
            let entry = if exact { entry } else { INVALID };
            let (node, entry) = match branch {
                Branch::Node(node) => (node, entry),
                Branch::Word(word) => {
                    let codeword = book.codeword(word as usize);
                    let len = (entry & 0xff) + u64::from(codeword.len);
                    let joined = || entry & !0xff | codeword.value() << (64 - len) | len;
                    (
                        Trie::ROOT,
                        if entry == INVALID {
                            INVALID
                        } else if len > most_bits {
                            TOO_LONG
                        } else {
                            joined()
                        },
                    )
                }
            };
            self.fill(
                book,
                node,
                depth + 1,
                index + symbol * weight,
                weight * alphabet,
                entry,
            );
        }
    }

    #[inline]
    pub(super) fn states(&self) -> usize {
        self.depths.len()
    }

    /// Whether the table can go on with `walk`, whose node is then its state.
    #[inline]
    pub(super) fn knows(&self, walk: &Walk) -> bool {
        (walk.node as usize) < self.states() && !walk.damaged
    }

    /// Puts `walk` in this state.
    #[inline]
    pub(super) fn resume(&self, walk: &mut Walk, state: u32) {
        (walk.node, walk.depth) = (state, self.depths[state as usize] as usize);
    }
}
