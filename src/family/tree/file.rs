//! The layers of a tree in the codebook file, and the proof that they can be inverted.

use std::io::{self, Write};

use serde::Deserialize;

use super::Tree;
use crate::family::MatcherKind;
use crate::family::capped::{Capped, Item};
use crate::family::file::{Out, lines, value};
use crate::kernel::tree::Layer;
use crate::limits::{TREE_BITS, TREE_LAYERS};
use crate::{CodebookDefect, Error, FrameSize, Result};

/// Its keys in the "frame" of a file.
#[derive(Deserialize)]
pub(super) struct Keys {
    layers: Capped<Stored, TREE_LAYERS>,
}

#[derive(Deserialize)]
struct Stored {
    fields: u8,
    parent_bits: u8,
    data_bits: u8,
    table: Capped<Capped<u16, TREE_BITS>, { 1 << TREE_BITS }>,
}

impl Item for Stored {}

pub(super) fn read(_: MatcherKind, alphabet: usize, size: FrameSize, keys: Keys) -> Result<Tree> {
    let (mut layers, mut values) = (Vec::new(), alphabet);
    for (index, stored) in keys
        .layers
        .all("layers of a tree")?
        .into_iter()
        .enumerate()
        .rev()
    {
        let layer = checked(stored, index == 0, values);
        let layer = layer.map_err(|problem| CodebookDefect::Layer {
            layer: index,
            problem,
        })?;
        values = 1 << layer.parent_bits;
        layers.insert(0, layer);
    }
    let grow = |(bits, nodes): (usize, usize), layer: &Layer| {
        (
            bits.saturating_add(nodes.saturating_mul(layer.data_bits)),
            nodes.saturating_mul(layer.fields),
        )
    };
    let (bits, symbols) = layers.iter().fold((0, 1), grow);
    Error::expect_size("symbols in the leaves of the tree", size.symbols, symbols)?;
    Error::expect_size("data bits in the tables of the tree", size.bits, bits)?;
    Ok(Tree { size, layers })
}

/// A layer whose fields have so many `values`, or what is wrong with it.
fn checked(stored: Stored, is_top: bool, values: usize) -> Result<Layer, String> {
    let mut layer = Layer {
        fields: stored.fields.into(),
        field_bits: values.next_power_of_two().ilog2() as usize,
        parent_bits: stored.parent_bits.into(),
        data_bits: stored.data_bits.into(),
        table: Vec::new(),
    };
    let (address_bits, entry_bits, fields) =
        (layer.address_bits(), layer.entry_bits(), layer.fields);
    if is_top != (layer.parent_bits == 0) {
        return Err(
            "\"parent_bits\" must be 0 in the first layer, which is the top, and in no other"
                .into(),
        );
    } else if address_bits > TREE_BITS || !(1..=TREE_BITS).contains(&entry_bits) {
        return Err(format!(
            "an address has {address_bits} bits and an entry {entry_bits}, but an entry needs at least \
             one, and neither may have more than {TREE_BITS}"
        ));
    } else if stored.table.count() != 1 << address_bits {
        let (count, needed) = (stored.table.count(), 1 << address_bits);
        return Err(format!(
            "the table has {count} entries, but its addresses need {needed}"
        ));
    }
    let mut addresses = vec![None; 1 << entry_bits];
    for (address, entry) in stored
        .table
        .all("entries")
        .into_iter()
        .flatten()
        .enumerate()
    {
        let count = entry.count();
        let entry = entry.all("fields").ok().filter(|_| count == fields);
        let entry =
            entry.ok_or_else(|| format!("entry {address} has {count} fields, not {fields}"))?;
        if let Some(value) = entry.iter().find(|&&value| usize::from(value) >= values) {
            return Err(format!(
                "entry {address} holds {value}, but its fields must be below {values}"
            ));
        }
        let entry = entry.iter().fold(0, |entry, &value| {
            entry << layer.field_bits | usize::from(value)
        });
        if let Some(first) = addresses[entry].replace(address) {
            return Err(format!(
                "entries {first} and {address} are equal, so the table cannot be inverted"
            ));
        }
        layer.table.push(entry as u16);
    }
    Ok(layer)
}

pub(super) fn write(out: &mut Out, layers: &[Layer]) -> io::Result<()> {
    lines(out, "layers", layers, |out, layer| {
        let (t, r, s) = (layer.fields, layer.parent_bits, layer.data_bits);
        write!(
            out,
            r#"{{"fields": {t}, "parent_bits": {r}, "data_bits": {s}, "#
        )?;
        let entries = (0..layer.table.len()).map(|address| Vec::from_iter(layer.values(address)));
        value(out, r#""table": "#, &Vec::from_iter(entries), "}")
    })
}
