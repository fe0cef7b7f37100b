//! The words, strings and comments of an array literal.

use super::number::parse_any;
use super::{cell, lines};

pub struct Scanner<'a> {
    pub rest: &'a str,
    /// The lines so far that ended in `...`.
    pub continuations: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            rest: text,
            continuations: 0,
        }
    }

    /// Skips white space and comments, and says whether a line ended without being continued.
    pub fn skip_space(&mut self) -> bool {
        let mut is_new_line = false;
        loop {
            let rest = self.rest;
            match rest.as_bytes() {
                [b' ' | b'\t', ..] => self.advance(1),
                [b'#', ..] if cell::starts_with_sheet_error(rest) => return is_new_line,
                [b'\n' | b'#' | b'%', ..] | [b'/', b'/', ..] => {
                    self.skip_line();
                    is_new_line = true;
                }
                [b'/', b'*', ..] => self.skip_past("*/"),
                [b'(', b'*', ..] => self.skip_past("*)"),
                [b'\\', b'\n', ..] => self.advance(2),
                [b'.', b'.', b'.', ..] if !is_new_line && self.is_continuation() => {
                    self.skip_line();
                    self.continuations += 1;
                }
                _ => return is_new_line,
            }
        }
    }

    /// Whether the `...` ahead ends its line, as in MATLAB.
    fn is_continuation(&self) -> bool {
        self.rest[3..]
            .trim_start_matches([' ', '\t'])
            .starts_with(['\n', '%'])
    }

    /// Moves to the next line; false if there was nothing left to skip.
    pub fn skip_line(&mut self) -> bool {
        let had_text = !self.rest.is_empty();
        self.skip_past("\n");
        had_text
    }

    fn skip_past(&mut self, end: &str) {
        self.advance(
            self.rest
                .find(end)
                .map_or(self.rest.len(), |at| at + end.len()),
        );
    }

    fn advance(&mut self, length: usize) {
        self.rest = &self.rest[length..];
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    pub fn eat_any(&mut self, tokens: &[&str]) -> bool {
        let token = tokens.iter().find(|token| self.rest.starts_with(**token));
        token.map(|token| self.advance(token.len())).is_some()
    }

    /// Takes the sign between a key and its value.
    pub fn eat_key_sign(&mut self) -> bool {
        let mut ahead = Self::new(self.rest.trim_start_matches(' '));
        let found = ahead.eat_any(&[":", "=>", "="]);
        if found {
            self.rest = ahead.rest;
        }
        found
    }

    /// Takes a number or a name, which may be empty.
    pub fn word(&mut self) -> &'a str {
        let bytes = self.rest.as_bytes();
        let word_end = |start: usize| {
            let is_inside = |at: &usize| match bytes[*at..] {
                [b'.', b'.', b'.', ..] => *at == start || !bytes[*at - 1].is_ascii_digit(),
                [byte, ..] => !b" \t\n,;:=[](){}".contains(&byte),
                [] => false,
            };
            start + (start..).take_while(is_inside).count()
        };
        let mut end = word_end(0);
        match bytes[end..] {
            [b' ', b'%', ..] if is_marked_percent(&self.rest[end + 1..]) => end += 2,
            [b' ', b'/', b' ', b'0'..=b'9', ..] => end = word_end(end + 3),
            // A fraction or a power with brackets of its own: Fraction(1, 3), 2^(-3).
            [b'(', ..] if self.rest[..end].ends_with(['^', '*']) || is_ratio(&self.rest[..end]) => {
                end = self.rest.find(')').map_or(end, |close| close + 1);
            }
            _ => {}
        }
        self.take(end)
    }

    /// Takes a quoted string, and returns its inside.
    pub fn string(&mut self) -> Option<&'a str> {
        let quote = *self.rest.as_bytes().first()?;
        let mut escaped = false;
        let length = self.rest[1..].bytes().position(|byte| {
            let closes = byte == quote && !escaped;
            escaped = byte == b'\\' && !escaped;
            closes
        })?;
        Some(&self.take(length + 2)[1..=length])
    }

    /// Takes a `/ 6` or `* 0.5` that scales the array before it.
    pub fn factor(&mut self) -> Option<f64> {
        let mut ahead = Self::new(self.rest);
        let divides = ahead.eat_any(&["/", "./"]);
        if !divides && !ahead.eat_any(&["*", ".*"]) {
            return None;
        }
        ahead.skip_space();
        let word = ahead.word();
        // Dividing by a quotient is not what a / 2 / 3 says.
        let value = parse_any(word).filter(|_| !word.contains('/'))?.value;
        self.rest = ahead.rest;
        Some(if divides { 1.0 / value } else { value })
    }
}

/// Inside brackets, a `%` at the end of a line is more likely an empty comment than a unit.
fn is_marked_percent(rest: &str) -> bool {
    lines::is_percent_sign(rest) && !rest[1..].starts_with('\n')
}

fn is_ratio(name: &str) -> bool {
    matches!(name, "Fraction" | "Rational")
}
