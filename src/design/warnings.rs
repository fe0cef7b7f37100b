//! What a user should know about a design, in sentences that suit every front end.

use super::report::divergence;
use crate::Codebook;
use crate::family::rivals;
use crate::family::target::Target;

/// The divergence in bits per symbol, above the least possible, that is worth a warning.
const NOTABLE_LOSS: f64 = 0.05;

pub(super) fn of(target: &Target, code: &Codebook) -> Vec<String> {
    Vec::from_iter(poor_shaping(target, code))
}

/// Frames that are nearly full cannot be steered, and then hardly shape at all.
fn poor_shaping(target: &Target, code: &Codebook) -> Option<String> {
    let size = code.frame().filter(|_| target.limit.is_none())?;
    let divergence = Some(divergence(target, code)).filter(|&bits| bits > NOTABLE_LOSS)?;
    let least = rivals::compare(&target.pmf, size).sphere_divergence;
    (divergence > least + NOTABLE_LOSS).then(|| {
        format!(
            "these frames shape poorly: at {} bits to {} symbols the divergence is {divergence:.3}, \
             and {least:.3} is possible; a few per cent fewer bits, or more words or longer \
             codewords, may do much better",
            size.bits, size.symbols
        )
    })
}
