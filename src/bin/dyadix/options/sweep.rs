//! Lists and ranges of SNRs and lengths, and the points that they span.

use std::fmt;

use dyadix::channel::{Ask, Channel};

use super::code::Block;
use super::{ChannelArgs, CodeArgs};
use crate::diagnostics::{Failure, Result, warn};

/// The most points in a sweep.
const MAX_POINTS: usize = 10_000;

type Parsed<T> = std::result::Result<T, String>;

/// The values of one option; at least one.
#[derive(Clone)]
pub struct Values<T> {
    pub values: Vec<T>,
    /// Whether they were written as a list or a range, even one of a single value.
    is_sweep: bool,
}

impl<T> Values<T> {
    fn new(values: Vec<T>, text: &str) -> Self {
        let is_sweep = text.contains([',', ':']);
        Self { values, is_sweep }
    }
}

pub fn parse_snrs(text: &str) -> Parsed<Values<f64>> {
    Ok(Values::new(parse(text)?, text))
}

pub fn parse_blocks(text: &str) -> Parsed<Values<Block>> {
    if text.eq_ignore_ascii_case("auto") {
        return Ok(Values::new(vec![Block::Auto], text));
    }
    let blocks = parse_lengths(text)?.values.into_iter().map(Block::Fixed);
    Ok(Values::new(blocks.collect(), text))
}

pub fn parse_lengths(text: &str) -> Parsed<Values<usize>> {
    let length = |value: f64| match value {
        1.0.. if value.fract() == 0.0 => Ok(value as usize),
        _ => Err("a length is a whole number from 1".to_owned()),
    };
    let lengths: Parsed<_> = parse(text)?.into_iter().map(length).collect();
    Ok(Values::new(lengths?, text))
}

/// Reads a list of numbers and ranges.
fn parse(text: &str) -> Parsed<Vec<f64>> {
    let mut values = Vec::new();
    for item in text.split(',') {
        let numbers: Parsed<Vec<_>> = item.split(':').map(number).collect();
        let (start, step, stop) = match numbers?[..] {
            [value] => (value, 1.0, value),
            [start, stop] => (start, 1.0, stop),
            [start, step, stop] => (start, step, stop),
            _ => return Err("a range is START:STOP or START:STEP:STOP".into()),
        };
        // Demanding that the steps land on STOP catches Python's order, START:STOP:STEP.
        let steps = (stop - start) / step;
        if !(steps >= 0.0 && (steps - steps.round()).abs() < 1e-6) {
            return Err(format!(
                "steps of {step} from {start} do not land on {stop}; a range is START:STEP:STOP"
            ));
        }
        if values.len() as f64 + steps.round() >= MAX_POINTS as f64 {
            return Err(too_many_points());
        }
        // So that the fourth of 0:0.1:1 is 0.3, as if it were typed.
        let tidy = |value: f64| (value * 1e12).round() / 1e12 + 0.0;
        values.push(start);
        values.extend((1..=steps.round() as u32).map(|i| tidy(start + f64::from(i) * step)));
    }
    Ok(values)
}

fn number(text: &str) -> Parsed<f64> {
    let value = text.trim().parse().ok();
    let value = value.filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("'{text}' is not a finite number"))
}

fn too_many_points() -> String {
    format!("a sweep has at most {MAX_POINTS} points")
}

/// One combination of SNR, block length and frame length.
#[derive(Clone, Copy)]
pub struct Point {
    pub snr_db: Option<f64>,
    pub block: Option<Block>,
    pub frame_symbols: Option<usize>,
}

impl Point {
    /// Whether the two differ in nothing but their SNR.
    pub fn has_lengths_of(&self, other: &Self) -> bool {
        (self.block, self.frame_symbols) == (other.block, other.frame_symbols)
    }

    /// `channel` at this point's SNR.
    pub fn channel(&self, channel: &Channel) -> dyadix::Result<Channel> {
        Ok(match (channel, self.snr_db) {
            (Channel::Ask(ask), Some(snr_db)) => {
                let moved = Ask::new(ask.order(), snr_db)?;
                moved.with_input(ask.input()).into()
            }
            _ => channel.clone(),
        })
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let snr_db = self.snr_db.map(|snr_db| format!("--snr-db {snr_db}"));
        let block = self.block.map(|block| match block {
            Block::Fixed(block) => format!("--block {block}"),
            Block::Auto => "--block auto".into(),
        });
        let frame = self.frame_symbols.map(|n| format!("--frame-symbols {n}"));
        f.write_str(&Vec::from_iter([snr_db, block, frame].into_iter().flatten()).join(" "))
    }
}

/// Every SNR for each length in turn. Without lists it has a single point.
pub struct Sweep {
    points: Vec<Point>,
    /// Whether the user wrote a sweep, and so expects the report of one.
    pub is_sweep: bool,
}

impl Sweep {
    pub fn new(channel: &ChannelArgs, code: Option<&CodeArgs>) -> Result<Self> {
        let (snrs, over_snrs) = choices(channel.snr_db.as_ref());
        let (blocks, over_blocks) = choices(code.and_then(|code| code.block.as_ref()));
        let (frames, over_frames) = choices(code.and_then(|code| code.frame_symbols.as_ref()));
        if over_blocks && frames[0].is_some() {
            return Err(Failure::usage(
                "with frames, sweep over --frame-symbols, not --block",
            ));
        }
        if snrs.len() * blocks.len() * frames.len() > MAX_POINTS {
            return Err(Failure::Usage(too_many_points()));
        }
        let mut points = Vec::new();
        for &block in &blocks {
            for &frame_symbols in &frames {
                points.extend(snrs.iter().map(|&snr_db| Point {
                    snr_db,
                    block,
                    frame_symbols,
                }));
            }
        }
        let is_sweep = over_snrs || over_blocks || over_frames;
        Ok(Self { points, is_sweep })
    }

    /// The point, for `what` cannot take several.
    pub fn single(&self, what: &str) -> Result<Point> {
        match self.points[..] {
            [point] => Ok(point),
            _ => Err(Failure::Usage(format!(
                "{what} takes one SNR and one length, not a sweep"
            ))),
        }
    }

    /// The result of `job` at each point. A sweep leaves out, with a warning, the points that
    /// have no code.
    pub fn map<T>(&self, mut job: impl FnMut(Point) -> dyadix::Result<T>) -> Result<Vec<T>> {
        use dyadix::Error::{CostUnreachable, FrameOverfull, NoData};

        if let [point] = self.points[..] {
            return Ok(vec![job(point)?]);
        }
        // Backwards, so that a block that is too long is refused before time is spent on others.
        let mut results = Vec::new();
        let mut warnings = Vec::new();
        for &point in self.points.iter().rev() {
            match job(point) {
                Ok(result) => results.push(result),
                Err(error @ (NoData { .. } | CostUnreachable { .. } | FrameOverfull { .. })) => {
                    warnings.push(format!("{point} is left out: {error}"));
                }
                Err(error) => return Err(Failure::from(error).at(point)),
            }
        }
        warnings.iter().rev().for_each(warn);
        if results.is_empty() {
            return Err(Failure::usage("no point of the sweep has a code"));
        }
        results.reverse();
        Ok(results)
    }
}

/// The values of an option, or a lone `None`; and whether they are a sweep.
fn choices<T: Copy>(given: Option<&Values<T>>) -> (Vec<Option<T>>, bool) {
    match given {
        Some(given) => (
            given.values.iter().copied().map(Some).collect(),
            given.is_sweep,
        ),
        None => (vec![None], false),
    }
}
