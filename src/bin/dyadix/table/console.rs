//! What MATLAB, Octave, R, Julia and pandas print around an array, and how they wrap a wide one.

use super::context::{Context, MAX_ROWS};
use super::error::{Excerpt, Problem, Result};
use super::grid::Row;
use super::number::{parse_any, whole};
use super::split::words;
use super::{cell, lines};

/// The lines of a text without the remarks of the program that printed them.
pub struct Display<'a> {
    pub lines: Vec<&'a str>,
    /// MATLAB's common scale factor.
    pub scale: f64,
    /// Whether the name of a variable stands above the values.
    pub is_named: bool,
    parts: Vec<Part<'a>>,
}

/// Some columns of a display that was too wide for the window.
struct Part<'a> {
    heading: &'a str,
    first_line: usize,
    /// Counted from 1.
    first_column: i64,
    width: Option<i64>,
}

impl<'a> Display<'a> {
    pub fn read(text: &'a str, context: &mut Context) -> Result<Self> {
        if let Some(line) = lines::commented_row(text) {
            let (number, line) = (context.line(line), Excerpt::from(line));
            context.note(format!(
                "line {number}, {line}, was read as a comment; a row needs such a label in quotes"
            ));
        }
        let mut display = Self {
            lines: Vec::new(),
            scale: 1.0,
            is_named: false,
            parts: Vec::new(),
        };
        for line in lines::content(text) {
            // Above the table, `# 30` is as likely a comment as a row.
            if display.lines.is_empty() && line.starts_with("# ") && !line.starts_with("#  ") {
                let doubt = format!("{} may be a comment or a row", Excerpt::from(line));
                let problem =
                    Problem::Ambiguous(doubt, "a row its label in quotes, or a comment ##");
                return Err(context.fail_line(line, problem));
            }
            let count = display.lines.len().max(display.parts.len());
            Problem::check_size(count + 1, MAX_ROWS, "rows")?;
            let taken = display.take(line);
            taken.map_err(|problem| context.fail_line(line, problem))?;
        }
        Ok(display)
    }

    fn take(&mut self, line: &'a str) -> Result<(), Problem> {
        let text = line.trim();
        if text.starts_with("[ reached") {
            return Err(Problem::Elided);
        } else if is_variable_name(text) {
            if self.is_named || self.lines.iter().any(|line| has_values(line)) {
                return Err(Problem::SecondVariable);
            }
            self.is_named = true;
        } else if let Some(factor) = scale_factor(text) {
            // Octave repeats the factor over each part of a wrapped display.
            if !self.lines.is_empty() && self.scale != factor && self.scale != 1.0 {
                return Err(Problem::SecondVariable);
            }
            self.scale = factor;
        } else if let Some((first, last)) = column_range(text) {
            self.start_part(
                line,
                first,
                Some(last.saturating_sub(first).saturating_add(1)),
            );
        } else if let Some((mark, rest)) = r_mark(text) {
            match (mark.strip_prefix(','), whole(mark)) {
                (Some(column), _) => {
                    let width = words(text).count() as i64;
                    self.start_part(line, whole(column).unwrap_or(1), Some(width));
                }
                (None, Some(position)) => {
                    self.start_part(line, position, None);
                    self.lines.push(rest);
                }
                (None, None) => self.lines.push(rest),
            }
        } else if !is_summary(text) {
            self.lines.push(line);
        }
        Ok(())
    }

    fn start_part(&mut self, heading: &'a str, first_column: i64, width: Option<i64>) {
        self.parts.push(Part {
            heading,
            first_line: self.lines.len(),
            first_column,
            width,
        });
    }

    /// Puts the parts of a wrapped display side by side again; `None` if it has no parts.
    pub fn unwrap_columns(&self, context: &mut Context<'a>) -> Result<Option<Vec<Row<'a>>>> {
        let Some(first) = self.parts.first() else {
            return Ok(None);
        };
        let titles = &self.lines[..first.first_line];
        if titles.iter().any(|line| has_values(line)) {
            return Err(context.fail_line(first.heading, Problem::BrokenWrap));
        }
        context.note_skipped(titles);
        let mut rows: Vec<Row> = Vec::new();
        let ends = self.parts[1..].iter().map(|part| part.first_line);
        for (part, end) in self.parts.iter().zip(ends.chain([self.lines.len()])) {
            let lines = &self.lines[part.first_line..end];
            if rows.is_empty() {
                rows.resize(lines.len(), Vec::new());
            }
            let next = rows.first().map(|row| row.len() as i64 + 1);
            if lines.len() != rows.len() || next != Some(part.first_column) {
                return Err(context.fail_line(part.heading, Problem::BrokenWrap));
            }
            for (row, line) in rows.iter_mut().zip(lines) {
                let before = row.len();
                for word in words(line) {
                    context.count_cell()?;
                    row.push(word);
                }
                if part
                    .width
                    .is_some_and(|width| width != (row.len() - before) as i64)
                {
                    return Err(context.fail_line(line, Problem::BrokenWrap));
                }
            }
        }
        Ok(Some(rows))
    }
}

fn has_values(line: &str) -> bool {
    words(line).all(cell::is_number)
}

/// Whether `line` is the `p =` above a displayed value.
fn is_variable_name(line: &str) -> bool {
    line.strip_suffix('=')
        .is_some_and(|name| name.starts_with(char::is_alphabetic) && !name.trim_end().contains(' '))
}

/// Reads `1.0e-03 *`.
fn scale_factor(line: &str) -> Option<f64> {
    let factor = line
        .strip_suffix('*')
        .filter(|factor| factor.contains('e'))?;
    Some(parse_any(factor.trim())?.value)
}

/// Reads `Columns 1 through 8`, `Columns 9 and 10:` or `Column 11`.
fn column_range(line: &str) -> Option<(i64, i64)> {
    let range = line.strip_prefix("Column")?.trim_end_matches(':');
    let words: Vec<&str> = range.split(' ').take(5).collect();
    match words[..] {
        ["", only] => Some((whole(only)?, whole(only)?)),
        ["s", first, "through" | "and", last] => Some((whole(first)?, whole(last)?)),
        _ => None,
    }
}

/// Splits off the `[5]`, `[2,]` or `[,1]` that R starts its lines with.
pub fn r_mark(line: &str) -> Option<(&str, &str)> {
    let (mark, rest) = line.strip_prefix('[')?.split_once(']')?;
    let goes_on = rest.starts_with(' ') && !rest.trim().is_empty();
    let is_mark = whole(mark.trim_matches(',')).is_some() && (goes_on || mark.starts_with(','));
    is_mark.then_some((mark, rest))
}

/// Whether `line` states only the type or size of the array.
fn is_summary(line: &str) -> bool {
    let pandas = line.contains("dtype: ") || line.starts_with('[') && line.ends_with(" columns]");
    let sized = line.starts_with(|c: char| c.is_ascii_digit()) && line.contains(['×', '-']);
    let julia = line.ends_with("}:") || line.ends_with("Float64:");
    let matlab = line.ends_with(" matrix") || line.ends_with(" vector");
    let notebook = line.starts_with("Out[") && line.ends_with("]:");
    pandas || notebook || sized && (julia || matlab) || line == "Diagonal Matrix"
}
