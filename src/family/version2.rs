//! Version 2 of the codebook file, which names its "matcher" and holds parameters, not tables.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::capped::Capped;
use super::file::parse;
use super::{Family, Loaded, Mapping, MatcherKind, check_alphabet};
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

pub(super) fn read(text: &[u8]) -> Loaded {
    let kind = parse(text).ok().and_then(|Named { matcher }| matcher);
    let loaded = kind.and_then(|kind| Some(kind.about().read?(kind, text)));
    loaded.ok_or(CodebookDefect::UnknownVersion { version: 2 })?
}

/// Reads the keys `F` that a family has in the "frame". `validate` gets them after the alphabet
/// and the size, which are within the limits.
pub(super) fn read_as<F: DeserializeOwned, C: Into<Family>>(
    kind: MatcherKind,
    text: &[u8],
    validate: fn(MatcherKind, usize, FrameSize, F) -> Result<C>,
) -> Loaded {
    let Contents {
        alphabet,
        points,
        frame: Size { bits, symbols },
    } = parse(text)?;
    check_alphabet(alphabet)?;
    let points = points.map(|it| it.all("signal points")).transpose()?;
    let size = FrameSize::new(bits, symbols)?;
    let code = validate(kind, alphabet, size, parse::<Contents<F>>(text)?.frame)?;
    Ok((Mapping::new(alphabet, code)?, points))
}
