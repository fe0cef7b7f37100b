//! From the lists and maps of a literal to a grid.

use std::collections::HashMap;

use super::context::{Context, Wanted};
use super::error::{Excerpt, Problem, Result, TableError};
use super::grid::{self, Grid, Row, Style};
use super::number::whole;
use super::{cell, columns};

pub enum Node<'a> {
    Value(&'a str),
    /// A list of values.
    Row(Row<'a>),
    /// Any other list, with its opening bracket.
    List(&'a str, Vec<Node<'a>>),
    Map(&'a str, Vec<(&'a str, Node<'a>)>),
}

type Entries<'a> = Vec<(&'a str, Node<'a>)>;

pub fn grid<'a>(node: Node<'a>, context: &mut Context<'a>) -> Result<Grid<'a>> {
    match node {
        Node::List(_, mut nodes) if nodes.len() == 1 => grid(nodes.remove(0), context),
        Node::List(_, nodes) if matches!(nodes.first(), Some(Node::Map(..))) => {
            let (names, rows) = records(nodes, context)?;
            Ok(named(names, rows))
        }
        Node::Map(_, entries) => map(entries, context),
        node => Ok(Grid::new(rows(node, context)?, Style::Values)),
    }
}

/// The rows of a list, or of a list of lists.
pub fn rows<'a>(node: Node<'a>, context: &Context) -> Result<Vec<Row<'a>>> {
    match node {
        Node::List(_, mut nodes) if nodes.len() == 1 => rows(nodes.remove(0), context),
        Node::List(_, nodes) => nodes.into_iter().map(|node| row(node, context)).collect(),
        node => Ok(vec![row(node, context)?]),
    }
}

fn row<'a>(node: Node<'a>, context: &Context) -> Result<Row<'a>> {
    match node {
        Node::Value(value) => Ok(vec![value]),
        Node::Row(row) => Ok(row),
        Node::List(_, mut nodes) if nodes.len() == 1 => row(nodes.remove(0), context),
        Node::List(start, _) | Node::Map(start, _) => Err(context.fail(start, Problem::Dimensions)),
    }
}

/// The error for a value that stands among lists.
pub fn misplaced(value: &str, context: &Context) -> TableError {
    match cell::is_number(value) {
        true => context.fail(value, Problem::Dimensions),
        false => context.fail(value, cell::problem(value)),
    }
}

fn named<'a>(names: Row<'a>, rows: Vec<Row<'a>>) -> Grid<'a> {
    Grid {
        names: Some(names),
        ..Grid::new(rows, Style::Delimited)
    }
}

/// A map is a value for each symbol, a document with the array under one key, or a table.
fn map<'a>(mut entries: Entries<'a>, context: &mut Context<'a>) -> Result<Grid<'a>> {
    let keys: Row = entries.iter().map(|&(key, _)| key).collect();
    positions(&keys, context)?;
    if let Some(at) = chosen_key(&entries, context)? {
        // Pandas can write the labels of a vector under a key of their own.
        let index = entries
            .iter()
            .find(|&&(key, _)| key == "index" && keys[at] == "data");
        if let (Some((_, Node::Row(labels))), Node::Row(values)) = (index, &entries[at].1) {
            let rows = grid::transposed(&[labels.clone(), values.clone()], context)?;
            return Ok(named(vec!["", "data"], rows));
        }
        return grid(entries.swap_remove(at).1, context);
    }
    let nodes: Vec<Node> = entries.into_iter().map(|(_, node)| node).collect();
    let are_values = nodes.iter().all(|node| matches!(node, Node::Value(_)));
    let (inner_keys, mut rows) = match nodes.first() {
        Some(Node::Map(..)) => records(nodes, context)?,
        _ => (Vec::new(), self::rows(Node::List("", nodes), context)?),
    };
    if !are_values && !context.wants_matrix() {
        return Ok(named(keys, grid::transposed(&rows, context)?));
    } else if !are_values {
        let options = context.options;
        if !inner_keys.is_empty()
            && options.normalize
            && !options.transpose
            && options.index.is_none()
        {
            let doubt = "the outer keys may be the inputs, or the outputs as pandas writes them";
            let options = "--index yes for inputs, or --transpose for outputs";
            return Err(Problem::Ambiguous(doubt.into(), options).into());
        }
        context.note("each outer key was read as a row; if it is a column, give --transpose");
    }
    // The keys become an index column, which an empty name marks.
    let mut names = inner_keys;
    names.resize(rows.first().map_or(0, Vec::len), "");
    names.insert(0, "");
    rows.iter_mut()
        .zip(keys)
        .for_each(|(row, key)| row.insert(0, key));
    Ok(named(names, rows))
}

