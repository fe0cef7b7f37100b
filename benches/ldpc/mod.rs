//! LDPC codes beside the layered 8-bit decoder of ldpc-toolbox. The decoders get noise alone, so
//! that every frame takes all its iterations.

use std::time::Instant;

use dyadix::fec::{DecoderKind, Ldpc, Outcome};
use ldpc_toolbox::codes::dvbs2::Code;
use ldpc_toolbox::codes::nr5g::{BaseGraph, LiftingSize};
use ldpc_toolbox::decoder::factory::{DecoderFactory, DecoderImplementation};
use ldpc_toolbox::sparse::SparseMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::cases::with_backend;

const ITERATIONS: usize = 10;
const TURNS: usize = 25;
const HEADLINE: &str = "nr:8448,12672";

/// The LLRs of a run, about: they and the decoder's state fit the cache of one core.
const LLRS: usize = 1 << 17;

struct Row {
    name: String,
    /// The message bits of a run, and for a decoder the edges of its frames.
    bits: usize,
    edges: Option<usize>,
    /// For a decoder, the name of the row that has the same one on the headline code.
    base: String,
    /// It checks its own answer, and returns the seconds that it took.
    run: Box<dyn FnMut() -> f64>,
    best: f64,
}

/// Prints the rows that are wanted, with those that they are compared to.
pub fn compare(is_wanted: impl Fn(&str) -> bool) {
    let headline = nr(BaseGraph::BG1, LiftingSize::Z384, 13);
    let codes = [
        (HEADLINE, headline.iter_all().count()),
        (
            "nr:682,1024",
            nr(BaseGraph::BG2, LiftingSize::Z72, 7).iter_all().count(),
        ),
        ("wifi:1944,1/2", 86 * 81),
        ("dvb-s2:64800,3/4", Code::R3_4.h().iter_all().count()),
    ];
    let (usual, mut rows) = (dyadix::backend().unwrap(), vec![peer(headline)]);
    for kind in [DecoderKind::SumProduct, DecoderKind::MinSum] {
        rows.extend(codes.map(|(name, edges)| decoder(name, edges, kind, "")));
        for backend in ["avx2", "portable"]
            .into_iter()
            .filter(|&name| name != usual)
        {
            let suffix = format!(", {backend}");
            let row = || decoder(HEADLINE, codes[0].1, kind, &suffix);
            rows.extend(with_backend(backend, || {
                dyadix::backend().is_ok().then(row)
            }));
        }
    }
    rows.extend(codes.map(|(name, _)| encoder(name)));

    let wanted = rows.iter().filter(|row| is_wanted(&row.name));
    let needed = wanted.flat_map(|row| [&rows[0].name, &row.name, &row.base]);
    let needed = Vec::from_iter(needed.cloned());
    rows.retain(|row| needed.contains(&row.name));
    for _ in 0..TURNS {
        for row in &mut rows {
            row.best = row.best.min((row.run)()).min((row.run)());
        }
    }

    let speed = |row: &Row| row.bits as f64 / row.best / 1e6;
    let per_edge = |row: &Row| Some(row.edges? as f64 / row.best);
    for (number, row) in rows.iter().enumerate() {
        if number == 0 {
            println!("\nMbit/s of message, with {ITERATIONS} full iterations; the best runs.");
            println!("Per edge is the speed per edge and iteration, over that on {HEADLINE}.\n");
            println!("| {:48} |  Mbit/s | ÷ ldpc-toolbox | per edge |", "codes");
            println!("|{:-<50}|--------:|---------------:|---------:|", "");
        }
        let base = rows.iter().find(|other| other.name == row.base);
        let share = per_edge(row).zip(base.and_then(per_edge));
        let over_peer = row
            .name
            .contains(HEADLINE)
            .then(|| speed(row) / speed(&rows[0]));
        println!(
            "| {:48} | {:7.1} | {:>14} | {:>8} |",
            row.name,
            speed(row),
            over_peer.map_or(String::new(), |ratio| format!("{ratio:.1}")),
            share.map_or(String::new(), |(own, base)| format!("{:.2}", own / base)),
        );
    }
}

