//! The capacity of discrete channels: known values, and hard cases with their bounds rechecked.

use crate::hard::{KINDS, Matrix, check, gaussian, information, nasty, poisson, random, small};
use dyadix::channel::{Capacity, Channel, CostLimit, Dmc, Dnc};
use dyadix::{Error, Pmf};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn solved(rows: &Matrix, name: &str) -> Capacity {
    let dmc = Dmc::new(rows).unwrap();
    let found = dmc.capacity().unwrap_or_else(|e| panic!("{name}: {e}"));
    check(&dmc, &found, name);
    found
}

fn binary_entropy(p: f64) -> f64 {
    -p * p.log2() - (1.0 - p) * (-p).ln_1p() / 2f64.ln()
}

#[test]
fn closed_forms() {
    for p in [1e-12, 0.01, 0.2, 0.5, 0.9, 0.9999, 0.999_999] {
        let bsc = Dmc::bsc(p).unwrap().capacity().unwrap();
        assert!((bsc.capacity - (1.0 - binary_entropy(p))).abs() < 1e-14);
        assert_eq!(bsc.pmf.probabilities(), [0.5, 0.5]);
        let bec = Dmc::bec(p).unwrap().capacity().unwrap();
        assert!((bec.capacity - (1.0 - p)).abs() < 1e-14);

        let z = Dmc::z(p).unwrap().capacity().unwrap();
        let odds = (binary_entropy(p) / (1.0 - p)).exp2();
        assert!((z.capacity - (1.0 + 1.0 / odds).log2()).abs() < 1e-14);
        let ones = 1.0 / ((1.0 - p) * (1.0 + odds));
        assert!((z.pmf.probabilities()[1] - ones).abs() < 1e-6, "{p}");
    }
}

#[test]
fn unused_inputs_have_exact_zeros() {
    let middle = vec![vec![1.0, 0.0], vec![0.9999, 0.0001], vec![0.0, 1.0]];
    let found = solved(&middle, "middle");
    assert_eq!(found.pmf.probabilities()[1], 0.0);
    assert!((found.capacity - 1.0).abs() < 1e-14);

    let rows = [[0.6, 0.3, 0.1], [0.7, 0.1, 0.2], [0.5, 0.05, 0.45]];
    let found = solved(&rows.map(Vec::from).into(), "three");
    assert!((found.capacity - 0.161_631_860_95).abs() < 1e-11);
    assert!((found.pmf.probabilities()[0] - 0.501_735).abs() < 1e-6);
    assert_eq!(found.pmf.probabilities()[1], 0.0);

    // Smith (1971): up to a peak of about 1.66 standard deviations, only the ends are used.
    let found = solved(&gaussian(501, 200, 1.6, 6.0), "ends");
    assert_eq!(found.pmf.probabilities()[1..500], [0.0; 499]);
}

#[test]
fn symmetric_inputs_tie_exactly() {
    let typewriter = |i: usize| {
        (0..7)
            .map(|j| [0.7, 0.2, 0.1, 0.0][((7 + j - i) % 7).min(3)])
            .collect()
    };
    let found = solved(&(0..7).map(typewriter).collect(), "typewriter");
    assert_eq!(found.pmf.probabilities(), [1.0 / 7.0; 7]);

    let found = solved(&gaussian(64, 128, 11.0, 5.0), "mirror");
    let pmf = found.pmf.probabilities();
    assert!(pmf.iter().eq(pmf.iter().rev()));

    let rows = [[0.9, 0.1], [0.3, 0.7], [0.9, 1.0 - 0.9]];
    let found = solved(&rows.map(Vec::from).into(), "equal rows");
    assert_eq!(found.pmf.probabilities()[0], found.pmf.probabilities()[2]);
}

fn solve_nasty(seeds: std::ops::Range<u64>, size: usize) {
    for seed in seeds {
        let rows = nasty(&mut ChaCha8Rng::seed_from_u64(seed), seed % KINDS, size);
        solved(&rows, &format!("seed {seed}, size {size}"));
    }
}

