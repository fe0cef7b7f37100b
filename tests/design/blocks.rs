//! GHC, on single symbols and on blocks, with and without a length limit.

use dyadix::design::ghc;
use dyadix::{Designer, Error, Pmf};
use proptest::prelude::*;

use crate::exhaustive::{self, dyadic_pmfs, least, over_blocks, pmf_of};
use crate::{Q, assert_near, designer, divergence, mb4, mb8, report, seeded};

/// Weights over many octaves, among them zeros, ties and exact ratios of 4.
fn weights(count: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Vec<f64>> {
    let weight = prop_oneof![
        1 => Just(0.0),
        4 => (0..7).prop_map(|octave| 0.5f64.powi(octave)),
        6 => (-7.0..1.0f64).prop_map(f64::exp2),
    ];
    prop::collection::vec(weight, count).prop_filter("all zero", |w| w.iter().any(|&w| w > 0.0))
}

/// Whether the Kraft sum is exactly 1, in integers: the nodes of each level pair off.
fn is_full(lengths: &[Option<u32>]) -> bool {
    let longest = *lengths.iter().flatten().max().unwrap();
    let at = |bits| lengths.iter().filter(|&&l| l == Some(bits)).count();
    let parents = |below: usize, bits| Some(below + at(bits)).filter(|n| n % 2 == 0).map(|n| n / 2);
    (1..=longest).rev().try_fold(0, parents).map(|n| n + at(0)) == Some(1)
}

/// Checks a design against all codes on its blocks, or its refusal against them.
fn assert_optimal(weights: &[f64], block: usize, max_len: u32) {
    let target = Pmf::new(weights).unwrap();
    let blocks = over_blocks(target.as_ref(), block, |a, b| a * b);
    let of = |pmf: &Vec<f64>| exhaustive::divergence(pmf, &blocks) / block as f64;
    let best = least(dyadic_pmfs(blocks.len(), max_len).iter().map(of));
    match designer(weights).block(block).max_len(max_len).codebook() {
        Ok(code) => {
            assert!(code.words().all(|word| word.codeword_len() <= max_len));
            assert_near(divergence(&code, weights), best, 1e-9);
        }
        Err(Error::NoData { .. }) => {
            assert_near(
                least(
                    weights
                        .iter()
                        .map(|w| (weights.iter().sum::<f64>() / w).log2()),
                ),
                best,
                1e-9,
            );
        }
        Err(error) => panic!("{error}"),
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn ghc_is_optimal(weights in weights(1..=6)) {
        let of = |pmf: &Vec<f64>| exhaustive::divergence(pmf, &weights);
        let best = least(dyadic_pmfs(weights.len(), u32::MAX).iter().map(of));
        assert_near(of(&pmf_of(&ghc(&weights).unwrap())), best, 1e-9);
    }

    #[test]
    fn the_length_limit_is_optimal(weights in weights(2..=7), max_len in 1..=4u32) {
        assert_optimal(&weights, 1, max_len);
    }

    #[test]
    fn ghc_fills_the_code_in_order_of_weight(weights in weights(1..=300), power in 1..100) {
        let weights: Vec<f64> = weights.iter().map(|w| w.powi(power)).collect();
        let lengths = ghc(&weights).unwrap();
        assert!(is_full(&lengths));
        let mut ranked: Vec<_> = weights.iter().zip(pmf_of(&lengths)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(a.0));
        assert!(ranked.is_sorted_by(|a, b| a.1 >= b.1));
        assert!(ranked.iter().all(|&(&weight, share)| weight > 0.0 || share == 0.0));
    }

    #[test]
    fn a_block_is_within_one_bit_of_its_target(weights in weights(2..=5), block in 1..=5usize) {
        let target = Pmf::new(&weights).unwrap();
        let blocks = over_blocks(target.as_ref(), block, |a, b| a * b);
        let plain = exhaustive::divergence(&pmf_of(&ghc(&blocks).unwrap()), &blocks);
        assert!(plain <= 1.0);
        if let Ok(found) = designer(&weights).block(block).design() {
            let lengths = found.report.lengths.unwrap();
            assert!(is_full(&lengths));
            assert_near(exhaustive::divergence(&pmf_of(&lengths), &blocks), plain, 1e-9);
            assert_near(found.report.divergence, plain / block as f64, 1e-9);
        } else {
            assert_near(least(blocks.iter().map(|p| -p.log2())), plain, 1e-9);
        }
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_length_limit_is_optimal_on_blocks(one in 0.02..0.98, max_len in 1..=4u32) {
        assert_optimal(&[1.0 - one, one], 3, max_len);
        assert_optimal(&[1.0 - one, one, 0.3], 2, max_len.min(3));
    }
}

#[test]
fn blocks_reach_the_known_divergences() {
    for (designer, expected) in [
        (designer(Q).block(2), 0.014001),
        (designer(Q).block(4), 0.008034),
        (designer(Q).block(7), 0.004737),
        (designer([0.9, 0.1]).block(4), 0.025840),
        (designer(mb4()).block(4), 0.007232),
        (designer(mb4()).block(4).max_len(12), 0.007479),
        (designer(mb4()).block(4).max_len(11), 0.008274),
    ] {
        assert_near(report(designer).divergence, expected, 5e-7);
    }
    assert_eq!(report(designer(Q).block(7)).longest_codeword, Some(36));
}

#[test]
fn codewords_may_be_as_long_as_the_weights_call_for() {
    let halving: Vec<f64> = (1..=1000).chain([1000]).map(|i| 0.5f64.powi(i)).collect();
    assert_eq!(pmf_of(&ghc(&halving).unwrap()), halving);
    let longest = |designer: Designer| {
        designer
            .codebook()
            .unwrap()
            .words()
            .last()
            .unwrap()
            .codeword_len()
    };
    assert_eq!(longest(designer(&halving)), 1000);
    assert!((69..=70).contains(&longest(designer(&halving).max_len(70))));
}

#[test]
fn a_million_blocks_have_a_full_code() {
    let code = designer(mb4()).block(10).codebook().unwrap();
    assert!(code.words().count() > 1 << 19);
    assert!(divergence(&code, mb4()) < 0.004);
}

#[test]
fn auto_is_the_best_block_that_suits_the_fast_kernels() {
    for (target, longest) in [(mb4(), 6), (mb8(), 4), (Pmf::new([0.9, 0.1]).unwrap(), 12)] {
        let fixed = |block| designer(&target).block(block).max_len(12).codebook().ok();
        let best = least(
            (1..=longest)
                .filter_map(fixed)
                .map(|code| divergence(&code, &target)),
        );
        let auto = report(designer(&target).auto_block());
        assert_near(auto.divergence, best, 1e-12);
        assert!(auto.longest_codeword.unwrap() <= 12 && auto.hint.is_none());
    }
}

#[test]
fn auto_finds_a_code_for_a_very_skewed_target() {
    for rare in [0.02, 0.01, 1e-3] {
        let found = report(designer([1.0 - rare, rare]).auto_block());
        // Sending nothing but the likely symbol costs this much.
        assert!(found.rate > 0.0 && found.divergence < -(1.0 - rare).log2());
    }
}

#[test]
fn a_hint_keeps_its_promise() {
    let found = report(designer(Q));
    let hint = found.hint.unwrap();
    assert!(hint.divergence <= found.divergence / 2.0);
    assert_eq!(
        report(designer(Q).block(hint.block)).divergence,
        hint.divergence
    );
    assert_eq!(report(designer([1.0, 1.0])).hint, None);
}
