//! One steered frame, a word at a time: the definition that the frame kernel must agree with.

use crate::Symbol;
use crate::codebook::{Branch, Steering, Trie};
use crate::kernel::{BitQueue, reference};

/// Matches the frame that starts at bit `start` of `bits`.
pub(super) fn match_frame<S: Symbol>(
    steering: &Steering,
    bits: &[u8],
    start: usize,
    mut out: &mut [S],
) {
    let mut span = start..start + steering.size().bits;
    while !out.is_empty() {
        let book = &steering.books()[steering.pick(out.len(), span.len())];
        let word = reference::read_word(book, bits, span.clone())
            .expect("a validated steering picks no codeword that overruns the frame");
        let symbols = book.words().symbols(word);
        reference::write_word(symbols, out);
        out = &mut out[symbols.len()..];
        span.start += book.words().bits(word) as usize;
    }
}

/// Appends the bits of one frame to `out`, and says whether it was valid.
pub(super) fn dematch_frame<S: Symbol>(
    steering: &Steering,
    symbols: &[S],
    out: &mut BitQueue,
) -> bool {
    let (mut symbols, mut bits_left, mut valid) = (symbols.iter(), steering.size().bits, true);
    while symbols.len() > 0 {
        let book = &steering.books()[steering.pick(symbols.len(), bits_left)];
        let mut node = Trie::ROOT;
        for &symbol in symbols.by_ref() {
            let (branch, exact) = book.trie().follow(node, symbol.into());
            valid &= exact;
            match branch {
                Branch::Node(next) => node = next,
                Branch::Word(word) => {
                    let codeword = book.codeword(word as usize);
                    reference::write_codeword(codeword, out);
                    bits_left -= codeword.len as usize;
                    break;
                }
            }
        }
    }
    valid
}
