//! Lines of cells: finding the separator, and what commas and semicolons mean.

use super::cell;
use super::context::{Context, MAX_ROWS};
use super::error::{Problem, Result};
use super::grid::{Grid, Row, Style};
use super::number::{self, Decimal};
use super::split::{Commas, fields, is_numeric, unquoted, words};

#[derive(Clone, Copy)]
struct Dialect {
    /// `None` for white space.
    separator: Option<u8>,
    commas: Commas,
}

pub fn read<'a>(lines: &[&'a str], context: &mut Context<'a>) -> Result<Grid<'a>> {
    let declared = lines.first().and_then(|line| declared_separator(line));
    let lines = &lines[usize::from(declared.is_some())..];
    let rows = lines
        .iter()
        .flat_map(|line| unframed(line))
        .take(MAX_ROWS + 1);
    let mut lines: Vec<&str> = rows.collect();
    Problem::check_size(lines.len(), MAX_ROWS, "rows")?;
    // Semicolons that only ever end a line of a matrix separate no cells.
    let ended = |line: &'a str| line.trim_end().strip_suffix(';').unwrap_or(line);
    if context.wants_matrix() && !lines.iter().any(|line| ended(line).contains(';')) {
        lines.iter_mut().for_each(|line| *line = ended(line));
    }
    if let [only] = &mut lines[..] {
        *only = without_name(only);
        if only.matches(['"', '\'']).count() == 2 {
            *only = unquoted(only.trim());
        }
    }
    let has_digit = |line: &&str| line.bytes().any(|byte| byte.is_ascii_digit());
    let data: Vec<&str> = lines.iter().copied().filter(has_digit).collect();

    let separator = declared.or_else(|| b";\t|&".iter().copied().find(|&s| separates(s, &data)));
    let commas = match declared {
        Some(b',') => Commas::Separate,
        _ => comma_role(&lines, &data, separator, context),
    };
    let dialect = Dialect {
        separator: separator.or_else(|| has_comma_separator(&data, commas).then_some(b',')),
        commas,
    };
    if separator == Some(b';') && dialect.semicolons_end_rows(&data) {
        return dialect.typed_rows(&lines, context);
    }

    let mut rows = Vec::with_capacity(lines.len());
    for line in lines {
        let row = dialect.cells(line, context)?;
        // A lone "" is how a table of one column writes a missing value.
        if row.len() == 1 || row.iter().any(|cell| !cell.is_empty()) {
            rows.push(row);
        }
    }
    let style = match dialect.separator {
        Some(_) => Style::Delimited,
        None => Style::Spaced,
    };
    Ok(Grid::new(rows, style))
}

/// Reads Excel's `sep=;`.
fn declared_separator(line: &str) -> Option<u8> {
    match unquoted(line).strip_prefix("sep=")?.as_bytes() {
        &[separator] if separator != b' ' => Some(separator),
        _ => None,
    }
}

/// The rows on `line`, without the borders of Markdown or the commands of LaTeX.
fn unframed(line: &str) -> impl Iterator<Item = &str> {
    let text = line.trim();
    let markdown = text.strip_prefix('|').and_then(|row| row.strip_suffix('|'));
    let latex = text
        .split_once("\\begin{")
        .and_then(|(_, rest)| rest.split_once('}'));
    let body = latex.map(|(_, rest)| match rest.strip_prefix('{') {
        Some(alignment) => alignment.split_once('}').map_or(rest, |(_, rows)| rows),
        None => rest,
    });
    let line = markdown.or(body).unwrap_or(line);
    let line = line.split_once("\\end{").map_or(line, |(rows, _)| rows);
    // Elsewhere two backslashes are part of a label or a path.
    let is_latex = latex.is_some() || line.contains('&') || text.ends_with("\\\\");
    let rows = line.splitn(if is_latex { usize::MAX } else { 1 }, "\\\\");
    rows.filter(|row| !matches!(row.trim(), "" | "\\hline"))
}

