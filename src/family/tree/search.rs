//! The search for the tree of least mean cost.
//!
//! A table keeps the cheapest tuples of its fields' values, in order of cost. The addresses with the
//! same parent bits are one *class*, which is a value of the layer above at its mean cost.

use std::collections::BTreeMap;

use super::shape::{Rest, Shapes};
use crate::FrameSize;
use crate::family::TreeLayer;
use crate::kernel::tree::Layer;

/// The values of a field with their costs, or likewise the entries of a table, cheapest first.
type Ranked = Vec<(f64, u16)>;

/// The layers of a tree up to some depth.
#[derive(Clone)]
struct Draft {
    shapes: Vec<TreeLayer>,
    rest: Rest,
    classes: Ranked,
    /// No tree with these layers has frames of a lower mean cost.
    bound: f64,
    storage_bits: usize,
}

/// The layers of the best tree found, from the top down, if any fits.
pub(super) fn best(shapes: &mut Shapes, size: FrameSize, symbols: Ranked) -> Option<Vec<Layer>> {
    let leaves = Draft {
        shapes: Vec::new(),
        rest: shapes.whole(size),
        classes: symbols.clone(),
        bound: 0.0,
        storage_bits: 0,
    };
    // Large tables take long to sort.
    let beam = match shapes.table_bits.min(shapes.entry_bits) {
        ..=10 => 32,
        11..=12 => 16,
        _ => 8,
    };
    // A quick search gives a cost that the wide one need not exceed.
    let quick = leaves.completed(shapes, 1, f64::INFINITY)?;
    let winner = leaves.completed(shapes, beam, quick.bound).unwrap_or(quick);

    let (mut values, mut field_bits, mut layers) = (symbols, leaves.rest.field_bits, Vec::new());
    for TreeLayer {
        fields,
        parent_bits,
        data_bits,
    } in winner.shapes
    {
        let entries = cheapest(&values, field_bits, fields, parent_bits + data_bits);
        values = classes(&entries, parent_bits, data_bits);
        let table = entries.iter().map(|entry| entry.1).collect();
        layers.insert(
            0,
            Layer {
                fields,
                field_bits,
                parent_bits,
                data_bits,
                table,
            },
        );
        field_bits = parent_bits;
    }
    Some(layers)
}

impl Draft {
    /// The best whole tree within `ceiling`, from so many drafts for each rest.
    fn completed(&self, shapes: &mut Shapes, beam: usize, ceiling: f64) -> Option<Self> {
        let mut open = BTreeMap::from([(self.rest, vec![self.clone()])]);
        loop {
            let (rest, mut drafts) = open.pop_last()?;
            drafts.sort_by_key(|draft| (draft.bound.to_bits(), draft.storage_bits));
            if rest.field_bits == 0 {
                return Some(drafts.swap_remove(0));
            }
            let grown = drafts
                .iter()
                .take(beam)
                .flat_map(|draft| draft.grown(shapes));
            for draft in grown.filter(|draft| draft.bound <= ceiling) {
                open.entry(draft.rest).or_default().push(draft);
            }
        }
    }

    /// This with each layer that can come next.
    fn grown(&self, shapes: &mut Shapes) -> Vec<Self> {
        let (layers, field_bits, mut drafts) =
            (shapes.next(self.rest), self.rest.field_bits, Vec::new());
        for layers in layers.chunk_by(|a, b| a.0.fields == b.0.fields) {
            let address_bits = |shape: &TreeLayer| shape.parent_bits + shape.data_bits;
            let most = layers
                .iter()
                .map(|(shape, _)| address_bits(shape))
                .fold(0, usize::max);
            let entries = cheapest(&self.classes, field_bits, layers[0].0.fields, most);
            drafts.extend(layers.iter().map(|&(shape, rest)| {
                let classes = classes(&entries, shape.parent_bits, shape.data_bits);
                let entropy = rest.data_bits as f64 / rest.fields as f64;
                Self {
                    shapes: [&self.shapes[..], &[shape]].concat(),
                    rest,
                    bound: rest.fields as f64 * least_cost(&classes, entropy),
                    classes,
                    storage_bits: self.storage_bits
                        + ((shape.fields * field_bits) << address_bits(&shape)),
                }
            }));
        }
        drafts
    }
}

/// The cheapest tuples of so many `fields`, as many as `address_bits` can number.
fn cheapest(values: &Ranked, field_bits: usize, fields: usize, address_bits: usize) -> Ranked {
    let (count, mut tuples) = (1 << address_bits, vec![(0.0, 0)]);
    for _ in 0..fields {
        // The tuple number i with the value number j is no cheaper than i · j others.
        let longer = tuples
            .iter()
            .zip(1..)
            .flat_map(|(&(sum, tuple), i): (&(f64, u16), usize)| {
                let entry = move |&(cost, value): &(f64, u16)| {
                    (sum + cost, tuple.unbounded_shl(field_bits as u32) | value)
                };
                values.iter().take(count / i).map(entry)
            });
        tuples = longer.collect();
        // Costs are not negative, so their bits are in their order.
        tuples.sort_unstable_by_key(|&(cost, tuple)| (cost.to_bits(), tuple));
        tuples.truncate(count);
    }
    tuples
}

fn classes(entries: &Ranked, parent_bits: usize, data_bits: usize) -> Ranked {
    let mean =
        |class: &[(f64, u16)]| class.iter().map(|entry| entry.0).sum::<f64>() / class.len() as f64;
    let means = entries
        .chunks(1 << data_bits)
        .take(1 << parent_bits)
        .map(mean);
    means.zip(0..=u16::MAX).collect()
}

/// A bound on the mean cost of classes that carry this `entropy`. Every power λ gives one,
/// (H − log₂ Σ 2^−λc) / λ, and Newton's method nears the highest.
fn least_cost(classes: &Ranked, entropy: f64) -> f64 {
    let (least, range) = (classes[0].0, classes[classes.len() - 1].0 - classes[0].0);
    if range <= 0.0 {
        return least;
    }
    let (mut power, mut bound) = (4.0 / range, 0.0);
    for _ in 0..4 {
        let (mut total, mut mean, mut square) = (0.0, 0.0, 0.0);
        for cost in classes.iter().map(|class| class.0 - least) {
            let weight = libm::exp2(-power * cost);
            (total, mean, square) = (
                total + weight,
                mean + weight * cost,
                square + weight * cost * cost,
            );
        }
        let (mean, shortfall) = (mean / total, entropy - libm::log2(total));
        bound = f64::max(bound, shortfall / power);
        let slope = power * std::f64::consts::LN_2 * (square / total - mean * mean);
        let step = (power * mean - shortfall) / slope.max(f64::MIN_POSITIVE);
        power = (power + step).clamp(power / 4.0, power * 4.0);
    }
    least + bound
}
