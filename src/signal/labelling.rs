//! Good labels for points that have none.
//!
//! A labelling costs the bits in which two labels differ, summed over all pairs of points and
//! weighted by how easily they are confused. The search starts from the best of some Gray codes
//! on grids and rings, and the labels of QAM and APSK of that size. Unless that is a Gray code of these very points, it is then annealed.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::named;
use super::points::{Points, distance_squared};

/// The swaps that are tried in a round for each point, and at most.
const SWAPS: [usize; 2] = [2000, 1 << 18];

/// The rise in cost that each round accepts at first. A nearest neighbour weighs about 1/3.
const HEAT: [f64; 6] = [0.2, 0.5, 1.0, 0.7, 0.5, 0.3];

/// For each point, those that it may be taken for, with their weights.
type Neighbours = Vec<Vec<(usize, f64)>>;

/// The label of each point. It depends on nothing but the points, on every platform.
pub(super) fn find(points: &Points) -> Vec<u16> {
    let (is_complex, points) = (points.is_complex(), points.coordinates());
    let (count, bits) = (points.len(), points.len().next_power_of_two().ilog2());
    if !is_complex {
        return grid(points, 0);
    }
    let others = |i: usize| {
        let others = (0..count).filter(move |&j| j != i);
        others.map(move |j| (j, distance_squared(points[i], points[j])))
    };
    let nearest = |i| others(i).fold((0, f64::MAX), |a, b| if b.1 < a.1 { b } else { a });
    let spacing = (0..count).map(|i| nearest(i).1).sum::<f64>() / count as f64;
    let near = |i| {
        let mut near = Vec::from_iter(others(i).filter(|other| other.1 < 5.5 * spacing));
        (near.iter_mut()).for_each(|other| other.1 = libm::exp(-1.1 * other.1 / spacing));
        near
    };
    let neighbours = Neighbours::from_iter((0..count).map(near));
    let cost = |labels: &[u16]| (0..count).map(|i| own_cost(&neighbours, labels, i)).sum();

    // The points as they are, turned so that two neighbours lie on an axis, and by angle and radius.
    let [c, s] = [0, 1].map(|axis| points[nearest(0).0][axis] - points[0][axis]);
    let views = [
        points.to_vec(),
        Vec::from_iter(points.iter().map(|[x, y]| [c * x + s * y, c * y - s * x])),
        Vec::from_iter(
            points
                .iter()
                .map(|&[x, y]| [libm::atan2(y, x), x * x + y * y]),
        ),
    ];
    let mut best = (f64::MAX, Vec::new());
    let offer = |best: &mut (f64, _), labels: Vec<u16>| {
        let cost: f64 = cost(&labels);
        if cost < best.0 * (1.0 - 1e-6) {
            *best = (cost, labels);
        }
    };
    for view in views {
        (0..=bits).for_each(|row_bits| offer(&mut best, grid(&view, row_bits)));
    }
    for family in ["qam", "apsk"] {
        if let Ok((model, labels)) = named::read(&format!("{family}:{count}")) {
            offer(
                &mut best,
                borrowed(points, model.coordinates(), labels.table()),
            );
        }
    }
    let is_gray = |i: usize| {
        let most = 1.1 * nearest(i).1;
        others(i).all(|(j, d)| d > most || (best.1[i] ^ best.1[j]).is_power_of_two())
    };
    if !(0..count).all(is_gray) {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        for heat in HEAT {
            let labels = anneal(&neighbours, best.1.clone(), heat, &mut random);
            offer(&mut best, labels);
        }
    }
    best.1
}

/// Sorts the points into columns of 2^`row_bits`, and gives each a Gray code of its column and row.
fn grid(points: &[[f64; 2]], row_bits: u32) -> Vec<u16> {
    let by =
        |axis: usize| move |&a: &usize, &b: &usize| points[a][axis].total_cmp(&points[b][axis]);
    let (mut order, mut labels) = (Vec::from_iter(0..points.len()), vec![0; points.len()]);
    order.sort_by(by(0));
    for (column, members) in (0u16..).zip(order.chunks_mut(1 << row_bits)) {
        members.sort_by(by(1));
        for (row, &point) in (0u16..).zip(&*members) {
            labels[point] = (column ^ column >> 1) << row_bits | (row ^ row >> 1);
        }
    }
    labels
}

/// Gives each point in turn the label of the nearest point of a `model` that is still free.
fn borrowed(points: &[[f64; 2]], model: &[[f64; 2]], labels: Vec<u16>) -> Vec<u16> {
    let energy = |points: &[[f64; 2]]| points.as_flattened().iter().map(|x| x * x).sum::<f64>();
    let scale = (energy(points) / energy(model)).sqrt();
    let mut free = Vec::from_iter(
        model
            .iter()
            .map(|point| point.map(|x| x * scale))
            .zip(labels),
    );
    let take = |&point: &[f64; 2]| {
        let distance = |at: usize| distance_squared(point, free[at].0);
        let nearest = (0..free.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        free.swap_remove(nearest.unwrap_or(0)).1
    };
    points.iter().map(take).collect()
}

fn own_cost(neighbours: &Neighbours, labels: &[u16], point: usize) -> f64 {
    let differences = |other: usize| f64::from((labels[point] ^ labels[other]).count_ones());
    let terms = neighbours.get(point).into_iter().flatten();
    terms
        .map(|&(other, weight)| weight * differences(other))
        .sum()
}

/// Offers points a label that is one bit from a neighbour's, in exchange for their own. A swap
/// stands if it raises the cost by less than a threshold, which falls from `heat` to zero.
fn anneal(
    neighbours: &Neighbours,
    mut labels: Vec<u16>,
    heat: f64,
    random: &mut impl Rng,
) -> Vec<u16> {
    let (count, slots) = (labels.len(), labels.len().next_power_of_two());
    // Points without neighbours hold the spare labels.
    let spare = Vec::from_iter((0..slots as u16).filter(|label| !labels.contains(label)));
    labels.extend(spare);
    let mut holders = Vec::from_iter(0..slots);
    holders.sort_by_key(|&point| labels[point]);
    let mut below = |count: usize| random.next_u32() as usize % count.max(1);
    let swaps = SWAPS[1].min(SWAPS[0] * count);
    for left in (0..swaps).rev() {
        let a = below(count);
        let near = neighbours[a]
            .get(below(neighbours[a].len()))
            .map_or(a, |near| near.0);
        let b = holders[usize::from(labels[near]) ^ 1 << below(slots.ilog2() as usize)];
        let cost =
            |labels: &[u16]| own_cost(neighbours, labels, a) + own_cost(neighbours, labels, b);
        let before = cost(&labels);
        labels.swap(a, b);
        match cost(&labels) - before < heat * left as f64 / swaps as f64 {
            true => holders.swap(labels[a].into(), labels[b].into()),
            false => labels.swap(a, b),
        }
    }
    labels.truncate(count);
    labels
}
