//! The figures of a run.

use std::borrow::Borrow;

use serde::{Deserialize, Serialize};

use super::counts::{Counts, Seconds};
use super::link::UNIT;
use super::moments::binomial_interval;
use super::parameters::{Parameters, check_count, join_runs};
use super::spread::ErrorSpread;
use crate::channel::Channel;
use crate::metrics::Metrics;
use crate::{Error, MatcherKind, Pmf, Result};

/// What a [`Simulation`](super::Simulation) found. It serialises to the object that
/// `dyadix simulate --json` prints, without the fields that are `None`, and can be read back.
///
/// Rates are in bits per symbol; on a noiseless channel per unit weight, and on a constellation per
/// sample. Intervals are `[low, high]` at 95 % confidence. Speeds are those of one thread.
///
/// ```
/// use dyadix::sim::{Simulation, SimulationReport};
/// use dyadix::{Codebook, channel::Dmc};
///
/// let code = Codebook::from_lengths(&[Some(1), Some(1)])?;
/// let whole = Simulation::new(Dmc::bsc(0.1)?, &code).count(100_000);
/// let parts = [whole.clone().part(1, 2).run()?, whole.clone().part(2, 2).run()?];
/// assert_eq!(SimulationReport::merge(parts)?.counts, whole.run()?.counts);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SimulationReport {
    /// The family of the code. A report that was saved without it has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matcher: Option<MatcherKind>,
    /// What the user should know: those of the design, if the run was made from options.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The SNR in dB, on Gaussian noise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snr_db: Option<f64>,
    /// The symbols in a word, for a block code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block: Option<usize>,
    /// The entropy that the amplitudes were given, if the run was made from options.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entropy: Option<f64>,
    /// The symbols sent.
    pub symbols: u64,
    /// The code's long-run frequency of each input of the channel; with PAS, of the signed points.
    pub expected_pmf: Pmf,
    /// The frequency of each symbol among those sent.
    pub empirical_pmf: Vec<f64>,
    /// The [p-value](super::p_value) of the words sent: uniform on [0, 1] if the matcher is right.
    pub p_value: f64,
    /// Pearson's statistic behind the p-value.
    pub chi_square: f64,
    /// Its degrees of freedom; 0 if the run was too short for a test.
    pub degrees_of_freedom: usize,
    /// The mutual information between one symbol and its output. It ignores that symbols depend on
    /// each other, so it lies above the information rate.
    pub mutual_information: f64,
    /// Its interval.
    pub mutual_information_interval: [f64; 2],
    /// On Gaussian noise, the [rate of bit-metric decoding](Metrics::bmd_rate) as measured on the samples.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gmi: Option<f64>,
    /// Its interval.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gmi_interval: Option<[f64; 2]>,
    /// The rate of the data that goes in, computed; with PAS, that of the amplitudes alone.
    pub rate: f64,
    /// The code's shaping figures, computed. A report that was saved without them has none.
    #[serde(flatten)]
    pub metrics: Option<Metrics>,
    /// The code's [information rate](crate::design::information_rate), computed.
    pub information_rate: f64,
    /// Whether the information rate is exact. If not, it is a lower bound.
    pub information_rate_exact: bool,
    /// The capacity of the channel, computed.
    pub capacity: f64,
    /// The mean cost of the symbols sent, if there is a cost limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_cost: Option<f64>,
    /// The mean weight of the symbols sent, on a noiseless channel.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_weight: Option<f64>,
    /// The share of wrong maximum a posteriori decisions.
    pub symbol_error_rate: f64,
    /// Its interval.
    pub symbol_error_rate_interval: [f64; 2],
    /// On Gaussian noise, the share of wrong bits in the labels of those decisions: the textbook's
    /// bit error rate, which an FEC code meets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label_bit_error_rate: Option<f64>,
    /// Its interval.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label_bit_error_rate_interval: Option<[f64; 2]>,
    /// The share of the data bits that did not come back in their place. Without frames, one symbol
    /// error can shift the rest of its stream of about 65,536 symbols.
    pub bit_error_rate: f64,
    /// Its interval, which allows for bursts.
    pub bit_error_rate_interval: [f64; 2],
    /// The share of frames with a wrong bit, if the code maps frames.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_error_rate: Option<f64>,
    /// Its interval.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_error_rate_interval: Option<[f64; 2]>,
    /// What one symbol error does to the data, if there was any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_spread: Option<ErrorSpread>,
    /// The speed of the matcher, in data bits.
    pub match_bits_per_second: f64,
    /// The speed of the channel's noise.
    pub channel_symbols_per_second: f64,
    /// The speed of the decisions.
    pub decision_symbols_per_second: f64,
    /// The speed of the dematcher on the symbols decided, in data bits.
    pub dematch_bits_per_second: f64,
    /// The speed of the whole chain, statistics included.
    pub symbols_per_second: f64,
    /// The times behind the speeds.
    pub seconds: Seconds,
    /// What was run.
    pub parameters: Parameters,
    /// The raw counts.
    pub counts: Counts,
}

