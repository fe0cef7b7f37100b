//! Every back end against the plain definition.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::nearest::Nearest;
use super::{Backend, BitDemapper, Order, Point, plain};

/// Points in no order, some of them equal, with priors from even to vanishing.
fn random_demapper(rng: &mut ChaCha8Rng, bits: usize) -> BitDemapper {
    let depth = [0.1, 10.0, 700.0][rng.random_range(0..3)];
    let steps = [3.0, 1e6][rng.random_range(0..2)];
    let certain = rng.random_range(0..1 << bits);
    let is_planar = bits <= 10 && rng.random();
    let labelled = (0..1 << bits).map(|label| {
        let mut part = || (rng.random_range(-2.0f32..2.0) * steps).round() / steps;
        let point = [part(), if is_planar { part() } else { 0.0 }];
        let is_sent = label == certain || rng.random_bool(0.8);
        let prior = (-depth * rng.random::<f64>()).exp();
        (point, prior * f64::from(is_sent))
    });
    BitDemapper::new(&Vec::from_iter(labelled), is_planar, Backend::Portable)
}

/// A sample near a point, on the border between two, or anywhere, and its precision.
fn random_sample(rng: &mut ChaCha8Rng, demapper: &BitDemapper) -> (Point, f32) {
    let mut point = || demapper.hypotheses[rng.random_range(0..1 << demapper.bits())].point;
    let (a, b, kind) = (point(), point(), rng.random_range(0..5));
    let precision = 10f64.powf(rng.random_range(-3.0..[3.0, 12.0][usize::from(a > b)]));
    let mut sample = [0.0; 2];
    for axis in 0..=usize::from(demapper.is_planar) {
        let (a, b, noise) = (
            f64::from(a[axis]),
            f64::from(b[axis]),
            rng.random_range(-3.0..3.0),
        );
        sample[axis] = match kind {
            0 => a + noise / precision.sqrt(),
            1 => (a + b) / 2.0 + noise / precision,
            2 => noise * precision,
            3 => noise * 10f64.powi(rng.random_range(-40..38)),
            _ => noise,
        } as f32;
    }
    let extreme = [0.0, 1e-30, 1e30][rng.random_range(0..3)];
    (
        sample,
        [precision, precision, 1.0 / precision, precision, extreme][kind] as f32,
    )
}

#[test]
fn every_back_end_decides_for_the_likeliest_point() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (count, variance) in [(2, 0.0), (5, 0.3), (32, 0.0), (300, 0.01)] {
        let mut point = |reach: f32| [0; 2].map(|_| rng.random_range(-reach..reach));
        let symbols = Vec::from_iter((1..=count).map(|i| (point(1.0), f64::from(i % 4))));
        let samples = Vec::from_iter((0..333).map(|i| point([1.5, 1.5, 1e9][i % 3])));
        let likeliest = |y: &Point| {
            let cost = |i: u16| {
                let (x, prior) = symbols[usize::from(i)];
                let on = |axis: usize| {
                    f64::from(x[axis]) * (f64::from(x[axis]) - 2.0 * f64::from(y[axis]))
                };
                on(0) + on(1) - 2.0 * variance * prior.ln()
            };
            let sent = (0..count).filter(|i| (i + 1) % 4 > 0);
            sent.min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap()
        };
        for backend in Backend::available() {
            let mut found = vec![0; samples.len()];
            Nearest::new(&symbols, variance, backend).decide(samples.as_flattened(), &mut found);
            assert_eq!(
                found,
                Vec::from_iter(samples.iter().map(likeliest)),
                "{backend:?}"
            );
        }
    }
}

#[test]
fn every_back_end_agrees_with_the_definition() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for bits in (0..140).map(|case| 1 + case % 7).chain([10, 10, 16]) {
        let mut demapper = random_demapper(rng, bits);
        demapper.is_max_log = rng.random_bool(0.3);
        let count = 2 * rng.random_range(1..if bits < 10 { 150 } else { 3 });
        let rows = Vec::from_iter((0..bits).rev());
        let order =
            [Order::Labels, Order::Pairs, Order::Rows(count / 2, &rows)][rng.random_range(0..3)];
        let (samples, precisions): (Vec<_>, Vec<_>) =
            (0..count).map(|_| random_sample(rng, &demapper)).unzip();
        let fill = |start: usize, out: &mut [f32]| {
            out.copy_from_slice(&precisions[start..][..out.len()]);
        };
        let definition = |i: usize| plain::llrs(&demapper, samples[i], precisions[i]);
        let wanted = Vec::from_iter((0..count).map(definition));
        let axes = 1 + usize::from(demapper.is_planar);
        let values = Vec::from_iter(samples.iter().flat_map(|sample| &sample[..axes]).copied());
        for backend in Backend::available() {
            let mut llrs = vec![f32::NAN; count * bits];
            demapper.backend = backend;
            demapper.llrs(&values, &fill, order, &mut llrs);
            for (place, found) in llrs.into_iter().enumerate() {
                let (index, bit) = match order {
                    Order::Pairs => (place / (2 * bits) * 2 + place % 2, place / 2 % bits),
                    Order::Labels => (place / bits, place % bits),
                    Order::Rows(n, _) => {
                        (place / (n * bits) * n + place % n, rows[place / n % bits])
                    }
                };
                let (sample, precision) = (samples[index], precisions[index]);
                let wanted = wanted[index][bit];
                assert!(
                    (found - wanted).abs() <= 3e-5 * wanted.abs().max(1.0),
                    "{backend:?}, bit {bit} of {bits}, sample {sample:?}, precision {precision}: \
                     {found}, not {wanted}"
                );
            }
        }
    }
}