/// The one entry that holds the array, if there is such a one.
fn chosen_key(entries: &Entries, context: &mut Context) -> Result<Option<usize>> {
    if let Some(name) = context.column.take() {
        let at = entries.iter().position(|&(key, _)| key == name);
        return Ok(Some(at.ok_or(Problem::NoSuchColumn(name.into()))?));
    }
    let arrays = (0..entries.len()).filter(|&at| !matches!(entries[at].1, Node::Value(_)));
    let usual = arrays.clone().filter(|&at| {
        let key = entries[at].0;
        key == "data" || cell::is_usual_name(key, context.wanted)
    });
    let is_matrix = |&at: &usize| matches!(entries[at].1, Node::List(..));
    let matrices = arrays
        .clone()
        .filter(is_matrix)
        .filter(|_| context.wanted == Wanted::Matrix);
    let chosen = columns::only(arrays)
        .or(columns::only(matrices))
        .or(columns::only(usual));
    if let Some(at) = chosen.filter(|_| entries.len() > 1) {
        let key = Excerpt::from(entries[at].0);
        context.note(format!("read the key {key}; for another, give FILE:KEY"));
    }
    Ok(chosen)
}

fn positions<'a>(keys: &[&'a str], context: &Context) -> Result<HashMap<&'a str, usize>> {
    let mut positions = HashMap::new();
    for (at, &key) in keys.iter().enumerate() {
        if positions.insert(key, at).is_some() {
            return Err(context.fail(key, Problem::RepeatedKey(key.into())));
        }
    }
    Ok(positions)
}

/// The keys of the first map, and the values of each map in that order.
fn records<'a>(nodes: Vec<Node<'a>>, context: &Context) -> Result<(Row<'a>, Vec<Row<'a>>)> {
    let names: Row = match nodes.first() {
        Some(Node::Map(_, entries)) => entries.iter().map(|&(key, _)| key).collect(),
        _ => Vec::new(),
    };
    let positions = positions(&names, context)?;
    let record = |node| {
        let (start, entries) = match node {
            Node::Map(start, entries) => (start, entries),
            Node::Row(row) => (row.first().copied().unwrap_or_default(), Vec::new()),
            Node::Value(start) | Node::List(start, _) => (start, Vec::new()),
        };
        let mut values = vec![None; names.len()];
        for (key, node) in entries {
            let Node::Value(value) = node else {
                return Err(context.fail(key, Problem::Dimensions));
            };
            match positions.get(key) {
                Some(&at) if values[at].is_none() => values[at] = Some(value),
                _ => return Err(context.fail(key, Problem::Keys)),
            }
        }
        let values: Option<Row> = values.into_iter().collect();
        values.ok_or_else(|| context.fail(start, Problem::Keys))
    };
    let rows = nodes.into_iter().map(record).collect::<Result<_>>()?;
    Ok((names, rows))
}

/// The array in a call such as `array(node, dtype=…)`. Only R has settings that matter: it fills
/// the shape in `nrow` and `ncol`, or in `dim`, column by column unless `byrow` is set.
pub fn reshaped<'a>(
    node: Node<'a>,
    name: &str,
    unnamed: &[&'a str],
    settings: &Entries<'a>,
    context: &mut Context,
) -> Result<Node<'a>> {
    let setting = |name: &str| match settings.iter().find(|&&(key, _)| key == name) {
        Some(&(_, Node::Value(value))) => Some(value),
        _ => None,
    };
    let size = |text: &str| usize::try_from(whole(text.trim_end_matches('L'))?).ok();
    let sizes = match settings
        .iter()
        .find(|&&(key, _)| key == "dim" || key == ".Dim")
    {
        Some((key, Node::Row(sizes))) if sizes.len() > 2 => {
            return Err(context.fail(key, Problem::Dimensions));
        }
        Some((_, Node::Row(sizes))) => sizes,
        _ => unnamed,
    };
    let nrow = setting("nrow").or(sizes.first().copied()).map(size);
    let ncol = setting("ncol").or(sizes.get(1).copied()).map(size);
    let is_r = matches!(name, "matrix" | "structure" | "array");
    let values = match node {
        Node::Row(values) if is_r && nrow.or(ncol).flatten().is_some() => values,
        node => {
            return match unnamed.iter().find(|text| cell::is_number(text)) {
                Some(number) => Err(context.fail(number, Problem::Dimensions)),
                None => Ok(node),
            };
        }
    };
    let start = values.first().copied().unwrap_or_default();
    let other = |size: Option<usize>| values.len().checked_div(size?);
    let height = nrow.unwrap_or_else(|| other(ncol.flatten())).unwrap_or(0);
    let width = ncol.unwrap_or_else(|| other(Some(height))).unwrap_or(0);
    if values.is_empty() || height.checked_mul(width) != Some(values.len()) {
        return Err(context.fail(start, Problem::Reshape(values.len())));
    }
    Problem::check_size(height, super::context::MAX_ROWS, "rows")?;
    let (down, across) = match setting("byrow").or(unnamed.get(2).copied()) {
        Some("TRUE" | "T" | "1") => (width, 1),
        _ => (1, height),
    };
    let row = |i| Node::Row((0..width).map(|j| values[i * down + j * across]).collect());
    Ok(Node::List(start, (0..height).map(row).collect()))
}
