//! From a table of numbers to a vector, a PMF or a channel.

use dyadix::Pmf;
use dyadix::channel::Dmc;
use dyadix::spec::rounding::{Digits, could_sum_to};

use super::context::Context;
use super::error::{Excerpt, Problem, Result, Rounded, listed};

/// A rectangle of at least one finite number, none of them negative.
#[derive(Default)]
pub struct Table {
    pub columns: usize,
    /// Row by row.
    pub values: Vec<f64>,
    /// How each value was printed; empty for a binary file.
    pub digits: Vec<Digits>,
    /// Where each row starts in the text; empty for a binary file.
    pub starts: Vec<Option<usize>>,
    /// The labels of the rows and of the columns, for the summary.
    pub labels: [String; 2],
}

pub fn check_value(value: f64, shown: impl Fn() -> Excerpt) -> Result<(), Problem> {
    match value {
        0.0..=f64::MAX => Ok(()),
        _ if value.is_nan() => Err(Problem::Nan),
        _ if value.is_infinite() => Err(Problem::Infinite(shown())),
        _ => Err(Problem::Negative(shown())),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Rows,
    Columns,
}

impl Axis {
    fn name(self) -> &'static str {
        match self {
            Self::Rows => "row",
            Self::Columns => "column",
        }
    }
}

impl Table {
    pub fn into_vector(self, context: &mut Context) -> Result<Vec<f64>> {
        let (rows, columns) = (self.count(Axis::Rows), self.columns);
        if rows > 1 && columns > 1 {
            return Err(Problem::NotAVector { rows, columns }.into());
        }
        self.check_not_zero()?;
        if context.is_abridged || !context.notes.is_empty() {
            let axis = if rows > 1 { Axis::Rows } else { Axis::Columns };
            let (size, values) = (self.size(axis, "value"), self.shown(0..self.values.len()));
            context.note(format!("read {size}: {values}"));
        }
        Ok(self.values)
    }

    pub fn into_pmf(self, context: &mut Context) -> Result<Pmf> {
        let is_off = !self.is_whole() && !self.sums_to(1.0, 0..self.values.len());
        let values = self.into_vector(context)?;
        if is_off {
            let sum = Rounded(values.iter().sum());
            context.note(format!(
                "the values sum to {sum}, not 1, and were normalised"
            ));
        }
        Ok(Pmf::new(values).map_err(Problem::Library)?)
    }

    pub fn into_dmc(self, context: &mut Context) -> Result<Dmc> {
        self.check_not_zero()?;
        let is_altered = context.is_abridged || !context.notes.is_empty();
        let axis = self.input_axis(context)?;
        let other = if axis == Axis::Rows {
            Axis::Columns
        } else {
            Axis::Rows
        };
        if is_altered || axis == Axis::Columns && !context.options.transpose {
            let (inputs, outputs) = (self.size(axis, "input"), self.size(other, "output"));
            let first = self.shown(self.line(axis, 0));
            context.note(format!(
                "read {inputs} and {outputs}; the first {} is {first}",
                axis.name()
            ));
        }
        if context.options.normalize && self.count(other) == 1 && self.count(axis) > 1 {
            return Err(Problem::SingleOutput.into());
        }
        if self.count(axis) == 1 {
            context.note("the channel has a single input; end each row with a line break or ;");
        }
        let normalised = |input| {
            let sum = self.sum(self.line(axis, input));
            // The library keeps such a row bit for bit where it can.
            let divisor = if (sum - 1.0).abs() < 1e-9 { 1.0 } else { sum };
            self.line(axis, input)
                .map(|at| self.values[at] / divisor)
                .collect::<Vec<f64>>()
        };
        Ok(Dmc::new((0..self.count(axis)).map(normalised)).map_err(Problem::Library)?)
    }

