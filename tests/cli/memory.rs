//! Jobs under a cap on memory, and files beyond the limit.

use crate::shell::{Shell, run};

#[test]
#[cfg(target_os = "linux")]
fn a_sweep_holds_one_code_at_a_time() {
    // Each code takes about 4 MB.
    let csv = run("ulimit -v 100000; dyadix design --ask 2 --snr-db 0:29 --block 16 --csv").text();
    assert_eq!(csv.lines().count(), 1 + 30);
}

#[test]
fn rows_are_written_as_they_come() {
    // All the points would take far longer than the shell's patience.
    let sweep = "dyadix simulate --ask 2 --snr-db 0:0.001:9 --count 2e6 --threads 1";
    assert_eq!(
        run(&format!("{sweep} --csv | head -n 3"))
            .text()
            .lines()
            .count(),
        3
    );
    let json = run(&format!("{sweep} --json | head -c 10")).text();
    assert_eq!(json, r#"{"sweep":["#);
}

#[test]
fn a_column_that_the_first_rows_lack_is_kept() {
    let sweep = "dyadix design --amplitudes 4 --frame-bits 11 --frame-symbols 8 --matcher ccdm,ess";
    let csv = run(&format!("{sweep} --csv")).text();
    assert!(
        csv.lines().next().unwrap().contains(",max_energy,"),
        "{csv}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn threads_that_do_not_fit_are_not_started() {
    let simulate = "dyadix simulate --dmc z:0.3 --block 4 --count 5e6 --json";
    let capped = run(&format!("ulimit -v 500000; {simulate} --threads 64")).json();
    assert_eq!(capped["counts"], run(simulate).json()["counts"]);
}

#[test]
fn a_file_too_large_to_load_is_not_written() {
    let shell = Shell::new();
    let outcome = shell.run("dyadix design --dnc rll:0,50000 -o large.json");
    outcome.ends(2, "too many bytes in a codebook file");
    assert!(!shell.path("large.json").exists());
}
