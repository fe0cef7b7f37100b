//! A run: at each rate, every matcher's link and the uniform one.

use std::ops::ControlFlow;

use super::Link;
use super::curve::{Budget, Curve, Status, Watcher};
use super::medium::NO_SNR;
use super::plan::{Plan, Planner};
use super::race::race;
use super::report::{LinkReport, LinkResult, UNIFORM};
use super::search::Search;
use crate::channel::noise_variance;
use crate::modem::SignalSet;
use crate::{Error, ErrorKind, MatcherKind, Result, limits};

impl Link {
    /// Carries out the run. Of several rates or matchers, one that has no link is left out, with a
    /// warning in the report.
    ///
    /// # Errors
    ///
    /// An option is missing, out of range or at odds with another, or no link can be built.
    pub fn run(&self) -> Result<LinkReport> {
        self.run_with(|_| ControlFlow::Continue(()))
    }

    /// Carries out the run, and calls `progress` on the calling thread: at each point, and about
    /// twenty times a second. If it breaks, the report has the points that are finished, and is
    /// marked as [interrupted](LinkReport::interrupted).
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn run_with(
        &self,
        mut progress: impl FnMut(&Status) -> ControlFlow<()>,
    ) -> Result<LinkReport> {
        let planner = Planner::new(&self.0)?;
        planner.runner.share(0)?;
        let sizes = planner.data_bits()?;
        let mut run = Run {
            budget: self.budget()?,
            watcher: Watcher {
                status: Status::default(),
                tell: &mut progress,
            },
            report: LinkReport::new(&self.0),
            begun: 0,
            links: sizes.len() * (1 + self.0.matcher.as_ref().map_or(1, Vec::len)),
            refusal: None,
            planner,
        };
        if let Some(warning) = self.0.constellation.as_ref().and_then(SignalSet::warning) {
            run.report.warn(warning.into());
        }
        match sizes.into_iter().try_for_each(|bits| run.rate(bits)) {
            Err(Error::Cancelled) => run.report.interrupted = true,
            Ok(()) if run.report.links.is_empty() => run.refusal.map_or(Ok(()), Err)?,
            other => other?,
        }
        Ok(run.report)
    }

    /// What ends a point, once the options of the run are checked.
    fn budget(&self) -> Result<Budget> {
        let refuse = |message: &str| Err(Error::options(message));
        let frames = match (&self.0.snr_db, self.0.target_fer) {
            (None, None) if self.0.dmc.is_some() => self.0.max_frames.unwrap_or(100_000),
            _ if self.0.dmc.is_some() => {
                return refuse(
                    "--dmc has no SNR, so leave out --snr-db and --target-fer and sweep --rate instead",
                );
            }
            (Some(snrs), None) if !snrs.is_empty() => {
                snrs.iter()
                    .try_for_each(|&snr_db| noise_variance(snr_db).map(drop))?;
                self.0.max_frames.unwrap_or(100_000)
            }
            (None, Some(_)) if self.0.part.is_some_and(|part| part.1 > 1) => {
                return refuse(
                    "--part splits the curves of --snr-db but not the search of --target-fer",
                );
            }
            (None, Some(target @ 1e-10..=0.5)) => match self.0.max_frames {
                Some(frames) if frames as f64 * target < 5.0 => {
                    let least = (5.0 / target).ceil();
                    return refuse(&format!(
                        "--max-frames is {frames}, but this --target-fer needs at least {least}"
                    ));
                }
                frames => frames.unwrap_or((1e4 / target) as u64),
            },
            (None, Some(target)) => {
                return refuse(&format!(
                    "--target-fer is {target}, but must be from 1e-10 to 0.5"
                ));
            }
            _ => return refuse("give exactly one of --snr-db and --target-fer"),
        };
        match self.0.frame_errors.unwrap_or(100) {
            errors if errors > 0 && (1..=limits::SIMULATED_SYMBOLS).contains(&frames) => {
                Ok(Budget { errors, frames })
            }
            _ => refuse("--frame-errors must be at least 1, and --max-frames from 1 to 2^48"),
        }
    }
}

struct Run<'a> {
    planner: Planner<'a>,
    budget: Budget,
    watcher: Watcher<'a>,
    report: LinkReport,
    /// The links that are begun, and all of them.
    begun: usize,
    links: usize,
    /// Why the first link that is left out has no plan.
    refusal: Option<Error>,
}

