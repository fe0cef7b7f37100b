//! The design of ESS and OESS: known values, shaping, energies and limits.

use dyadix::channel::CostLimit;
use dyadix::design::{DesignReport, Precision};
use dyadix::{Designer, Error, MatcherKind, Pmf};

use super::{Q, assert_near, designer, mb4, mb8, report};

fn ess(target: Pmf, symbols: usize) -> Designer {
    Designer::new(target)
        .matcher(MatcherKind::Ess)
        .frame_symbols(symbols)
}

fn oess(target: Pmf, symbols: usize) -> Designer {
    ess(target, symbols).matcher(MatcherKind::Oess)
}

fn bits(designer: Designer) -> usize {
    designer.codebook().unwrap().frame().unwrap().bits
}

/// The divergence over the least that any matcher has.
fn excess(report: &DesignReport) -> f64 {
    report.divergence / report.sphere_divergence.unwrap()
}

/// The exact rows are `num_data_bits` and `average_energy` of pyrsess 0.1.0, as `ESS` or `OESS` of
/// (energy, length, 8). It has no rounded counts: those rows are from the definition in
/// docs/sphere.md, worked out in Python's integers.
#[test]
fn known_spheres_have_their_bits_and_mean_energies() {
    for (symbols, max_energy, bits, energies) in [
        (4, 60, 6, [10.1875, 9.6875]),
        (96, 1120, 168, [11.4259, 11.4219]),
        (216, 2376, 374, [10.9006, 10.8977]),
    ] {
        for (designer, energy) in [ess, oess].into_iter().zip(energies) {
            let designer = designer(mb4(), symbols).precision(Precision::Exact);
            let code = designer.clone().max_energy(max_energy).codebook().unwrap();
            let terms = code
                .symbol_pmf()
                .probabilities()
                .iter()
                .zip([1.0, 9.0, 25.0, 49.0]);
            assert_near(terms.map(|(p, energy)| p * energy).sum(), energy, 5e-5);
            assert_eq!(code.frame().unwrap().bits, bits);
        }
    }
    for (symbols, max_energy, precision, expected) in [
        (96, 1120, Precision::Bits(12), 168),
        (96, 1120, Precision::Bits(9), 167),
        (128, 664, Precision::Exact, 154),
        (128, 664, Precision::Bits(9), 153),
    ] {
        let designer = ess(mb4(), symbols).max_energy(max_energy);
        assert_eq!(bits(designer.precision(precision)), expected);
    }
}

#[test]
fn the_default_precision_shapes_as_well_as_can_be() {
    for (target, symbols, bits) in [(mb4(), 96, 168), (mb4(), 256, 448), (mb8(), 256, 640)] {
        let excess = excess(&report(oess(target, symbols).frame_bits(bits)));
        assert!((1.0..1.01).contains(&excess), "{excess} at {symbols}");
    }
    assert_near(report(ess(mb4(), 256)).divergence, 0.0129, 5e-5);
    assert!(report(ess(mb4(), 1024).frame_bits(1792)).divergence <= 0.0041);
}

#[test]
fn the_default_precision_loses_at_most_a_bit() {
    for designer in [ess(mb4(), 40), oess(mb4(), 40)] {
        for max_energy in (48..1000).step_by(40) {
            let designer = designer.clone().max_energy(max_energy);
            let exact = bits(designer.clone().precision(Precision::Exact));
            assert!((exact - 1..=exact).contains(&bits(designer)));
        }
    }
}

#[test]
fn oess_takes_the_least_energy_that_carries_the_bits_of_a_bound() {
    let [ess, oess] = [ess, oess].map(|designer| designer(mb4(), 96).frame_bits(168));
    assert_eq!(report(ess.clone()).max_energy, Some(1120));
    assert_eq!(report(ess.clone().max_energy(1200)).max_energy, Some(1200));
    assert_eq!(report(oess.max_energy(1200)).max_energy, Some(1120));
    let error = ess.max_energy(1112).design().unwrap_err().to_string();
    assert!(error.contains("at most 167 bits, not 168"), "{error}");
}

#[test]
fn default_energies_are_fine_enough_not_to_matter() {
    let zipf = Vec::from_iter((1..=7).map(|rank| 1.0 / f64::from(rank)));
    for (weights, symbols) in [
        (&Q[..], 40),
        (&[0.5, 0.0, 0.3, 0.2], 64),
        (&[0.05, 0.95], 200),
        (&[0.26, 0.25, 0.251, 0.239], 30),
        (&zipf, 20),
    ] {
        let excess = excess(&report(oess(Pmf::new(weights).unwrap(), symbols)));
        assert!((0.999..1.01).contains(&excess), "{excess} for {weights:?}");
    }
}

