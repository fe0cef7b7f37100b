//! Code design, against the paper, closed forms and exhaustive search.

mod advice;
mod blocks;
mod ccdm;
mod costs;
mod exhaustive;
mod framed;
mod information;
mod noiseless;
mod paper;
mod refusals;
mod sphere;
mod tree;
mod tuned;

use dyadix::design::DesignReport;
use dyadix::{Codebook, Designer, Pmf};
use proptest::test_runner::{Config, RngSeed};

/// The target of the example in arXiv:1009.3751.
const Q: [f64; 5] = [0.328, 0.32, 0.22, 0.11, 0.022];

fn mb4() -> Pmf {
    Pmf::maxwell_boltzmann(4, 1.75).unwrap()
}

fn mb8() -> Pmf {
    Pmf::maxwell_boltzmann(8, 2.5).unwrap()
}

fn designer(weights: impl AsRef<[f64]>) -> Designer {
    Designer::new(Pmf::new(weights).unwrap())
}

#[track_caller]
fn report(designer: Designer) -> DesignReport {
    designer.design().unwrap().report
}

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1009),
        failure_persistence: None,
        ..Config::default()
    }
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "found {found}, expected {expected} within {tolerance}"
    );
}

/// The mean over a code's words of the sum of a value per symbol.
fn per_word(code: &Codebook, value: impl Fn(usize) -> f64) -> f64 {
    let sum = |symbols: &[u16]| symbols.iter().map(|&s| value(s.into())).sum::<f64>();
    let terms = code.words().map(|w| w.probability() * sum(w.symbols()));
    terms.sum()
}

/// The mean of a value per symbol, worked out from the words alone.
fn per_symbol(code: &Codebook, values: &[f64]) -> f64 {
    per_word(code, |symbol| values[symbol]) / per_word(code, |_| 1.0)
}

/// The divergence per symbol, worked out from the words alone.
fn divergence(code: &Codebook, target: impl AsRef<[f64]>) -> f64 {
    let target = Pmf::new(target).unwrap();
    let cross_entropy = per_word(code, |symbol| -target.probabilities()[symbol].log2());
    let bits = |word: dyadix::Word| word.probability() * f64::from(word.codeword_len());
    (cross_entropy - code.words().map(bits).sum::<f64>()) / per_word(code, |_| 1.0)
}
