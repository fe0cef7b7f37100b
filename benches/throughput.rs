//! The cases of the comparison under criterion, to see what a change does to each.

mod cases;

use criterion::{Criterion, Throughput};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for (name, build) in cases::all() {
        let mut case = build();
        case.matching();
        case.dematching();
        let name = match case.divergence() {
            Some(divergence) => format!("{name} (D = {divergence:.4})"),
            None => name.into(),
        };
        let mut group = criterion.benchmark_group(&name);
        group.throughput(Throughput::Bits(case.bits() as u64));
        group.bench_function("match", |bencher| bencher.iter(|| case.matching()));
        group.bench_function("dematch", |bencher| bencher.iter(|| case.dematching()));
        group.finish();
        assert!(case.is_right(), "{name} gave a wrong answer");
    }
    criterion.final_summary();
}
