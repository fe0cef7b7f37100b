//! LDPC codes: those of 5G NR, IEEE 802.11 and DVB-S2, or any parity-check matrix.
//!
//! `docs/ldpc.md` describes the codes and their decoder.

mod alist;
mod code;
mod cyclic;
mod family;
mod general;
mod lanes;
mod standards;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use crate::kernel::ldpc::Outcome;
pub(crate) use family::{Family, Open};

use crate::kernel::Backend;
use crate::kernel::ldpc::{Decoder, Rule};
use crate::modem::check_bits;
use crate::{Error, Result, limits};
use code::Code;

/// The rule by which the decoder updates a check. Its name is `sum-product` or `min-sum`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DecoderKind {
    /// Belief propagation.
    #[default]
    SumProduct,
    /// Its approximation by minima, which is faster and needs a higher SNR.
    MinSum,
}

impl fmt::Display for DecoderKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::SumProduct => "sum-product",
            Self::MinSum => "min-sum",
        })
    }
}

impl FromStr for DecoderKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut all = [Self::SumProduct, Self::MinSum].into_iter();
        all.find(|kind| kind.to_string() == name).ok_or_else(|| {
            Error::options(format!(
                "--decoder is '{name}', but must be one of 'sum-product', 'min-sum'"
            ))
        })
    }
}

/// A low-density parity-check code, with its encoder and decoder.
///
/// Every call takes any number of codewords back to back, with a bit in each byte. The first call
/// of [`decode`](Self::decode) builds the decoder, and no other call allocates. Clones share their
/// tables, so give one to each thread.
///
/// ```
/// use dyadix::fec::{Ldpc, Outcome};
///
/// let mut code = Ldpc::new("wifi:648,1/2")?;
/// let (message, mut codeword) = ([1; 324], [0; 648]);
/// code.encode(&message, &mut codeword)?;
///
/// let mut llrs = codeword.map(|bit| if bit == 0 { 4.0 } else { -4.0 });
/// llrs[..50].fill(0.0); // erased
/// let (mut decoded, mut outcomes) = ([0; 324], [Outcome::default()]);
/// code.decode(&llrs, &mut decoded, &mut outcomes)?;
/// assert!(outcomes[0].valid && decoded == message);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone)]
pub struct Ldpc {
    code: Arc<Code>,
    iterations: usize,
    kind: DecoderKind,
    backend: Backend,
    scratch: Vec<u64>,
    decoder: Option<Decoder>,
}

impl Ldpc {
    /// The bits that 5G NR punctures at these sizes, if it has so large a K.
    pub(crate) fn nr_punctured(k: usize, n: usize) -> Option<usize> {
        standards::is_nr_size(k, n).then(|| 2 * standards::nr_graph(k, n).2)
    }

    /// The code of this name, with at most 20 iterations of sum-product decoding.
    ///
    /// | name | code |
    /// |---|---|
    /// | `nr:K,N` | 5G NR: one code block of K bits, rate-matched to N |
    /// | `wifi:N,R` | IEEE 802.11: N is 648, 1296 or 1944, and R is 1/2, 2/3, 3/4 or 5/6 |
    /// | `dvb-s2:N,R` | DVB-S2: N is 16200 or 64800, and R is the nominal rate |
    /// | `alist:FILE` | the parity-check matrix in an alist file |
    ///
    /// # Errors
    ///
    /// There is no such code; the message names those that there are. Or the file cannot be read,
    /// or is refused as by [`from_alist`](Self::from_alist).
    pub fn new(name: &str) -> Result<Self> {
        if let Some(path) = name.strip_prefix("alist:") {
            return Self::of(alist::load(path)?);
        }
        let Some((family, sizes)) = Family::of(name) else {
            return Err(Error::options(format!(
                "there is no code '{name}': write nr:K,N, wifi:N,R, dvb-s2:N,R or alist:FILE"
            )));
        };
        Self::of(family.code(&sizes)?)
    }

    /// The code of the parity-check matrix in the text of an alist file. Its name is `alist`.
    ///
    /// Rows may be redundant, and k is n less the rank. Codewords keep the order of the columns,
    /// with the message at the [earliest places](Self::message_places) that can hold it.
    ///
    /// ```
    /// // Two checks on four bits: 1100 and 0111.
    /// let code = dyadix::Ldpc::from_alist("4 2\n2 3\n1 2 1 1\n2 3\n1\n1 2\n2\n2\n1 2\n2 3 4")?;
    /// assert_eq!(code.message_places(), [0, 2]);
    /// # Ok::<(), dyadix::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text is not valid, and the message names the line; or the matrix is beyond the
    /// [`limits`], or leaves no bit for a message.
    pub fn from_alist(text: impl AsRef<[u8]>) -> Result<Self> {
        Self::of(alist::code("alist".into(), text.as_ref())?)
    }

