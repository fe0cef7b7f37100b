//! Bits to words.

use std::marker::PhantomData;

use super::{Backend, BitQueue, Staging, reference};
use crate::codebook::Book;
use crate::{Codebook, Symbol};

#[derive(Clone)]
pub(crate) struct WordMatcher<S>(PhantomData<S>);

impl<S: Symbol> WordMatcher<S> {
    pub(crate) fn new(_: &Codebook, _: &Book, _: Backend) -> Self {
        Self(PhantomData)
    }

    pub(crate) fn batch(&self) -> (usize, usize) {
        (1 << 17, 1 << 17)
    }

    pub(crate) fn run(&self, book: &Book, bits: &mut BitQueue, out: &mut Staging<S>) {
        let mut written = 0;
        while let Some(word) = reference::read_word(book, &bits.bytes, bits.head..bits.tail) {
            let symbols = book.words().symbols(word);
            if written + symbols.len() > out.buffer.len() {
                break;
            }
            reference::write_word(symbols, &mut out.buffer[written..]);
            written += symbols.len();
            bits.advance(book.words().bits(word) as usize);
        }
        out.queue(0..written);
    }
}
