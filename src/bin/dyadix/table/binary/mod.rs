//! The files that are not text. What they unpack to is held to the limits of a text file.

mod mat;
pub mod npy;
pub mod sheet;

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Cursor, Read, Write};

use zip::ZipArchive;

use super::context::{Wanted, choose_numbers};
use super::decode;
use super::error::{Place, Problem, Result, TableError, shortened};
use super::values::{Table, check_value};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const UNPACKED: &str = "MiB once unpacked";

/// Workbooks that are not read: a member that gives each away, and its name.
const WORKBOOKS: [(&str, &str); 2] = [
    ("content.xml", "an OpenDocument file"),
    ("xl/workbook.bin", "a binary Excel workbook"),
];

/// What a file turns out to hold.
pub enum Form {
    Text,
    /// A sheet of a workbook, written out as text.
    Sheet,
    Array(Array),
}

/// Numbers as a file stores them. Complex ones have their two parts in turn.
pub struct Array {
    pub shape: Vec<u64>,
    pub values: Vec<f64>,
    pub is_complex: bool,
    pub is_by_columns: bool,
}

/// Whether a file that starts with `bytes` is one of those that are read here.
pub fn is_known(bytes: &[u8]) -> bool {
    [npy::MAGIC, mat::MAGIC, ZIP_MAGIC]
        .iter()
        .any(|magic| bytes.starts_with(magic))
}

/// The text in `bytes`, which is empty for an array. Takes the name of an array or a sheet out of
/// `choice`.
pub fn open<'a>(
    bytes: &'a [u8],
    wanted: Wanted,
    choice: &mut Option<&str>,
) -> Result<(Cow<'a, str>, Form)> {
    let array = if bytes.starts_with(npy::MAGIC) {
        npy::read(bytes, wanted)?
    } else if bytes.starts_with(mat::MAGIC) {
        mat::read(bytes, wanted, choice)?
    } else if bytes.starts_with(ZIP_MAGIC) {
        match read_npz(bytes, wanted, choice)? {
            Some(array) => array,
            None => return Ok((sheet::text(bytes, wanted, choice)?.into(), Form::Sheet)),
        }
    } else {
        return Ok((decode::text(bytes)?, Form::Text));
    };
    Ok(("".into(), Form::Array(array)))
}

/// The chosen array of a ZIP archive; `None` if it has no arrays, but is small enough to be opened
/// as a workbook.
fn read_npz(bytes: &[u8], wanted: Wanted, choice: &mut Option<&str>) -> Result<Option<Array>> {
    const NAME: &str = "workbook or .npz archive";
    let damaged = |error| unusable(NAME, error);
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut names = Vec::new();
    for at in 0..archive.len() {
        let member = archive.by_index_raw(at).map_err(damaged)?;
        let name = String::from_utf8_lossy(member.name_raw());
        if let Some(&(_, name)) = WORKBOOKS.iter().find(|kind| kind.0 == name) {
            let remedy = decode::AS_XLSX;
            return Err(Problem::Foreign { name, remedy }.into());
        }
        names.extend(name.strip_suffix(".npy").map(|name| (name.to_owned(), at)));
    }
    let (names, members): (Vec<String>, Vec<usize>) = names.into_iter().unzip();
    if names.is_empty() {
        // The sizes that an archive declares need not be true.
        let mut size = 0;
        for at in 0..archive.len() {
            size += unpack(
                NAME,
                archive.by_index(at).map_err(damaged)?,
                wanted,
                &mut io::sink(),
            )?;
            wanted.check_bytes(size, UNPACKED)?;
        }
        return Ok(None);
    }
    let is_text = Vec::from_iter(members.iter().map(|&at| {
        let mut head = [0; 32];
        let read = archive
            .by_index(at)
            .map(|mut member| member.read_exact(&mut head));
        read.is_ok()
            && head
                .windows(3)
                .any(|it| matches!(it, [b'\'', b'<' | b'>' | b'|', b'U' | b'S']))
    }));
    let member = archive.by_index(members[choose_numbers(&names, &is_text, choice)?]);
    let mut array = Vec::new();
    unpack(NAME, member.map_err(damaged)?, wanted, &mut array)?;
    npy::read(&array, wanted).map(Some)
}

/// Copies `packed`, a part of a file of this `kind`, up to the limit. Returns its size.
fn unpack(
    kind: &'static str,
    packed: impl Read,
    wanted: Wanted,
    to: &mut impl Write,
) -> Result<usize> {
    let most = (wanted.max_mebibytes() as u64) << 20;
    let size = io::copy(&mut packed.take(most + 1), to).map_err(|error| unusable(kind, error))?;
    wanted.check_bytes(size as usize, UNPACKED)?;
    Ok(size as usize)
}

pub fn unusable(kind: &'static str, cause: impl Display) -> TableError {
    Problem::Unusable(kind, shortened(&cause.to_string(), 160)).into()
}

impl Array {
    /// The rows and the columns. Sizes of 1 do not count as dimensions.
    pub fn size(&self) -> Result<(usize, usize)> {
        let count = self.values.len() >> u8::from(self.is_complex);
        let sizes = Vec::from_iter(self.shape.iter().filter(|&&size| size != 1).copied());
        let columns = match (&self.shape[..], &sizes[..]) {
            _ if count == 0 => return Err(Problem::NoNumbers.into()),
            (&[_, columns], _) | (_, &[_, columns]) => columns as usize,
            (_, [] | [_]) => count,
            _ => return Err(unusable("array", "it has more than two dimensions")),
        };
        Ok((count / columns, columns))
    }

    pub fn table(self) -> Result<Table> {
        let ((rows, columns), mut values) = (self.size()?, self.values);
        if self.is_by_columns {
            values = (0..values.len())
                .map(|at| values[at % columns * rows + at / columns])
                .collect();
        }
        for (at, &value) in values.iter().enumerate() {
            let (row, column) = (at / columns + 1, at % columns + 1);
            check_value(value, || format!("{value:?}").as_str().into())
                .map_err(|problem| problem.at(Some(Place::Entry { row, column })))?;
        }
        Ok(Table {
            columns,
            values,
            ..Table::default()
        })
    }
}
