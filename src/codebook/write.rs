//! Writing the codebook file: JSON with a word, a book or a row of the steering to a line.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::{Codebook, FORMAT, check_file_size};
use crate::family::file::{Out, value};
use crate::{Result, Word, limits};

impl Codebook {
    /// The text of the codebook file.
    pub fn to_json(&self) -> String {
        let mut text = Vec::new();
        self.write_to(&mut text)
            .expect("a vector takes every write");
        String::from_utf8(text).expect("JSON is UTF-8")
    }

    /// Writes the codebook file to `writer`, which need not be buffered.
    ///
    /// # Errors
    ///
    /// Those of `writer`; or [`Error::TooLarge`](crate::Error::TooLarge), with nothing written, if
    /// the file would be too large to load.
    pub fn write(&self, mut writer: impl Write) -> Result<()> {
        self.check_file_size()?;
        Ok(self.write_to(&mut writer)?)
    }

    /// Writes the codebook file to `path`. A file that is there is replaced
    /// atomically, or overwritten if its folder takes no new file.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.check_file_size()?;
        match crate::replace_file(&path, |file| self.write_to(file)) {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                Ok(self.write_to(&mut File::create(path)?)?)
            }
            replaced => Ok(replaced?),
        }
    }

    fn check_file_size(&self) -> Result<()> {
        // Most prefix codes are far from the limit, and need no trial.
        let most =
            |word: Word| 32 + u64::from(word.codeword_len()) + 6 * word.symbols().len() as u64;
        let most: u64 = self.words().map(most).sum();
        let mut size = Counter(0);
        if self.frame().is_some() || most > limits::CODEBOOK_FILE_BYTES as u64 / 2 {
            self.write_to(&mut size)?;
        }
        check_file_size(size.0)
    }

    fn write_to(&self, writer: &mut dyn Write) -> io::Result<()> {
        let mut writer = BufWriter::with_capacity(1 << 16, writer);
        self.write_json(&mut writer)?;
        writer.flush()
    }

    fn write_json(&self, out: &mut Out) -> io::Result<()> {
        write!(out, r#"{{"format": "{FORMAT}", "version": "#)?;
        // The older families stay in version 1, which every release reads.
        match self.matcher().about().read {
            None => write!(out, "1")?,
            Some(_) => write!(out, r#"2, "matcher": "{}""#, self.matcher())?,
        }
        writeln!(out, r#", "alphabet": {},"#, self.alphabet())?;
        if let Some(points) = self.points() {
            value(out, r#" "points": "#, points, ",\n")?;
        }
        if let Some(set) = self.signal_set() {
            writeln!(out, r#" "constellation": {},"#, serde_json::to_string(set)?)?;
        }
        if let Some(size) = self.frame() {
            writeln!(
                out,
                r#" "frame": {{"bits": {}, "symbols": {},"#,
                size.bits, size.symbols
            )?;
        }
        self.mapping.write(out)?;
        if self.frame().is_some() {
            write!(out, "}}")?;
        }
        writeln!(out, "}}")
    }
}

/// The bytes written.
struct Counter(usize);

impl Write for Counter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.saturating_add(bytes.len());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
