//! Writing the codebook file: JSON with a word, a book or a row of the steering to a line.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use super::{Codebook, FORMAT};
use crate::family::file::{Out, value};
use crate::{MatcherKind, Result};

impl Codebook {
    /// The text of the codebook file.
    pub fn to_json(&self) -> String {
        let mut text = Vec::new();
        self.write(&mut text).expect("a vector takes every write");
        String::from_utf8(text).expect("JSON is UTF-8")
    }

    /// Writes the codebook file to `writer`, which need not be buffered.
    ///
    /// # Errors
    ///
    /// Those of `writer`.
    pub fn write(&self, mut writer: impl Write) -> Result<()> {
        let mut writer = BufWriter::with_capacity(1 << 16, &mut writer as &mut dyn Write);
        self.write_json(&mut writer)?;
        Ok(writer.flush()?)
    }

    /// Writes the codebook file to `path`. A file that is there is [replaced](crate::replace_file)
    /// atomically, or overwritten if its folder takes no new file.
    ///
    /// # Errors
    ///
    /// The file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        match crate::replace_file(&path, |file| Ok(self.write(file)?)) {
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                self.write(File::create(path)?)
            }
            replaced => Ok(replaced?),
        }
    }

    fn write_json(&self, out: &mut Out) -> io::Result<()> {
        write!(out, r#"{{"format": "{FORMAT}", "version": "#)?;
        // The older families stay in version 1, which every release reads.
        match self.matcher() {
            MatcherKind::Prefix | MatcherKind::Steered | MatcherKind::Radix => write!(out, "1")?,
            matcher => write!(out, r#"2, "matcher": "{matcher}""#)?,
        }
        writeln!(out, r#", "alphabet": {},"#, self.alphabet())?;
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
        self.mapping.write(out)?;
        if self.frame().is_some() {
            write!(out, "}}")?;
        }
        writeln!(out, "}}")
    }
}