/// The least of the upper bounds maxᵢ D(Wᵢ‖r) − λ·(costᵢ − limit), which are convex in λ.
fn least_bound(divergences: &[f64], limit: &CostLimit) -> f64 {
    let highest = |multiplier: f64| {
        let excess = limit.costs().iter().map(|cost| cost - limit.max_cost());
        let terms = divergences.iter().zip(excess);
        let terms = terms.map(|(d, excess)| (d - multiplier * excess, excess));
        terms.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
    };
    let (mut low, mut high) = (0, 1e200f64.to_bits());
    while high - low > 1 {
        let middle = low.midpoint(high);
        match highest(f64::from_bits(middle)).1 > 0.0 {
            true => low = middle,
            false => high = middle,
        }
    }
    highest(f64::from_bits(high)).0
}

fn solve_nasty_with_costs(seeds: std::ops::Range<u64>, size: usize) {
    for seed in seeds {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let dmc = Dmc::new(nasty(rng, seed % KINDS, size)).unwrap();
        let style = rng.random_range(0..4);
        let cost = |i: usize| match style {
            0 => rng.random(),
            1 => rng.random_range(1..4).into(),
            2 => 1e4 * small(rng, 8.0),
            _ => (i as f64 - (dmc.inputs() / 2) as f64).powi(2),
        };
        let costs: Vec<f64> = (0..dmc.inputs()).map(cost).collect();
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let other = costs[rng.random_range(0..costs.len())];
        let share = [1.0, rng.random(), small(rng, 12.0)][rng.random_range(0..3)];
        let limit = CostLimit::new(&costs, least + share * (other - least)).unwrap();

        let found = dmc.capacity_with_cost(&limit);
        let found = found.unwrap_or_else(|e| panic!("seed {seed}: {e}"));
        let pmf = found.pmf.probabilities();
        let mean: f64 = pmf.iter().zip(&costs).map(|(p, c)| p * c).sum();
        assert!(mean <= limit.max_cost() * (1.0 + 1e-14), "seed {seed}");
        let (lower, mut divergences) = information(&dmc, pmf);
        if limit.max_cost() == least {
            let dear = divergences.iter_mut().zip(&costs).filter(|d| *d.1 > least);
            dear.for_each(|(d, _)| *d = 0.0);
        }
        let upper = least_bound(&divergences, &limit);
        assert!((lower - found.capacity).abs() < 1e-11, "seed {seed}");
        assert!(upper <= found.upper_bound + 1e-11, "seed {seed}: {upper}");
        assert!(found.upper_bound - found.capacity <= 1e-9, "seed {seed}");
    }
}

#[test]
fn nasty_channels() {
    solve_nasty(0..2000, 8);
    solve_nasty(0..200, 40);
}

#[test]
fn nasty_channels_with_costs() {
    solve_nasty_with_costs(0..1500, 8);
    solve_nasty_with_costs(0..100, 40);
    // One input costs just the limit, and a dearer one is needed with a probability near 10⁻²⁶.
    solve_nasty_with_costs(7685..7686, 6);
}

#[test]
#[ignore = "takes minutes; run with --release"]
fn many_more_nasty_channels() {
    for (seeds, size) in [(100_000, 6), (20_000, 30), (1000, 150), (100, 600)] {
        solve_nasty(0..seeds, size);
        solve_nasty_with_costs(0..seeds, size);
    }
}

#[test]
fn finely_quantised_tall_and_wide_channels() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    solved(&gaussian(1024, 64, 8.0, 6.0), "Gaussian");
    // So wide that the optimum is flat in the middle, and no mass there is ever decided.
    solved(&gaussian(1024, 1024, 300.0, 6.0), "flat");
    solved(&poisson(1024, 30.0, 0.0), "Poisson");
    solved(&random(rng, 65_536, 4, 1.0), "tall");
    solved(&random(rng, 3, 50_000, 4.0), "wide");
}

/// A change in these bits can change a codebook, and so break a link between two releases or two
/// platforms.
#[test]
fn results_are_pinned_to_the_bit() {
    let rows = random(&mut ChaCha8Rng::seed_from_u64(2), 40, 30, 4.0);
    let found = solved(&rows, "pinned");
    let bits = found.pmf.probabilities().iter().map(|p| p.to_bits());
    let digest = bits.fold(0u64, |digest, bits| digest.rotate_left(7) ^ bits);
    assert_eq!(digest, 1_926_521_432_538_664_373);
}

