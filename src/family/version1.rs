//! Version 1 of the codebook file, in which the keys that are present tell the family.

use serde::Deserialize;

use super::capped::Capped;
use super::file::{parse, syntax};
use super::prefix::file::Words;
use super::steered::file::{self as steered, Books, Rows};
use super::{Family, Loaded, Mapping, Prefix, Radix, Steered};
use crate::{FrameSize, Result, limits};

#[derive(Deserialize)]
struct Contents {
    alphabet: usize,
    points: Option<Capped<f64, { limits::ALPHABET }>>,
    words: Option<Words>,
    frame: Option<Frame>,
}

#[derive(Deserialize)]
#[serde(expecting = "a frame with its \"bits\" and \"symbols\"")]
struct Frame {
    bits: usize,
    symbols: usize,
    books: Option<Books>,
    steering: Option<Rows>,
    digits: Option<Capped<u16, { limits::ALPHABET }>>,
}

pub(super) fn read(text: &[u8]) -> Loaded {
    let Contents {
        alphabet,
        points,
        words,
        frame,
    } = parse(text)?;
    let family = match (words, frame) {
        (Some(words), None) => Prefix::new(alphabet, words.validate(alphabet)?).into(),
        (None, Some(frame)) => frame.validate(alphabet)?,
        _ => return Err(syntax("the file must have either \"words\" or \"frame\"")),
    };
    let mapping = Mapping::new(alphabet, family)?;
    let points = points.map(|points| points.all("signal points"));
    Ok((mapping, points.transpose()?))
}

impl Frame {
    fn validate(self, alphabet: usize) -> Result<Family> {
        let size = FrameSize::new(self.bits, self.symbols)?;
        match (self.books, self.steering, self.digits) {
            (Some(books), Some(rows), None) => {
                Ok(Steered::new(alphabet, steered::read(alphabet, size, books, rows)?).into())
            }
            (None, None, Some(digits)) => {
                Ok(Radix::new(alphabet, size, digits.all("digits")?)?.into())
            }
            _ => Err(syntax(
                "a frame must have either \"books\" and \"steering\", or \"digits\"",
            )),
        }
    }
}
