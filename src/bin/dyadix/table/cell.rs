//! What a cell is: a number, a word, or a value gone wrong, which must never pass for a word.

use super::context::Wanted;
use super::error::Problem;
use super::number::{parse_any, whole};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Empty,
    Number,
    /// A title, a label or a remark.
    Word,
    /// A mistyped number, or what programs print in place of one.
    Flawed,
}

pub fn kind(cell: &str) -> Kind {
    if cell.is_empty() {
        Kind::Empty
    } else if is_number(cell) {
        Kind::Number
    } else if placeholder(cell).is_some() || is_near_number(cell) {
        Kind::Flawed
    } else {
        Kind::Word
    }
}

pub fn is_number(cell: &str) -> bool {
    parse_any(cell).is_some()
}

/// Why `cell`, which is no number, cannot be a value.
pub fn problem(cell: &str) -> Problem {
    placeholder(cell).unwrap_or_else(|| Problem::NotANumber(cell.into()))
}

pub fn is_elision(cell: &str) -> bool {
    matches!(cell, "..." | ".." | "…" | "⋯" | "⋮" | "⋱")
}

/// Whether `text` starts with an error value of a spreadsheet, which is no comment.
pub fn starts_with_sheet_error(text: &str) -> bool {
    let Some(name) = text.strip_prefix('#') else {
        return false;
    };
    let is_name = |c: char| c.is_uppercase() || "/0¡¿".contains(c);
    let rest = name.trim_start_matches(is_name);
    let name = &name[..name.len() - rest.len()];
    matches!(name, "N/A" | "NV" | "N/D" | "N/B") || name.len() > 2 && rest.starts_with(['!', '?'])
}

fn placeholder(cell: &str) -> Option<Problem> {
    let name = cell.trim_start_matches(['+', '-']);
    let name = name.rsplit('.').next().unwrap_or(name);
    let is = |names: &[&str]| names.iter().any(|known| name.eq_ignore_ascii_case(known));
    if cell.is_empty() {
        Some(Problem::EmptyCell)
    } else if is_elision(cell) {
        Some(Problem::Elided)
    } else if is(&["nan", "nan(ind)", "#ind", "#qnan", "indeterminate"]) {
        Some(Problem::Nan)
    } else if is(&["inf", "infinity", "#inf", "∞"]) {
        Some(Problem::Infinite(cell.into()))
    } else if is(&["na", "n/a", "<na>", "null", "none", "missing"]) || starts_with_sheet_error(cell)
    {
        Some(Problem::Missing(cell.into()))
    } else {
        None
    }
}

fn is_near_number(cell: &str) -> bool {
    let is_name =
        cell.ends_with([':', '=']) || cell.contains(['(', '=']) && !cell.starts_with(['(', '=']);
    let is_date = cell.splitn(3, '-').filter_map(whole).count() == 3;
    if is_name || is_date || !cell.contains(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let letters = cell.chars().filter(|c| c.is_alphabetic()).count();
    let has_decimals = cell.as_bytes().windows(3).any(|three| {
        matches!(
            three,
            [b'0'..=b'9' | b'O' | b'o' | b' ', b'.' | b',', b'0'..=b'9']
        )
    });
    // O1 and I2 are fair names for an output and an input; O.1 and l00 are slips.
    let has_lookalikes = cell.len() > 2 && is_number(&cell.replace(['O', 'o', 'l'], "1"));
    has_lookalikes
        || has_decimals && letters <= 6
        || letters <= 2 && !cell.starts_with(char::is_alphabetic)
}

/// Whether `numbers` go 0, 1, 2, … or 1, 2, 3, …
pub fn counts_up(numbers: &[f64]) -> bool {
    matches!(numbers.first(), Some(0.0 | 1.0))
        && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

pub fn increases(numbers: &[f64]) -> bool {
    numbers.is_sorted_by(|a, b| a < b)
}

pub fn sorted(numbers: &[f64]) -> Vec<f64> {
    let mut numbers = numbers.to_vec();
    numbers.sort_by(f64::total_cmp);
    numbers
}

pub fn are_whole(numbers: &[f64]) -> bool {
    numbers.iter().all(|number| number.fract() == 0.0)
}

/// Whether `numbers` are 0, 1, 2, … or 1, 2, 3, … in any order.
pub fn is_permutation(numbers: &[f64]) -> bool {
    counts_up(&sorted(numbers))
}

/// The values of `cells`, if all are numbers.
pub fn numbers<'a>(cells: impl IntoIterator<Item = &'a str>) -> Option<Vec<f64>> {
    let value = |cell| Some(parse_any(cell)?.value);
    cells.into_iter().map(value).collect()
}

/// The sum of those `cells` that are numbers.
pub fn sum(cells: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
    let value = |cell: &str| parse_any(cell).map_or(0.0, |number| number.value);
    cells.into_iter().map(|cell| value(cell.as_ref())).sum()
}

/// Whether `numbers` are all the same, but for floating point.
pub fn are_equal(numbers: impl IntoIterator<Item = f64>) -> bool {
    let mut numbers = numbers.into_iter();
    let first = numbers.next().unwrap_or(0.0);
    numbers.all(|number| (number - first).abs() <= 1e-9 * first.abs())
}

pub fn is_fraction(cell: &str) -> bool {
    parse_any(cell).is_some_and(|number| number.value.fract() != 0.0)
}

/// Whether `cell` is one of the words in `names`, in any case and whatever follows its first word.
pub fn is_named(cell: &str, names: &str) -> bool {
    let first = cell.split([' ', '(', '[', ':']).next().unwrap_or(cell);
    names
        .split(' ')
        .any(|name| first.eq_ignore_ascii_case(name))
}

/// Whether users give this name to the column or key that is wanted.
pub fn is_usual_name(name: &str, wanted: Wanted) -> bool {
    let names = match wanted {
        Wanted::Pmf => {
            "p pmf target_pmf prob probs probability probabilities count counts freq frequency"
        }
        Wanted::Weights => "w weight weights cost costs duration durations energy",
        Wanted::Matrix => "dmc matrix channel transitions",
        Wanted::Points => "constellation points",
        Wanted::Samples => "samples",
    };
    is_named(name, names)
}

/// Whether `cell` heads a row or column of sums.
pub fn is_total(cell: &str) -> bool {
    is_named(
        cell,
        "total totals sum all grand summe gesamt somme suma totale Σ 合计",
    )
}