#[test]
fn a_design_does_not_hinge_on_the_last_digits_of_the_target() {
    let code = |weights: &[f64]| oess(Pmf::new(weights).unwrap(), 30).codebook().unwrap();
    for (plain, near) in [
        (
            &[0.4, 0.3, 0.3][..],
            &[0.4, 0.300_000_000_000_000_04, 0.3][..],
        ),
        (&[0.4, 0.3, 0.3], &[0.4, 0.3, 0.300_000_000_000_000_04]),
        (
            &[0.25, 0.5, 0.25],
            &[0.25, 0.499_999_999_999_999_94, 0.25 + 1e-16],
        ),
        (
            mb4().probabilities(),
            &[0.437770, 0.321152, 0.172839, 0.068239],
        ),
    ] {
        assert_eq!(code(plain).to_json(), code(near).to_json());
    }
}

#[test]
fn energies_count_only_by_their_differences() {
    let code = |energies: [u64; 4]| ess(mb4(), 24).energies(energies).codebook().unwrap();
    assert_eq!(
        code([1, 9, 25, 49]).fingerprint(),
        code([0, 1, 3, 6]).fingerprint()
    );
    assert_ne!(
        code([1, 9, 25, 49]).fingerprint(),
        code([0, 1, 3, 7]).fingerprint()
    );
}

#[test]
fn frames_can_be_full_to_the_brim() {
    // 3⁶⁶⁵ exceeds 2¹⁰⁵⁴ by less than a part in 20,000.
    let ternary = ess(Pmf::uniform(3).unwrap(), 665);
    assert_eq!(bits(ternary.clone()), 1054);
    assert_eq!(bits(ternary.clone().precision(Precision::Bits(16))), 1053);
    let error = ternary
        .precision(Precision::Bits(16))
        .frame_bits(1054)
        .design();
    assert!(error.unwrap_err().to_string().contains("at most 1053 bits"));
    for designer in [ess, oess] {
        let code = designer(mb4(), 20).frame_bits(40).codebook().unwrap();
        assert_near(code.symbol_pmf().entropy(), 2.0, 1e-12);
    }
}

#[test]
fn a_cost_limit_is_kept() {
    let limit = CostLimit::new([0.18, 0.18, 0.31], 0.2063).unwrap();
    for matcher in [MatcherKind::Ess, MatcherKind::Oess] {
        let free = designer([1.0; 3]).matcher(matcher).frame_symbols(60);
        let cost = report(free.cost(limit.clone())).mean_cost.unwrap();
        assert!((0.2..=0.2063).contains(&cost), "{cost}");
    }
}

#[test]
fn a_frame_that_is_too_long_is_refused_with_a_length_that_works() {
    let long = |designer: Designer| match designer.design().unwrap_err() {
        error @ Error::SphereTooLarge {
            working_symbols, ..
        } => {
            assert!(error.to_string().contains("ccdm"));
            working_symbols
        }
        error => panic!("{error}"),
    };
    let mb16 = Pmf::maxwell_boltzmann(16, 3.5).unwrap();
    for (target, least) in [(mb4(), 2048), (mb8(), 1024), (mb16, 256)] {
        assert!(long(oess(target, 21_600)).unwrap() >= least);
    }
    assert!(long(ess(mb4(), 21_600).max_energy(240_000)).unwrap() >= 2048);
    let sparse = ess(mb4(), 8).energies([0, 1 << 34, 1 << 35, (1 << 35) + 1]);
    assert_eq!(long(sparse), None);
}

#[test]
fn options_out_of_range_are_named() {
    for (designer, cause) in [
        (ess(mb4(), 8).max_energy(7), "the maximum energy is 7"),
        (ess(mb4(), 8).max_energy(15), "at most 0 bits"),
        (
            ess(mb4(), 8).precision(Precision::Bits(0)),
            "the precision is 0",
        ),
        (
            ess(mb4(), 8).energies([1, 2, u64::MAX, 3]),
            "the energy at index 2",
        ),
        (ess(mb4(), 8).energies([1, 2]), "expected 4 energies"),
    ] {
        let error = designer.design().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
