//! The rows of a table that hold no values: titles and headers above, and totals below.

use super::Answer;
use super::cell::{self, Kind, kind};
use super::context::Context;
use super::error::{Excerpt, Problem, Result};
use super::grid::{Grid, Row, Style};
use super::number::{parse_any, whole};

/// Removes those rows from `grid`, and keeps the header as its names.
pub fn remove<'a>(grid: &mut Grid<'a>, context: &mut Context<'a>) -> Result<()> {
    let rows = &mut grid.rows;
    remove_total(rows, context);
    let has_number = |row: &&Row| row.iter().any(|cell| cell::is_number(cell));
    let Some(last) = rows.iter().rfind(has_number) else {
        let is_attempt = |cell: &&&str| {
            kind(cell) == Kind::Flawed
                || cell.contains('=') && cell.ends_with(|c: char| c.is_ascii_digit())
        };
        let flawed = rows.iter().flatten().find(is_attempt);
        return Err(match flawed {
            Some(cell) => context.fail(cell, cell::problem(cell)),
            None => Problem::NoNumbers.into(),
        });
    };
    let model = Model::of(last);
    let mut count = rows.iter().take_while(|row| model.is_heading(row)).count();
    if count > 0 && model.lacks_values(&rows[count - 1], &rows[..count - 1], &rows[count]) {
        count -= 1;
    }
    let titles: Vec<Row> = rows.drain(..count).collect();
    let spans = titles.iter().map(|row| context.span(row));
    let spans: Vec<&str> = spans.filter(|span| !span.is_empty()).collect();
    context.note_skipped(&spans);
    let header = titles.into_iter().rev().find(|row| model.is_header(row));

    // Pandas prints the name of the index on a line of its own, below the header.
    if grid.style == Style::Spaced
        && rows.len() > 2
        && model.length > 1
        && kind(rows[0][0]) == Kind::Word
        && model.numbers.start == 0
        && matches!(rows[1][..], [name] if kind(name) == Kind::Word)
    {
        context.note_skipped(&rows.remove(1));
    }
    let is_numbered = match context.options.header {
        _ if rows.len() < 2 => false,
        Some(answer) => answer == Answer::Yes && header.is_none(),
        None => header.is_none() && is_numbered_header(rows, &model, grid.style, context),
    };
    grid.names = if is_numbered {
        Some(rows.remove(0))
    } else {
        header
    };
    // R and pandas print nothing above the index.
    if let Some(names) = &mut grid.names
        && names.len() + 1 == model.length
        && (is_numbered || has_index(rows))
    {
        names.insert(0, "");
    }
    Ok(())
}

fn remove_total(rows: &mut Vec<Row>, context: &mut Context) {
    let label = rows
        .last()
        .and_then(|row| row.iter().find(|cell| !cell.is_empty()));
    if let Some(&label) = label.filter(|label| rows.len() > 2 && cell::is_total(label)) {
        let (line, label) = (context.line(label), Excerpt::from(label));
        context.note(format!(
            "line {line}, {label}, was read as a total and left out"
        ));
        rows.pop();
    }
}

/// The shape of a row of data.
struct Model {
    length: usize,
    /// Where its first number stands, and where its last one ends.
    numbers: std::ops::Range<usize>,
    words: usize,
    starts_empty: bool,
}

fn count(row: &[&str], wanted: Kind) -> usize {
    row.iter().filter(|cell| kind(cell) == wanted).count()
}

impl Model {
    fn of(row: &[&str]) -> Self {
        let first = row.iter().position(|cell| cell::is_number(cell));
        let last = row.iter().rposition(|cell| cell::is_number(cell));
        Self {
            length: row.len(),
            numbers: first.unwrap_or(0)..last.map_or(0, |last| last + 1),
            words: count(row, Kind::Word),
            starts_empty: row[0].is_empty(),
        }
    }

    /// Whether `row` is text, and cannot be a row of data with a slip in it.
    fn is_heading(&self, row: &[&str]) -> bool {
        let past_labels = row.get(self.numbers.start..).unwrap_or_default();
        let numbers = count(row, Kind::Number) + count(past_labels, Kind::Flawed);
        let extra_words = count(row, Kind::Word).saturating_sub(self.words);
        let is_labelled_value = self.words > 0 && row.last().is_some_and(|c| cell::is_number(c));
        let filled: Row = row
            .iter()
            .copied()
            .filter(|cell| !cell.is_empty())
            .collect();
        match filled[..] {
            [] => true,
            // "Table 2" is a title, and "about 2" a value.
            [cell] if self.length == 1 && cell.starts_with(char::is_lowercase) => {
                numbers == 0
                    && !cell
                        .split_once(' ')
                        .is_some_and(|(_, rest)| cell::is_number(rest))
            }
            _ if numbers == 0 => true,
            _ if is_labelled_value || extra_words == 0 => false,
            [word, number] => {
                let is_title =
                    word.starts_with(char::is_uppercase) && word.chars().all(char::is_alphabetic);
                is_title && word.len() >= 3 && whole(number).is_some()
            }
            [first, ..] => {
                extra_words >= numbers.max(2)
                    && (kind(first) == Kind::Word || whole(first).is_some())
            }
        }
    }

