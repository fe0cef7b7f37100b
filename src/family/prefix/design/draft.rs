//! Codes under comparison, of which only the winner becomes a codebook.

use super::block::{BlockCode, Blocks};
use super::frames::{self, FrameRequest};
use super::ranking::share;
use super::tuned::{self, Tuning};
use crate::codebook::WordList;
use crate::{Codebook, Pmf, Result};

/// A family of codes, which has a member for any costs of the symbols.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Blocks(Blocks),
    Tuned(Tuning),
    Frames(FrameRequest),
}

impl Shape {
    /// The member nearest to the weights 2⁻ᵘ. With `force_data`, a block code keeps two words
    /// even where one would be nearer.
    pub fn draft(self, u: &[f64], force_data: bool) -> Result<Draft> {
        match self {
            Self::Blocks(kind) => Ok(Draft::of_blocks(BlockCode::new(u, kind, force_data)?)),
            Self::Tuned(tuning) => tuned::draft(u, tuning),
            Self::Frames(mut request) => {
                let entropy = request.symbols as f64 * Pmf::gibbs(u, 1.0).entropy();
                request.bits.get_or_insert((entropy as usize).max(1));
                // With the bits settled, any power of the weights gives the same code. This one
                // lets none underflow, as the frame may need them all.
                let finite = u.iter().copied().filter(|cost| cost.is_finite());
                let power = 512.0 / finite.map(f64::abs).fold(512.0, f64::max);
                Draft::of_frames(&Pmf::gibbs(u, power), request)
            }
        }
    }
}

/// A code with the figures by which it is judged.
pub(super) struct Draft {
    code: Code,
    /// The long-run frequency of each symbol.
    frequencies: Vec<f64>,
    /// Bits per symbol.
    pub rate: f64,
}

enum Code {
    Blocks(BlockCode),
    Words(WordList),
    Frames(Codebook),
}

impl Draft {
    pub fn of_blocks(code: BlockCode) -> Self {
        Self {
            frequencies: code.frequencies(),
            rate: code.rate(),
            code: Code::Blocks(code),
        }
    }

    pub fn of_words(alphabet: usize, words: WordList) -> Self {
        let (mut counts, mut mean_bits) = (vec![0.0; alphabet], 0.0);
        for (bits, symbols) in words.iter() {
            let probability = share(bits);
            mean_bits += probability * f64::from(bits);
            for &symbol in symbols {
                counts[usize::from(symbol)] += probability;
            }
        }
        let mean_symbols: f64 = counts.iter().sum();
        Self {
            frequencies: counts.iter().map(|count| count / mean_symbols).collect(),
            rate: mean_bits / mean_symbols,
            code: Code::Words(words),
        }
    }

    pub fn of_frames(target: &Pmf, request: FrameRequest) -> Result<Self> {
        let codebook = frames::design(target, &request)?;
        Ok(Self {
            frequencies: codebook.symbol_pmf().probabilities().to_vec(),
            rate: codebook.rate(),
            code: Code::Frames(codebook),
        })
    }

    pub fn carries_data(&self) -> bool {
        self.rate > 0.0
    }

    /// The long-run mean of a value per symbol.
    pub fn mean(&self, values: &[f64]) -> f64 {
        let terms = self.frequencies.iter().zip(values);
        terms.filter(|(p, _)| **p > 0.0).map(|(p, v)| p * v).sum()
    }

    /// The divergence per symbol from independent symbols of weights 2⁻ᵘ.
    pub fn divergence(&self, u: &[f64]) -> f64 {
        self.mean(u) - self.rate
    }

    /// The words; none if the code maps frames.
    pub fn into_words(self) -> WordList {
        match self.code {
            Code::Blocks(code) => code.words(),
            Code::Words(words) => words,
            Code::Frames(_) => WordList::default(),
        }
    }

    pub fn into_codebook(self) -> Result<Codebook> {
        match self.code {
            Code::Frames(codebook) => Ok(codebook),
            _ => Codebook::from_list(self.frequencies.len(), self.into_words()),
        }
    }
}
