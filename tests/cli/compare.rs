//! `compare`

use crate::shell::{Shell, assert_near, has_row, run};

const MB4: &str = "--amplitudes 4 --entropy 1.75";

#[test]
fn each_entry_is_a_design_at_the_same_size_with_its_measurements() {
    let shell = Shell::new();
    let json = |command: String| {
        shell
            .run(&format!("dyadix {command} --json 2> notes"))
            .json()
    };
    let found = json(format!(
        "compare {MB4} --frame-symbols 32,48 --plot loss.svg"
    ));
    let entries = found["sweep"].as_array().unwrap();
    let order =
        [32, 48].map(|n| ["steered", "ess", "oess", "ccdm", "tree"].map(|matcher| (n, matcher)));
    assert_eq!(entries.len(), 10);
    for (entry, (n, matcher)) in entries.iter().zip(order.concat()) {
        let size = format!("--frame-symbols {n} --frame-bits {}", n * 7 / 4);
        let design = json(format!("design {MB4} {size} --matcher {matcher}"));
        for (key, value) in design.as_object().unwrap() {
            assert_eq!(entry[key], *value, "{matcher} {n} {key}");
        }
        for speed in ["match_bits_per_second", "dematch_bits_per_second"] {
            assert!((1e4..1e12).contains(&entry[speed].as_f64().unwrap()));
        }
        let spread = entry["error_spread"]["mean_bits"].as_f64().unwrap();
        assert!(spread > 1.0 && spread < f64::from(n) * 1.75, "{matcher}");
        // No matcher has less energy than OESS.
        let oess = &entries[2 + 5 * usize::from(n == 48)];
        assert!(entry["mean_energy"].as_f64() >= oess["mean_energy"].as_f64());
    }
    let svg = shell.read("loss.svg");
    for label in [
        "steered",
        "ESS",
        "OESS",
        "CCDM",
        "32",
        "64",
        "Rate loss in bit/symbol",
    ] {
        assert!(svg.lines().any(|line| line == label), "no {label:?}");
    }
}

#[test]
fn each_matcher_is_swept_over_the_options_that_it_takes() {
    let shell = Shell::new();
    let sweeps = "--frame-symbols 32 --precision 5:6,exact --table-bits 4,8 --plot loss.svg";
    let found = shell
        .run(&format!(
            "dyadix compare {MB4} {sweeps} --matcher ess,ccdm,tree --json 2> notes"
        ))
        .json();
    let entries = found["sweep"].as_array().unwrap();
    let name =
        |it: &serde_json::Value| format!("{} {}", it["matcher"], it["precision"]).replace('"', "");
    let names = "ess 5, ess 6, ess exact, ccdm 31, ccdm exact, tree null, tree null";
    assert_eq!(Vec::from_iter(entries.iter().map(name)).join(", "), names);
    for (small, large) in [(0, 2), (5, 6)].map(|(a, b)| (&entries[a], &entries[b])) {
        assert!(small["storage_bits"].as_u64() < large["storage_bits"].as_u64());
        assert!(small["rate_loss"].as_f64() > large["rate_loss"].as_f64());
    }
    assert!(shell.read("loss.svg").contains("storage in bits"));
    let idle = format!("dyadix compare {MB4} --frame-symbols 8 --table-bits 8,12 --matcher");
    run(&format!("{idle} tree")).ends(0, "allow longer entries too");
    run(&format!("{idle} ess")).ends(0, "--table-bits applies to none of these matchers");
    let simulate = "dyadix simulate --dmc z:0.1 --matcher tree --frame-symbols 8 --table-bits 4,8";
    run(simulate).ends(2, "a simulation takes one value");
}

#[test]
fn a_matcher_that_cannot_do_a_size_is_left_out() {
    // No composition of 16 symbols carries 28 bits.
    let command = format!("dyadix compare {MB4} --frame-symbols 16 --matcher ccdm");
    let csv = run(&format!("{command},steered --csv")).ends(0, "--matcher ccdm is left out: ");
    let csv = String::from_utf8(csv).unwrap();
    assert!(
        csv.lines().count() == 2 && csv.contains(",16,28,steered,"),
        "{csv}"
    );
    run(&command).ends(2, "at most 25 bits");
    run(&format!("dyadix compare {MB4}")).ends(2, "number of symbols");
}

#[test]
fn a_composition_sets_the_size_and_a_channel_adds_its_rates() {
    let command =
        "dyadix compare --composition 37,30,19,10 --ask 8 --snr-db 12 --matcher ccdm,steered";
    let found = run(&format!("{command} --json")).json();
    let (ccdm, steered) = (&found["sweep"][0], &found["sweep"][1]);
    assert!(ccdm["frame_bits"] == 168 && steered["frame_bits"] == 168 && steered["pas"] == true);
    assert!(ccdm["bmd_rate"].as_f64() < steered["bmd_rate"].as_f64());
    let table = run(command).text();
    assert!(has_row(&table, "12 96 168 ccdm"), "{table}");
}

/// The values were computed by an independent program.
#[test]
fn sphere_shaping_and_ccdm_have_their_known_figures() {
    let design = |options: &str| run(&format!("dyadix design {options} --json 2> notes")).json();
    let sphere = "--amplitudes 4 --frame-symbols 96 --max-energy 1120 --precision exact --matcher";
    let ess = design(&format!("{sphere} ess"));
    assert_near(ess["mean_energy"].clone(), 11.4259, 1e-4);
    assert_near(ess["rate_loss"].clone(), 0.0234, 1e-4);
    assert_near(ess["energy_gap_db"].clone(), 0.168, 1e-3);
    assert_near(
        design(&format!("{sphere} oess"))["mean_energy"].clone(),
        11.4219,
        1e-4,
    );

    let ccdm = design("--composition 95,69,37,15 --precision exact");
    assert_near(ccdm["mean_energy"].clone(), 11.0, 1e-12);
    assert_near(ccdm["rate_loss"].clone(), 0.0513, 1e-4);
    let fourth = (95.0 + 69.0 * 81.0 + 37.0 * 625.0 + 15.0 * 2401.0) / 216.0;
    assert_near(ccdm["kurtosis"].clone(), fourth / 121.0, 1e-12);
    assert_near(
        design("--composition 3,1")["rate_loss"].clone(),
        0.3113,
        1e-4,
    );
}
