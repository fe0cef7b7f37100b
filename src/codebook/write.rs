//! Writing the codebook file: JSON with a word, a book or a row of the steering to a line.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::Serialize;

use super::{Book, Codebook, FORMAT, Layout, Steering, VERSION};
use crate::Result;

impl Codebook {
    /// The text of the codebook file.
    pub fn to_json(&self) -> String {
        let mut text = Vec::new();
        self.write_json(&mut text)
            .expect("a vector takes every write");
        String::from_utf8(text).expect("JSON is UTF-8")
    }

    /// Writes the codebook file to `writer`, which need not be buffered.
    ///
    /// # Errors
    ///
    /// Those of `writer`.
    pub fn write(&self, writer: impl Write) -> Result<()> {
        let mut writer = BufWriter::with_capacity(1 << 16, writer);
        self.write_json(&mut writer)?;
        Ok(writer.flush()?)
    }

    /// Writes the codebook file to `path`, in place of any file that is there.
    ///
    /// # Errors
    ///
    /// The file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write(File::create(path)?)
    }

    fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let alphabet = self.alphabet();
        writeln!(
            out,
            r#"{{"format": "{FORMAT}", "version": {VERSION}, "alphabet": {alphabet},"#
        )?;
        if let Some(points) = self.points() {
            value(out, r#" "points": "#, points, ",\n")?;
        }
        if let Some(size) = self.frame() {
            writeln!(
                out,
                r#" "frame": {{"bits": {}, "symbols": {},"#,
                size.bits, size.symbols
            )?;
        }
        match self.layout() {
            Layout::Words(book) => words(out, book)?,
            Layout::Steered(steering) => steered(out, steering)?,
            Layout::Radix(radix) => value(out, r#" "digits": "#, radix.digits(), "}")?,
        }
        writeln!(out, "}}")
    }
}

fn words<W: Write>(out: &mut W, book: &Book) -> io::Result<()> {
    lines(out, "words", 0..book.words().len(), |out, word| {
        write!(out, r#"{{"bits": "{}", "#, book.codeword(word))?;
        value(out, r#""symbols": "#, book.words().symbols(word), "}")
    })
}

fn steered<W: Write>(out: &mut W, steering: &Steering) -> io::Result<()> {
    lines(out, "books", steering.books(), |out, book| {
        let (lengths, words): (Vec<u32>, Vec<&[u16]>) = book.words().iter().unzip();
        value(out, r#"{"lengths": "#, &lengths, ", ")?;
        value(out, r#""words": "#, &words, "}")
    })?;
    writeln!(out, ",")?;
    lines(
        out,
        "steering",
        1..=steering.size().symbols,
        |out, symbols_left| {
            let runs = steering.runs(symbols_left);
            let row: Vec<usize> = runs
                .flat_map(|(bits_left, book)| [book, bits_left.count()])
                .collect();
            value(out, "", &row, "")
        },
    )?;
    write!(out, "}}")
}

/// Writes a key whose value is a list with one item to a line.
fn lines<W: Write, T>(
    out: &mut W,
    key: &str,
    items: impl IntoIterator<Item = T>,
    write_item: impl Fn(&mut W, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, r#" "{key}": ["#)?;
    for (index, item) in items.into_iter().enumerate() {
        out.write_all(if index == 0 { b"\n  " } else { b",\n  " })?;
        write_item(out, item)?;
    }
    write!(out, "\n ]")
}

fn value<T: Serialize>(
    out: &mut impl Write,
    before: &str,
    list: &[T],
    after: &str,
) -> io::Result<()> {
    out.write_all(before.as_bytes())?;
    serde_json::to_writer(&mut *out, list)?;
    out.write_all(after.as_bytes())
}
