//! The stream as the manual describes it. It shares no code with the kernels.

use std::iter::repeat;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Codebook, OnError, StreamOptions, Tail, family};

/// What dematching a stream gives.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    pub bits: Vec<bool>,
    pub substitutions: u64,
    /// The `Debug` text of the error.
    pub error: Option<String>,
}

pub struct Oracle {
    code: Codebook,
    units: Box<dyn family::Oracle>,
}

impl Oracle {
    pub fn new(code: &Codebook) -> Self {
        Self {
            code: code.clone(),
            units: code.mapping().oracle(),
        }
    }

    /// The symbols, and the number of bits left over.
    pub fn matched(&self, data: &[bool], options: StreamOptions) -> (Vec<u16>, usize) {
        let mut bits = scrambled(data.to_vec(), options);
        let marked = options.tail == Tail::Mark;
        bits.extend(marked.then_some(true));
        let (mut symbols, mut start) = (Vec::new(), 0);
        while start < bits.len() {
            let mut end = start;
            let padded = bits[start..].iter().copied().chain(repeat(false));
            let unit = self.units.unit(&mut padded.inspect(|_| end += 1));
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
        let length = self.code.frame().map_or(symbols.len(), |size| size.symbols);
        match symbols
            .get(..length)
            .map(|symbols| self.units.bits(symbols))
        {
            Some(Ok(bits)) => (self.units.unit(&mut bits.iter().copied()), bits, true),
            Some(Err(start)) => (start, Vec::new(), false),
            None => (Vec::new(), Vec::new(), false),
        }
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
