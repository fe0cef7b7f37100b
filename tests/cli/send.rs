//! `dyadix send` and `dyadix receive`, and DMCs in `link` and `demap`.

use crate::pipes::converse;
use crate::shell::{Shell, feed, has_row, random_bytes, run};

const QAM: &str = "--qam 64 --fec nr:400,480 --data-bits 320";

/// Each line has a file, how many bytes of `data.bin` it carries, and the link. Never rewrite them.
#[test]
fn golden_streams_are_reproduced_and_read_back() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden");
    for line in include_str!("../golden/send-1.txt").lines() {
        let [file, bytes, link] = Vec::from_iter(line.splitn(3, ' '))[..] else {
            panic!()
        };
        let script = format!(
            "head -c {bytes} '{folder}/data.bin' > data
            dyadix send {link} < data | cmp - '{folder}/{file}'
            DYADIX_BACKEND=portable dyadix send {link} < data | cmp - '{folder}/{file}'
            dyadix receive {link} < '{folder}/{file}' | cmp - data"
        );
        run(&script).ends(0, "");
    }
}

#[test]
fn a_file_crosses_a_noisy_channel() {
    let data = random_bytes(5000);
    for (link, channel) in [
        ("--dmc z:0.15 --fec nr:4000,8000", "--dmc z:0.15"),
        (
            "--dmc bec:0.2 --fec nr:400,800 --symbol-format text",
            "--dmc bec:0.2 --symbol-format text",
        ),
        (
            "--dmc z:0.1 --fec nr:400,800 --symbol-format u16",
            "--dmc z:0.1 --symbol-format u16",
        ),
        (QAM, "--qam 64 --snr-db 16 --symbol-format cf32"),
        (
            "--constellation pam:4 --fec nr:800,960 --rate 1.2",
            "--constellation pam:4 --snr-db 14 --symbol-format f32",
        ),
    ] {
        let script =
            format!("dyadix send {link} | dyadix channel {channel} | dyadix receive {link}");
        assert!(feed(&script, &data).bytes() == data, "{link}");
    }
}

#[test]
fn lost_data_gives_status_1_even_past_errors() {
    let (shell, data) = (Shell::new(), random_bytes(200));
    let mut samples = shell.feed(&format!("dyadix send {QAM}"), &data).bytes();
    let other = format!("dyadix receive {QAM} --matcher ccdm");
    assert!(
        shell
            .feed(&other, &samples)
            .ends(1, "options of the two ends may differ")
            .is_empty()
    );
    // Bytes that look like no floats at all cost only their codewords.
    samples[640..1280].fill(0xff);
    samples[1920..2560].copy_from_slice(&random_bytes(640));
    shell.write("damaged.cf32", samples);
    let receive = format!("dyadix receive {QAM} --received damaged.cf32");
    assert_eq!(
        shell.run(&receive).ends(1, "codewords 1, 3 failed"),
        data[..36]
    );
    let kept = shell
        .run(&format!("{receive} --on-error continue"))
        .ends(1, "bytes 36 to 71 are lost");
    assert_eq!(
        kept,
        [
            &data[..36],
            &[0; 36],
            &data[72..108],
            &[0; 36],
            &data[144..]
        ]
        .concat()
    );
    let dmc = "--dmc z:0.1 --fec nr:100,200";
    let script = format!("echo | dyadix send {dmc} | tr '\\1' '\\2' | dyadix receive {dmc}");
    run(&script).ends(1, "is outside the channel's 2 outputs");
}

#[test]
fn each_codeword_goes_out_as_soon_as_it_is_full() {
    let data = random_bytes(80);
    let turns = [
        (&data[..40], &data[..36]),
        (&data[40..72], &data[36..72]),
        (&data[72..], &[]),
    ];
    let rest = converse(&format!("dyadix send {QAM} | dyadix receive {QAM}"), &turns);
    assert_eq!(rest, data[72..]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_stream_longer_than_the_memory_passes() {
    let script = "ulimit -d 16000; link='--qam 4 --fec nr:1000,1200 --data-bits 1000'
        head -c 1000000 /dev/zero | dyadix send $link | dyadix receive $link | wc -c";
    assert_eq!(run(script).text(), "1000000\n");
}

#[test]
fn options_that_fix_no_link_are_refused() {
    for (options, cause) in [
        ("--qam 4 --fec nr:39,80 --data-bits 39", "needs at least 40"),
        ("--qam 64 --fec wifi:648 --rate 4", "an open plan"),
        (
            "--qam 64 --fec nr:400,480",
            "exactly one of --data-bits and --rate",
        ),
        ("--qam 64 --fec nr:400,480 --rate 3,4", "one link"),
        (
            "--qam 64 --fec nr:400,480 --rate 4 --matcher ess,ccdm",
            "one link",
        ),
        (
            "--qam 64 --fec nr:400,480 --rate 4 --symbol-format f32",
            "take cf32",
        ),
        ("--dmc bsc:0.5 --fec nr:400,480", "capacity of --dmc is 0"),
        (
            "--constellation pam:3 --fec nr:400,480 --data-bits 390",
            "carries at most",
        ),
    ] {
        for command in ["send", "receive"] {
            run(&format!("dyadix {command} {options}")).ends(2, cause);
        }
    }
    run("dyadix receive --dmc z:0.1 --fec nr:100,200 --snr-db 3").ends(2, "has no SNR");
}

#[test]
fn a_link_on_a_dmc_keeps_its_file_and_draws_against_the_rate() {
    let shell = Shell::new();
    shell.write("m.csv", "0.9,0.1,0\n0.1,0.8,0.1\n0,0.2,0.8\n");
    let link = "dyadix link --dmc m.csv --fec nr --samples 60 --rate 0.5,0.6 --max-frames 64";
    let table = shell.run(&format!("{link} --plot fer.svg")).ends(0, "");
    let table = String::from_utf8(table).unwrap();
    assert!(
        has_row(&table, "--dmc m.csv --fec nr:30,60") && has_row(&table, "frames errors"),
        "{table}"
    );
    assert!(shell.read("fer.svg").contains("rate in bit/sample"));
}

#[test]
fn demap_takes_a_dmc() {
    let demap = "dyadix demap --dmc z:0.5 --symbol-format text --llr-format text";
    // The priors that reach the capacity are (0.6, 0.4).
    for (priors, odds) in [("", 3f64), ("--uniform 2", 2.0)] {
        let text = feed(&format!("{demap} {priors}"), "0 1").text();
        let llrs = Vec::from_iter(text.lines().map(|line| line.parse::<f64>().unwrap()));
        assert!((llrs[0] - odds.ln()).abs() < 1e-6 && llrs[1..] == [-500.0]);
    }
    feed(demap, "1 2").ends(1, "symbol 2 at offset 1 is outside the channel's 2 outputs");
}

#[test]
fn a_shifted_stream_points_to_send() {
    let script = "printf '\\0\\1\\1' | dyadix dematch --pmf '2 1 1'";
    run(script).ends(1, "noise has changed a word");
    run(script).ends(1, "use dyadix send");
}
