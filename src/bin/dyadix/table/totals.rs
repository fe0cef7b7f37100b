//! Rows and columns that sum up the others.

use super::cell::{self, Kind, kind};
use super::context::{Context, Wanted};
use super::error::{Excerpt, Problem, Result};
use super::grid::Row;
use super::number::parse_any;
use super::{Answer, labels};

const OPTION: &str = "--totals yes to leave it out, or --totals no";

/// Removes a row of totals. In a PMF a value that equals all the others together is nothing
/// strange, so a sum alone never decides.
pub fn remove_row(rows: &mut Vec<Row>, context: &mut Context) -> Result<()> {
    if rows.len() < 3 || context.options.totals == Some(Answer::No) {
        return Ok(());
    }
    let last = rows.len() - 1;
    let is_named = |row: &Row| cell::is_total(row.iter().find(|c| !c.is_empty()).unwrap_or(&""));
    let named = rows.iter().rposition(is_named);
    let named = named.filter(|&at| at == last || is_sum(rows, at, true));
    let (row, above) = (&rows[named.unwrap_or(last)], &rows[last - 1]);
    let (line, text) = (|| context.line(row[0]), Excerpt::from(context.span(row)));
    let is_odd = kind(row[0]) != kind(above[0]) && kind(row[0]) != Kind::Number;
    let adds_up = is_sum(rows, last, is_odd || context.wants_matrix());
    let is_unlabelled = !context.wants_matrix()
        && rows.iter().skip(1).position(|row| row[0].is_empty()) == Some(last - 1);
    if named.is_none() && !adds_up && !is_unlabelled {
        return Ok(());
    }
    let is_round = |factor: f64| cell::are_equal([factor, 10f64.powf(factor.log10().round())]);
    let is_pmf = context.wanted == Wanted::Pmf;
    let total = cell::sum(row.iter().rfind(|cell| cell::is_number(cell)));
    let is_half = is_pmf && is_round(2.0 * total);
    if named.is_some() || context.options.totals.is_some() || is_odd && adds_up && !is_half {
        context.note(format!(
            "line {}, {text}, was read as a total; if it holds values, give --totals no",
            line()
        ));
        rows.remove(named.unwrap_or(last));
    } else if is_odd
        || context.options.normalize && context.wants_matrix()
        || is_pmf && is_round(total)
    {
        let doubt = format!("{text} may be a total");
        return Err(context.fail_line(row[0], Problem::Ambiguous(doubt, OPTION)));
    } else if is_pmf && !is_half {
        context.note(format!(
            "line {}, {text}, is the sum of the others; if it is a total, give --totals yes",
            line()
        ));
    }
    Ok(())
}

/// Whether each number in row `at` is the sum of its column, to within their rounding. The first
/// row of numbers may be left out of the sums if it `may_be_header`.
fn is_sum(rows: &[Row], at: usize, may_be_header: bool) -> bool {
    let has_number = |row: &Row| row.iter().any(|cell| cell::is_number(cell));
    let first = rows.iter().position(has_number).unwrap_or(0);
    let totals = || {
        rows[at]
            .iter()
            .enumerate()
            .filter_map(|(column, cell)| Some((column, parse_any(cell)?)))
    };
    (first..=first + usize::from(may_be_header)).any(|start| {
        let others = || (start..rows.len()).filter(|&row| row != at);
        others().count() > 1
            && totals().next().is_some()
            && totals().all(|(column, total)| {
                let cells = || others().filter_map(|row| rows[row].get(column));
                let is_rounded = cells().any(|cell| cell::is_fraction(cell));
                let slack = if is_rounded { 0.002 * total.value } else { 0.0 };
                (cell::sum(cells()) - total.value).abs() <= slack
            })
    })
}

/// Removes from `kept` the last columns of a table of counts, if they are totals or error rates.
pub fn remove_columns(
    rows: &[Row],
    names: &[&str],
    kept: &mut Vec<usize>,
    context: &mut Context,
) -> Result<()> {
    let answer = context.options.totals;
    if rows.len() < 2 || !answer.map_or(context.options.normalize, |answer| answer == Answer::Yes) {
        return Ok(());
    }
    while let [first, second, .., last] = kept[..] {
        let name = names.get(last).copied().unwrap_or_default();
        let has_fraction = |at: usize| rows.iter().any(|row| cell::is_fraction(row[at]));
        let is_sum = rows.iter().all(|row| {
            let others = cell::sum(kept[..kept.len() - 1].iter().map(|&at| row[at]));
            cell::are_equal([others, cell::sum([row[last]])]) && others != 0.5
        });
        let is_rate = kind(name) == Kind::Word
            && has_fraction(last)
            && !has_fraction(first)
            && !has_fraction(second);
        // The other outputs are named after the inputs, and this one is no erasure.
        let is_stranger = kind(name) == Kind::Word
            && name.chars().count() > 1
            && !name.to_lowercase().starts_with("eras")
            && labels::repeat(rows, &names[1..last]);
        let column = format!(
            "column {}, starting {},",
            last + 1,
            Excerpt::from(rows[0][last])
        );
        if !(is_sum || is_rate || is_stranger) {
            break;
        } else if answer.is_none() && !(is_rate && is_stranger) {
            let cause = if is_sum {
                "is the sum of the others"
            } else {
                "is not among the labels"
            };
            return Err(Problem::Ambiguous(format!("{column} {cause}"), OPTION).into());
        }
        context.note(format!(
            "{column} was left out; if it is an output, give --totals no"
        ));
        kept.pop();
        // What is left is what the total was taken of.
        if is_sum {
            break;
        }
    }
    Ok(())
}
