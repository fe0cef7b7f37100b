//! The figures of a run.

use std::borrow::Borrow;

use serde::{Deserialize, Serialize};

use super::curve::Curve;
use super::medium::NO_SNR;
use super::plan::Planner;
use crate::channel::Fading;
use crate::sim::{Run, binomial_interval, join_runs};
use crate::spec::LinkSpec;
use crate::{Error, Result};

/// What stands for the matcher of a link that has none.
pub(super) const UNIFORM: &str = "uniform";

/// What the run of a [`Link`](super::Link) found. It serialises to the object that `dyadix link --json` prints,
/// without the fields that are `None`, and can be read back. Intervals are `[low, high]` at 95 %
/// confidence.
///
/// ```
/// use dyadix::link::{Link, LinkReport};
///
/// let whole = Link::new("nr:60,120").ask(2).data_bits([60]).snr_db([3.0]).max_frames(128);
/// let parts = [whole.clone().part(1, 2).run()?, whole.clone().part(2, 2).run()?];
/// assert_eq!(LinkReport::merge(parts)?, whole.run()?);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LinkReport {
    /// The release of dyadix.
    pub version: String,
    /// The fading.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fading: Option<Fading>,
    /// The frame error rate of the required SNRs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_fer: Option<f64>,
    /// Whether the run was stopped before its end.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub interrupted: bool,
    /// What the user should know, such as that shaping gains nothing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// At each rate, the link of each matcher, and then the uniform one.
    pub links: Vec<LinkResult>,
}

/// One link of a [`LinkReport`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LinkResult {
    /// The matcher's name, or `uniform`.
    pub matcher: String,
    /// The constellation's name, such as `64-QAM`, or `DMC`.
    pub constellation: String,
    /// Its points, or inputs.
    pub order: usize,
    /// The code's name.
    pub fec: String,
    /// The bits in a message of the code.
    pub k: usize,
    /// The bits in a codeword.
    pub n: usize,
    /// The shaped bits of each amplitude, or under time sharing of each shaped symbol; none on a
    /// uniform link.
    pub shaped_bits: usize,
    /// The data bits in a frame.
    pub data_bits: usize,
    /// The samples in a frame.
    pub samples: usize,
    /// The data bits per sample.
    pub rate: f64,
    /// The SNR at which the channel's capacity, with a Gaussian input, is that rate. On a DMC it is
    /// infinite, and left out of JSON.
    #[serde(default = "no_snr", skip_serializing_if = "is_no_snr")]
    pub capacity_snr_db: f64,
    /// The capacity of a DMC, in bits per sample.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// The arguments of the command that fix this very link.
    pub options: Vec<String>,
    /// The error rates, by rising SNR.
    pub points: Vec<LinkPoint>,
    /// The SNR at which the frame error rate is the target.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub required_snr_db: Option<f64>,
    /// Its interval.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub required_snr_db_interval: Option<[f64; 2]>,
    /// By how much it is below that of the uniform link of the same rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gain_db: Option<f64>,
    /// By how much it is above [`capacity_snr_db`](Self::capacity_snr_db).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap_db: Option<f64>,
}

/// The errors of a link at one SNR.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LinkPoint {
    /// The mean energy of a sample over that of its noise, in dB. On a DMC it is infinite, and left
    /// out of JSON.
    #[serde(default = "no_snr", skip_serializing_if = "is_no_snr")]
    pub snr_db: f64,
    /// The frames sent, a codeword each.
    pub frames: u64,
    /// The frames with a wrong data bit, after dematching.
    pub frame_errors: u64,
    /// Their share.
    pub frame_error_rate: f64,
    /// Its interval.
    pub frame_error_rate_interval: [f64; 2],
    /// The wrong data bits.
    pub bit_errors: u64,
    /// Their share.
    pub bit_error_rate: f64,
    /// The decoder's iterations on all the frames.
    pub iterations: u64,
    /// Those on one frame.
    pub mean_iterations: f64,
    /// The runs behind these counts, by seed.
    pub runs: Vec<Run>,
}

fn no_snr() -> f64 {
    NO_SNR
}

fn is_no_snr(snr_db: &f64) -> bool {
    *snr_db == NO_SNR
}

impl LinkReport {
    /// One report for parts of a run, or for runs with other seeds or SNRs, in any order. Links
    /// with the same [`options`](LinkResult::options) are joined point by point, and the others
    /// are listed side by side.
    ///
    /// # Errors
    ///
    /// There are no reports; they differ in fading or release; they share frames; or one of
    /// several is of a search for a target.
    pub fn merge(reports: impl IntoIterator<Item = impl Borrow<Self>>) -> Result<Self> {
        let mut reports = reports.into_iter();
        let Some(mut sum) = reports.next().map(|first| first.borrow().clone()) else {
            return Err(Error::value("the number of reports", 0.0, "at least 1"));
        };
        for report in reports {
            let report = report.borrow();
            let refuse = |reason| Err(Error::Incompatible { reason });
            let kinds = sum.links.first().zip(report.links.first());
            let is_alike = kinds.is_none_or(|(a, b)| a.capacity.is_some() == b.capacity.is_some());
            if report.version != sum.version {
                return refuse("the reports are from different releases of dyadix");
            } else if report.fading != sum.fading || !is_alike {
                return refuse("the reports are of different channels");
            } else if report.target_fer.or(sum.target_fer).is_some() {
                return refuse(
                    "only curves can be merged, not searches for a target frame error rate",
                );
            }
            sum.interrupted |= report.interrupted;
            report
                .warnings
                .iter()
                .for_each(|text| sum.warn(text.clone()));
            for link in &report.links {
                match sum.links.iter_mut().find(|own| own.options == link.options) {
                    Some(own) => own.add(link)?,
                    None => sum.links.push(link.clone()),
                }
            }
        }
        Ok(sum)
    }

