//! The wiring of a tree, as moves between rows.

use std::ops::Range;

use super::rows::{self, FRAMES, Move, Row, TILE};
use crate::FrameSize;
use crate::kernel::Backend;
use crate::kernel::simd::dispatch;

/// The equal tables at one depth of a tree.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    /// The fields in an entry, t: one for each child, or in a leaf for each symbol.
    pub fields: usize,
    pub field_bits: usize,
    /// The upper bits of an address, r, which are a field of the parent's entry.
    pub parent_bits: usize,
    /// The lower bits of an address, s, which are data.
    pub data_bits: usize,
    /// The entry at each address, its first field highest.
    pub table: Vec<u16>,
}

impl Layer {
    pub(crate) fn address_bits(&self) -> usize {
        self.parent_bits + self.data_bits
    }

    pub(crate) fn entry_bits(&self) -> usize {
        self.fields * self.field_bits
    }

    /// The fields of an entry, from the first.
    pub(crate) fn values(&self, address: usize) -> impl Iterator<Item = u16> {
        let (entry, mask) = (self.table[address], u16::MAX >> (16 - self.field_bits));
        (0..self.fields)
            .rev()
            .map(move |below| entry >> (below * self.field_bits) & mask)
    }

    /// The address of each entry, and all ones for one that the table lacks.
    pub(crate) fn inverse(&self) -> Vec<u16> {
        let mut addresses = vec![u16::MAX; 1 << self.entry_bits()];
        for (address, &entry) in self.table.iter().enumerate() {
            addresses[usize::from(entry)] = address as u16;
        }
        addresses
    }
}

/// The moves that fill a layer's nodes, and the table that then replaces these.
struct Stage {
    moves: Vec<Move>,
    rows: Range<usize>,
    table: Table,
    /// Whether the top bit of a node then says that the table lacks it.
    checks: bool,
}

enum Table {
    /// A node has one row. Unless the table is `wide`, its halves are equal.
    Bytes { table: Box<[u8; 256]>, wide: bool },
    /// A node has two rows, the low byte first.
    Words(Vec<u16>),
}

pub(super) struct Program {
    pub rows: usize,
    /// The rows of the bytes of a frame. Up to a whole tile, the rows after them are spare.
    input: Range<usize>,
    stages: Vec<Stage>,
    /// The moves that fill the output.
    moves: Vec<Move>,
    output: Range<usize>,
}

impl Program {
    /// The matcher for symbols that are packed to `width` bits, or its `inverse`, which has every
    /// wire reversed.
    pub fn new(layers: &[Layer], size: FrameSize, width: usize, inverse: bool) -> Self {
        // The places of bits are counted from the lowest of the first row.
        let node_bits = |layer: &Layer| layer.entry_bits().next_multiple_of(8);
        let field = |(layer, first): (&Layer, usize), child: usize| {
            let below = layer.fields - 1 - child % layer.fields;
            first + child / layer.fields * node_bits(layer) + below * layer.field_bits
        };
        let (mut wires, mut spans, mut parent) = (Vec::new(), Vec::new(), (&layers[0], 0));
        let (mut nodes, mut first, mut taken) = (1, size.bits.next_multiple_of(8 * TILE), 0);
        for layer in layers {
            for node in 0..nodes {
                let (place, s) = (first + node * node_bits(layer), layer.data_bits);
                wires.extend((0..s).map(|bit| [(taken + bit) ^ 7, place + s - 1 - bit]));
                wires.extend(
                    (0..layer.parent_bits).map(|bit| [field(parent, node) + bit, place + s + bit]),
                );
                taken += s;
            }
            let end = first + nodes * node_bits(layer);
            spans.push((layer, first / 8..end / 8));
            (parent, nodes, first) = ((layer, first), nodes * layer.fields, end);
        }
        // Leaves that are bytes of packed symbols need no moves.
        let leaves = parent.0;
        let is_packed = leaves.field_bits == width && leaves.entry_bits() == 8;
        for symbol in (0..size.symbols).filter(|_| !is_packed) {
            // Symbols of two bytes are packed as they lie in memory.
            let swap = if width == 16 && cfg!(target_endian = "little") {
                15
            } else {
                7
            };
            let packed = |bit| first + (((symbol + 1) * width - 1 - bit) ^ swap);
            wires.extend(
                (0..leaves.field_bits).map(|bit| [field(parent, symbol) + bit, packed(bit)]),
            );
        }
        let start = if is_packed { parent.1 / 8 } else { first / 8 };
        let mut ports = [
            0..size.bits.div_ceil(8),
            start..start + size.symbols * width / 8,
        ];
        let rows = ports[1].end + TILE;

        if inverse {
            wires.iter_mut().for_each(|wire| wire.reverse());
            spans.reverse();
            ports.reverse();
        }
        let [input, output] = ports;
        wires.sort_unstable_by_key(|&[_, to]| to);
        let into = |rows: &Range<usize>| {
            let [start, end] =
                [rows.start, rows.end].map(|row| wires.partition_point(|wire| wire[1] < 8 * row));
            Move::all(&wires[start..end])
        };
        let stage = |(layer, rows): (&Layer, Range<usize>)| Stage {
            moves: into(&rows),
            rows,
            table: Table::new(layer, inverse),
            checks: inverse && layer.address_bits() < node_bits(layer),
        };
        Self {
            rows,
            input,
            stages: spans.into_iter().map(stage).collect(),
            moves: if is_packed && !inverse {
                Vec::new()
            } else {
                into(&output)
            },
            output,
        }
    }

