//! The columns of a constellation, whose values may be negative or complex.

use std::collections::BTreeMap;

use super::binary::{self, Array, Form, unusable};
use super::cell::{self, is_named};
use super::context::{Context, Wanted};
use super::error::{Excerpt, Problem, Result};
use super::grid::{self, Style};
use super::samples::text::sample;
use super::{Read, ReadOptions, Source, heading, layout, number};

/// Each column, with the names that it may have in a header.
const NAMES: [(&str, &str); 4] = [
    ("real", "real re i x point points level levels"),
    ("imaginary", "imaginary imag im q y"),
    ("label", "label labels bits"),
    ("prior", "prior priors p probability pmf"),
];

pub type Columns = BTreeMap<String, Vec<f64>>;

impl Source<'_> {
    /// Reads the bytes as a constellation.
    pub fn points(&self, options: &ReadOptions) -> Result<Read<Columns>> {
        let read = || {
            let mut choice = self.column;
            let (text, form) = binary::open(&self.bytes, Wanted::Points, &mut choice)?;
            // Python puts complex numbers in brackets, which are no tuples.
            let is_bracketed = text.contains("j)") && !text.contains('[');
            let text = if is_bracketed {
                text.replace(['(', ')'], " ").into()
            } else {
                text
            };
            let mut context = Context::new(&text, Wanted::Points, options, choice);
            context.is_sheet = matches!(form, Form::Sheet);
            let (array, names) = match form {
                Form::Array(array) => (array, None),
                _ => array(&mut context)?,
            };
            if let Some(column) = context.column {
                return Err(Problem::NothingToChoose(column.into()).into());
            }
            let value = columns(&array, names, &mut context)?;
            let notes = context.notes.iter().map(|note| self.label(note)).collect();
            Ok(Read { value, notes })
        };
        read().map_err(|error| self.blame(error))
    }
}

/// The numbers of a text, and the names of their columns.
fn array<'a>(context: &mut Context<'a>) -> Result<(Array, Option<Vec<&'a str>>)> {
    let mut grid = layout::grid(context)?;
    let is_word = |cell: &&str| sample(cell).is_none() && cell::kind(cell) == cell::Kind::Word;
    let is_headed = grid.rows.first().is_some_and(|row| row.iter().any(is_word));
    if is_headed && grid.style != Style::Values && grid.names.is_none() {
        grid.drop_margin(context);
        match grid.rows.iter().flatten().any(|cell| cell::is_number(cell)) {
            true => heading::remove(&mut grid, context)?,
            false => grid.names = Some(grid.rows.remove(0)),
        }
        // The header is no more than is expected.
        context.notes.pop_if(|_| grid.names.is_some());
    }
    grid::check_rectangle(&grid.rows, context)?;
    // Columns that are empty, or hold remarks under a name of their own, are left out.
    for at in (0..grid.rows.first().map_or(0, Vec::len)).rev() {
        let name = grid.names.as_ref().and_then(|names| names.get(at).copied());
        let is_remark = name.is_some_and(|name| !NAMES.iter().any(|known| is_named(name, known.1)));
        let is_idle = |cell: &str| cell.is_empty() || is_remark && is_word(&cell);
        if name.is_some() == is_remark && grid.rows.iter().all(|row| is_idle(row[at])) {
            let rows = grid.rows.iter_mut().chain(&mut grid.names);
            for row in rows.filter(|row| at < row.len()) {
                row.remove(at);
            }
        }
    }
    let (decimal, mut is_complex) = (layout::decimal_mark(&grid, context)?, false);
    let mut values = Vec::new();
    for cell in grid.rows.iter().flatten() {
        let real = number::parse(cell, decimal).map(|number| (number.value, None));
        let complex = || sample(cell).filter(|found| found.1.is_some());
        let (real, imaginary) = real
            .or_else(complex)
            .ok_or_else(|| context.fail(cell, cell::problem(cell)))?;
        is_complex |= imaginary.is_some();
        values.push([real, imaginary.unwrap_or(0.0)].map(|part| part * grid.scale));
    }
    let parts = values
        .iter()
        .flat_map(|value| &value[..=usize::from(is_complex)]);
    let array = Array {
        shape: Vec::from(
            [grid.rows.len(), grid.rows.first().map_or(0, Vec::len)].map(|size| size as u64),
        ),
        values: parts.copied().collect(),
        is_complex,
        is_by_columns: false,
    };
    Ok((array, grid.names))
}

/// Without `names`, the points run along the longer side, and two lines are their two parts.
fn columns(array: &Array, names: Option<Vec<&str>>, context: &mut Context) -> Result<Columns> {
    let refuse = |cause: String| Err(unusable("constellation", cause));
    let (rows, width) = array.size()?;
    let steps = if array.is_by_columns {
        (1, rows)
    } else {
        (width, 1)
    };
    let ((length, count), (step, offset)) = match names.is_some() || width <= rows {
        true => ((rows, width), steps),
        false => ((width, rows), (steps.1, steps.0)),
    };
    let names = match (names, count) {
        (Some(names), _) if names.len() == count => names,
        (None, 1) => vec!["real"],
        (None, 2) if !array.is_complex => {
            context.note(format!(
                "read {length} points, each as its real and its imaginary part"
            ));
            vec!["real", "imaginary"]
        }
        _ => {
            return refuse(format!(
                "give each of its {count} columns a name: real, imaginary, label or prior"
            ));
        }
    };
    let (mut columns, parts) = (Columns::new(), 1 + usize::from(array.is_complex));
    for (at, name) in names.into_iter().enumerate() {
        let part = |part: usize| {
            let places = (0..length).map(|row| (row * step + at * offset) * parts + part);
            Vec::from_iter(places.map(|place| array.values[place]))
        };
        let Some(&(key, _)) = NAMES.iter().find(|known| is_named(name, known.1)) else {
            if at == 0 && is_named(name, "index symbol")
                || name.is_empty() && cell::counts_up(&part(0))
            {
                continue;
            }
            let name = Excerpt::from(name);
            return refuse(format!(
                "its column {name} is none of real, imaginary, label and prior"
            ));
        };
        let mut found = vec![(key, part(0))];
        match key {
            _ if !array.is_complex => {}
            "real" => found.push(("imaginary", part(1))),
            _ if part(1).iter().all(|&value| value == 0.0) => {}
            _ => return refuse(format!("its column {key} holds a complex number")),
        }
        for (key, values) in found {
            if columns.insert(key.into(), values).is_some() {
                return refuse(format!("it has two columns for {key}"));
            }
        }
    }
    Ok(columns)
}
