//! What a user should know about a design, in sentences that suit every front end.

use super::report::divergence;
use crate::Codebook;
use crate::family::rivals;
use crate::family::sphere::design::is_within_limits;
use crate::family::target::Target;

/// The divergence in bits per symbol, above the least possible, that is worth a warning.
const NOTABLE_LOSS: f64 = 0.05;

/// Probabilities that differ by no more than this share of themselves may be meant to be equal.
const NEAR: f64 = 1e-12;

pub(super) fn of(target: &Target, code: &Codebook) -> Vec<String> {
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
