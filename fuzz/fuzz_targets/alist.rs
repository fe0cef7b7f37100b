//! The alist reader on arbitrary bytes, and the encoder on the matrix that those bytes draw.

#![no_main]

use dyadix::fec::Outcome;
use dyadix::{ErrorKind, Ldpc};
use libfuzzer_sys::fuzz_target;

fuzz_target!(|bytes: &[u8]| {
    match Ldpc::from_alist(bytes) {
        Ok(code) => drop(codeword(code)),
        Err(error) => assert!(error.kind() != ErrorKind::Io && !error.to_string().is_empty()),
    }

    // Few texts are valid, so the bytes are also taken as the rows of a matrix of 16 columns.
    let rows = bytes.as_chunks().0.iter().take(20);
    let rows = Vec::from_iter(rows.map(|&row| u16::from_le_bytes(row)));
    let is_one = |row: usize, column: usize| rows[row] >> column & 1 == 1;
    let column = |j| Vec::from_iter((0..rows.len()).filter(|&i| is_one(i, j)));
    let row = |i| Vec::from_iter((0..16).filter(|&j| is_one(i, j)));
    let lists = Vec::from_iter((0..16).map(column).chain((0..rows.len()).map(row)));
    let entries = lists.iter().flatten().map(|index| index + 1);
    let numbers = lists.iter().map(Vec::len).chain(entries);
    let numbers = String::from_iter(numbers.map(|number| format!(" {number}")));

    let mut basis: Vec<u16> = Vec::new();
    for &row in &rows {
        let rest = basis.iter().fold(row, |row, other| row.min(row ^ other));
        basis.extend((rest != 0).then_some(rest));
    }
    match Ldpc::from_alist(format!("16 {} 20 16{numbers}", rows.len())) {
        Ok(code) => {
            assert_eq!(code.k(), 16 - basis.len());
            let bits = codeword(code).into_iter().rev();
            let word = bits.fold(0, |word, bit| word << 1 | u16::from(bit));
            assert!(rows.iter().all(|row| (row & word).count_ones() % 2 == 0));
        }
        Err(_) => assert!(matches!(basis.len(), 0 | 16)),
    }
});

/// A codeword, which must hold its message and decode to it.
fn codeword(mut code: Ldpc) -> Vec<u8> {
    let message = Vec::from_iter((1..=code.k()).map(|i| (i.count_ones() % 2) as u8));
    let (mut word, mut decoded) = (vec![0; code.n()], vec![0; code.k()]);
    code.encode(&message, &mut word).unwrap();
    assert!(code.message_places().iter().map(|&i| &word[i]).eq(&message));

    let llrs = Vec::from_iter(word.iter().map(|&bit| 4.0 - 8.0 * f32::from(bit)));
    let mut outcome = [Outcome::default()];
    code.decode(&llrs, &mut decoded, &mut outcome).unwrap();
    assert!(outcome[0].valid && decoded == message);
    word
}
