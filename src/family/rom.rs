//! What a family gives to hardware: memories for `$readmemh`, and sources.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

#[derive(Default)]
pub(crate) struct Hardware<'a> {
    /// What a description says of the code beyond its size.
    pub facts: Map<String, Value>,
    pub roms: Vec<Rom<'a>>,
    /// The name and the text of each.
    pub sources: Vec<(&'static str, String)>,
}

/// A file with a word in hexadecimal on each line.
pub(crate) struct Rom<'a> {
    pub file: String,
    pub words: usize,
    /// What the number of a word stands for.
    pub address: String,
    /// The name of each run of equal fields, their number and their bits, the highest first.
    pub fields: Vec<(&'static str, usize, usize)>,
    pub word: Word<'a>,
}

/// Writes the fields of the word at an address.
type Word<'a> = Box<dyn Fn(usize, &mut Digits) + 'a>;

/// Bits on their way to hexadecimal digits.
pub(crate) struct Digits {
    text: Vec<u8>,
    waiting: u128,
    count: usize,
}

impl Digits {
    /// Appends the low `bits` of `value`, at most 64.
    pub fn push(&mut self, value: u64, bits: usize) {
        self.waiting = self.waiting << bits | u128::from(value) & ((1 << bits) - 1);
        self.count += bits;
        while self.count >= 4 {
            self.count -= 4;
            self.text
                .push(b"0123456789abcdef"[(self.waiting >> self.count) as usize % 16]);
        }
    }
}

impl Rom<'_> {
    pub fn width(&self) -> usize {
        self.fields
            .iter()
            .map(|(_, count, bits)| count * bits)
            .sum()
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let padding = self.width().next_multiple_of(4) - self.width();
        (0..self.words).try_for_each(|address| {
            let mut digits = Digits {
                text: Vec::new(),
                waiting: 0,
                count: padding,
            };
            (self.word)(address, &mut digits);
            digits.text.push(b'\n');
            out.write_all(&digits.text)
        })
    }

    pub fn description(&self) -> Value {
        let mut above = self.width();
        let present = self
            .fields
            .iter()
            .filter(|(_, count, bits)| count * bits > 0);
        let fields = Vec::from_iter(present.map(|&(name, count, bits)| {
            let msb = above - 1;
            above -= count * bits;
            json!({"name": name, "count": count, "bits": bits, "msb": msb, "lsb": above})
        }));
        let (words, width) = (self.words, self.width());
        json!({"file": self.file, "words": words, "width": width, "address": self.address, "fields": fields})
    }
}

/// The bits that it takes to write `value`.
pub(crate) fn bits_of(value: usize) -> usize {
    (usize::BITS - value.leading_zeros()) as usize
}
