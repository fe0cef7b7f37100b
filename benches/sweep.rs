//! Looks for cliffs in speed: `cargo bench --bench sweep [-- PART_OF_A_NAME...]`.
//!
//! It times every family over the frame length, the alphabet and the binary's formats, and lists
//! each large step between neighbours.

use std::fs::File;
use std::io::Seek;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use dyadix::spec::{MATCHERS, Spec};
use dyadix::{Codebook, Dematcher, Matcher, StreamOptions, Tail};
use rand::{Rng, SeedableRng};
use serde_json::json;

/// The ratio of two speeds that counts as a step.
const STEP: f64 = 2.5;

/// Four amplitudes get all the lengths, and the others a few, as designs take most of the time.
const AMPLITUDES: [usize; 7] = [2, 4, 8, 16, 32, 64, 256];
const LENGTHS: [usize; 12] = [
    16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 21_600, 65_536,
];
const FEW_LENGTHS: [usize; 4] = [64, 256, 1024, 4096];

/// The library, and then the binary's formats of bits and symbols by their bytes. The binary runs
/// on 4 amplitudes, at a few lengths.
const FORMATS: [&str; 8] = [
    "library",
    "packed u8",
    "packed u16",
    "unpacked u8",
    "packed f32",
    "packed cf32",
    "text u8",
    "packed text",
];
const FORMAT_LENGTHS: [usize; 3] = [0, 256, 21_600];

struct Point {
    name: String,
    /// Its family, amplitudes, frame length and format.
    place: [usize; 4],
    /// Mbit/s, matching and dematching.
    speeds: [f64; 2],
    warns: bool,
}

fn main() {
    let wanted = Vec::from_iter(std::env::args().skip(1).filter(|arg| !arg.starts_with('-')));
    let is_wanted = |name: &str| wanted.is_empty() || wanted.iter().any(|part| name.contains(part));
    let prefix = [
        ("blocks", json!({"block": "auto"})),
        ("words", json!({"words": 1024})),
    ];
    let frames = MATCHERS
        .iter()
        .map(|&name| (name, json!({"matcher": name})));
    let backend = dyadix::backend().unwrap();
    println!("Mbit/s of data on one core, matching and dematching, with the back end {backend}.\n");

    let mut points = Vec::new();
    for (index, (family, mut options)) in prefix.into_iter().chain(frames).enumerate() {
        let mut refused = 0;
        let lengths = options.get("matcher").map_or(&[0][..], |_| &LENGTHS);
        for (amplitudes, &length) in AMPLITUDES
            .iter()
            .flat_map(|&m| lengths.iter().map(move |n| (m, n)))
        {
            if amplitudes != 4 && length > 0 && !FEW_LENGTHS.contains(&length)
                || refused == amplitudes
            {
                continue;
            }
            let count = if amplitudes == 4 && FORMAT_LENGTHS.contains(&length) {
                FORMATS.len()
            } else {
                1
            };
            let size = if length > 0 {
                format!(" N = {length},")
            } else {
                String::new()
            };
            let name = |format: usize| {
                format!(
                    "{family}, {amplitudes} amplitudes,{size} {}",
                    FORMATS[format]
                )
            };
            let formats = Vec::from_iter((0..count).filter(|&format| is_wanted(&name(format))));
            let most = (amplitudes as f64).log2();
            (options["amplitudes"], options["entropy"]) = (
                json!(amplitudes),
                json!(most - (most / 8.0).clamp(0.2, 0.5)),
            );
            options["frame_symbols"] = json!((length > 0).then_some(length));
            let design = || {
                Spec::from_json(&options.to_string())?
                    .designer()?
                    .codebook_with_warnings()
            };
            if formats.is_empty() {
                continue;
            }
            // Frames beyond the limits have no point, nor have longer ones.
            let Ok((code, warnings)) = design() else {
                refused = amplitudes;
                continue;
            };
            for format in formats {
                let point = Point {
                    name: name(format),
                    place: [index, amplitudes, length, format],
                    speeds: if format == 0 {
                        library(&code)
                    } else {
                        binary(&code, FORMATS[format])
                    },
                    warns: warnings
                        .iter()
                        .any(|warning| warning.contains("plain path")),
                };
                let ([forth, back], note) =
                    (point.speeds, if point.warns { "  warns" } else { "" });
                println!("{:50} {forth:6.0} {back:6.0}{note}", point.name);
                points.push(point);
            }
        }
    }
    list_steps(&points);
}

