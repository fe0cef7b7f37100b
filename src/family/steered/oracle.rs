//! The oracle's steered frames: a search of the steering before every word.

use std::sync::Arc;

use crate::book::steering::Steering;
use crate::family::Oracle;
use crate::family::prefix::oracle::Maps;

pub(super) struct Books(Arc<Steering>, Vec<Maps>);

impl Books {
    pub fn new(steering: &Arc<Steering>) -> Self {
        Self(
            steering.clone(),
            steering.books().iter().map(Maps::new).collect(),
        )
    }

    /// The book for the next word of a frame that has these symbols and bits so far, if any.
    fn next(&self, symbols: usize, bits: usize) -> Option<&Maps> {
        let size = self.0.size();
        let mut runs = self
            .0
            .runs(Some(size.symbols - symbols).filter(|&left| left > 0)?);
        let run = runs.find(|run| run.0.contains(&(size.bits - bits)));
        Some(&self.1[run.unwrap().1])
    }
}

impl Oracle for Books {
    fn unit(&self, bits: &mut dyn Iterator<Item = bool>) -> Vec<u16> {
        let (mut frame, mut read) = (Vec::new(), 0);
        while let Some(book) = self.next(frame.len(), read) {
            frame.extend(book.unit(&mut bits.inspect(|_| read += 1)));
        }
        frame
    }

    fn bits(&self, symbols: &[u16]) -> Result<Vec<bool>, Vec<u16>> {
        let (mut bits, mut read) = (Vec::new(), 0);
        while let Some(book) = self.next(read, bits.len()) {
            let codeword = book.bits(&symbols[read..])?;
            read += book.unit(&mut codeword.iter().copied()).len();
            bits.extend(codeword);
        }
        Ok(bits)
    }
}
