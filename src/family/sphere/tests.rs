//! Every loop on every back end against the oracle, in frames too long to list.

use rand::RngExt;

use super::*;
use crate::stream::check::{Checker, Dice};
use crate::{Designer, OnError, Pmf, StreamOptions};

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

/// The plain path gives the same frames, so only a count shows that the windows do the work.
#[test]
fn the_windows_finish_nearly_all_uniform_frames() {
    const BATCHES: usize = 8;
    let dice = &mut Dice::seeded(12);
    for (ordered, amplitudes, bits, symbols, max_energy) in [
        (false, 4, 168, 96, 1120),
        (true, 4, 373, 216, 2376),
        (false, 8, 200, 80, 3200),
    ] {
        let sphere = Sphere::new(Definition {
            ordered,
            size: FrameSize::new(bits, symbols).unwrap(),
            energies: Vec::from_iter((0..amplitudes).map(|i| Some((2 * i + 1) * (2 * i + 1)))),
            max_energy,
            precision: Precision::Bits(12),
        });
        let sphere = sphere.unwrap();
        let corridor = sphere.corridor().unwrap();
        // A whole batch, and batches small enough for narrower vectors and for none.
        for (backend, frames) in Backend::available().flat_map(|b| [LANES, 8, 3].map(|n| (b, n))) {
            let mut matcher = WindowMatcher::new(MatchTable::new(&corridor).into(), backend);
            let mut dematcher = WindowDematcher::new(DematchTable::new(&corridor).into(), backend);
            let (mut out, mut done) = (vec![0u8; frames * symbols], vec![false; frames]);
            let (mut plain, mut left) = (sphere.matcher::<u8>(backend), [0; 2]);
            for _ in 0..BATCHES * LANES / frames {
                let data =
                    Vec::from_iter((0..(frames * bits).div_ceil(8)).map(|_| dice.rng.random()));
                matcher.run(&data, 0, &mut out, &mut done);
                left[0] += done.iter().filter(|done| !**done).count();
                plain.run(&data, 0, &mut out);
                dematcher.run(&out, &mut done);
                left[1] += done.iter().filter(|done| !**done).count();
            }
            let most = BATCHES * LANES / 100;
            assert!(
                left[0].max(left[1]) <= most,
                "{left:?} of {bits} bits on {backend:?}"
            );
        }
    }
}