    /// Whether the heading `row` has a name for each column of numbers.
    fn is_header(&self, row: &[&str]) -> bool {
        let names = count(row, Kind::Word);
        let has_corner = row[0].is_empty() && !self.starts_empty;
        let last = row.get(self.numbers.end - 1).or(row.last());
        let reaches_end = has_corner || last.is_some_and(|name| !name.is_empty());
        // One word above two columns is a title, unless it is as short as a name.
        let is_title =
            names == 1 && row.len() < self.length && self.numbers.len() > 1 && row[0].len() > 2;
        let has_enough = names > 0 && names + 1 >= self.numbers.len();
        row.len().abs_diff(self.length) <= 1 && has_enough && reaches_end && !is_title
    }

    /// Whether `row`, just above the data, is a row of data without its numbers, and no title.
    fn lacks_values(&self, row: &[&str], above: &[Row], below: &[&str]) -> bool {
        if matches!(row, [""]) {
            return true;
        } else if self.words == 0 || row.len() < 2 || row[0].is_empty() {
            return false;
        }
        let is_like_next = row[0].chars().count() == below[0].chars().count();
        let follows_header = above.last().is_some_and(|row| self.is_header(row));
        if row[1..].iter().all(|cell| cell.is_empty()) {
            is_like_next || follows_header
        } else {
            is_like_next && follows_header && row[0].len() <= 3 && row.len() == self.length
        }
    }
}

/// Whether the first column of `rows` can name them: it holds no numbers, or distinct integers.
fn has_index(rows: &[Row]) -> bool {
    let numbers = rows
        .iter()
        .map(|row| row[0])
        .filter(|cell| cell::is_number(cell));
    cell::integers(numbers).is_some_and(|mut numbers| {
        numbers.sort_unstable();
        cell::increases(&numbers)
    })
}

/// Whether the first row, though it has numbers, names the columns. Says so in a note, and also
/// where it might have.
fn is_numbered_header(rows: &[Row], model: &Model, style: Style, context: &mut Context) -> bool {
    let Some(is_header) = guess_numbered_header(rows, model, style, context) else {
        return false;
    };
    let line = context.line(rows[0][0]);
    let text = Excerpt::from(context.span(&rows[0]));
    context.note(if is_header {
        format!("line {line}, {text}, was read as a header; if it holds values, give --header no")
    } else {
        format!(
            "line {line}, {text}, is ambiguous and was read as values; \
             if it is a header, give --header yes"
        )
    });
    is_header
}

/// `None` where the first row is plainly data.
fn guess_numbered_header(
    rows: &[Row],
    model: &Model,
    style: Style,
    context: &Context,
) -> Option<bool> {
    let (first, rest) = rows.split_first()?;
    let has_corner = match kind(first[0]) {
        Kind::Empty => !model.starts_empty,
        Kind::Word => model.numbers.start == 0,
        Kind::Number | Kind::Flawed => false,
    };
    let is_short = first.len() + 1 == model.length && has_index(rest);
    let names = || first.iter().copied().filter(|cell| cell::is_number(cell));
    let numbers: Vec<f64> = names().filter_map(parse_any).map(|n| n.value).collect();
    let integers = cell::integers(names());
    let counts = integers
        .as_ref()
        .is_some_and(|numbers| cell::counts_up(numbers));
    if !cell::increases(&numbers) || count(first, Kind::Flawed) > 0 {
        return None;
    }
    let values = || {
        let cells = rest
            .iter()
            .flat_map(|row| row.iter().skip(model.numbers.start));
        cells.filter(|cell| cell::is_number(cell))
    };
    if has_corner || is_short {
        let are_points = numbers.len() > 1 && numbers.iter().any(|n| !(0.0..=1.0).contains(n));
        let is_wide_enough = numbers.len() > 1 || !context.wants_matrix();
        return (is_wide_enough && (counts || are_points)).then_some(true);
    }
    // Pandas numbers its columns with integers, and writes every float with a point.
    let all_floats = || values().all(|cell| whole(cell).is_none());
    if !context.wants_matrix() && rest.len() == 1 && numbers.len() > 1 && integers.is_some() {
        let from_zero = counts && numbers[0] == 0.0 && numbers.len() > 2;
        return (from_zero || all_floats()).then_some(true);
    }
    let are_counts =
        || values().all(|cell| whole(cell).is_some()) && values().any(|cell| whole(cell) > Some(1));
    let is_plain = names().all(|name| whole(name).is_some());
    match numbers[..] {
        _ if !counts || !context.wants_matrix() && model.words > 0 => None,
        [0.0, _, _, ..] => Some(true),
        [1.0, _, _, ..] => Some(!are_counts()),
        [1.0, 2.0] if context.wants_matrix() => Some(!are_counts()),
        [0.0, 1.0] if is_plain => Some(style == Style::Delimited && rest.len() > 1 && all_floats()),
        [0.0] if is_plain => Some(false),
        _ => None,
    }
}
