//! The oracle's radix frames: a change of base as at school, a digit at a time.

use crate::codebook::Radix;

/// The frame of these K bits.
pub(super) fn frame(code: &Radix, bits: impl Iterator<Item = bool>) -> Vec<u16> {
    let (symbols, base) = (code.digits(), code.digits().len());
    let digits = rebased(bits.map(usize::from), 2, base, code.size().symbols);
    digits.into_iter().map(|digit| symbols[digit]).collect()
}

/// The last K bits of the number that `symbols` begin with, each read as the nearest digit.
pub(super) fn bits(code: &Radix, symbols: &[u16]) -> Vec<bool> {
    let nearest = |&symbol: &u16| {
        let digits = code.digits().iter().zip(0..);
        let distance = |&(&digit, _): &(&u16, usize)| (digit.abs_diff(symbol), digit);
        digits.min_by_key(distance).unwrap().1
    };
    let digits = symbols.iter().take(code.size().symbols).map(nearest);
    let bits = rebased(digits, code.digits().len(), 2, code.size().bits);
    bits.into_iter().map(|bit| bit == 1).collect()
}

/// The last `places` digits in base `to` of a number in base `from`, most significant first.
fn rebased(
    digits: impl Iterator<Item = usize>,
    from: usize,
    to: usize,
    places: usize,
) -> Vec<usize> {
    let mut number = vec![0; places];
    for mut carry in digits {
        for place in number.iter_mut().rev() {
            let value = *place * from + carry;
            (*place, carry) = (value % to, value / to);
        }
    }
    number
}
