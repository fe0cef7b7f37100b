//! Samples as text: lines of real or complex numbers under any headings. Unlike a PMF's, they may
//! be millions, so no cell is kept.

use crate::table::binary::{Array, unusable};
use crate::table::cell::{self, Kind};
use crate::table::context::{Context, choose_numbers};
use crate::table::error::{Problem, Result};
use crate::table::lines;
use crate::table::number::{self, Decimal};
use crate::table::split::{self, Commas};

/// The numbers, and the names of their columns if there are any.
pub fn read<'a>(context: &mut Context<'a>) -> Result<(Array, Vec<&'a str>)> {
    let text = variable(context)?;
    if text.trim_start().starts_with('{') {
        return Err(unusable(
            "sample file",
            "it is JSON; if it is SigMF's, give its path",
        ));
    }
    let starts_as_data = |line: &&str| {
        let rest = line.trim_start_matches([' ', '\t', ',', ';', '"', '(', '+', '-', '.']);
        rest.starts_with(|c: char| c.is_ascii_digit())
    };
    let ends = Vec::from_iter(text.lines().rev().filter(starts_as_data).take(2));
    let separator = separator(text, ends.first().ok_or(Problem::NoNumbers)?);
    // The columns that end without numbers are margins, or remarks.
    let is_blank = |cell: &str| sample(cell).is_none() && cell::kind(cell) != Kind::Flawed;
    let last = cells(ends[0], separator).zip(cells(ends[ends.len() - 1], separator));
    let is_margin = Vec::from_iter(last.map(|(one, other)| is_blank(one) && is_blank(other)));
    let (mut values, mut row, mut headings) = (Vec::new(), Vec::new(), Vec::new());
    let (mut names, mut width, mut is_complex) = (Vec::new(), 0, false);
    let mut lines = lines::content(text).peekable();
    while let Some(line) = lines.next() {
        row.clear();
        let is_kept =
            |&(at, cell): &(usize, &str)| is_margin.get(at) != Some(&true) || !is_blank(cell);
        row.extend(
            cells(line, separator)
                .enumerate()
                .filter(is_kept)
                .map(|it| it.1),
        );
        row.truncate(
            row.iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |at| at + 1),
        );
        let Some(&first) = row.first() else { continue };
        if values.is_empty() {
            // pandas numbers the columns that have no names.
            let is_numbering = row
                .iter()
                .zip(0..)
                .all(|(&cell, at)| number::whole(cell) == Some(at))
                && lines.peek().is_some_and(|next| next.contains(['.', 'j']));
            let has_value = first.is_empty() && row.iter().any(|cell| cell::is_fraction(cell));
            let is_word = is_blank(first) && !has_value;
            if is_numbering
                || is_word
                || row.len() == 1 && sample(first).is_none() && first.contains(' ')
            {
                headings.push(line);
                names.clone_from(&row);
                continue;
            }
            width = row.len();
        }
        if row.len() != width {
            let (found, row) = (row.len(), values.len() / width + 1);
            return Err(context.fail_line(
                line,
                Problem::Ragged {
                    row,
                    found,
                    expected: width,
                },
            ));
        }
        for cell in &row {
            let (real, imaginary) =
                sample(cell).ok_or_else(|| context.fail(cell, cell::problem(cell)))?;
            is_complex |= imaginary.is_some();
            values.push([real, imaginary.unwrap_or(0.0)]);
        }
    }
    if names.len() == width && names.iter().all(|name| !cell::is_number(name)) {
        headings.pop();
    } else {
        // A comment may name the columns, as NumPy's does.
        let comments = text.lines().take_while(|line| line.starts_with(['#', '%']));
        let comment = comments
            .last()
            .map(|line| Vec::from_iter(cells(&line[1..], separator)));
        let is_index = names.len() == width && names.first() == Some(&"");
        names = comment
            .filter(|names| names.len() == width)
            .unwrap_or(if is_index { names } else { Vec::new() });
    }
    context.note_skipped(&headings);
    let rows = values.len() / width.max(1);
    let rises = || {
        rows > 8
            && values
                .iter()
                .step_by(width)
                .is_sorted_by(|a, b| a[0] < b[0])
    };
    let is_index = width > 1 && context.column.is_none() && (names.first() == Some(&"") || rises());
    if is_index {
        context.note("the first column was read as an index or a time, and left out");
        let mut places = (0..width).cycle();
        values.retain(|_| places.next() != Some(0));
        names.drain(..names.len().min(1));
    }
    let array = Array {
        shape: vec![rows as u64, (width - usize::from(is_index)) as u64],
        values: match is_complex {
            true => values.into_flattened(),
            false => values.into_iter().map(|value| value[0]).collect(),
        },
        is_complex,
        is_by_columns: false,
    };
    Ok((array, names))
}

