//! The options of an uncoded run.

use std::ops::{ControlFlow, Range};
use std::time::Instant;

use super::chunk::{Plan, Worker};
use super::counts::{Counts, Seconds};
use super::link::Link;
use super::parameters::{Parameters, Run, check_count};
use super::report::{SimulationReport, Theory};
use super::runner::Runner;
use crate::channel::{Channel, CostLimit};
use crate::design::information_rate;
use crate::metrics::{Input, Metrics};
use crate::{Codebook, Error, Result, Symbol};

/// Sends seeded data through a codebook and a channel, and counts what happens. A code of M
/// amplitudes on 2M-ASK runs with [PAS](crate::StreamOptions::pas): its signs carry data too.
///
/// ```
/// use dyadix::{Designer, channel::Dmc, sim::Simulation};
///
/// let channel = Dmc::z(0.3)?;
/// let code = Designer::new(channel.clone()).block(8).codebook()?;
/// let report = Simulation::new(channel, &code).count(100_000).seed(1).run()?;
/// assert!(report.p_value > 0.001);
/// assert!((report.mutual_information - report.capacity).abs() < 0.01);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Simulation {
    channel: Channel,
    codebook: Codebook,
    cost: Option<CostLimit>,
    count: u64,
    seed: u64,
    runner: Runner,
    /// Those of the design, for the report.
    pub(crate) warnings: Vec<String>,
    pub(crate) entropy: Option<f64>,
}

impl Simulation {
    /// A run of a million symbols with seed 0, on all cores.
    pub fn new(channel: impl Into<Channel>, codebook: &Codebook) -> Self {
        Self {
            channel: channel.into().met_by(codebook.alphabet()),
            codebook: codebook.clone(),
            cost: None,
            count: 1_000_000,
            seed: 0,
            runner: Runner::default(),
            warnings: Vec::new(),
            entropy: None,
        }
    }

    /// The symbols to send. Only whole words and frames are sent, so there may be a few more.
    pub fn count(mut self, symbols: u64) -> Self {
        self.count = symbols;
        self
    }

    /// The seed of the data and the noise.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The number of threads, or 0 for one on each core. It changes none of the counts, and
    /// fewer are used where the system has no room for so many.
    pub fn threads(mut self, threads: usize) -> Self {
        self.runner.threads = threads;
        self
    }

    /// The cost limit that the code was designed for. The report then has the mean cost of the
    /// symbols sent, and for a DMC the capacity under the limit.
    pub fn cost(mut self, limit: CostLimit) -> Self {
        self.cost = Some(limit);
        self
    }

    /// Runs only part `index`, counted from 1, of `parts` nearly equal parts. The
    /// [merged](SimulationReport::merge) reports of all the parts have the counts of the whole run.
    /// A run of fewer chunks than parts leaves some parts empty.
    pub fn part(mut self, index: u64, parts: u64) -> Self {
        self.runner.part = Some((index, parts));
        self
    }

    /// Carries out the run.
    ///
    /// # Errors
    ///
    /// An option is out of range or above a [limit](crate::limits), the code's alphabet or points
    /// are not the channel's, or the capacity was not found.
    pub fn run(&self) -> Result<SimulationReport> {
        self.run_with(|_, _| ControlFlow::Continue(()))
    }

    /// Carries out the run, and calls `progress` with the symbols done and the symbols to do: at
    /// the start, about twenty times a second, and at the end, always on the calling thread.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), or [`Error::Cancelled`] if `progress` breaks.
    pub fn run_with(
        &self,
        mut progress: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<SimulationReport> {
        if self.count == 0 {
            return Err(Error::value("the number of symbols", 0.0, "at least 1"));
        }
        check_count(self.count)?;
        if let Some(limit) = &self.cost {
            limit.expect_alphabet(self.codebook.alphabet())?;
        }
        let input = Input::new(&self.codebook, Some(&self.channel))?;
        let theory = self.theory(&input)?;
        let plan = Plan::new(&self.codebook, self.count, self.seed);
        let chunks = self.runner.share(plan.chunks())?;
        let mut progress = |done, total| {
            let going = progress(done, total).continue_value();
            going.ok_or(Error::Cancelled)
        };
        let (counts, seconds) = match self.codebook.alphabet() {
            ..=256 => self.run_chunks::<u8>(plan, chunks.clone(), &input, &mut progress)?,
            _ => self.run_chunks::<u16>(plan, chunks.clone(), &input, &mut progress)?,
        };
        let run = Run {
            seed: self.seed,
            count: self.count,
            chunks,
        };
        let parameters = Parameters::new(&self.channel, &self.codebook, self.cost.clone(), run);
        Ok(SimulationReport::new(parameters, theory, counts, seconds))
    }

    fn theory(&self, input: &Input) -> Result<Theory> {
        let information = information_rate(&self.codebook, &self.channel)?;
        let capacity = self.channel.capacity_within(self.cost.as_ref())?;
        let pmf = self.codebook.symbol_pmf();
        let weight = match &self.channel {
            Channel::Dnc(dnc) => pmf.mean(dnc.weights()),
            _ => 1.0,
        };
        let parts = self.channel.symbols_per_sample() as f64;
        let mut warnings = self.warnings.clone();
        let unsaid = capacity
            .warnings
            .iter()
            .filter(|it| !self.warnings.contains(it));
        warnings.extend(unsaid.cloned());
        if self.cost.is_some() && !matches!(self.channel, Channel::Dmc(_)) {
            warnings.push("the capacity is that without the cost limit, which only a DMC's takes into account".into());
        }
        Ok(Theory {
            matcher: Some(self.codebook.matcher()),
            warnings,
            entropy: self.entropy,
            metrics: Some(Metrics::new(
                &self.codebook,
                Some(&self.channel),
                None,
                parts,
            )?),
            pmf: input.pmf.clone(),
            rate: parts * self.codebook.rate() / weight,
            information_rate: information.rate,
            information_rate_exact: information.exact,
            capacity: parts * capacity.capacity,
        })
    }

    fn run_chunks<S: Symbol>(
        &self,
        plan: Plan,
        chunks: Range<u64>,
        input: &Input,
        progress: &mut dyn FnMut(u64, u64) -> Result<()>,
    ) -> Result<(Counts, Seconds)> {
        let link = Link::new(&self.channel, &self.codebook, &input.pmf)?;
        let mut workers = vec![Worker::<S>::new(&self.codebook, plan, link, input.pas)?];
        let (mut done, total) = (0, plan.start(chunks.end) - plan.start(chunks.start));
        progress(0, total)?;
        let take = |symbols, is_time: bool| {
            done += symbols;
            is_time.then(|| progress(done, total)).transpose()?;
            Ok(ControlFlow::Continue(()))
        };
        let started = Instant::now();
        self.runner.run(&mut workers, chunks, Worker::run, take)?;
        let (mut counts, mut seconds) = (workers[0].counts.clone(), workers[0].seconds);
        for other in &workers[1..] {
            counts.add(&other.counts);
            seconds.add(&other.seconds);
        }
        seconds.elapsed = started.elapsed().as_secs_f64();
        progress(total, total)?;
        Ok((counts, seconds))
    }
}
