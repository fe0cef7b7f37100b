//! Bad streams end with status 1, after all that came before the error is written.

use crate::shell::{Shell, feed, random_bytes};
use crate::streams::SMALL;

#[test]
fn a_bad_symbol_is_named_with_its_offset() {
    let dematch = format!("dyadix dematch {SMALL}");
    let mut symbols = vec![2; 200_000];
    symbols.extend([7, 2, 2]);
    let data = feed(&dematch, &symbols).ends(1, "symbol 7 at offset 200000");
    assert_eq!(data, [0xff; 50_000]);

    let dropped = feed(
        "dyadix dematch --pmf '.5 .5 0' --bit-format text",
        [1, 0, 2, 1],
    );
    assert_eq!(dropped.ends(1, "offset 2 is not in the codebook"), b"10\n");
}

#[test]
fn errors_can_be_substituted_and_counted() {
    let script = "dyadix dematch --pmf '1 1' --tail none --on-error continue --bit-format unpacked";
    let bits = feed(script, [1, 0, 9, 1, 9, 1]).ends(0, "substituted 2 invalid words");
    assert_eq!(
        (bits.len(), &bits[..2], bits[3], bits[5]),
        (6, &[1, 0][..], 1, 1)
    );
}

#[test]
fn an_error_stays_in_its_frame() {
    let options = format!("{SMALL} --frame-symbols 12 --frame-bits 16 --tail none");
    let data = random_bytes(8);
    let mut symbols = feed(&format!("dyadix match {options}"), &data).bytes();
    symbols[30] = 5;
    let dematch = format!("dyadix dematch {options}");
    assert_eq!(feed(&dematch, &symbols).ends(1, "frame 2"), data[..4]);
    let back = feed(&format!("{dematch} --on-error continue"), &symbols);
    let back = back.ends(0, "substituted 1 invalid frame");
    assert_eq!((&back[..4], &back[6..]), (&data[..4], &data[6..]));
}

#[test]
fn a_stream_that_is_cut_is_an_error() {
    let blocks = "dyadix dematch --pmf '1 1' --block 4 --tail none";
    assert_eq!(feed(blocks, [1; 10]).ends(1, "starts at offset 8"), [0xff]);
    let dematch = format!("dyadix dematch {SMALL}");
    assert_eq!(feed(&dematch, [2, 2, 2, 2, 0]).ends(1, "end mark"), [0xff]);
    feed(&dematch, []).ends(1, "end mark");
    let halved = feed(
        &format!("{dematch} --symbol-format u16"),
        [2, 0, 2, 0, 2, 0, 2, 0, 1, 0, 1],
    );
    assert_eq!(halved.ends(1, "inside the u16 symbol at offset 5"), [0xff]);
    let complex = "dyadix dematch --ask 2 --snr-db 9 --symbol-format cf32";
    feed(complex, [0; 12]).ends(1, "inside the cf32 sample at offset 1");
}

#[test]
fn bad_input_is_placed() {
    let matched = |format, input: &[u8], message| {
        feed(
            &format!("dyadix match {SMALL} --bit-format {format}"),
            input,
        )
        .ends(1, message)
    };
    assert_eq!(matched("text", b"010\n112", "line 2, column 3"), [0, 1, 2]);
    assert_eq!(
        matched("unpacked", &[1, 1, 0, 2, 0], "offset 3 is 2"),
        [2, 0]
    );
    matched("unpacked", b"0101", "--bit-format text");

    let dematch =
        format!("dyadix dematch {SMALL} --symbol-format text --bit-format text --tail none");
    assert_eq!(
        feed(&dematch, "2 1 -1").ends(1, "column 5 of the input: found '-'"),
        b"1110\n"
    );
    assert_eq!(feed(&dematch, "2 65536").ends(1, "too large"), b"11\n");

    let samples = [1.0, -1.0, f32::NAN].map(f32::to_le_bytes).concat();
    let dematch =
        "dyadix dematch --ask 2 --snr-db 9 --symbol-format f32 --tail none --bit-format text";
    assert_eq!(
        feed(dematch, samples).ends(1, "offset 2 holds NaN"),
        b"10\n"
    );
    feed(&format!("dyadix match {SMALL} < ."), []).ends(1, "cannot read stdin");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for command in [
        "match --dmc z:0.3",
        "dematch --dmc z:0.3 --tail none",
        "channel --dmc z:0.3",
        "capacity --dmc z:0.3",
        "design --dmc z:0.3 --json",
        "design --dmc z:0.3 -o /dev/full",
        "simulate --dmc z:0.3 --count 100",
        "completions bash",
        "--help",
    ] {
        feed(&format!("dyadix {command} > /dev/full"), [0; 8]).ends(1, "No space left");
    }
    // A warning that cannot be written changes nothing.
    assert!(
        !feed("dyadix match --dmc z:0.3 2> /dev/full", [0; 99])
            .bytes()
            .is_empty()
    );
}

#[test]
fn a_file_is_replaced_whole_or_not_at_all() {
    let shell = Shell::new();
    shell.write("code.json", "old");
    shell
        .run("dyadix design --pmf '.9 .1' -o code.json")
        .ends(2, "no data");
    let capped = "trap '' XFSZ; ulimit -f 1; dyadix design --dmc z:0.3 --block 8 -o code.json";
    shell.run(capped).ends(1, "cannot write code.json");
    assert_eq!(shell.run("ls -A; cat code.json").text(), "code.json\nold");
    shell
        .run("dyadix design --dmc z:0.3 -o missing/code.json")
        .ends(1, "missing/code.json");

    let script = "chmod 640 code.json; ln code.json before; ln -s code.json link; umask 022
        dyadix design --dmc z:0.3 -o link > /dev/null; dyadix design --dmc z:0.3 -o new > /dev/null
        test -L link; cmp code.json new; ls -l code.json new | cut -c 1-10; cat before";
    assert_eq!(shell.run(script).text(), "-rw-r-----\n-rw-r--r--\nold");
}
