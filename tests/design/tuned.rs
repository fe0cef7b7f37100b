//! Tuned words.

use dyadix::Pmf;
use proptest::prelude::*;

use crate::{Q, assert_near, designer, divergence, mb4, mb8, seeded};

#[test]
fn a_thousand_words_of_twelve_bits_reach_their_targets() {
    let targets = [
        mb4(),
        mb8(),
        Pmf::new(Q).unwrap(),
        Pmf::new([0.9, 0.1]).unwrap(),
    ];
    for (target, most) in targets.iter().zip([0.0020, 0.0072, 0.0030, 0.0003]) {
        let design = designer(target).words(1024).design().unwrap();
        let found = divergence(&design.codebook, target);
        assert!(found <= most, "{found} is above {most}");
        assert_near(design.report.divergence, found, 1e-12);
        assert!(design.report.words.unwrap() <= 1024);
        assert!(design.report.longest_codeword.unwrap() <= 12);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn no_block_code_of_as_many_words_is_better(
        weights in prop::collection::vec(0.02..1.0, 2..=6),
        words in 2..200usize,
        max_len in prop::option::of(3..9u32),
    ) {
        let designer = match max_len {
            Some(bits) => designer(&weights).max_len(bits),
            None => designer(&weights),
        };
        let code = designer.clone().words(words).codebook().unwrap();
        assert!(code.words().count() <= words);
        assert!(code.words().all(|word| word.codeword_len() <= max_len.unwrap_or(u32::MAX)));
        let rivals = (1..=5).filter_map(|block| designer.clone().block(block).codebook().ok());
        for rival in rivals.filter(|rival| rival.words().count() <= words) {
            assert!(divergence(&code, &weights) <= divergence(&rival, &weights) + 1e-9);
        }
    }
}

#[test]
fn symbols_outside_the_target_never_appear() {
    let code = designer([0.0, 0.6, 0.0, 0.3, 0.1])
        .words(100)
        .codebook()
        .unwrap();
    assert!(
        code.words()
            .flat_map(|word| word.symbols())
            .all(|s| [1, 3, 4].contains(s))
    );
}

#[test]
fn a_large_alphabet_gains_on_single_symbols() {
    let target = Pmf::maxwell_boltzmann(256, 5.0).unwrap();
    let [single, tuned] = [designer(&target), designer(&target).words(2048)]
        .map(|designer| divergence(&designer.codebook().unwrap(), &target));
    assert!(tuned < 0.75 * single, "{tuned} against {single}");
}

#[test]
fn an_automatic_design_finds_long_runs_for_a_very_skewed_target() {
    let target = dyadix::Pmf::new([0.9999, 0.0001]).unwrap();
    let code = dyadix::Designer::new(target.clone())
        .auto_block()
        .codebook()
        .unwrap();
    assert!(
        (0.5..2.0).contains(&(code.rate() / target.entropy())),
        "{}",
        code.rate()
    );
}
