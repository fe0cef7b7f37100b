//! `capacity` and `design`, against the paper and closed forms.

use serde_json::json;

use crate::shell::{Shell, assert_near, has_row, run};

/// The example of Böcherer and Mathar, arXiv:1009.3751.
const PAPER: &str = "--pmf '.328 .32 .22 .11 .022'";

fn binary_entropy(p: f64) -> f64 {
    -p * p.log2() - (1.0 - p) * (1.0 - p).log2()
}

#[test]
fn capacities_are_those_of_the_closed_forms() {
    let golden_ratio = (1.0 + 5f64.sqrt()) / 2.0;
    for (channel, capacity) in [
        ("--dmc z:0.5", 1.25f64.log2()),
        ("--dmc '1 0; 0.5 0.5'", 1.25f64.log2()),
        ("--dmc BSC:0.2", 1.0 - binary_entropy(0.2)),
        ("--dmc bec:0.2", 0.8),
        (
            "--dmc bsc:0 --cost '0 1' --max-cost 0.2",
            binary_entropy(0.2),
        ),
        ("--dnc '1 2'", golden_ratio.log2()),
        ("--dnc rll:0,1", golden_ratio.log2()),
    ] {
        let report = run(&format!("dyadix capacity {channel} --json")).json();
        assert_near(report["capacity"].clone(), capacity, 1e-9);
        assert_near(report["upper_bound"].clone(), capacity, 2e-9);
    }
    let text = run("dyadix capacity --dmc z:0.5").text();
    assert!(has_row(&text, "capacity 0.321928095 bit/symbol"), "{text}");
    assert!(has_row(&text, "0 0.600000") && has_row(&text, "1 0.400000"));
}

/// Böcherer, Steiner and Schulte 2015, Table I.
#[test]
fn ask_reaches_the_published_rates() {
    for (input, snr_db) in [("mb", 11.8425), ("uniform", 12.6187)] {
        let script = format!("dyadix capacity --ask 8 --snr-db {snr_db} --input {input}");
        assert_near(
            run(&format!("{script} --json")).json()["capacity"].clone(),
            2.0,
            1e-4,
        );
        let gap = snr_db - 10.0 * 15f64.log10();
        assert!(has_row(
            &run(&script).text(),
            &format!("Shannon limit {gap:.4}")[..18]
        ));
    }
    let low = run("dyadix capacity --ask 2 --snr-db -30 --json").json();
    assert_near(low["capacity"].clone(), 1.001f64.log2() / 2.0, 1e-8);
}

#[test]
fn each_method_gives_the_code_of_the_paper() {
    for (method, lengths, divergence) in [
        ("ghc", json!([1, 2, 3, 3, null]), 0.13619),
        ("huffman", json!([2, 2, 2, 3, 3]), 0.19548),
        (
            "gcc",
            json!([1, 1, null, null, null]),
            -(0.328f64 * 0.32).log2() / 2.0 - 1.0,
        ),
    ] {
        let report = run(&format!("dyadix design {PAPER} --method {method} --json")).json();
        assert_eq!(report["lengths"], lengths);
        assert_near(report["divergence"].clone(), divergence, 1e-5);
    }
}

#[test]
fn the_report_for_people_shows_the_code_and_a_better_block() {
    let text = run(&format!("dyadix design {PAPER}")).text();
    for row in [
        "0 0.328000 0.500000",
        "4 0.022000 0",
        "110 2",
        "rate 1.750000",
        "divergence 0.1361",
    ] {
        assert!(has_row(&text, row), "no {row:?} in:\n{text}");
    }
    let text = run("dyadix design --dmc z:0.3").text();
    assert!(
        has_row(&text, "gap to capacity") && has_row(&text, "--block"),
        "{text}"
    );
    let text = run("dyadix design --amplitudes 100 --entropy 6").text();
    assert!(has_row(&text, "and 36 more"), "{text}");
}

#[test]
fn every_code_option_reaches_the_design() {
    let design = |options: &str| run(&format!("dyadix design {options} --json")).json();
    let mb4 = "--amplitudes 4 --entropy 1.75";
    let limited = design(&format!("{mb4} --block 4 --max-len 11"));
    assert_near(limited["divergence"].clone(), 0.008274, 1e-6);
    assert_eq!(limited["longest_codeword"], 11);
    assert!(design(&format!("{mb4} --block auto"))["divergence"].as_f64() < Some(0.0075));

    let tuned = design(&format!("{mb4} --words 64"));
    assert!(tuned["words"].as_u64() <= Some(64) && tuned["block"].is_null());
    assert_eq!(
        design(&format!("{mb4} --frame-symbols 24"))["frame_bits"],
        42
    );
    assert_eq!(
        design(&format!("{mb4} --frame-symbols 24 --frame-bits 36"))["rate"],
        1.5
    );

    let cheap = design("--pmf '1 1 1' --cost '.18 .18 .31' --max-cost .2063 --block 3");
    assert_near(cheap["mean_cost"].clone(), 0.206068, 1e-6);
    assert_near(
        design("--dnc rll:2,7")["information_rate"].clone(),
        38.0 / 75.0,
        1e-12,
    );
}

#[test]
fn the_codebook_file_has_the_documented_form() {
    let shell = Shell::new();
    shell
        .run(&format!("dyadix design {PAPER} -o code.json"))
        .bytes();
    let file = shell.run("cat code.json").json();
    assert_eq!(
        (&file["format"], &file["alphabet"]),
        (&json!("dyadix-codebook"), &json!(5))
    );
    assert_eq!(file["words"][2], json!({"bits": "110", "symbols": [2]}));
}

#[test]
fn values_come_from_files_too() {
    let shell = Shell::new();
    // A file wins over the named channel that it is called after.
    shell.write("z:0.1", "1 0\n0.5 0.5\n");
    let report = shell.run("dyadix capacity --dmc z:0.1 --json").json();
    assert_near(report["capacity"].clone(), 1.25f64.log2(), 1e-9);
    shell
        .run("dyadix capacity --dmc '1 0.5; 0 0.5'")
        .ends(0, "note: --dmc: ");
    let forced = shell.run("dyadix capacity --dmc '1 0.5; 0 0.5' --transpose --json");
    let forced: serde_json::Value = serde_json::from_slice(&forced.ends(0, "")).unwrap();
    assert_eq!(forced, report);
}

#[test]
fn the_gain_is_over_uniform_ask_of_the_same_bmd_rate() {
    let design = |options| run(&format!("dyadix design --ask 8 {options} --json")).json();
    assert_near(
        design("--snr-db 9 --input uniform")["gain_db"].clone(),
        0.0,
        2e-4,
    );
    let report = design("--snr-db 12 --pas --frame-symbols 64");
    let uniform = format!(
        "--snr-db {} --input uniform",
        12.0 + report["gain_db"].as_f64().unwrap()
    );
    let uniform = run(&format!("dyadix capacity --ask 8 {uniform} --json")).json();
    assert_near(
        uniform["bmd_rate"].clone(),
        report["bmd_rate"].as_f64().unwrap(),
        1e-4,
    );
}

#[test]
fn tables_explain_their_columns() {
    let table = run("dyadix design --ask 4 --snr-db 8,9 --pas --frame-symbols 16").text();
    assert!(has_row(&table, "least the least divergence") && has_row(&table, "exact whether"));
    assert!(table.contains("rate count the amplitudes alone"));
    let table = run("dyadix compare --pmf '3 1' --frame-symbols 8 --matcher ccdm").text();
    assert!(has_row(
        &table,
        "spread/bit from the first to the last data bit that one wrong symbol changes,"
    ));
}
