//! The library's spec, from JSON, against the builders and the binary.

use dyadix::channel::{Ask, AskInput, CostLimit, Dmc};
use dyadix::design::{Method, Precision, Source};
use dyadix::spec::{Spec, StreamSpec};
use dyadix::{Designer, ErrorKind, MatcherKind, Pmf, Result};

use crate::shell::run;

fn designer(json: &str) -> Result<Designer> {
    Spec::from_json(json)?.designer()
}

#[test]
fn json_makes_the_designer_that_the_builder_makes() -> Result<()> {
    let ask = Ask::new(4, 9.0)?.with_input(AskInput::MaxwellBoltzmann);
    let limit = CostLimit::new([0.0, 1.0], 0.3)?;
    for (json, expected) in [
        (
            r#"{"pmf": [3, 1], "block": "auto", "max_len": 9, "words": null}"#,
            Designer::new(Pmf::new([3.0, 1.0])?).auto_block().max_len(9),
        ),
        (
            r#"{"dmc": [[1, 0], [0.25, 0.75]], "cost": [0, 1], "max_cost": 0.3, "words": 1e2}"#,
            Designer::new(Dmc::z(0.25)?).cost(limit).words(100),
        ),
        (
            r#"{"ask": 4, "snr_db": 9, "input": "mb", "frame_symbols": 8, "frame_bits": 11}"#,
            Designer::new(ask).frame_symbols(8).frame_bits(11),
        ),
        (
            r#"{"dmc": " BSC: 0.1", "method": "gcc", "block": [3]}"#,
            Designer::new(Dmc::bsc(0.1)?).method(Method::Gcc).block(3),
        ),
        (
            r#"{"amplitudes": 2, "matcher": "oess", "frame_symbols": 9, "max_energy": 30,
                "energies": [1, 4], "precision": 12}"#,
            Designer::new(Source::amplitudes_at_rate(2)?)
                .matcher(MatcherKind::Oess)
                .frame_symbols(9)
                .max_energy(30)
                .energies([1, 4])
                .precision(Precision::Bits(12)),
        ),
        (
            r#"{"composition": [3, 1], "frame_bits": 1, "precision": "exact"}"#,
            Designer::new(Source::composition([3, 1])?)
                .frame_bits(1)
                .precision(Precision::Exact),
        ),
    ] {
        assert_eq!(designer(json)?, expected, "{json}");
    }
    Ok(())
}

#[test]
fn errors_have_their_kind_and_name_keywords() {
    use ErrorKind::{InvalidArgument, NoCode, TooLarge, WrongType};
    for (json, kind, message) in [
        ("[1]", InvalidArgument, "not a JSON object"),
        (
            r#"{"frame-bits": null}"#,
            WrongType,
            "'frame-bits' is no option",
        ),
        (r#"{"max_len": "x"}"#, WrongType, "max_len is 'x'"),
        (
            r#"{"frame_bits": 4}"#,
            InvalidArgument,
            "frame_bits needs frame_symbols",
        ),
        (
            r#"{"pmf": [1, 1], "block": []}"#,
            InvalidArgument,
            "block is []",
        ),
        (
            r#"{"pmf": [1, 1], "block": [1, 2]}"#,
            InvalidArgument,
            "not a sweep",
        ),
        (
            r#"{"dnc": "rll:0,70000"}"#,
            TooLarge,
            "dnc: too many run lengths",
        ),
        (
            r#"{"matcher": "radix"}"#,
            InvalidArgument,
            "'steered', 'ess'",
        ),
        (
            r#"{"energies": [1, 2.5]}"#,
            InvalidArgument,
            "index 1 is 2.5",
        ),
        (r#"{"precision": 2.5}"#, InvalidArgument, "bits or 'exact'"),
        (r#"{"pmf": [9, 1]}"#, NoCode, "carries no data"),
    ] {
        let error = designer(json).and_then(|d| d.codebook()).unwrap_err();
        assert_eq!(error.kind(), kind, "{json}");
        assert!(error.to_string().contains(message), "{error}");
    }
    let spec = Spec::from_json(r#"{"dmc": "z:0.1", "max_len": 3}"#).unwrap();
    let error = spec.capacity().unwrap_err();
    assert!(format!("{error:#}").ends_with("does not depend on --max-len"));
    assert!(StreamSpec::from_json(r#"{"block": 3}"#).is_err());
}

#[test]
fn a_sweep_computes_a_point_when_it_is_asked_for() {
    let spec = Spec::from_json(r#"{"ask": 2, "snr_db": "1:4"}"#).unwrap();
    let mut seen = Vec::new();
    let job = |point: &Spec| point.channel().map(|channel| seen.extend(channel.snr_db()));
    assert_eq!(spec.sweep(job, drop).take(2).count(), 2);
    assert_eq!(seen, [4.0, 1.0, 2.0]);
}

#[test]
fn channel_names_are_read_as_either_front_end_read_them() {
    for (loose, exact) in [
        ("dnc 'rll :2,7'", "dnc rll:2,7"),
        ("dmc z:0.2_5", "dmc z:0.25"),
    ] {
        let [a, b] = [loose, exact].map(|c| run(&format!("dyadix capacity --{c} --json")).json());
        assert_eq!(a, b);
    }
}
