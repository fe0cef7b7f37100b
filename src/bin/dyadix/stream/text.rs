//! Bits and symbols as text.
//!
//! Programs print them as lists, so brackets, commas and semicolons may stand between them, and
//! each may be written as a float. Whatever would add a value or hide the lack of one is refused.

use encoding_rs::{Decoder, UTF_8, UTF_16BE, UTF_16LE};

use super::Index;
use super::raw::read_bytes;
use crate::diagnostics::{Failure, Result};

/// The cause of a refusal, which [`read_text`] gives its place.
type Parsed<T = ()> = std::result::Result<T, String>;

/// Hands `each` the bits on stdin, a bit per byte. Bits need nothing between them, so each is
/// handed on at once, and decimals after it may only confirm it.
pub fn read_bits(each: impl FnMut(&[u8]) -> Result) -> Result {
    const RULE: &str = "text bits are 0 and 1";
    let (mut list, mut float) = (List::default(), Float::default());
    // The last bit, and how many stand together with it.
    let (mut last, mut run) = (0, 0u64);
    let parse = |text: &[u8], bits: &mut Vec<u8>| {
        let byte = text[0];
        if matches!(byte, b'0' | b'1') && !float.is_open() {
            list.value()?;
            let count = text.iter().take_while(|&&byte| byte | 1 == b'1').count();
            bits.extend(text[..count].iter().map(|digit| digit - b'0'));
            (last, run) = (byte - b'0', run + count as u64);
            return Ok(count);
        }
        let lone = (run == 1).then_some(last.into());
        if float.take(byte, lone) {
            return Ok(1);
        } else if float.is_open() && Some(float.finish(RULE)?) != lone {
            return Err(format!("the number before this is no bit: {RULE}"));
        }
        run = 0;
        list.mark(byte, RULE).map(|()| 1)
    };
    read_text(parse, each)
}

/// Hands `each` the symbols on stdin.
pub fn read_symbols<S: Index>(each: impl FnMut(&[S]) -> Result) -> Result {
    const RULE: &str = "text symbols are whole decimal numbers";
    let (mut list, mut float) = (List::default(), Float::default());
    let mut number: Option<u32> = None;
    let symbol = |value| S::try_from(value).map_err(|_| "the number is too large for a symbol");
    let parse = |text: &[u8], symbols: &mut Vec<S>| {
        let byte = text[0];
        if byte.is_ascii_digit() && !float.is_open() {
            list.value()?;
            let (mut value, mut count) = (number.take().unwrap_or(0), 0);
            while let Some(digit @ b'0'..=b'9') = text.get(count) {
                (value, count) = (10 * value + u32::from(digit - b'0'), count + 1);
                symbol(value)?;
            }
            // The usual ends are taken in the same step, for speed.
            if let Some(b' ' | b'\n') = text.get(count) {
                symbols.push(symbol(value)?);
                return Ok(count + 1);
            }
            number = Some(value);
            return Ok(count);
        } else if float.take(byte, number) {
            return Ok(1);
        } else if float.is_open() {
            number = Some(float.finish(RULE)?);
        }
        list.mark(byte, RULE)?;
        if let Some(number) = number.take() {
            symbols.push(symbol(number)?);
        }
        Ok(1)
    };
    read_text(parse, each)
}

/// A number that has gone on past its whole part, as `1.200000000000000000e+01` does.
#[derive(Default)]
struct Float(String);

impl Float {
    fn is_open(&self) -> bool {
        !self.0.is_empty()
    }

    /// Whether `byte` belongs to such a number, or makes one of the digits `whole` before it.
    #[inline(always)]
    fn take(&mut self, byte: u8, whole: Option<u32>) -> bool {
        let belongs = match byte {
            b'.' | b'e' | b'E' => whole.is_some(),
            b'0'..=b'9' | b'+' | b'-' => self.is_open(),
            _ => false,
        };
        if belongs {
            self.push(byte, whole.unwrap_or(0));
        }
        belongs
    }

    #[inline(never)]
    fn push(&mut self, byte: u8, whole: u32) {
        const LONGEST: usize = 64;
        match self.0.len() {
            0 => self.0 = format!("{whole}{}", char::from(byte)),
            1..LONGEST => self.0.push(byte.into()),
            // What is longer than any float is cut short, and spoilt.
            LONGEST => self.0.push('…'),
            _ => {}
        }
    }

