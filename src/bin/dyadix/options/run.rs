//! What every simulation takes: its seed, its threads and its part.

use std::num::NonZero;

use serde::Serialize;

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Run")]
pub struct RunArgs {
    /// The seed of the data and the noise
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,

    /// The threads to use, which change no count [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,

    /// Run only the Ith of N equal parts, counted from 1; dyadix merge joins their JSON reports
    #[arg(long, value_name = "I/N", value_parser = parse_part)]
    pub part: Option<(u64, u64)>,
}

pub fn parse_count(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let is_whole = |count: &f64| count.fract() == 0.0 && *count < u64::MAX as f64;
    let float = || Some(text.parse().ok().filter(is_whole)? as u64);
    let count = text.parse().ok().or_else(float).and_then(NonZero::new);
    count
        .map(NonZero::get)
        .ok_or("expected a whole number from 1, such as 5000 or 1e9")
}

fn parse_part(text: &str) -> Result<(u64, u64), &'static str> {
    let parts = text.split_once('/');
    let parts = parts.and_then(|(part, parts)| part.parse().ok().zip(parts.parse().ok()));
    let is_valid = |&(part, parts): &(u64, u64)| (1..=parts).contains(&part);
    parts
        .filter(is_valid)
        .ok_or("expected I/N with I from 1 to N, such as 1/4")
}
