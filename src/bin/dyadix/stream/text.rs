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
    // The last bit, if it stands alone.
    let (mut lone, mut is_run) = (None, false);
    let parse = |byte, bits: &mut Vec<u8>| {
        if float.take(byte, lone) {
            return Ok(());
        } else if float.finish(RULE)?.is_some_and(|value| Some(value) != lone) {
            return Err(format!("the number before this is no bit: {RULE}"));
        }
        if let b'0' | b'1' = byte {
            list.value()?;
            bits.push(byte - b'0');
            (lone, is_run) = ((!is_run).then_some(u32::from(byte - b'0')), true);
            return Ok(());
        }
        (lone, is_run) = (None, false);
        list.mark(byte, RULE)
    };
    read_text(parse, each)
}

/// Hands `each` the symbols on stdin.
pub fn read_symbols<S: Index>(each: impl FnMut(&[S]) -> Result) -> Result {
    const RULE: &str = "text symbols are whole decimal numbers";
    let (mut list, mut float) = (List::default(), Float::default());
    let mut number: Option<u32> = None;
    let symbol = |value| S::try_from(value).map_err(|_| "the number is too large for a symbol");
    let parse = |byte: u8, symbols: &mut Vec<S>| {
        if float.take(byte, number) {
            return Ok(());
        } else if byte.is_ascii_digit() {
            list.value()?;
            symbol(*number.insert(10 * number.unwrap_or(0) + u32::from(byte - b'0')))?;
            return Ok(());
        }
        let whole = float.finish(RULE)?.or(number.take());
        number = None;
        list.mark(byte, RULE)?;
        symbols.extend(whole.map(symbol).transpose()?);
        Ok(())
    };
    read_text(parse, each)
}

/// A number that has gone on past its whole part, as `1.200000000000000000e+01` does.
#[derive(Default)]
struct Float(String);

impl Float {
    /// Whether `byte` belongs to such a number, or makes one of the digits `whole` before it.
    #[inline]
    fn take(&mut self, byte: u8, whole: Option<u32>) -> bool {
        const LONGEST: usize = 64;
        match (byte, self.0.len(), whole) {
            (b'.' | b'e' | b'E', 0, Some(whole)) => self.0 = whole.to_string(),
            (b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-', 1.., _) => {}
            _ => return false,
        }
        // What is longer than any float is cut short, and spoilt.
        self.0.truncate(LONGEST);
        self.0.push(if self.0.len() < LONGEST {
            byte.into()
        } else {
            '~'
        });
        true
    }

    /// Ends the number, if one was begun.
    #[inline]
    fn finish(&mut self, rule: &str) -> Parsed<Option<u32>> {
        if self.0.is_empty() {
            return Ok(None);
        }
        let text = std::mem::take(&mut self.0);
        match text.parse::<f64>() {
            Ok(value) if value.fract() == 0.0 => Ok(Some(value as u32)),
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

    #[inline]
    fn mark(&mut self, byte: u8, rule: &str) -> Parsed {
        match byte {
            END if self.depth > 0 => return Err("a bracket is never closed".into()),
            b' ' | b'\t'..=b'\r' | b'"' | END => {}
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

/// Runs `parse` on each byte of stdin as UTF-8, and on [`END`], and hands on what it finds.
fn read_text<T>(
    mut parse: impl FnMut(u8, &mut Vec<T>) -> Parsed,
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
        let parsed = text.iter().try_for_each(|&byte| {
            parse(byte, &mut found)?;
            (line, column) = if byte == b'\n' {
                (line + 1, 1)
            } else {
                (line, column + 1)
            };
            Ok(())
        });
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
