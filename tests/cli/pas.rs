//! `--pas`, and the figures and sweeps that go with it.

use crate::shell::{Shell, assert_near, floats, has_row, mean_square, random_bytes, run};

const MB4: &str = "--amplitudes 4 --entropy 1.75";

#[test]
fn amplitudes_beside_ask_imply_pas() {
    let (shell, link) = (Shell::new(), "--ask 8 --snr-db 12");
    let json = |command: String| shell.run(&format!("dyadix {command} --json")).json();
    let design = json(format!("design {MB4} --block 3 {link} -o code.json"));
    assert_eq!(design, json(format!("design {MB4} --block 3 {link} --pas")));
    assert_eq!(
        design["fingerprint"],
        json(format!("design {MB4} --block 3"))["fingerprint"]
    );
    let loaded = json(format!("simulate {link} --code code.json --count 3e4"));
    let designed = json(format!("simulate {link} {MB4} --block 3 --pas --count 3e4"));
    assert_eq!(loaded["counts"], designed["counts"]);
    for key in [
        "pas",
        "rate",
        "rate_loss",
        "mean_energy",
        "bmd_rate",
        "ngmi",
        "information_rate",
    ] {
        assert!(
            !design[key].is_null() && design[key] == loaded[key],
            "{key}"
        );
    }
    assert_near(
        loaded["gmi"].clone(),
        design["bmd_rate"].as_f64().unwrap(),
        0.03,
    );

    let text = shell
        .run(&format!("dyadix simulate {link} --pas --count 1000"))
        .text();
    for row in [
        "channel 8-ASK on AWGN, SNR 12 dB, PAS",
        "rate loss",
        "GMI",
        "BMD rate",
        "NGMI",
    ] {
        assert!(has_row(&text, row), "no {row:?} in:\n{text}");
    }
    let uniform = json("capacity --ask 8 --snr-db 12.721 --input uniform".into());
    assert_near(uniform["bmd_rate"].clone(), 2.0, 2e-4);
}

#[test]
fn the_signs_of_a_frame_follow_its_bits() {
    let options =
        "--pmf '1 1' --frame-symbols 2 --pas --tail none --bit-format text --symbol-format text";
    let signed = run(&format!("echo 0110 1001 | dyadix match {options}")).text();
    assert_eq!(signed, "2 0\n0 2\n");
    let nr = run(&format!("echo 0110 | dyadix match {options} --labels nr")).text();
    assert_eq!(nr, "1 3\n");
    let back = run(&format!("echo 2 0 0 2 | dyadix dematch {options}")).text();
    assert_eq!(back.trim(), "01101001");
}

#[test]
fn signed_qam_has_unit_energy_and_comes_back() {
    let (shell, data) = (Shell::new(), random_bytes(20_001));
    shell
        .run("dyadix design --pmf '4 3 2 1' --words 60 -o plain.json")
        .bytes();
    for code in [
        "--code plain.json --pas",
        "--ask 8 --snr-db 14 --pas --frame-symbols 33",
        &format!("{MB4} --block 3 --ask 8 --snr-db 14"),
    ] {
        let options = format!("{code} --scramble --symbol-format cf32");
        let samples = shell
            .feed(&format!("dyadix match {options}"), &data)
            .bytes();
        let parts = floats(&samples);
        assert_near(2.0 * mean_square(&parts), 1.0, 0.02);
        assert_near(parts.iter().sum::<f64>() / parts.len() as f64, 0.0, 0.01);
        assert!(
            shell
                .feed(&format!("dyadix dematch {options}"), samples)
                .bytes()
                == data
        );
    }
    let unsigned = format!("dyadix match {MB4} --symbol-format cf32");
    shell.feed(&unsigned, &data).ends(0, "one quadrant");
}

#[test]
fn pas_that_cannot_apply_is_refused() {
    let shell = Shell::new();
    shell
        .run("dyadix design --ask 4 --snr-db 9 -o signed.json")
        .bytes();
    for (command, cause) in [
        ("design --dmc z:0.3 --pas", "PAS needs ASK"),
        ("design --ask 7 --snr-db 9 --pas", "even order"),
        (
            "design --amplitudes 4 --entropy 1 --ask 16 --snr-db 9",
            "half as many",
        ),
        (
            "simulate --ask 4 --snr-db 9 --pmf '4 3 2 1' --pas",
            "--ask 8",
        ),
        (
            "simulate --ask 8 --snr-db 9 --code signed.json",
            "not positive",
        ),
        ("match --code signed.json --pas", "not positive"),
        ("match --pmf '2 1' --labels nr", "needs --pas"),
    ] {
        shell.run(&format!("dyadix {command}")).ends(2, cause);
    }
}

#[test]
fn entropies_and_bits_are_swept_and_plotted() {
    let shell = Shell::new();
    let json = |options: &str| shell.run(&format!("dyadix {options} --json")).json();
    let sweep = json("design --amplitudes 4 --entropy 1.25:0.25:1.75 --block 3");
    assert_eq!(sweep["sweep"][2], json(&format!("design {MB4} --block 3")));
    for (command, key, second, labels) in [
        (
            "design --ask 8 --snr-db 9 --amplitudes 4 --entropy 1.25,1.5 --block 2",
            "entropy",
            1.5,
            [
                "entropy in bits",
                "code, BMD rate",
                "uniform 8-ASK, BMD rate",
            ],
        ),
        (
            "design --amplitudes 4 --frame-symbols 16 --frame-bits 20,24",
            "rate",
            1.5,
            ["bits in a frame", "rate loss", "least divergence"],
        ),
        (
            "simulate --ask 8 --snr-db 9,12 --amplitudes 4 --entropy 1.25,1.5 --count 3000",
            "snr_db",
            12.0,
            [
                "GMI, entropy 1.25",
                "Gap to the Shannon limit in dB",
                "uniform 8-ASK, BMD rate",
            ],
        ),
    ] {
        assert_eq!(
            json(&format!("{command} --plot plot.svg"))["sweep"][1][key],
            second
        );
        let svg = shell.read("plot.svg");
        for label in labels {
            assert!(
                svg.lines().any(|line| line == label),
                "{command}: no {label:?}"
            );
        }
    }
}
