//! `export`, and the storage that it makes plain.

use num_bigint::BigUint;
use serde_json::Value;

use crate::shell::{Shell, run};

const MB4: &str = "--amplitudes 4 --entropy 1.75";

/// An exported code, read by its description alone.
struct Export {
    shell: Shell,
    description: Value,
}

impl Export {
    fn new(options: &str) -> Self {
        let shell = Shell::new();
        let report = shell
            .run(&format!(
                "dyadix design {options} -o code.json --json 2> notes"
            ))
            .json();
        shell
            .run("dyadix export --code code.json --out a/b --vectors 40 2> notes")
            .text();
        let description: Value = serde_json::from_str(&shell.read("a/b/description.json")).unwrap();
        assert_eq!(description["storage_bits"], report["storage_bits"]);
        Self { shell, description }
    }

    fn numbers(&self, key: &str) -> Vec<usize> {
        serde_json::from_value(self.description[key].clone()).unwrap()
    }

    /// The fields of each word.
    fn words(&self, name: &str) -> Vec<Vec<BigUint>> {
        let mut files = ["roms", "vectors"]
            .iter()
            .flat_map(|key| self.description[key].as_array().unwrap());
        let file = files
            .find(|file| file["file"] == format!("{name}.hex"))
            .unwrap();
        let fields = |line: &str| {
            assert_eq!(
                line.len() as u64,
                file["width"].as_u64().unwrap().div_ceil(4)
            );
            let word = BigUint::parse_bytes(line.as_bytes(), 16).unwrap();
            let places = file["fields"].as_array().unwrap().iter().flat_map(|field| {
                let [count, bits, lsb] =
                    ["count", "bits", "lsb"].map(|key| field[key].as_u64().unwrap());
                (0..count)
                    .rev()
                    .map(move |index| (lsb + index * bits, bits))
            });
            Vec::from_iter(places.map(|(lsb, bits)| (&word >> lsb) % (BigUint::from(1u8) << bits)))
        };
        let words = Vec::from_iter(
            self.shell
                .read(&format!("a/b/{name}.hex"))
                .lines()
                .map(fields),
        );
        assert_eq!(file["words"], words.len());
        words
    }

    fn small(&self, name: &str) -> Vec<Vec<usize>> {
        let small = |word: Vec<BigUint>| word.iter().map(|it| it.try_into().unwrap()).collect();
        self.words(name).into_iter().map(small).collect()
    }

    /// Checks all vectors against a `matcher` of the test's own.
    fn check(&self, matcher: impl Fn(&[usize]) -> Vec<usize>) {
        let names = [
            "match_bits",
            "match_symbols",
            "dematch_symbols",
            "dematch_bits",
            "dematch_valid",
        ];
        let [data, sent, received, dematched, valid] = names.map(|name| self.small(name));
        for vector in 0..40 {
            assert_eq!(matcher(&data[vector]), sent[vector]);
            assert_eq!(
                matcher(&dematched[vector]) == received[vector],
                valid[vector] == [1]
            );
        }
        assert!(valid.contains(&vec![0]) && valid.contains(&vec![1]));
        assert!(
            [0, 1]
                .iter()
                .all(|bit| data.iter().any(|frame| !frame.contains(bit)))
        );
    }
}

