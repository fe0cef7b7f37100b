//! Text cut into rows of cells, before anything is known about what they mean.

use super::context::{Context, MAX_ROWS};
use super::error::{Problem, Result};
use super::{cell, console, delimited, literal};

pub type Row<'a> = Vec<&'a str>;

pub struct Grid<'a> {
    pub rows: Vec<Row<'a>>,
    pub style: Style,
    /// A name for each column, where the syntax gives them. An empty first name marks an index.
    pub names: Option<Row<'a>>,
    /// A factor common to all values.
    pub scale: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    /// From a syntax that has no headers or labels: every cell is a value.
    Values,
    /// From lines with white space between the cells.
    Spaced,
    /// From lines with a separator, or from records.
    Delimited,
}

impl<'a> Grid<'a> {
    pub fn new(rows: Vec<Row<'a>>, style: Style) -> Self {
        Self {
            rows,
            style,
            names: None,
            scale: 1.0,
        }
    }
}

/// Cuts the text by the syntax that it is written in.
pub fn read<'a>(context: &mut Context<'a>) -> Result<Grid<'a>> {
    if context.text.trim().is_empty() {
        return Err(Problem::Empty.into());
    }
    console::check_octave_file(context)?;
    if let Some(grid) = literal::read(context)? {
        return Ok(grid);
    }
    let display = console::Display::read(context)?;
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

/// Refuses rows of unequal length.
pub fn check_rectangle(rows: &[Row], context: &Context) -> Result<()> {
    let expected = rows.first().map_or(0, Vec::len);
    let Some(at) = rows.iter().position(|row| row.len() != expected) else {
        return Ok(());
    };
    let problem = Problem::Ragged {
        row: at + 1,
        found: rows[at].len(),
        expected,
    };
    Err(context.fail_line(rows[at].first().unwrap_or(&""), problem))
}

pub fn transposed<'a>(rows: &[Row<'a>], context: &Context) -> Result<Vec<Row<'a>>> {
    check_rectangle(rows, context)?;
    let width = rows.first().map_or(0, Vec::len);
    Problem::check_size(width, MAX_ROWS, "rows")?;
    let column = |at| rows.iter().map(|row| row[at]).collect();
    Ok((0..width).map(column).collect())
}
