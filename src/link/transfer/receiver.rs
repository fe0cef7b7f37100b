//! From samples to data, or to the reason why not.

use std::ops::Range;

use super::noise::Estimate;
use super::{CHECK, End, MARK, Queues, Stage, check, common_methods};
use crate::channel::noise_variance;
use crate::link::Link;
use crate::modem::Noise;
use crate::modem::checks::energy_warning;
use crate::{Error, OnError, Progress, Result, pack_bits};

/// The runs of failed codewords that are kept, and those that an error names.
const KEPT: usize = 1 << 16;
const NAMED: usize = 16;

/// The codewords at the start of a batch from which the noise is learnt.
const TEACHERS: usize = 2;

/// The receiver of a coded link: it turns the bytes of a [`Sender`](super::Sender)'s samples, after
/// the channel, back into the data. A stream that ends without an error was delivered whole.
///
/// ```
/// use std::io::Read;
/// use dyadix::link::{Link, Receiver, Sender};
/// use dyadix::{OnError, channel::Dmc, io::Reader};
///
/// let link = Link::new("nr:400,800").dmc(Dmc::z(0.1)?);
/// let (mut symbols, mut data) = (Vec::new(), Vec::new());
/// Reader::new(Sender::new(&link)?, &[7; 200][..]).read_to_end(&mut symbols)?;
/// symbols[800..1600].fill(0);
///
/// let mut reader = Reader::new(Receiver::new(&link)?.on_error(OnError::Continue), &symbols[..]);
/// assert!(reader.read_to_end(&mut data).is_err());
/// assert_eq!(reader.coder().failed(), [1..2]);
/// assert_eq!((data.len(), data[50], data[199]), (200, 0, 7));
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone)]
pub struct Receiver {
    stage: Deframer,
    queues: Queues,
}

impl Receiver {
    /// The receiver of a [fixed link](super::Sender::new). It estimates Gaussian noise.
    ///
    /// # Errors
    ///
    /// As for a sender.
    pub fn new(link: &Link) -> Result<Self> {
        let mut end = End::new(link, false)?;
        let stage = Deframer {
            estimate: end
                .symbols
                .is_none()
                .then(|| Estimate::new(&mut end))
                .transpose()?,
            variance: 0.0,
            on_error: OnError::Fail,
            log: Log::default(),
            end,
            floats: Default::default(),
            bytes: Default::default(),
        };
        Ok(Self {
            stage,
            queues: Queues::default(),
        })
    }

    /// The same receiver, which takes this SNR in place of its estimate.
    ///
    /// # Errors
    ///
    /// The channel is a DMC, or `snr_db` is not from −300 to 300.
    pub fn snr_db(mut self, snr_db: f64) -> Result<Self> {
        if self.stage.end.symbols.is_some() {
            return Err(Error::options("--dmc has no SNR, so leave out --snr-db"));
        }
        (self.stage.variance, self.stage.estimate) = (noise_variance(snr_db)?, None);
        Ok(self)
    }

    /// What a failed codeword does. By default the data ends before it, and the error comes once
    /// the input at hand is checked. With [`Continue`](OnError::Continue) zeros stand for its
    /// bytes, unless it is the last, and the error comes at the end of the stream.
    #[must_use]
    pub fn on_error(mut self, action: OnError) -> Self {
        self.stage.on_error = action;
        self
    }

    /// The runs of codewords that have failed, counted from 0; the first 65,536 of them.
    pub fn failed(&self) -> &[Range<u64>] {
        &self.stage.log.failed
    }
}

common_methods!(Receiver);

#[derive(Clone)]
struct Deframer {
    end: End,
    /// The noise, or else the variance that is given.
    estimate: Option<Estimate>,
    variance: f64,
    on_error: OnError,
    log: Log,
    floats: [Vec<f32>; 2],
    bytes: [Vec<u8>; 3],
}

impl Deframer {
    fn reset(&mut self) {
        self.end.scrambler.rewind();
        self.estimate.iter_mut().for_each(Estimate::reset);
        self.log = Log::default();
    }