#[test]
fn cost_limits_follow_the_closed_form() {
    let (p, bsc) = (0.1, Dmc::bsc(0.1).unwrap());
    for ones in [0.0, 1e-9, 0.2, 0.5, 0.9] {
        let limit = CostLimit::new([2.0, 3.0], 2.0 + ones).unwrap();
        let found = bsc.capacity_with_cost(&limit).unwrap();
        let ones = f64::min(ones, 0.5);
        let wanted = binary_entropy(p + ones * (1.0 - 2.0 * p)) - binary_entropy(p);
        assert!((found.capacity - wanted).abs() < 1e-12, "{ones}");
        assert!((found.mean_cost.unwrap() - 2.0 - ones).abs() < 1e-12);
    }
    let error = CostLimit::new([2.0, 3.0], 1.5).unwrap_err();
    assert!(matches!(error, Error::CostUnreachable { least: 2.0, .. }));
    let three = CostLimit::new([1.0; 3], 1.0).unwrap();
    let error = bsc.capacity_with_cost(&three).unwrap_err();
    assert_eq!(error.to_string(), "expected 2 costs, found 3");
}

#[test]
fn noiseless_channels() {
    let known = [
        (Dnc::new([2.0, 4.0, 5.0, 7.0, 8.0, 10.0]), 0.538_936_052),
        (Dnc::rll(2, 7), 0.517_369_576),
        (Dnc::new([1.0, 2.0, 3.0, 4.0]), 0.946_777_247),
        (Dnc::new([1.0, 100.0]), 0.049_033_129),
        (Dnc::new([0.5; 8]), 6.0),
        (Dnc::rll(3, 3), 0.0),
    ];
    for (dnc, wanted) in known {
        assert!((dnc.unwrap().capacity().unwrap().capacity - wanted).abs() < 1e-9);
    }
    for weights in [[1e-100, 3e-100], [1e100, 1e99], [1.0, 1e9]] {
        let found = Dnc::new(weights).unwrap().capacity().unwrap();
        let pmf = found.pmf.probabilities();
        let rate = found.pmf.entropy() / (pmf[0] * weights[0] + pmf[1] * weights[1]);
        assert!((rate / found.capacity - 1.0).abs() < 1e-8, "{weights:?}");
    }
}

#[test]
fn bad_channels_are_refused_with_cause_and_place() {
    let refusal = |rows: &[&[f64]]| Dmc::new(rows).unwrap_err().to_string();
    assert_eq!(refusal(&[&[1.0], &[0.9]]), "row 2 sums to 0.9, not 1");
    assert!(refusal(&[&[1.0], &[0.5, 0.5]]).starts_with("row 2 has 2 values"));
    assert!(refusal(&[&[0.5, f64::NAN]]).starts_with("row 1, column 2 is NaN"));
    assert!(refusal(&[&[0.6, 0.6, -0.2]]).starts_with("row 1, column 3 is -0.2"));
    assert!(refusal(&[]).contains("number of rows"));
    assert_eq!(refusal(&[&[]]), "row 1 sums to 0, not 1");
    let endless = Dmc::new(std::iter::repeat([1.0]));
    assert!(matches!(endless, Err(Error::TooLarge { .. })));
    assert!(Dmc::z(1.5).is_err() && Dmc::bsc(f64::NAN).is_err());
    assert!(Dnc::new([1.0, 0.0]).is_err() && Dnc::new([]).is_err());
    assert!(Dnc::rll(7, 2).is_err() && Dnc::rll(0, usize::MAX).is_err());
    let three = Pmf::uniform(3).unwrap();
    assert!(Dmc::z(0.1).unwrap().mutual_information(&three).is_err());
}

#[test]
fn channels_survive_json_and_are_checked_on_the_way_in() {
    let rows = random(&mut ChaCha8Rng::seed_from_u64(3), 50, 300, 4.0);
    let channel = Channel::from(Dmc::new(rows).unwrap());
    let json = serde_json::to_string(&channel).unwrap();
    assert_eq!(serde_json::from_str::<Channel>(&json).unwrap(), channel);
    assert!(serde_json::from_str::<Channel>(r#"{"dmc": [[0.5, 0.4]]}"#).is_err());
    let ask = r#"{"ask": {"order": 1, "snr_db": 3, "input": "mb"}}"#;
    assert!(serde_json::from_str::<Channel>(ask).is_err());
}
