//! The columns of a table that hold no values: labels, indices, remarks and totals.

use super::Answer;
use super::cell::{self, Kind, kind};
use super::context::{Context, Wanted};
use super::error::{Excerpt, Problem, Result};
use super::grid::{self, Grid, Row, Style};
use super::number::parse_any;

/// Leaves only the values in `grid`.
pub fn keep_values<'a>(grid: &mut Grid<'a>, context: &mut Context<'a>) -> Result<()> {
    trim(grid, context)?;
    let mut columns = Columns {
        rows: &grid.rows,
        names: grid.names.as_deref(),
        kept: (0..grid.rows.first().map_or(0, Vec::len)).collect(),
        index: None,
    };
    let chosen = match context.column {
        Some(name) if !context.wants_matrix() => Some(columns.find(name)?),
        _ => None,
    };
    if let Some(chosen) = chosen {
        columns.index = (chosen > 0 && columns.is_under_corner()).then_some(0);
        (columns.kept, context.column) = (vec![chosen], None);
    } else {
        columns.drop_marked_index(context);
        columns.drop_text(context);
        columns.drop_guessed_index(context);
        if !context.wants_matrix() && grid.rows.len() > 1 {
            columns.choose_one(context)?;
        }
    }
    let order = columns.order(context);
    let kept = columns.kept;
    for row in &mut grid.rows {
        *row = kept.iter().map(|&at| row[at]).collect();
    }
    if let Some(order) = order {
        let take = |at: usize| std::mem::take(&mut grid.rows[at]);
        grid.rows = order.into_iter().map(take).collect();
    }
    Ok(())
}

/// Gives all rows one length, where they differ only by empty cells or remarks at their ends.
fn trim<'a>(grid: &mut Grid<'a>, context: &Context) -> Result<()> {
    let filled = |row: &Row| {
        row.iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(1, |at| at + 1)
    };
    let named = grid.names.as_ref().map_or(0, filled);
    let width = grid.rows.iter().map(filled).max().unwrap_or(0);
    let shortest = grid.rows.iter().map(Vec::len).min().unwrap_or(0);
    if let [row] = &grid.rows[..]
        && row.len() > 1
        && named > row.len()
        && grid.style == Style::Delimited
    {
        let end = &row[row.len() - 1];
        return Err(context.fail(&end[end.len()..], Problem::EmptyCell));
    }
    let width = width.max(named.min(shortest));
    grid.rows.iter_mut().for_each(|row| row.truncate(width));
    if grid.rows.iter().any(|row| row.len() < width) {
        // A slip is a likelier cause than a miscount, and more helpful to hear about.
        let cells = || {
            grid.rows
                .iter()
                .flat_map(|row| &row[usize::from(row.len() > 1)..])
        };
        if let Some(cell) = cells().find(|cell| kind(cell) == Kind::Flawed) {
            return Err(context.fail(cell, cell::problem(cell)));
        }
        let word = |row: &Row<'a>| row.iter().copied().find(|cell| kind(cell) == Kind::Word);
        let is_unlabelled = grid.rows.iter().any(|row| word(row).is_none());
        if let Some(word) = grid.rows.iter().find_map(word).filter(|_| is_unlabelled) {
            return Err(context.fail(word, cell::problem(word)));
        }
    }
    grid::check_rectangle(&grid.rows, context)
}

/// Whether users give this name to the column or key that is wanted.
pub fn is_usual_name(name: &str, wanted: Wanted) -> bool {
    let names: &[&str] = match wanted {
        Wanted::Pmf => &[
            "p",
            "pmf",
            "target_pmf",
            "prob",
            "probs",
            "probability",
            "probabilities",
            "count",
            "counts",
            "freq",
            "frequency",
        ],
        Wanted::Weights => &[
            "w",
            "weight",
            "weights",
            "cost",
            "costs",
            "duration",
            "durations",
            "energy",
        ],
        Wanted::Matrix => &["dmc", "matrix", "channel", "transitions"],
    };
    cell::is_named(name, names)
}

/// The item of an iterator that has exactly one.
pub fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

struct Columns<'a, 'g> {
    rows: &'g [Row<'a>],
    names: Option<&'g [&'a str]>,
    /// The columns that may still hold values.
    kept: Vec<usize>,
    /// The column that names the rows.
    index: Option<usize>,
}

