//! Signs that numbers name the rows or the columns of a table, and are no values.

use std::collections::{HashMap, HashSet};

use super::cell::{self, Kind, is_usual_name, kind};
use super::context::{Context, Wanted};
use super::error::{Problem, Result};
use super::grid::{Grid, Row};
use super::number::parse_any;
use super::{Answer, INDEX_OPTION};

/// Whether users give this name to a column of labels.
pub fn is_label_name(name: &str) -> bool {
    const NAMES: &str = "# x input in sent tx symbol sym amplitude level index label class row_0";
    cell::is_named(name, NAMES)
}

/// Whether two names differ only by a number, as `y0` and `y1` do, and so head columns of a kind.
pub fn are_siblings(a: &str, b: &str) -> bool {
    let stem = |name: &str| name.replace(|c: char| c.is_ascii_digit() || ".-".contains(c), "");
    !a.is_empty() && stem(a) == stem(b)
}

/// Whether the first cells of `rows` are distinct, and all stand in `header` too.
pub fn repeat(rows: &[Row], header: &[&str]) -> bool {
    let key = |cell: &str| parse_any(cell).map_or(cell.to_owned(), |n| n.value.to_string());
    let mut names: HashSet<String> = header.iter().map(|name| key(name)).collect();
    rows.len() > 1 && rows.iter().all(|row| names.remove(&key(row[0])))
}

/// Whether `numbers` go up in equal steps, as the points of a constellation do.
pub fn are_evenly_spaced(numbers: &[f64]) -> bool {
    let steps = numbers.windows(2).map(|pair| pair[1] - pair[0]);
    numbers.len() > 2 && cell::increases(numbers) && cell::are_equal(steps)
}

/// Turns a table with a line for each entry (input, output, value) into its matrix.
pub fn pivot<'a>(grid: &mut Grid<'a>, context: &mut Context<'a>) -> Result<()> {
    if !context.wants_matrix() || context.options.index == Some(Answer::No) {
        return Ok(());
    }
    let names = grid.names.as_deref().unwrap_or_default();
    let Some(([x, y, value], is_named)) =
        entry_columns(names, grid.rows.first().map_or(0, Vec::len))
    else {
        return Ok(());
    };
    // A spreadsheet merges the cells of one input.
    let mut above = grid.rows[0][x];
    let merged = grid.rows.iter().map(|row| {
        above = if row[x].is_empty() { above } else { row[x] };
        [above, row[y], row[value]]
    });
    let rows = Vec::from_iter(merged);
    let (inputs, input_at) = distinct(rows.iter().map(|row| row[0]), &HashMap::new());
    let (outputs, output_at) = distinct(rows.iter().map(|row| row[1]), &input_at);
    let pair = |row: &[&str; 3]| (input_at[row[0]], output_at[row[1]]);
    let mut seen = HashSet::new();
    let repeated = rows.iter().find(|row| !seen.insert(pair(row)));
    let sizes = [inputs.len(), outputs.len()];
    let is_sure = sizes[0] < rows.len()
        && (is_named || outputs.iter().all(|label| kind(label) == Kind::Word));
    let may_be = sizes.iter().all(|size| (2..rows.len()).contains(size))
        && repeated.is_none()
        && (sizes[0] * sizes[1] == rows.len() || rows.is_sorted_by_key(pair))
        && !cell::are_equal(rows.iter().map(cell::sum));
    match context.options.index {
        _ if is_sure => {}
        Some(_) if may_be => {}
        None if may_be && context.options.normalize => {
            let doubt = "each line may be one entry, with its input and output as an index";
            return Err(Problem::Ambiguous(doubt.into(), INDEX_OPTION).into());
        }
        _ => return Ok(()),
    }
    let mut labels = inputs.iter().chain(&outputs);
    let is_gap = |label: &&&str| !matches!(cell::problem(label), Problem::NotANumber(_));
    if let Some(gap) = labels.find(is_gap) {
        return Err(context.fail(gap, cell::problem(gap)));
    } else if let Some(row) = repeated {
        let entry = format!("{} {}", row[0], row[1]);
        return Err(context.fail_line(row[1], Problem::RepeatedKey(entry.as_str().into())));
    }
    let entries = sizes[0].saturating_mul(sizes[1]);
    context.wanted.check_values(entries)?;
    let zeros = |&label| [vec![label], vec!["0"; outputs.len()]].concat();
    let mut matrix: Vec<Row> = inputs.iter().map(zeros).collect();
    for row in &rows {
        let (input, output) = pair(row);
        matrix[input][output + 1] = row[2];
    }
    context
        .note("each line was read as an input, an output and their entry; if not, give --index no");
    (grid.rows, grid.names) = (matrix, Some([vec![""], outputs].concat()));
    Ok(())
}

/// The columns that would hold the input, the output and the value of an entry, and whether their
/// names say so.
fn entry_columns(names: &[&str], width: usize) -> Option<([usize; 3], bool)> {
    let name = |at: usize| names.get(at).copied().unwrap_or_default();
    let columns = usize::from(width > 3 && names.first() == Some(&""))..width;
    let find = |test: &dyn Fn(&str) -> bool| columns.clone().find(|&at| test(name(at)));
    let input = find(&|name| is_label_name(name) && !cell::is_named(name, "# index"));
    let output = find(&|name| cell::is_named(name, "y output out received rx"));
    let value = find(&|name| is_usual_name(name, Wanted::Pmf));
    let (x, last) = (columns.start, width.checked_sub(1)?);
    match (input, output, value) {
        (Some(x), Some(y), Some(value)) => Some(([x, y, value], true)),
        _ if columns.len() != 3 => None,
        _ => {
            let are_named = input == Some(x) && output == Some(x + 1) && name(last) != "z";
            Some(([x, x + 1, last], are_named || value == Some(last)))
        }
    }
}

/// The different labels in `cells`, and the place of each. Numbers are sorted; words follow, in
/// the order of `known` and then in their own.
fn distinct<'a>(
    cells: impl Iterator<Item = &'a str>,
    known: &HashMap<&str, usize>,
) -> (Row<'a>, HashMap<&'a str, usize>) {
    let mut seen = HashSet::new();
    let mut labels: Row = cells.filter(|&cell| seen.insert(cell)).collect();
    labels.sort_by_key(|label| known.get(label).unwrap_or(&usize::MAX));
    let value = |label| parse_any(label).map_or(f64::INFINITY, |number| number.value);
    labels.sort_by(|a, b| value(a).total_cmp(&value(b)));
    let places = labels.iter().copied().zip(0..).collect();
    (labels, places)
}
