//! Counting the errors of one link at some SNRs.

use std::ops::ControlFlow;

use rand::Rng;

use super::chain::Chain;
use super::medium::Medium;
use super::plan::{Plan, Planner};
use super::report::LinkPoint;
use crate::channel::{Purpose, generator};
use crate::sim::Run;
use crate::sim::runner::Runner;
use crate::tally::differences;
use crate::{Error, Result, unpack_bits};

/// How far the run of a [`Link`](super::Link) has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Status {
    /// A rough share of the run that is done, from 0 to 1.
    pub done: f64,
    /// Whether plans are on trial, rather than a link being measured.
    pub is_planning: bool,
    /// The link's matcher, or `uniform`.
    pub matcher: String,
    /// Its code.
    pub fec: String,
    /// The point that is being measured.
    pub point: LinkPoint,
}

/// Whoever is told the status, and may end the run.
pub(super) struct Watcher<'a> {
    pub status: Status,
    pub tell: &'a mut dyn FnMut(&Status) -> ControlFlow<()>,
}

/// What ends a point.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub errors: u64,
    pub frames: u64,
}

/// A link, and the points that are finished, by rising SNR.
pub(super) struct Curve {
    pub plan: Plan,
    pub points: Vec<LinkPoint>,
    /// The Shannon limit of its rate.
    pub limit_db: f64,
    seed: u64,
    runner: Runner,
    trials: Vec<Trial>,
}

impl Curve {
    pub fn new(planner: &Planner, plan: Plan, seed: u64, runner: Runner) -> Result<Self> {
        let trial = Trial {
            chain: planner.chain(&plan)?,
            medium: planner.medium.clone(),
            bits: Default::default(),
            floats: Default::default(),
        };
        Ok(Self {
            limit_db: planner.shannon_limit(&plan),
            plan,
            points: Vec::new(),
            seed,
            runner,
            trials: vec![trial],
        })
    }

    pub fn chain(&self) -> &Chain {
        &self.trials[0].chain
    }

    /// Frees the buffers of the other threads.
    pub fn rest(&mut self) {
        self.trials.truncate(1);
    }

    /// Goes on with the point at `snr_db` until `budget` is spent. A chunk is a batch of frames,
    /// whose data and noise depend on the seed and its number alone.
    pub fn measure(
        &mut self,
        snr_db: f64,
        budget: Budget,
        watcher: &mut Watcher,
    ) -> Result<&LinkPoint> {
        let at = self
            .points
            .binary_search_by(|point| point.snr_db.total_cmp(&snr_db));
        let mut point = at.map_or_else(|_| LinkPoint::empty(snr_db), |at| self.points[at].clone());
        let (seed, batch, data_bits) =
            (self.seed, self.chain().batch() as u64, self.plan.data_bits);
        let share = self.runner.share(budget.frames.div_ceil(batch))?;
        let errors = budget
            .errors
            .div_ceil(self.runner.part.map_or(1, |part| part.1));
        let reached = |point: &LinkPoint| share.start + point.frames.div_ceil(batch);
        let mut tell = |point: &LinkPoint| {
            watcher.status.point.clone_from(point);
            watcher.status.fec.clone_from(&self.plan.fec);
            (watcher.tell)(&watcher.status)
                .continue_value()
                .ok_or(Error::Cancelled)
        };
        if point.frame_errors < errors && reached(&point) < share.end {
            tell(&point)?;
            let job = |trial: &mut Trial, chunk: u64| {
                let frames = batch.min(budget.frames - chunk * batch);
                trial.run(snr_db, (seed, chunk), frames as usize)
            };
            self.runner.run(
                &mut self.trials,
                reached(&point)..share.end,
                job,
                |counts, is_time| {
                    point.add(&counts, data_bits);
                    is_time.then(|| tell(&point)).transpose()?;
                    Ok(match point.frame_errors < errors {
                        true => ControlFlow::Continue(()),
                        false => ControlFlow::Break(()),
                    })
                },
            )?;
        }
        let (count, chunks) = (budget.frames, share.start..reached(&point));
        point.runs = vec![Run {
            seed,
            count,
            chunks,
        }];
        let (Ok(place) | Err(place)) = at;
        self.points
            .splice(place..place + usize::from(at.is_ok()), [point]);
        Ok(&self.points[place])
    }
}

/// What one thread needs.
#[derive(Clone)]
struct Trial {
    chain: Chain,
    medium: Medium,
    bits: [Vec<u8>; 3],
    floats: [Vec<f32>; 2],
}

impl Trial {
    /// The counts of one chunk.
    fn run(&mut self, snr_db: f64, (seed, chunk): (u64, u64), frames: usize) -> Result<LinkPoint> {
        let Self {
            chain,
            bits: [bytes, data, received],
            floats: [samples, variances],
            ..
        } = self;
        let (k, data_bits) = (chain.code.k(), chain.data_bits);
        data.resize(frames * data_bits, 0);
        bytes.resize(data.len().div_ceil(8), 0);
        generator(seed, Purpose::Data, chunk).fill_bytes(bytes);
        unpack_bits(bytes, data)?;
        chain.send(data, samples)?;
        let noise = self
            .medium
            .disturb(samples, snr_db, (seed, chunk), variances)?;
        chain.decode(samples, noise)?;

        // A right message has the right data, so only the others are dematched.
        let mut wrong = 0;
        for frame in 0..frames {
            let message = frame * k..(frame + 1) * k;
            if chain.decoded[message.clone()] != chain.sent[message.clone()] {
                chain.decoded.copy_within(message, wrong * k);
                data.copy_within(
                    frame * data_bits..(frame + 1) * data_bits,
                    wrong * data_bits,
                );
                wrong += 1;
            }
        }
        chain.decoded.truncate(wrong * k);
        chain.deshape(received)?;
        let pairs = data.chunks(data_bits).zip(received.chunks(data_bits));
        let errors = pairs.map(|(sent, received)| u64::from(differences(sent, received)));
        Ok(LinkPoint {
            frames: frames as u64,
            frame_errors: errors.clone().filter(|&errors| errors > 0).count() as u64,
            bit_errors: errors.sum(),
            iterations: chain.outcomes.iter().map(|o| u64::from(o.iterations)).sum(),
            ..LinkPoint::default()
        })
    }
}
