//! `--constellation` and `--qam` in every command, and the files that they read.

use crate::shell::{Shell, assert_near, floats, has_row, mean_square, random_bytes, run};

#[test]
fn data_crosses_any_constellation() {
    let shell = Shell::new();
    shell.write("data", random_bytes(3000));
    shell.write(
        "own.csv",
        "real,imaginary,label,prior\n0,0,2,3\n1,0,0,1\n0,1,3,2\n",
    );
    for (points, design, format) in [
        ("--qam 512", "--entropy 8 --words 2048", "cf32"),
        ("--qam 64", "--snr-db 12 --pas --frame-symbols 33", "cf32"),
        (
            "--constellation psk:5",
            "--snr-db 9 --frame-symbols 20",
            "cf32",
        ),
        (
            "--constellation pam:8 --peak",
            "--snr-db 22 --block 2",
            "f32",
        ),
        (
            "--constellation own.csv",
            "--matcher ccdm --frame-symbols 30 --frame-bits 38",
            "cf32",
        ),
    ] {
        let options = format!("{points} {design} --symbol-format {format}");
        let channel = format!("dyadix channel {points} --snr-db 45 --symbol-format {format}");
        let script = format!(
            "dyadix match {options} < data | {channel} | dyadix dematch {options} | cmp - data"
        );
        shell.run(&script).bytes();
    }
    let sent = shell.run("dyadix match --constellation own.csv --symbol-format cf32 < data");
    assert_near(2.0 * mean_square(&floats(&sent.bytes())), 1.0, 0.03);
    let symbols = "echo 7 0 31 | dyadix channel --qam 32 --snr-db 40 --symbol-format text";
    assert_eq!(run(symbols).text(), "7\n0\n31\n");
}

#[test]
fn every_form_of_a_file_gives_the_same_constellation() {
    let shell = Shell::new();
    let table = "label,real,imaginary,prior\n0,-1,0,0.25\n1,1,0,0.25\n2,0,-1,0.25\n3,0,1,0.25\n";
    for text in [
        table,
        "Label;Re;Im\r\n11;0;2,5\r\n00;-2,5;0\r\n01;2,5;0\r\n10;0;-2,5\r\n",
        ",imag,real,label\n0,0,-3,0\n1,0,3,1\n2,-3,0,2\n3,3,0,3\n",
        "label,real,imag,remark,\n0,-1,0,west,\n1,1,0,,\n2,0,-1,south,\n3,0,1,,\n",
        "point,label\n(-1+0j),0\n(1+0j),1\n-1j,2\n1j,3\n",
        r#"{"real": [-1, 1, 0, 0], "imaginary": [0, 0, -1, 1], "label": [0, 1, 2, 3]}"#,
    ] {
        shell.write("points", text);
        let printed = shell
            .run("dyadix constellation --constellation ./points")
            .ends(0, "");
        assert_eq!(String::from_utf8(printed).unwrap(), table, "{text}");
    }
    for text in [
        "-1 0\n1 0\n0 -1\n0 1\n",
        "-1+0j\n1+0j\n-1j\n1j\n",
        "[-1 1 0 0; 0 0 -1 1]",
    ] {
        shell.write("points", text);
        let report = shell.run("dyadix capacity --constellation ./points --snr-db 0.187 --json");
        let report: serde_json::Value =
            serde_json::from_slice(&report.ends(0, "no labels")).unwrap();
        assert_near(report["bmd_rate"].clone(), 1.0, 1e-4);
        assert!(
            report["warnings"][0]
                .as_str()
                .unwrap()
                .contains("no labels")
        );
    }
}

#[test]
fn llrs_are_those_of_the_closed_form() {
    let shell = Shell::new();
    shell.write("sample", [0.25f32, -0.5].map(f32::to_le_bytes).concat());
    // BPSK has the LLR 4·Re y/σ², and on-off keying of unit peak (1 − 2y)/2σ².
    let bpsk = shell.run("dyadix demap --constellation psk:2 --snr-db 10 < sample");
    assert_eq!(floats(&bpsk.bytes()), [10.0]);
    let ook = shell.run("dyadix demap --constellation pam:2 --peak --snr-db 10 < sample");
    assert_eq!(floats(&ook.bytes()), [2.5, 10.0]);
}

