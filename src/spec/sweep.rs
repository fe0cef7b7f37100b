//! The points of a sweep: every combination of the values of its options.

use std::collections::HashSet;
use std::fmt::Display;

use super::Spec;
use super::ranges::{Values, check_points};
use crate::family::request::{Group, Request};
use crate::family::{Precision, tree};
use crate::sim::{Comparison, Simulation, compare};
use crate::{Codebook, Designer, Error, ErrorKind, MatcherKind, Result};

/// The options that can be swept. The first changes fastest.
const FLAGS: [&str; 9] = [
    "--snr-db",
    "--table-bits",
    "--entry-bits",
    "--precision",
    "--matcher",
    "--frame-bits",
    "--block",
    "--frame-symbols",
    "--entropy",
];

/// A reference to each of those among some options.
macro_rules! axes {
    ($($of:tt)*) => {
        [$($of)*.snr_db, $($of)*.table_bits, $($of)*.entry_bits, $($of)*.precision, $($of)*.matcher,
         $($of)*.frame_bits, $($of)*.block, $($of)*.frame_symbols, $($of)*.entropy]
    };
}

/// An option that can be swept, given or not.
trait Axis {
    fn count(&self) -> usize;
    fn is_swept(&self) -> bool;
    /// Keeps only one value, and says which.
    fn keep(&mut self, index: usize) -> Option<String>;
}

impl<T: Copy + Display> Axis for Option<Values<T>> {
    fn count(&self) -> usize {
        self.as_ref().map_or(1, |values| values.all.len())
    }

    fn is_swept(&self) -> bool {
        self.as_ref().is_some_and(|values| values.is_sweep)
    }

    fn keep(&mut self, index: usize) -> Option<String> {
        let value = self.as_ref()?.all[index];
        *self = Some(Values::of(value));
        Some(value.to_string())
    }
}

impl Spec {
    /// Whether an option was given as a list or a range, even one of a single value.
    pub fn is_sweep(&self) -> bool {
        self.axes().iter().any(|axis| axis.is_swept())
    }

