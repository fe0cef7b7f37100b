//! The binary as a link in a live chain.

use std::io::{Read, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;

use crate::shell::{PATIENCE, Shell, feed, random_bytes, run};
use crate::streams::SMALL;

/// Sends each piece of input only after the answer to the last has come, and returns the rest.
pub fn converse(script: &str, turns: &[(&[u8], &[u8])]) -> Vec<u8> {
    let shell = Shell::new();
    let mut command = shell.command(script);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, answers) = mpsc::channel();
    let mut bytes = std::io::BufReader::new(stdout).bytes();
    thread::spawn(move || bytes.try_for_each(|byte| sender.send(byte.unwrap())));
    for (input, expected) in turns {
        stdin.write_all(input).unwrap();
        let answer = expected
            .iter()
            .map(|_| answers.recv_timeout(PATIENCE).expect(script));
        assert_eq!(Vec::from_iter(answer), *expected, "{script}");
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
    answers.iter().collect()
}

#[test]
fn output_flows_as_input_arrives() {
    let turns: [(&[u8], &[u8]); 2] = [(&[0b1111_1101], &[2, 2, 2, 0]), (&[0x7f], &[1, 2, 2, 2])];
    assert_eq!(converse(&format!("dyadix match {SMALL}"), &turns), [2]);

    let options = format!("{SMALL} --tail none --bit-format text --symbol-format text");
    let chain = format!(
        "dyadix match {options} | dyadix channel --dnc '1 1 1' --symbol-format text |
        dyadix dematch {options}"
    );
    assert_eq!(converse(&chain, &[(b"01", b"0"), (b"1", b"11")]), b"\n");
}

/// The turns are one frame, and then more than a batch and a read of the input.
#[test]
fn frames_do_not_wait_for_a_batch_while_the_source_pauses() {
    let code = "--composition '110 81 45 20' --frame-bits 440 --matcher ccdm --tail none";
    let data = random_bytes(55 * 700);
    let bits = Vec::from_iter((0..8 * data.len()).map(|bit| data[bit / 8] >> (7 - bit % 8) & 1));
    for (formats, data) in [
        ("", &data),
        ("--bit-format unpacked --symbol-format u16", &bits),
        ("--symbol-format text", &data),
    ] {
        let [forth, back] = ["match", "dematch"].map(|it| format!("dyadix {it} {code} {formats}"));
        let symbols = feed(&forth, data).bytes();
        let (data, symbols) = (
            data.split_at(data.len() / 700),
            symbols.split_at(symbols.len() / 700),
        );
        assert_eq!(
            converse(&forth, &[(data.0, symbols.0), (data.1, symbols.1)]),
            b""
        );
        assert_eq!(
            converse(&back, &[(symbols.0, data.0), (symbols.1, data.1)]),
            b""
        );
    }
    let samples = "--amplitudes 4 --frame-symbols 8 --frame-bits 8 --matcher ess --tail none --symbol-format f32";
    let chain = format!("dyadix match {samples} | dyadix dematch {samples}");
    converse(
        &chain,
        &[(&data[..1], &data[..1]), (&data, &data), (b"x", b"x")],
    );
}

#[test]
fn held_frames_come_before_bad_input() {
    let code = "--composition '2 2' --frame-bits 2 --matcher ccdm --tail none --symbol-format text";
    let shell = Shell::new();
    shell.write("bits", "0000 x");
    shell.write("symbols", "0 0 1 1 1 1 1 1 x");
    let run = |command| shell.run(&format!("dyadix {command} {code} --bit-format text"));
    assert_eq!(
        run("match < bits").ends(1, "found 'x'"),
        b"0 0 1 1\n0 0 1 1\n"
    );
    assert_eq!(run("dematch < symbols").ends(1, "frame 1"), b"00\n");
}

#[test]
fn a_value_may_be_split_between_reads() {
    let dematch = |options| format!("dyadix dematch {options} --tail none --bit-format text");
    let wide = dematch(format!("{SMALL} --symbol-format u16"));
    converse(&wide, &[(&[2, 0, 1], b"11"), (&[0], b"10")]);
    let text = dematch("--amplitudes 16 --entropy 4 --symbol-format text".into());
    converse(&text, &[(b"3 1", b"0011"), (b"2 ", b"1100")]);

    // The zero is padding only if the stream ends after it.
    let complex = dematch("--ask 2 --snr-db 9 --symbol-format cf32".into());
    let [first, second] = [[1.0, 0.1], [-1.0, 0.0f32]].map(|z| z.map(f32::to_le_bytes).concat());
    assert_eq!(
        converse(&complex, &[(&first, b"1"), (&second, b"10")]),
        b"\n"
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for command in [
        "match --dmc z:0.3 --scramble",
        "dematch --dmc z:0.3",
        "channel --dmc z:0.3",
        "design --dmc z:0.3 --block 16 --json",
    ] {
        let script = format!("dyadix {command} < /dev/zero | head -c 10");
        assert_eq!(run(&script).bytes().len(), 10);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn binary_output_to_a_terminal_is_refused() {
    for (command, remedy) in [
        ("match", "--symbol-format text"),
        ("dematch --tail none", "--bit-format text"),
        ("channel", "--symbol-format text"),
    ] {
        let script = format!("dyadix {command} --dmc z:0.3 > /dev/ptmx");
        run(&script).ends(2, remedy);
        run(&format!("{script} {remedy}")).bytes();
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_stream_longer_than_the_memory_passes() {
    let script = "ulimit -d 16000; code='--amplitudes 256 --entropy 7.5 --scramble'
        head -c 20000000 /dev/zero | dyadix match $code | dyadix dematch $code | wc -c";
    assert_eq!(run(script).text(), "20000000\n");
}
