//! `demap` and `constellation`.

use crate::shell::{Shell, assert_near, feed, floats, run};

fn bytes(values: &[f32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

#[test]
fn llrs_have_their_closed_forms() {
    // On QPSK with NR's labels, an LLR is 2√2 times its part over the variance.
    let shell = Shell::new();
    shell.write("noise", bytes(&[0.5, 2.0]));
    let samples = bytes(&[0.5, -1.0, 0.25, 2.0]);
    let faded = shell.feed(
        "dyadix demap --uniform 2 --labels nr --variances noise",
        &samples,
    );
    let faded = floats(&faded.bytes());
    assert_eq!(faded.len(), 4);
    for (found, wanted) in faded.into_iter().zip([1.0, -2.0, 0.125, 1.0]) {
        assert_near(found, 8f64.sqrt() * wanted, 1e-5);
    }
    let text = feed(
        "dyadix demap --uniform 2 --snr-db 0 --llr-format text",
        &samples,
    );
    assert_eq!(text.text(), "-1\n2\n-0.5\n-4\n");

    // On the point 1/√5 of 4-ASK, the squared distances are 3.2, 0.8, 0 and 0.8.
    let demap = |more: &str| {
        let script = format!("dyadix demap --uniform 4 --snr-db 0 {more}");
        floats(&feed(&script, bytes(&[0.2f32.sqrt()])).bytes())[0]
    };
    let weight = |distance: f64| (-distance / 2.0).exp();
    assert_near(
        demap(""),
        ((weight(3.2) + weight(0.8)) / (1.0 + weight(0.8))).ln(),
        1e-5,
    );
    assert_near(demap("--max-log"), -0.4, 1e-5);
}

#[test]
fn each_point_of_a_shaped_constellation_demaps_to_its_label() {
    let shell = Shell::new();
    let design = "dyadix design --amplitudes 4 --entropy 1.75 --block 3 -o code.json";
    shell.run(design).bytes();
    for (options, size) in [
        ("", 8usize),
        ("--symbol-format cf32", 64),
        ("--labels nr", 64),
    ] {
        let options = format!("--code code.json --pas {options}");
        let table = shell.run(&format!("dyadix constellation {options}")).text();
        let (mut samples, mut energy) = (Vec::new(), 0.0);
        for row in table.lines().skip(1) {
            let row = Vec::from_iter(row.split(',').skip(1).map(|x| x.parse::<f32>().unwrap()));
            let (prior, point) = row.split_last().unwrap();
            energy += prior * point.iter().map(|x| x * x).sum::<f32>();
            samples.extend(point);
        }
        assert_near(energy, 1.0, 1e-5);
        let llrs = shell.feed(
            &format!("dyadix demap {options} --snr-db 30"),
            bytes(&samples),
        );
        let label = |llrs: &[f64]| {
            llrs.iter()
                .fold(0, |sum, &llr| 2 * sum + usize::from(llr < 0.0))
        };
        assert!(
            floats(&llrs.bytes())
                .chunks(size.ilog2() as usize)
                .map(label)
                .eq(0..size)
        );
    }
    shell
        .run("dyadix constellation --code code.json --labels nr")
        .ends(0, "one quadrant");
}

#[test]
fn faults_are_named_with_their_place() {
    run("dyadix constellation --uniform 64 --labels nr").ends(2, "on each axis is 64");
    run("dyadix constellation --uniform 8 --labels nr --symbol-format f32").ends(2, "QAM");
    run("dyadix constellation --uniform 1").ends(2, "--uniform");
    run("dyadix demap --uniform 8").ends(2, "--snr-db");
    run("dyadix demap --uniform 8 --variances none").ends(2, "--variances none");

    let (shell, mut noise) = (Shell::new(), vec![1.0; 50_001]);
    noise[50_000] = -1.0;
    shell.write("noise", bytes(&noise));
    shell.write("one", bytes(&[1.0]));
    for (file, samples, message) in [
        ("noise", 50_001, "at offset 50000 is -1"),
        ("noise", 7, "after the 7 samples"),
        ("one", 2, "fewer variances"),
    ] {
        let script = format!("dyadix demap --uniform 8 --variances {file}");
        shell.feed(&script, vec![0; 4 * samples]).ends(1, message);
    }
}

#[test]
fn no_noise_saturates_the_llrs_and_infinite_noise_erases() {
    let shell = Shell::new();
    let bytes = |values: [f32; 3]| values.map(f32::to_le_bytes).concat();
    shell.write("y", bytes([1.0, -1.0, 0.9]));
    let script = "dyadix channel --ask 2 --snr-db inf --symbol-format f32 < y | cmp - y
        dyadix demap --uniform 2 --snr-db inf --llr-format text < y";
    assert_eq!(shell.run(script).text(), "-500\n500\n-500\n");
    shell.write("y", bytes([1.0, f32::NAN, f32::INFINITY]));
    let script = "dyadix demap --uniform 2 --variances v --llr-format text < y";
    shell.write("v", bytes([0.0, f32::INFINITY, f32::INFINITY]));
    assert_eq!(shell.run(script).text(), "-500\n0\n0\n");
    shell.write("v", bytes([0.0, f32::INFINITY, 1.0]));
    shell.run(script).ends(1, "the sample at offset 2 is inf");
    shell.write("y", "nan\n1\ninf\n");
    shell.write("v", "inf\n0\ninf\n");
    assert_eq!(shell.run(script).text(), "0\n-500\n0\n");
    shell
        .run("dyadix demap --uniform 2 --snr-db 0 < y")
        .ends(1, "offset 0 holds NaN");
    let link =
        "dyadix link --qam 16 --fec nr:60,80 --data-bits 50 --fading rayleigh --max-frames 9";
    let point = &run(&format!("{link} --snr-db inf --json")).json()["links"][0]["points"][0];
    assert!(point["snr_db"] == 300.0 && point["frame_errors"] == 0);
}
