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
        // Symbols beyond a shuffle, and beyond a byte.
        pmf(&[&[0.0; 16][..], &[0.4, 0.3, 0.2, 0.1]].concat()).frame_symbols(67),
        pmf(&[&[0.2, 0.1][..], &[0.0; 300], &[0.3, 0.4]].concat()).frame_symbols(12),
    ];
    let dice = &mut Dice::seeded(11);
    for (design, kind) in designs
        .iter()
        .flat_map(|d| [(d, MatcherKind::Ess), (d, MatcherKind::Oess)])
    {
        let code = design.clone().matcher(kind).codebook().unwrap();
        let (checker, size) = (Checker::new(&code), code.frame().unwrap());
        // Short frames get more than a batch. The runs of zeros and ones leave the corridor.
        let frames = if size.symbols < 20 { LANES + 5 } else { 133 };
        let mut data = Vec::from_iter((0..frames * size.bits).map(|_| dice.rng.random()));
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
        // Many errors, in a batch and one frame at a time.
        for symbol in symbols.iter_mut().step_by(7) {
            *symbol = dice.below(code.alphabet()) as u16;
        }
        checker.dematching(&symbols, options, &[1 << 20]);
        checker.dematching(&symbols[..40 * size.symbols], options, &[size.symbols + 1]);
    }
}

/// The plain path gives the same frames, so only a count shows that the windows do the work.
#[test]
fn the_windows_finish_nearly_all_uniform_frames_even_with_an_error() {
    const BATCHES: usize = 2;
    let dice = &mut Dice::seeded(12);
    for (ordered, amplitudes, bits, symbols, max_energy) in [
        (false, 4, 168, 96, 1120),
        (true, 4, 373, 216, 2360),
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
                for frame in out.chunks_mut(2 * symbols) {
                    let symbol = &mut frame[4 + dice.below(symbols - 4)];
                    *symbol ^= 1;
                }
                let mut valid = vec![None; frames];
                dematcher.run(&out, &mut valid);
                left[1] += valid.iter().filter(|valid| valid.is_none()).count();
            }
            let most = BATCHES * LANES / 100;
            assert!(
                left[0] <= most && left[1] <= 3 * most,
                "{left:?} of {bits} bits on {backend:?}"
            );
        }
    }
}
