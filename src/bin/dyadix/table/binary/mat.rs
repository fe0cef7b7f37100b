//! MAT-files of versions 5 to 7: real matrices, full or sparse, and complex ones.
//!
//! A file is a header and then an element for each variable, which version 7 compresses. An
//! element is a type, a size and its data; the data of a variable are elements again. Only the
//! chosen variable is unpacked in full, so the others may be of any size and class.
//!
//! The crates for this format cannot serve: matfile unpacks without a limit and refuses `int32`,
//! and matrw unwraps what it parses. So flate2 unpacks, and the numbers are read as NumPy's.

use std::io::Read;

use flate2::bufread::ZlibDecoder;

use super::{Array, npy, unpack, unusable};
use crate::table::context::{Wanted, choose_numbers};
use crate::table::error::{Excerpt, Result, TableError};

pub const MAGIC: &[u8] = b"MATLAB 5.0 MAT";

const KIND: &str = "MAT-file";
const HEADER: usize = 128;
/// Enough of a variable to hold its name.
const START: u64 = 512;

// Types of elements.
const VARIABLE: u32 = 14;
const COMPRESSED: u32 = 15;

// Classes of variables, and flags beside them.
const TEXT: u32 = 4;
const SPARSE: u32 = 5;
const NUMERIC: std::ops::RangeInclusive<u32> = 6..=15;
const OPAQUE: u32 = 17;
const LOGICAL: u32 = 0x200;
const COMPLEX: u32 = 0x800;

pub fn read(bytes: &[u8], wanted: Wanted, choice: &mut Option<&str>) -> Result<Array> {
    let is_big_endian = match bytes.get(HEADER - 2..HEADER) {
        Some(b"IM") => false,
        Some(b"MI") => true,
        _ => return Err(damaged()),
    };
    let mut file = Elements {
        rest: &bytes[HEADER..],
        is_big_endian,
    };
    let (mut names, mut is_text, mut variables) = (Vec::new(), Vec::new(), Vec::new());
    while !file.rest.is_empty() {
        let (kind, data) = file.next().ok_or_else(damaged)?;
        let mut start = Vec::new();
        let body = match kind {
            VARIABLE => Some(data),
            COMPRESSED => {
                let read = ZlibDecoder::new(data).take(START).read_to_end(&mut start);
                read.ok().and(start.get(8..))
            }
            _ => None,
        };
        let heading = body.and_then(|body| file.within(body).heading());
        // MATLAB keeps the contents of its objects in a variable without a name.
        let Heading { name, flags, .. } = heading.ok_or_else(damaged)?;
        if !name.is_empty() {
            names.push(name);
            is_text.push(flags & 0xFF == TEXT);
            variables.push((kind, data));
        }
    }
    let mut unpacked = Vec::new();
    let body = match variables[choose_numbers(&names, &is_text, choice)?] {
        (COMPRESSED, data) => {
            unpack(KIND, ZlibDecoder::new(data), wanted, &mut unpacked)?;
            unpacked.get(8..).unwrap_or_default()
        }
        (_, data) => data,
    };
    matrix(file.within(body), wanted)
}

fn matrix(mut body: Elements, wanted: Wanted) -> Result<Array> {
    let Heading { flags, shape, name } = body.heading().ok_or_else(damaged)?;
    let class = flags & 0xFF;
    let is_complex = flags & COMPLEX != 0;
    if is_complex && (!wanted.may_be_complex() || class == SPARSE)
        || class != SPARSE && !NUMERIC.contains(&class)
    {
        let name = Excerpt::from(name.as_str());
        let real = if wanted.may_be_complex() { "" } else { " real" };
        let cause =
            format!("{name} is no matrix of{real} numbers; save that as a variable of its own");
        return Err(unusable(KIND, cause));
    }
    let count = shape
        .iter()
        .fold(1, |count: u64, &size| count.saturating_mul(size));
    let count = usize::try_from(count).unwrap_or(usize::MAX);
    wanted.check_values(count)?;
    let values = match (class, &shape[..]) {
        (SPARSE, &[rows, columns]) => {
            body.sparse(rows as usize, columns as usize, flags & LOGICAL != 0)
        }
        (SPARSE, _) => None,
        _ => body.numbers(count).filter(|values| values.len() == count),
    };
    let mut values = values.ok_or_else(damaged)?;
    if is_complex {
        let imaginary = body.numbers(count).filter(|values| values.len() == count);
        let pairs = values.into_iter().zip(imaginary.ok_or_else(damaged)?);
        values = pairs.flat_map(<[f64; 2]>::from).collect();
    }
    Ok(Array {
        shape,
        values,
        is_complex,
        is_by_columns: true,
    })
}

