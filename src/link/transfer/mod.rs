//! Data of any length over a coded link. `docs/send.md` defines the stream.

mod noise;
mod receiver;
mod sender;

use std::fmt;
use std::io::Read;

pub use receiver::Receiver;
pub use sender::Sender;

use super::Link;
use super::chain::Chain;
use super::plan::Planner;
use crate::kernel::Backend;
use crate::modem::SignalSet;
use crate::stream::{FINISHED, Scrambler};
use crate::{Error, MatcherKind, Progress, Result, Status, StreamOptions};

/// The bytes of a codeword's check.
const CHECK: usize = 4;

/// The byte that follows the data in the last codeword, before zeros.
const MARK: u8 = 0x80;

/// The check of a codeword's `payload`.
fn check(payload: &[u8], is_last: bool) -> [u8; CHECK] {
    let crc = crc32fast::hash(payload);
    if is_last { !crc } else { crc }.to_le_bytes()
}

/// What both ends have.
#[derive(Clone)]
struct End {
    chain: Chain,
    scrambler: Scrambler,
    /// The bytes of data in a codeword, and those of its *record*: the data, the check and spare bits.
    payload: usize,
    record: usize,
    /// The floats in a sample, and on a DMC the symbols that this end knows.
    parts: usize,
    symbols: Option<usize>,
    /// Whether the samples have unit mean energy.
    is_normalised: bool,
    warnings: Vec<String>,
}

impl End {
    /// The link that the options fix with no trial: the first plan that a run would try.
    fn new(Link(link): &Link, is_sender: bool) -> Result<Self> {
        let refuse = |message: String| Err(Error::options(message));
        if let Some(fec) = link
            .fec
            .as_ref()
            .filter(|fec| crate::fec::Open::parse(fec).is_some())
        {
            return refuse(format!(
                "--fec is {fec}, an open plan, but both ends need a fixed link: name a code, or take the \
                 options that link reports"
            ));
        }
        let planner = Planner::new(link)?;
        let matchers = link.matcher.as_deref().unwrap_or(&[MatcherKind::Steered]);
        let ([data_bits], [] | [_]) = (&planner.data_bits()?[..], matchers) else {
            return refuse(
                "a stream has one link, so give one --matcher and one --data-bits or --rate".into(),
            );
        };
        let (data_bits, least) = (*data_bits, 8 * (CHECK + 1));
        if data_bits < least {
            return refuse(format!(
                "a codeword has {data_bits} data bits, but needs at least {least}: a byte, and {} for its CRC",
                8 * CHECK
            ));
        }
        let plans = match matchers {
            [matcher] if !planner.is_full(data_bits) => planner.shaped(data_bits, *matcher)?,
            _ => planner.uniform(data_bits)?,
        };
        let chain = planner.chain(&plans[0])?;
        let labels = link.constellation.as_ref().and_then(SignalSet::warning);
        let scrambler = Scrambler::new(StreamOptions::new().scramble(0), Backend::chosen()?);
        Ok(Self {
            warnings: labels
                .map(String::from)
                .into_iter()
                .chain(chain.warnings())
                .collect(),
            chain,
            scrambler: scrambler.expect("the options have a seed"),
            payload: data_bits / 8 - CHECK,
            record: data_bits.div_ceil(8),
            is_normalised: link.dmc.is_none() && link.peak != Some(true),
            parts: planner.medium.parts,
            symbols: link.dmc.as_ref().map(|dmc| {
                if is_sender {
                    dmc.inputs()
                } else {
                    dmc.outputs()
                }
            }),
        })
    }

    /// The name of the samples' format, and the bytes of each float or symbol.
    fn format(&self) -> (&'static str, usize) {
        match self.symbols {
            Some(..=256) => ("u8", 1),
            Some(_) => ("u16", 2),
            None => (["f32", "cf32"][self.parts - 1], 4),
        }
    }
}

impl fmt::Debug for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} bytes in each codeword of {}",
            self.payload,
            self.chain.code.name()
        )
    }
}

/// Turns whole codewords' worth of bytes into other bytes.
trait Stage {
    /// The bytes of input of a codeword, and the most codewords that the next call takes.
    fn appetite(&self) -> (usize, usize);

    /// Appends the output of whole codewords; or if `is_last`, of the rest of the input.
    fn run(&mut self, input: &[u8], is_last: bool, output: &mut Vec<u8>) -> Result<()>;

    /// What is wrong with the stream so far.
    fn fault(&self) -> Option<Error> {
        None
    }
}

