//! The reader of sample files, on files that `tests/files/make.py` has other programs write.

use crate::shell::{Outcome, Shell, feed, floats, random_bytes, run};

const FILES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files/samples");
/// A channel that changes nothing but the form.
const COPY: &str = "dyadix channel --ask 2 --snr-db 300 --symbol-format cf32";

fn expected(signs: &[f64]) -> Vec<f64> {
    let k = [-5, -3, -1, 1, 3, 5, 6, 4, 2, 0, -2, -4].map(f64::from);
    let samples = |sign| k.into_iter().flat_map(move |k| [sign * k, -2.0 * sign * k]);
    signs.iter().flat_map(samples).collect()
}

#[track_caller]
fn assert_reads(outcome: Outcome, expected: &[f64], name: &str) {
    let found = floats(&outcome.ends(0, ""));
    let is_near = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() < 1e-6);
    assert!(
        is_near && found.len() == expected.len(),
        "{name}: {found:?}"
    );
}

#[test]
fn files_of_other_programs_hold_the_same_samples() {
    let one = "numpy.npy numpy.npz:half numpy.npz:iq numpy.npz:rows:1 scipy.mat packed.mat:z \
        octave.mat:z octave.mat:iq octave.txt:z octave.csv pandas.csv pandas.csv:z \
        one.sigmf-meta one.sigmf-data";
    let both = "numpy.npz:rows numpy.npz:columns numpy.txt packed.mat:both octave.mat:both \
        octave.txt:both two.sigmf-meta two.sigmf";
    let second = "two.sigmf-data:2 octave.mat:both:2";
    for (names, signs) in [(one, &[1.0][..]), (both, &[1.0, -1.0]), (second, &[-1.0])] {
        for name in names.split(' ') {
            assert_reads(
                run(&format!("{COPY} --sent {FILES}/{name}")),
                &expected(signs),
                name,
            );
        }
    }
    for name in ["numpy.npy", "scipy.mat", "octave.csv"] {
        let slowly =
            format!("cd {FILES}; (head -c 3 {name}; sleep .05; tail -c +4 {name}) | {COPY}");
        assert_reads(run(&slowly), &expected(&[1.0]), name);
    }
}

#[test]
fn text_is_read_as_people_and_instruments_write_it() {
    for text in [
        "+0.5 -1.5\n-0.25 2\n",
        "\u{FEFF}I,Q\r\n0.5,-1.5\r\n-0.25,2\r\n\r\n",
        "Model,X 100\nRate,1e9\nQ (V),I (V),\n-1.5,0.5,\n2,-0.25,\n",
        "re;im\n0,5;-1,5\n-0,25;2\n",
        "\"0,5\",\"-1,5\"\n\"-0,25\",\"2\"\n",
        "0,5 -1,5\n-0,25 2,0\n",
        "# imag real\n-1.5 5e-1\n2 -.25\n",
        "0,1\n0.5,-1.5\n-0.25,2.0\n",
        ",0,1\n0,0.5,-1.5\n1,-0.25,2.0\n",
        " (5e-01-1.5e+00j)\n (-2.5e-01+2e+00j)\n",
        ",I,Q,remark\n,0.5,-1.5,\n,-0.25,2,last\n",
        "0.5 - 1.5i\n-0.25 + 2i\n",
    ] {
        assert_reads(feed(COPY, text), &[0.5, -1.5, -0.25, 2.0], text);
    }
    let chosen = feed(&format!("{COPY} --sent -:c,4"), "a,b,c,d\n1,2,3,4\n");
    assert_reads(chosen, &[3.0, 4.0], "columns");
}

#[test]
fn raw_data_of_another_type_is_named_and_then_read() {
    let bytes = random_bytes(40_000);
    let values = Vec::from_iter(bytes.iter().map(|&byte| (f64::from(byte) - 127.5) / 100.1));
    /// From a value to the one that is stored, and its bytes.
    type Form = fn(f64) -> (f64, Vec<u8>);
    let forms: [(&str, Form); 6] = [
        ("cf64", |x| (x, x.to_le_bytes().into())),
        ("cf32_be", |x| (x, (x as f32).to_be_bytes().into())),
        ("ci16", |x| {
            ((x * 4e3).trunc(), ((x * 4e3) as i16).to_le_bytes().into())
        }),
        ("ci32", |x| {
            ((x * 4e6).trunc(), ((x * 4e6) as i32).to_le_bytes().into())
        }),
        ("ci8", |x| {
            ((x * 50.0).trunc(), ((x * 50.0) as i8).to_le_bytes().into())
        }),
        ("cu8", |x| {
            ((x * 50.0 + 128.0).trunc(), vec![(x * 50.0 + 128.0) as u8])
        }),
    ];
    for (name, form) in forms {
        let (expected, bytes): (Vec<_>, Vec<_>) = values.iter().map(|&x| form(x)).unzip();
        let (shell, file) = (Shell::new(), format!("capture.{name}"));
        shell.write(&file, bytes.concat());
        let refused = shell
            .run(&format!("{COPY} < {file}"))
            .ends(1, &format!("FILE:{name},"));
        assert_eq!(refused, b"");
        assert_reads(shell.run(&format!("{COPY} --sent {file}")), &expected, name);
        assert_reads(
            shell.run(&format!("{COPY} --sent -:{name} < {file}")),
            &expected,
            name,
        );
    }
    feed(&format!("{COPY} --sent -:ci16"), [1, 0, 2]).ends(1, "cut short");
}

#[test]
fn floats_that_look_like_text_or_a_header_stay_floats() {
    for bytes in [&b"1 2?3 4?"[..], b"\x1F\x8B\x01?\0\0\0?", b"12 :12 :"] {
        assert_reads(feed(COPY, bytes), &floats(bytes), "raw");
    }
}

#[test]
fn variances_come_in_any_form() {
    let shell = Shell::new();
    shell.write("noise.csv", "variance\n0.5\ninf\n2\n");
    shell.write("noise", [0.1f64; 64].map(f64::to_le_bytes).concat());
    let demap = "echo -1 -1 -1 | dyadix demap --uniform 2 --llr-format text --variances";
    assert_eq!(shell.run(&format!("{demap} noise.csv")).text(), "4\n0\n1\n");
    shell.run(&format!("{demap} noise")).ends(2, "FILE:f64");
}

#[test]
fn faults_are_named() {
    for (bytes, message) in [
        (
            &b"1,2\n3,x\n"[..],
            "line 2, column 3: \"x\" is not a number",
        ),
        (b"I,Q\n,0.5\n3,4\n", "line 2, column 1: a value is missing"),
        (b"1,2\n3\n4,5\n", "line 2"),
        (b"1\n2\n3\n", "are real"),
        (b"only words\n", "no numbers"),
        (b"MATLAB 7.3 MAT-file", "version 7.3"),
        (b"\x89HDF\r\n\x1A\n", "HDF5"),
        (b"RIFF\0\0\0\0WAVE", "WAV"),
        (b"\x93NUMPY\x01", "damaged"),
    ] {
        assert_eq!(feed(COPY, bytes).ends(1, message), b"");
    }
    let demap = format!("cd {FILES}; dyadix demap --uniform 4 --snr-db 9");
    run(&format!("{demap} < numpy.npy")).ends(1, "--symbol-format cf32");
    run(&format!("{demap} --received numpy.npz")).ends(2, "choose one of rows, columns");
    run(&format!("{demap} --received nunpy.npy")).ends(2, "did you mean numpy.npy");
}