impl Run<'_> {
    fn rate(&mut self, data_bits: usize) -> Result<()> {
        let (link, first) = (self.planner.link, self.report.links.len());
        let is_full = self.planner.is_full(data_bits);
        let usual = Vec::from_iter((!is_full).then_some(MatcherKind::Steered));
        let (matchers, mut rival) = (link.matcher.as_ref().unwrap_or(&usual), None);
        for matcher in matchers.iter().copied().map(Some).chain([None]) {
            let name = matcher.map_or(UNIFORM.into(), |kind| kind.to_string());
            self.watcher.status.matcher.clone_from(&name);
            self.watcher.status.done = self.begun as f64 / self.links as f64;
            self.begun += 1;
            if matcher.is_none() && !matchers.is_empty() && self.report.links.len() == first {
                break;
            }
            self.watcher.status.is_planning = true;
            let plan = match matcher {
                Some(matcher) => self.shaped(data_bits, matcher, &mut rival),
                None => self.uniform(data_bits, &mut rival),
            };
            self.watcher.status.is_planning = false;
            match plan.and_then(|plan| self.measure(plan, &name, first)) {
                Err(error) if error.kind() != ErrorKind::Cancelled => {
                    let place = format!("{name} with {data_bits} data bits is left out");
                    self.report.warn(format!("{place}: {error}"));
                    self.refusal.get_or_insert(error);
                }
                other => other?,
            }
        }
        self.report.compare(first);
        Ok(())
    }

    /// The best uniform plan, which is kept in `known`.
    fn uniform(&mut self, data_bits: usize, known: &mut Option<Plan>) -> Result<Plan> {
        if let Some(plan) = known {
            return Ok(plan.clone());
        }
        let plans = self.planner.uniform(data_bits)?;
        let best = race(&self.planner, plans, None, &mut self.watcher)?;
        Ok(known.insert(best).clone())
    }

    /// The best plan of `matcher`, which may be the uniform one.
    fn shaped(
        &mut self,
        data_bits: usize,
        matcher: MatcherKind,
        rival: &mut Option<Plan>,
    ) -> Result<Plan> {
        let plans = self.planner.shaped(data_bits, matcher)?;
        if plans.is_empty() {
            return self.uniform(data_bits, rival);
        }
        let has_rival = self.planner.code.is_none() && self.planner.uniform(data_bits).is_ok();
        let rival = has_rival
            .then(|| self.uniform(data_bits, rival))
            .transpose()?;
        race(&self.planner, plans, rival, &mut self.watcher)
    }

    /// Adds a link to the report, even if its run is cut short. Those of its rate begin at `first`.
    fn measure(&mut self, plan: Plan, matcher: &str, first: usize) -> Result<()> {
        let (planner, link) = (&self.planner, self.planner.link);
        let mut search = Search::new(Curve::new(
            planner,
            plan,
            link.seed.unwrap_or(0),
            planner.runner,
        )?);
        let mut result = LinkResult::new(planner, &search.curve, matcher);
        // A matcher that shapes nothing has the uniform link, which need not run twice.
        let links = &self.report.links[first..];
        if let Some(same) = links
            .iter()
            .find(|other| other.shaped_bits + result.shaped_bits == 0)
        {
            let LinkResult {
                matcher, options, ..
            } = result;
            self.report.links.push(LinkResult {
                matcher,
                options,
                ..same.clone()
            });
            return Ok(());
        }
        let found = match link.target_fer {
            Some(target) => search.refine(target, self.budget, &mut self.watcher),
            None => self.sweep(&mut search.curve).map(|()| None),
        };
        let name = result.name();
        for warning in search.curve.chain().warnings() {
            self.report.warn(format!("{name}: {warning}"));
        }
        match found {
            Ok(Some(found)) => {
                result.required_snr_db = Some(found.snr_db);
                result.required_snr_db_interval = Some(found.interval);
                result.gap_db = Some(found.snr_db - result.capacity_snr_db);
                if found.interval[1] - found.interval[0] > 0.1 {
                    self.report.warn(format!(
                        "{name}: the cap on frames leaves the required SNR less sure than 0.05 dB"
                    ));
                }
            }
            Ok(None) if link.target_fer.is_some() => {
                self.report.warn(format!("{name}: no SNR was found at which the frame error rate is surely below the target"));
            }
            _ => {}
        }
        result.points = search.curve.points;
        self.report
            .links
            .extend((!result.points.is_empty()).then_some(result));
        found.map(drop)
    }

    /// A part cannot know where the whole run has no more errors, so it does every point.
    fn sweep(&mut self, curve: &mut Curve) -> Result<()> {
        let link = self.planner.link;
        let mut snrs = link.snr_db.clone().unwrap_or(vec![NO_SNR]);
        snrs.sort_by(f64::total_cmp);
        for &snr_db in &snrs {
            let point = curve.measure(snr_db, self.budget, &mut self.watcher)?;
            if point.ends_curve() {
                break;
            }
            self.watcher.status.done += 1.0 / (snrs.len() * self.links) as f64;
        }
        Ok(())
    }
}
