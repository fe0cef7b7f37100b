//! Codes within a limit on the mean cost.

use dyadix::channel::{CostLimit, Dmc};
use dyadix::{Designer, Error, Pmf};
use proptest::prelude::*;

use crate::exhaustive::{self, codes, least, mean, over_blocks};
use crate::{assert_near, designer, divergence, per_symbol, report, seeded};

const ENERGIES: [f64; 4] = [1.0, 9.0, 25.0, 49.0];

fn limit(costs: impl AsRef<[f64]>, max_cost: f64) -> CostLimit {
    CostLimit::new(costs, max_cost).unwrap()
}

/// The design must be within the limit, and no worse than any corner of the lower convex hull of
/// all codes that is. A refusal must name the cost of the cheapest code.
fn assert_on_the_hull(weights: &[f64], costs: &[f64], max_cost: f64, block: usize) {
    let target = Pmf::new(weights).unwrap();
    let block_weights = over_blocks(target.as_ref(), block, |a, b| a * b);
    let block_costs = over_blocks(costs, block, |a, b| a + b);
    let point = |pmf: &Vec<f64>| {
        [
            mean(pmf, &block_costs),
            exhaustive::divergence(pmf, &block_weights),
        ]
        .map(|value| value / block as f64)
    };
    let all: Vec<_> = codes(block_costs.len(), u32::MAX)
        .iter()
        .map(point)
        .collect();
    let cheapest = least(all.iter().map(|[cost, _]| *cost));

    let designer = designer(weights).block(block).cost(limit(costs, max_cost));
    let code = match designer.codebook() {
        Err(Error::CostUnreachable { least, .. }) if max_cost < cheapest => {
            return assert_near(least, cheapest, 1e-12);
        }
        other => other.unwrap(),
    };
    let (cost, found) = (per_symbol(&code, costs), divergence(&code, weights));
    assert!(cost <= max_cost + 1e-12);
    assert!(
        all.iter()
            .all(|&[c, d]| c > cost + 1e-12 || d > found - 1e-6)
    );
    for price in (-20..40).map(|step| (f64::from(step) / 4.0).exp2()) {
        let value = |[cost, divergence]: &[f64; 2]| divergence + price * cost;
        let corner = all.iter().min_by(|a, b| value(a).total_cmp(&value(b)));
        let [cost, divergence] = *corner.unwrap();
        assert!(cost > max_cost || found <= divergence + 1e-9);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn no_code_is_both_cheaper_and_nearer(
        symbols in prop::collection::vec((0.3..1.0, 0.0..1.0), 2..=5),
        slack in 0.08..0.5,
    ) {
        let (weights, costs): (Vec<f64>, Vec<f64>) = symbols.into_iter().unzip();
        let max_cost = least(costs.iter().copied()) + slack;
        assert_on_the_hull(&weights, &costs, max_cost, 1);
        assert_on_the_hull(&weights[..2], &[costs[0] / 4.0, costs[1]], costs[0] / 4.0 + slack, 2);
    }
}

#[test]
fn blocks_of_three_reach_the_known_figures() {
    let found = report(
        designer([1.0; 3])
            .block(3)
            .cost(limit([0.18, 0.18, 0.31], 0.2063)),
    );
    assert_near(found.mean_cost.unwrap(), 0.206068, 5e-7);
    assert_near(found.divergence, 0.069338, 5e-7);
}

#[test]
fn every_kind_of_code_keeps_the_limit_and_comes_near_the_ideal() {
    // Among independent symbols, Maxwell-Boltzmann has the most entropy for its energy.
    let energy = mean(crate::mb4().as_ref(), &ENERGIES);
    let flat = || designer([1.0; 4]).cost(limit(ENERGIES, energy));
    for (designer, slack) in [
        (flat().block(4), 0.03),
        (flat().auto_block(), 0.02),
        (flat().words(256), 0.01),
    ] {
        let design = designer.design().unwrap();
        let spent = per_symbol(&design.codebook, &ENERGIES);
        assert!(spent <= energy);
        assert_near(design.report.mean_cost.unwrap(), spent, 1e-9);
        assert_near(design.report.rate, 1.75 - slack / 2.0, slack / 2.0);
    }
}

#[test]
fn a_code_for_a_dmc_is_measured_against_the_capacity_under_the_limit() {
    let h = |p: f64| exhaustive::entropy(&[p, 1.0 - p]);
    let bsc = Designer::new(Dmc::bsc(0.1).unwrap());
    let found = report(bsc.block(8).cost(limit([0.0, 1.0], 0.3)));
    assert_near(
        found.capacity.unwrap(),
        h(0.3 * 0.9 + 0.7 * 0.1) - h(0.1),
        1e-9,
    );
    assert_near(found.target_pmf.probabilities()[1], 0.3, 1e-9);
    assert!(found.mean_cost.unwrap() <= 0.3 && found.gap.unwrap() < 0.02);
}

#[test]
fn a_limit_that_does_not_bind_changes_nothing() {
    let free = designer(crate::mb4()).block(3);
    let limited = free.clone().cost(limit(ENERGIES, 49.0));
    assert_eq!(limited.codebook().unwrap(), free.codebook().unwrap());
}

#[test]
fn blocks_that_tie_do_not_leave_the_limit_unspent() {
    let ideal = exhaustive::entropy(&[0.2, 0.8]);
    for block in [8, 16] {
        let code = designer([1.0; 2]).block(block).cost(limit([0.0, 1.0], 0.2));
        let code = code.codebook().unwrap();
        assert_near(per_symbol(&code, &[0.0, 1.0]), 0.195, 0.005);
        assert_near(code.rate(), ideal, 0.125 / block as f64);
    }
}

#[test]
fn a_refusal_names_a_block_that_meets_the_limit() {
    // The cheapest code has two words, and a single one between them.
    let refused = designer([1.0; 2]).cost(limit([0.0, 1.0], 0.11)).codebook();
    assert!(matches!(
        refused,
        Err(Error::CostUnreachable {
            least: 0.5,
            working_block: Some(5),
            ..
        })
    ));
}

#[test]
fn the_least_cost_of_a_refusal_can_be_met() {
    let flat = || designer([1.0; 4]);
    for designer in [flat().block(3), flat().auto_block(), flat().words(16)] {
        let within = |max_cost| designer.clone().cost(limit(ENERGIES, max_cost)).codebook();
        let Err(Error::CostUnreachable { least, .. }) = within(1.0) else {
            panic!("only the cheapest symbol costs so little, and it carries no data");
        };
        assert_near(per_symbol(&within(least).unwrap(), &ENERGIES), least, 1e-9);
        assert!(within(least * (1.0 - 1e-9)).is_err());
    }
}
