//! The stream as the manual describes it, on strings and maps. It shares no code with the kernels.

use std::collections::{BTreeSet, HashMap};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::radix;
use crate::codebook::{Book, Layout};
use crate::{Codebook, OnError, StreamOptions, Tail};

/// What dematching a stream gives.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub bits: Vec<bool>,
    pub substitutions: u64,
    /// The `Debug` text of the error.
    pub error: Option<String>,
}

struct Maps {
    words: HashMap<Vec<bool>, Vec<u16>>,
    codewords: HashMap<Vec<u16>, Vec<bool>>,
    continuations: HashMap<Vec<u16>, BTreeSet<u16>>,
}

impl Maps {
    fn new(book: &Book) -> Self {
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

pub struct Oracle {
    code: Codebook,
    books: Vec<Maps>,
}

impl Oracle {
    pub fn new(code: &Codebook) -> Self {
        let books = match code.layout() {
            Layout::Words(book) => vec![Maps::new(book)],
            Layout::Steered(steering) => steering.books().iter().map(Maps::new).collect(),
            Layout::Radix(_) => Vec::new(),
        };
        Self {
            code: code.clone(),
            books,
        }
    }

    /// The book for the next word of a unit that has these symbols and bits so far, if any.
    fn book(&self, symbols: usize, bits: usize) -> Option<&Maps> {
        match self.code.layout() {
            Layout::Steered(steering) if symbols < steering.size().symbols => {
                let mut runs = steering.runs(steering.size().symbols - symbols);
                let run = runs.find(|run| run.0.contains(&(steering.size().bits - bits)));
                Some(&self.books[run.unwrap().1])
            }
            _ => self.books.first().filter(|_| symbols == 0),
        }
    }

    /// The symbols, and the number of bits left over.
    pub fn matched(&self, data: &[bool], options: StreamOptions) -> (Vec<u16>, usize) {
        let mut bits = scrambled(data.to_vec(), options);
        let marked = options.tail == Tail::Mark;
        bits.extend(marked.then_some(true));
        let (mut symbols, mut start) = (Vec::new(), 0);
        while start < bits.len() {
            let (mut unit, mut end) = (Vec::<u16>::new(), start);
            if let Layout::Radix(code) = self.code.layout() {
                end += code.size().bits;
                unit = radix::frame(code, (start..end).map(|bit| bits.get(bit) == Some(&true)));
            }
            while let Some(book) = self.book(unit.len(), end - start) {
                let mut codeword = Vec::new();
                while !book.words.contains_key(&codeword) {
                    codeword.push(bits.get(end) == Some(&true));
                    end += 1;
                }
                unit.extend(&book.words[&codeword]);
            }
            if end > bits.len() && !marked {
                return (symbols, bits.len() - start);
            }
            symbols.extend(unit);
            start = end;
        }
        (symbols, 0)
    }

    pub fn dematched(&self, symbols: &[u16], options: StreamOptions) -> Outcome {
        let mut outcome = Outcome::default();
        outcome.error = self.read(symbols, options, &mut outcome).err();
        outcome.bits = scrambled(outcome.bits, options);
        outcome
    }

    fn read(
        &self,
        symbols: &[u16],
        options: StreamOptions,
        out: &mut Outcome,
    ) -> Result<(), String> {
        let (strict, frame) = (options.on_error == OnError::Fail, self.code.frame());
        let (mut offset, mut last_unit) = (0, 0);
        while offset < symbols.len() {
            let rest = &symbols[offset..];
            let (unit, bits, whole) = self.nearest_unit(rest);
            let wrong = unit
                .iter()
                .zip(rest)
                .position(|(unit, symbol)| unit != symbol);
            if let Some(wrong) = wrong.filter(|_| strict && (whole || frame.is_none())) {
                let alphabet = self.code.alphabet();
                let mut suspects = if frame.is_some() {
                    0..unit.len()
                } else {
                    wrong..wrong + 1
                };
                return Err(
                    match (suspects.find(|&i| usize::from(rest[i]) >= alphabet), frame) {
                        (Some(i), _) => format!(
                            "InvalidSymbol {{ offset: {}, symbol: {}, alphabet: {alphabet} }}",
                            offset + i,
                            rest[i]
                        ),
                        (None, Some(size)) => {
                            format!(
                                "InvalidFrame {{ frame: {}, offset: {offset} }}",
                                offset / size.symbols
                            )
                        }
                        (None, None) => format!("InvalidWord {{ offset: {offset} }}"),
                    },
                );
            }
            let damaged = wrong.is_some() && (whole || frame.is_none());
            if !whole && !strict && frame.is_none() && self.code.block().is_none() {
                out.substitutions += 1;
                return Ok(());
            }
            out.substitutions += u64::from(damaged);
            if !whole {
                return Err(format!("Truncated {{ offset: {offset} }}"));
            }
            last_unit = out.bits.len();
            out.bits.extend(bits);
            offset += unit.len();
        }
        match out.bits[last_unit..].iter().rposition(|&bit| bit) {
            _ if options.tail == Tail::None => {}
            Some(mark) => out.bits.truncate(last_unit + mark),
            None if !strict && offset > 0 => out.substitutions += 1,
            None => return Err(format!("MissingMark {{ offset: {offset} }}")),
        }
        Ok(())
    }

    /// The unit that `symbols` begin with after substitution, its bits, and whether it is whole.
    fn nearest_unit(&self, symbols: &[u16]) -> (Vec<u16>, Vec<bool>, bool) {
        if let Layout::Radix(code) = self.code.layout() {
            let bits = radix::bits(code, symbols);
            let whole = symbols.len() >= code.size().symbols;
            return (radix::frame(code, bits.iter().copied()), bits, whole);
        }
        let (mut unit, mut bits) = (Vec::new(), Vec::new());
        while let Some(book) = self.book(unit.len(), bits.len()) {
            let start = unit.len();
            while !book.codewords.contains_key(&unit[start..]) {
                let Some(&symbol) = symbols.get(unit.len()) else {
                    return (unit, bits, false);
                };
                let choices = &book.continuations[&unit[start..]];
                let near = [
                    choices.range(..=symbol).next_back(),
                    choices.range(symbol..).next(),
                ];
                unit.push(
                    *near
                        .into_iter()
                        .flatten()
                        .min_by_key(|s| s.abs_diff(symbol))
                        .unwrap(),
                );
            }
            bits.extend(&book.codewords[&unit[start..]]);
        }
        (unit, bits, true)
    }
}

fn scrambled(mut bits: Vec<bool>, options: StreamOptions) -> Vec<bool> {
    if let Some(seed) = options.scramble {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut stream = vec![0; bits.len().div_ceil(8)];
        ChaCha8Rng::from_seed(key).fill_bytes(&mut stream);
        for (index, bit) in bits.iter_mut().enumerate() {
            *bit ^= stream[index / 8] << (index % 8) & 0x80 != 0;
        }
    }
    bits
}
