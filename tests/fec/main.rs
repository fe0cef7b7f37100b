//! LDPC codes, against the matrices of ldpc-toolbox and plain linear algebra.

mod alist;
mod calls;
mod layout;
mod standards;

use dyadix::Ldpc;
use dyadix::fec::Outcome;
use ldpc_toolbox::sparse::SparseMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random_bits(count: usize) -> Vec<u8> {
    let mut rng = ChaCha8Rng::seed_from_u64(count as u64);
    (0..count).map(|_| rng.random_range(0..2)).collect()
}

fn encode(code: &mut Ldpc, messages: &[u8]) -> Vec<u8> {
    let mut codewords = vec![7; messages.len() / code.k() * code.n()];
    code.encode(messages, &mut codewords).unwrap();
    codewords
}

fn decode(code: &mut Ldpc, llrs: &[f32]) -> (Vec<u8>, Vec<Outcome>) {
    let mut outcomes = vec![Outcome::default(); llrs.len() / code.n()];
    let mut messages = vec![7; outcomes.len() * code.k()];
    code.decode(llrs, &mut messages, &mut outcomes).unwrap();
    (messages, outcomes)
}

/// LLRs of one `size`, none of them wrong.
fn llrs(codewords: &[u8], size: f32) -> Vec<f32> {
    let llr = |&bit: &u8| if bit == 0 { size } else { -size };
    codewords.iter().map(llr).collect()
}

/// The sum of the bits that a row of `h` checks.
fn check(h: &SparseMatrix, row: usize, word: &[u8]) -> u8 {
    h.iter_row(row).fold(0, |sum, &column| sum ^ word[column])
}

fn satisfies(h: &SparseMatrix, word: &[u8]) -> bool {
    (0..h.num_rows()).all(|row| check(h, row, word) == 0)
}

/// The decoder has the encoder's code: it restores a few erased bits, and finds its checks true.
fn assert_decodes(code: &mut Ldpc, messages: &[u8], codewords: &[u8]) {
    let mut llrs = llrs(codewords, 8.0);
    for llrs in llrs.chunks_mut(code.n()) {
        llrs.iter_mut()
            .skip(50)
            .step_by(97)
            .for_each(|llr| *llr = 0.0);
    }
    let (decoded, outcomes) = decode(code, &llrs);
    let are_valid = outcomes.iter().all(|outcome| outcome.valid);
    assert!(decoded == messages && are_valid, "{code:?}: {outcomes:?}");
}
