//! The demapper of a discrete memoryless channel.

use super::{Demapper, Labels, check_symbols};
use crate::channel::Dmc;
use crate::{Error, Pmf, Result, Symbol};

/// Soft decisions on the outputs of a [`Dmc`], for the bits of its inputs'
/// [Gray labels](Labels::gray).
///
/// ```
/// use dyadix::{Pmf, channel::Dmc, modem::{Demapper, DmcDemapper}};
///
/// // On the Z channel, a 1 that arrives is certain.
/// let mut llrs = [0.0; 2];
/// DmcDemapper::new(&Dmc::z(0.25)?, &Pmf::uniform(2)?)?.llrs(&[0u8, 1], &mut llrs)?;
/// assert!((llrs[0] - 4f32.ln()).abs() < 1e-6 && llrs[1] == -Demapper::MAX_LLR);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DmcDemapper {
    bits: usize,
    /// The LLRs of each output in turn.
    table: Vec<f32>,
}

impl DmcDemapper {
    /// The demapper for inputs with the priors `pmf`.
    ///
    /// # Errors
    ///
    /// `pmf` is not on the channel's inputs, or there is only one.
    pub fn new(dmc: &Dmc, pmf: &Pmf) -> Result<Self> {
        pmf.expect_alphabet(dmc.inputs())?;
        let labels = Labels::gray(dmc.inputs())?;
        let mut labelled = vec![(0, 0.0); 1 << labels.bits()];
        for (input, &prior) in pmf.probabilities().iter().enumerate() {
            labelled[usize::from(labels.label(input))] = (input, prior);
        }
        Ok(Self::labelled(dmc, &labelled))
    }

    /// Takes the input and the prior of each label in turn; their number is a power of two.
    pub(crate) fn labelled(dmc: &Dmc, labelled: &[(usize, f64)]) -> Self {
        let bits = labelled.len().ilog2() as usize;
        let mut sums = vec![[0.0; 2]; dmc.outputs() * bits];
        for (label, &(input, prior)) in labelled.iter().enumerate() {
            for (sums, transition) in sums.chunks_mut(bits).zip(dmc.row(input)) {
                for (sum, shift) in sums.iter_mut().rev().zip(0..) {
                    sum[label >> shift & 1] += prior * transition;
                }
            }
        }
        let llr = |[zero, one]: [f64; 2]| match zero == one {
            true => 0.0,
            false => (libm::log(zero / one) as f32).clamp(-Demapper::MAX_LLR, Demapper::MAX_LLR),
        };
        let table = sums.into_iter().map(llr).collect();
        Self { bits, table }
    }

    /// The bits in a label.
    pub fn bits(&self) -> usize {
        self.bits
    }

    /// Writes ln(P(bit = 0 | output) / P(bit = 1 | output)) for each bit of the label behind each
    /// of `outputs`, clipped to ±[`MAX_LLR`](Demapper::MAX_LLR). An output that cannot occur gives 0.
    ///
    /// # Errors
    ///
    /// `llrs` does not hold one value per bit, or a symbol is no output of the channel.
    pub fn llrs<S: Symbol>(&self, outputs: &[S], llrs: &mut [f32]) -> Result<()> {
        Error::expect_size("places for LLRs", outputs.len() * self.bits, llrs.len())?;
        check_symbols(outputs, self.table.len() / self.bits)?;
        for (llrs, output) in llrs.chunks_exact_mut(self.bits).zip(outputs) {
            for (bit, llr) in llrs.iter_mut().enumerate() {
                *llr = self.llr(output.index(), bit);
            }
        }
        Ok(())
    }

    pub(crate) fn llr(&self, output: usize, bit: usize) -> f32 {
        self.table[output * self.bits + bit]
    }
}
