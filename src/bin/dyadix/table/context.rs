//! What every step of one reading shares: the text, the request, the limits and the notes.

use dyadix::limits;

use super::ReadOptions;
use super::error::{Place, Problem, Result, TableError, listed};

/// Rows in a table, and lists in a literal.
pub const MAX_ROWS: usize = 1 << 20;

/// What the caller asks for. The same text can mean different things: `1,0;0,1` is a matrix, and
/// `1,5;2,5` a pair of weights.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wanted {
    Pmf,
    Weights,
    Matrix,
    Samples,
    Points,
}

impl Wanted {
    pub fn may_be_complex(self) -> bool {
        matches!(self, Self::Samples | Self::Points)
    }

    /// The largest file, in MiB. A matrix at its limit fits at 32 bytes an entry.
    pub fn max_mebibytes(self) -> usize {
        match self {
            Self::Pmf | Self::Weights | Self::Points => 16,
            Self::Matrix => 512,
            Self::Samples => 4095,
        }
    }

    /// Refuses a file of `size` bytes, or one that unpacks to as many.
    pub fn check_bytes(self, size: usize, unit: &'static str) -> Result<()> {
        Problem::check_size(size.div_ceil(1 << 20), self.max_mebibytes(), unit)
    }

    /// Refuses more values than the library would take.
    pub fn check_values(self, count: usize) -> Result<()> {
        match self {
            Self::Pmf | Self::Weights | Self::Points => {
                Problem::check_size(count, limits::ALPHABET, "values")
            }
            Self::Matrix => Problem::check_size(count, limits::MATRIX_ENTRIES, "entries"),
            Self::Samples => Problem::check_size(count, 1 << 28, "samples"),
        }
    }
}

/// The variable, array or sheet that `FILE:NAME` names, or else the only one. What is left in
/// `choice` is a column, as in `FILE:NAME:COLUMN`.
pub fn choose(names: &[impl AsRef<str>], choice: &mut Option<&str>) -> Result<usize> {
    let (name, column) = match choice.map(|choice| choice.split_once(':')) {
        Some(Some((name, column))) => (Some(name), Some(column)),
        _ => (*choice, None),
    };
    let mut found = (0..names.len()).filter(|&at| Some(names[at].as_ref()) == name);
    match (found.next(), found.next(), names.len()) {
        (Some(at), None, _) => {
            *choice = column;
            Ok(at)
        }
        (Some(at), Some(_), _) => Err(Problem::RepeatedKey(names[at].as_ref().into()).into()),
        (_, _, 0) => Err(Problem::NoNumbers.into()),
        (_, _, 1) => Ok(0),
        _ => Err(Problem::Choose(listed(names, ", ")).into()),
    }
}

/// [`choose`] among variables, of which a text counts only if it is named or there is no other kind.
pub fn choose_numbers(
    names: &[impl AsRef<str>],
    is_text: &[bool],
    choice: &mut Option<&str>,
) -> Result<usize> {
    let others = Vec::from_iter((0..names.len()).filter(|&at| !is_text[at]));
    match (choose(names, choice), &others[..]) {
        (Err(_), &[only]) => Ok(only),
        (chosen, _) => chosen,
    }
}

pub struct Context<'a> {
    pub text: &'a str,
    pub wanted: Wanted,
    pub options: &'a ReadOptions,
    /// The column or key that the user chose, until a step takes it.
    pub column: Option<&'a str>,
    /// Whether the text is a sheet of a workbook, with a tab between its cells.
    pub is_sheet: bool,
    pub notes: Vec<String>,
    /// Whether something was left out without a note of its own.
    pub is_abridged: bool,
    cells: usize,
}

impl<'a> Context<'a> {
    pub fn new(
        text: &'a str,
        wanted: Wanted,
        options: &'a ReadOptions,
        column: Option<&'a str>,
    ) -> Self {
        Self {
            text,
            wanted,
            options,
            column,
            is_sheet: false,
            notes: Vec::new(),
            is_abridged: false,
            cells: 0,
        }
    }

    pub fn wants_matrix(&self) -> bool {
        self.wanted == Wanted::Matrix
    }

    /// Accounts for one more cell before it is stored. Labels and remarks are cells too.
    pub fn count_cell(&mut self) -> Result<()> {
        const SPARE: usize = 1 << 21;
        self.cells += 1;
        let most = if self.wants_matrix() {
            limits::MATRIX_ENTRIES + SPARE
        } else {
            SPARE
        };
        if self.cells > most {
            self.wanted.check_values(self.cells)?;
        }
        Ok(())
    }

    /// Where `part` starts, if it is a slice of the text. Cells carry no position but this.
    pub fn offset(&self, part: &str) -> Option<usize> {
        let offset = part.as_ptr().addr().checked_sub(self.text.as_ptr().addr());
        offset.filter(|&offset| offset <= self.text.len())
    }

    /// The text from the start of `part` to the end of the input.
    pub fn onwards(&self, part: &'a str) -> &'a str {
        self.offset(part).map_or(part, |start| &self.text[start..])
    }

    /// The text from the first cell of `row` to the last.
    pub fn span(&self, row: &[&'a str]) -> &'a str {
        let start = row.iter().find_map(|cell| self.offset(cell));
        let end = |cell: &&str| Some(self.offset(cell)? + cell.len());
        let range = start.unwrap_or(0)..row.iter().rev().find_map(end).unwrap_or(0);
        self.text.get(range).unwrap_or_default()
    }

    /// The line that `part` starts on. Like [`Self::fail`], this scans the text up to there.
    pub fn line(&self, part: &str) -> usize {
        let before = &self.text[..self.offset(part).unwrap_or(0)];
        1 + before.bytes().filter(|&byte| byte == b'\n').count()
    }

    pub fn fail(&self, part: &str, problem: Problem) -> TableError {
        problem.at(self.offset(part).map(|offset| {
            let on_line = self.text[..offset].chars().rev().take_while(|&c| c != '\n');
            let line = self.line(part);
            if self.is_sheet {
                let column = 1 + on_line.filter(|&c| c == '\t').count();
                return Place::Entry { row: line, column };
            }
            let column = 1 + on_line.count();
            Place::Character { line, column }
        }))
    }

    pub fn fail_line(&self, part: &str, problem: Problem) -> TableError {
        problem.at(self.offset(part).map(|_| Place::Line(self.line(part))))
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// Tells the user that lines were taken for titles or headers.
    pub fn note_skipped(&mut self, lines: &[&str]) {
        const SHOWN: usize = 4;
        for line in lines.iter().rev().take(SHOWN).rev() {
            let (number, text) = (self.line(line), super::error::Excerpt::from(*line));
            self.note(format!("line {number}, {text}, was read as a heading"));
        }
        if lines.len() > SHOWN {
            self.note(format!("so were {} lines above", lines.len() - SHOWN));
        }
    }
}