/// `line` without a leading `p =` or `p:`.
fn without_name(line: &str) -> &str {
    let is_name = |name: &str| {
        name.trim().starts_with(char::is_alphabetic) && !name.contains([',', ';', '/', '.'])
    };
    match line.split_once('=').or(line.split_once(": ")) {
        Some((name, values)) if is_name(name) => values,
        _ => line,
    }
}

/// Whether `test` holds for most lines. Titles come first, so the last line breaks a tie.
fn mostly(lines: &[&str], test: impl Fn(&str) -> bool) -> bool {
    let count = lines.iter().filter(|line| test(line)).count();
    2 * count + usize::from(lines.last().is_some_and(|line| test(line))) > lines.len()
}

/// Whether `separator` stands beside numbers, and not just in a label or an indent.
fn separates(separator: u8, data: &[&str]) -> bool {
    mostly(data, |line| {
        let cells = || fields(line, separator, Commas::Separate).map(unquoted);
        let is_value = |cell: &str| is_numeric(cell) || cell::is_number(cell);
        line.trim().contains(char::from(separator))
            && cells().nth(1).is_some()
            && cells().any(is_value)
    })
}

fn has_comma_separator(data: &[&str], commas: Commas) -> bool {
    let is_cut = |line: &str| fields(line, b',', commas).nth(1).is_some();
    let is_list = |line: &&str| is_numeric(line) && is_cut(line);
    mostly(data, is_cut) || data.iter().any(is_list)
}

/// What the words that have a comma before a digit look like.
#[derive(Default)]
struct CommaEvidence {
    /// Those that can be one number, such as `0,25`.
    numbers: usize,
    /// Those that cannot, such as `0.5,0.5` and `A,3`.
    lists: usize,
    /// Whether one is a number only with a decimal comma.
    needs_decimal_comma: bool,
    /// Whether one has white space between it and another number.
    is_spaced: bool,
}

impl CommaEvidence {
    fn gather(data: &[&str], separator: Option<u8>) -> Self {
        let mut evidence = Self::default();
        for line in data.iter().filter(|line| line.contains(',')) {
            match separator {
                Some(separator) => fields(line, separator, Commas::Separate)
                    .filter(|cell| is_numeric(cell))
                    .for_each(|cell| evidence.add(cell)),
                None => evidence.add(line),
            }
        }
        evidence
    }

    fn add(&mut self, text: &str) {
        let before = self.numbers;
        for word in words(text).map(|word| word.trim_end_matches(',')) {
            if word.starts_with('"') || !word.contains(',') {
                continue;
            } else if cell::is_number(word) {
                self.numbers += 1;
                self.needs_decimal_comma |= number::parse(word, Decimal::Point).is_none();
            } else {
                self.lists += 1;
            }
        }
        let mut numbers = words(text).filter(|word| is_numeric(word));
        self.is_spaced |= self.numbers > before && numbers.nth(1).is_some();
    }
}

/// Decides whether `1,5` is one number or two.
fn comma_role(
    lines: &[&str],
    data: &[&str],
    separator: Option<u8>,
    context: &mut Context,
) -> Commas {
    let evidence = CommaEvidence::gather(data, separator);
    let is_apart = evidence.is_spaced || separator.is_some() && data.len() > 1;
    match context.options.decimal {
        _ if evidence.numbers == 0 => return Commas::Separate,
        _ if evidence.lists > 0 && !(is_apart && evidence.numbers > evidence.lists) => {
            return Commas::Separate;
        }
        Some(Decimal::Comma) => return Commas::InNumbers,
        Some(Decimal::Point) if evidence.needs_decimal_comma => return Commas::Separate,
        _ => {}
    }
    let is_column = separator.is_none() && !is_apart;
    if !is_apart && context.wants_matrix() || is_column && data.len() == 1 {
        return Commas::Separate;
    }
    let (role, note) = if is_column && is_pair_table(lines) {
        let note =
            "commas were read as separators; if they are decimal marks, give --decimal comma";
        (Commas::Separate, note)
    } else {
        let note =
            "commas were read as decimal marks; if they are separators, give --decimal point";
        (Commas::InNumbers, note)
    };
    if context.options.decimal.is_none() && (separator.is_none() || data.len() == 1) {
        context.note(note);
    }
    role
}

