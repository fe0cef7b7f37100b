//! Version 2 of the codebook file, which names its "matcher" and holds parameters, not tables.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::capped::Capped;
use super::ccdm::Ccdm;
use super::file::parse;
use super::sphere::Sphere;
use super::{Family, Mapping, MatcherKind, check_alphabet};
use crate::{CodebookDefect, FrameSize, Result, limits};

#[derive(Deserialize)]
struct Named {
    matcher: Option<MatcherKind>,
}

#[derive(Deserialize)]
struct Contents<F> {
    alphabet: usize,
    points: Option<Capped<f64, { limits::ALPHABET }>>,
    frame: F,
}

#[derive(Deserialize)]
#[serde(expecting = "a frame with its \"bits\" and \"symbols\"")]
struct Size {
    bits: usize,
    symbols: usize,
}

pub(super) fn read(text: &[u8]) -> Result<(Mapping, Option<Vec<f64>>)> {
    match parse(text).ok().and_then(|Named { matcher }| matcher) {
        Some(MatcherKind::Ccdm) => read_as(text, Ccdm::read),
        Some(kind @ (MatcherKind::Ess | MatcherKind::Oess)) => {
            read_as(text, |alphabet, size, keys| {
                Sphere::read(kind, alphabet, size, keys)
            })
        }
        _ => Err(CodebookDefect::UnknownVersion { version: 2 }.into()),
    }
}

/// Reads the keys `F` that a family has in the "frame". `validate` gets them after the alphabet
/// and the size, which are within the limits.
fn read_as<F: DeserializeOwned, C: Into<Family>>(
    text: &[u8],
    validate: impl FnOnce(usize, FrameSize, F) -> Result<C>,
) -> Result<(Mapping, Option<Vec<f64>>)> {
    let Contents {
        alphabet,
        points,
        frame: Size { bits, symbols },
    } = parse(text)?;
    check_alphabet(alphabet)?;
    let points = points
        .map(|points| points.all("signal points"))
        .transpose()?;
    let code = validate(
        alphabet,
        FrameSize::new(bits, symbols)?,
        parse::<Contents<F>>(text)?.frame,
    )?;
    Ok((Mapping::new(alphabet, code)?, points))
}
