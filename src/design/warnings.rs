//! What a user should know about a design, in sentences that suit every front end.

use super::report::divergence;
use crate::Codebook;
use crate::family::request::{Group, Request};
use crate::family::sphere::design::is_within_limits;
use crate::family::target::Target;
use crate::family::{Mapping, Precision};
use crate::family::{rivals, tree};

/// The divergence in bits per symbol, above the least possible, that is worth a warning.
const NOTABLE_LOSS: f64 = 0.05;

/// The same for what a low precision costs, which is easily saved.
const ROUNDING_LOSS: f64 = 0.01;

/// Probabilities that differ by no more than this share of themselves may be meant to be equal.
const NEAR: f64 = 1e-12;

pub(super) fn of(target: &Target, request: &Request, code: &Codebook) -> Vec<String> {
    // The other families round the target before they rank its symbols.
    let is_heuristic = code.matcher().about().is_heuristic;
    let warnings = is_heuristic.then(|| [poor_shaping(target, code), near_tie(target, code)]);
    let labels = code
        .signal_set()
        .and_then(|set| set.warning())
        .map(String::from);
    warnings
        .into_iter()
        .flatten()
        .flatten()
        .chain(flattened(target, request, code))
        .chain(low_precision(target, request, code))
        .chain(poor_length(target, request, code))
        .chain(tree::unused_addresses(request, code.alphabet()))
        .chain(labels)
        .collect()
}

/// The last digits decide such a tie, and two ends that compute their targets may differ in those.
fn near_tie(target: &Target, code: &Codebook) -> Option<String> {
    let pmf = target.pmf.probabilities();
    let mut symbols = Vec::from_iter(0..pmf.len());
    symbols.sort_by(|&a, &b| pmf[a].total_cmp(&pmf[b]));
    let is_near = |&[a, b]: &[usize; 2]| pmf[a] < pmf[b] && pmf[b] - pmf[a] <= NEAR * pmf[b];
    // A code with points has a target that dyadix computed, and that is the same everywhere.
    let mut pairs = symbols
        .windows(2)
        .filter(|_| code.points().is_none() && code.signal_set().is_none());
    let [a, b] = pairs.find_map(|pair| Some([pair[0], pair[1]]).filter(is_near))?;
    Some(format!(
        "symbols {a} and {b} nearly tie, at {} and {}, and the code depends on those last digits; \
         make them equal, or have both ends load one codebook file or check its fingerprint, {}",
        pmf[a],
        pmf[b],
        code.fingerprint()
    ))
}

/// Frames that are nearly full cannot be steered, and then hardly shape at all.
fn poor_shaping(target: &Target, code: &Codebook) -> Option<String> {
    let size = code.frame().filter(|_| target.limit.is_none())?;
    let divergence = Some(divergence(target, code)).filter(|&bits| bits > NOTABLE_LOSS)?;
    let rivals = rivals::compare(&target.pmf, size);
    let least = rivals.sphere_divergence;
    (divergence > least + NOTABLE_LOSS).then(|| {
        let remedy = match rivals.ccdm_divergence {
            _ if is_within_limits(&target.pmf, size) => "the matcher oess comes close to that",
            Some(ccdm) if ccdm < divergence => &format!("the matcher ccdm reaches {ccdm:.3}"),
            _ => "more words or longer codewords may do better",
        };
        format!(
            "these frames shape poorly: at {} bits to {} symbols the divergence is {divergence:.3}, \
             and {least:.3} is possible; {remedy}, and a few per cent fewer bits may help too",
            size.bits, size.symbols
        )
    })
}

/// The default K of CCDM is more than the composition nearest to the target carries. On short
/// frames only a much flatter one has so many arrangements.
fn flattened(target: &Target, request: &Request, code: &Codebook) -> Option<String> {
    let is_default = request.frame_bits.is_none() && request.composition.is_none();
    let takes = request
        .matcher()
        .about()
        .options
        .contains(&Group::Composition);
    let size = code
        .frame()
        .filter(|_| is_default && takes && target.limit.is_none())?;
    let mismatch = |code: &Mapping| code.symbol_pmf().divergence(&target.pmf).ok();
    let found = mismatch(code.mapping()).filter(|&bits| bits > NOTABLE_LOSS)?;
    let design = |composition, frame_bits| {
        Mapping::design(
            target,
            &Request {
                composition,
                frame_bits,
                ..request.clone()
            },
        )
        .ok()
    };
    let bits = design(Some(target.pmf.nearest_counts(size.symbols)), None)?
        .frame()?
        .bits;
    let nearer = design(None, Some(bits))?;
    let counts = |code: &Mapping| {
        let counts = code.parameters().composition.unwrap_or_default();
        let listed = Vec::from_iter(counts.iter().take(16).map(usize::to_string));
        listed.join(", ") + if counts.len() > 16 { ", …" } else { "" }
    };
    (found - mismatch(&nearer)? > NOTABLE_LOSS).then(|| {
        format!(
            "to carry the default K = {} bits, the composition ({}) is much flatter than the \
             target; frames of K = {bits} bits have ({})",
            size.bits,
            counts(code.mapping()),
            counts(&nearer)
        )
    })
}

/// Some lengths fit a family, but only in a shape that loses much.
fn poor_length(target: &Target, request: &Request, code: &Codebook) -> Option<String> {
    let size = code.frame().filter(|_| target.limit.is_none())?;
    let symbols = code.matcher().about().good_length?(size.symbols);
    (symbols < size.symbols).then_some(())?;
    let shorter = Request {
        frame_symbols: Some(symbols),
        frame_bits: request
            .frame_bits
            .map(|bits| (bits as u64 * symbols as u64 / size.symbols as u64) as usize),
        ..request.clone()
    };
    let other = Codebook::new(Mapping::design(target, &shorter).ok()?);
    let (found, least, bits) = (
        divergence(target, code),
        divergence(target, &other),
        other.frame()?.bits,
    );
    (found > least + 2.0 * ROUNDING_LOSS).then(|| {
        format!(
            "this length suits the matcher poorly: at {} bits to {} symbols the divergence is \
             {found:.3}, and at {bits} bits to {symbols} symbols only {least:.3}",
            size.bits, size.symbols
        )
    })
}

fn low_precision(target: &Target, request: &Request, code: &Codebook) -> Option<String> {
    let Some(Precision::Bits(bits)) = request.precision else {
        return None;
    };
    let found = Some(divergence(target, code)).filter(|&bits| bits > ROUNDING_LOSS)?;
    let usual = Request {
        precision: None,
        ..request.clone()
    };
    let loss = found
        - divergence(
            target,
            &Codebook::new(Mapping::design(target, &usual).ok()?),
        );
    (loss > ROUNDING_LOSS).then(|| {
        format!("a precision of {bits} bits loses {loss:.3} bit per symbol against the default one; raise it, or leave it out")
    })
}
