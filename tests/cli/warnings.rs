//! Results that are valid, but may not be what the user wants.

use bitvec::prelude::*;
use dyadix::{Codebook, StreamOptions};
use rand::{Rng, SeedableRng};
use serde_json::Value;

use crate::shell::{Shell, assert_near, feed, run};

#[test]
fn every_command_warns_of_frames_that_hardly_shape() {
    let shell = Shell::new();
    let code = "--amplitudes 6 --entropy 2.51 --frame-symbols 256";
    for command in [
        format!("design {code} --json"),
        format!("simulate {code} --dnc '1 1 1 1 1 1' --count 999 --json | tee run.json"),
        "merge run.json --json".into(),
    ] {
        let report = shell.run(&format!("dyadix {command}"));
        let report: Value = serde_json::from_slice(&report.ends(0, "shape poorly")).unwrap();
        let warning = report["warnings"][0].as_str().unwrap();
        assert!(warning.contains("0.142") && warning.contains("the matcher oess"));
    }
    for command in ["match > symbols", "dematch < symbols"] {
        let script = format!("dyadix {command} {code}");
        shell.run(&script).ends(0, "shape poorly");
    }
    let long = "--amplitudes 4 --entropy 1.5 --block 1 --max-len 2 --frame-symbols 8000";
    run(&format!("dyadix design {long}")).ends(0, "the matcher ccdm reaches 0.002");
    let report = run("dyadix design --pmf '2 1 1' --frame-symbols 8 --json").json();
    assert_eq!(report.get("warnings"), None);
}

#[test]
fn a_near_tie_is_warned_of_and_a_fingerprint_catches_it() {
    let [exact, near] = [".4 .3 .3", ".4 .30000000000000004 .3"]
        .map(|pmf| format!("--pmf '{pmf}' --frame-symbols 32"));
    let report = run(&format!("dyadix design {exact} --json")).json();
    let check = format!("--fingerprint {}", report["fingerprint"]);
    let symbols = feed(&format!("dyadix match {exact} {check}"), "data").bytes();
    run(&format!("dyadix design {near}")).ends(0, "symbols 2 and 1 nearly tie");
    let dematch = |code| feed(&format!("dyadix dematch {code} {check}"), &symbols);
    assert_eq!(dematch(&exact).text(), "data");
    assert_eq!(dematch(&near).ends(2, "but --fingerprint is"), b"");
    run("dyadix match --pmf '1 1' --fingerprint 12").ends(2, "16 hexadecimal digits");
}

#[test]
fn codes_that_do_not_warn_of_a_near_tie_do_not_depend_on_it() {
    for code in ["--block 5", "--words 300", "--block 3 --method huffman"] {
        let [exact, above, below] = [".3 .3", ".30000000000000004 .3", ".3 .30000000000000004"]
            .map(|tie| run(&format!("dyadix design --pmf '.4 {tie}' {code} --json")).json())
            .map(|report| report["fingerprint"].clone());
        assert_eq!([&above, &below], [&exact; 2], "{code}");
    }
}

#[test]
fn the_scrambler_starts_at_its_offset() {
    let code = Codebook::from_lengths(&[Some(1), Some(1)]).unwrap();
    for offset in [0, 1, 7, 8, 8185, 8191, 8192, 8193, 1 << 40 | 5, u64::MAX] {
        let mut rng = rand_chacha::ChaCha8Rng::from_seed([0; 32]);
        rng.set_word_pos((offset / 32).into());
        let mut key = [0; 2504];
        rng.fill_bytes(&mut key);
        let key = &key.view_bits::<Msb0>()[(offset % 32) as usize..][..20_000];
        let options = StreamOptions::new().scramble(0).scramble_offset(offset);
        let symbols: Vec<u8> = dyadix::match_bytes(&code, &[0; 2500], options).unwrap();
        assert!(
            key.iter()
                .by_vals()
                .map(u8::from)
                .eq(symbols[..20_000].iter().copied()),
            "{offset}"
        );
        assert_eq!(
            dyadix::dematch_bytes(&code, &symbols, options).unwrap(),
            [0; 2500]
        );
    }
}