#[test]
fn the_tables_of_a_tree_give_its_vectors() {
    let export = Export::new(r#"--pmf "5 3 1" --matcher tree --frame-symbols 45 --entry-bits 10"#);
    let layers = export.description["layers"].as_array().unwrap();
    let tables = Vec::from_iter((0..layers.len()).map(|at| export.small(&format!("layer{at}"))));
    export.check(|bits| {
        let (mut bits, mut values) = (bits.iter(), vec![0]);
        for (layer, table) in layers.iter().zip(&tables) {
            let s = layer["data_bits"].as_u64().unwrap() as usize;
            let address = |&value| bits.by_ref().take(s).fold(value, |sum, bit| 2 * sum + bit);
            values = values
                .iter()
                .map(address)
                .flat_map(|at| table[at].clone())
                .collect();
        }
        values
    });
}

#[test]
fn the_trellis_gives_the_vectors_and_the_storage() {
    for options in [
        "ess --precision 6",
        "oess --precision 70",
        "oess --precision exact",
    ] {
        let export = Export::new(&format!("{MB4} --frame-symbols 48 --matcher {options}"));
        let count = |word: &Vec<BigUint>| match &word[..] {
            [exponent, mantissa] => mantissa << usize::try_from(exponent).unwrap(),
            _ => word[0].clone(),
        };
        let counts = Vec::from_iter(export.words("trellis").iter().map(count));
        let (states, width) = (
            counts.len() / 49,
            export.description["roms"][0]["width"].as_u64(),
        );
        assert_eq!(export.description["states"], states);
        assert_eq!(
            export.description["storage_bits"],
            counts.len() as u64 * width.unwrap()
        );
        let [roots, symbols, steps] = ["roots", "symbols", "steps"].map(|key| export.numbers(key));
        export.check(|bits| {
            let mut rank = bits
                .iter()
                .fold(BigUint::ZERO, |rank, &bit| rank * 2u8 + bit);
            let mut is_within = |row: usize, state: usize| {
                let count = &counts[states * row + state];
                let within = rank < *count;
                rank = if within { rank.clone() } else { &rank - count };
                within
            };
            let mut state = *roots.iter().find(|&&root| is_within(48, root)).unwrap();
            let next = |row| {
                let place = steps
                    .iter()
                    .position(|step| is_within(row, state - step))
                    .unwrap();
                state -= steps[place];
                symbols[place]
            };
            (0..48).rev().map(next).collect()
        });
    }
}

#[test]
fn storage_follows_its_definition() {
    let storage = |options: &str| {
        run(&format!("dyadix design {options} --json 2> notes")).json()["storage_bits"].clone()
    };
    // 97 rows of 129 levels. The largest count has 169 bits.
    let ess = "--amplitudes 4 --matcher ess --frame-symbols 96 --max-energy 1120 --precision";
    assert_eq!(storage(&format!("{ess} 12")), 97 * 129 * (12 + 8));
    assert_eq!(storage(&format!("{ess} exact")), 97 * 129 * 169);
    // Three counts of 3 bits, and the 60 arrangements.
    assert_eq!(storage("--composition 3,2,1 --precision 31"), 9);
    assert_eq!(storage("--composition 3,2,1 --precision exact"), 9 + 6);
    assert_eq!(
        storage(r#"--pmf "1 1 1" --frame-symbols 12 --frame-bits 19"#),
        3 * 2
    );
    assert_eq!(storage("--pmf 3,1 --block 2"), Value::Null);

    let shell = Shell::new();
    shell.write("code.json", r#"{"format": "dyadix-codebook", "version": 1, "alphabet": 3, "frame": {"bits": 2, "symbols": 2,
        "books": [{"lengths": [0], "words": [[0]]}, {"lengths": [1, 1], "words": [[1], [2]]}],
        "steering": [[0, 1, 1, 1], [0, 1, 1, 2]]}}"#);
    shell
        .run("dyadix export --code code.json --out .")
        .ends(0, "steered gets test vectors alone");
    let description: Value = serde_json::from_str(&shell.read("description.json")).unwrap();
    assert_eq!(description["storage_bits"], 3 + (2 * 3 + 2) + 4 * (2 + 1));
}

#[test]
fn what_cannot_be_exported_is_refused() {
    let shell = Shell::new();
    let export = |design: &str, options: &str| {
        shell.run(&format!("dyadix design {MB4} {design} -o c.json > report && dyadix export --code c.json {options}"))
    };
    let tree = "--matcher tree --frame-symbols 8";
    export("--block 2", "--out a").ends(2, "only a code with frames");
    export(tree, "--out a --vectors 0").ends(2, "at least 1");
    export(tree, "--out a --vectors 99999999999").ends(2, "too many symbols");
    assert!(!shell.path("a").exists());
    export(tree, "--out a").text();
    export("--matcher ess --frame-symbols 8", "--out a").ends(0, "also holds inverse0.hex");
    export(tree, "--out c.json").ends(1, "cannot write c.json");
}
