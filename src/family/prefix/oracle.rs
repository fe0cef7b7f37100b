//! The oracle's prefix codes, on strings and maps.

use std::collections::{BTreeSet, HashMap};

use crate::book::Book;
use crate::family::Oracle;

pub(crate) struct Maps {
    words: HashMap<Vec<bool>, Vec<u16>>,
    codewords: HashMap<Vec<u16>, Vec<bool>>,
    continuations: HashMap<Vec<u16>, BTreeSet<u16>>,
}

impl Maps {
    pub fn new(book: &Book) -> Self {
        let (mut words, mut codewords) = (HashMap::new(), HashMap::new());
        let mut continuations = HashMap::<_, BTreeSet<_>>::new();
        // Canonical codewords count upwards, and grow by zeros.
        let mut codeword = Vec::new();
        for (len, symbols) in book.words().iter() {
            codeword.resize(len as usize, false);
            words.insert(codeword.clone(), symbols.to_vec());
            codewords.insert(symbols.to_vec(), codeword.clone());
            for (depth, &symbol) in symbols.iter().enumerate() {
                continuations
                    .entry(symbols[..depth].to_vec())
                    .or_default()
                    .insert(symbol);
            }
            while codeword.pop() == Some(true) {}
            codeword.push(true);
        }
        Self {
            words,
            codewords,
            continuations,
        }
    }
}

impl Oracle for Maps {
    fn unit(&self, bits: &mut dyn Iterator<Item = bool>) -> Vec<u16> {
        let mut codeword = Vec::new();
        while !self.words.contains_key(&codeword) {
            codeword.push(bits.next().unwrap());
        }
        self.words[&codeword].clone()
    }

    fn bits(&self, symbols: &[u16]) -> Result<Vec<bool>, Vec<u16>> {
        let mut word = Vec::new();
        while !self.codewords.contains_key(&word) {
            let Some(&symbol) = symbols.get(word.len()) else {
                return Err(word);
            };
            let choices = &self.continuations[&word];
            let near = [
                choices.range(..=symbol).next_back(),
                choices.range(symbol..).next(),
            ];
            let nearest = near
                .into_iter()
                .flatten()
                .min_by_key(|s| s.abs_diff(symbol));
            word.push(*nearest.unwrap());
        }
        Ok(self.codewords[&word].clone())
    }
}
