//! Bits and symbols as text.

use super::Index;
use super::raw::read_bytes;
use crate::diagnostics::{Failure, Result};

/// Editors on Windows put this at the start of UTF-8 files.
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// Hands `each` the bits on stdin, a bit per byte.
pub fn read_bits(each: impl FnMut(&[u8]) -> Result) -> Result {
    let parse = |byte, bits: &mut Vec<u8>| {
        match byte {
            b'0' | b'1' => bits.push(byte - b'0'),
            _ if is_space(byte) => {}
            _ => return Err(unexpected(byte, "text bits are 0 and 1")),
        }
        Ok(())
    };
    read_text(parse, each)
}

/// Hands `each` the symbols on stdin.
pub fn read_symbols<S: Index>(each: impl FnMut(&[S]) -> Result) -> Result {
    let mut number: Option<S> = None;
    let parse = |byte, symbols: &mut Vec<S>| {
        match byte {
            b'0'..=b'9' => {
                let before: u16 = number.unwrap_or_default().into();
                let value = 10 * u32::from(before) + u32::from(byte - b'0');
                let too_large = |_| "the number is too large for a symbol".to_owned();
                number = Some(S::try_from(value).map_err(too_large)?);
            }
            _ if is_space(byte) => symbols.extend(number.take()),
            _ => {
                let rule = "text symbols are whole decimal numbers between white space";
                return Err(unexpected(byte, rule));
            }
        }
        Ok(())
    };
    read_text(parse, each)
}

/// Appends `symbol` in decimal.
pub fn push_decimal(text: &mut Vec<u8>, symbol: u16) {
    if symbol >= 10 {
        push_decimal(text, symbol / 10);
    }
    text.push(b'0' + (symbol % 10) as u8);
}

/// Runs `parse` on each byte of stdin and on a last line end, and hands on what it finds.
fn read_text<T>(
    mut parse: impl FnMut(u8, &mut Vec<T>) -> std::result::Result<(), String>,
    mut each: impl FnMut(&[T]) -> Result,
) -> Result {
    let mut found = Vec::new();
    let (mut line, mut column) = (1u64, 1u64);
    let mut is_start = true;
    let mut take = |mut text: &[u8]| {
        if std::mem::take(&mut is_start) {
            text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        }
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
    read_bytes(&mut take)?;
    take(b"\n")
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn unexpected(byte: u8, rule: &str) -> String {
    match byte {
        b'!'..=b'~' => format!("found '{}', but {rule}", char::from(byte)),
        _ => format!("found the byte {byte:#04x}, but {rule}"),
    }
}
