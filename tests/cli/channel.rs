//! `channel`, alone and in a link.

use crate::shell::{Shell, assert_near, feed, floats, mean_square, random_bytes};

const COUNT: usize = 100_000;

fn share(symbols: &[u8], symbol: u8) -> f64 {
    symbols.iter().filter(|&&other| other == symbol).count() as f64 / symbols.len() as f64
}

#[test]
fn a_dmc_has_its_transition_probabilities() {
    let ones = |options| feed(&format!("dyadix channel {options}"), [1; COUNT]).bytes();
    let received = ones("--dmc z:0.3");
    assert_eq!(received.len(), COUNT);
    assert_near(share(&received, 0), 0.3, 0.006);
    assert_near(share(&ones("--dmc bec:0.1"), 2), 0.1, 0.004);
    assert_eq!(received, ones("--dmc z:0.3 --seed 0"));
    assert_ne!(received, ones("--dmc z:0.3 --seed 1"));
    assert_eq!(feed("dyadix channel --dmc z:0.3", [0; 99]).bytes(), [0; 99]);
}

#[test]
fn each_side_has_the_width_that_its_alphabet_needs() {
    let shell = Shell::new();
    let zeros = "0 ".repeat(299);
    shell.write("wide.txt", format!("1 {zeros}\n{zeros}1\n"));
    let received = shell
        .feed("dyadix channel --dmc wide.txt", [1, 0])
        .ends(0, "");
    assert_eq!(received, [299u16, 0].map(u16::to_le_bytes).concat());
}

#[test]
fn gaussian_noise_has_the_stated_variance() {
    for (format, variance) in [("f32", 0.1), ("cf32", 0.05)] {
        let script = format!("dyadix channel --ask 4 --snr-db 10 --symbol-format {format}");
        let noise = floats(&feed(&script, vec![0; 4 * COUNT]).bytes());
        assert_near(mean_square(&noise), variance, 0.02 * variance);
    }
}

#[test]
fn symbols_on_ask_have_the_textbook_error_rate() {
    // Q(1), for two points at 0 dB.
    let received = feed("dyadix channel --ask 2 --snr-db 0", [1; COUNT]).bytes();
    assert_near(share(&received, 0), 0.158655, 0.005);

    // A code of the two inner points of four puts those at ±1.
    let script = "dyadix design --pmf '0 1 1 0' -o code.json > report
        dyadix channel --ask 4 --snr-db 0 --code code.json";
    assert_near(share(&feed(script, [2; COUNT]).bytes(), 1), 0.158655, 0.005);
}

#[test]
fn a_symbol_that_is_no_input_is_an_error() {
    for channel in ["--dmc bsc:0", "--dnc '1 2'", "--ask 2 --snr-db 40"] {
        let sent = feed(&format!("dyadix channel {channel}"), [0, 1, 2, 0]);
        assert_eq!(sent.ends(1, "symbol 2 at offset 2"), [0, 1]);
    }
}

#[test]
fn a_link_of_pipes_loses_only_the_frames_that_are_hit() {
    let options = "--pmf '.6 .4' --frame-bits 16 --frame-symbols 20 --tail none";
    let script = format!(
        "dyadix match {options} | dyadix channel --dmc bec:0.01 |
        dyadix dematch {options} --on-error continue"
    );
    let sent = random_bytes(20_000);
    let received = feed(&script, &sent).ends(0, "invalid frames");
    assert_eq!(received.len(), sent.len());
    let wrong = sent
        .chunks(2)
        .zip(received.chunks(2))
        .filter(|(a, b)| a != b);
    // A substitute may happen to be right.
    let hit = 10_000.0 * (1.0 - 0.99f64.powi(20));
    assert!((0.3 * hit..1.1 * hit).contains(&(wrong.count() as f64)));
}
