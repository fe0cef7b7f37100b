//! The columns of a table that hold no values: labels, indices, remarks and totals.

use super::cell::{self, Kind, is_usual_name, kind};
use super::context::{Context, Wanted};
use super::error::{Excerpt, Problem, Result, listed};
use super::grid::{self, Grid, Row, Style};
use super::number::parse_any;
use super::{Answer, INDEX_OPTION, Order, labels, totals};

/// Leaves only the values in `grid`.
pub fn keep_values<'a>(grid: &mut Grid<'a>, context: &mut Context<'a>) -> Result<()> {
    trim(grid, context)?;
    labels::pivot(grid, context)?;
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
        context.is_abridged = true;
    } else {
        columns.drop_marked_index(context);
        columns.drop_text(context);
        columns.drop_guessed_index(context)?;
        if context.wants_matrix() {
            let names = columns.names.unwrap_or_default();
            totals::remove_columns(&grid.rows, names, &mut columns.kept, context)?;
        } else if grid.rows.len() > 1 {
            columns.choose_one(context)?;
        }
    }
    let labels = columns.labels(chosen.is_some(), context);
    let order = columns.order(labels, context)?;
    let shown = labels.or((0..columns.kept.first().map_or(0, |&first| first)).next_back());
    let label = |&row: &usize| Some(grid.rows[row][shown?]);
    grid.labels = order.iter().filter_map(label).collect();
    let names = columns.kept.iter().map(|&at| columns.name(at)).collect();
    let kept = columns.kept;
    let take = |row: usize| {
        let row = std::mem::take(&mut grid.rows[row]);
        kept.iter().map(|&at| row[at]).collect()
    };
    (grid.rows, grid.names) = (order.into_iter().map(take).collect(), Some(names));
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
        cell::numbers(self.cells(at)).is_some_and(|numbers| cell::counts_up(&numbers))
    }

    /// Drops the first column if the header leaves it unnamed, or the user says so.
    fn drop_marked_index(&mut self, context: &mut Context) {
        let is_index = match context.options.index {
            Some(Answer::Yes) if self.rows.len() > 1 || self.names.is_some() => true,
            Some(Answer::No) => false,
            // Fractions under an empty name are more likely values than labels.
            _ => {
                let is_improbable = |cell| parse_any(cell).is_some_and(|n| n.value < 0.0);
                self.is_under_corner()
                    && (!self.cells(0).any(cell::is_fraction) || self.cells(0).any(is_improbable))
            }
        };
        if is_index && self.kept.len() > 1 {
            self.index = Some(self.kept.remove(0));
            context.is_abridged |= context.options.index.is_some();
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
        let is_total = |at: usize| {
            at > 1 && cell::is_total(self.name(at)) && context.options.totals != Some(Answer::No)
        };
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
        context.is_abridged |= dropped
            .iter()
            .any(|&at| !is_empty(at) && !is_plain_label(at));
        self.kept = kept;
    }

    /// Drops a column of numbers that looks like an index.
    fn drop_guessed_index(&mut self, context: &mut Context) -> Result<()> {
        let is_open = self.index.is_none() && context.options.index.is_none();
        let (&[first, second, ..], true) = (&self.kept[..], is_open && self.rows.len() > 1) else {
            return Ok(());
        };
        let Some(numbers) = cell::numbers(self.cells(first)) else {
            return Ok(());
        };
        let is_index = if context.wants_matrix() {
            self.rows.len() > 2 && self.counts_up(first)
                || self.kept.len() > 2 && self.labels_inputs(&numbers, context)?
        } else {
            let is_shuffled = self.rows.len() > 2 && cell::is_permutation(&numbers);
            let are_symbols =
                cell::are_whole(&numbers) && cell::increases(&numbers) && self.kept.len() == 2;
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
        Ok(())
    }

    /// Whether `numbers`, the first column of a matrix, name its rows. Among counts no sum of 1
    /// can tell, so a column that only may is refused.
    fn labels_inputs(&self, numbers: &[f64], context: &Context) -> Result<bool> {
        let sums = |skipped: usize| {
            let sum = move |row: &Row| cell::sum(self.kept[skipped..].iter().map(|&at| row[at]));
            self.rows.iter().map(sum)
        };
        let sum_to_one = |skipped| sums(skipped).all(|sum| (sum - 1.0).abs() < 0.05);
        let [name, next] = [0, 1].map(|at| self.name(self.kept[at]));
        let header = self.names.and_then(|names| names.get(1..));
        let repeats = self.kept[0] == 0 && labels::repeat(self.rows, header.unwrap_or_default());
        let has_corner = !cell::is_number(name) && (repeats || cell::is_number(next))
            || labels::is_label_name(name) && next != "y" && !labels::are_siblings(name, next);
        let increases = cell::increases(numbers);
        let are_points =
            cell::are_whole(numbers) || numbers.iter().any(|n| !(0.0..=1.0).contains(n));
        if increases && are_points && sum_to_one(1) {
            return Ok(true);
        } else if !cell::increases(&cell::sorted(numbers)) {
            return Ok(false);
        } else if has_corner && !sum_to_one(0) {
            return Ok(true);
        }
        let is_apart = self.names.is_some() && !labels::are_siblings(name, next);
        let may_label = repeats
            || is_apart && (increases || cell::is_permutation(numbers))
            || self.counts_up(self.kept[0])
            || labels::are_evenly_spaced(numbers)
            || increases && cell::are_equal(sums(1));
        if context.options.normalize && may_label && !cell::are_equal(sums(0)) {
            let doubt = format!("{} may be an index or values", self.describe(self.kept[0]));
            return Err(Problem::Ambiguous(doubt, INDEX_OPTION).into());
        }
        Ok(false)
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
        let sums_to_one = |at: &usize| (cell::sum(self.cells(*at)) - 1.0).abs() < 0.01;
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

    /// The column that names the symbols: the index, or for a vector the first column of integers
    /// that holds no other quantity. An index that only counts the rows gives way to that.
    fn labels(&self, is_chosen: bool, context: &Context) -> Option<usize> {
        let at = usize::from(self.index == Some(0));
        let name = self.name(at);
        let is_label = !context.wants_matrix()
            && context.options.index != Some(Answer::No)
            && self.index.is_none_or(|index| self.counts_up(index))
            && self.rows.first().is_some_and(|row| at + 1 < row.len())
            && (context.options.order.is_some()
                || !self.kept.contains(&at) && (self.names.is_some() || !is_chosen))
            && !is_usual_name(name, Wanted::Pmf)
            && !is_usual_name(name, Wanted::Weights)
            && !labels::are_siblings(name, self.name(at + 1))
            && cell::numbers(self.cells(at)).is_some_and(|n| {
                cell::are_whole(&n) || labels::is_label_name(name) || self.is_under_corner()
            });
        is_label.then_some(at).or(self.index)
    }

    /// The rows in the order in which they become symbols. Sorting them sorts numbered outputs too.
    fn order(&mut self, labels: Option<usize>, context: &mut Context) -> Result<Vec<usize>> {
        let mut order = Vec::from_iter(0..self.rows.len());
        let numbers = labels.and_then(|at| Some((at, cell::numbers(self.cells(at))?)));
        let Some((at, numbers)) = numbers.filter(|(_, n)| cell::increases(&cell::sorted(n))) else {
            return Ok(order);
        };
        let is_counted = self.index == labels && cell::is_permutation(&numbers);
        // As in 00, 01, 11, 10.
        let are_bits = self
            .cells(at)
            .any(|c| c.starts_with("00") || c.starts_with("01"));
        let sorts = match context.options.order {
            _ if cell::increases(&numbers) => false,
            Some(order) => order == Order::Labels,
            None if is_counted || are_bits || context.wants_matrix() => is_counted,
            None => {
                let doubt = format!(
                    "the labels {} are out of order",
                    listed(self.cells(at), ", ")
                );
                return Err(Problem::Ambiguous(
                    doubt,
                    "--order labels to sort the rows, or --order file",
                )
                .into());
            }
        };
        if sorts {
            order.sort_by(|&a, &b| numbers[a].total_cmp(&numbers[b]));
            let name = |at: usize| cell::sum(self.names.and_then(|names| names.get(at)));
            if self.kept.iter().all(|&at| cell::is_number(self.name(at))) {
                self.kept.sort_by(|&a, &b| name(a).total_cmp(&name(b)));
            }
            context.note(
                "the rows were put in the order of their labels; to keep them, give --order file",
            );
        } else if self.index == labels && !cell::is_permutation(&numbers) {
            context.note(
                "the index does not count the rows; symbols are numbered from 0 in the order given",
            );
        }
        Ok(order)
    }
}