/// The figures that are computed, not measured.
pub(super) struct Theory {
    pub matcher: Option<MatcherKind>,
    pub warnings: Vec<String>,
    pub entropy: Option<f64>,
    pub metrics: Option<Metrics>,
    pub pmf: Pmf,
    pub rate: f64,
    pub information_rate: f64,
    pub information_rate_exact: bool,
    pub capacity: f64,
}

impl SimulationReport {
    /// One report for several runs of the same link: parts of one run, or runs with different
    /// seeds, in any order. Merged reports can be merged further.
    ///
    /// # Errors
    ///
    /// There are no reports; they differ in channel, codebook, cost limit or release; or two of
    /// them share symbols, as two runs with the same seed do.
    pub fn merge(reports: impl IntoIterator<Item = impl Borrow<Self>>) -> Result<Self> {
        let mut reports = reports.into_iter();
        let Some(first) = reports.next() else {
            return Err(Error::value("the number of reports", 0.0, "at least 1"));
        };
        let mut sum = first.borrow().clone();
        for report in reports {
            let report = report.borrow();
            sum.parameters.check_same(&report.parameters)?;
            if !sum.counts.has_shape_of(&report.counts) {
                let reason = "the reports' counts do not fit together, so one of them is damaged";
                return Err(Error::Incompatible { reason });
            }
            sum.parameters
                .runs
                .extend_from_slice(&report.parameters.runs);
            sum.matcher = sum.matcher.or(report.matcher);
            if sum.warnings.is_empty() {
                sum.warnings.clone_from(&report.warnings);
            }
            sum.entropy = sum.entropy.or(report.entropy);
            sum.metrics = sum.metrics.or(report.metrics);
            sum.counts.add(&report.counts);
            sum.seconds.add(&report.seconds);
        }
        join_runs(&mut sum.parameters.runs)?;
        check_count(sum.counts.symbols)?;
        let theory = Theory {
            matcher: sum.matcher,
            warnings: sum.warnings,
            entropy: sum.entropy,
            metrics: sum.metrics,
            pmf: sum.expected_pmf,
            rate: sum.rate,
            information_rate: sum.information_rate,
            information_rate_exact: sum.information_rate_exact,
            capacity: sum.capacity,
        };
        Ok(Self::new(sum.parameters, theory, sum.counts, sum.seconds))
    }

