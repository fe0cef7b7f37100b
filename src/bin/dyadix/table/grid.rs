//! Text cut into rows of cells, before anything is known about what they mean.

use super::context::{Context, MAX_ROWS};
use super::error::{Problem, Result};
use super::number::whole;

pub type Row<'a> = Vec<&'a str>;

pub struct Grid<'a> {
    pub rows: Vec<Row<'a>>,
    pub style: Style,
    /// A name for each column, where the syntax gives them. An empty first name marks an index.
    pub names: Option<Row<'a>>,
    /// A label for each row, once a column of them is found.
    pub labels: Row<'a>,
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
            labels: Vec::new(),
            scale: 1.0,
        }
    }

    /// Drops the empty columns to the left of a table, unless the user counts them in `FILE:3`.
    pub fn drop_margin(&mut self, context: &Context) {
        let margin = |row: &Row| row.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
        if self.rows.len() > 1 && context.column.and_then(whole).is_none() {
            let width = self.rows.iter().map(margin).min().unwrap_or(0);
            self.rows
                .iter_mut()
                .for_each(|row| drop(row.drain(..width)));
        }
    }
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
