//! `measure`, on what `match` and `channel` write.

use serde_json::Value;

use crate::shell::{Shell, assert_near, floats, has_row};

const MEASURE: &str = "dyadix measure --sent sent.cf32 --received received.cf32";

fn capture() -> Shell {
    let shell = Shell::new();
    let golden = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden");
    let script = format!(
        "cp {golden}/points.json {golden}/measure-1.json .
        seq 9999 | dyadix match --code points.json --scramble --symbol-format cf32 > sent.cf32
        dyadix channel --ask 8 --snr-db 15 --symbol-format cf32 < sent.cf32 | tail -c +57 > received.cf32"
    );
    shell.run(&script).bytes();
    shell
}

fn assert_keeps(found: &Value, saved: &Value) {
    match saved {
        Value::Object(all) => all
            .iter()
            .for_each(|(key, saved)| assert_keeps(&found[key], saved)),
        Value::Array(all) => (0..all.len()).for_each(|at| assert_keeps(&found[at], &all[at])),
        Value::Number(number) => assert_near(found.clone(), number.as_f64().unwrap(), 1e-4),
        _ => assert_eq!(found, saved),
    }
}

#[test]
fn the_report_is_the_saved_one_in_every_form() {
    let shell = capture();
    let report = shell
        .run(&format!("{MEASURE} --code points.json --json"))
        .json();
    assert_eq!(report["delay"], -7);
    assert_near(report["snr_db"].clone(), 15.0, 0.1);
    assert_keeps(
        &report,
        &serde_json::from_str(&shell.read("measure-1.json")).unwrap(),
    );
    let page = include_str!("../../docs/measure.md");
    for key in report.as_object().unwrap().keys() {
        assert!(
            page.contains(&format!("`{}`", key.trim_end_matches("_interval"))),
            "{key}"
        );
    }

    let text = shell
        .run(&format!("{MEASURE} --code points.json --plot density.svg"))
        .text();
    assert!(
        has_row(
            &text,
            &format!("NGMI {:.4} 95 %:", report["ngmi"].as_f64().unwrap())
        ),
        "{text}"
    );
    assert!(shell.read("density.svg").matches("<rect").count() > 1000);
    let csv = shell
        .run(&format!("{MEASURE} --code points.json --csv"))
        .text();
    let (names, values) = csv.trim().split_once('\n').unwrap();
    let cells = Vec::from_iter(names.split(',').zip(values.split(',')));
    assert!(cells.contains(&("gmi_high", &report["gmi_interval"][1].to_string())));
}

#[test]
fn columns_are_polarisations_or_i_and_q() {
    let shell = capture();
    let read = |name| floats(&std::fs::read(shell.path(name)).unwrap());
    let (x, y) = (read("sent.cf32"), read("received.cf32"));
    let rows = (0..4000).map(|n| format!("{},{},{},{}\n", x[n], x[n + 9000], y[n], -y[n + 9000]));
    shell.write("all.csv", String::from_iter(rows));
    let measure = "dyadix measure --sent all.csv:1,2 --received all.csv:3,4 --json";
    let complex = shell.run(measure).ends(0, "I and Q");
    let complex: Value = serde_json::from_slice(&complex).unwrap();
    assert_eq!(
        (&complex["conjugate"], &complex["delay"]),
        (&true.into(), &(-14).into())
    );
    let real = shell
        .run(&format!("{measure} --symbol-format f32 --plot real.svg"))
        .json();
    assert_near(
        real["sweep"][1]["phase"].clone(),
        std::f64::consts::PI,
        1e-9,
    );
    assert_eq!(real["sweep"][1]["label_bits"], 3);
}

#[test]
fn faults_are_named() {
    let shell = capture();
    for (options, message) in [
        ("--sent received.cf32 --received sent.cf32", "exchanged"),
        (
            "--sent sent.cf32 --received none.npy",
            "--received: none.npy: there is no such file",
        ),
        ("--sent - --received -", "stdin"),
        (
            "--sent sent.cf32 --received sent.cf32 --qam 16",
            "not points",
        ),
        (
            "--sent sent.cf32 --received sent.cf32 --qam 64 --code points.json",
            "only one",
        ),
    ] {
        shell
            .run(&format!("dyadix measure {options}"))
            .ends(2, message);
    }
}