    /// Reads the samples of `input`, and says which codewords have none that is invalid.
    fn load(&mut self, input: &[u8]) -> Vec<bool> {
        let (end, samples) = (&self.end, &mut self.floats[0]);
        samples.clear();
        match end.format().1 {
            1 => samples.extend(input.iter().map(|&x| f32::from(x))),
            2 => samples.extend(
                input
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&x| f32::from(u16::from_le_bytes(x))),
            ),
            _ => samples.extend(input.as_chunks().0.iter().map(|&x| f32::from_le_bytes(x))),
        }
        let bound = end.symbols.map_or(f32::INFINITY, |symbols| symbols as f32);
        let is_valid = |x: &f32| x.abs() < bound;
        let first = self.log.codewords * end.chain.values as u64;
        let is_sound = |(start, word): (u64, &[f32])| {
            // Without an early exit, the usual case vectorises.
            let is_sound = word.iter().fold(true, |all, x| all & is_valid(x));
            if !is_sound && self.log.invalid.is_none() {
                let at = word.iter().take_while(|x| is_valid(x)).count();
                let (offset, value) = ((start + at as u64) / end.parts as u64, word[at]);
                self.log.invalid = Some(match end.symbols {
                    Some(count) => format!(
                        "symbol {value} at offset {offset} is outside the channel's {count} outputs"
                    ),
                    None => format!(
                        "the sample at offset {offset} holds {value}, which is not a finite number"
                    ),
                });
            }
            is_sound
        };
        (first..)
            .step_by(end.chain.values)
            .zip(samples.chunks(end.chain.values))
            .map(is_sound)
            .collect()
    }

    /// Decodes the codewords of the samples into their records. For each that passes, it returns its
    /// bytes of data, which only in the last are fewer than the payload.
    fn decode(&mut self, is_sound: &[bool]) -> Result<Vec<Option<usize>>> {
        let Self {
            end,
            estimate,
            floats: [samples, room],
            bytes: [records, bits, record],
            ..
        } = self;
        let (values, mut lengths) = (end.chain.values, vec![None; is_sound.len()]);
        // Each record holds its key until it passes.
        records.clear();
        records.resize(lengths.len() * end.record, 0);
        end.scrambler
            .apply(records, 0..8 * lengths.len() * end.record);
        record.resize(end.record, 0);
        let place = (self.log.codewords % end.chain.batch() as u64) as usize;
        let attempts = estimate.map_or(vec![self.variance], |it| it.attempts().collect());
        for variance in attempts {
            let due = Vec::from_iter(
                (0..lengths.len()).filter(|&at| is_sound[at] && lengths[at].is_none()),
            );
            if due.is_empty() {
                break;
            } else if due.len() == lengths.len() {
                end.chain.decode(samples, Noise::Even(variance))?;
            } else {
                room.clear();
                due.iter()
                    .for_each(|at| room.extend(&samples[at * values..][..values]));
                end.chain.decode(room, Noise::Even(variance))?;
            }
            end.chain.deshape(bits)?;
            for (frame, (at, bits)) in due
                .into_iter()
                .zip(bits.chunks(end.chain.data_bits))
                .enumerate()
            {
                let key = &mut records[at * end.record..][..end.record];
                pack_bits(bits, record)?;
                record
                    .iter_mut()
                    .zip(&*key)
                    .for_each(|(byte, key)| *byte ^= key);
                lengths[at] = length(&record[..end.payload], &record[end.payload..][..CHECK]);
                if lengths[at].is_some() {
                    key.copy_from_slice(record);
                    if let Some(estimate) = estimate.as_mut().filter(|_| place + at < TEACHERS) {
                        end.chain.resend(frame, room)?;
                        estimate.learn(room, &samples[at * values..], end.parts);
                    }
                }
            }
        }
        Ok(lengths)
    }
}

/// The bytes of data in `payload`, if its check is `found`.
fn length(payload: &[u8], found: &[u8]) -> Option<usize> {
    if found == check(payload, false) {
        return Some(payload.len());
    }
    let mark = payload.iter().rposition(|&byte| byte != 0)?;
    (found == check(payload, true) && payload[mark] == MARK).then_some(mark)
}

impl Stage for Deframer {
    /// The estimate changes only at fixed codewords, so that no result depends on how the input is
    /// cut: after the first few, and then after each batch.
    fn appetite(&self) -> (usize, usize) {
        let (batch, done) = (self.end.chain.batch() as u64, self.log.codewords);
        let due = if done < TEACHERS as u64 {
            TEACHERS as u64 - done
        } else {
            batch - done % batch
        };
        (self.end.chain.values * self.end.format().1, due as usize)
    }

