//! The rows of a table that hold no values: titles and headers.

use super::cell::{self, Kind, kind};
use super::context::Context;
use super::error::{Excerpt, Problem, Result};
use super::grid::{Grid, Row, Style};
use super::number::{parse_any, whole};
use super::{Answer, labels};

/// Removes those rows from `grid`, and keeps the header as its names.
pub fn remove<'a>(grid: &mut Grid<'a>, context: &mut Context<'a>) -> Result<()> {
    let rows = &mut grid.rows;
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
    // Where numbers are among the names, a header differs from a title by filling its row.
    let has_index_name = matches!(&titles[..], [_, .., name] if name.len() == 1);
    let is_full = |row: &Row| row.len() == model.length && row.len() > 2 && !row[1..].contains(&"");
    let header = titles.into_iter().rev().find(|row| {
        model.is_header(row)
            || is_full(row) && (grid.style == Style::Delimited || has_index_name)
            || labels::repeat(rows, row)
    });

    // Pandas prints the name of the index on a line of its own, below the header.
    if grid.style == Style::Spaced
        && rows.len() > 2
        && model.length > 1
        && kind(rows[0][0]) == Kind::Word
        && (model.numbers.start == 0
            || model.length > 2 && rows[0][1..].iter().all(|name| cell::is_number(name)))
        && matches!(rows[1][..], [name] if kind(name) == Kind::Word)
    {
        context.note_skipped(&rows.remove(1));
        rows[0][0] = &rows[0][0][..0];
    }
    let is_numbered = match context.options.header {
        _ if rows.len() < 2 => false,
        Some(answer) => answer == Answer::Yes && header.is_none(),
        None => header.is_none() && is_numbered_header(rows, &model, grid.style, context)?,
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
    cell::numbers(numbers)
        .is_some_and(|n| cell::are_whole(&n) && cell::increases(&cell::sorted(&n)))
}

/// Whether the first row, though it has numbers, names the columns. Says so in a note, and also
/// where it might have.
fn is_numbered_header(
    rows: &[Row],
    model: &Model,
    style: Style,
    context: &mut Context,
) -> Result<bool> {
    let guess = guess_numbered_header(rows, model, style, context);
    // A workbook does not tell 1.0 from 1, which is the sign that a text is judged by.
    let is_open = context.is_sheet && guess == Some(false)
        || guess != Some(true) && context.options.normalize && may_head_counts(rows, model);
    let text = Excerpt::from(context.span(&rows[0]));
    if is_open {
        let doubt = format!("{text} may be a header or values");
        return Err(context.fail_line(rows[0][0], Problem::Ambiguous(doubt, "--header yes or no")));
    }
    let Some(is_header) = guess else {
        return Ok(false);
    };
    let line = context.line(rows[0][0]);
    context.note(if is_header {
        format!("line {line}, {text}, was read as a header; if it holds values, give --header no")
    } else {
        format!(
            "line {line}, {text}, is ambiguous and was read as values; \
             if it is a header, give --header yes"
        )
    });
    Ok(is_header)
}

/// Whether the first row may label counts, where no sum of 1 can tell.
fn may_head_counts(rows: &[Row], model: &Model) -> bool {
    let (first, rest) = (&rows[0], &rows[1..]);
    // A matrix of numbers has only 0 to put in its corner.
    let has_corner = first[0] == "0" && labels::repeat(rest, &first[1..]);
    let names = first
        .iter()
        .copied()
        .skip(model.numbers.start.max(has_corner.into()));
    let Some(names) =
        cell::numbers(names).filter(|names| names.len() > 1 && cell::increases(names))
    else {
        return false;
    };
    let sums = || rows.iter().map(cell::sum);
    let has_fraction = |row: &Row| row.iter().any(|cell| cell::is_fraction(cell));
    let is_like_labels = has_corner
        || cell::counts_up(&names)
        || labels::are_evenly_spaced(&names)
        || cell::are_equal(sums().skip(1))
        || has_fraction(first) && !rest.iter().any(has_fraction);
    // A bare 0 1 is also the row of a noiseless input, and has a rule of its own.
    let is_bare = first[..] == ["0", "1"];
    rest.len() > 1 && !is_bare && is_like_labels && !cell::are_equal(sums())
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
        Kind::Word => {
            let may_be_row =
                first[0].len() <= 2 && (rest[0][0] == "y" || !context.options.normalize);
            model.numbers.start == 0 || labels::is_label_name(first[0]) && !may_be_row
        }
        Kind::Number | Kind::Flawed => false,
    };
    let is_short = first.len() + 1 == model.length && has_index(rest);
    let names = || first.iter().copied().filter(|cell| cell::is_number(cell));
    let numbers: Vec<f64> = names().filter_map(parse_any).map(|n| n.value).collect();
    let counts = cell::counts_up(&numbers);
    if (has_corner || is_short) && labels::repeat(rest, first) {
        return Some(true);
    } else if !cell::increases(&numbers) || count(first, Kind::Flawed) > 0 {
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
    if !context.wants_matrix() && rest.len() == 1 && numbers.len() > 1 && cell::are_whole(&numbers)
    {
        let from_zero = counts && numbers[0] == 0.0 && numbers.len() > 2;
        return (from_zero || all_floats()).then_some(true);
    }
    let are_counts =
        || values().all(|cell| whole(cell).is_some()) && values().any(|cell| whole(cell) > Some(1));
    let is_plain = names().all(|name| whole(name).is_some());
    match numbers[..] {
        [0.0] if is_plain => Some(false),
        _ if !counts || !context.wants_matrix() && model.words > 0 => None,
        [0.0, _, _, ..] => Some(true),
        [1.0, _, _, ..] => Some(!are_counts()),
        [1.0, 2.0] if context.wants_matrix() => Some(!are_counts()),
        [0.0, 1.0] if is_plain => Some(style == Style::Delimited && rest.len() > 1 && all_floats()),
        _ => None,
    }
}
