//! The points of a sweep: every SNR for each length in turn.

use super::Spec;
use super::ranges::{Block, Values, check_points};
use crate::sim::Simulation;
use crate::{Codebook, Designer, Error, ErrorKind, Result};

impl Spec {
    /// Whether an option was given as a list or a range, even one of a single value.
    pub fn is_sweep(&self) -> bool {
        self.axes().iter().any(|axis| axis.1)
    }

    /// The number of points: combinations of an SNR and a length.
    pub fn points(&self) -> usize {
        self.axes().iter().map(|axis| axis.0).product()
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
        mut job: impl FnMut(&Self) -> Result<T>,
        mut warn: impl FnMut(Error),
    ) -> impl Iterator<Item = Result<T>> {
        let (points, mut found) = (self.points(), false);
        // The last runs first, so that a length too great is refused before time is spent on others.
        let last = job(&self.point(points - 1));
        let is_fatal = |error: &Error| error.kind() != ErrorKind::NoCode;
        let first = if last.as_ref().is_err_and(is_fatal) {
            points - 1
        } else {
            0
        };
        let mut last = Some(last);
        (first..points).filter_map(move |index| {
            let point = self.point(index);
            let result = last.take_if(|_| index == points - 1);
            match result.unwrap_or_else(|| job(&point)) {
                Err(error) if points > 1 && is_fatal(&error) => Some(Err(error.at(point.label()))),
                Err(error) if points > 1 => {
                    warn(error.at(point.label() + " is left out"));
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
        let simulation = move |point: &Self| {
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
            Ok(super::with(
                simulation,
                point.limit.clone(),
                Simulation::cost,
            ))
        };
        self.sweep(simulation, warn)
    }

    pub(super) fn check_sweep(&self) -> Result<()> {
        let [_, (_, over_blocks), _] = self.axes();
        if over_blocks && self.options.frame_symbols.is_some() {
            return Err(Error::options(
                "with frames, sweep over --frame-symbols, not --block",
            ));
        }
        check_points(self.axes().iter().map(|axis| axis.0 as f64).product())
    }

    /// The number of values of each option that can be swept, and whether it is.
    fn axes(&self) -> [(usize, bool); 3] {
        fn axis<T>(values: &Option<Values<T>>) -> (usize, bool) {
            let axis = |values: &Values<T>| (values.all.len(), values.is_sweep);
            values.as_ref().map_or((1, false), axis)
        }
        let o = &self.options;
        [axis(&o.snr_db), axis(&o.block), axis(&o.frame_symbols)]
    }

    fn point(&self, mut index: usize) -> Self {
        fn pick<T: Copy>(values: &mut Option<Values<T>>, index: &mut usize) {
            if let Some(values) = values {
                let count = values.all.len();
                *values = Values::of(values.all[*index % count]);
                *index /= count;
            }
        }
        let mut point = self.clone();
        pick(&mut point.options.snr_db, &mut index);
        pick(&mut point.options.block, &mut index);
        pick(&mut point.options.frame_symbols, &mut index);
        point
    }

    /// What sets a point apart from the others.
    fn label(&self) -> String {
        let o = &self.options;
        let snr_db = o.snr_db.iter().map(|s| format!("--snr-db {}", s.all[0]));
        let block = o.block.iter().map(|block| match block.all[0] {
            Block::Fixed(block) => format!("--block {block}"),
            Block::Auto => "--block auto".into(),
        });
        let frame = o.frame_symbols.iter();
        let frame = frame.map(|n| format!("--frame-symbols {}", n.all[0]));
        Vec::from_iter(snr_db.chain(block).chain(frame)).join(" ")
    }
}
