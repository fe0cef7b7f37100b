//! From an argument to bytes: a file's, or the argument's own.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::Path;

use super::cell::{self, Kind};
use super::context::Wanted;
use super::error::{Problem, Result, TableError, shortened};
use super::{binary, decode};

/// Bytes to read, and where they came from.
#[derive(Default)]
pub struct Source<'a> {
    pub(super) bytes: Cow<'a, [u8]>,
    /// What follows the colon in `FILE:COLUMN` or `FILE:NAME`.
    pub(super) column: Option<&'a str>,
    pub(super) file: Option<&'a str>,
    /// The argument, if it names no file but looks as if it was meant to.
    missing_file: Option<&'a str>,
}

impl<'a> Source<'a> {
    /// Bytes that are already in memory.
    pub fn from_bytes(bytes: &'a [u8]) -> Self {
        Self {
            bytes: bytes.into(),
            ..Self::default()
        }
    }

    pub(super) fn open(argument: &'a str, wanted: Wanted) -> Result<Self> {
        let Some((path, column)) = locate(argument, exists) else {
            return Ok(Self {
                missing_file: is_like_path(argument).then_some(argument),
                ..Self::from_bytes(argument.as_bytes())
            });
        };
        let mut source = Self {
            column,
            file: Some(path),
            ..Self::default()
        };
        source.bytes = load(path, wanted).map_err(|e| source.blame(e))?.into();
        Ok(source)
    }

    /// The file and the choice in `argument`, with nothing read yet. Stdin, or `-`, has no name.
    pub(super) fn of_samples(argument: &'a str) -> Self {
        let found = locate(argument, |path| path == "-" || exists(path));
        let (path, column) = found.unwrap_or((argument, None));
        Self {
            column,
            file: (path != "-").then_some(path),
            ..Self::default()
        }
    }

    /// Puts the file's name before a note.
    pub(super) fn label(&self, note: &str) -> String {
        match self.file {
            Some(file) => format!("{file}: {note}"),
            None => note.to_owned(),
        }
    }

    /// Puts the file's name on an error.
    pub(super) fn blame(&self, error: TableError) -> TableError {
        let error = match self.missing_file {
            Some(path) => Problem::NoSuchFile(similar_file(path)).into(),
            None => error,
        };
        let file = self.file.or(self.missing_file);
        TableError {
            file: file.map(|path| shortened(path, 1000)),
            ..error
        }
    }
}

fn exists(path: &str) -> bool {
    match fs::metadata(path) {
        Ok(_) => true,
        Err(error) => error.kind() == ErrorKind::PermissionDenied && is_like_path(path),
    }
}

/// The path in `argument`, and what follows its colon.
fn locate(argument: &str, exists: fn(&str) -> bool) -> Option<(&str, Option<&str>)> {
    let colons = argument.rmatch_indices(':').take(2);
    let splits = colons.map(|(at, _)| (&argument[..at], Some(&argument[at + 1..])));
    [(argument, None)]
        .into_iter()
        .chain(splits)
        .find(|(path, _)| exists(path))
}

pub(super) fn open_file(path: &str) -> Result<File> {
    crate::files::reading(path).map_err(Problem::Io)?;
    match File::open(path) {
        _ if Path::new(path).is_dir() => Err(Problem::Directory.into()),
        Err(_) if !exists(path) => Err(Problem::NoSampleFile(similar_file(path)).into()),
        file => Ok(file.map_err(Problem::Io)?),
    }
}

fn load(path: &str, wanted: Wanted) -> Result<Vec<u8>> {
    let file = open_file(path)?;
    let size = file.metadata().map_err(Problem::Io)?.len();
    read_limited(file, size.try_into().unwrap_or(usize::MAX), wanted)
}

/// Reads to the end, or until it is plain that this is no table. Pipes and devices announce no
/// size, and may never end.
pub(super) fn read_limited(
    mut reader: impl Read,
    announced: usize,
    wanted: Wanted,
) -> Result<Vec<u8>> {
    const MIB: usize = 1 << 20;
    const FIRST_STEP: usize = 4096;
    let check = |size| wanted.check_bytes(size, "MiB");
    check(announced)?;
    let mut bytes = Vec::new();
    let mut step = FIRST_STEP;
    loop {
        let reserved = bytes.try_reserve_exact(step);
        reserved.map_err(|error| Problem::Io(error.into()))?;
        let read = reader.by_ref().take(step as u64).read_to_end(&mut bytes);
        let ended = read.map_err(Problem::Io)? < step;
        check(bytes.len())?;
        if ended {
            return Ok(bytes);
        }
        if bytes.len() == FIRST_STEP && wanted != Wanted::Samples && !binary::is_known(&bytes) {
            decode::text(&bytes)?;
        }
        let room = wanted.max_mebibytes() * MIB - bytes.len();
        step = 1 + announced
            .checked_sub(bytes.len())
            .unwrap_or(bytes.len().min(room));
    }
}

/// Whether an argument that could not be read as values was more likely meant as a path.
fn is_like_path(argument: &str) -> bool {
    let name = argument.split(':').next().unwrap_or(argument);
    let has_extension = name.rsplit_once('.').is_some_and(|(_, extension)| {
        (3..=4).contains(&extension.len()) && extension.bytes().all(|b| b.is_ascii_alphabetic())
    });
    let words = || argument.split([' ', '\t', ',', ';']).map(cell::kind);
    let all_words = words().all(|kind| matches!(kind, Kind::Word | Kind::Empty));
    let has_folder = argument.contains(['/', '\\']) && words().next() == Some(Kind::Word);
    let has_syntax = argument.contains(['\n', '[', '{']) || argument.ends_with(')');
    !has_syntax
        && (has_extension
            || !argument.contains('=') && (has_folder || all_words && !argument.trim().is_empty()))
}

/// A file beside `path` whose name differs from it only in case, in extension or by one slip.
fn similar_file(path: &str) -> Option<String> {
    const MOST_ENTRIES: usize = 10_000;
    let path = Path::new(path);
    let name = path.file_name()?.to_str()?.to_lowercase();
    let folder = path.parent()?;
    let entries = fs::read_dir(Path::new(".").join(folder)).ok()?;
    let names = entries.take(MOST_ENTRIES).flatten();
    let similar = names
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|other| is_similar(&name, &other.to_lowercase()))
        .min()?;
    let found = folder.join(similar);
    (found != path).then(|| shortened(&found.to_string_lossy(), 1000))
}

fn is_similar(a: &str, b: &str) -> bool {
    let same = |&(x, y): &(u8, u8)| x == y;
    let start = a.bytes().zip(b.bytes()).take_while(same).count();
    let end = a
        .bytes()
        .rev()
        .zip(b.bytes().rev())
        .take_while(same)
        .count();
    let one_slip = a.len() > 4 && start + end + 2 >= a.len().max(b.len());
    one_slip || Path::new(a).file_stem() == Path::new(b).file_stem()
}