    pub fn bytes(&self) -> usize {
        let tables = self.stages.iter().map(|stage| match &stage.table {
            Table::Bytes { table, .. } => table.len(),
            Table::Words(table) => size_of_val(&table[..]),
        });
        let lists = self
            .stages
            .iter()
            .map(|stage| &stage.moves)
            .chain([&self.moves]);
        tables
            .chain(lists.map(|moves| size_of_val(&moves[..])))
            .sum()
    }

    /// Turns a batch of frames into another, and says which are valid. Both have room for a tile
    /// more.
    pub fn run(
        &self,
        backend: Backend,
        rows: &mut [Row],
        input: &[u8],
        output: &mut [u8],
    ) -> [bool; FRAMES] {
        assert!(rows.len() >= self.rows);
        dispatch!(backend, |simd| {
            for at in (0..self.input.len()).step_by(TILE) {
                rows::read(
                    simd,
                    &input[at..],
                    self.input.len(),
                    &mut rows[self.input.start + at..],
                );
            }
            let mut faults = Row::ZERO;
            for stage in &self.stages {
                // SAFETY: every move is between rows of this program.
                unsafe { rows::apply(simd, &stage.moves, rows) };
                let nodes = &mut rows[stage.rows.clone()];
                let step = match &stage.table {
                    Table::Bytes { table, wide } => {
                        rows::look_up_bytes(simd, table, *wide, nodes);
                        1
                    }
                    Table::Words(table) => {
                        rows::look_up_words(table, nodes);
                        2
                    }
                };
                if stage.checks {
                    rows::merge(simd, nodes[step - 1..].iter().step_by(step), &mut faults);
                }
            }
            // SAFETY: as above.
            unsafe { rows::apply(simd, &self.moves, rows) };
            // The last tile may reach into the next frame, whose own bytes must come later.
            for at in (0..self.output.len()).step_by(TILE).rev() {
                rows::write(
                    simd,
                    &rows[self.output.start + at..],
                    &mut output[at..],
                    self.output.len(),
                );
            }
            rows::without_top_bit(simd, &faults)
        })
    }
}

impl Table {
    fn new(layer: &Layer, inverse: bool) -> Self {
        let table = if inverse {
            layer.inverse()
        } else {
            layer.table.clone()
        };
        match layer.entry_bits() {
            ..=8 => Self::Bytes {
                table: Box::new(std::array::from_fn(|i| table[i % table.len()] as u8)),
                wide: table.len() > 128,
            },
            _ => Self::Words(table),
        }
    }
}