#[test]
fn an_offset_makes_up_for_a_lost_frame() {
    let link = "--pmf '2 1 1' --frame-symbols 9 --frame-bits 13 --scramble --bit-format text";
    let data = "0110".repeat(20);
    let symbols = feed(&format!("dyadix match {link}"), &data).bytes();
    let dematch = format!("dyadix dematch {link} --scramble-offset 13");
    assert_eq!(feed(&dematch, &symbols[9..]).text().trim(), &data[13..]);
    run("dyadix match --pmf '1 1' --scramble-offset 1").ends(2, "needs --scramble\n");
}

#[test]
fn samples_far_from_unit_energy_are_warned_of() {
    let samples = |scale: f32, count| {
        [1.0, -3.0]
            .map(|x| f32::to_le_bytes(x * scale))
            .concat()
            .repeat(count)
    };
    for command in [
        "channel",
        "dematch --tail none --bit-format text --input uniform",
    ] {
        let script = format!("dyadix {command} --ask 4 --snr-db 10 --symbol-format f32");
        for count in [500, 50_000] {
            feed(&script, samples(1.0, count)).ends(0, "mean energy of 5.000 (+7.0 dB)");
            feed(&script, samples(0.1, count)).ends(0, "(-13.0 dB)");
            feed(&script, samples(0.2f32.sqrt(), count)).bytes();
        }
    }
}

#[test]
fn a_constraint_without_a_longest_run_has_a_capacity_but_no_code() {
    // The largest root of z^(d+1) = z^d + 1: two, the golden ratio and the supergolden ratio.
    for (d, root) in [(0, 2f64), (1, 1.618033988749895), (2, 1.465571231876768)] {
        let report = run(&format!("dyadix capacity --dnc rll:{d},inf --json")).json();
        assert_near(report["capacity"].clone(), root.log2(), 1e-15);
    }
    for command in ["design", "match", "simulate"] {
        run(&format!("dyadix {command} --dnc rll:1,inf")).ends(2, "needs a longest run");
    }
}

#[test]
fn a_default_k_that_flattens_the_composition_is_warned_of() {
    let design = "dyadix design --pmf '.7 .3' --matcher ccdm --frame-symbols 20 --json";
    let report = run(design).ends(
        0,
        "(11, 9) is much flatter than the target; frames of K = 15 bits have (14, 6)",
    );
    assert_eq!(
        serde_json::from_slice::<Value>(&report).unwrap()["frame_bits"],
        17
    );
    // There are 38,760 arrangements of (14, 6).
    let report = run(&format!("{design} --frame-bits 15")).json();
    assert_eq!(report["composition"], Value::from([14, 6]));
}

#[test]
fn a_low_precision_is_named_as_the_cause() {
    let design = |options| {
        run(&format!(
            "dyadix design --amplitudes 4 --entropy 1.75 {options}"
        ))
    };
    design("--matcher ess --frame-symbols 96 --precision 2")
        .ends(0, "a precision of 2 bits loses 0.190");
    design("--matcher ess --frame-symbols 96 --precision 12").bytes();
    design("--matcher ccdm --frame-symbols 65536 --precision 18")
        .ends(2, "with a precision of only 18 bits");
}

#[test]
fn extreme_numbers_are_written_with_an_exponent() {
    let huge = 3e38f32.to_le_bytes().repeat(9);
    feed("dyadix demap --uniform 2 --snr-db 0 --received -:f32", huge)
        .ends(0, "energy of 9.000e76 ");
    run("dyadix design --pmf '1 1' --cost '1e77 2e77' --max-cost 1e-77")
        .ends(2, "at most 1e-77 cannot");
}

#[test]
fn noise_does_not_excuse_samples_of_constant_magnitude() {
    let dematch = "dyadix dematch --ask 2 --snr-db 0 --symbol-format f32 --tail none";
    feed(dematch, 2f32.sqrt().to_le_bytes().repeat(2000)).ends(0, "(+3.0 dB)");
    let sent = [1f32, -1.0].map(f32::to_le_bytes).concat().repeat(1000);
    feed(
        &format!("dyadix channel --ask 2 --snr-db 0 --symbol-format f32 | {dematch}"),
        sent,
    )
    .bytes();
}