impl<'a> Columns<'a, '_> {
    fn cells(&self, at: usize) -> impl Iterator<Item = &'a str> {
        self.rows.iter().map(move |row| row[at])
    }

    fn name(&self, at: usize) -> &'a str {
        self.names
            .and_then(|names| names.get(at).copied())
            .unwrap_or_default()
    }

    fn describe(&self, at: usize) -> String {
        match self.name(at) {
            "" => format!("column {}", at + 1),
            name => format!("column {}, {},", at + 1, Excerpt::from(name)),
        }
    }

    fn find(&self, name: &str) -> Result<usize> {
        let by_name = |at: &usize| self.name(*at).eq_ignore_ascii_case(name);
        let by_number = |at: &usize| name.parse() == Ok(at + 1);
        let columns = || self.kept.iter().copied();
        let found = columns()
            .find(by_name)
            .or_else(|| columns().find(by_number));
        Ok(found.ok_or(Problem::NoSuchColumn(name.into()))?)
    }

    fn is_under_corner(&self) -> bool {
        self.names.is_some() && self.name(0).is_empty() && self.cells(0).any(|c| !c.is_empty())
    }

    fn counts_up(&self, at: usize) -> bool {
        cell::integers(self.cells(at)).is_some_and(|numbers| cell::counts_up(&numbers))
    }

    fn sum(cells: impl Iterator<Item = &'a str>) -> f64 {
        cells.filter_map(parse_any).map(|number| number.value).sum()
    }

    /// Drops the first column if the header leaves it unnamed, or the user says so.
    fn drop_marked_index(&mut self, context: &Context) {
        let is_index = match context.options.index {
            Some(Answer::Yes) if self.rows.len() > 1 || self.names.is_some() => true,
            Some(Answer::No) => false,
            // Fractions under an empty name are more likely values than labels.
            _ => {
                let is_fraction = |cell| parse_any(cell).is_some_and(|n| n.value.fract() != 0.0);
                let is_improbable = |cell| parse_any(cell).is_some_and(|n| n.value < 0.0);
                self.is_under_corner()
                    && (!self.cells(0).any(is_fraction) || self.cells(0).any(is_improbable))
            }
        };
        if is_index && self.kept.len() > 1 {
            self.index = Some(self.kept.remove(0));
        }
    }

    /// Drops the columns of labels, remarks and totals, and those that are empty.
    fn drop_text(&mut self, context: &mut Context) {
        // In a lone row, nothing shows that a word or a gap is not in the place of a value.
        let is_lone = self.rows.len() == 1;
        let is_text = |at: usize| {
            let is_named = !self.name(at).is_empty();
            self.cells(at).all(|cell| match kind(cell) {
                Kind::Empty => !is_lone || self.names.is_some() && !is_named,
                Kind::Word => {
                    !is_lone || is_named || at == 0 && is_usual_name(cell, context.wanted)
                }
                Kind::Flawed => {
                    at == 0 && !is_lone && matches!(cell::problem(cell), Problem::NotANumber(_))
                }
                Kind::Number => false,
            })
        };
        let is_total = |at: usize| at > 1 && cell::is_total(self.name(at));
        let (dropped, kept): (Vec<usize>, Vec<usize>) = self
            .kept
            .iter()
            .partition(|&&at| is_text(at) || is_total(at));
        let is_empty = |at: usize| self.cells(at).all(str::is_empty);
        // With only an index left, the values are those that are missing or mistyped.
        let is_usual = |at: usize| is_usual_name(self.name(at), context.wanted);
        let is_unfilled = |at: usize| is_empty(at) && !self.name(at).is_empty();
        let is_index_alone = matches!(kept[..], [at] if !is_lone && !is_usual(at) && self.counts_up(at))
            && dropped.iter().any(|&at| is_usual(at) || is_unfilled(at));
        if kept.is_empty() || is_index_alone {
            let last = dropped.iter().rfind(|&&at| !self.name(at).is_empty());
            self.kept = last.or(dropped.last()).into_iter().copied().collect();
            return;
        }
        let is_plain_label =
            |at: usize| at == 0 && !self.name(0).is_empty() && kind(self.rows[0][0]) == Kind::Word;
        let shown: Vec<usize> = dropped
            .into_iter()
            .filter(|&at| !is_empty(at) && !is_plain_label(at))
            .collect();
        if let Some(&at) = shown.first() {
            let (column, first) = (self.describe(at), Excerpt::from(self.rows[0][at]));
            let others = match shown.len() - 1 {
                0 => String::new(),
                count => format!(", with {count} more"),
            };
            let what = if is_total(at) { "totals" } else { "labels" };
            context.note(format!(
                "{column} starting {first}, was read as {what}{others}"
            ));
        }
        self.kept = kept;
    }

    /// Drops a column of numbers that looks like an index.
    fn drop_guessed_index(&mut self, context: &mut Context) {
        let is_open = self.index.is_none() && context.options.index.is_none();
        let (&[first, second, ..], true) = (&self.kept[..], is_open && self.rows.len() > 1) else {
            return;
        };
        let numbers: Option<Vec<f64>> = self
            .cells(first)
            .map(|c| Some(parse_any(c)?.value))
            .collect();
        let increases = numbers
            .as_ref()
            .is_some_and(|numbers| cell::increases(numbers));
        let integers = cell::integers(self.cells(first));
        let is_index = if context.wants_matrix() {
            let rest_sums_to_one = self.rows.iter().all(|row| {
                (Self::sum(self.kept[1..].iter().map(|&at| row[at])) - 1.0).abs() < 0.05
            });
            let is_improbable = numbers.iter().flatten().any(|n| !(0.0..=1.0).contains(n));
            let are_points = increases && (integers.is_some() || is_improbable);
            self.rows.len() > 2 && self.counts_up(first)
                || are_points && self.kept.len() > 2 && rest_sums_to_one
        } else {
            let is_shuffled = self.rows.len() > 2 && self.sorting(first).is_some();
            let are_symbols = integers.is_some() && increases && self.kept.len() == 2;
            let is_wanted = is_usual_name(self.name(first), context.wanted)
                || !self.counts_up(first) && self.counts_up(second);
            !is_wanted && (self.counts_up(first) || is_shuffled || are_symbols)
        };
        if is_index {
            let column = self.describe(first);
            context.note(format!(
                "{column} was read as an index; if it holds values, give --index no"
            ));
            self.index = Some(self.kept.remove(0));
        }
    }

    /// Picks the column of a vector, by its name or because it alone sums to 1.
    fn choose_one(&mut self, context: &mut Context) -> Result<()> {
        let (&[.., last], 2..) = (&self.kept[..], self.kept.len()) else {
            return Ok(());
        };
        let columns = || self.kept.iter().copied();
        let stray = columns()
            .flat_map(|at| self.cells(at))
            .find(|cell| !cell::is_number(cell));
        let is_table = stray.is_none()
            && (self.names.is_some() || self.kept.len() == 2 && self.rows.len() > 2);
        let sums_to_one = |at: &usize| (Self::sum(self.cells(*at)) - 1.0).abs() < 0.01;
        let chosen = only(columns().filter(|&at| is_usual_name(self.name(at), context.wanted)))
            .or_else(|| {
                only(columns().filter(sums_to_one))
                    .filter(|_| is_table && context.wanted == Wanted::Pmf)
            })
            .or_else(|| only(columns().filter(|&at| !self.counts_up(at))).filter(|_| is_table));
        let Some(chosen) = chosen else {
            if let Some(cell) = stray {
                return Err(context.fail(cell, cell::problem(cell)));
            }
            let problem = Problem::SeveralColumns {
                rows: self.rows.len(),
                columns: self.kept.len(),
                example: match self.name(last) {
                    "" => (last + 1).to_string(),
                    name => super::error::shortened(name, 40),
                },
            };
            return Err(problem.into());
        };
        let column = self.describe(chosen);
        context.note(format!(
            "{column} was read as the values; for another, give FILE:COLUMN"
        ));
        self.kept = vec![chosen];
        Ok(())
    }

    /// The rows in the order of column `at`, if that holds 0, 1, 2, … or 1, 2, 3, … in any order.
    fn sorting(&self, at: usize) -> Option<Vec<usize>> {
        let mut numbers = cell::integers(self.cells(at))?;
        let mut order: Vec<usize> = (0..numbers.len()).collect();
        order.sort_by_key(|&row| numbers[row]);
        numbers.sort_unstable();
        cell::counts_up(&numbers).then_some(order)
    }

    /// The order that the index gives the rows, if it is not the order of the file.
    fn order(&self, context: &mut Context) -> Option<Vec<usize>> {
        let index = self.index?;
        let order = self.sorting(index);
        if order.is_none() && self.cells(index).all(cell::is_number) {
            context.note(
                "the index does not count the rows; symbols are numbered from 0 in the order given",
            );
        }
        let order = order.filter(|order| !order.is_sorted())?;
        context.note("the rows were put in the order of their index");
        Some(order)
    }
}
