//! `dyadix link`, and `merge` on its reports.

use serde_json::Value;

use crate::shell::{Shell, has_row, run};

const SMALL: &str = "dyadix link --qam 64 --fec nr:400,480 --data-bits 320";

fn report(command: &str) -> Value {
    serde_json::from_slice(&run(&format!("{command} --json")).ends(0, "")).unwrap()
}

#[test]
fn the_options_of_each_row_reproduce_its_link() {
    for (link, snr_db) in [
        (
            "--ask 8 --fec nr --samples 24 --rate 1.5 --matcher ccdm --iterations 5 --fading rayleigh",
            12,
        ),
        (
            "--qam 16 --fec wifi:648,2/3 --rate 2 --iterations 3 --decoder min-sum",
            7,
        ),
        (
            "--qam 256 --fec nr:400,480 --rate 5 --matcher ess,oess --shaped-bits 2 --label-order 2,3,1,4 \
          --frame-symbols 20 --precision exact --labels nr --max-log",
            17,
        ),
        (
            "--constellation pam:6 --fec nr --samples 40 --rate 1.5 --matcher ccdm --label-order 1,2,3",
            12,
        ),
        (
            "--constellation psk:3 --peak --fec nr:90,122 --rate 0.7 --fading rayleigh",
            4,
        ),
        (
            r#"--constellation '{"real":[0,1,3],"prior":[5,3,1]}' --fec nr:200,300 --rate 0.6"#,
            3,
        ),
        ("--qam 4 --fec nr --samples 40 --rate 1 --matcher oess", 2),
    ] {
        let goal = format!("--snr-db {snr_db} --max-frames 64 --seed 7");
        let first = report(&format!("dyadix link {link} {goal}"));
        assert!(first["links"].as_array().unwrap().len() >= 2);
        for row in first["links"].as_array().unwrap() {
            let options = row["options"].as_array().unwrap().iter();
            let quoted = |word: &Value| format!("'{}'", word.as_str().unwrap());
            let options = Vec::from_iter(options.map(quoted)).join(" ");
            assert!(row["points"][0]["bit_errors"] != 0, "{options}");
            assert_eq!(
                &report(&format!("dyadix link {options} {goal}"))["links"][0],
                row
            );
            if row["data_bits"].as_u64() >= Some(40) {
                let script = format!(
                    "seq 99 | dyadix send {options} | dyadix receive {options} | cmp - <(seq 99)"
                );
                run(&script).ends(0, "");
            }
        }
    }
}

#[test]
fn a_target_gives_a_table_a_row_of_csv_for_each_link_and_a_plot() {
    let shell = Shell::new();
    let search = "--target-fer 0.3 --max-frames 128 --json > a.json";
    shell
        .run(&format!("{SMALL},300 {search}"))
        .ends(0, "less sure than 0.05 dB");
    let json: Value = serde_json::from_str(&shell.read("a.json")).unwrap();
    let figure = |link: usize, key: &str| json["links"][link][key].as_f64().unwrap();
    assert_eq!(
        figure(0, "gain_db"),
        figure(1, "required_snr_db") - figure(0, "required_snr_db")
    );
    assert!(
        (figure(0, "required_snr_db") - figure(0, "gap_db") - 10.0 * 15f64.log10()).abs() < 1e-6
    );

    let text = |options: &str| {
        String::from_utf8(
            shell
                .run(&format!("dyadix merge a.json {options}"))
                .ends(0, ""),
        )
        .unwrap()
    };
    let table = text("--plot a.svg");
    assert!(
        has_row(
            &table,
            &format!("4.000 steered {:.2}", figure(0, "required_snr_db"))
        ),
        "{table}"
    );
    assert!(table.contains("--qam 64 --fec nr:300,480 --data-bits 300 --matcher uniform"));
    assert!(shell.read("a.svg").contains("rate in bit/sample"));
    let csv = text("--csv");
    assert!(
        csv.lines().count() == 5 && csv.contains("\nuniform,64,\"nr:320,480\",320,480,"),
        "{csv}"
    );
    shell
        .run("dyadix merge a.json a.json")
        .ends(2, "only curves can be merged");
}

#[test]
fn parts_merge_into_the_curves_of_the_whole_run() {
    let script = format!(
        "run='{SMALL} --snr-db 13,14 --max-frames 192 --frame-errors 1e6'
        for part in 1 2; do $run --part $part/2 --json > $part.json; done
        for format in '' --csv --json; do cmp <(dyadix merge 2.json 1.json $format) <($run $format); done
        dyadix merge 1.json 2.json --plot fer.svg
        grep -q 'capacity of 4.00 bit/sample: 11.76 dB' fer.svg
        dyadix simulate --dmc z:0.3 --block 2 --count 100 --json > uncoded.json
        dyadix merge 1.json uncoded.json"
    );
    let table = run(&script).ends(2, "reports of link and of simulate cannot be merged");
    assert!(has_row(&String::from_utf8(table).unwrap(), "13 192"));
}

#[test]
fn ctrl_c_keeps_the_finished_points() {
    // The second point would never end.
    let command = format!(
        "timeout --foreground --preserve-status -s INT 3 {SMALL} --snr-db 5,40 --max-frames 1e12 --threads 1 --json"
    );
    let report: Value = serde_json::from_slice(&run(&command).ends(130, "interrupted")).unwrap();
    assert_eq!(report["interrupted"], true);
    assert_eq!(report["links"][0]["points"].as_array().unwrap().len(), 1);
}

#[test]
fn bad_options_are_refused_with_their_cause() {
    for (options, cause) in [
        ("", "exactly one of --snr-db and --target-fer"),
        (
            "--snr-db 1 --rate 4",
            "exactly one of --data-bits and --rate",
        ),
        ("--snr-db 1 --ask 8", "exactly one of ask and qam"),
        ("--snr-db 1 --qam 48", "power of 4"),
        (
            "--snr-db 1 --dmc z:0.1",
            "exactly one of --ask, --qam, --constellation and --dmc",
        ),
        ("--snr-db 1 --qam 32 --shaped-bits 2", "are for PAS"),
        (
            "--snr-db 1 --qam 32 --label-order 1,2",
            "must list the bits 1 to 5",
        ),
        ("--snr-db 1 --qam 16384", "do not fill whole samples"),
        ("--snr-db 1 --fec nr", "needs --samples"),
        ("--snr-db 1 --fec nr --samples 99999999999", "too many bits"),
        (
            "--snr-db 1 --fec nr --samples 20",
            "there are 1 (rate 0.05) to 119",
        ),
        ("--snr-db 1 --samples 41", "this code fills 80"),
        ("--snr-db 1 --fec turbo", "there is no code"),
        ("--snr-db 1 --data-bits 401", "at most k = 400"),
        ("--snr-db 1 --matcher prefix", "'uniform'"),
        ("--snr-db 1 --label-order 1,2,3", "the shaped ones first"),
        ("--snr-db 1 --iterations 0", "at least 1"),
        ("--target-fer 1", "from 1e-10 to 0.5"),
        ("--target-fer nan", "from 1e-10 to 0.5"),
        ("--target-fer 0.01 --max-frames 100", "needs at least 500"),
        ("--target-fer 0.01 --part 1/2", "--part splits the curves"),
    ] {
        run(&format!("{SMALL} {options}")).ends(2, cause);
    }
}
