//! Values without a header: telling them from other files, their types, and guessing at those.

use std::io::{self, ErrorKind, Read};

use npyz::TypeStr;

use super::{Content, sigmf};
use crate::table::binary::{self, npy::numbers};
use crate::table::decode;
use crate::table::error::{Problem, Result};

/// The type of raw values.
pub struct RawType {
    pub is_complex: bool,
    pub part: TypeStr,
}

impl RawType {
    /// The type with this name of SigMF's, such as `ci16_le`. The `r` of a real type and `_le` may
    /// be left out, and `s` may stand for `i`.
    pub fn named(name: &str) -> Option<Self> {
        let (name, order) = match name.strip_suffix("_be") {
            Some(name) => (name, '>'),
            None => (name.strip_suffix("_le").unwrap_or(name), '<'),
        };
        let (letter, bits) = name
            .strip_prefix(['c', 'r'])
            .unwrap_or(name)
            .split_at_checked(1)?;
        let bytes = 1 << ["8", "16", "32", "64"].iter().position(|&it| it == bits)?;
        let part = format!("{order}{}{bytes}", letter.replace('s', "i"))
            .parse()
            .ok()?;
        numbers(&part, &[]).filter(|_| "fisu".contains(letter))?;
        Some(Self {
            is_complex: name.starts_with('c'),
            part,
        })
    }

    /// Whether it is what commands read by default.
    pub fn is_plain(&self) -> bool {
        self.part.to_string() == "<f4"
    }

    pub fn convert(self, source: impl Read) -> impl Read {
        Converted {
            source,
            part: self.part,
            pending: Vec::new(),
        }
    }
}

/// Raw values as little-endian `f32`. Each read must have room for one.
struct Converted<R> {
    source: R,
    part: TypeStr,
    pending: Vec<u8>,
}

impl<R: Read> Read for Converted<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let size = self.part.size_field() as usize;
        while self.pending.len() < size {
            let room = (out.len() / 4 * size).min(HEAD);
            match (
                read_more(&mut self.source, &mut self.pending, room)?,
                self.pending.len(),
            ) {
                (0, 0) => return Ok(0),
                (0, _) => return Err(io::Error::other("it is cut short inside a value")),
                _ => {}
            }
        }
        let count = self.pending.len() / size;
        let values = numbers(&self.part, self.pending.drain(..count * size).as_slice());
        for (out, value) in out
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(values.unwrap_or_default())
        {
            *out = (value as f32).to_le_bytes();
        }
        Ok(4 * count)
    }
}

/// The most bytes that are looked at.
const HEAD: usize = 1 << 16;

/// Adds what one read brings to `bytes`, up to a length of `most`.
fn read_more(source: &mut impl Read, bytes: &mut Vec<u8>, most: usize) -> io::Result<usize> {
    let filled = bytes.len();
    bytes.resize(most, 0);
    let count = loop {
        match source.read(&mut bytes[filled..]) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            outcome => break outcome?,
        }
    };
    bytes.truncate(filled + count);
    Ok(count)
}

/// The first bytes. It waits for more only while they do not look like a live stream of samples.
pub fn head(source: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    while read_more(source, &mut head, HEAD)? > 0 && !starts_as_sample(&head) {
        // Text and tar archives take longer to tell than other headers.
        let is_ascii = head.iter().take(16).all(u8::is_ascii);
        if head.len() >= if is_ascii { 1024 } else { 16 } {
            break;
        }
    }
    Ok(head)
}

/// Whether the first float is of a size that a signal has. That of no known header is.
fn starts_as_sample(bytes: &[u8]) -> bool {
    let first = bytes
        .first_chunk()
        .map(|&first| f32::from_le_bytes(first).abs());
    matches!(first, Some(0.0 | 0.004..100.0))
}

pub fn has_header(head: &[u8]) -> bool {
    let is_known = binary::is_known(head) || decode::foreign(head).is_some();
    is_known && !starts_as_sample(head) || sigmf::is_archive(head) || decode::is_mat4(head)
}

