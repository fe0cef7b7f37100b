//! Every loop on every back end against the oracle, in frames too long to list.

use rand::RngExt;

use crate::design::Precision;
use crate::stream::check::{Checker, Dice};
use crate::{Designer, MatcherKind, OnError, Pmf, StreamOptions};

#[test]
fn every_loop_agrees_with_the_oracle() {
    let mb =
        |amplitudes, entropy| Designer::new(Pmf::maxwell_boltzmann(amplitudes, entropy).unwrap());
    let pmf = |weights: &[f64]| Designer::new(Pmf::new(weights).unwrap());
    let designs = [
        mb(4, 1.75).frame_symbols(96),
        mb(4, 1.75).frame_symbols(150).precision(Precision::Exact),
        mb(4, 1.75).frame_symbols(45).precision(Precision::Bits(2)),
        mb(4, 1.75).frame_symbols(70).precision(Precision::Bits(70)),
        // Steps too unlikely for the window, and counts too far apart for 64 bits.
        mb(8, 2.0).frame_symbols(41).precision(Precision::Bits(20)),
        mb(8, 2.5).frame_symbols(30).precision(Precision::Bits(32)),
        mb(8, 2.5).frame_symbols(30).precision(Precision::Exact),
        mb(16, 3.9).frame_symbols(7),
        mb(20, 3.0).frame_symbols(9),
        pmf(&[0.03, 0.97]).frame_symbols(130),
        pmf(&[0.2, 0.0, 0.3, 0.3, 0.2]).frame_symbols(19),
    ];
    let dice = &mut Dice::seeded(11);
    for (design, kind) in designs
        .iter()
        .flat_map(|d| [(d, MatcherKind::Ess), (d, MatcherKind::Oess)])
    {
        let code = design.clone().matcher(kind).codebook().unwrap();
        let (checker, size) = (Checker::new(&code), code.frame().unwrap());
        // More than a batch. The runs of zeros and ones leave the corridor.
        let mut data = Vec::from_iter((0..133 * size.bits).map(|_| dice.rng.random()));
        data[size.bits..5 * size.bits / 2].fill(false);
        data[4 * size.bits..11 * size.bits / 2].fill(true);
        let options = StreamOptions::new().on_error(OnError::Continue);
        let mut symbols = checker.round_trip(&data, options, &[1 << 20]);
        for frame in symbols.chunks_mut(2 * size.symbols) {
            let (place, other) = (dice.below(frame.len()), dice.below(frame.len()));
            frame.swap(place, other);
            frame[place / 2] = dice.below(code.alphabet() + 1) as u16;
        }
        checker.dematching(&symbols, options, &[1 << 20]);
    }
}
