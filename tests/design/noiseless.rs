//! LEC: the code with the most bits per unit weight.

use dyadix::Designer;
use dyadix::channel::Dnc;
use dyadix::design::Method;
use proptest::prelude::*;

use crate::exhaustive::{codes, entropy, least, mean, over_blocks};
use crate::{assert_near, per_symbol, report, seeded};

fn on(weights: impl AsRef<[f64]>) -> Designer {
    Designer::new(Dnc::new(weights).unwrap())
}

fn assert_optimal(weights: &[f64], block: usize, max_len: u32) {
    let blocks = over_blocks(weights, block, |a, b| a + b);
    let slowness = |pmf: &Vec<f64>| mean(pmf, &blocks) / entropy(pmf);
    let best = least(codes(blocks.len(), max_len).iter().map(slowness));
    let code = on(weights)
        .block(block)
        .max_len(max_len)
        .codebook()
        .unwrap();
    assert_near(per_symbol(&code, weights) / code.rate() / best, 1.0, 1e-9);
}

#[test]
fn lec_reaches_the_best_dyadic_rates() {
    for (dnc, expected) in [
        (Dnc::new([2.0, 4.0, 5.0, 7.0, 8.0, 10.0]), 0.534482759),
        (Dnc::rll(2, 7), 0.506666667),
        (Dnc::new([1.0, 2.0, 3.0, 4.0]), 0.933333333),
        // A single round would stop at 0.4 and at 0.
        (Dnc::new([1.0, 4.0, 10.0, 10.0]), 0.4375),
        (Dnc::new([1.0, 100.0]), 0.019801980),
    ] {
        let found = report(Designer::new(dnc.unwrap()));
        assert_near(found.information_rate.unwrap(), expected, 1e-9);
        assert_near(found.rate, expected, 1e-9);
        assert_near(found.gap.unwrap(), found.capacity.unwrap() - expected, 1e-9);
        assert_eq!(found.information_rate_exact, Some(true));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn lec_is_optimal(
        octaves in prop::collection::vec(0.0..6.0f64, 2..=6),
        whole: bool,
        max_len in 1..=6u32,
    ) {
        let weight = |octave: &f64| if whole { octave.exp2().round() } else { octave.exp2() };
        assert_optimal(&Vec::from_iter(octaves.iter().map(weight)), 1, max_len);
    }
}

#[test]
fn lec_is_optimal_on_blocks() {
    for heavy in [1.5, 2.0, 7.0, 100.0] {
        assert_optimal(&[1.0, heavy], 2, 3);
        assert_optimal(&[1.0, heavy], 3, 4);
    }
}

#[test]
fn longer_words_approach_the_capacity() {
    let rll = || Designer::new(Dnc::rll(2, 7).unwrap());
    let gap = |designer| report(designer).gap.unwrap();
    for block in 1..=4 {
        // A block weighs at least 3 for each symbol, and falls short by at most a bit.
        assert!(gap(rll().block(block)) <= 1.0 / (3 * block) as f64);
        assert!(gap(rll().block(block)) <= gap(rll().block(block).method(Method::Huffman)));
    }
    assert!(gap(rll().block(4)) < gap(rll()) / 4.0);
    assert!(gap(rll().words(1296)) < gap(rll().block(4)));
}
