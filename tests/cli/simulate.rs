//! `simulate` and `merge`.

use crate::shell::{Shell, assert_near, has_row, run};

#[test]
fn a_binary_symmetric_channel_has_its_closed_forms() {
    let report = run("dyadix simulate --dmc bsc:0.11 --count 2e5 --json").json();
    assert_eq!(report["symbols"], 200_000);
    assert_eq!(report["expected_pmf"], serde_json::json!([0.5, 0.5]));
    assert_near(report["empirical_pmf"][0].clone(), 0.5, 0.005);
    assert_near(report["mutual_information"].clone(), 0.500084, 0.01);
    assert_near(report["symbol_error_rate"].clone(), 0.11, 0.003);
    assert_eq!(report["bit_error_rate"], report["symbol_error_rate"]);
    for key in [
        "p_value",
        "match_bits_per_second",
        "dematch_bits_per_second",
    ] {
        assert!(report[key].as_f64() > Some(0.0), "{key}");
    }
}

#[test]
fn the_code_may_be_designed_for_a_target_or_loaded() {
    let shell = Shell::new();
    let code = "--pmf '.8 .2' --frame-symbols 30";
    let design = shell
        .run(&format!("dyadix design {code} -o code.json --json"))
        .json();
    let simulate = |code| format!("dyadix simulate --dmc bsc:0.01 --count 300_000 {code}");
    let designed = shell.run(&format!("{} --json", simulate(code))).json();
    let loaded = shell.run(&simulate("--code code.json --json")).json();
    assert_eq!(designed["expected_pmf"], design["symbol_pmf"]);
    assert_eq!(designed["counts"], loaded["counts"]);
    assert_near(
        loaded["frame_error_rate"].clone(),
        1.0 - 0.99f64.powi(30),
        0.03,
    );

    let text = shell.run(&simulate(code)).text();
    let frames = format!("frames 10000 {}", loaded["counts"]["frame_errors"]);
    for row in [
        &frames,
        "mutual information",
        "p-value",
        "One wrong symbol",
        "dematch",
    ] {
        assert!(has_row(&text, row), "no {row:?} in:\n{text}");
    }
}

#[test]
fn threads_and_parts_change_no_count() {
    let shell = Shell::new();
    let simulate = "dyadix simulate --dmc z:0.3 --block 4 --count 300000 --json";
    let counts = |script: &str| shell.run(script).json()["counts"].clone();
    let whole = counts(&format!("{simulate} --threads 1"));
    assert_eq!(counts(&format!("{simulate} --threads 3")), whole);
    assert_ne!(counts(&format!("{simulate} --seed 1 | tee other")), whole);
    let parts = format!(
        "for i in 1 2 3; do {simulate} --part $i/3 > $i; done
        dyadix merge 3 1 --json > both; dyadix merge 2 both --json"
    );
    assert_eq!(counts(&parts), whole);
    assert_eq!(
        counts("dyadix merge 1 2 3 other --json")["symbols"],
        600_000
    );

    shell
        .run("dyadix merge both 1")
        .ends(2, "1: the reports overlap");
    let unlike = "dyadix simulate --dmc z:0.2 --count 100 --json > unlike; dyadix merge 1 unlike";
    shell.run(unlike).ends(2, "different channels");
}

#[test]
fn sweeps_are_merged_point_by_point() {
    let shell = Shell::new();
    let simulate = "dyadix simulate --ask 2 --count 100000 --json --snr-db";
    let whole = shell.run(&format!("{simulate} 0,3")).json();
    let parts =
        format!("for i in 1 2; do {simulate} 0,3 --part $i/2 > $i; done; dyadix merge 1 2 --json");
    let merged = shell.run(&parts).json();
    for point in 0..2 {
        assert!(whole["sweep"][point]["counts"].is_object());
        assert_eq!(
            merged["sweep"][point]["counts"],
            whole["sweep"][point]["counts"]
        );
    }
    let shorter = format!("{simulate} 0 > 3; dyadix merge 1 3");
    shell.run(&shorter).ends(2, "different sweeps");
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_a_progress_bar() {
    let simulate = "dyadix simulate --dmc z:0.3 --count 1000 --json > report";
    let shell = Shell::new();
    let terminal = shell.run(&format!("TERM=xterm script -qec '{simulate}' /dev/null"));
    assert!(terminal.text().contains("100 %"));
    assert_eq!(shell.run("cat report").json()["symbols"], 1000);
}

#[test]
fn label_bits_have_the_error_rate_of_the_textbook() {
    let command = "dyadix simulate --ask 4 --snr-db 14 --input uniform --count 4e5";
    let report = run(&format!("{command} --json")).json();
    // With d = √(SNR/5), Gray labels give (3Q(d) + 2Q(3d) − Q(5d))/4. The data is in natural binary,
    // whose middle threshold costs two bits, and has Q(d).
    for (key, expected) in [
        ("label_bit_error_rate", 0.009376),
        ("bit_error_rate", 0.012501),
    ] {
        let bound = |end: usize| report[format!("{key}_interval")][end].as_f64().unwrap();
        assert!(
            bound(0) < expected && expected < bound(1) && bound(1) - bound(0) < 7e-4,
            "{key}"
        );
    }
    assert_eq!(report["counts"]["bit_errors"], 9923);
    let text = run(command).text();
    assert!(text.contains("as textbooks count them") && !text.contains("is wide"));
}

#[test]
fn a_noiseless_channel_needs_no_interval() {
    for channel in ["--dnc '1 2 3'", "--dmc bsc:0", "--ask 8 --snr-db inf"] {
        let command = format!("dyadix simulate {channel} --count 999");
        let report = run(&format!("{command} --json")).json();
        assert_eq!(report["bit_error_rate_interval"][1], 0.0);
        assert!(!run(&command).text().contains("interval"));
    }
}
