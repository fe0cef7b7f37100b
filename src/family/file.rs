//! What the families share in reading and writing their part of the codebook file.

use std::io::{self, BufWriter, Write};

use serde::{Deserialize, Serialize};

use crate::{CodebookDefect, Error, Result};

pub(crate) type Out<'a> = BufWriter<&'a mut dyn Write>;

pub(crate) fn parse<'a, T: Deserialize<'a>>(text: &'a [u8]) -> Result<T> {
    serde_json::from_slice(text).map_err(syntax)
}

pub(crate) fn syntax(message: impl ToString) -> Error {
    CodebookDefect::Syntax {
        message: message.to_string(),
    }
    .into()
}

/// Writes a key whose value is a list with one item to a line.
pub(super) fn lines<T>(
    out: &mut Out,
    key: &str,
    items: impl IntoIterator<Item = T>,
    write_item: impl Fn(&mut Out, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, r#" "{key}": ["#)?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_all(if index == 0 { b"\n  " } else { b",\n  " })?;
        write_item(out, item)?;
    }
    write!(out, "\n ]")
}

pub(crate) fn value<T: Serialize>(
    out: &mut Out,
    before: &str,
    list: &[T],
    after: &str,
) -> io::Result<()> {
    out.write_all(before.as_bytes())?;
    serde_json::to_writer(&mut *out, list)?;
    out.write_all(after.as_bytes())
}
