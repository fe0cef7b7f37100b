//! Codes that the fast kernels cannot run, and the nearest that they can.

use std::cell::Cell;

use super::request::Request;
use super::target::Target;
use super::{Mapping, MatcherKind};
use crate::FrameSize;
use crate::bisection::last_where;

/// Long arithmetic slows down with the bits of a frame, and counts as slow beyond these.
pub(super) const EXACT_BITS: usize = 1024;

/// What a family says of a code on a plain path.
pub(crate) struct SlowPath {
    pub cause: String,
    pub remedy: Remedy,
}

pub(crate) enum Remedy {
    /// So many bits, or the default. Like the next, it may need fewer bits in a frame as well.
    Precision(Option<u32>),
    /// Words of at most so many symbols, whose codewords have at most so many bits.
    Words(usize, u32),
    /// The least energy for the bits, in shorter frames if need be.
    SmallerSphere,
    OtherMatcher,
}

/// The warning on a `code` that was designed from `request`. What it names has been designed too.
pub(crate) fn warning(target: &Target, request: &Request, code: &Mapping) -> Option<String> {
    let (slow, size) = (code.slow_path(code.alphabet())?, code.frame()?);
    let is_fast = |request: &Request, size: FrameSize| {
        let request = Request {
            frame_bits: Some(size.bits),
            frame_symbols: Some(size.symbols),
            ..request.clone()
        };
        let design = || Mapping::design(target, &request).ok();
        let code = (size.bits > 0).then(design).flatten();
        code.is_some_and(|code| code.slow_path(code.alphabet()).is_none())
    };
    // The largest fast size among `count` that grow.
    let largest = |request: &Request, count: u64, size: &dyn Fn(usize) -> FrameSize| {
        let found = Cell::new(None);
        last_where(0..count + 1, |index| {
            let size = size(index as usize);
            let is_fast = index > 0 && is_fast(request, size);
            found.set(is_fast.then_some(size).or(found.get()));
            is_fast || index == 0
        });
        found.get()
    };
    let less = |bits: usize| FrameSize {
        bits: size.bits - bits,
        ..size
    };
    let fewer_bits = |request: &Request| {
        let nearest = [size, less(1)]
            .into_iter()
            .find(|&size| is_fast(request, size));
        nearest.or_else(|| {
            largest(request, 31, &|index| {
                less((size.bits * (32 - index)).div_ceil(128))
            })
        })
    };
    let mut other = request.clone();
    let found = match slow.remedy {
        Remedy::Precision(bits) => {
            other.precision = bits.map(super::Precision::Bits);
            let name = bits.map_or("the default precision".into(), |bits| {
                format!("a precision of {bits}")
            });
            fewer_bits(&other).map(|size| (size, format!(" with {name}")))
        }
        Remedy::Words(symbols, bits) => {
            other.block = Some(super::request::BlockLength::Fixed(symbols));
            (other.words, other.max_len) = (Some(1 << bits), Some(bits));
            let bounds = format!(
                " with {} words, a block length of {symbols} and a length limit of {bits}",
                1 << bits
            );
            fewer_bits(&other).map(|size| (size, bounds))
        }
        Remedy::SmallerSphere => {
            let bound = other
                .max_energy
                .take()
                .map_or("", |_| " with the default energy bound");
            let step = size.symbols.next_power_of_two().div_ceil(16);
            let shorter = |index: usize| {
                let symbols = size.symbols.min(index * step);
                let bits = (size.bits as u64 * symbols as u64 / size.symbols as u64) as usize;
                FrameSize { bits, symbols }
            };
            largest(&other, size.symbols.div_ceil(step) as u64, &shorter)
                .map(|size| (size, bound.into()))
        }
        Remedy::OtherMatcher => None,
    };
    let found = found.or_else(|| {
        let mut kinds = [MatcherKind::Ccdm, MatcherKind::Steered].into_iter();
        let kind = kinds
            .find(|&kind| kind != request.matcher() && is_fast(&request.for_matcher(kind), size))?;
        Some((size, format!(" with the matcher {kind}")))
    });
    let nearest = found.map_or(String::new(), |(FrameSize { bits, symbols }, how)| {
        format!("; frames of {bits} bits to {symbols} symbols are fast{how}")
    });
    Some(format!(
        "these frames take a plain path that is several times slower, since {}{nearest}",
        slow.cause
    ))
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};
    use serde_json::{Value, json};

    use crate::Codebook;
    use crate::spec::Spec;

    /// The code and its warning on speed, if the options are accepted.
    fn design(options: &Value) -> Option<(Codebook, Option<String>)> {
        let designer = Spec::from_json(&options.to_string())
            .ok()?
            .designer()
            .ok()?;
        let (code, mut warnings) = designer.codebook_with_warnings().ok()?;
        warnings.retain(|warning| warning.contains("plain path"));
        Some((code, warnings.pop()))
    }

    /// Changes `options` as a reader of `warning` would.
    fn follow(options: &mut serde_json::Map<String, Value>, warning: &str) {
        let advice = warning.split_once("; frames of ").expect(warning).1;
        let word = |before: &str| advice.split_once(before)?.1.split([' ', ',']).next();
        if let Some(matcher) = word("the matcher ") {
            options.retain(|key, _| ["amplitudes", "entropy"].contains(&key.as_str()));
            options.insert("matcher".into(), matcher.into());
        }
        options.retain(|key, _| match key.as_str() {
            "precision" => !advice.contains("default precision"),
            "max_energy" => !advice.contains("default energy"),
            _ => true,
        });
        for (before, key) in [
            ("", "frame_bits"),
            ("bits to ", "frame_symbols"),
            ("precision of ", "precision"),
            ("fast with ", "words"),
            ("block length of ", "block"),
            ("length limit of ", "max_len"),
        ] {
            let number = word(before).and_then(|word| word.parse::<u64>().ok());
            options.extend(number.map(|number| (key.into(), number.into())));
        }
    }

    #[test]
    fn what_a_warning_names_is_accepted_and_fast() {
        let rng = &mut rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let slow = [
            json!({"amplitudes": 4, "entropy": 1.75, "matcher": "ccdm", "frame_symbols": 700, "precision": "exact"}),
            json!({"amplitudes": 2, "entropy": 0.1, "frame_symbols": 200}),
            json!({"amplitudes": 3, "frame_bits": 1109, "frame_symbols": 700}),
            json!({"amplitudes": 4, "matcher": "ess", "frame_bits": 10, "frame_symbols": 64, "max_energy": 900}),
            json!({"amplitudes": 256, "entropy": 7.99, "matcher": "ccdm", "frame_symbols": 600}),
            json!({"amplitudes": 20, "entropy": 4, "matcher": "oess", "frame_symbols": 16}),
        ];
        let any = (0..30).map(|_| {
            let amplitudes = [2, 3, 4, 8, 17].choose(rng).unwrap();
            json!({
                "amplitudes": amplitudes,
                "entropy": f64::from(*amplitudes).log2() * rng.random_range(0.5..1.0),
                "matcher": (["ess", "oess", "ccdm"].choose(rng)),
                "frame_symbols": rng.random_range(8..40),
                "precision": rng.random_range(16..36),
            })
        });
        for (index, mut options) in slow.iter().cloned().chain(any).enumerate() {
            let (code, warning) = design(&options).unwrap();
            let is_slow = |code: &Codebook| code.mapping().slow_path(code.alphabet()).is_some();
            assert!(
                is_slow(&code) == warning.is_some() && (is_slow(&code) || index >= slow.len()),
                "{options}"
            );
            if let Some(warning) = warning {
                follow(options.as_object_mut().unwrap(), &warning);
                let (code, again) = design(&options).expect(&warning);
                assert!(!is_slow(&code) && again.is_none(), "{warning}");
            }
        }
    }
}
