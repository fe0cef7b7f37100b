//! The design of constant-composition frames.

use dyadix::channel::CostLimit;
use dyadix::design::{Precision, Source};
use dyadix::{Codebook, Designer, Error, MatcherKind, Pmf};
use num_bigint::BigUint;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{assert_near, designer, mb4, mb8, report};

fn ccdm(designer: Designer, symbols: usize) -> Designer {
    designer.matcher(MatcherKind::Ccdm).frame_symbols(symbols)
}

fn composed(counts: &[usize]) -> Designer {
    Designer::new(Source::composition(counts).unwrap())
}

fn bits(designer: Designer) -> usize {
    designer.codebook().unwrap().frame().unwrap().bits
}

fn counts(code: &Codebook) -> Vec<usize> {
    let count = |p: &f64| (p * code.frame().unwrap().symbols as f64).round() as usize;
    code.symbol_pmf()
        .probabilities()
        .iter()
        .map(count)
        .collect()
}

/// ⌊log₂⌋ of the arrangements.
fn carried(counts: &[usize]) -> usize {
    let factorial = |n: usize| (1..=n).product::<BigUint>();
    let repeats: BigUint = counts.iter().copied().map(factorial).product();
    (factorial(counts.iter().sum()) / repeats).bits() as usize - 1
}

fn compositions(alphabet: usize, symbols: usize) -> Vec<Vec<usize>> {
    if alphabet == 1 {
        return vec![vec![symbols]];
    }
    let ending = |last| {
        compositions(alphabet - 1, symbols - last)
            .into_iter()
            .map(move |rest| [rest, vec![last]].concat())
    };
    (0..=symbols).flat_map(ending).collect()
}

#[test]
fn a_composition_carries_the_known_bits_and_by_default_at_most_one_less() {
    for (counts, known) in [
        (&[1, 1][..], 1),
        (&[3, 1], 2),
        (&[3, 2, 1], 5),
        (&[37, 30, 19, 10], 168),
        (&[95, 69, 37, 15], 367),
        (&[7500, 2500], 8106),
        (&[65_535, 1], 16),
    ] {
        assert_eq!(bits(composed(counts).precision(Precision::Exact)), known);
        assert!(((known - 1).max(1)..=known).contains(&bits(composed(counts))));
    }
    // Either side of the length at which the default precision rises.
    for symbols in [37_999, 38_000, 38_001, 65_536] {
        for rare in [[2, 0], [300, 7], [301, 90], [1000, 33]] {
            let designer = composed(&[symbols - rare[0] - rare[1], rare[0], rare[1]]);
            let exact = bits(designer.clone().precision(Precision::Exact));
            assert!((exact - 1..=exact).contains(&bits(designer)));
        }
    }
}

#[test]
fn the_composition_is_the_best_of_all_that_carry_the_bits() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..25 {
        let alphabet = rng.random_range(2..=6);
        let symbols = rng.random_range(2..=[200, 50, 22, 14, 10][alphabet - 2]);
        let weights = Vec::from_iter((0..alphabet).map(|_| rng.random_range(0.02..1.0f64)));
        let cost = |counts: &[usize]| {
            counts
                .iter()
                .zip(&weights)
                .map(|(&n, w)| -(n as f64) * w.log2())
                .sum::<f64>()
        };
        let all = Vec::from_iter(
            compositions(alphabet, symbols)
                .iter()
                .map(|c| (carried(c), cost(c))),
        );
        let most = all.iter().map(|found| found.0).max().unwrap();
        let exact = ccdm(designer(&weights), symbols).precision(Precision::Exact);
        for bits in (1..=most).rev().step_by(1 + most / 8) {
            let least = all
                .iter()
                .filter(|found| found.0 >= bits)
                .map(|found| found.1)
                .fold(f64::INFINITY, f64::min);
            let code = exact.clone().frame_bits(bits).codebook().unwrap();
            assert_near(cost(&counts(&code)), least, 5e-4);
        }
        let error = exact.frame_bits(most + 1).codebook().unwrap_err();
        assert!(matches!(error, Error::FrameOverfull { .. }), "{error}");
    }
}

#[test]
fn usual_frames_have_the_least_divergence() {
    // From a dynamic program over the energy of a frame, apart from this crate.
    for (target, symbols, least) in [
        (mb4(), 32, 0.447316),
        (mb4(), 96, 0.116785),
        (mb4(), 256, 0.049282),
        (mb8(), 96, 0.240514),
        (mb8(), 256, 0.098062),
    ] {
        assert_near(
            report(ccdm(Designer::new(target), symbols)).divergence,
            least,
            1e-6,
        );
    }
    for (target, bits, most) in [(mb4(), 37_800, 0.0011), (mb8(), 54_000, 0.0023)] {
        let found = report(ccdm(Designer::new(target), 21_600));
        assert_eq!(found.frame_bits, Some(bits));
        assert!(found.divergence <= most, "{}", found.divergence);
    }
}

#[test]
fn the_last_digits_of_a_target_decide_nothing() {
    let typed = [0.437770, 0.321152, 0.172839, 0.068239];
    for (a, b) in [
        (&[0.4, 0.3, 0.3][..], &[0.4, 0.30000000000000004, 0.3][..]),
        (&[0.4, 0.3, 0.3], &[0.4, 0.3, 0.30000000000000004]),
        (
            &[0.25; 4],
            &[0.25, 0.25, 0.25000000000000006, 0.24999999999999997],
        ),
        (
            &[0.5, 0.25, 0.125, 0.125],
            &[0.5, 0.24999999999999997, 0.125, 0.12500000000000003],
        ),
        (mb4().probabilities(), &typed),
    ] {
        for symbols in [5, 32, 97, 256] {
            let file = |weights| {
                ccdm(designer(weights), symbols)
                    .codebook()
                    .unwrap()
                    .to_json()
            };
            assert_eq!(file(a), file(b));
        }
    }
}

#[test]
fn the_default_bits_fall_to_what_a_composition_carries() {
    for (alphabet, symbols, flattest) in
        [(2, 2, &[1, 1][..]), (4, 256, &[64; 4]), (300, 20, &[1; 20])]
    {
        let uniform = Designer::new(Pmf::uniform(alphabet).unwrap());
        assert_eq!(bits(ccdm(uniform, symbols)), carried(flattest));
    }
}

#[test]
fn a_cost_limit_holds_in_every_frame() {
    let costs = [1.0, 9.0, 25.0, 49.0];
    let limited = ccdm(Designer::new(mb4()), 128).cost(CostLimit::new(costs, 9.0).unwrap());
    let code = limited.codebook().unwrap();
    let cost: f64 = counts(&code)
        .iter()
        .zip(costs)
        .map(|(&n, cost)| n as f64 * cost)
        .sum();
    assert!((8.5 * 128.0..=9.0 * 128.0).contains(&cost), "{cost}");
}

#[test]
fn a_precision_that_leaves_no_bit_is_named() {
    let coarse = composed(&[95, 69, 37, 15]).precision(Precision::Bits(4));
    let error = coarse.codebook().unwrap_err().to_string();
    assert!(error.contains("the precision of CCDM is 4"), "{error}");
}
