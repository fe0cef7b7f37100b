//! Results that are valid, but may not be what the user wants.

use serde_json::Value;

use crate::shell::{Shell, run};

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
        assert!(report["warnings"][0].as_str().unwrap().contains("0.142"));
    }
    for command in ["match > symbols", "dematch < symbols"] {
        let script = format!("dyadix {command} {code}");
        shell.run(&script).ends(0, "shape poorly");
    }
    let report = run("dyadix design --pmf '2 1 1' --frame-symbols 8 --json").json();
    assert_eq!(report.get("warnings"), None);
}
