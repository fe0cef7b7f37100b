//! The trellis as a memory of equal words.

use serde_json::json;

use super::Sphere;
use super::trellis::significant;
use crate::family::rom::{Hardware, Rom, bits_of};
use crate::kernel::long;

impl Sphere {
    /// The counts, row after row, each as an exponent and a mantissa.
    pub(super) fn rom(&self) -> Rom<'_> {
        let (trellis, rows) = (&self.code.trellis, self.code.size.symbols + 1);
        let length = move |word: usize| {
            let spare = &mut [0; 2];
            let (zeros, limbs) = trellis.count(word / trellis.width, word % trellis.width, spare);
            64 * zeros + long::bit_len(limbs)
        };
        // No count is above that of its state in the last row.
        let words = rows * trellis.width;
        let longest = (words - trellis.width..words)
            .map(length)
            .fold(1, usize::max);
        let mantissa = significant(self.definition.precision)
            .map_or(longest, |bits| longest.min(bits as usize));
        let exponent = bits_of(longest - mantissa);
        Rom {
            file: "trellis.hex".into(),
            words,
            address: format!("{} * row + state", trellis.width),
            fields: vec![("exponent", 1, exponent), ("mantissa", 1, mantissa)],
            word: Box::new(move |word, out| {
                let (shift, spare) = (length(word).saturating_sub(mantissa), &mut [0; 2]);
                let (zeros, limbs) =
                    trellis.count(word / trellis.width, word % trellis.width, spare);
                let count = [&vec![0; zeros][..], limbs].concat();
                out.push(shift as u64, exponent);
                for low in (0..mantissa).step_by(64).rev() {
                    out.push(long::window(&count, shift + low), 64.min(mantissa - low));
                }
            }),
        }
    }

    pub(super) fn described(&self) -> Hardware<'_> {
        let code = &self.code;
        let facts = [
            ("states", json!(code.trellis.width)),
            ("roots", json!(Vec::from_iter(code.roots.clone()))),
            ("symbols", json!(code.symbols)),
            ("steps", json!(code.trellis.steps)),
        ];
        Hardware {
            facts: facts
                .into_iter()
                .map(|(key, value)| (key.into(), value))
                .collect(),
            roms: vec![self.rom()],
            sources: Vec::new(),
        }
    }
}
