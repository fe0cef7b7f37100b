//! `DYADIX_BACKEND`

use crate::shell::{Shell, random_bytes, run};

#[test]
fn the_version_names_the_back_end_that_the_environment_chose() {
    let expected = format!("dyadix {} (back end portable)\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(
        run("DYADIX_BACKEND=portable dyadix --version").text(),
        expected
    );

    let automatic = run("DYADIX_BACKEND= dyadix --version").text();
    let name = automatic
        .trim_end_matches(")\n")
        .rsplit(' ')
        .next()
        .unwrap();
    let chosen = run(&format!("DYADIX_BACKEND={name} dyadix --version"));
    assert_eq!(chosen.text(), automatic);
}

#[test]
fn an_unknown_back_end_is_refused() {
    for command in ["--version", "match --pmf '2 1 1'"] {
        let outcome = run(&format!("DYADIX_BACKEND=sse2 dyadix {command}"));
        let stdout = outcome.ends(2, "DYADIX_BACKEND must be portable, avx2 or avx512");
        assert!(stdout.is_empty());
    }
}

#[test]
fn the_two_ends_of_a_pipe_may_have_different_back_ends() {
    let (shell, data) = (Shell::new(), random_bytes(100_000));
    let code = "--amplitudes 4 --entropy 1.75 --block 4 --scramble";
    let script = format!("DYADIX_BACKEND=portable dyadix match {code} | dyadix dematch {code}");
    assert!(shell.feed(&script, &data).bytes() == data);
}
