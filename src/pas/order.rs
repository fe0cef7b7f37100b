//! Codewords whose message bits do not come first.

use super::PasOptions;
use crate::{Error, Result};

/// The swaps that bring a codeword into systematic order: the message, and then the other bits as
/// they come. A code that is in that order has none.
#[derive(Clone, Debug, Default)]
pub(super) struct Order {
    swaps: Vec<(usize, usize)>,
}

impl Order {
    /// That of the code in `options`.
    pub fn of(options: &PasOptions) -> Result<Self> {
        let (sent, n) = (options.k - options.punctured, options.n);
        let Some(places) = &options.message_places else {
            return Ok(Self::default());
        };
        let name = "message_places, one for each message bit that is sent";
        Error::expect_size(name, sent, places.len())?;
        let mut is_message = vec![false; n];
        for (index, &place) in places.iter().enumerate() {
            if place >= n || std::mem::replace(&mut is_message[place], true) {
                let expected = "below n, and unlike the others";
                return Err(Error::entry(
                    "message_places",
                    index,
                    place as f64,
                    expected,
                ));
            }
        }
        let parity = (0..n).filter(|&place| !is_message[place]);
        let mut sources = Vec::from_iter(places.iter().copied().chain(parity));
        let mut swaps = Vec::new();
        for start in 0..n {
            // Round the cycle, and mark each place of it as done.
            let mut place = start;
            loop {
                let source = std::mem::replace(&mut sources[place], place);
                if source == start {
                    break;
                }
                swaps.push((place, source));
                place = source;
            }
        }
        Ok(Self { swaps })
    }

    /// `codewords` of `n` bits in systematic order: themselves, or else a copy in `room`.
    pub fn sorted<'a, T: Copy>(
        &self,
        codewords: &'a [T],
        n: usize,
        room: &'a mut Vec<T>,
    ) -> &'a [T] {
        if self.swaps.is_empty() {
            return codewords;
        }
        codewords.clone_into(room);
        for word in room.chunks_mut(n) {
            self.swaps.iter().for_each(|&(a, b)| word.swap(a, b));
        }
        room
    }

    /// Brings a `word` from systematic order into the code's.
    pub fn restore<T>(&self, word: &mut [T]) {
        self.swaps.iter().rev().for_each(|&(a, b)| word.swap(a, b));
    }
}