/// The chosen variable of a file in Octave's text format; or all of any other text.
fn variable<'a>(context: &mut Context<'a>) -> Result<&'a str> {
    let variables = Vec::from_iter(context.text.split("# name: ").skip(1));
    let (names, bodies): (Vec<_>, Vec<_>) = variables
        .iter()
        .filter_map(|it| it.split_once('\n'))
        .unzip();
    let is_text = |body: &&str| body.lines().next().is_some_and(|it| it.ends_with("string"));
    let is_text = Vec::from_iter(bodies.iter().map(is_text));
    match bodies.first() {
        Some(body) if body.starts_with("# type: ") => {
            match bodies[choose_numbers(&names, &is_text, &mut context.column)?] {
                body if body.contains("matrix\n# rows: ") && !body.contains("sparse") => Ok(body),
                _ => Err(unusable(
                    "Octave file",
                    "save the variable with the option -v7",
                )),
            }
        }
        _ => Ok(context.text),
    }
}

/// What parts the cells of `line`, a line of numbers in `text`; `None` for white space.
fn separator(text: &str, line: &str) -> Option<u8> {
    let line = line.trim();
    // Decimal commas have digits on both sides. In a single column, -0 gives them away.
    let is_decimal = || {
        !line.contains('.')
            && line
                .split(',')
                .skip(1)
                .all(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            && (line.contains(' ') || text.starts_with("-0,") || text.contains("\n-0,"))
    };
    let is_pair = line.starts_with('(') && !line.contains(['j', 'i']);
    let is_separator =
        |&mark: &u8| line.contains(char::from(mark)) && (mark != b',' || !is_pair && !is_decimal());
    let is_spaced_complex = line.contains(" + ") || line.contains(" - ");
    b";\t|,"
        .iter()
        .copied()
        .find(is_separator)
        .or(is_spaced_complex.then_some(b','))
}

fn cells(line: &str, separator: Option<u8>) -> impl Iterator<Item = &str> {
    let fields = separator.map(|separator| split::fields(line, separator, Commas::Separate));
    let words = separator.is_none().then(|| split::words(line));
    fields
        .into_iter()
        .flatten()
        .chain(words.into_iter().flatten())
        .map(split::unquoted)
}

/// A real number, or a complex one such as `1+2i`, `(1-2j)`, `2j` or `(1,2)`.
pub fn sample(cell: &str) -> Option<(f64, Option<f64>)> {
    let real = |text: &str| {
        let spelled = |mark| Some(number::parse(text, mark)?.value);
        text.parse()
            .ok()
            .or_else(|| spelled(Decimal::Comma))
            .or_else(|| spelled(Decimal::Point))
    };
    let inside = cell
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let Some(parts) = inside.unwrap_or(cell).strip_suffix(['i', 'j']) else {
        return match inside.and_then(|inside| inside.split_once(',')) {
            Some((first, second)) => Some((real(first.trim())?, Some(real(second.trim())?))),
            None => Some((real(cell)?, None)),
        };
    };
    let parts = parts.replace(' ', "").replace("+-", "-");
    let mut signs = parts
        .rmatch_indices(['+', '-'])
        .map(|(at, _)| parts.split_at(at));
    match signs.find(|(first, _)| !first.is_empty() && !first.ends_with(['e', 'E'])) {
        Some((first, second)) => Some((real(first)?, Some(real(second)?))),
        None => Some((0.0, Some(real(&parts)?))),
    }
}
