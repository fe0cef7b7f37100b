//! The text files of Octave's `save`: variables, each under comments that declare it.

use super::context::{self, Context};
use super::error::{Problem, Result};
use super::grid::Row;
use super::lines;

const NAME: &str = "# name: ";

pub enum Variable<'a> {
    /// A row on each line.
    Lines(&'a str),
    /// Stored column by column, as integers and logical values are.
    Array(Vec<Row<'a>>),
}

/// The variable that the user chose; `None` if the text is no such file.
pub fn variable<'a>(context: &mut Context<'a>) -> Result<Option<Variable<'a>>> {
    if !context.text.contains("\n# type: ") || !context.text.contains(NAME) {
        return Ok(None);
    }
    let sections = || context.text.split(NAME).skip(1);
    let names = sections().map(|section| section.lines().next().unwrap_or(section).trim());
    let names = Vec::from_iter(names.take(context::MAX_ROWS));
    let is_text = |section: &str| {
        section
            .lines()
            .nth(1)
            .is_some_and(|kind| kind.ends_with("string"))
    };
    let is_text = Vec::from_iter(sections().take(names.len()).map(is_text));
    let chosen = context::choose_numbers(&names, &is_text, &mut context.column)?;
    let section = sections().nth(chosen).unwrap_or_default();
    let text = section.split_once('\n').unwrap_or_default().1;
    let field = |key: &str| {
        text.lines()
            .find_map(|line| Some(line.strip_prefix(key)?.trim()))
    };

    let kind = field("# type: ").unwrap_or(section);
    let is_plain = |word: &str| {
        let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
        matches!(
            word,
            "global" | "float" | "bool" | "int" | "uint" | "matrix" | "scalar"
        )
    };
    if !kind.split(' ').all(is_plain) {
        let problem = Problem::Foreign {
            name: "an Octave variable that is not stored as a full matrix of real numbers",
            remedy: "save full(x) with the option -v7",
        };
        return Err(context.fail_line(kind, problem));
    }
    let mut lines = lines::content(text).map(str::trim);
    let Some(dimensions) = field("# ndims: ") else {
        let found = lines.count();
        return match field("# rows: ") {
            Some(rows) if rows.parse() != Ok(found) => {
                Err(context.fail_line(rows, Problem::RowCount(found)))
            }
            _ => Ok(Some(Variable::Lines(text))),
        };
    };
    let shape = lines.next().and_then(|line| line.split_once(' '));
    let shape = shape.and_then(|(rows, columns)| rows.parse().ok().zip(columns.parse().ok()));
    let (height, width): (usize, usize) =
        shape.ok_or_else(|| context.fail_line(dimensions, Problem::Dimensions))?;
    let count = height.saturating_mul(width);
    context.wanted.check_values(count)?;
    Problem::check_size(height, context::MAX_ROWS, "rows")?;
    let values = Row::from_iter(lines.by_ref().take(count));
    if values.len() != count || lines.next().is_some() {
        return Err(context.fail_line(dimensions, Problem::Reshape(values.len() + lines.count())));
    }
    let row = |at| values.iter().copied().skip(at).step_by(height).collect();
    Ok(Some(Variable::Array((0..height).map(row).collect())))
}
