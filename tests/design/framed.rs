//! Frames as an option of the designer: every source, and the report.

use dyadix::channel::{Ask, CostLimit, Dmc, Dnc};
use dyadix::design::Source;
use dyadix::{Designer, Error, Pmf};

use crate::exhaustive::mean;
use crate::{Q, assert_near, designer, mb4, report};

#[test]
fn every_source_gives_frames_of_its_entropy() {
    let sources: [Source; 5] = [
        Pmf::new(Q).unwrap().into(),
        Dmc::z(0.3).unwrap().into(),
        Dnc::rll(2, 7).unwrap().into(),
        Ask::new(4, 5.0).unwrap().into(),
        Source::amplitudes(4, 1.6).unwrap(),
    ];
    for (source, has_points) in sources.into_iter().zip([false, false, false, true, true]) {
        let design = Designer::new(source).frame_symbols(33).design().unwrap();
        let found = design.report;
        let bits = (33.0 * found.target_pmf.entropy()) as usize;
        assert_eq!(
            (found.frame_bits, found.frame_symbols),
            (Some(bits), Some(33))
        );
        assert_eq!(design.codebook.points().is_some(), has_points);
        assert!(found.sphere_divergence.unwrap() <= found.divergence + 1e-12);
        assert!(found.information_rate <= found.capacity);
    }
}

#[test]
fn the_report_sets_a_frame_beside_its_rivals() {
    let found = report(designer(mb4()).frame_bits(168).frame_symbols(96));
    assert_eq!(found.rate, 1.75);
    assert!(found.divergence <= 0.038);
    assert_near(found.ccdm_divergence.unwrap(), 0.1261, 5e-5);
    assert_near(found.sphere_divergence.unwrap(), 0.0240, 5e-5);
    assert_eq!(found.sphere_divergence_exact, Some(true));
    assert_eq!((found.lengths, found.words, found.hint), (None, None, None));
}

#[test]
fn a_frame_of_an_impossible_size_is_refused() {
    let of = |bits, symbols| {
        designer(mb4())
            .frame_bits(bits)
            .frame_symbols(symbols)
            .codebook()
    };
    assert!(matches!(
        of(21, 10),
        Err(Error::FrameOverfull { max_bits: 20, .. })
    ));
    assert!(matches!(of(1, usize::MAX), Err(Error::TooLarge { .. })));
    assert!(matches!(of(0, 10), Err(Error::InvalidValue { .. })));
    assert!(matches!(of(10, 0), Err(Error::InvalidValue { .. })));
}

#[test]
fn a_cost_limit_takes_bits_from_a_frame_or_is_refused() {
    const COSTS: [f64; 3] = [0.0, 1.0, 3.0];
    let within = |max_cost| {
        let limit = CostLimit::new(COSTS, max_cost).unwrap();
        designer([1.0; 3]).frame_symbols(24).cost(limit)
    };
    let code = within(0.5).codebook().unwrap();
    let bits = code.frame().unwrap().bits;
    assert!(mean(code.symbol_pmf().as_ref(), &COSTS) <= 0.5);
    let Err(Error::CostUnreachable { least, .. }) = within(0.5).frame_bits(bits + 1).codebook()
    else {
        panic!("the frame of {bits} bits could have had one more");
    };
    assert_near(
        report(within(least).frame_bits(bits + 1))
            .mean_cost
            .unwrap(),
        least,
        1e-9,
    );
}
