//! The example of Böcherer and Mathar, arXiv:1009.3751, and the baselines that it is set against.

use dyadix::design::Method;
use proptest::prelude::*;

use crate::exhaustive::{self, least, pmf_of};
use crate::{Q, assert_near, designer, divergence, report, seeded};

#[test]
fn ghc_gives_the_papers_tree() {
    let design = designer(Q).design().unwrap();
    let words = design.codebook.words();
    let words: Vec<_> = words.map(|w| (w.codeword(), w.symbols()[0])).collect();
    let expected = [("0", 0), ("10", 1), ("110", 2), ("111", 3)];
    assert_eq!(words, expected.map(|(bits, s)| (bits.to_owned(), s)));
    let report = design.report;
    assert_eq!(report.target_pmf.probabilities(), Q);
    assert_eq!(report.symbol_pmf.as_ref(), [0.5, 0.25, 0.125, 0.125, 0.0]);
    assert_eq!(report.rate, 1.75);
    assert_near(report.divergence, 0.13619, 5e-6);
}

#[test]
fn huffman_gives_the_papers_other_two_trees() {
    let all = report(designer(Q).method(Method::Huffman));
    assert_eq!(all.lengths.unwrap(), [2, 2, 2, 3, 3].map(Some));
    assert_near(all.divergence, 0.19548, 5e-6);

    let without_last = designer([Q[0], Q[1], Q[2], Q[3], 0.0]).method(Method::Huffman);
    let code = without_last.codebook().unwrap();
    assert_eq!(code.symbol_pmf().as_ref(), [0.25, 0.25, 0.25, 0.25, 0.0]);
    assert_near(divergence(&code, Q), 0.15523, 5e-6);
}

#[test]
fn gcc_fills_the_code_with_the_two_likeliest() {
    let lengths = report(designer(Q).method(Method::Gcc)).lengths.unwrap();
    assert_eq!(lengths, [Some(1), Some(1), None, None, None]);
}

#[test]
fn every_method_reproduces_a_dyadic_target() {
    for method in [Method::Ghc, Method::Huffman, Method::Gcc] {
        let found = report(designer([1.0, 4.0, 1.0, 2.0]).block(3).method(method));
        assert_eq!((found.divergence, found.rate), (0.0, 1.75));
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn huffman_has_the_least_reverse_divergence(
        weights in prop::collection::vec(0.001..1.0, 2..=6),
    ) {
        let found = report(designer(&weights).method(Method::Huffman));
        let reverse = |pmf: &Vec<f64>| exhaustive::divergence(&weights, pmf);
        let best = least(exhaustive::codes(weights.len(), u32::MAX).iter().map(reverse));
        assert_near(reverse(&pmf_of(&found.lengths.unwrap())), best, 1e-9);
    }

    #[test]
    fn gcc_follows_its_definition(weights in prop::collection::vec(0.3..1.0, 5..40)) {
        let found = report(designer(&weights).method(Method::Gcc));
        let q = found.target_pmf.probabilities();
        let mut order: Vec<usize> = (0..q.len()).collect();
        order.sort_by(|&a, &b| q[b].total_cmp(&q[a]));
        let mut expected = vec![None; q.len()];
        for symbol in order {
            if pmf_of(&expected).iter().sum::<f64>() < 1.0 {
                expected[symbol] = Some(-q[symbol].log2() as u32);
            }
        }
        assert_eq!(found.lengths.unwrap(), expected);
        assert!(report(designer(&weights)).divergence <= found.divergence + 1e-9);
    }
}
