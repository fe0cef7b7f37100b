//! The modem and the simulator.

mod coded;
mod labels;
mod measure;
mod metrics;
mod modem;
mod pas;
mod planar;
mod rare;
mod sharing;
mod signs;
mod simulation;
mod statistics;
mod transfer;

use std::sync::LazyLock;

use dyadix::channel::Dmc;
use dyadix::{Codebook, Designer, MatcherKind, Pmf};

/// The symmetric channel that gets a symbol wrong with probability `error`.
fn four_by_four(error: f64) -> Dmc {
    let row = |i| [0, 1, 2, 3].map(|j| if i == j { 1.0 - error } else { error / 3.0 });
    Dmc::new((0..4).map(row)).unwrap()
}

/// The code that shapes nothing, on a power of two of symbols.
fn plain(alphabet: usize) -> Codebook {
    Codebook::from_lengths(&vec![Some(alphabet.ilog2()); alphabet]).unwrap()
}

/// A code of each kind on four symbols: blocks, tuned words, steered frames, and frames so full
/// that they are written in base 3.
fn codes() -> &'static [Codebook] {
    static CODES: LazyLock<[Codebook; 4]> = LazyLock::new(|| {
        let shaped = Designer::new(Pmf::maxwell_boltzmann(4, 1.75).unwrap());
        let ternary = Designer::new(Pmf::new([1.0, 0.0, 1.0, 1.0]).unwrap());
        let designers = [
            shaped.clone().block(3),
            shaped.clone().words(100),
            shaped.frame_symbols(30).frame_bits(51),
            ternary.frame_symbols(53).frame_bits(84),
        ];
        let codes = designers.map(|designer| designer.codebook().unwrap());
        assert_eq!(codes[3].matcher(), MatcherKind::Radix);
        codes
    });
    &*CODES
}
