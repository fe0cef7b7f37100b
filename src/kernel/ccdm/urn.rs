//! The symbols that a frame has yet to write.

use std::cmp::Ordering;
use std::hint::select_unpredictable;

/// A composition as a tree with four branches to a node, so that a step takes logarithmic time.
/// Its leaves are the symbols in use.
pub(super) struct Tree {
    /// Node i has the children 4i + 1 to 4i + 4, and holds the running sums of their counts.
    nodes: Vec<[u32; 4]>,
    levels: u32,
    /// The symbol of each leaf.
    symbols: Vec<u16>,
    /// For each symbol up to the last in use, the first leaf that is not before it.
    leaves: Vec<u16>,
}

impl Tree {
    pub(super) fn new(counts: &[u32]) -> Self {
        let (mut symbols, mut leaves) = (Vec::new(), Vec::new());
        for (symbol, _) in counts.iter().enumerate().filter(|used| *used.1 > 0) {
            leaves.resize(symbol + 1, symbols.len() as u16);
            symbols.push(symbol as u16);
        }
        let levels = symbols.len().next_power_of_two().ilog2().div_ceil(2).max(1);
        let mut nodes = vec![[0; 4]; 4usize.pow(levels) / 3];
        for (leaf, &symbol) in symbols.iter().enumerate() {
            let mut node = nodes.len() + leaf;
            while let Some(place) = node.checked_sub(1) {
                node = place / 4;
                let sums = &mut nodes[node][place % 4..];
                sums.iter_mut()
                    .for_each(|sum| *sum += counts[usize::from(symbol)]);
            }
        }
        Self {
            nodes,
            levels,
            symbols,
            leaves,
        }
    }

    /// Room for the counts of an [`Urn`].
    pub(super) fn room(&self) -> Vec<[u32; 4]> {
        self.nodes.clone()
    }

    /// The urn at the start of a frame.
    #[inline(always)]
    pub(super) fn urn<'a>(&'a self, room: &'a mut [[u32; 4]]) -> Urn<'a> {
        room.copy_from_slice(&self.nodes);
        Urn {
            tree: self,
            nodes: room,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + 2 * (self.symbols.len() + self.leaves.len())
    }
}

pub(super) struct Urn<'a> {
    tree: &'a Tree,
    nodes: &'a mut [[u32; 4]],
}

impl Urn<'_> {
    /// Cuts `width` into a `share` for each symbol that is left, in order, and takes out the symbol
    /// at `offset`. Both become those within its part. The shares must cover the width.
    #[inline(always)]
    pub(super) fn draw(&mut self, offset: &mut u64, width: &mut u64, share: u64) -> u16 {
        let min = |a: u64, b: u64| select_unpredictable(a < b, a, b);
        let max = |a: u64, b: u64| select_unpredictable(a < b, b, a);
        let mut node = 0;
        while let Some(sums) = self.nodes.get_mut(node) {
            // Distances to cuts above the offset wrap, and the nearest such cut has the largest.
            let [(a, first), (b, second), (c, third)] =
                [0, 1, 2].map(|cut| offset.overflowing_sub(share * u64::from(sums[cut])));
            let end = max(max(offset.wrapping_sub(*width), a), max(b, c));
            *offset = min(min(*offset, a), min(b, c));
            *width = offset.wrapping_sub(end);
            let above = [first, second, third].map(u32::from);
            sums.iter_mut()
                .zip(above)
                .for_each(|(sum, above)| *sum -= above);
            node = 4 * node + 4 - above.iter().sum::<u32>() as usize;
        }
        self.tree.symbols[node - self.nodes.len()]
    }

    /// Takes out `symbol`, and returns how many of those left were before it, and how many equal to
    /// it. If none was, the urn is spoilt.
    #[inline(always)]
    pub(super) fn take(&mut self, symbol: u16) -> (u64, u64) {
        const FROM: [[u32; 4]; 4] = [[1, 1, 1, 1], [0, 1, 1, 1], [0, 0, 1, 1], [0, 0, 0, 1]];
        let Tree {
            levels,
            symbols,
            leaves,
            ..
        } = self.tree;
        let leaf = usize::from(leaves[usize::from(symbol).min(leaves.len() - 1)]);
        let (mut node, mut before, mut equal) = (0, 0, 0);
        for level in (0..*levels).rev() {
            let (sums, branch) = (&mut self.nodes[node], (leaf >> (2 * level)) % 4);
            let start = select_unpredictable(branch == 0, 0, sums[(branch + 3) % 4]);
            (before, equal) = (before + u64::from(start), u64::from(sums[branch] - start));
            *sums = std::array::from_fn(|i| sums[i].wrapping_sub(FROM[branch][i]));
            node = 4 * node + 1 + branch;
        }
        match symbol.cmp(&symbols[leaf]) {
            Ordering::Equal => (before, equal),
            Ordering::Less => (before, 0),
            Ordering::Greater => (before + equal, 0),
        }
    }
}
