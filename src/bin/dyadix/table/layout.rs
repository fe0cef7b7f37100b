//! From text to a table of numbers.

use super::cell::{self, Kind};
use super::context::Context;
use super::error::{Excerpt, Problem, Result, listed};
use super::grid::{self, Grid, Row, Style};
use super::number::{Decimal, parse, whole};
use super::values::{Table, check_value};
use super::{binary, columns, console, delimited, heading, literal, octave, totals};

pub fn table(context: &mut Context) -> Result<Table> {
    let mut grid = grid(context)?;
    if grid.style != Style::Values {
        if let Some(dots) = grid
            .rows
            .iter()
            .flatten()
            .find(|cell| cell::is_elision(cell))
        {
            return Err(context.fail(dots, Problem::Elided));
        }
        if grid.names.is_none() {
            grid.drop_margin(context);
            totals::remove_row(&mut grid.rows, context)?;
            heading::remove(&mut grid, context)?;
        }
        note_gap(&grid, context);
        columns::keep_values(&mut grid, context)?;
    }
    let cells = || grid.rows.iter().flatten().copied();
    let count = cells().count();
    context.wanted.check_values(count)?;
    if count == 0 {
        return Err(Problem::NoNumbers.into());
    }

    note_split_numbers(&grid, context);
    let decimal = decimal_mark(&grid, context)?;
    let mut values = Vec::with_capacity(count);
    let mut digits = Vec::with_capacity(count);
    for cell in cells() {
        let number = parse(cell, decimal).ok_or_else(|| match cell::kind(cell) {
            Kind::Number => context.fail(cell, Problem::MixedMarks(cell.into())),
            _ => context.fail(cell, cell::problem(cell)),
        })?;
        let number = number.times(grid.scale);
        let shown = || match grid.scale {
            1.0 => cell.into(),
            _ => number.value.to_string().as_str().into(),
        };
        check_value(number.value, shown).map_err(|problem| context.fail(cell, problem))?;
        values.push(number.value);
        digits.push(number.digits);
    }
    grid::check_rectangle(&grid.rows, context)?;
    Ok(Table {
        labels: [&grid.labels, grid.names.as_ref().unwrap_or(&Vec::new())]
            .map(|labels| legend(labels)),
        columns: grid.rows[0].len(),
        values,
        digits,
        starts: grid.rows.iter().map(|row| context.offset(row[0])).collect(),
    })
}

/// The labels of the rows or the columns, as the summary shows them.
fn legend(labels: &[&str]) -> String {
    match labels.iter().all(|label| label.is_empty()) {
        true => String::new(),
        false => format!(" ({})", listed(labels, ", ")),
    }
}

/// Cuts the text by the syntax that it is written in.
pub fn grid<'a>(context: &mut Context<'a>) -> Result<Grid<'a>> {
    if context.text.trim().is_empty() {
        return Err(Problem::Empty.into());
    }
    if context.is_sheet {
        return binary::sheet::grid(context);
    }
    let text = match octave::variable(context)? {
        Some(octave::Variable::Array(rows)) => return Ok(Grid::new(rows, Style::Values)),
        Some(octave::Variable::Lines(text)) => text,
        None => match literal::read(context)? {
            Some(grid) => return Ok(grid),
            None => context.text,
        },
    };
    let display = console::Display::read(text, context)?;
    let scale = display.scale;
    let grid = match display.unwrap_columns(context)? {
        Some(rows) => Grid::new(rows, Style::Values),
        None => delimited::read(&display.lines, context)?,
    };
    // MATLAB and Octave print neither header nor index, so a first row 0 1 needs no second look.
    let starts_with_values = || {
        grid.rows
            .iter()
            .take(1)
            .flatten()
            .all(|c| cell::is_number(c))
    };
    let style = match grid.style {
        Style::Spaced if display.is_named && starts_with_values() => Style::Values,
        style => style,
    };
    Ok(Grid {
        scale,
        style,
        ..grid
    })
}

/// The decimal mark of the first number that can have only one. Without such a number, `1,250` is
/// refused, and so is `1.250` where it stands among hundreds.
pub fn decimal_mark(grid: &Grid, context: &Context) -> Result<Decimal> {
    if let Some(decimal) = context.options.decimal {
        return Ok(decimal);
    }
    let (mut with_comma, mut with_point, mut has_hundreds) = (None, None, false);
    for &cell in grid.rows.iter().flatten() {
        if !cell.contains(['.', ',']) {
            has_hundreds |= whole(cell).is_some_and(|number| number >= 100);
            continue;
        }
        match (parse(cell, Decimal::Point), parse(cell, Decimal::Comma)) {
            (Some(_), None) => return Ok(Decimal::Point),
            (None, Some(_)) => return Ok(Decimal::Comma),
            (Some(a), Some(b)) if a.value == b.value => {}
            (Some(_), Some(_)) if cell.contains(',') => _ = with_comma.get_or_insert(cell),
            (Some(_), Some(_)) => _ = with_point.get_or_insert(cell),
            (None, None) => {}
        }
    }
    let is_typed = grid.style != Style::Values && !context.is_sheet;
    match with_comma.or(with_point.filter(|_| has_hundreds && is_typed)) {
        Some(cell) => Err(context.fail(cell, Problem::AmbiguousMark(cell.into()))),
        None => Ok(Decimal::Point),
    }
}

/// Tells of a row whose cells may be the halves of numbers: `0,5,0,5` or `1 000 2 000`.
fn note_split_numbers(grid: &Grid, context: &mut Context) {
    let ([row], false) = (&grid.rows[..], context.wants_matrix()) else {
        return;
    };
    let is_pair = |pair: &[&str]| {
        pair[0] == "0"
            && context.span(pair).starts_with("0,")
            && pair.len() == 2
            && whole(pair[1]).is_some()
    };
    let is_group = |cell: &&str| cell.len() == 3 && cell.starts_with('0') && whole(cell).is_some();
    if context.options.decimal.is_none() && (row.chunks(2).all(is_pair) || row.iter().any(is_group))
    {
        let (text, count) = (Excerpt::from(context.span(row)), row.len());
        context.note(format!("{text} was read as {count} values; write decimals with a point, and thousands without a mark"));
    }
}

/// Tells of a blank line in a single column, which is how a spreadsheet saves an empty cell.
fn note_gap(grid: &Grid, context: &mut Context) {
    let has_gap = |pair: &&[Row]| match (&pair[0][..], &pair[1][..]) {
        (&[above], &[below]) => context.span(&[above, below]).contains("\n\n"),
        _ => false,
    };
    if let Some(pair) = grid.rows.windows(2).find(has_gap) {
        let line = context.line(pair[1][0]);
        context.note(format!(
            "a blank line above line {line} was skipped; if it stands for a value, write 0"
        ));
    }
}
