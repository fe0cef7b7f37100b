//! Reading the codebook file. Nothing in it is trusted.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::Deserialize;

use super::{Codebook, FORMAT, check_file_size};
use crate::family::Mapping;
use crate::family::file::{parse as from_slice, syntax};
use crate::signal::SignalSet;
use crate::{CodebookDefect, Result, limits};

impl Codebook {
    /// Reads and validates the text of a codebook file.
    ///
    /// # Errors
    ///
    /// [`InvalidCodebook`](crate::Error::InvalidCodebook) names what is wrong with it;
    /// [`TooLarge`](crate::Error::TooLarge) beyond the [`limits`].
    pub fn from_json(text: &str) -> Result<Self> {
        parse(text.as_bytes())
    }

    /// Reads and validates a codebook file from `reader`, which need not be buffered. The text is
    /// UTF-8, or UTF-16 with a byte order mark.
    ///
    /// # Errors
    ///
    /// Those of `reader`, and as for [`from_json`](Self::from_json).
    pub fn read(reader: impl Read) -> Result<Self> {
        let mut reader = reader.take(limits::CODEBOOK_FILE_BYTES as u64 + 1);
        let mut text = Vec::new();
        // The wrong file may be huge or endless, and its start gives it away.
        reader.by_ref().take(1 << 16).read_to_end(&mut text)?;
        check_start(&utf8(&text))?;
        reader.read_to_end(&mut text)?;
        parse(&text)
    }

    /// Reads and validates the codebook file at `path`.
    ///
    /// # Errors
    ///
    /// The file cannot be read, and as for [`from_json`](Self::from_json).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let file = File::open(path)?;
        check_file_size(usize::try_from(file.metadata()?.len()).unwrap_or(usize::MAX))?;
        Self::read(file)
    }
}

/// The keys that every version has. They are read first, as they say how to read the rest.
#[derive(Deserialize)]
#[serde(expecting = "the JSON object of a codebook file")]
struct Header {
    format: Option<String>,
    version: Option<u64>,
    constellation: Option<SignalSet>,
}

fn parse(text: &[u8]) -> Result<Codebook> {
    check_file_size(text.len())?;
    let text = &*utf8(text);
    let Header {
        format,
        version,
        constellation,
    } = from_slice(text)?;
    if format.as_deref() != Some(FORMAT) {
        return Err(CodebookDefect::WrongFormat.into());
    }
    let version = version.ok_or_else(|| syntax("missing field `version`"))?;
    let (mapping, points) = Mapping::read(version, text)?;
    let codebook = Codebook::new(mapping);
    match (points, constellation) {
        (Some(_), Some(_)) => Err(syntax("the file has both \"points\" and \"constellation\"")),
        (Some(points), _) => codebook.with_points(points),
        (_, Some(set)) => codebook.with_set(set),
        _ => Ok(codebook),
    }
}

/// Refuses a file that cannot be a codebook, however it goes on.
fn check_start(mut start: &[u8]) -> Result<()> {
    // Half a number, such as `1.` or `-`, would be a syntax error and not an early end.
    while let [rest @ .., b'-' | b'+' | b'.' | b'e' | b'E'] = start {
        start = rest;
    }
    match serde_json::from_slice::<Header>(start) {
        Err(error) if !error.is_eof() => Err(syntax(error)),
        _ => Ok(()),
    }
}

/// The text without its byte order mark. Windows PowerShell redirects output as UTF-16.
fn utf8(text: &[u8]) -> Cow<'_, [u8]> {
    let (rest, unit): (_, fn([u8; 2]) -> u16) = match text {
        [0xff, 0xfe, rest @ ..] => (rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => (rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => return rest.into(),
    };
    let units = rest.as_chunks().0.iter().map(|&pair| unit(pair));
    let characters = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER));
    String::from_iter(characters).into_bytes().into()
}