    pub(super) fn new(
        parameters: Parameters,
        theory: Theory,
        counts: Counts,
        seconds: Seconds,
    ) -> Self {
        let (symbols, bits) = (counts.symbols as f64, counts.bits as f64);
        let share = |&count: &u64| ratio(count as f64, symbols);
        let empirical_pmf = Vec::from_iter(counts.histogram.iter().map(share));
        // With PAS there is a value for each amplitude, which serves both of its signs.
        let pas = theory.metrics.is_some_and(|metrics| metrics.pas);
        let mean = |values: &[f64]| {
            let values = values.iter().rev().filter(|_| pas).chain(values);
            empirical_pmf.iter().zip(values).map(|(p, v)| p * v).sum()
        };
        let weights = match &parameters.channel {
            Channel::Dnc(dnc) => Some(dnc.weights()),
            _ => None,
        };
        let fit = counts.words.test();

        // An event too rare to have been seen costs about log₂ of the symbols sent, in bits.
        let outlier = libm::log2(symbols.max(1.0)) * UNIT as f64;
        let information = &counts.information_batches;
        let most = libm::log2(theory.pmf.alphabet() as f64);
        let weight = weights.map_or(1.0, |weights| theory.pmf.mean(weights));
        let parts = parameters.channel.symbols_per_sample() as f64;
        let in_range = |value: f64| parts * value.max(0.0).min(most) / weight;

        let data_bits = theory.rate + parts * f64::from(u8::from(pas));
        let gmi = |lost: f64| (data_bits - parts * lost.max(0.0)).max(0.0);
        let equivocation = counts.equivocation_batches;

        let (frames, frame_errors) = (counts.frames as f64, counts.frame_errors as f64);
        let has_frames = parameters.frame_bits.is_some();
        // At worst, an error turns a whole stream or frame into noise; or where no bits shift, a word.
        let word = parameters.block.unwrap_or(1) as f64 * ratio(bits, symbols);
        let bit_interval = match counts.rigid_batches.filter(|it| it.trials() == bits) {
            Some(batches) => batches.error_interval(word),
            None => counts
                .bit_batches
                .error_interval(counts.bit_batches.batch_size() / 2.0),
        };
        let is_noiseless = parameters.channel.is_noiseless() && counts.bit_errors == 0;
        let interval = |bounds| if is_noiseless { [0.0; 2] } else { bounds };
        Self {
            matcher: theory.matcher,
            warnings: theory.warnings,
            snr_db: parameters.channel.snr_db(),
            block: parameters.block,
            symbols: counts.symbols,
            p_value: fit.p_value,
            chi_square: fit.chi_square,
            degrees_of_freedom: fit.degrees_of_freedom,
            mutual_information: in_range(information.ratio()),
            mutual_information_interval: information.mean_interval(outlier).map(in_range),
            gmi: equivocation.map(|batches| gmi(batches.ratio())),
            gmi_interval: equivocation.map(|batches| {
                let [low, high] = batches.mean_interval(outlier);
                [gmi(high), gmi(low)]
            }),
            rate: theory.rate,
            entropy: theory.entropy,
            metrics: theory.metrics,
            information_rate: theory.information_rate,
            information_rate_exact: theory.information_rate_exact,
            capacity: theory.capacity,
            mean_cost: parameters.cost.as_ref().map(|limit| mean(limit.costs())),
            mean_weight: weights.map(mean),
            symbol_error_rate: share(&counts.symbol_errors),
            symbol_error_rate_interval: interval(counts.symbol_batches.error_interval(1.0)),
            label_bit_error_rate: counts.label_batches.map(|batches| batches.ratio()),
            label_bit_error_rate_interval: counts
                .label_batches
                .map(|batches| interval(batches.error_interval(1.0))),
            bit_error_rate: ratio(counts.bit_errors as f64, bits),
            bit_error_rate_interval: interval(bit_interval),
            frame_error_rate: has_frames.then(|| ratio(frame_errors, frames)),
            frame_error_rate_interval: has_frames
                .then(|| interval(binomial_interval(frame_errors, frames))),
            error_spread: counts.replays.spread(),
            match_bits_per_second: ratio(bits, seconds.r#match),
            channel_symbols_per_second: ratio(symbols, seconds.channel),
            decision_symbols_per_second: ratio(symbols, seconds.decision),
            dematch_bits_per_second: ratio(bits, seconds.dematch),
            symbols_per_second: ratio(symbols, seconds.total),
            expected_pmf: theory.pmf,
            empirical_pmf,
            seconds,
            parameters,
            counts,
        }
    }
}

/// An empty part has rates of 0, as JSON has no NaN.
fn ratio(count: f64, total: f64) -> f64 {
    if total > 0.0 { count / total } else { 0.0 }
}
