//! The oracle's radix frames: a change of base as at school, a digit at a time.

use super::Radix;
use crate::family::Oracle;

impl Oracle for Radix {
    fn unit(&self, bits: &mut dyn Iterator<Item = bool>) -> Vec<u16> {
        let bits = bits.take(self.size.bits).map(usize::from);
        let digits = rebased(bits, 2, self.digits.len(), self.size.symbols);
        digits.into_iter().map(|digit| self.digits[digit]).collect()
    }

    /// The last K bits of the number, with each symbol read as the nearest digit.
    fn bits(&self, symbols: &[u16]) -> Result<Vec<bool>, Vec<u16>> {
        let nearest = |&symbol: &u16| {
            let distance = |&(&digit, _): &(&u16, usize)| (digit.abs_diff(symbol), digit);
            self.digits.iter().zip(0..).min_by_key(distance).unwrap().1
        };
        let bits = rebased(
            symbols.iter().map(nearest),
            self.digits.len(),
            2,
            self.size.bits,
        );
        Ok(bits.into_iter().map(|bit| bit == 1).collect())
    }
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
