//! What is counted in a steered frame. Whichever book the steering picks, its next word follows
//! that book's probabilities.

use crate::Symbol;
use crate::book::steering::Steering;
use crate::family::fit::{Census, Read, WordCounts};
use crate::family::prefix::reader::Reader;

/// Words whose codewords agree in this many first bits share a cell.
const DEPTH: i32 = 6;

/// The frames that take a word in turn, since each word waits for the one before it.
const LANES: usize = 8;

pub(super) struct Words<'a>(&'a Steering, Vec<Reader<'a>>);

impl<'a> Words<'a> {
    pub fn new(steering: &'a Steering, alphabet: usize) -> Self {
        Self(steering, Reader::each(steering.books(), alphabet, DEPTH))
    }
}

impl<S: Symbol> Census<S> for Words<'_> {
    fn cells(&self) -> Vec<Vec<f64>> {
        self.1.iter().map(|reader| reader.masses.clone()).collect()
    }

    fn read(&self, frames: &[S], _: usize, counts: &mut WordCounts) -> Read {
        let (Self(steering, readers), size) = (self, self.0.size());
        for frames in frames.chunks(LANES * size.symbols) {
            let mut frames = frames.chunks(size.symbols);
            let mut lanes = [(); LANES].map(|()| (frames.next().unwrap_or_default(), size.bits));
            while lanes.iter().any(|lane| !lane.0.is_empty()) {
                for (rest, bits_left) in lanes.iter_mut().filter(|lane| !lane.0.is_empty()) {
                    let reader = &readers[steering.pick(rest.len(), *bits_left)];
                    let (word, is_valid) = reader.read_one(rest, counts);
                    *rest = if is_valid { &rest[word.symbols..] } else { &[] };
                    *bits_left -= word.bits;
                }
            }
        }
        Read::default()
    }
}