fn list_steps(points: &[Point]) {
    println!("\nSteps of more than {STEP} times:");
    for (index, point) in points.iter().enumerate() {
        for axis in 1..4 {
            let is_beside =
                |other: &&Point| (0..4).all(|i| i == axis || other.place[i] == point.place[i]);
            let Some(other) = points[..index].iter().rfind(is_beside) else {
                continue;
            };
            let [forth, back] = [0, 1].map(|way| other.speeds[way] / point.speeds[way]);
            if [forth, back]
                .iter()
                .any(|ratio| ratio.max(1.0 / ratio) > STEP)
            {
                let note = if point.warns || other.warns {
                    "  warns"
                } else {
                    ""
                };
                println!(
                    "{:50} over {:50} {forth:5.1} {back:5.1}{note}",
                    other.name, point.name
                );
            }
        }
    }
}

fn random_bytes(count: usize) -> Vec<u8> {
    let mut data = vec![0; count];
    rand_chacha::ChaCha8Rng::seed_from_u64(1).fill_bytes(&mut data);
    data
}

/// The seconds of the best of so many runs, each of which says when it started.
fn best(runs: usize, mut run: impl FnMut() -> Instant) -> f64 {
    let times = (0..runs).map(|_| run().elapsed().as_secs_f64());
    times.fold(f64::INFINITY, f64::min)
}

fn library(code: &Codebook) -> [f64; 2] {
    let options = StreamOptions::new().tail(Tail::None);
    let mut matcher = Matcher::<u8>::new(code, options).unwrap();
    let mut dematcher = Dematcher::<u8>::new(code, options).unwrap();
    let data = random_bytes(
        (1usize << 20)
            .next_multiple_of(matcher.batch_bits())
            .div_ceil(8),
    );
    let bits = 8.0 * data.len() as f64;
    let (mut symbols, mut back) = (
        vec![0; (1.1 * bits / code.rate()) as usize],
        vec![0; data.len()],
    );
    let (mut sent, mut received) = (0, 0);
    let forth = best(5, || {
        matcher.reset();
        let start = Instant::now();
        sent = matcher.process(&data, &mut symbols).unwrap().produced;
        start
    });
    let seconds = best(5, || {
        dematcher.reset();
        let start = Instant::now();
        received = dematcher
            .process(&symbols[..sent], &mut back)
            .unwrap()
            .produced;
        start
    });
    assert!(received > data.len() / 2 && data.starts_with(&back[..received]));
    [forth, seconds].map(|seconds| bits / seconds / 1e6)
}

/// By the clock, from a file in the page cache to nowhere, from the first read to the end.
fn binary(code: &Codebook, formats: &str) -> [f64; 2] {
    const BYTES: usize = 1 << 22;
    let folder = tempfile::tempdir().unwrap();
    let [file, data, symbols] = ["code", "data", "symbols"].map(|name| folder.path().join(name));
    let (bit_format, symbol_format) = formats.split_once(' ').unwrap();
    let mut content = random_bytes(if bit_format == "packed" {
        BYTES
    } else {
        8 * BYTES
    });
    match bit_format {
        "packed" => {}
        "text" => content.iter_mut().for_each(|byte| *byte = b'0' + *byte % 2),
        _ => content.iter_mut().for_each(|byte| *byte %= 2),
    }
    code.save(&file).unwrap();
    std::fs::write(&data, content).unwrap();
    let run = |way: &str, input: &Path, output: Stdio| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dyadix"));
        command.args([
            way,
            "--tail=none",
            "--bit-format",
            bit_format,
            "--symbol-format",
            symbol_format,
        ]);
        let mut input = File::open(input).unwrap();
        command
            .arg("--code")
            .arg(&file)
            .stdin(input.try_clone().unwrap());
        let mut child = command
            .stdout(output)
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        // The two share their place in the file.
        while input.stream_position().unwrap() == 0 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_micros(20));
        }
        let start = Instant::now();
        assert!(child.wait().unwrap().success());
        start
    };
    run("match", &data, File::create(&symbols).unwrap().into());
    [("match", &data), ("dematch", &symbols)]
        .map(|(way, input)| 8.0 * BYTES as f64 / best(3, || run(way, input, Stdio::null())) / 1e6)
}
