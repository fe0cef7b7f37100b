//! The shapes that a tree may have, built from the leaves up, and the sizes that they fit.

use std::collections::HashMap;

use crate::family::TreeLayer;
use crate::{FrameSize, limits};

/// What is left to the layers that have not been chosen yet. Each layer leaves a lesser one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Rest {
    is_leaf: bool,
    /// The fields that the next layer must fill: at first the symbols.
    pub fields: usize,
    pub field_bits: usize,
    /// The values that a field may have.
    pub values: usize,
    pub data_bits: usize,
}

/// The trees on one alphabet whose tables are within bounds.
pub(super) struct Shapes {
    pub table_bits: usize,
    pub entry_bits: usize,
    symbol_bits: usize,
    usable: usize,
    known: HashMap<Rest, bool>,
}

impl Shapes {
    pub fn new([table_bits, entry_bits]: [usize; 2], symbol_bits: usize, usable: usize) -> Self {
        Self {
            table_bits,
            entry_bits,
            symbol_bits,
            usable,
            known: HashMap::new(),
        }
    }

    /// A frame, before its leaves are chosen.
    pub fn whole(&self, size: FrameSize) -> Rest {
        Rest {
            fields: size.symbols,
            field_bits: self.symbol_bits,
            values: self.usable,
            data_bits: size.bits,
            is_leaf: true,
        }
    }

    /// The next layers of all the trees that complete `rest`, and what each leaves. The top leaves
    /// one field of no bits.
    pub fn next(&mut self, rest: Rest) -> Vec<(TreeLayer, Rest)> {
        let mut layers = self.candidates(rest);
        layers.retain(|&(_, rest)| self.can_complete(rest));
        layers
    }

    fn candidates(&self, rest: Rest) -> Vec<(TreeLayer, Rest)> {
        let mut layers = Vec::new();
        let fewest = if rest.is_leaf { 1 } else { 2 };
        let choices = fewest..=self.entry_bits / rest.field_bits;
        for fields in choices.filter(|&fields| rest.fields.is_multiple_of(fields)) {
            let nodes = rest.fields / fields;
            let address_bits = FrameSize::max_bits(rest.values, fields).min(self.table_bits);
            let widths = match nodes {
                1 => 0..=0,
                _ => 1..=address_bits.min(self.entry_bits / 2),
            };
            for parent_bits in widths {
                let most = (address_bits - parent_bits).min(rest.data_bits / nodes);
                let least = rest.data_bits.div_ceil(nodes).saturating_sub(parent_bits);
                layers.extend((least..=most).map(|data_bits| {
                    let shape = TreeLayer {
                        fields,
                        parent_bits,
                        data_bits,
                    };
                    let rest = Rest {
                        fields: nodes,
                        field_bits: parent_bits,
                        values: 1 << parent_bits,
                        data_bits: rest.data_bits - nodes * data_bits,
                        is_leaf: false,
                    };
                    (shape, rest)
                }));
            }
        }
        layers
    }

    fn can_complete(&mut self, rest: Rest) -> bool {
        if rest.field_bits == 0 {
            return true;
        }
        if let Some(&known) = self.known.get(&rest) {
            return known;
        }
        let mut layers = self.candidates(rest).into_iter();
        let found = layers.any(|(_, rest)| self.can_complete(rest));
        *self.known.entry(rest).or_insert(found)
    }

    /// The size with these symbols and the most of these bits that a tree fits.
    pub fn within(&mut self, size: FrameSize) -> Option<FrameSize> {
        let mut fits = |bits| self.can_complete(self.whole(FrameSize { bits, ..size }));
        // A tree that fits any bits at all fits a single one.
        let bits = (1..=size.bits * usize::from(fits(1)))
            .rev()
            .find(|&bits| fits(bits))?;
        Some(FrameSize { bits, ..size })
    }

    /// The sizes next to this one that trees fit, at the same rate or less: with fewer symbols, with
    /// as many, and with more.
    pub fn nearest(&mut self, size: FrameSize) -> Vec<FrameSize> {
        let mut scaled = |symbols: usize| {
            let bits = (size.bits as u64 * symbols as u64 / size.symbols as u64).max(1) as usize;
            self.within(FrameSize { bits, symbols })
        };
        let below = (1..size.symbols).rev().find_map(&mut scaled);
        let above = (size.symbols + 1..=limits::FRAME_SYMBOLS).find_map(&mut scaled);
        [below, scaled(size.symbols), above]
            .into_iter()
            .flatten()
            .collect()
    }
}
