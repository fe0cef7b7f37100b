//! Cutting one line into cells, which stay slices of it.

use std::iter;

/// The role of a comma that is followed by a digit. Any other comma is a separator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Commas {
    Separate,
    InNumbers,
}

/// The cells of `line` between `separator`s, trimmed and still in their quotes.
pub fn fields(line: &str, separator: u8, commas: Commas) -> impl Iterator<Item = &str> {
    let spare_digits = separator == b',' && commas == Commas::InNumbers;
    let mut rest = Some(line);
    iter::from_fn(move || {
        let text = rest?.trim_start_matches(' ');
        let bytes = text.as_bytes();
        let end = (quoted_length(text)..bytes.len()).find(|&at| {
            bytes[at] == separator
                && !(spare_digits && bytes.get(at + 1).is_some_and(u8::is_ascii_digit))
        });
        rest = end.map(|end| &text[end + 1..]);
        Some(trimmed(&text[..end.unwrap_or(text.len())]))
    })
}

/// The cells of `line` between runs of white space. `40 %` and `1 / 3` are one cell each.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    iter::from_fn(move || {
        let text = rest.trim_ascii_start();
        let word_end = |start: usize| {
            let word = text[start..]
                .bytes()
                .take_while(|b| !b.is_ascii_whitespace());
            start + word.count()
        };
        let mut end = word_end(quoted_length(text));
        match text.as_bytes()[end..] {
            [b' ', b'%', ..] => end = word_end(end + 1),
            [b' ', b'/', b' ', b'0'..=b'9', ..] => end = word_end(end + 3),
            _ => {}
        }
        rest = &text[end..];
        (end > 0).then_some(&text[..end])
    })
}

/// The length of the quoted text that `text` starts with, or 0.
fn quoted_length(text: &str) -> usize {
    if !text.starts_with('"') {
        return 0;
    }
    let mut end = 0;
    while text[end..].starts_with('"') {
        match text[end + 1..].find('"') {
            Some(inside) => end += inside + 2,
            None => break,
        }
    }
    end
}

pub fn unquoted(cell: &str) -> &str {
    let inside = |quote| cell.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).map_or(cell, trimmed)
}

/// Unlike `str::trim`, promises that an empty result still points into `text`.
fn trimmed(text: &str) -> &str {
    let text = &text[..text.trim_ascii_end().len()];
    &text[text.len() - text.trim_ascii_start().len()..]
}

/// Whether `text` has a digit, and nothing but what a list of numbers is made of.
pub fn is_numeric(text: &str) -> bool {
    let fits = |byte: u8| byte.is_ascii_digit() || b".,+-eE/%^_ \t".contains(&byte);
    text.bytes().all(fits) && text.bytes().any(|byte| byte.is_ascii_digit())
}
