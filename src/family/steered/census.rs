//! What is counted in a steered frame. Whichever book the steering picks, its next word follows
//! that book's probabilities.

use super::steering::Steering;
use crate::Symbol;
use crate::family::fit::{Census, Read, WordCounts};
use crate::family::prefix::reader::Reader;

/// Words whose codewords agree in this many first bits share a cell.
const DEPTH: i32 = 6;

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

    fn read(&self, frame: &[S], _: usize, counts: &mut WordCounts) -> Read {
        let Self(steering, readers) = self;
        let (mut rest, mut bits_left) = (frame.iter().copied(), steering.size().bits);
        while rest.len() > 0
            && let reader = &readers[steering.pick(rest.len(), bits_left)]
            && let Some(bits) = reader.read_one(&mut rest, counts)
        {
            bits_left -= bits;
        }
        Read::default()
    }
}