    /// Finds whether the rows or the columns are the inputs, by which of them sum to 1.
    fn input_axis(&self, context: &mut Context) -> Result<Axis> {
        let options = context.options;
        let axes: &[Axis] = match (options.transpose, options.normalize) {
            (true, _) => &[Axis::Columns],
            (false, true) => &[Axis::Rows],
            (false, false) => &[Axis::Rows, Axis::Columns],
        };
        let misfits = |axis: Axis, total: f64| {
            (0..self.count(axis)).filter(move |&number| match options.normalize {
                true => !self.sum(self.line(axis, number)).is_normal(),
                false => !self.sums_to(total, self.line(axis, number)),
            })
        };
        for total in [1.0, 100.0] {
            let Some(&axis) = axes
                .iter()
                .find(|&&axis| misfits(axis, total).next().is_none())
            else {
                continue;
            };
            if axis != axes[0] {
                context.note(format!(
                    "only the columns sum to {total}, so the matrix was read transposed, \
                     with a column for each input, as --transpose does"
                ));
            }
            if total == 100.0 {
                context.note(format!(
                    "each {} sums to 100, and was read as percentages",
                    axis.name()
                ));
            } else if !options.normalize {
                self.note_rounding(axis, context);
            }
            return Ok(axis);
        }
        let axis = axes[0];
        let number = misfits(axis, 1.0).next().unwrap_or(0);
        let sum = self.sum(self.line(axis, number));
        let problem = Problem::Sum {
            axis: axis.name(),
            number: number + 1,
            sum: Rounded(sum),
            counts: self.is_whole() && sum > 1.0 && !options.normalize,
        };
        Err(match self.starts.get(number) {
            Some(&Some(start)) if axis == Axis::Rows => {
                context.fail_line(&context.text[start..], problem)
            }
            _ => problem.into(),
        })
    }

    /// Tells of the sum that is farthest from 1, if that could as well be a slip.
    fn note_rounding(&self, axis: Axis, context: &mut Context) {
        let sums =
            (0..self.count(axis)).map(|number| (number + 1, self.sum(self.line(axis, number))));
        let worst = sums.max_by(|a, b| (a.1 - 1.0).abs().total_cmp(&(b.1 - 1.0).abs()));
        if let Some((number, sum)) = worst.filter(|(_, sum)| (sum - 1.0).abs() > 5e-4) {
            let (name, sum) = (axis.name(), Rounded(sum));
            context.note(format!(
                "{name} {number} sums to {sum}, which was put down to rounding and normalised"
            ));
        }
    }

    /// How many rows or columns there are, with their labels.
    fn size(&self, axis: Axis, noun: &str) -> String {
        let (count, labels) = (self.count(axis), &self.labels[axis as usize]);
        format!(
            "{count} {noun}{}{labels}",
            if count == 1 { "" } else { "s" }
        )
    }

    fn shown(&self, line: impl Iterator<Item = usize>) -> String {
        listed(line.map(|at| Rounded(self.values[at]).to_string()), " ")
    }

    fn check_not_zero(&self) -> Result<()> {
        if self.values.iter().all(|&value| value == 0.0) {
            return Err(Problem::AllZeros.into());
        }
        Ok(())
    }

    fn is_whole(&self) -> bool {
        self.values.iter().all(|value| value.fract() == 0.0)
    }

    fn count(&self, axis: Axis) -> usize {
        match axis {
            Axis::Rows => self.values.len() / self.columns,
            Axis::Columns => self.columns,
        }
    }

    /// The positions of the values in one row or column.
    fn line(&self, axis: Axis, number: usize) -> impl Iterator<Item = usize> + Clone {
        match axis {
            Axis::Rows => (number * self.columns..(number + 1) * self.columns).step_by(1),
            Axis::Columns => (number..self.values.len()).step_by(self.columns),
        }
    }

    fn sum(&self, line: impl Iterator<Item = usize>) -> f64 {
        line.map(|at| self.values[at]).sum()
    }

    fn sums_to(&self, total: f64, line: impl Iterator<Item = usize> + Clone) -> bool {
        let printed = |at: usize| (self.values[at], self.digits.get(at).copied());
        could_sum_to(total, line.map(printed))
    }
}
