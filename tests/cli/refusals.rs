//! Bad options end with status 2, no output, and a message that names the cause.

use crate::shell::Shell;

fn assert_refused(cases: &[(&str, &str)]) {
    let shell = Shell::new();
    shell
        .run("dyadix design --pmf '2 1 1' -o code.json")
        .bytes();
    shell.write(
        "broken.json",
        shell.read("code.json").replace("\"11\"", "\"110\""),
    );
    for (options, message) in cases {
        // The cap shows that a job too large is refused before memory is taken for it.
        let cap = if cfg!(target_os = "linux") {
            "ulimit -v 1000000;"
        } else {
            ""
        };
        let stdout = shell
            .run(&format!("{cap} dyadix {options}"))
            .ends(2, message);
        assert!(stdout.is_empty(), "{options}");
    }
}

#[test]
fn options_that_cannot_apply() {
    assert_refused(&[
        ("capacity --dmc z:0.3 --dnc '1 2'", "cannot be used with"),
        ("capacity --dmc z:0.3 --snr-db 3", "--snr-db"),
        ("capacity --dmc z:0.3 --input mb", "--input"),
        ("capacity --dmc z:0.3 --transpose", "--transpose"),
        ("capacity --dmc z:0.3 --json --csv", "--csv"),
        (
            "capacity --dnc '1 2' --cost '1 2' --max-cost 2",
            "--dmc only",
        ),
        ("design --dmc z:0.3 --pmf '1 2'", "only one"),
        ("design --pmf '1 2' --entropy 1", "--entropy"),
        ("design --pmf '1 2' --snr-db 1", "--ask"),
        ("design --pmf '1 2' --words 16 --block 2", "not both"),
        (
            "design --pmf '1 2' --method huffman --max-len 8",
            "no length limit",
        ),
        ("design --pmf '1 2' --block 1:3 -o x.json", "not a sweep"),
        (
            "design --pmf '1 2' --frame-symbols 9 --block 1:3",
            "sweep over --frame-symbols",
        ),
        ("design --pmf '1 2' -o -", "name a file"),
        ("design --pmf '1 2' -o /dev/stdout >> log", "name a file"),
        ("design --pmf '1 2' --normalize", "the matrix of --dmc"),
        ("design --dnc rll:1,3 --header no", "none is given"),
        ("design --pmf '1 2' --plot x.png", ".svg"),
        ("match --code code.json --block 2", "cannot be used with"),
        ("match --code code.json --pmf '1 2'", "cannot be used with"),
        (
            "match --code code.json --cost '1 2 3' --max-cost 2",
            "cannot be used with",
        ),
        ("match --code code.json --transpose", "--transpose"),
        ("match --code code.json --scramble-seed 1", "--scramble"),
        ("match --code code.json --on-error continue", "--on-error"),
        (
            "match --code code.json --symbol-format f32",
            "signal points",
        ),
        (
            "match --amplitudes 300 --entropy 8 --symbol-format u8",
            "u16",
        ),
        ("dematch --ask 4 --snr-db 1,2", "not a sweep"),
        ("channel --dmc z:0.3 --symbol-format cf32", "--ask"),
        (
            "channel --dmc z:0.3 --code code.json",
            "cannot be used with",
        ),
        (
            "channel --ask 3 --snr-db 9 --code code.json --symbol-format f32",
            "--code",
        ),
        (
            "simulate --dnc '1 2 3' --code code.json --words 9",
            "cannot be used with",
        ),
    ]);
}

#[test]
fn missing_options() {
    assert_refused(&[
        ("", "Usage"),
        ("capacity", "no channel"),
        ("capacity --ask 4", "--snr-db"),
        ("design", "no source"),
        ("design --amplitudes 4", "--entropy"),
        ("design --pmf '1 2' --frame-bits 8", "--frame-symbols"),
        ("design --pmf '1 2' --cost '1 2'", "--max-cost"),
        ("dematch", "--code FILE"),
        ("simulate --pmf '1 2'", "no channel"),
    ]);
}

#[test]
fn bad_values() {
    assert_refused(&[
        ("capacity --dmc z:1.5", "between 0 and 1"),
        ("capacity --dmc z:x", "as in z:0.1"),
        ("capacity --dmc rll:2,7", "use --dnc"),
        ("capacity --dnc bsc:0.1", "use --dmc"),
        ("capacity --dnc rll:7", "as in rll:2,7"),
        ("capacity --dnc rll:7,2", "at least the shortest run"),
        ("capacity --ask 65 --snr-db 9", "from 2 to 64"),
        ("capacity --ask 4 --snr-db nan", "finite"),
        ("capacity --ask 4 --snr-db 0:20:2", "START:STEP:STOP"),
        ("capacity --ask 4 --snr-db 0:0:2", "do not land"),
        ("design --pmf 0.5 0.5", "go in quotes"),
        ("design --pmf '-1 2'", "--pmf: "),
        ("design --pmf '.9 .1'", "(--block 3)"),
        ("design --pmf '1 2' --block 0", "whole number from 1"),
        ("design --pmf '1 2' --block 1.5", "whole number from 1"),
        (
            "design --pmf '1 2' --frame-symbols 8 --frame-bits 9",
            "at most 8 bits",
        ),
        (
            "design --dmc z:0.3 --cost '1 2' --max-cost 0.5",
            "the least that can is 1",
        ),
        ("match --code missing.json", "--code missing.json"),
        ("match --code broken.json", "not full"),
        (
            "simulate --dmc z:0.3 --code code.json",
            "the channel has 2 inputs",
        ),
        ("simulate --dmc z:0.3 --count 0", "from 1"),
        ("simulate --dmc z:0.3 --part 0/2", "from 1 to N"),
        ("merge code.json", "not a report"),
    ]);
}

#[test]
fn jobs_beyond_the_limits() {
    assert_refused(&[
        ("design --pmf '1 2' --block 60", "the limit is 4194304"),
        ("design --pmf '1 2' --block 1:60", "the limit is 4194304"),
        ("design --pmf '1 2' --words 1000000000", "the limit is"),
        (
            "design --pmf '1 2' --frame-symbols 1000000000",
            "the limit is",
        ),
        ("design --pmf /dev/zero", "--pmf"),
        ("capacity --dnc rll:0,4000000000", "the limit is"),
        ("capacity --ask 4 --snr-db 0:1e-9:1", "at most 10000 points"),
        ("match --code /dev/zero", "invalid codebook"),
        ("simulate --dmc z:0.3 --count 1e18", "the limit is"),
        ("merge /dev/zero", "not a report"),
    ]);
}
