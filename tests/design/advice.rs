//! Every size that a refusal recommends is accepted.

use dyadix::pas::{PasLayout, PasOptions};
use dyadix::spec::{MATCHERS, Spec};
use dyadix::{Codebook, Ldpc, Result};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

fn design(options: &Value) -> Result<Codebook> {
    Spec::from_json(&options.to_string())?
        .designer()?
        .codebook()
}

/// The number that follows `words` in a message.
fn number_after(message: &str, words: &str) -> Option<Value> {
    let mut rest = message.split_once(words)?.1.split([' ', ',', ':', ';']);
    rest.next()?.parse().ok()
}

/// Takes the advice of a refusal, which must then not be given again, until `options` are accepted
/// or a refusal names no size. `advice` has the words before each size, and its option. Returns how
/// often advice was taken.
fn follow<T>(
    mut options: Value,
    advice: &[(&str, &str)],
    make: impl Fn(&Value) -> Result<T>,
) -> usize {
    let mut taken = Vec::new();
    while let Err(error) = make(&options) {
        let message = error.to_string();
        let size =
            |&(words, option): &(_, _)| Some((words, option, number_after(&message, words)?));
        let Some((words, option, size)) = advice.iter().find_map(size) else {
            assert!(taken.is_empty(), "{options}: after {taken:?}: {message}");
            break;
        };
        assert!(!taken.contains(&words), "{options}: again: {message}");
        taken.push(words);
        options[option] = size;
    }
    taken.len()
}

#[test]
fn designs_of_every_family_take_their_advice() {
    let advice = [
        ("carry at most ", "frame_bits"),
        ("carries at most ", "frame_bits"),
        ("a block length of ", "block"),
        ("the least that can is ", "max_cost"),
    ];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for matcher in MATCHERS.iter().map(Some).chain([None]) {
        let mut taken = 0;
        for _ in 0..12 {
            let (alphabet, symbols) = (rng.random_range(2..6), rng.random_range(4..20));
            let pmf = Vec::from_iter((0..alphabet).map(|_| rng.random_range(1..9u32).pow(2)));
            let cost = Vec::from_iter(1..=alphabet);
            let mut options = match matcher {
                Some(_) => {
                    json!({"matcher": matcher, "frame_symbols": symbols, "frame_bits": 3 * symbols})
                }
                None => json!({"block": 1, "cost": cost, "max_cost": rng.random_range(1.05..1.5)}),
            };
            options["pmf"] = json!(pmf);
            options["precision"] = json!([None, Some(7)].choose(&mut rng));
            taken += follow(options, &advice, design);
        }
        assert!(taken > 0, "{matcher:?}");
    }
}

#[test]
fn a_shorter_sphere_is_tried_before_it_is_named() {
    let options = json!({"pmf": [39, 17, 20, 25], "matcher": "oess", "precision": "exact", "frame_symbols": 20000});
    assert_eq!(
        follow(options, &[("; frames of ", "frame_symbols")], design),
        1
    );
}

#[test]
fn a_target_beside_ask_is_asked_for_its_amplitudes() {
    for (channel, order, pas) in [("ask", 4, false), ("ask", 4, true), ("qam", 16, true)] {
        let options = |size| json!({"pmf": vec![1; size], channel: order, "snr_db": 9, "pas": pas});
        let message = design(&options(16)).unwrap_err().to_string();
        assert_eq!(message, "expected 2 symbols in the target, found 16");
        design(&options(2)).unwrap();
    }
}

#[test]
fn layouts_of_every_family_take_their_advice() {
    let advice = [
        ("take k of at least ", "k"),
        ("take shaped_bits of ", "shaped_bits"),
        ("take data_bits of at least ", "data_bits"),
        ("needs data_bits of at most ", "data_bits"),
    ];
    // As in Sionna, the punctured bits follow from k.
    let layout = |options: &Value| {
        let mut options = options.clone();
        options["punctured"] = Ldpc::new(&format!("nr:{},{}", options["k"], options["n"]))?
            .punctured()
            .into();
        PasLayout::new(&PasOptions::from_json(&options.to_string())?)
    };
    let options = json!({"qam": 64, "n": 2400, "k": 600, "data_bits": 550, "matcher": "ccdm"});
    assert_eq!(follow(options, &advice, layout), 1);
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for matcher in MATCHERS.iter() {
        let mut taken = 0;
        for _ in 0..12 {
            let n = 6 * rng.random_range(30..50);
            let k = rng.random_range(n / 3..n * 9 / 10);
            let data_bits = [rng.random_range(1..k), k - 1];
            let options = json!({
                "qam": 64, "n": n, "k": k, "data_bits": data_bits.choose(&mut rng), "matcher": matcher,
                "frame_symbols": rng.random_range(12..24),
            });
            taken += follow(options, &advice, layout);
        }
        assert!(taken > 0, "{matcher}");
    }
}

#[test]
fn the_sizes_that_a_tree_names_fit() {
    let (mut rng, mut tried) = (ChaCha8Rng::seed_from_u64(3), 0);
    for _ in 0..20 {
        let (alphabet, symbols) = (rng.random_range(2..9), rng.random_range(2..60));
        let mut options = json!({
            "pmf": Vec::from_iter(1..=alphabet), "matcher": "tree", "frame_symbols": symbols,
            "frame_bits": rng.random_range(1..3 * symbols), "table_bits": rng.random_range(4..9),
        });
        let message = design(&options)
            .err()
            .map_or(String::new(), |error| error.to_string());
        let sizes = message
            .split_once("that fit are ")
            .map(|it| it.1.split(", "));
        for size in sizes.into_iter().flatten() {
            options["frame_bits"] = number_after(size, "").unwrap();
            options["frame_symbols"] = number_after(size, " to ").unwrap();
            assert!(design(&options).is_ok(), "{options}: {message}");
            tried += 1;
        }
    }
    assert!(tried > 10);
}

#[test]
fn a_link_names_the_data_that_its_trees_carry() {
    let options = json!({});
    let sender = |options: &Value| {
        let dmc = dyadix::channel::Dmc::new([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.1, 0.1, 0.8]])?;
        let link = dyadix::link::Link::new("nr:600,800")
            .dmc(dmc)
            .matcher([dyadix::MatcherKind::Tree]);
        dyadix::link::Sender::new(&match options["data_bits"].as_u64() {
            Some(bits) => link.data_bits([bits as usize]),
            None => link,
        })
    };
    assert_eq!(
        follow(
            options,
            &[("needs data_bits of at most ", "data_bits")],
            sender
        ),
        1
    );
}
