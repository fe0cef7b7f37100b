//! Trees of tables.

use dyadix::{Codebook, Designer, ErrorKind, FrameMatcher, MatcherKind, Pmf};
use proptest::prelude::*;

use super::{assert_near, mb4, mb8, report, seeded};

fn tree(target: &Pmf, bits: usize, symbols: usize, [table, entry]: [usize; 2]) -> Designer {
    let designer = Designer::new(target.clone()).matcher(MatcherKind::Tree);
    let designer = designer.frame_bits(bits).frame_symbols(symbols);
    designer.table_bits(table).entry_bits(entry)
}

/// The values were computed by an independent program.
#[test]
fn designs_are_as_good_as_the_known_ones() {
    let binary = Pmf::maxwell_boltzmann(2, 114.0 / 128.0).unwrap();
    for (target, bits, symbols, widths, storage, divergence) in [
        (mb4(), 224, 128, [8, 8], 6656, 0.0506),
        (mb4(), 224, 128, [10, 12], 52_224, 0.0361),
        (mb4(), 448, 256, [12, 16], 346_112, 0.0273),
        (mb8(), 640, 256, [10, 12], 75_136, 0.0455),
        (binary, 114, 128, [8, 12], 11_776, 0.0302),
    ] {
        let found = report(tree(&target, bits, symbols, widths));
        assert_near(found.divergence, divergence, 5e-5);
        assert_eq!(found.storage_bits, Some(storage));
        assert!(found.table_bits <= Some(widths[0]) && found.entry_bits <= Some(widths[1]));
    }
}

/// The least mean cost over all shapes of `fields` values with these `costs`, by trying each.
fn least_cost(
    costs: &[f64],
    width: usize,
    fields: usize,
    bits: usize,
    bounds: [usize; 2],
    fewest: usize,
) -> f64 {
    let (mut least, mut tuples) = (f64::INFINITY, vec![0.0]);
    for t in 1..=bounds[1] / width {
        tuples = Vec::from_iter(
            tuples
                .iter()
                .flat_map(|sum| costs.iter().map(move |cost| sum + cost)),
        );
        tuples.sort_by(f64::total_cmp);
        let (nodes, most) = (fields / t, bounds[0].min(tuples.len().ilog2() as usize));
        let mean = |class: &[f64]| class.iter().sum::<f64>() / class.len() as f64;
        if t < fewest || !fields.is_multiple_of(t) {
            continue;
        } else if nodes == 1 && bits <= most {
            least = least.min(mean(&tuples[..1 << bits]));
        }
        let shapes = (1..=most).flat_map(|r| (0..=most - r).map(move |s| (r, s)));
        for (r, s) in shapes.filter(|(_, s)| nodes > 1 && nodes * s <= bits) {
            let classes = Vec::from_iter(tuples.chunks(1 << s).take(1 << r).map(mean));
            least = least.min(least_cost(&classes, r, nodes, bits - nodes * s, bounds, 2));
        }
    }
    least
}

/// How often each symbol occurs in a frame, over all the data.
fn census(code: &Codebook, bits: usize, symbols: usize) -> Vec<f64> {
    let all = Vec::from_iter(
        (0..1 << bits).flat_map(|rank: u32| (0..bits).map(move |bit| (rank >> bit) as u8 & 1)),
    );
    let (mut data, mut sent) = (vec![0; all.len().div_ceil(8)], vec![0u8; symbols << bits]);
    dyadix::pack_bits(&all, &mut data).unwrap();
    FrameMatcher::new(code)
        .unwrap()
        .match_frames(&data, &mut sent)
        .unwrap();
    let share = |symbol| {
        sent.iter().filter(|&&it| usize::from(it) == symbol).count() as f64 / sent.len() as f64
    };
    (0..code.alphabet()).map(share).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_small_tree_is_the_best_of_all_shapes_or_names_sizes_that_fit(
        weights in prop::collection::vec(0..20u8, 2..7),
        symbols in 1..=18usize,
        bits in 1..=14usize,
        bounds in [4..=7usize, 4..=7],
    ) {
        let usable = weights.iter().filter(|&&weight| weight > 0).count();
        prop_assume!(usable > 1 && 1 << bits <= (usable as u64).pow(symbols as u32));
        let target = Pmf::new(Vec::from_iter(weights.iter().map(|&it| f64::from(it)))).unwrap();
        let costs = Vec::from_iter(target.probabilities().iter().filter(|&&p| p > 0.0).map(|p| -p.log2()));
        let width = weights.len().next_power_of_two().ilog2() as usize;
        let least = least_cost(&costs, width, symbols, bits, bounds, 1);
        match tree(&target, bits, symbols, bounds).design() {
            Ok(design) => {
                assert_near(design.report.divergence, (least - bits as f64) / symbols as f64, 1e-5);
                let counted = census(&design.codebook, bits, symbols);
                for (&found, counted) in design.report.symbol_pmf.probabilities().iter().zip(counted) {
                    assert_near(found, counted, 1e-12);
                }
            }
            Err(error) => {
                assert!(least.is_infinite() && error.kind() == ErrorKind::NoCode, "{error}");
                let message = error.to_string();
                for size in message.split_once("that fit are ").unwrap().1.split(", ") {
                    let size = Vec::from_iter(size.split(' ').filter_map(|word| word.parse().ok()));
                    tree(&target, size[0], size[1], bounds).codebook().unwrap();
                }
            }
        }
    }
}

#[test]
fn bad_options_are_refused() {
    let wide = Pmf::uniform(300).unwrap();
    for (designer, cause) in [
        (
            tree(&mb4(), 222, 127, [8, 8]),
            "fit are 220 bits to 126 symbols, 223 bits to 128 symbols",
        ),
        (tree(&mb4(), 7, 4, [3, 8]), "is 3, but must be from 4 to 16"),
        (
            tree(&mb4(), 7, 4, [8, 17]),
            "is 17, but must be from 4 to 16",
        ),
        (tree(&wide, 7, 4, [8, 8]), "entry_bits 9 or more"),
        (
            tree(&mb4(), 7, 4, [8, 8]).matcher(MatcherKind::Ess),
            "need the matcher tree",
        ),
    ] {
        let error = designer.design().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let usual = Designer::new(wide)
        .matcher(MatcherKind::Tree)
        .frame_symbols(8)
        .frame_bits(64);
    assert_eq!(report(usual).entry_bits, Some(9));
}

#[test]
fn defaults_give_way_and_idle_options_are_named() {
    // Leaves of up to four such symbols carry at most 1.5 bits each.
    let designer = Designer::new(Pmf::uniform(3).unwrap()).matcher(MatcherKind::Tree);
    assert_eq!(report(designer.frame_symbols(32)).frame_bits, Some(48));
    assert!(report(tree(&mb4(), 14, 8, [8, 8])).warnings.is_empty());
    assert!(report(tree(&mb4(), 14, 8, [9, 8])).warnings[0].contains("longer entries"));
    let poor = report(tree(&mb4(), 220, 126, [8, 8])).warnings;
    assert!(poor[0].contains("at 167 bits to 96 symbols"), "{poor:?}");
}
