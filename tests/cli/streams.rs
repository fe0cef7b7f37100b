//! `match` and `dematch` on good streams.

use crate::shell::{Shell, assert_near, feed, floats, mean_square, random_bytes};

/// The code 0 → 0, 10 → 1, 11 → 2.
pub const SMALL: &str = "--pmf '2 1 1'";

#[test]
fn each_format_has_the_documented_bytes() {
    // 0 10 11 0 0 0, and the mark 10.
    let bits: [(&str, &[u8]); 3] = [
        ("packed", &[0b0101_1000]),
        ("unpacked", &[0, 1, 0, 1, 1, 0, 0, 0]),
        ("text", b"01011000\n"),
    ];
    let symbols: [(&str, &[u8]); 3] = [
        ("u8", &[0, 1, 2, 0, 0, 0, 1]),
        ("u16", &[0, 0, 1, 0, 2, 0, 0, 0, 0, 0, 0, 0, 1, 0]),
        ("text", b"0\n1\n2\n0\n0\n0\n1\n"),
    ];
    for (bit_format, bits) in bits {
        for (symbol_format, symbols) in symbols {
            let options =
                format!("{SMALL} --bit-format {bit_format} --symbol-format {symbol_format}");
            assert_eq!(
                feed(&format!("dyadix match {options}"), bits).bytes(),
                symbols
            );
            assert_eq!(
                feed(&format!("dyadix dematch {options}"), symbols).bytes(),
                bits
            );
        }
    }
}

#[test]
fn text_may_be_spaced_in_any_way() {
    let options = format!("{SMALL} --bit-format text --symbol-format text --tail none");
    let symbols = feed(&format!("dyadix match {options}"), "\u{feff}0 1\r\n0\t11").text();
    assert_eq!(symbols, "0\n1\n2\n");
    let bits = feed(
        &format!("dyadix dematch {options}"),
        "\u{feff} 0\t01\r\n\r\n2",
    )
    .text();
    assert_eq!(bits, "01011\n");
}

#[test]
fn every_kind_of_code_returns_the_data() {
    let shell = Shell::new();
    // More than one read, and more than one write of symbols for each.
    shell.write("data", random_bytes(140_001));
    for (code, stream) in [
        ("--dmc z:0.3 --block 8", "--scramble"),
        ("--dnc rll:2,7 --block 2", "--symbol-format text"),
        ("--pmf '.9 .1' --words 64", "--symbol-format u16"),
        ("--amplitudes 1000 --entropy 9", ""),
        ("--amplitudes 1000 --entropy 9", "--symbol-format f32"),
        ("--ask 8 --snr-db 15 --block 3", "--symbol-format cf32"),
        (
            "--ask 4 --snr-db 8 --frame-symbols 25",
            "--scramble --scramble-seed 9",
        ),
    ] {
        let script = format!(
            "dyadix design {code} -o code.json > report
            dyadix match {code} {stream} < data | dyadix dematch --code code.json {stream} | cmp - data
            dyadix match {code} {stream} < /dev/null | dyadix dematch {code} {stream} | cmp - /dev/null"
        );
        shell.run(&script).bytes();
    }
}

#[test]
fn any_number_of_bits_comes_back_in_complex_samples() {
    let shell = Shell::new();
    let bits = Vec::from_iter(random_bytes(12).iter().map(|byte| byte & 1));
    for code in ["--ask 4 --snr-db 8", "--ask 3 --snr-db 8 --block 3"] {
        shell
            .run(&format!("dyadix design {code} -o code.json"))
            .bytes();
        let options = "--code code.json --bit-format unpacked --symbol-format cf32";
        for count in 0..bits.len() {
            let samples = shell
                .feed(&format!("dyadix match {options}"), &bits[..count])
                .bytes();
            assert_eq!(samples.len() % 8, 0);
            let back = shell
                .feed(&format!("dyadix dematch {options}"), samples)
                .bytes();
            assert_eq!(back, bits[..count]);
        }
    }
}

#[test]
fn samples_have_unit_energy() {
    for (format, energy) in [("f32", 1.0), ("cf32", 0.5)] {
        let script = format!("dyadix match --ask 8 --snr-db 12 --block 2 --symbol-format {format}");
        let samples = floats(&feed(&script, random_bytes(40_000)).bytes());
        assert_near(mean_square(&samples), energy, 0.02 * energy);
    }
}

#[test]
fn text_has_a_line_for_each_frame() {
    let script =
        format!("dyadix match {SMALL} --frame-symbols 6 --frame-bits 8 --symbol-format text");
    let text = feed(&script, random_bytes(4)).text();
    assert_eq!(
        Vec::from_iter(text.lines().map(|line| line.split(' ').count())),
        [6; 5]
    );
}

#[test]
fn scrambled_zeros_have_the_designed_pmf() {
    let matched = |seed| {
        feed(
            &format!("dyadix match {SMALL} --scramble {seed}"),
            [0; 20_000],
        )
        .bytes()
    };
    let symbols = matched("");
    let zeros = symbols.iter().filter(|&&symbol| symbol == 0).count();
    assert_near(zeros as f64 / symbols.len() as f64, 0.5, 0.01);
    assert_eq!(symbols, matched("--scramble-seed 0"));
    assert_ne!(symbols, matched("--scramble-seed 1"));
}

#[test]
fn match_warns_of_data_that_is_not_uniform() {
    let script = format!("dyadix match {SMALL}");
    let prose = "Prose uses few of the bytes, and some of those far more than others. ";
    feed(&script, prose.repeat(3)).ends(0, "--scramble");
    feed(&script, [0; 10_000]).ends(0, "--scramble");
    feed(&format!("{script} --bit-format text"), "0001".repeat(100)).ends(0, "--scramble");
    feed(&format!("{script} --scramble"), [0, 1, 1, 0, 1]).ends(0, "--bit-format unpacked");
    feed(&format!("{script} --scramble"), prose.repeat(3)).bytes();
    for count in [1, 10, 100, 1000, 10_000] {
        feed(&script, random_bytes(count)).bytes();
    }
}

#[test]
fn bits_that_are_left_over_are_counted() {
    let script = "dyadix match --pmf '1 1 1 1 1 1 1 1' --tail none";
    assert_eq!(
        feed(script, [0b0011_1011]).ends(0, "dropped 2 bits"),
        [1, 6]
    );

    // Eleven bits: 11 11 11 11, 10 0.
    let dematch = format!("dyadix dematch {SMALL}");
    let marked = feed(&dematch, [2, 2, 2, 2, 1, 0, 1]);
    assert_eq!(marked.ends(1, "padded it with 5 zero bits"), [0xff, 0x80]);
    let bare = feed(&format!("{dematch} --tail none"), [2, 2, 2, 2, 1, 0]);
    assert_eq!(bare.ends(0, "dropped 3 bits"), [0xff]);
}
