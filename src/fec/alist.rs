//! The reader of alist files, MacKay's format for sparse binary matrices.
//!
//! A file has the numbers of columns and rows; the largest weight of each; the weight of every
//! column and every row; and then, counted from 1, the rows of each column and the columns of each
//! row. The weights say where each list ends, so neither line breaks nor the zeros that pad the
//! lists matter.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};

use super::code::{Code, Encoder};
use super::general::General;
use crate::kernel::ldpc::{Edge, Graph};
use crate::{Error, Result, limits};

pub(super) fn load(path: &str) -> Result<Code> {
    let (name, mut bytes) = (format!("alist:{path}"), Vec::new());
    let most = limits::ALIST_FILE_BYTES as u64 + 1;
    let read = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
    read.map_err(|error| io::Error::new(error.kind(), format!("{name}: {error}")))?;
    code(name, &bytes)
}

pub(super) fn code(name: String, bytes: &[u8]) -> Result<Code> {
    let build = || {
        limits::check("bytes in the file", bytes.len(), limits::ALIST_FILE_BYTES)?;
        let (n, mut rows) = matrix(&text(bytes))?;
        let height = rows.len();
        rows.retain(|row| !row.is_empty());
        match General::new(n, &rows)? {
            _ if rows.is_empty() => Err(Error::options("the matrix has no ones")),
            encoder if encoder.places().is_empty() => Err(Error::options(format!(
                "the {height} rows leave none of the {n} columns for a message. If the matrix is \
                 transposed, write it with its columns, the bits of a codeword, first"
            ))),
            encoder => Ok((n, rows, encoder)),
        }
    };
    let (n, rows, encoder) = build().map_err(|error| error.at(&name))?;
    let edges = |row: Vec<u32>| row.into_iter().map(|column| Edge { column, shift: 0 });
    let graph = Graph {
        lifting: 1,
        columns: n,
        rows: rows.into_iter().map(|row| edges(row).collect()).collect(),
        cut: None,
        sent: (0..n as u32).collect(),
        known: 0..0,
        message: encoder.places().into(),
    };
    Ok(Code {
        name,
        graph,
        punctured: 0,
        encoder: Encoder::General(encoder),
    })
}

/// UTF-8, or the UTF-16 of some Windows programs, with any line ends.
fn text(bytes: &[u8]) -> String {
    let wide = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(
            bytes.as_chunks().0.iter().map(|&b| unit(b)),
        ))
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into(),
    };
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The number of columns, and the columns of each row, in rising order and from 0.
fn matrix(text: &str) -> Result<(usize, Vec<Vec<u32>>)> {
    let words = text.lines().zip(1..).flat_map(|(text, line)| {
        let (text, _comment) = text.split_once('#').unwrap_or((text, ""));
        text.split_whitespace().map(move |word| (line, word))
    });
    let mut file = Numbers { words, line: 1 };
    let n = file.next(format_args!("the number of columns"), 1, usize::MAX)?;
    let m = file.next(format_args!("the number of rows"), 1, usize::MAX)?;
    limits::check("columns", n, limits::ALIST_SIZE)?;
    limits::check("rows", m, limits::ALIST_SIZE)?;
    file.next(
        format_args!("the largest weight of a column"),
        0,
        usize::MAX,
    )?;
    file.next(format_args!("the largest weight of a row"), 0, usize::MAX)?;
    let (column_weights, row_weights) = (file.weights("column", n, m)?, file.weights("row", m, n)?);

    let mut rows = vec![Vec::new(); m];
    for (column, weight) in (0..).zip(column_weights) {
        for row in file.list(["column", "row"], column as usize, weight, m)? {
            rows[row as usize].push(column);
        }
    }
    for (index, (row, weight)) in rows.iter().zip(row_weights).enumerate() {
        let listed = file.list(["row", "column"], index, weight, n)?;
        let lacks = |list: &[u32], column: &&u32| list.binary_search(column).is_err();
        let mut odd = listed.iter().filter(|column| lacks(row, column));
        if let Some(column) = odd.next().or(row.iter().find(|c| lacks(&listed, c))) {
            return Err(file.fault(format_args!(
                "row {} and column {} disagree: only one of them lists the other",
                index + 1,
                column + 1
            )));
        }
    }
    if let Some((line, word)) = file.words.find(|(_, word)| word.parse() != Ok(0)) {
        file.line = line;
        return Err(file.fault(format_args!("{} follows the last row", quoted(word))));
    }
    Ok((n, rows))
}

/// The words of a file, each with its line.
struct Numbers<I> {
    words: I,
    line: usize,
}

impl<'a, I: Iterator<Item = (usize, &'a str)>> Numbers<I> {
    fn fault(&self, message: fmt::Arguments) -> Error {
        Error::options(format!("line {}: {message}", self.line))
    }

    fn next(&mut self, what: fmt::Arguments, least: usize, most: usize) -> Result<usize> {
        let Some((line, word)) = self.words.next() else {
            return Err(self.fault(format_args!("the file ends before {what}")));
        };
        self.line = line;
        let word_is = || format!("{what} is {}, but must be", quoted(word));
        match word.parse() {
            Ok(number) if number < least => Err(format!("{} at least {least}", word_is())),
            Ok(number) if number > most => Err(format!("{} at most {most}", word_is())),
            Ok(number) => Ok(number),
            Err(_) => Err(format!("{} a whole number", word_is())),
        }
        .map_err(|message| self.fault(format_args!("{message}")))
    }

    fn weights(&mut self, kind: &str, count: usize, most: usize) -> Result<Vec<usize>> {
        let weight = |index| self.next(format_args!("the weight of {kind} {index}"), 0, most);
        let weights: Vec<usize> = (1..=count).map(weight).collect::<Result<_>>()?;
        let ones = weights.iter().copied().fold(0, usize::saturating_add);
        limits::check("ones in the matrix", ones, limits::ALIST_ONES)?;
        Ok(weights)
    }

    /// The list of a column or a row, in rising order and from 0.
    fn list(
        &mut self,
        [kind, other]: [&str; 2],
        index: usize,
        weight: usize,
        most: usize,
    ) -> Result<Vec<u32>> {
        let (index, mut list) = (index + 1, Vec::new());
        while list.len() < weight {
            let entry = self.next(format_args!("a {other} of {kind} {index}"), 0, most)?;
            list.extend((entry as u32).checked_sub(1));
        }
        list.sort_unstable();
        match list.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(self.fault(format_args!(
                "{kind} {index} lists {other} {} twice",
                pair[0] + 1
            ))),
            None => Ok(list),
        }
    }
}

fn quoted(word: &str) -> String {
    let start = String::from_iter(word.chars().take(24));
    format!("'{}'", start.escape_debug())
}