/// Whether lines such as `2,25` are more likely a symbol and its count than a column of decimals:
/// they have a header of two names, or their first halves count up.
fn is_pair_table(lines: &[&str]) -> bool {
    let pairs = || lines.iter().filter_map(|line| line.trim().split_once(','));
    let is_name = |half: &str| !half.starts_with(' ') && cell::kind(half) == cell::Kind::Word;
    let is_header =
        |(first, second): (&str, &str)| is_name(second) || is_name(first) && second.is_empty();
    let firsts = pairs()
        .map(|(first, _)| first)
        .filter(|first| cell::is_number(first));
    let is_whole_table = lines
        .iter()
        .all(|line| line.contains(',') || !is_numeric(line));
    let counts = cell::numbers(firsts).is_some_and(|firsts| cell::counts_up(&firsts));
    is_whole_table && (counts || pairs().any(is_header))
}

impl Dialect {
    /// The numbers in a cell that holds several, as when a line mixes separators.
    fn pieces(self, cell: &str) -> impl Iterator<Item = &str> {
        let cell = cell.strip_suffix(',').unwrap_or(cell);
        fields(cell, b',', self.commas)
            .flat_map(|field| words(field).chain(field.is_empty().then_some(field)))
    }

    fn is_list(self, cell: &str) -> bool {
        cell.bytes().any(|byte| matches!(byte, b' ' | b',' | b'\t'))
            && is_numeric(cell)
            && (cell.ends_with(',') || self.pieces(cell).nth(1).is_some())
    }

    /// Whether the text is like `1 0; 0.1 0.9`.
    fn semicolons_end_rows(self, data: &[&str]) -> bool {
        mostly(data, |line| {
            fields(line, b';', self.commas).any(|cell| self.is_list(cell))
        })
    }

    fn typed_rows<'a>(self, lines: &[&'a str], context: &mut Context<'a>) -> Result<Grid<'a>> {
        let titles = lines.iter().take_while(|line| {
            !line.contains(';') && words(line).all(|word| cell::kind(word) == cell::Kind::Word)
        });
        let (titles, lines) = lines.split_at(titles.count());
        context.note_skipped(titles);
        let mut rows = Vec::new();
        let texts = lines
            .iter()
            .flat_map(|line| fields(line, b';', self.commas));
        for text in texts.filter(|text| !text.is_empty()) {
            Problem::check_size(rows.len() + 1, MAX_ROWS, "rows")?;
            let counted = self
                .pieces(text)
                .map(|cell| context.count_cell().map(|()| cell));
            rows.push(counted.collect::<Result<Row>>()?);
        }
        Ok(Grid::new(rows, Style::Values))
    }

    fn cells<'a>(self, line: &'a str, context: &mut Context) -> Result<Row<'a>> {
        let mut row = Vec::new();
        let mut push = |cell: &'a str| context.count_cell().map(|()| row.push(unquoted(cell)));
        match self.separator {
            None => words(line).try_for_each(push)?,
            Some(separator) => fields(line, separator, self.commas).try_for_each(|cell| {
                if self.is_list(cell) && !is_spaced_thousands(cell) {
                    self.pieces(cell).try_for_each(&mut push)
                } else {
                    push(cell)
                }
            })?,
        }
        row.shrink_to_fit();
        Ok(row)
    }
}

/// Whether a cell is like `1 250`, which may be one number or two, and so is left to be refused.
fn is_spaced_thousands(cell: &str) -> bool {
    cell.contains(' ') && cell::is_number(&cell.replace(' ', "_"))
}
