//! Every back end against the plain definition.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Backend, BitDemapper, Order, plain};

/// Points in no order, some of them equal, with priors from even to vanishing.
fn random_demapper(rng: &mut ChaCha8Rng, bits: usize) -> BitDemapper {
    let depth = [0.1, 10.0, 700.0][rng.random_range(0..3)];
    let steps = [3.0, 1e6][rng.random_range(0..2)];
    let certain = rng.random_range(0..1 << bits);
    let labelled = (0..1 << bits).map(|label| {
        let point = (rng.random_range(-2.0f32..2.0) * steps).round() / steps;
        let is_sent = label == certain || rng.random_bool(0.8);
        let prior = (-depth * rng.random::<f64>()).exp();
        (point, prior * f64::from(is_sent))
    });
    BitDemapper::new(&Vec::from_iter(labelled), Backend::Portable)
}

/// A sample near a point, on the border between two, or anywhere, and its precision.
fn random_sample(rng: &mut ChaCha8Rng, demapper: &BitDemapper) -> (f32, f32) {
    let mut point = || demapper.hypotheses[rng.random_range(0..1 << demapper.bits())].point;
    let (a, b) = (f64::from(point()), f64::from(point()));
    let precision = 10f64.powf(rng.random_range(-3.0..[3.0, 12.0][usize::from(a > b)]));
    let noise = rng.random_range(-3.0..3.0);
    let (sample, precision) = match rng.random_range(0..5) {
        0 => (a + noise / precision.sqrt(), precision),
        1 => ((a + b) / 2.0 + noise / precision, precision),
        2 => (noise * precision, 1.0 / precision),
        3 => (noise * 10f64.powi(rng.random_range(-40..38)), precision),
        _ => (noise, [0.0, 1e-30, 1e30][rng.random_range(0..3)]),
    };
    (sample as f32, precision as f32)
}

#[test]
fn every_back_end_agrees_with_the_definition() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for bits in (0..140).map(|case| 1 + case % 7).chain([16]) {
        let mut demapper = random_demapper(rng, bits);
        demapper.is_max_log = rng.random_bool(0.3);
        let count = 2 * rng.random_range(1..if bits < 16 { 150 } else { 3 });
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
        for backend in Backend::available() {
            let mut llrs = vec![f32::NAN; count * bits];
            demapper.backend = backend;
            demapper.llrs(&samples, &fill, order, &mut llrs);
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
                    "{backend:?}, bit {bit} of {bits}, sample {sample}, precision {precision}: \
                     {found}, not {wanted}"
                );
            }
        }
    }
}
