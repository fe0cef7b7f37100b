//! The tree of a book's words, which leads from symbols back to a word.

use std::collections::VecDeque;

use crate::book::list::WordList;

/// Where a symbol leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Branch {
    /// To a longer prefix of a word.
    Node(u32),
    /// To the end of this word.
    Word(u32),
}

/// A trie with sorted edge lists, so that its size does not grow with the alphabet.
#[derive(Debug)]
pub(crate) struct Trie {
    /// Node `n` owns the edges `first_edge[n]..first_edge[n + 1]`.
    first_edge: Vec<u32>,
    symbols: Vec<u16>,
    /// A node, or a word with the bit `WORD` set.
    targets: Vec<u32>,
}

const WORD: u32 = 1 << 31;

impl Trie {
    pub(crate) const ROOT: u32 = 0;

    /// `sorted` lists the prefix-free `words` in lexicographic order.
    pub(crate) fn new(words: &WordList, sorted: &[u32]) -> Self {
        let mut trie = Self {
            first_edge: vec![0],
            symbols: Vec::new(),
            targets: Vec::new(),
        };
        let mut queue = VecDeque::from([(sorted, 0)]);
        let mut nodes = 1;
        while let Some((mut below, depth)) = queue.pop_front() {
            while let Some(&word) = below.first() {
                let symbols = words.symbols(word as usize);
                trie.symbols.push(symbols[depth]);
                if symbols.len() == depth + 1 {
                    trie.targets.push(word | WORD);
                    below = &below[1..];
                    continue;
                }
                let same = |&other: &u32| words.symbols(other as usize)[depth] == symbols[depth];
                let branch;
                (branch, below) = below.split_at(below.partition_point(same));
                queue.push_back((branch, depth + 1));
                trie.targets.push(nodes);
                nodes += 1;
            }
            trie.first_edge.push(trie.symbols.len() as u32);
        }
        trie
    }

    pub(crate) fn nodes(&self) -> usize {
        self.first_edge.len() - 1
    }

    /// Follows `symbol` from `node`, and says whether some word does continue with it. If none
    /// does, this follows the nearest symbol that one continues with, the lower of two.
    #[inline]
    pub(crate) fn follow(&self, node: u32, symbol: u16) -> (Branch, bool) {
        let first = self.first_edge[node as usize] as usize;
        let symbols = &self.symbols[first..self.first_edge[node as usize + 1] as usize];
        let edge = if symbols.get(usize::from(symbol)) == Some(&symbol) {
            usize::from(symbol)
        } else {
            let above = symbols
                .partition_point(|&s| s < symbol)
                .min(symbols.len() - 1);
            let below = above.saturating_sub(1);
            let below_is_nearer =
                symbols[below].abs_diff(symbol) <= symbols[above].abs_diff(symbol);
            if below_is_nearer { below } else { above }
        };
        let branch = match self.targets[first + edge] {
            target if target & WORD != 0 => Branch::Word(target & !WORD),
            target => Branch::Node(target),
        };
        (branch, symbols[edge] == symbol)
    }
}
