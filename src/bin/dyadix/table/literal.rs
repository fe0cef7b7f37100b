//! Arrays in brackets, as JSON, Python, MATLAB, R, Julia, Mathematica, C and Rust write them.
//! One grammar serves them all.

use super::context::{Context, MAX_ROWS};
use super::error::{Problem, Result};
use super::grid::{self, Grid, Row};
use super::number::whole;
use super::object::{self, Node};
use super::opening::{find_start, is_known_call, is_wrapper};
use super::scanner::Scanner;
use super::{cell, console, lines};

/// Brackets inside brackets.
const MAX_DEPTH: usize = 32;

/// Reads the text as a literal; `None` if it holds none.
pub fn read<'a>(context: &mut Context<'a>) -> Result<Option<Grid<'a>>> {
    const MOST_TITLES: usize = 100;
    let mut titles = Vec::new();
    for line in lines::content(context.text).take(MOST_TITLES) {
        if let Some((factor, start)) = find_start(line.trim()) {
            context.note_skipped(&titles);
            let mut parser = Parser {
                scanner: Scanner::new(context.onwards(start)),
                context,
                lists: 0,
            };
            let (node, scale) = parser.document()?;
            if !context.wants_matrix() && line.split(' ').any(has_decimal_comma) {
                context.note(
                    "commas in brackets were read as separators; write decimals with a point",
                );
            }
            let grid = object::grid(node, context)?;
            let scale = scale * factor;
            return Ok(Some(Grid { scale, ..grid }));
        }
        let last = line.trim_end().rsplit([' ', '\t', ',', ';']).next();
        let is_data = last.is_some_and(cell::is_number) && !line.contains('=');
        if is_data || console::r_mark(line.trim()).is_some() {
            break;
        } else if !line.trim_end().ends_with('=') && !line.starts_with("Out[") {
            titles.push(line);
        }
    }
    Ok(None)
}

/// Whether a word such as `0,25]` stands between spaces, as a number would.
fn has_decimal_comma(word: &str) -> bool {
    let number = word.trim_end_matches([']', ')', '}', ';', ',']);
    number.starts_with("0,") && cell::is_number(number)
}

struct Parser<'a, 'c> {
    scanner: Scanner<'a>,
    context: &'c mut Context<'a>,
    lists: usize,
}

/// What stands between two brackets.
#[derive(Default)]
struct Contents<'a> {
    /// The values since the last row ended.
    row: Row<'a>,
    /// The rows that have ended, and the lists.
    nodes: Vec<Node<'a>>,
    /// What follows a `key:` or a `name=`.
    entries: Vec<(&'a str, Node<'a>)>,
}

impl<'a> Contents<'a> {
    fn end_row(&mut self) {
        if !self.row.is_empty() {
            self.row.shrink_to_fit();
            self.nodes.push(Node::Row(std::mem::take(&mut self.row)));
        }
    }
}

