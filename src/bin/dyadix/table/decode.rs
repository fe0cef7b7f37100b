//! From bytes to text with plain line ends, spaces, signs and digits.

use std::borrow::Cow;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Problem, Result};

const AS_V7: &str = "save it with the option -v7";
pub const AS_XLSX: &str = "save it as .xlsx or CSV";
const AS_NPY: &str = "save the array with numpy.save";

/// Formats that users may bring: how each starts, its name, and what to do instead.
const FOREIGN: &[(&[u8], &str, &str)] = &[
    (
        b"\xD0\xCF\x11\xE0",
        "an old or encrypted Excel workbook",
        AS_XLSX,
    ),
    (b"MATLAB 7.3 MAT", "a MAT-file of version 7.3", AS_V7),
    (b"Octave-1-", "a binary Octave file", AS_V7),
    (b"%%MatrixMarket", "a Matrix Market file", AS_NPY),
    (b"\x89HDF", "an HDF5 file", "save the array as CSV or .npy"),
    (b"\x80\x04\x95", "a pickle", AS_NPY),
    (b"\x80\x05\x95", "a pickle", AS_NPY),
    (b"\x1F\x8B", "a compressed file", "unpack it first"),
    (b"RIFF", "a WAV or other RIFF file", AS_NPY),
    (b"TDSm", "a TDMS file", AS_NPY),
    (b"PAR1", "a Parquet file", AS_NPY),
    (b"\x28\xB5\x2F\xFD", "a compressed file", "unpack it first"),
    (b"\xFD7zXZ", "a compressed file", "unpack it first"),
    (b"{\\rtf", "rich text", "save it as plain text"),
    (b"%PDF-", "a PDF document", "copy the values to a text file"),
];

/// The refusal of a file that starts with `bytes`, if it is of such a format.
pub fn foreign(bytes: &[u8]) -> Option<Problem> {
    if is_mat4(bytes) {
        let (name, remedy) = ("a MAT-file of version 4", AS_V7);
        return Some(Problem::Foreign { name, remedy });
    }
    let &(_, name, remedy) = FOREIGN
        .iter()
        .find(|(start, ..)| bytes.starts_with(start))?;
    Some(Problem::Foreign { name, remedy })
}

/// Such a file has no mark. It starts with a variable's type, rows, columns, whether it is complex,
/// and the length of its name, which follows.
pub fn is_mat4(bytes: &[u8]) -> bool {
    [u32::from_le_bytes, u32::from_be_bytes].iter().any(|word| {
        let words = bytes.as_chunks().0.first_chunk().map(|words: &[_; 5]| words.map(word));
        let Some([..=1052, _, _, 0 | 1, length @ 2..=64]) = words else {
            return false;
        };
        matches!(bytes.get(20..20 + length as usize), Some([name @ .., 0]) if name.iter().all(u8::is_ascii_graphic))
    })
}

/// Decodes `bytes`. Lines keep their numbers.
pub fn text(bytes: &[u8]) -> Result<Cow<'_, str>> {
    foreign(bytes).map_or(Ok(()), Err)?;
    let text = unicode(bytes);
    // Fixed-width exports leave a stray NUL here and there; binary data is full of such bytes.
    let is_control = |c: &char| c.is_ascii_control() && !"\t\n\r\x0B\x0C\x1A\x1B".contains(*c);
    let controls = text.chars().take(1024).filter(is_control).count();
    if controls > 2 + text.len().min(1024) / 16 {
        return Err(Problem::Binary.into());
    }
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~' | b'\n' | b'\t');
    if text.bytes().all(is_plain) {
        return Ok(text);
    }
    Ok(plain(&text).into())
}

fn unicode(bytes: &[u8]) -> Cow<'_, str> {
    let utf32 = |rest: &[u8], unit: fn([u8; 4]) -> u32| {
        let character = |bytes: &[u8]| char::from_u32(unit(bytes.try_into().ok()?));
        let characters = rest.chunks(4).map(character);
        Cow::Owned(characters.map(|c| c.unwrap_or('\u{FFFD}')).collect())
    };
    let encoding = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => return utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => return utf32(rest, u32::from_be_bytes),
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => UTF_16LE,
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => UTF_16BE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        // Numbers and separators are the same in every code page; only labels can come out wrong.
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    encoding.decode(bytes).0
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut wide, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        wide += chunk.valid().bytes().filter(|b| !b.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    wide >= 2 * invalid
}

/// Undoes what word processors, web pages, terminals and input methods do to plain text.
fn plain(text: &str) -> String {
    let is_lone_run = !text
        .trim()
        .contains(|c: char| c.is_ascii_whitespace() || c == ';');
    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(c) = characters.next() {
        let rest = characters.as_str();
        plain.push(match c {
            '\r' if rest.starts_with('\n') => continue,
            '\r' | '\x0B' | '\x0C' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
            '\x1B' if rest.starts_with('[') => {
                let code = rest[1..].trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
                characters = code.strip_prefix(['m', 'K']).unwrap_or(rest).chars();
                continue;
            }
            '\x1A' | '\u{FEFF}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' => continue,
            '\u{A0}' | '\u{2009}' | '\u{202F}' if !is_lone_run && joins_thousands(&plain, rest) => {
                '_'
            }
            '\n' | '\t' => c,
            '\0' => ' ',
            _ if c.is_whitespace() => ' ',
            '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
            '‘' | '’' => '\'',
            '“' | '”' | '„' => '"',
            '⁄' | '∕' => '/',
            '、' => ',',
            '│' | '┃' | '┆' => '|',
            '！'..='～' => char::from_u32(u32::from(c) - 0xFEE0).unwrap_or(c),
            _ => c,
        });
    }
    plain
}

/// Whether a no-break space between these two texts groups the digits of one number.
fn joins_thousands(before: &str, after: &str) -> bool {
    let lead = before
        .bytes()
        .rev()
        .take(4)
        .take_while(u8::is_ascii_digit)
        .count();
    let group = after.bytes().take(4).take_while(u8::is_ascii_digit).count();
    (1..=3).contains(&lead) && group == 3 && !before[..before.len() - lead].ends_with('.')
}
