//! Arbitrary data, options, chunking and damage for one code.

use rand::RngExt;

use super::{Checker, Dice};
use crate::{OnError, StreamOptions, Tail};

impl Checker {
    /// Checks a stream of up to about `symbols` symbols: matched, dematched, and dematched again
    /// after damage.
    pub fn arbitrary_stream(&self, dice: &mut Dice, symbols: usize) {
        let symbols = dice.most(symbols);
        let mut options = StreamOptions::new().tail(dice.pick(&[Tail::Mark, Tail::None]));
        if dice.below(4) == 0 {
            options = options.scramble(dice.rng.random());
        }
        let budget = symbols >> dice.pick(&[0, 0, 1, 2, 4, 8]);
        let bits = (budget as f64 * self.code.rate()) as usize + dice.below(16);
        let mut data = arbitrary_data(dice, bits);
        // Data that is not uniform may pick the longest words only.
        let longest = self.code.words().map(|word| word.symbols().len()).max();
        data.truncate(64 * symbols / longest.unwrap_or(1));
        let mut symbols = self.round_trip(&data, options, &arbitrary_cuts(dice));

        for _ in 0..dice.size(6).max(1).min(symbols.len()) {
            let place = (symbols.len() * dice.below(1 << 16)) >> 16;
            let inside = dice.rng.random_range(0..self.code.alphabet());
            let outside = [self.code.alphabet(), 128, 255, 256, 65535];
            let wrong = if dice.below(8) == 0 {
                dice.pick(&outside)
            } else {
                inside
            };
            symbols[place] = wrong as u16;
        }
        symbols.truncate(symbols.len().saturating_sub(dice.pick(&[0, 0, 1, 5])));
        let options = options.on_error(dice.pick(&[OnError::Fail, OnError::Continue]));
        self.dematching(&symbols, options, &arbitrary_cuts(dice));
    }
}

/// Stretches of uniform, biased, constant and periodic bits. Ones lead to the longest codewords.
fn arbitrary_data(dice: &mut Dice, bits: usize) -> Vec<bool> {
    let mut data = Vec::new();
    while data.len() < bits {
        let stretch = 1 + (bits >> dice.below(4));
        let period = dice.pick(&[stretch, stretch, stretch, 2, 13, 100]);
        let ones = dice.pick(&[0.5, 0.5, 0.5, 0.0, 0.1, 0.9, 0.99, 1.0]);
        let pattern: Vec<_> = (0..period).map(|_| dice.rng.random_bool(ones)).collect();
        data.extend(pattern.iter().cycle().take(stretch));
    }
    data.truncate(bits);
    data
}

fn arbitrary_cuts(dice: &mut Dice) -> Vec<usize> {
    let count = 1 + dice.below(7);
    let mut cuts: Vec<_> = (0..count).map(|_| dice.size(17)).collect();
    // Nothing but tiny buffers would make a long stream slow, and reach no tuned loop.
    cuts.extend([0; 2].map(|_| 500 + dice.below(dice.most(1 << 16))));
    cuts
}