#[test]
fn reports_count_per_sample() {
    let json = |options: &str| run(&format!("dyadix {options} --snr-db 12 --json")).json();
    let ask = json("capacity --ask 8")["capacity"].as_f64().unwrap();
    for options in [
        "capacity --qam 64",
        "design --qam 64",
        "design --qam 64 --amplitudes 4 --entropy 1.5",
        "simulate --qam 64 --pas --count 100",
    ] {
        assert_near(json(options)["capacity"].clone(), 2.0 * ask, 1e-12);
    }
    for target in [
        "--entropy 5.5 --pas",
        "--frame-bits 14 --pas",
        "--frame-bits 28",
    ] {
        let report = run(&format!(
            "dyadix design --qam 64 {target} --frame-symbols 8 --json"
        ));
        assert_eq!(report.json()["rate"], 3.5);
    }
    let text =
        run("dyadix design --qam 64 --snr-db 12 --pas --frame-symbols 8 --frame-bits 12").text();
    assert!(
        has_row(
            &text,
            "rate 3.000000 bit/sample in the amplitudes, and 2 in the signs"
        ),
        "{text}"
    );
    let link = |points| {
        json(&format!(
            "link {points} --fec nr:100,120 --rate 2 --max-frames 20"
        ))["links"]
            .clone()
    };
    assert_eq!(link("--constellation qam:16"), link("--qam 16"));
    let parts = "for part in 1 2; do
            dyadix simulate --constellation apsk:16 --peak --snr-db 14 --count 2e5 --part $part/2 --json > $part
        done; dyadix merge 1 2 --json";
    assert_eq!(run(parts).json()["symbols"], 200_000);
}

#[test]
fn mistakes_are_named() {
    let shell = Shell::new();
    for (text, message) in [
        ("real,imaginry\n0,1\n1,0\n", "imaginry"),
        ("real,imaginary\n0,1\n1,x\n", "line 3"),
        ("real,label\n0,1\n1,2\n", "from 0 to 1"),
        ("real,label\n0,0\n1,2\n2,2\n", "as is the one at index 1"),
        ("real,prior\n0,1\n1,-1\n", "not negative"),
        ("real\n1\n2\n1\n", "coincide"),
        ("imaginary\n1\n2\n", "the column real"),
        ("0 1 2\n3 4 5\n6 7 8\n", "a name"),
    ] {
        shell.write("bad.csv", text);
        shell
            .run("dyadix capacity --constellation bad.csv --snr-db 5")
            .ends(2, message);
    }
    for (options, message) in [
        ("capacity --qam 8 --snr-db 5", "4, 16, 32"),
        ("capacity --constellation psk:8", "needs --snr-db"),
        ("capacity --ask 4 --snr-db 5 --peak", "--peak needs"),
        ("design --constellation 16qam", "psk:M"),
        ("design --qam 32", "--entropy"),
        ("design --qam 32 --entropy 1", "from 2.0000 to 5.0000"),
        ("design --qam 32 --snr-db 9 --pas", "square QAM"),
        ("match --qam 16 --entropy 3 --symbol-format f32", "cf32"),
        (
            "demap --constellation psk:8 --labels nr --snr-db 5",
            "has its own",
        ),
        (
            "design --qam 16 --entropy 3 -o c > /dev/null; dyadix simulate --code c --constellation apsk:16 --snr-db 5",
            "not those of this",
        ),
    ] {
        shell.run(&format!("dyadix {options}")).ends(2, message);
    }
}

#[test]
fn saved_constellations_keep_their_samples() {
    let golden = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden");
    let script = format!(
        "head -c 100 {golden}/data.bin | dyadix match --code {golden}/planar.json --scramble --symbol-format cf32 |
            cmp - {golden}/planar.cf32
        dyadix design --constellation '0 1 -1 1j -1j 2+1j' --snr-db 6 --frame-symbols 12 --matcher oess -o new 2>&1
        cmp new {golden}/planar.json"
    );
    run(&script).bytes();
}