    fn run(&mut self, input: &[u8], is_last: bool, output: &mut Vec<u8>) -> Result<()> {
        if is_last || self.log.is_complete {
            self.log.is_finished |= is_last;
            self.log.has_rest |= !input.is_empty();
            return Ok(());
        }
        let is_sound = self.load(input);
        if self.log.codewords == 0 && self.end.is_normalised {
            self.log.is_unscaled =
                energy_warning(&self.floats[0], self.end.parts == 2, None).is_some();
        }
        let (due, lengths) = (self.appetite().1, self.decode(&is_sound)?);
        if let Some(estimate) = self.estimate.as_mut().filter(|_| lengths.len() == due) {
            estimate.advance();
        }
        let (log, payload) = (&mut self.log, self.end.payload);
        for (length, record) in lengths
            .into_iter()
            .zip(self.bytes[0].chunks(self.end.record))
        {
            if log.is_complete {
                log.has_rest = true;
                break;
            }
            // Only now is it known that a failed codeword was not the last, and so was full.
            if log.has_just_failed && self.on_error == OnError::Continue {
                output.resize(output.len() + payload, 0);
            }
            log.count(length.is_some());
            if let Some(length) = length {
                log.is_complete = length < payload;
                if log.failures == 0 || self.on_error == OnError::Continue {
                    output.extend_from_slice(&record[..length]);
                }
            }
        }
        Ok(())
    }

    fn fault(&self) -> Option<Error> {
        let log = &self.log;
        let is_due =
            log.is_finished || log.has_rest || log.failures > 0 && self.on_error == OnError::Fail;
        let reason = is_due.then(|| log.faults().join("; "))?;
        (!reason.is_empty()).then_some(Error::Undelivered { reason })
    }
}

/// What has become of a stream.
#[derive(Clone, Default)]
struct Log {
    codewords: u64,
    failures: u64,
    failed: Vec<Range<u64>>,
    has_just_failed: bool,
    /// The first sample that no channel gives, in words.
    invalid: Option<String>,
    /// Whether the first samples are far from unit energy.
    is_unscaled: bool,
    /// Whether the last codeword has passed, and whether the input has ended.
    is_complete: bool,
    is_finished: bool,
    /// Whether there is input after the last codeword, or too little for a codeword.
    has_rest: bool,
}

impl Log {
    fn count(&mut self, has_passed: bool) {
        let (index, has_room) = (self.codewords, self.failed.len() < KEPT);
        match self.failed.last_mut() {
            _ if has_passed => {}
            Some(run) if run.end == index => run.end += 1,
            _ => self.failed.extend(has_room.then_some(index..index + 1)),
        }
        self.codewords += 1;
        self.failures += u64::from(!has_passed);
        self.has_just_failed = !has_passed;
    }

    fn faults(&self) -> Vec<String> {
        let (codewords, mut faults) = (self.codewords, Vec::new());
        let name = |run: &Range<u64>| match run.end - 1 {
            last if last == run.start => last.to_string(),
            last => format!("{} to {last}", run.start),
        };
        let names = Vec::from_iter(self.failed.iter().take(NAMED).map(name)).join(", ");
        let more = if self.failed.len() > NAMED {
            " and more"
        } else {
            ""
        };
        match self.failures {
            0 => {}
            1 => faults.push(format!("codeword {names} failed")),
            count => faults.push(format!(
                "codewords {names}{more} failed, {count} of {codewords}"
            )),
        }
        faults.extend(self.invalid.clone());
        let is_all_lost = self.failures == codewords && (codewords > 0 || self.has_rest);
        faults.extend(match (self.is_complete, self.has_rest) {
            (true, true) => Some(format!(
                "samples follow the stream's last codeword, {}",
                codewords - 1
            )),
            (false, true) => Some(format!(
                "the stream is cut short inside codeword {codewords}"
            )),
            _ if self.is_complete || !self.is_finished || is_all_lost => None,
            _ if self.has_just_failed => {
                Some("the end of the stream is lost, so it may be cut short too".into())
            }
            _ => Some(format!(
                "the stream is cut short before codeword {codewords}"
            )),
        });
        let is_tail = |run: &Range<u64>| run.end == codewords && run.end - run.start > 2;
        if is_all_lost {
            faults.push("nothing decodes: the options of the two ends may differ, or the noise is too strong".into());
            faults.extend(
                self.is_unscaled.then(|| {
                    "the samples are also far from unit mean energy, so scale them".into()
                }),
            );
        } else if let Some(run) = self.failed.last().filter(|run| is_tail(run)) {
            faults.push(format!(
                "samples may be missing or repeated at codeword {}",
                run.start
            ));
        }
        faults
    }
}
