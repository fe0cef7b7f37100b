//! Trees of tables, or hierarchical distribution matching. The address of a table is bits from its
//! parent and data bits. Its entry has a field for each child, or in a leaf the symbols.

mod file;
mod hardware;
#[cfg(any(test, fuzzing))]
mod oracle;
mod search;
mod shape;

use std::io;

use self::shape::Shapes;
use super::file::Out;
use super::kind::Parameters;
use super::request::Request;
use super::rom::{Hardware, bits_of};
use super::task::Task;
use super::{About, Code, FrameCode, Group, Mapping, MatcherKind, TreeLayer, version2};
use crate::hash::Hash;
use crate::kernel::Backend;
use crate::kernel::coder::{DematchFrames, MatchFrames};
use crate::kernel::tree::{FRAMES, Layer, TreeCoder};
use crate::{Error, ErrorKind, FrameSize, Pmf, Result, Symbol};

pub(super) const ABOUT: About = About {
    design: Some(Tree::design),
    read: Some(|kind, text| version2::read_as(kind, text, file::read)),
    options: &[Group::Tables],
    needs_scrambler: true,
    is_heuristic: false,
    has_short_frames: false,
    good_length: Some(good_length),
};

/// The bits of an address and of an entry that the fast kernels suit.
const USUAL_BITS: usize = 8;

/// Costs are rounded to multiples of its inverse, so that the last digits of a target decide nothing.
const GRID: f64 = (1 << 20) as f64;

/// The most symbols, up to `most`, whose tables have two fields each, but for one layer of three.
fn good_length(most: usize) -> usize {
    let zeros = most.ilog2().saturating_sub(1);
    most >> zeros << zeros
}

/// The most bits of an address and of an entry.
fn bounds(request: &Request, alphabet: usize) -> [usize; 2] {
    let usual = USUAL_BITS.max(bits_of(alphabet - 1));
    [request.table_bits, request.entry_bits].map(|bits| bits.unwrap_or(usual))
}

/// The warning for a bound on addresses that cannot be reached.
pub(crate) fn unused_addresses(request: &Request, alphabet: usize) -> Option<String> {
    let entry_bits = bounds(request, alphabet)[1];
    (request.table_bits? > entry_bits).then(|| {
        format!(
            "no address is longer than an entry, so these tables have at most {entry_bits} address \
             bits; allow longer entries too"
        )
    })
}

/// A tree whose tables repeat no entry, so that its mapping can be inverted.
pub(super) struct Tree {
    size: FrameSize,
    /// From the top down.
    layers: Vec<Layer>,
}

impl Tree {
    fn design(target: &Pmf, size: FrameSize, request: &Request) -> Result<Mapping> {
        let task = Task::new(target, size);
        let [table_bits, entry_bits] = bounds(request, task.alphabet());
        if entry_bits < task.symbol_bits() {
            let (alphabet, least) = (task.alphabet(), task.symbol_bits());
            let message = format!(
                "an entry must hold one of {alphabet} symbols: take --entry-bits {least} or more"
            );
            return Err(Error::options(message).of_kind(ErrorKind::NoCode));
        }

        let mut shapes = Shapes::new(
            [table_bits, entry_bits],
            task.symbol_bits(),
            task.ranked.len(),
        );
        let rounded = |&symbol: &u16| {
            (
                libm::round(task.costs[usize::from(symbol)] * GRID) / GRID,
                symbol,
            )
        };
        let mut symbols = Vec::from_iter(task.ranked.iter().map(rounded));
        symbols.sort_by_key(|&(cost, symbol)| (cost.to_bits(), symbol));
        let fewer = request.frame_bits.is_none().then(|| shapes.within(size));
        let size = fewer.flatten().unwrap_or(size);
        let Some(layers) = search::best(&mut shapes, size, symbols) else {
            let name = |size: &FrameSize| format!("{} bits to {} symbols", size.bits, size.symbols);
            let nearest = Vec::from_iter(shapes.nearest(size).iter().map(name)).join(", ");
            let message = format!(
                "no tree with addresses of {table_bits} bits and entries of {entry_bits} maps {}; \
                 the nearest sizes that fit are {nearest}",
                name(&size)
            );
            return Err(Error::options(message).of_kind(ErrorKind::NoCode));
        };
        Mapping::new(task.alphabet(), Self { size, layers })
    }

    fn coder(&self, inverse: bool, backend: Backend) -> Box<TreeCoder> {
        Box::new(TreeCoder::new(&self.layers, self.size, inverse, backend))
    }
}

impl FrameCode for Tree {
    fn lanes(&self) -> usize {
        FRAMES
    }

    fn size(&self) -> FrameSize {
        self.size
    }

    fn matcher<S: Symbol>(&self, backend: Backend) -> Box<dyn MatchFrames<S>> {
        self.coder(false, backend)
    }

    fn dematcher<S: Symbol>(&self, backend: Backend) -> Box<dyn DematchFrames<S>> {
        self.coder(true, backend)
    }

    fn storage_bits(&self, _: usize) -> u64 {
        let bits = |layer: &Layer| (layer.table.len() * layer.entry_bits()) as u64;
        self.layers.iter().map(bits).sum()
    }

    fn hardware(&self) -> Hardware<'_> {
        hardware::of(self)
    }
}

impl Code for Tree {
    fn kind(&self) -> MatcherKind {
        MatcherKind::Tree
    }

    fn count_symbols(&self, counts: &mut [f64]) {
        // How often each value is expected in the fields of a layer. Data bits are independent.
        let mut values = vec![1.0];
        for layer in &self.layers {
            let (above, share) = (values, 1.0 / f64::from(1 << layer.data_bits));
            values = vec![0.0; 1 << layer.field_bits];
            for address in 0..layer.table.len() {
                for value in layer.values(address) {
                    values[usize::from(value)] += share * above[address >> layer.data_bits];
                }
            }
        }
        counts
            .iter_mut()
            .zip(values)
            .for_each(|(count, value)| *count += value);
    }

    fn hash(&self, hash: &mut Hash) {
        hash.numbers([6, self.size.bits, self.size.symbols, self.layers.len()]);
        for layer in &self.layers {
            hash.numbers([layer.fields, layer.parent_bits, layer.data_bits]);
            hash.symbols(&layer.table);
        }
    }

    fn write(&self, out: &mut Out) -> io::Result<()> {
        file::write(out, &self.layers)
    }

    fn table_bytes(&self) -> usize {
        TreeCoder::bytes(&self.layers, self.size)
    }

    fn parameters(&self) -> Parameters {
        let shape = |layer: &Layer| TreeLayer {
            fields: layer.fields,
            parent_bits: layer.parent_bits,
            data_bits: layer.data_bits,
        };
        Parameters {
            table_bits: self.layers.iter().map(Layer::address_bits).max(),
            entry_bits: self.layers.iter().map(Layer::entry_bits).max(),
            layers: Some(self.layers.iter().map(shape).collect()),
            ..Parameters::default()
        }
    }

    #[cfg(any(test, fuzzing))]
    fn oracle(&self) -> Box<dyn super::Oracle> {
        Box::new(oracle::Tables::new(&self.layers))
    }
}
