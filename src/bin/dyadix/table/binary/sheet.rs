//! A sheet of an `.xlsx` workbook, as a text with a line for each row and a tab between cells.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx, XlsxError};

use super::{UNPACKED, unusable};
use crate::table::cell::{Kind, kind};
use crate::table::context::{Context, MAX_ROWS, Wanted, choose};
use crate::table::decode;
use crate::table::error::{Problem, Result, TableError};
use crate::table::grid::{Grid, Row, Style};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// A row and a column, and the content on one line.
type Cell = ((u32, u32), String);

/// The sheet that `choice` names, or the only one with numbers.
pub fn text(bytes: &[u8], wanted: Wanted, choice: &mut Option<&str>) -> Result<String> {
    const MOST_SHEETS: usize = 1000;
    const MOST_WORDS: usize = 100_000;
    let may_be_value =
        |cell: Result<Cell>| !cell.is_ok_and(|(_, content)| kind(&content) == Kind::Word);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    Problem::check_size(sheets.len(), MOST_SHEETS, "sheets")?;
    let mut names = Vec::new();
    for sheet in sheets {
        if sheet.typ == SheetType::WorkSheet
            && cells(&mut workbook, &sheet.name)?
                .take(MOST_WORDS)
                .any(may_be_value)
        {
            names.push(sheet.name);
        }
    }
    let name = &names[choose(&names, choice)?];

    let mut text = String::new();
    let (mut row, mut column, mut width) = (0, 0, 0);
    for cell in cells(&mut workbook, name)? {
        let (place, content) = cell?;
        if place <= (row, column) && !text.is_empty() {
            return Err(unusable("workbook", "its cells are out of order"));
        }
        let left = if place.0 > row { 0 } else { column };
        extend(&mut text, "\n", (place.0 - row) as usize, wanted)?;
        extend(&mut text, "\t", (place.1 - left) as usize, wanted)?;
        extend(&mut text, &content, 1, wanted)?;
        (row, column) = place;
        width = width.max(column as usize);
    }
    // The empty cells that end a row are not stored.
    let mut padded = String::new();
    for line in text.lines() {
        let missing = if line.is_empty() {
            0
        } else {
            width - line.matches('\t').count()
        };
        padded += line;
        extend(&mut padded, "\t", missing, wanted)?;
        padded.push('\n');
    }
    Ok(decode::text(padded.as_bytes())?.into_owned())
}

/// Appends `part` so many times. A far cell or a shared string takes more room here than stored.
fn extend(text: &mut String, part: &str, times: usize, wanted: Wanted) -> Result<()> {
    wanted.check_bytes(
        part.len().saturating_mul(times).saturating_add(text.len()),
        UNPACKED,
    )?;
    text.extend(std::iter::repeat_n(part, times));
    Ok(())
}

/// The cells that are not empty.
fn cells<'a>(
    workbook: &'a mut Workbook,
    name: &str,
) -> Result<Box<dyn Iterator<Item = Result<Cell>> + 'a>> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let cells = std::iter::from_fn(move || reader.next_cell_with_formula_metadata().transpose());
    Ok(Box::new(cells.filter_map(|cell| {
        let cell = match cell {
            Ok(cell) => cell,
            Err(error) => return Some(Err(damaged(error))),
        };
        let content = content(&cell.value, cell.formula.is_some());
        (!content.is_empty()).then_some(Ok((cell.pos, content)))
    })))
}

/// What is no value is spelt as an error value, so that it cannot pass for a label: a date is
/// what a spreadsheet makes of a typed 1/4.
fn content(value: &DataRef, is_formula: bool) -> String {
    let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    let one_line = |text: &str| text.replace(is_break, " ").trim().to_owned();
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if number.fract() == 0.0 => number.to_string(),
        DataRef::Float(number) => format!("{number:?}"),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::String(text) => one_line(text),
        DataRef::SharedString(text) => one_line(text),
        DataRef::Error(error) => error.to_string(),
        DataRef::DateTime(_) | DataRef::DateTimeIso(_) | DataRef::DurationIso(_) => "#DATE!".into(),
        DataRef::Empty if is_formula => "#UNCALCULATED!".into(),
        DataRef::Empty => String::new(),
    }
}

fn damaged(error: XlsxError) -> TableError {
    unusable(".xlsx workbook", error)
}

/// The cells of the text.
pub fn grid<'a>(context: &mut Context<'a>) -> Result<Grid<'a>> {
    let mut rows = Vec::new();
    for line in context.text.lines().filter(|line| !line.trim().is_empty()) {
        Problem::check_size(rows.len() + 1, MAX_ROWS, "rows")?;
        let counted = line
            .split('\t')
            .map(|cell| context.count_cell().map(|()| cell));
        rows.push(counted.collect::<Result<Row>>()?);
    }
    Ok(Grid::new(rows, Style::Delimited))
}