    pub(super) fn new(link: &LinkSpec) -> Self {
        Self {
            version: env!("CARGO_PKG_VERSION").into(),
            fading: link.fading,
            target_fer: link.target_fer,
            interrupted: false,
            warnings: Vec::new(),
            links: Vec::new(),
        }
    }

    pub(super) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// Finds the gains of the links from `first` on over the last, if that is the uniform one.
    pub(super) fn compare(&mut self, first: usize) {
        let last = self.links[first..]
            .last()
            .filter(|link| link.matcher == UNIFORM);
        let Some(rival) = last.map(|link| link.required_snr_db.zip(link.required_snr_db_interval))
        else {
            return;
        };
        for link in &mut self.links[first..] {
            let both = link
                .required_snr_db
                .zip(link.required_snr_db_interval)
                .zip(rival);
            link.gain_db = both.map(|(own, rival)| rival.0 - own.0);
            let why = match both {
                _ if link.matcher == UNIFORM => continue,
                _ if link.shaped_bits == 0 => "its link is the uniform one".into(),
                Some((own, rival)) if own.1[0] > rival.1[1] => format!(
                    "it needs {:.2} dB more than the uniform link",
                    own.0 - rival.0
                ),
                Some((own, rival)) if own.1[1] >= rival.1[0] => {
                    "it cannot be told from the uniform link".into()
                }
                _ => continue,
            };
            self.warnings
                .push(format!("shaping gains nothing for {}: {why}", link.name()));
        }
    }
}

impl LinkResult {
    pub(super) fn new(planner: &Planner, curve: &Curve, matcher: &str) -> Self {
        let plan = &curve.plan;
        Self {
            matcher: matcher.into(),
            constellation: plan.signal.describe().0,
            order: plan.signal.order(),
            fec: plan.fec.clone(),
            k: plan.k,
            n: plan.n,
            shaped_bits: plan.shaped_bits.unwrap_or(0),
            data_bits: plan.data_bits,
            samples: plan.samples,
            rate: plan.data_bits as f64 / plan.samples as f64,
            capacity_snr_db: curve.limit_db,
            capacity: plan.signal.inputs().and_then(|inputs| inputs.capacity),
            options: planner.arguments(plan, matcher),
            points: Vec::new(),
            required_snr_db: None,
            required_snr_db_interval: None,
            gain_db: None,
            gap_db: None,
        }
    }

    pub(super) fn name(&self) -> String {
        format!("{} with {} data bits", self.matcher, self.data_bits)
    }

    fn add(&mut self, other: &Self) -> Result<()> {
        for point in &other.points {
            match self
                .points
                .iter_mut()
                .find(|own| own.snr_db == point.snr_db)
            {
                Some(own) => {
                    own.add(point, self.data_bits);
                    own.runs.extend_from_slice(&point.runs);
                    join_runs(&mut own.runs)?;
                }
                None => self.points.push(point.clone()),
            }
        }
        self.points.sort_by(|a, b| a.snr_db.total_cmp(&b.snr_db));
        // Parts go on beyond the point at which the whole run ends.
        if let Some(last) = self.points.iter().position(LinkPoint::ends_curve)
            && self.points[last..]
                .iter()
                .all(|point| point.runs == self.points[last].runs && point.frame_errors == 0)
        {
            self.points.truncate(last + 1);
        }
        Ok(())
    }
}

impl LinkPoint {
    pub(super) fn empty(snr_db: f64) -> Self {
        Self {
            snr_db,
            frame_error_rate_interval: [0.0, 1.0],
            ..Self::default()
        }
    }

    /// Whether a whole run had no errors here.
    pub(super) fn ends_curve(&self) -> bool {
        self.frame_errors == 0 && matches!(&self.runs[..], [run] if run.count == self.frames)
    }

    /// Adds the counts of `other`, whose frames have so many `data_bits`.
    pub(super) fn add(&mut self, other: &Self, data_bits: usize) {
        for (sum, term) in [
            (&mut self.frames, other.frames),
            (&mut self.frame_errors, other.frame_errors),
            (&mut self.bit_errors, other.bit_errors),
            (&mut self.iterations, other.iterations),
        ] {
            *sum = sum.saturating_add(term);
        }
        let share = |count: u64| count as f64 / self.frames.max(1) as f64;
        self.frame_error_rate = share(self.frame_errors);
        self.frame_error_rate_interval =
            binomial_interval(self.frame_errors as f64, self.frames as f64);
        self.bit_error_rate = share(self.bit_errors) / data_bits.max(1) as f64;
        self.mean_iterations = share(self.iterations);
    }
}