fn damaged() -> TableError {
    unusable(KIND, "it is damaged or cut short")
}

struct Heading {
    flags: u32,
    shape: Vec<u64>,
    name: String,
}

struct Elements<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
}

impl<'a> Elements<'a> {
    fn within<'b>(&self, rest: &'b [u8]) -> Elements<'b> {
        let is_big_endian = self.is_big_endian;
        Elements {
            rest,
            is_big_endian,
        }
    }

    fn word(&self, bytes: &[u8]) -> Option<u32> {
        let word = u32::from_le_bytes(*bytes.first_chunk()?);
        Some(if self.is_big_endian {
            word.swap_bytes()
        } else {
            word
        })
    }

    /// The type and the data of the next element. Up to four bytes share a word with their size.
    fn next(&mut self) -> Option<(u32, &'a [u8])> {
        let tag = self.word(self.rest)?;
        let (start, size) = match tag >> 16 {
            0 => (8, self.word(&self.rest[4..])?),
            size => (4, size),
        };
        let data = self.rest.get(start..)?.get(..size as usize)?;
        let end = (start + data.len()).next_multiple_of(if tag == COMPRESSED { 1 } else { 8 });
        self.rest = self.rest.get(end..).unwrap_or_default();
        Some((tag & 0xFFFF, data))
    }

    /// The next element as numbers, of which there may be `most`. Their type need not be the
    /// variable's class: MATLAB stores doubles in the narrowest integers that hold them.
    fn numbers(&mut self, most: usize) -> Option<Vec<f64>> {
        const TYPES: [&str; 14] = [
            "", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "", "f8", "", "", "i8", "u8",
        ];
        let (kind, data) = self.next()?;
        let order = if self.is_big_endian { '>' } else { '<' };
        let kind: npyz::TypeStr = format!("{order}{}", TYPES.get(kind as usize)?)
            .parse()
            .ok()?;
        let size = most.saturating_mul(kind.size_field() as usize);
        npy::numbers(&kind, data.get(..size).unwrap_or(data)).filter(|_| data.len() <= size)
    }

    fn heading(&mut self) -> Option<Heading> {
        const MOST_DIMENSIONS: usize = 64;
        let (_, flags) = self.next()?;
        let flags = self.word(flags)?;
        let shape = match flags & 0xFF {
            OPAQUE => Vec::new(),
            _ => self.numbers(MOST_DIMENSIONS)?,
        };
        Some(Heading {
            flags,
            shape: shape.into_iter().map(|size| size as u64).collect(),
            name: String::from_utf8_lossy(self.next()?.1).into(),
        })
    }

    /// All entries, column by column, from the row of each stored one, where each column starts
    /// among those, and their values.
    fn sparse(&mut self, rows: usize, columns: usize, is_logical: bool) -> Option<Vec<f64>> {
        let count = rows * columns;
        let row_of = self.numbers(count.max(1))?;
        let starts = self
            .numbers(count + 1)
            .filter(|starts| starts.len() == columns + 1 && starts.is_sorted())?;
        let stored = match is_logical {
            // They are all true. MATLAB tags them as doubles, but stores a byte for each.
            true => vec![1.0; self.next()?.1.len().min(count)],
            false => self.numbers(count.max(1))?,
        };
        let mut values = vec![0.0; count];
        for (column, range) in values.chunks_mut(rows.max(1)).zip(starts.windows(2)) {
            for at in range[0] as usize..range[1] as usize {
                *column.get_mut(*row_of.get(at)? as usize)? = *stored.get(at)?;
            }
        }
        Some(values)
    }
}