impl<'a> Parser<'a, '_> {
    /// One literal and the factor after it, or several, one to a line.
    fn document(&mut self) -> Result<(Node<'a>, f64)> {
        let start = self.scanner.rest;
        let mut nodes = vec![self.element(0)?];
        let mut scale = 1.0;
        loop {
            self.scanner.skip_space();
            let rest = self.scanner.rest;
            if rest.is_empty() || rest.starts_with("```") || lines::after_prompt(rest).is_some() {
                if self.scanner.skip_line() {
                    continue;
                }
                break;
            } else if self.scanner.eat_any(&[";", ",", ">"]) {
                continue;
            } else if nodes.len() == 1 && self.scanner.eat_any(&["'", ".'", ".T"]) {
                let node = nodes.remove(0);
                nodes.push(self.transposed(node)?);
            } else if let Some(factor) = self.scanner.factor() {
                // Times an integer, MATLAB scales a list and Python repeats it.
                if rest.starts_with('*') && factor.fract() == 0.0 {
                    return Err(self.computation(rest));
                }
                scale *= factor;
            } else if rest.starts_with(['[', '{', '(']) && scale == 1.0 {
                nodes.push(self.element(0)?);
            } else if find_start(rest.lines().next().unwrap_or(rest)).is_some() {
                return Err(self.context.fail_line(rest, Problem::SecondVariable));
            } else {
                return Err(self.unexpected(rest));
            }
        }
        // NumPy shortens a long vector to three values on either side of its dots.
        if self.scanner.continuations == 1
            && matches!(&nodes[..], [Node::Row(row)] if row.len() == 6)
        {
            self.context.note(
                "... was read as MATLAB's continued line; if NumPy printed it, values are missing",
            );
        }
        Ok((Node::List(start, nodes), scale))
    }

    /// A value, a list or a call.
    fn element(&mut self, depth: usize) -> Result<Node<'a>> {
        let start = self.scanner.rest;
        self.context.count_cell()?;
        if start.starts_with(['"', '\'']) {
            let string = self.scanner.string();
            return string
                .map(Node::Value)
                .ok_or_else(|| self.context.fail(start, Problem::Unclosed));
        }
        let name = self.scanner.word();
        let close = match self.scanner.rest.bytes().next() {
            Some(b'[') => "]",
            Some(b'(') => ")",
            Some(b'{') => "}",
            _ if name.is_empty() => return Err(self.unexpected(start)),
            _ => return Ok(Node::Value(name)),
        };
        if !name.is_empty() && !is_known_call(name) {
            return Err(self.context.fail(name, Problem::Computation(name.into())));
        }
        Problem::check_size(depth + 1, MAX_DEPTH, "levels of nesting")?;
        self.scanner.rest = &self.scanner.rest[1..];
        let contents = self.contents(start, close, depth + 1)?;
        self.call(name, start, close, contents)
    }

    fn contents(&mut self, start: &'a str, close: &str, depth: usize) -> Result<Contents<'a>> {
        let mut contents = Contents::default();
        let mut expects_value = true;
        let mut line_breaks = Vec::new();
        loop {
            let is_new_line = self.scanner.skip_space();
            let rest = self.scanner.rest;
            if rest.is_empty() {
                return Err(self.context.fail(start, Problem::Unclosed));
            } else if self.scanner.eat_any(&[close]) {
                break;
            } else if self.scanner.eat_any(&[";"]) {
                if start.starts_with("vec!") {
                    return Err(self.computation(start));
                }
                self.end_row(&mut contents)?;
                line_breaks.clear();
                expects_value = true;
                continue;
            } else if self.scanner.eat_any(&[","]) {
                if std::mem::replace(&mut expects_value, true) {
                    return Err(self.context.fail(rest, Problem::EmptyCell));
                }
                continue;
            }
            // A new line starts a row in MATLAB and Julia, and means nothing to NumPy.
            if is_new_line && depth == 1 && start.starts_with('[') && !contents.row.is_empty() {
                if self.context.wants_matrix() {
                    self.end_row(&mut contents)?;
                } else if !expects_value {
                    line_breaks.push(contents.row.len());
                }
            }
            expects_value = false;
            match self.element(depth)? {
                Node::Value(key) if self.scanner.eat_key_sign() => {
                    // As in the range [1:4].
                    if start.starts_with(['[', '(']) {
                        return Err(self.computation(start));
                    }
                    self.count_list()?;
                    self.scanner.skip_space();
                    contents.entries.push((key, self.entry(key, depth)?));
                }
                Node::Value(value) => contents.row.push(value),
                list => {
                    if let Some(value) = contents.row.first() {
                        return Err(object::misplaced(value, self.context));
                    }
                    self.count_list()?;
                    contents.nodes.push(list);
                }
            }
        }
        if let Some(&width @ 2..) = line_breaks.first()
            && contents.row.len() == width * (line_breaks.len() + 1)
        {
            let lines = line_breaks.len() + 1;
            self.context.note(format!(
                "{lines} lines of {width} values were read as one vector"
            ));
        }
        Ok(contents)
    }

    /// What follows `key` and its sign. R writes the shape of a 2×3 matrix as the range `2:3`.
    fn entry(&mut self, key: &str, depth: usize) -> Result<Node<'a>> {
        match self.element(depth)? {
            Node::Value(rows) if matches!(key, "dim" | ".Dim") && self.scanner.eat_any(&[":"]) => {
                let columns = self.scanner.word();
                match whole(rows).zip(whole(columns)).map(|(a, b)| a.abs_diff(b)) {
                    Some(1) => Ok(Node::Row(vec![rows, columns])),
                    _ => Err(self.context.fail(rows, Problem::Dimensions)),
                }
            }
            node => Ok(node),
        }
    }

    /// The value of `name(contents)`, where the name may be empty.
    fn call(
        &mut self,
        name: &str,
        start: &'a str,
        close: &str,
        mut contents: Contents<'a>,
    ) -> Result<Node<'a>> {
        let is_wrapper = is_wrapper(name) && close == ")";
        if is_wrapper && contents.nodes.is_empty() && contents.row.len() == 1 {
            return Ok(Node::Value(contents.row[0]));
        } else if is_wrapper && contents.nodes.len() == 1 {
            let node = contents.nodes.remove(0);
            return object::reshaped(node, name, &contents.row, &contents.entries, self.context);
        } else if let Some(&(key, _)) = contents.entries.first() {
            if !contents.row.is_empty() || !contents.nodes.is_empty() {
                return Err(self.unexpected(key));
            }
            let map = Node::Map(start, contents.entries);
            return match name {
                "cbind" => Err(self.unexpected(key)),
                _ => Ok(map),
            };
        } else if contents.nodes.is_empty() {
            contents.row.shrink_to_fit();
            return Ok(Node::Row(contents.row));
        }
        contents.end_row();
        let list = Node::List(start, contents.nodes);
        match name {
            "cbind" => self.transposed(list),
            _ => Ok(list),
        }
    }

    fn transposed(&mut self, node: Node<'a>) -> Result<Node<'a>> {
        let rows = object::rows(node, self.context)?;
        let start = rows.iter().flatten().next().copied().unwrap_or_default();
        // Counting these as cells bounds the work of transposing again and again.
        rows.iter()
            .flatten()
            .try_for_each(|_| self.context.count_cell())?;
        let columns = grid::transposed(&rows, self.context)?;
        Ok(Node::List(
            start,
            columns.into_iter().map(Node::Row).collect(),
        ))
    }

    fn end_row(&mut self, contents: &mut Contents<'a>) -> Result<()> {
        contents.end_row();
        self.count_list()
    }

    fn count_list(&mut self) -> Result<()> {
        self.lists += 1;
        Problem::check_size(self.lists, MAX_ROWS, "lists and keys")
    }

    fn computation(&self, text: &str) -> super::TableError {
        let line = text.lines().next().unwrap_or(text);
        self.context.fail(text, Problem::Computation(line.into()))
    }

    fn unexpected(&self, text: &str) -> super::TableError {
        let line = text.lines().next().unwrap_or(text);
        let problem = match line {
            "" => Problem::EmptyCell,
            _ => Problem::Unexpected(line.into()),
        };
        self.context.fail(text, problem)
    }
}
