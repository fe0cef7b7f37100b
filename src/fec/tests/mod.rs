//! The decoder against its reference.

mod accuracy;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::*;
use crate::kernel::ldpc::reference::{self, Arithmetic};

/// Rows of 1 to 12 ones, one of them twice, and a column without any.
fn irregular(rng: &mut ChaCha8Rng) -> Ldpc {
    let row = |row: usize| rand::seq::index::sample(rng, 59, 1 + row % 12).into_vec();
    let mut rows = Vec::from_iter((0..30).map(row));
    rows.push(rows[5].clone());
    let holding = |column| {
        (0..rows.len())
            .filter(|&row| rows[row].contains(&column))
            .collect()
    };
    let columns: Vec<Vec<usize>> = (0..60).map(holding).collect();
    let degrees = |lists: &[Vec<usize>]| Vec::from_iter(lists.iter().map(Vec::len));
    let most = |lists| degrees(lists).into_iter().max().unwrap();
    let mut lines = vec![
        vec![60, 31],
        vec![most(&columns), most(&rows)],
        degrees(&columns),
        degrees(&rows),
    ];
    let padded =
        |list: &Vec<usize>, len| Vec::from_iter((0..len).map(|i| list.get(i).map_or(0, |i| i + 1)));
    lines.extend(columns.iter().map(|column| padded(column, most(&columns))));
    lines.extend(rows.iter().map(|row| padded(row, most(&rows))));
    let line =
        |line: &Vec<usize>| String::from_iter(line.iter().map(|number| format!("{number} ")));
    Ldpc::from_alist(Vec::from_iter(lines.iter().map(line)).join("\n")).unwrap()
}

#[test]
fn every_back_end_gives_the_bits_of_the_definition() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    // Fillers, repeats, the least and the largest lifting, double edges and a missing one.
    let codes = [
        ("nr:100,180", 13),
        ("nr:20,600", 27),
        ("nr:8000,9000", 4),
        ("wifi:648,3/4", 9),
        ("dvb-s2:16200,8/9", 4),
    ];
    let codes = codes.map(|(name, frames)| (Ldpc::new(name).unwrap(), frames));
    for (mut code, frames) in codes.into_iter().chain([(irregular(rng), 100)]) {
        let (k, n, iterations) = (code.k(), code.n(), 6);
        let messages = Vec::from_iter((0..frames * k).map(|_| rng.random_range(0..2)));
        let (mut codewords, mut llrs) = (vec![0; frames * n], Vec::<f32>::new());
        code.encode(&messages, &mut codewords).unwrap();
        for (frame, codeword) in codewords.chunks(n).enumerate() {
            // From hopeless to easy, and from faint to saturating.
            let snr = [1.0, 5.0, 9.0, 30.0][frame % 4] * k as f32 / n as f32;
            let scale = [1.0, 1.0, 1.0, 1e-4, 1e36][frame % 5];
            for &bit in codeword {
                let sample =
                    1.0 - 2.0 * f32::from(bit) + rng.sample::<f32, _>(StandardNormal) / snr.sqrt();
                llrs.push(if rng.random_bool(0.003) {
                    0.0
                } else {
                    2.0 * snr * sample * scale
                });
            }
        }
        for rule in [Rule::SumProduct, Rule::MinSum] {
            let graph = &code.code.graph;
            let decode =
                |llrs| reference::decode(graph, Arithmetic::Integers(rule), llrs, iterations);
            let (bits, outcomes): (Vec<_>, Vec<_>) = llrs.chunks(n).map(decode).unzip();
            let valid = outcomes.iter().filter(|outcome| outcome.valid).count();
            assert!(0 < valid && valid < frames, "{valid} valid in {code:?}");
            for backend in Backend::available() {
                let mut found = (vec![2; frames * k], vec![Outcome::default(); frames]);
                let mut decoder = Decoder::new(graph, rule, backend);
                decoder
                    .run(&llrs, iterations as usize, &mut found.0, &mut found.1)
                    .unwrap();
                assert_eq!(found.1, outcomes, "{code:?}, {rule:?} on {backend:?}");
                assert!(
                    found.0 == bits.concat(),
                    "{code:?}, {rule:?} on {backend:?}"
                );
            }
        }
    }
}
