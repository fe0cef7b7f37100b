//! The lines of a text that say something: no blanks, comments, prompts or rules.

use std::cell::LazyCell;

use super::cell::{self, Kind};

/// The lines of `text` with content, without their comments.
pub fn content(text: &str) -> impl Iterator<Item = &str> {
    // What was typed at a prompt is the data only if no answer was copied with it.
    let has_digit = |line: &str| line.bytes().any(|byte| byte.is_ascii_digit());
    let answered = text
        .lines()
        .any(|line| after_prompt(line).is_none() && has_digit(uncommented(line)));
    // A comment sign that stands alone where other rows have their label is a label too.
    let usual = LazyCell::new(move || {
        let mut rows = text.lines().rev().filter_map(label_and_shape);
        let is_label = |label, separator| separator != ' ' || cell::kind(label) == Kind::Word;
        Some(
            rows.find(|&(label, shape)| !label.starts_with(SIGNS) && is_label(label, shape.0))?
                .1,
        )
    });
    let mut in_block = false;
    records(text).filter_map(move |line| {
        let trimmed = line.trim();
        let was_in_block = in_block;
        in_block = match trimmed {
            "%{" | "#{" | "#=" | "/*" | "/**" => true,
            "%}" | "#}" | "=#" | "*/" => false,
            _ => in_block,
        };
        let line = match after_prompt(line) {
            Some(_) if answered => return None,
            Some(typed) => uncommented(typed),
            None if trimmed.starts_with(SIGNS)
                && label_and_shape(line)
                    .is_some_and(|(label, shape)| label.len() == 1 && *usual == Some(shape)) =>
            {
                line
            }
            None => uncommented(line),
        };
        (!in_block && !was_in_block && !is_decoration(line.trim())).then_some(line)
    })
}

/// The first comment that would also pass for a row, as `#b,20` would.
pub fn commented_row(text: &str) -> Option<&str> {
    let is_row = |(label, (separator, _)): (&str, _)| label.len() > 1 && separator != ' ';
    let mut comments = text.lines().filter(|line| line.starts_with(SIGNS));
    comments.find(|line| label_and_shape(line).is_some_and(is_row) && uncommented(line).is_empty())
}

const SIGNS: [char; 2] = ['#', '%'];
const SEPARATORS: [char; 4] = [',', ';', '\t', ' '];

/// The first cell of a line that goes on with numbers, with its separator and their count. Words
/// may stand among them, but not between spaces, where they make a sentence.
fn label_and_shape(line: &str) -> Option<(&str, (char, usize))> {
    let line = line.trim_start();
    let (label, rest) = line.split_at(line.find(SEPARATORS)?);
    let separator = rest.chars().next()?;
    let kinds = || rest.split(separator).map(|cell| cell::kind(cell.trim()));
    let count = kinds().filter(|&kind| kind == Kind::Number).count();
    let is_sentence = separator == ' ' && kinds().any(|kind| kind == Kind::Word);
    (count > 0 && !is_sentence).then_some((label, (separator, count)))
}

/// The lines of `text`, where a line break inside a quoted cell ends none.
fn records(mut text: &str) -> impl Iterator<Item = &str> {
    const LONGEST_LABEL: usize = 200;
    std::iter::from_fn(move || {
        let end_from = |start: usize| text[start..].find('\n').map_or(text.len(), |n| start + n);
        let mut end = end_from(0);
        if text[..end].matches('"').count() % 2 == 1 {
            let mut next = text[end..].bytes().take(LONGEST_LABEL);
            if let Some(close) = next.position(|byte| byte == b'"').map(|n| end + n + 1)
                && text[close..].starts_with([',', ';', '\t', '\n'])
                && text[end..close].contains(char::is_alphabetic)
            {
                end = end_from(close);
            }
        }
        let line = (!text.is_empty()).then_some(&text[..end]);
        text = text.get(end + 1..).unwrap_or_default();
        line
    })
}

/// What follows the prompt of MATLAB, Octave, Python, Julia, R or Mathematica.
pub fn after_prompt(line: &str) -> Option<&str> {
    let numbered = |start: &str, end: &str| {
        let number = line.strip_prefix(start)?;
        number
            .trim_start_matches(|c: char| c.is_ascii_digit())
            .strip_prefix(end)
    };
    let r = || {
        line.strip_prefix("> ")
            .filter(|typed| typed.starts_with(char::is_alphabetic))
    };
    [">>>", ">>", "K>>", "julia>"]
        .iter()
        .find_map(|prompt| line.strip_prefix(prompt))
        .or_else(|| numbered("octave:", ">"))
        .or_else(|| numbered("In [", "]:"))
        .or_else(|| numbered("In[", "]:="))
        .or_else(r)
}

/// `line` up to its comment.
fn uncommented(line: &str) -> &str {
    let mut quoted = false;
    for (at, byte) in line.bytes().enumerate() {
        match byte {
            b'"' => quoted = !quoted,
            b'#' | b'%' | b'/' if !quoted && starts_comment(&line[..at], &line[at..]) => {
                return &line[..at];
            }
            _ => {}
        }
    }
    line
}

fn starts_comment(before: &str, rest: &str) -> bool {
    if rest.starts_with('/') && !rest.starts_with("//") || cell::starts_with_sheet_error(rest) {
        return false;
    }
    let previous = before.trim_end().chars().next_back();
    match previous {
        None => true,
        Some(_) if !before.ends_with([' ', '\t', ';', ']']) => false,
        Some('0'..='9') if rest.starts_with('%') => !is_percent_sign(rest),
        // As in "Symbol #1" and "share in %".
        Some(c) if c.is_alphabetic() => rest.starts_with("# ") || rest.starts_with("//"),
        Some(_) => true,
    }
}

/// Whether a `%` that stands a space after a number is its unit, and starts no comment.
pub fn is_percent_sign(rest: &str) -> bool {
    const LOOK_AHEAD: usize = 40;
    let after = rest[1..].trim_start_matches(' ');
    let mut next = after.bytes().take(LOOK_AHEAD);
    let is_in_number = |byte: &u8| byte.is_ascii_digit() || b".,".contains(byte);
    match next.find(|byte| !is_in_number(byte)) {
        _ if after.is_empty() || after.starts_with([',', ';', '\t', '\n', '|', ']', ')']) => true,
        Some(b' ') => next.next() == Some(b'%'),
        byte => byte == Some(b'%'),
    }
}

/// Whether a line is blank, a code fence, a rule, or the frame of a LaTeX table.
fn is_decoration(line: &str) -> bool {
    let is_rule = |c: char| "-=+|:_ \t".contains(c) || ('─'..='╿').contains(&c);
    let is_command =
        line.starts_with('\\') && !["&", "frac", "\\\\"].iter().any(|part| line.contains(part));
    line.is_empty()
        || line.starts_with("```")
        || line.len() >= 3 && line.chars().all(is_rule)
        || line.starts_with("/*") && line.ends_with("*/")
        || line.starts_with("(*") && line.ends_with("*)")
        || line == "$$"
        || is_command && !line.split(SEPARATORS).any(cell::is_number)
}