/// The input that waits for its codeword, and the output that waits for room.
#[derive(Clone, Debug, Default)]
struct Queues {
    input: Vec<u8>,
    output: Vec<u8>,
    /// The bytes of `output` that are passed on.
    passed: usize,
    is_finished: bool,
}

impl Queues {
    /// Passes `input` through `stage`, or without any the end of the stream.
    fn step(
        &mut self,
        stage: &mut impl Stage,
        input: Option<&[u8]>,
        output: &mut [u8],
    ) -> Result<Progress> {
        let (mut consumed, mut produced) = (0, 0);
        if self.is_finished && input.is_some_and(|input| !input.is_empty()) {
            return Err(FINISHED);
        }
        let status = loop {
            let count = (&self.output[self.passed..]).read(&mut output[produced..])?;
            (self.passed, produced) = (self.passed + count, produced + count);
            if self.passed < self.output.len() {
                break Status::OutputFull;
            }
            let ((unit, most), rest) = (stage.appetite(), &input.unwrap_or_default()[consumed..]);
            let mut taken = rest.len().min(unit * most - self.input.len());
            let is_in_place = self.input.is_empty() && taken >= unit;
            match is_in_place {
                true => taken -= taken % unit,
                false => self.input.extend_from_slice(&rest[..taken]),
            }
            consumed += taken;
            let is_last = input.is_none() && !std::mem::replace(&mut self.is_finished, true);
            if !is_last && !is_in_place && self.input.len() < unit {
                break match stage.fault() {
                    Some(error) if produced == 0 => return Err(error),
                    Some(_) => Status::ErrorAhead,
                    None if self.is_finished => Status::Done,
                    None => Status::NeedsInput,
                };
            }
            let whole = self.input.len() - if is_last { 0 } else { self.input.len() % unit };
            self.output.clear();
            self.passed = 0;
            let held = self.input.drain(..whole);
            let input = if is_in_place {
                &rest[..taken]
            } else {
                held.as_slice()
            };
            stage.run(input, is_last, &mut self.output)?;
        };
        Ok(Progress {
            consumed,
            produced,
            status,
        })
    }
}

/// Gives an end, whose fields are `stage` and `queues`, the methods that both have.
macro_rules! common_methods {
    ($end:ident) => {
        impl $end {
            /// Takes from `input`, and writes to `output`. It holds back only what completes no
            /// codeword. Slices may have any length, but long ones are faster.
            ///
            /// # Errors
            ///
            /// The stream is finished. A receiver gives [`Undelivered`](crate::Error::Undelivered)
            /// as its [option](crate::link::Receiver::on_error) says, after the data before it.
            pub fn process(&mut self, input: &[u8], output: &mut [u8]) -> Result<Progress> {
                self.queues.step(&mut self.stage, Some(input), output)
            }

            /// Ends the stream. Call it until its status is [`Done`](crate::Status::Done).
            ///
            /// # Errors
            ///
            /// A receiver gives [`Undelivered`](crate::Error::Undelivered) unless its stream was
            /// whole.
            pub fn finish(&mut self, output: &mut [u8]) -> Result<Progress> {
                self.queues.step(&mut self.stage, None, output)
            }

            /// Starts another stream.
            pub fn reset(&mut self) {
                self.queues = Queues::default();
                self.stage.reset();
            }

            /// The bytes of data in every codeword but the last.
            pub fn codeword_bytes(&self) -> usize {
                self.stage.end.payload
            }

            /// The samples in a codeword.
            pub fn codeword_samples(&self) -> usize {
                self.stage.end.chain.values / self.stage.end.parts
            }

            /// The format of its samples, all little-endian: `f32` or `cf32`; or on a DMC `u8`, or
            /// above 256 symbols `u16`.
            pub fn sample_format(&self) -> &'static str {
                self.stage.end.format().0
            }

            /// What a user should know about the design of the link.
            pub fn warnings(&self) -> impl Iterator<Item = &str> {
                self.stage.end.warnings.iter().map(String::as_str)
            }
        }

        impl std::fmt::Debug for $end {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($end))
                    .field(&self.stage.end)
                    .finish()
            }
        }

        impl crate::io::Coder for $end {}

        impl crate::io::sealed::Sealed for $end {
            type In = u8;
            type Out = u8;

            fn batch(&self) -> usize {
                self.stage.appetite().0 * self.stage.end.chain.batch()
            }

            fn step(&mut self, input: Option<&[u8]>, output: &mut [u8]) -> Result<Progress> {
                self.queues.step(&mut self.stage, input, output)
            }
        }
    };
}
use common_methods;
