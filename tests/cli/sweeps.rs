//! Sweeps in each form, and plots.

use serde_json::Value;

use crate::shell::{Shell, assert_near, has_row, run};

/// The column `name` of a CSV text.
fn column(csv: &str, name: &str) -> Vec<f64> {
    let mut rows = csv.lines().map(|line| Vec::from_iter(line.split(',')));
    let header = rows.next().unwrap();
    let index = header.iter().position(|&cell| cell == name).expect(name);
    let rows = rows.inspect(|row| assert_eq!(row.len(), header.len()));
    rows.map(|row| row[index].parse().unwrap()).collect()
}

#[test]
fn lists_and_ranges_give_their_points() {
    for (sweep, points) in [
        ("-1:1", &[-1.0, 0.0, 1.0][..]),
        ("0:0.1:0.3", &[0.0, 0.1, 0.2, 0.3]),
        ("9:-3:3,20", &[9.0, 6.0, 3.0, 20.0]),
        ("4.5", &[4.5]),
    ] {
        let csv = run(&format!("dyadix capacity --ask 2 --snr-db {sweep} --csv")).text();
        assert_eq!(column(&csv, "snr_db"), points);
    }
}

#[test]
fn each_point_is_the_report_of_a_single_run() {
    let design = |options: &str| run(&format!("dyadix design --ask 4 {options}"));
    let sweep = "--snr-db 6,9 --block 1:2";
    let json = design(&format!("{sweep} --json")).json();
    let points = json["sweep"].as_array().unwrap();
    let singles = [(1, 6), (1, 9), (2, 6), (2, 9)]
        .map(|(block, snr_db)| design(&format!("--snr-db {snr_db} --block {block} --json")).json());
    assert_eq!(points, &singles);
    assert_eq!(
        design("--snr-db 6 --block 1:1 --json").json()["sweep"][0],
        singles[0]
    );

    let csv = design(&format!("{sweep} --csv")).text();
    let rates = column(&csv, "rate");
    assert_eq!(
        singles.map(|point| point["rate"].clone()),
        *Vec::from_iter(rates.iter().map(|&r| Value::from(r)))
    );
    let table = design(sweep).text();
    assert!(
        has_row(&table, &format!("9 2 16 {:.6}", rates[3])),
        "{table}"
    );
}

#[test]
fn blocks_that_carry_no_data_are_left_out() {
    let csv = run("dyadix design --pmf '.9 .1' --block 2:4 --csv").ends(0, "--block 2 is left out");
    assert_eq!(
        column(&String::from_utf8(csv).unwrap(), "block"),
        [3.0, 4.0]
    );
    run("dyadix design --pmf '.9 .1' --block 1:2").ends(2, "no point");
}

#[test]
fn frames_are_swept_over_their_length() {
    let sweep = "--pmf '2 1 1' --frame-symbols 8:8:24";
    let csv = run(&format!("dyadix design {sweep} --csv")).text();
    assert_eq!(column(&csv, "frame_bits"), [12.0, 24.0, 36.0]);
    let script = format!("dyadix simulate --dnc '1 1 1' {sweep} --frame-bits 20 --count 48 --csv");
    let csv = run(&script).ends(0, "--frame-symbols 8 is left out");
    assert_eq!(
        column(&String::from_utf8(csv).unwrap(), "frames"),
        [3.0, 2.0]
    );
}

#[test]
fn error_rates_follow_the_gaussian_tail() {
    let csv = run("dyadix simulate --ask 2 --snr-db 0,6.0206 --count 2e5 --csv").text();
    let rates = column(&csv, "symbol_error_rate");
    // Q(1) and Q(2).
    assert_near(rates[0], 0.158655, 0.004);
    assert_near(rates[1], 0.022750, 0.002);
    assert_eq!(column(&csv, "symbol_errors")[1] / 2e5, rates[1]);
    assert!(column(&csv, "symbol_error_rate_low")[1] < rates[1]);
}

#[test]
fn bars_are_as_high_as_the_probabilities() {
    let shell = Shell::new();
    shell
        .run("dyadix design --pmf '.45 .35 .2' --plot pmf.svg")
        .bytes();
    let svg = shell.read("pmf.svg");
    let height = |line: &str| {
        line.split_once(" height=\"")?
            .1
            .split('"')
            .next()?
            .parse()
            .ok()
    };
    let rectangles = svg.lines().filter(|line| line.starts_with("<rect"));
    // The first rectangle is the background.
    let heights: Vec<f64> = rectangles.skip(1).filter_map(height).collect();
    for (index, probability) in [0.45, 0.35, 0.2, 0.5, 0.25, 0.25].into_iter().enumerate() {
        assert_near(heights[index] / heights[0] * 0.45, probability, 0.002);
    }
}

#[test]
fn plots_name_their_curves() {
    let shell = Shell::new();
    for (command, labels) in [
        (
            "design --dmc z:0.3 --block 1:3",
            ["capacity", "divergence", "block length"],
        ),
        (
            "design --pmf '2 1' --frame-symbols 8,16 --frame-bits 5",
            ["frame length", "divergence of CCDM", "least divergence"],
        ),
        (
            "design --pmf '1 1' --block 1:2",
            ["target", "achieved", "entropy of the target"],
        ),
        (
            "design --amplitudes 100 --entropy 6",
            ["target", "achieved", "symbol"],
        ),
        (
            "design --ask 4 --snr-db 5,9 --block 1,2",
            [
                "Shannon limit",
                "uniform 4-ASK",
                "code (lower bound), block 2",
            ],
        ),
        (
            "simulate --dmc z:0.3 --count 999",
            ["expected", "empirical", "symbol"],
        ),
        (
            "simulate --dnc '1 2' --block 1:2 --count 999",
            ["capacity", "Error rate", "information rate"],
        ),
        (
            "simulate --ask 2 --snr-db 0,40 --frame-symbols 8 --frame-bits 7 --count 999",
            ["frames", "bits", "SNR in dB"],
        ),
    ] {
        shell
            .run(&format!("dyadix {command} --plot plot.svg"))
            .bytes();
        let svg = shell.read("plot.svg");
        assert!(
            svg.starts_with("<svg") && svg.trim_end().ends_with("</svg>") && !svg.contains("NaN")
        );
        for label in labels {
            assert!(
                svg.lines().any(|line| line == label),
                "{command}: no {label:?}"
            );
        }
    }
}
