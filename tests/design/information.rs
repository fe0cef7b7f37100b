//! The information rate of a code on a channel.

use dyadix::channel::{Ask, Dmc};
use dyadix::design::{Source, information_rate};
use dyadix::{Codebook, Designer};
use proptest::prelude::*;

use crate::exhaustive::{divergence, entropy, mean};
use crate::{assert_near, designer, report, seeded};

/// I(Xᵏ;Yᵏ)/k from the whole transition matrix between blocks.
fn brute_force(code: &Codebook, dmc: &Dmc) -> f64 {
    let outputs_of = |symbols: &[u16]| {
        symbols.iter().fold(vec![1.0], |so_far, &symbol| {
            let longer = |&p: &f64| dmc.row(symbol.into()).iter().map(move |w| p * w);
            so_far.iter().flat_map(longer).collect::<Vec<f64>>()
        })
    };
    let rows: Vec<_> = code
        .words()
        .map(|word| outputs_of(word.symbols()))
        .collect();
    let inputs: Vec<_> = code.words().map(|word| word.probability()).collect();
    let output = |y| mean(&inputs, &Vec::from_iter(rows.iter().map(|row| row[y])));
    let outputs: Vec<f64> = (0..rows[0].len()).map(output).collect();
    let divergences = Vec::from_iter(rows.iter().map(|row| divergence(row, &outputs)));
    mean(&inputs, &divergences) / code.block().unwrap() as f64
}

/// Channels with two or three inputs, some of whose transitions never happen.
fn channels() -> impl Strategy<Value = Dmc> {
    let entry = prop_oneof![1 => Just(0.0), 3 => 0.0..1.0];
    let normalised = |rows: Vec<Vec<f64>>| {
        let row = |(input, mut row): (usize, Vec<f64>)| {
            row[input] += 0.5;
            dyadix::Pmf::new(row).unwrap()
        };
        Dmc::new(rows.into_iter().enumerate().map(row)).unwrap()
    };
    prop::collection::vec(prop::collection::vec(entry, 4), 2..=3).prop_map(normalised)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_rate_of_a_block_code_is_that_of_its_blocks(dmc in channels(), block in 1..=4usize) {
        let target = &[0.55, 0.35, 0.1][..dmc.inputs()];
        let code = designer(target).block(block).codebook().unwrap();
        let found = information_rate(&code, &dmc.clone().into()).unwrap();
        assert!(found.exact);
        assert_near(found.rate, brute_force(&code, &dmc), 1e-10);
    }

    #[test]
    fn the_gap_to_capacity_is_at_most_the_divergence(dmc in channels(), block in 1..=4usize) {
        let design = Designer::new(dmc.clone()).block(block).design().unwrap();
        let gap = design.report.capacity.unwrap() - brute_force(&design.codebook, &dmc);
        assert_near(design.report.gap.unwrap(), gap, 1e-9);
        assert!(gap <= design.report.divergence + 1e-9);
    }
}

#[test]
fn too_many_outputs_give_a_lower_bound_that_is_marked() {
    // Splitting each output into equal parts changes no mutual information.
    let z = Dmc::z(0.3).unwrap();
    let split = |row: &[f64]| Vec::from_iter(row.iter().flat_map(|w| [w / 50.0; 50]));
    let design = Designer::new(Dmc::new(z.rows().map(split)).unwrap()).block(8);
    let design = design.design().unwrap();
    let bound = design.report.information_rate.unwrap();
    assert_eq!(design.report.information_rate_exact, Some(false));
    assert!(bound < brute_force(&design.codebook, &z));
    assert!(bound >= design.report.capacity.unwrap() - design.report.divergence - 1e-9);
}

/// I(X;Y) = h(Y) − h(noise), by the midpoint rule.
fn gaussian_rate(points: &[f64], pmf: &[f64], variance: f64) -> f64 {
    use std::f64::consts::{E, TAU};
    const STEP: f64 = 1e-3;
    let density =
        |y: f64, x: &f64| (-(y - x).powi(2) / (2.0 * variance)).exp() / (TAU * variance).sqrt();
    let mass = |y| STEP * mean(pmf, &Vec::from_iter(points.iter().map(|x| density(y, x))));
    let masses: Vec<f64> = (-6000..6000).map(|i| mass(f64::from(i) * STEP)).collect();
    entropy(&masses) + STEP.log2() - (TAU * E * variance).log2() / 2.0
}

#[test]
fn the_rate_on_ask_holds_at_the_codes_own_energy() {
    for block in [1, 3] {
        let design = Designer::new(Ask::new(8, 12.0).unwrap()).block(block);
        let design = design.design().unwrap();
        let (points, pmf) = (design.codebook.points().unwrap(), design.report.symbol_pmf);
        let energies: Vec<f64> = points.iter().map(|x| x * x).collect();
        assert_near(mean(pmf.as_ref(), &energies), 1.0, 1e-12);
        let marginal = gaussian_rate(points, pmf.as_ref(), 10f64.powf(-1.2));
        let expected = marginal - (pmf.entropy() - design.report.rate);
        assert_near(design.report.information_rate.unwrap(), expected, 1e-7);
        assert_eq!(design.report.information_rate_exact, Some(block == 1));
        assert!(expected < design.report.capacity.unwrap());
    }
}

#[test]
fn amplitudes_are_a_target_with_points_and_no_channel() {
    let designer = Designer::new(Source::amplitudes(4, 1.75).unwrap()).block(4);
    let points = designer.codebook().unwrap().points().unwrap().to_vec();
    assert_near(points[3] / points[0], 7.0, 1e-12);
    let found = report(designer);
    assert_near(found.divergence, 0.007232, 5e-7);
    assert_eq!((found.capacity, found.information_rate), (None, None));
}

#[test]
fn a_code_is_judged_on_its_own_points() {
    let channel = dyadix::channel::Ask::new(8, 14.0).unwrap().into();
    let rate = |levels: &[f64]| {
        let code = dyadix::Codebook::from_lengths(&vec![Some(levels.len().ilog2()); levels.len()]);
        information_rate(&code.unwrap().with_levels(levels).unwrap(), &channel)
            .unwrap()
            .rate
    };
    // The sign is certain. The rest has a variance of 0.0125 beside noise of 1.868, and so little
    // signal carries what a Gaussian one would.
    let expected = 1.0 + (1.0 + 0.0125 / (46.935 / 10f64.powf(1.4))).log2() / 2.0;
    assert!((rate(&[-7.0, -6.9, -6.8, -6.7, 6.7, 6.8, 6.9, 7.0]) - expected).abs() < 1e-5);
    assert!((rate(&[6.7, 6.8, 6.9, 7.0]) - expected).abs() < 1e-5);
    assert!((rate(&[1.0, 3.0, 5.0, 7.0]) - 2.2).abs() < 0.01);
}
