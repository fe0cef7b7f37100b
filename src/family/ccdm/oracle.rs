//! The oracle's constant composition: both mappings as intervals of big integers.

use num_bigint::BigUint;

use crate::family::Oracle;

/// The inputs whose frames begin with the symbols so far. As fractions below 1, they lie in `width`
/// from `start` on, in units of 2^−`places`.
#[derive(Clone)]
pub(super) struct Interval {
    bits: usize,
    precision: Option<u32>,
    /// The symbols that are left, in order.
    left: Vec<u16>,
    start: BigUint,
    width: BigUint,
    places: usize,
}

impl Interval {
    /// The interval of all inputs.
    pub fn new(bits: usize, counts: &[u32], precision: Option<u32>) -> Self {
        let factorial = |n: u32| (1..=n).product::<BigUint>();
        let repeats: BigUint = counts
            .iter()
            .copied()
            .filter(|&count| count > 1)
            .map(factorial)
            .product();
        let (width, places) = match precision {
            None => (factorial(counts.iter().sum()) / repeats, bits),
            Some(_) => (1u8.into(), 0),
        };
        let repeated = |(&count, symbol)| std::iter::repeat_n(symbol, count as usize);
        let left = counts.iter().zip(0..=u16::MAX).flat_map(repeated).collect();
        Self {
            bits,
            precision,
            left,
            start: BigUint::ZERO,
            width,
            places,
        }
        .scaled()
    }

    fn scaled(mut self) -> Self {
        let shift = self
            .precision
            .map_or(0, |bits| bits as usize - self.width.bits() as usize);
        (self.start, self.width, self.places) = (
            self.start << shift,
            self.width << shift,
            self.places + shift,
        );
        self
    }

    /// The part of the width that goes to the symbols below `symbol`.
    fn cut(&self, symbol: usize) -> BigUint {
        let before = self
            .left
            .partition_point(|&left| usize::from(left) < symbol);
        match self.precision {
            None => &self.width * before / self.left.len(),
            Some(_) => self
                .width
                .clone()
                .min((&self.width / self.left.len() + 1u8) * before),
        }
    }

    fn after(mut self, symbol: u16) -> Self {
        let (low, high) = (self.cut(symbol.into()), self.cut(usize::from(symbol) + 1));
        (self.start, self.width) = (self.start + &low, high - &low);
        if let Ok(place) = self.left.binary_search(&symbol) {
            self.left.remove(place);
        }
        self.scaled()
    }
}

impl Oracle for Interval {
    fn unit(&self, bits: &mut dyn Iterator<Item = bool>) -> Vec<u16> {
        let digits: Vec<u8> = bits.take(self.bits).map(u8::from).collect();
        let input = BigUint::from_radix_be(&digits, 2).unwrap();
        let (mut interval, mut frame) = (self.clone(), Vec::new());
        while !interval.left.is_empty() {
            let offset = (&input << interval.places >> self.bits) - &interval.start;
            let reached = interval
                .left
                .partition_point(|&symbol| interval.cut(symbol.into()) <= offset);
            frame.push(interval.left[reached - 1]);
            interval = interval.after(frame[frame.len() - 1]);
        }
        frame
    }

    fn bits(&self, symbols: &[u16]) -> Result<Vec<bool>, Vec<u16>> {
        let Self { start, places, .. } = symbols
            .iter()
            .fold(self.clone(), |interval, &symbol| interval.after(symbol));
        let ones = |count: usize| (BigUint::from(1u8) << count) - 1u8;
        let input = (((start << self.bits) + ones(places)) >> places).min(ones(self.bits));
        Ok((0..self.bits as u64)
            .rev()
            .map(|bit| input.bit(bit))
            .collect())
    }
}
