//! Words with their codeword lengths, not yet validated.

/// A list of words, each with the length of its codeword. Stored flat, as there may be millions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct WordList {
    bits: Vec<u32>,
    ends: Vec<usize>,
    symbols: Vec<u16>,
}

impl WordList {
    pub(crate) fn with_capacity(words: usize, symbols: usize) -> Self {
        Self {
            bits: Vec::with_capacity(words),
            ends: Vec::with_capacity(words),
            symbols: Vec::with_capacity(symbols),
        }
    }

    pub(crate) fn push(&mut self, bits: u32, symbols: &[u16]) {
        self.bits.push(bits);
        self.symbols.extend_from_slice(symbols);
        self.ends.push(self.symbols.len());
    }

    pub(crate) fn len(&self) -> usize {
        self.bits.len()
    }

    /// The symbols in all the words together.
    pub(crate) fn total_symbols(&self) -> usize {
        self.symbols.len()
    }

    /// The length of a word's codeword.
    #[inline]
    pub(crate) fn bits(&self, word: usize) -> u32 {
        self.bits[word]
    }

    #[inline]
    pub(crate) fn symbols(&self, word: usize) -> &[u16] {
        let start = word.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.symbols[start..self.ends[word]]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (u32, &[u16])> + Clone {
        (0..self.len()).map(|word| (self.bits(word), self.symbols(word)))
    }
}

/// Sorts `count` sequences lexicographically and returns their indices in that order, or else the
/// indices of a sequence and of one that it begins.
pub(crate) fn sort_prefix_free<'a, T: Ord + 'a>(
    count: usize,
    sequence: impl Fn(usize) -> &'a [T],
) -> Result<Vec<u32>, (usize, usize)> {
    let mut order: Vec<u32> = (0..count as u32).collect();
    // The stable sort merges runs that are in order already, as nearly all of these are.
    order.sort_by_key(|&index| sequence(index as usize));
    let mut neighbours = order
        .windows(2)
        .map(|pair| (pair[0] as usize, pair[1] as usize));
    match neighbours.find(|&(first, second)| sequence(second).starts_with(sequence(first))) {
        Some(clash) => Err(clash),
        None => Ok(order),
    }
}