/// Whether a file that starts with `head` has no header and is no text.
pub fn is_raw(head: &[u8]) -> bool {
    let is_text = |text: &str| {
        let is_odd = |c: &char| !c.is_ascii_graphic() && !c.is_ascii_whitespace();
        let is_wide = [b"\xFF\xFE", b"\xFE\xFF"]
            .iter()
            .any(|mark| head.starts_with(*mark));
        (is_wide || !head.contains(&0))
            && text.chars().filter(is_odd).count() <= text.len() / 16
            && text.contains(|c: char| c.is_ascii_alphanumeric())
    };
    // A few distinct floats may happen to be printable.
    let is_constant = head.len() > 4 && head[4..] == head[..head.len() - 4];
    let is_floats = head.chunks(4).all(starts_as_sample) || is_constant && !head.contains(&b'\n');
    !has_header(head) && (is_floats || !decode::text(head).is_ok_and(|text| is_text(&text)))
}

/// Refuses bytes that make no sense as `f32`, and names the type that they seem to have. Returns a
/// note where they make sense both ways.
pub fn diagnose(head: &[u8], content: Content) -> Result<Option<String>> {
    let head = &head[..head.len() / 8 * 8];
    let view = |name| {
        let values = RawType::named(name).and_then(|kind| numbers(&kind.part, head));
        values.unwrap_or_default()
    };
    let floats = view("f32");
    // The NaN that arithmetic gives has no payload. It is an erasure, or is refused with its place.
    let is_wild = |x: &&f64| match content {
        _ if x.is_infinite() || x.is_nan() && x.to_bits() << 13 == 0 => false,
        Content::Variances => !matches!(x, 0.0 | 1e-30..),
        _ => !matches!(x.abs(), 0.0 | 1e-30..1e9),
    };
    let used = floats.iter().filter(|&&x| x != 0.0).count();
    let is_sane = |name| {
        view(name)
            .iter()
            .all(|x| matches!(x.abs(), 0.0 | 1e-20..1e9))
    };
    let prefix = if content == Content::Complex { "c" } else { "" };
    if floats.iter().filter(is_wild).count() <= (used / 8).max(3) {
        // Whole numbers as doubles leave every other float zero.
        let is_hollow = used >= 16 && floats.iter().step_by(2).all(|&x| x == 0.0);
        let note = format!("every other float is 0; if these are doubles, give FILE:{prefix}f64");
        return Ok(is_hollow.then_some(note));
    }
    // Integers read at too small a width, or in the wrong order, fill their whole range.
    let fill = |&(name, _, middle, range): &(&'static str, &str, f64, f64)| {
        let values = view(name);
        values
            .iter()
            .map(|x| (x - middle).abs() / range)
            .sum::<f64>()
            / values.len() as f64
    };
    let least = INTEGERS.iter().map(fill).fold(f64::INFINITY, f64::min);
    let integer = INTEGERS.iter().find(|kind| fill(kind) <= 1.1 * least);
    let float = FLOATS.into_iter().find(|kind| is_sane(kind.0));
    let (name, words) = float
        .or(integer.map(|kind| (kind.0, kind.1)))
        .unwrap_or(FLOATS[0]);
    Err(Problem::OtherType {
        words,
        name: format!("{prefix}{name}"),
    }
    .into())
}

const FLOATS: [(&str, &str); 3] = [
    ("f64", "doubles (float64 or complex128)"),
    ("f32_be", "big-endian floats"),
    ("f64_be", "big-endian doubles"),
];

/// Each with the middle and the half of its range, from the narrowest.
const INTEGERS: [(&str, &str, f64, f64); 6] = [
    ("i8", "int8", 0.0, 128.0),
    ("u8", "uint8", 128.0, 128.0),
    ("i16", "int16", 0.0, 32768.0),
    ("u16", "uint16", 32768.0, 32768.0),
    ("i16_be", "big-endian int16", 0.0, 32768.0),
    ("i32", "int32", 0.0, 2147483648.0),
];