    fn of(code: Code) -> Result<Self> {
        Ok(Self {
            iterations: 20,
            kind: DecoderKind::default(),
            backend: Backend::chosen()?,
            scratch: vec![0; code.encoder.scratch()],
            decoder: None,
            code: Arc::new(code),
        })
    }

    /// The same code, whose decoder gives up after so many `iterations`.
    ///
    /// # Errors
    ///
    /// They are 0, or beyond [the limit](limits::ITERATIONS).
    pub fn with_iterations(mut self, iterations: usize) -> Result<Self> {
        limits::check("iterations", iterations, limits::ITERATIONS)?;
        if iterations == 0 {
            return Err(Error::options("--iterations is 0, but must be at least 1"));
        }
        self.iterations = iterations;
        Ok(self)
    }

    /// The same code with this decoder.
    #[must_use]
    pub fn with_decoder(mut self, kind: DecoderKind) -> Self {
        (self.kind, self.decoder) = (kind, None);
        self
    }

    /// Its name, in the form that [`new`](Self::new) lists.
    pub fn name(&self) -> &str {
        &self.code.name
    }

    /// The bits in a message.
    pub fn k(&self) -> usize {
        self.code.graph.message.len()
    }

    /// The bits in a codeword, as it is sent.
    pub fn n(&self) -> usize {
        self.code.graph.sent.len()
    }

    /// The bits at the start of a message that are not sent: 2Z in 5G NR, and else none.
    pub fn punctured(&self) -> usize {
        self.code.punctured
    }

    /// The place in a codeword of each message bit that is sent. They are 0, 1, 2 and so on, but
    /// for an alist matrix that is not in systematic order.
    pub fn message_places(&self) -> Vec<usize> {
        let message = &self.code.graph.message[self.punctured()..];
        let place = |&variable| variable as usize - self.punctured();
        message.iter().map(place).collect()
    }

    /// The most iterations that a codeword gets.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The decoder's rule.
    pub fn decoder(&self) -> DecoderKind {
        self.kind
    }

    /// Writes n bits to `codewords` for every k of `messages`.
    ///
    /// # Errors
    ///
    /// The buffers do not hold the same whole number of codewords, or a bit is not 0 or 1.
    pub fn encode(&mut self, messages: &[u8], codewords: &mut [u8]) -> Result<()> {
        let count = messages.len().div_ceil(self.k());
        let name = "bits, to fill whole messages";
        Error::expect_size(name, count * self.k(), messages.len())?;
        let name = "places for codeword bits";
        Error::expect_size(name, count.saturating_mul(self.n()), codewords.len())?;
        check_bits(messages)?;
        let encoder = &self.code.encoder;
        encoder.run(self.backend, &mut self.scratch, messages, codewords);
        Ok(())
    }

    /// Writes k bits to `messages`, and one of `outcomes`, for every n `llrs`. A positive LLR means
    /// 0, and an infinite one a bit that is certain. The decoder stops once all checks hold. Where
    /// they never do, the message is its last guess.
    ///
    /// Codewords are decoded side by side, so short ones are faster in batches.
    ///
    /// # Errors
    ///
    /// The buffers do not hold the same whole number of codewords, or an LLR is NaN.
    pub fn decode(
        &mut self,
        llrs: &[f32],
        messages: &mut [u8],
        outcomes: &mut [Outcome],
    ) -> Result<()> {
        let (n, iterations) = (self.n(), self.iterations);
        let count = llrs.len().div_ceil(n);
        Error::expect_size("LLRs, to fill whole codewords", count * n, llrs.len())?;
        Error::expect_size("places for message bits", count * self.k(), messages.len())?;
        Error::expect_size("outcomes, one for each codeword", count, outcomes.len())?;
        let decoded = self.kernel().run(llrs, iterations, messages, outcomes);
        decoded.map_err(|index| Error::entry("the LLR", index, f64::NAN, "a number"))
    }

    /// The standard that the code is from.
    pub(crate) fn family(&self) -> Option<Family> {
        Family::of(self.name()).map(|(family, _)| family)
    }

    fn kernel(&mut self) -> &mut Decoder {
        let rule = match self.kind {
            DecoderKind::SumProduct => Rule::SumProduct,
            DecoderKind::MinSum => Rule::MinSum,
        };
        let build = || Decoder::new(&self.code.graph, rule, self.backend);
        self.decoder.get_or_insert_with(build)
    }
}

impl fmt::Debug for Ldpc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ldpc")
            .field("name", &self.name())
            .field("iterations", &self.iterations)
            .field("decoder", &self.kind)
            .finish()
    }
}