    /// The keys that the report of one point may lack, though another has them.
    pub fn optional_keys(&self) -> Vec<&'static str> {
        let o = &self.options;
        let takes = |group| self.takes(group);
        let keys = [
            ("block", o.block.is_some() && o.frame_symbols.is_none()),
            ("ccdm_divergence", o.frame_symbols.is_some()),
            ("precision", takes(Group::Precision)),
            ("max_energy", takes(Group::Energies)),
            ("table_bits", takes(Group::Tables)),
            ("entry_bits", takes(Group::Tables)),
            (
                "gain_db",
                o.ask.is_some() || o.snr_db.is_some() && self.is_pas(),
            ),
        ];
        keys.iter().filter(|key| key.1).map(|key| key.0).collect()
    }

    /// These options with every matcher, unless they list some.
    pub fn with_all_matchers(mut self) -> Self {
        self.options.matcher.get_or_insert(Values {
            all: super::value::matchers().map(|it| it.1).collect(),
            is_sweep: true,
        });
        self
    }

    /// The number of points: combinations of the values of the options.
    pub fn points(&self) -> usize {
        self.axes().iter().map(|axis| axis.count()).product()
    }

    /// The result of `job` at each point, computed when it is asked for. Of several points, one
    /// that has no code is left out, and `warn` is told why.
    ///
    /// ```
    /// let spec = dyadix::spec::Spec::from_json(r#"{"pmf": [9, 1], "block": "2:4"}"#)?;
    /// let codes = spec.sweep(|point| point.designer()?.codebook(), |why| eprintln!("{why}"));
    /// let blocks: Vec<_> = codes.map(|code| code.unwrap().block()).collect();
    /// assert_eq!(blocks, [Some(3), Some(4)]);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// An item is the error of `job`, or says that no point has a code.
    pub fn sweep<T>(
        &self,
        job: impl FnMut(&Self) -> Result<T>,
        warn: impl FnMut(Error),
    ) -> impl Iterator<Item = Result<T>> {
        self.clone()
            .into_sweep((0..self.points()).collect(), job, warn)
    }

    fn into_sweep<T>(
        self,
        indices: Vec<usize>,
        mut job: impl FnMut(&Self) -> Result<T>,
        mut warn: impl FnMut(Error),
    ) -> impl Iterator<Item = Result<T>> {
        let (points, mut found) = (indices.len(), false);
        // The last runs first, so that a length too great is refused before time is spent on others.
        let last = job(&self.point(indices[points - 1]).0);
        let is_fatal = |error: &Error| error.kind() != ErrorKind::NoCode;
        let first = if last.as_ref().is_err_and(is_fatal) {
            points - 1
        } else {
            0
        };
        let mut last = Some(last);
        (first..points).filter_map(move |index| {
            let (point, label) = self.point(indices[index]);
            let result = last.take_if(|_| index == points - 1);
            match result.unwrap_or_else(|| job(&point)) {
                Err(error) if points > 1 && is_fatal(&error) => Some(Err(error.at(label))),
                Err(error) if points > 1 => {
                    warn(error.at(label + " is left out"));
                    let none = || Error::options("no point of the sweep has a code");
                    (last.is_none() && !found).then(|| Err(none().of_kind(ErrorKind::NoCode)))
                }
                result => {
                    found = true;
                    Some(result)
                }
            }
        })
    }

    /// A simulation of the channel at each point of the [sweep](Self::sweep). Without `code`, one
    /// is designed: for the target if there is one, and otherwise for the channel.
    ///
    /// # Errors
    ///
    /// There is no channel; `code` is given beside options that design one; the design fails; or
    /// the code is not for the channel's inputs.
    pub fn simulations(
        &self,
        code: Option<&Codebook>,
        warn: impl FnMut(Error),
    ) -> impl Iterator<Item = Result<Simulation>> {
        // The code for a given target does not depend on the SNR.
        let mut latest: Option<(Designer, (Codebook, Vec<String>))> = None;
        let storages = self.storages();
        let simulation = move |point: &Self| {
            if storages > 1 {
                return Err(Error::options(
                    "a simulation takes one value of --precision, --table-bits and --entry-bits",
                ));
            }
            let channel = point.channel_to_code()?;
            let (code, warnings) = if let Some(code) = code {
                point.refuse_design("a code is given, so there is none to design with")?;
                (code.clone(), Vec::new())
            } else {
                let designer = point.designer_for(point.target()?.unwrap_or(channel.into()))?;
                let code = match latest.take().filter(|(other, _)| *other == designer) {
                    Some((_, code)) => code,
                    None => designer.codebook_with_warnings()?,
                };
                latest.insert((designer, code)).1.clone()
            };
            let mut simulation = Simulation::new(point.channel_for(&code)?, &code);
            simulation.warnings = warnings;
            simulation.entropy = Values::single(&point.options.entropy)?;
            let limit = point.limit.clone();
            Ok(super::with(simulation, limit, Simulation::cost))
        };
        self.sweep(simulation, warn)
    }

    /// Each matcher at each point of the [sweep](Self::sweep): those that `matcher` lists, or else
    /// all. One that cannot do a size is left out, and `warn` is told why. A target may have any
    /// channel beside it.
    ///
    /// # Errors
    ///
    /// As for [`compare`](crate::sim::compare); or no matcher has a code.
    pub fn comparisons(
        &self,
        mut warn: impl FnMut(Error),
    ) -> impl Iterator<Item = Result<Comparison>> {
        let job = |point: &Self| {
            let matcher = Values::single(&point.options.matcher)?.unwrap_or(MatcherKind::Steered);
            let designer = point.designer_for(point.source()?)?;
            compare(&designer, matcher)
        };
        let spec = self.clone().with_all_matchers();
        spec.idle_options()
            .into_iter()
            .for_each(|why| warn(Error::options(why)));
        // A matcher runs once for all the values of options that it does not take.
        let (snrs, mut seen) = (spec.options.snr_db.count(), HashSet::new());
        let is_new = |&index: &usize| {
            fn one<T: Copy>(values: &Option<Values<T>>) -> Option<T> {
                values.as_ref().map(|values| values.all[0])
            }
            let o = spec.point(index).0.options;
            let request = Request {
                precision: one(&o.precision),
                table_bits: one(&o.table_bits),
                entry_bits: one(&o.entry_bits),
                ..Request::default()
            };
            let taken = request.for_matcher(one(&o.matcher).unwrap_or(MatcherKind::Steered));
            let others = (index % snrs, index / snrs / spec.storages());
            seen.insert((others, taken.precision, taken.table_bits, taken.entry_bits))
        };
        let indices = (0..spec.points()).filter(is_new).collect();
        spec.into_sweep(indices, job, warn)
    }

    /// What a comparison would pass over without a word, of the options that it can sweep.
    fn idle_options(&self) -> Vec<String> {
        let o = &self.options;
        let is_bits = |precision: &Precision| *precision != Precision::Exact;
        let has_bits = o.precision.iter().flat_map(|it| &it.all).any(is_bits);
        let options = [
            ("a --precision in bits", has_bits, Group::ComparedPrecision),
            ("--table-bits", o.table_bits.is_some(), Group::Tables),
            ("--entry-bits", o.entry_bits.is_some(), Group::Tables),
        ];
        let idle = options
            .iter()
            .filter(|(_, is_given, group)| *is_given && !self.takes(*group));
        let mut warnings =
            Vec::from_iter(idle.map(|it| format!("{} applies to none of these matchers", it.0)));
        let most = |bits: &Option<Values<usize>>| bits.as_ref()?.all.iter().copied().max();
        let request = Request {
            table_bits: most(&o.table_bits).filter(|_| self.takes(Group::Tables)),
            entry_bits: most(&o.entry_bits),
            ..Request::default()
        };
        let source = self.point(0).0.source().ok();
        warnings
            .extend(source.and_then(|source| tree::unused_addresses(&request, source.alphabet())));
        warnings
    }

    /// Whether any of the matchers takes these options.
    fn takes(&self, group: Group) -> bool {
        let mut kinds = self.options.matcher.iter().flat_map(|kinds| &kinds.all);
        kinds.any(|kind| kind.about().options.contains(&group))
    }

    /// The combinations of the options that trade storage against loss.
    fn storages(&self) -> usize {
        let o = &self.options;
        o.table_bits.count() * o.entry_bits.count() * o.precision.count()
    }

    pub(super) fn check_sweep(&self) -> Result<()> {
        if self.options.block.is_swept() && self.options.frame_symbols.is_some() {
            return Err(Error::options(
                "with frames, sweep over --frame-symbols, not --block",
            ));
        }
        check_points(self.axes().iter().map(|axis| axis.count() as f64).product())
    }

    fn axes(&self) -> [&dyn Axis; FLAGS.len()] {
        axes!(&self.options)
    }

    /// The spec at a point, and what sets it apart from the others.
    fn point(&self, mut index: usize) -> (Self, String) {
        let (mut point, mut label) = (self.clone(), Vec::new());
        let axes: [&mut dyn Axis; FLAGS.len()] = axes!(&mut point.options);
        for (axis, flag) in axes.into_iter().zip(FLAGS) {
            let count = axis.count();
            let value = axis.keep(index % count).filter(|_| count > 1);
            label.extend(value.map(|value| format!("{flag} {value}")));
            index /= count;
        }
        (point, label.join(" "))
    }
}