/// The first `rows` of a base graph, and the columns that they use.
fn nr(graph: BaseGraph, lifting: LiftingSize, rows: usize) -> SparseMatrix {
    let (whole, rows) = (graph.h(lifting), rows * usize::from(lifting));
    let mut h = SparseMatrix::new(rows, whole.num_cols() - whole.num_rows() + rows);
    (0..rows).for_each(|row| h.insert_row(row, whole.iter_row(row)));
    h
}

fn noise(count: usize) -> Vec<f32> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    (0..count).map(|_| rng.random_range(-6.0..6.0)).collect()
}

fn timed<T>(job: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (job(), start.elapsed().as_secs_f64())
}

fn row(name: String, bits: usize, run: impl FnMut() -> f64 + 'static) -> Row {
    Row {
        name: format!("LDPC {name}"),
        bits,
        edges: None,
        base: String::new(),
        run: Box::new(run),
        best: f64::INFINITY,
    }
}

fn peer(h: SparseMatrix) -> Row {
    let code = Ldpc::new(HEADLINE).unwrap();
    let mut llrs = vec![0.0; code.punctured()];
    llrs.extend(noise(code.n()).into_iter().map(f64::from));
    let mut decoder = DecoderImplementation::HLAminstari8.build_decoder(h);
    row(format!("{HEADLINE}, ldpc-toolbox"), code.k(), move || {
        let (output, seconds) = timed(|| decoder.decode(&llrs, ITERATIONS));
        assert_eq!(output.unwrap_err().iterations, ITERATIONS);
        seconds
    })
}

fn decoder(name: &str, edges: usize, kind: DecoderKind, suffix: &str) -> Row {
    let code = Ldpc::new(name).unwrap().with_decoder(kind);
    let mut code = code.with_iterations(ITERATIONS).unwrap();
    let frames = (LLRS / code.n()).next_power_of_two();
    let (llrs, bits) = (noise(frames * code.n()), frames * code.k());
    let (mut messages, mut outcomes) = (vec![0; bits], vec![Outcome::default(); frames]);
    let run = move || {
        let ((), seconds) = timed(|| code.decode(&llrs, &mut messages, &mut outcomes).unwrap());
        let is_full = |outcome: &Outcome| outcome.iterations as usize == ITERATIONS;
        assert!(outcomes.iter().all(is_full), "{code:?} stopped early");
        seconds
    };
    Row {
        edges: Some(frames * edges),
        base: format!("LDPC {HEADLINE}, {kind}{suffix}"),
        ..row(format!("{name}, {kind}{suffix}"), bits, run)
    }
}

fn encoder(name: &str) -> Row {
    let mut code = Ldpc::new(name).unwrap();
    let frames = (LLRS / code.n()).next_power_of_two();
    let messages = Vec::from_iter(noise(frames * code.k()).iter().map(|&x| u8::from(x < 0.0)));
    let mut codewords = vec![0; frames * code.n()];
    code.encode(&messages, &mut codewords).unwrap();

    let llrs = Vec::from_iter(codewords.iter().map(|&bit| 8.0 - 16.0 * f32::from(bit)));
    let (mut decoded, mut outcomes) = (vec![0; messages.len()], vec![Outcome::default(); frames]);
    code.decode(&llrs, &mut decoded, &mut outcomes).unwrap();
    assert!(decoded == messages && outcomes.iter().all(|outcome| outcome.valid));
    let expected = codewords.clone();
    row(format!("{name}, encoding"), messages.len(), move || {
        let ((), seconds) = timed(|| code.encode(&messages, &mut codewords).unwrap());
        assert!(codewords == expected, "{code:?} gave a wrong answer");
        seconds
    })
}