    #[inline(never)]
    fn finish(&mut self, rule: &str) -> Parsed<u32> {
        let text = std::mem::take(&mut self.0);
        match text.parse::<f64>() {
            Ok(value) if value.fract() == 0.0 => Ok(value as u32),
            _ => Err(format!("found {text} before this, but {rule}")),
        }
    }
}

/// What stands between the values.
#[derive(Default)]
struct List {
    /// The brackets that are open.
    depth: u64,
    has_brackets: bool,
    /// Whether a value has come since the last comma or opening bracket.
    has_value: bool,
}

impl List {
    #[inline]
    fn value(&mut self) -> Parsed {
        // R starts each line with an index in brackets, and `[0 1] 2` may be a product.
        if self.has_brackets && self.depth == 0 {
            return Err("found a number outside the brackets".into());
        }
        self.has_value = true;
        Ok(())
    }

    #[inline(always)]
    fn mark(&mut self, byte: u8, rule: &str) -> Parsed {
        match byte {
            b' ' | b'\t'..=b'\r' | b'"' => Ok(()),
            _ => self.punctuation(byte, rule),
        }
    }

    #[inline(never)]
    fn punctuation(&mut self, byte: u8, rule: &str) -> Parsed {
        match byte {
            END if self.depth > 0 => return Err("a bracket is never closed".into()),
            END => {}
            b',' | b';' if self.has_value => self.has_value = false,
            b',' | b';' => return Err("a value is missing before this".into()),
            b'[' | b'(' | b'{' => {
                (self.has_brackets, self.has_value) = (true, false);
                self.depth += 1;
            }
            b']' | b')' | b'}' if self.depth > 0 => {
                self.has_value = true;
                self.depth -= 1;
            }
            b'!'..=b'~' => return Err(format!("found '{}', but {rule}", char::from(byte))),
            0x80.. => return Err(format!("found a character outside ASCII, but {rule}")),
            _ => return Err(format!("found the byte {byte:#04x}, but {rule}")),
        }
        Ok(())
    }
}

/// Appends `symbol` in decimal.
pub fn push_decimal(text: &mut Vec<u8>, symbol: u16) {
    if symbol >= 10 {
        push_decimal(text, symbol / 10);
    }
    text.push(b'0' + (symbol % 10) as u8);
}

/// Stands for the end of the input. It is no byte of UTF-8.
const END: u8 = 0xFF;

/// Runs `parse` over stdin as UTF-8 and then [`END`], and hands on what it finds. Each call says
/// how many bytes it took.
fn read_text<T>(
    mut parse: impl FnMut(&[u8], &mut Vec<T>) -> Parsed<usize>,
    mut each: impl FnMut(&[T]) -> Result,
) -> Result {
    let mut found = Vec::new();
    let (mut line, mut column) = (1u64, 1u64);
    let mut decoder = None;
    let mut text = Vec::new();
    let mut take = |bytes: &[u8], is_last: bool| {
        let decoder = decoder.get_or_insert_with(|| decoder_for(bytes));
        text.resize(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0), 0);
        let (_, _, length, _) = decoder.decode_to_utf8(bytes, &mut text, is_last);
        text.truncate(length);
        text.extend(is_last.then_some(END));
        found.clear();
        let mut at = 0;
        let parsed = loop {
            if at == text.len() {
                break Ok(());
            }
            match parse(&text[at..], &mut found) {
                Ok(count) => at += count,
                Err(cause) => break Err(cause),
            }
        };
        let passed = &text[..at];
        line += passed.iter().filter(|&&byte| byte == b'\n').count() as u64;
        column = match passed.iter().rposition(|&byte| byte == b'\n') {
            Some(end) => (passed.len() - end) as u64,
            None => column + passed.len() as u64,
        };
        each(&found)?;
        parsed.map_err(|cause: String| {
            Failure::Stream(format!(
                "line {line}, column {column} of the input: {cause}"
            ))
        })
    };
    read_bytes(|bytes| take(bytes, false))?;
    take(&[], true)
}

/// PowerShell and Excel write UTF-16. A byte-order mark overrides this guess.
fn decoder_for(start: &[u8]) -> Decoder {
    let encoding = match start {
        [b' '..=b'~', 0, ..] => UTF_16LE,
        [0, b' '..=b'~', ..] => UTF_16BE,
        _ => UTF_8,
    };
    encoding.new_decoder()
}
