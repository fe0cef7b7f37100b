//! Seeded noise. The output depends on the seed and the input, never on how the input is cut
//! into calls.

use std::fmt;
use std::sync::Arc;

use rand::Rng;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use super::Dmc;
use super::alias::AliasTable;
use super::normal::Normals;
use crate::kernel::Backend;
use crate::kernel::chacha::Stream;
use crate::symbol::check_width;
use crate::{Error, Result, Symbol, limits};

/// The 16-bit draws that are generated at a time.
const DRAWS: usize = 2048;

/// The noise of a discrete memoryless channel.
///
/// Every transition has its probability to within 10⁻²⁴ or the rounding of a float, and one of
/// probability zero never happens. Clones share their tables, and go on with the same noise.
///
/// ```
/// use dyadix::channel::{Dmc, DmcNoise};
///
/// let mut noise = DmcNoise::new(&Dmc::z(0.25)?, 7)?;
/// let mut received = [0u8; 10_000];
/// noise.transmit(&[1u8; 10_000], &mut received)?;
/// let lost = received.iter().filter(|&&symbol| symbol == 0).count();
/// assert!((2300..2700).contains(&lost));
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone)]
pub struct DmcNoise {
    table: Arc<AliasTable>,
    inputs: usize,
    outputs: usize,
    /// Gives each symbol its 16 bits, which nearly always decide it.
    coarse: ChaCha8Rng,
    /// Gives 64 more bits where they do not.
    fine: ChaCha8Rng,
    draws: Box<[[u8; 2]; DRAWS]>,
    used: usize,
    offset: u64,
}

impl DmcNoise {
    /// The noise of `dmc` for this seed.
    ///
    /// # Errors
    ///
    /// The channel has more than [`limits::ALPHABET`] outputs.
    pub fn new(dmc: &Dmc, seed: u64) -> Result<Self> {
        limits::check("channel outputs", dmc.outputs(), limits::ALPHABET)?;
        Ok(Self {
            table: Arc::new(AliasTable::new(dmc)),
            inputs: dmc.inputs(),
            outputs: dmc.outputs(),
            coarse: generator(seed, Purpose::CoarseNoise, 0),
            fine: generator(seed, Purpose::FineNoise, 0),
            draws: Box::new([[0; 2]; DRAWS]),
            used: DRAWS,
            offset: 0,
        })
    }

    /// Starts again, on the independent noise that `seed` has for this chunk of a simulation.
    pub(crate) fn restart(&mut self, seed: u64, chunk: u64) {
        self.coarse = generator(seed, Purpose::CoarseNoise, chunk);
        self.fine = generator(seed, Purpose::FineNoise, chunk);
        (self.used, self.offset) = (DRAWS, 0);
    }

    /// Sends the symbols of `input`, and writes what arrives to `output`.
    ///
    /// # Errors
    ///
    /// The slices differ in length, or `T` is too narrow for the channel's outputs. A symbol that
    /// is no input of the channel is [`Error::InvalidSymbol`], with its offset from the start of
    /// the stream; the symbols before it have been sent.
    pub fn transmit<S: Symbol, T: Symbol>(&mut self, input: &[S], output: &mut [T]) -> Result<()> {
        check_width::<T>(self.outputs)?;
        Error::expect_size("places for output symbols", input.len(), output.len())?;
        let mut done = 0;
        while done < input.len() {
            if self.used == DRAWS {
                self.coarse.fill_bytes(self.draws.as_flattened_mut());
                self.used = 0;
            }
            let draws = &self.draws[self.used..];
            let count = draws.len().min(input.len() - done);
            let range = done..done + count;
            let (sent, received) = (&input[range.clone()], &mut output[range]);
            let valid = self.table.sample(sent, draws, &mut self.fine, received);
            self.used += valid;
            self.offset += valid as u64;
            if let Some(symbol) = sent.get(valid) {
                return Err(Error::InvalidSymbol {
                    offset: self.offset,
                    symbol: symbol.index(),
                    alphabet: self.inputs,
                });
            }
            done += count;
        }
        Ok(())
    }
}

impl fmt::Debug for DmcNoise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DmcNoise")
            .field("inputs", &self.inputs)
            .field("outputs", &self.outputs)
            .field("offset", &self.offset)
            .finish_non_exhaustive()
    }
}

/// Additive white Gaussian noise, for a signal of unit mean energy.
///
/// ```
/// use dyadix::channel::AwgnNoise;
///
/// let mut samples = [1.0f32; 10_000];
/// AwgnNoise::new(20.0, 7)?.add_to(&mut samples);
/// let variance = samples.iter().map(|y| (y - 1.0) * (y - 1.0)).sum::<f32>() / 10_000.0;
/// assert!((variance - 0.01).abs() < 0.001);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AwgnNoise {
    deviation: f64,
    normals: Normals,
}

impl AwgnNoise {
    /// Noise for real samples: its variance is 10^(−`snr_db`/10).
    ///
    /// # Errors
    ///
    /// `snr_db` is neither from −300 to 300 nor +∞, which gives no noise.
    pub fn new(snr_db: f64, seed: u64) -> Result<Self> {
        finite_snr(snr_db)?;
        Ok(Self {
            deviation: libm::exp10(-snr_db / 10.0).sqrt(),
            normals: Normals::new(stream(seed, Purpose::GaussianNoise, 0), Backend::chosen()?),
        })
    }

    /// Noise for complex samples, given as real and imaginary parts in turn: each part gets half
    /// of the variance 10^(−`snr_db`/10).
    ///
    /// # Errors
    ///
    /// `snr_db` is neither from −300 to 300 nor +∞, which gives no noise.
    pub fn complex(snr_db: f64, seed: u64) -> Result<Self> {
        let mut noise = Self::new(snr_db, seed)?;
        noise.deviation *= std::f64::consts::FRAC_1_SQRT_2;
        Ok(noise)
    }

    /// Starts again, on the independent noise that `seed` has for this chunk of a simulation.
    pub(crate) fn restart(&mut self, seed: u64, chunk: u64) {
        self.normals
            .restart(stream(seed, Purpose::GaussianNoise, chunk));
    }

    /// Adds noise to each of `samples`.
    pub fn add_to(&mut self, samples: &mut [f32]) {
        self.normals.add_to(samples, self.deviation);
    }
}

/// A random gain on the samples, which the receiver knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Fading {
    /// Each sample has its own complex Gaussian gain of unit power.
    Rayleigh,
}

/// The least noise variance that a receiver works with, that of 300 dB. It saturates every LLR, and
/// stands in for any lower one.
pub(crate) const LEAST_VARIANCE: f32 = 1e-30;

/// The SNR to compute with and to report. An infinite one counts as the highest.
pub(crate) fn finite_snr(snr_db: f64) -> Result<f64> {
    match snr_db {
        -300.0..=300.0 | f64::INFINITY => Ok(snr_db.min(300.0)),
        _ => Err(Error::value(
            "the SNR in dB",
            snr_db,
            "from -300 to 300, or inf",
        )),
    }
}

/// The variance of the noise on a signal of unit energy.
pub(crate) fn noise_variance(snr_db: f64) -> Result<f64> {
    Ok(libm::exp10(-finite_snr(snr_db)? / 10.0))
}

/// What random bits are for. Each purpose has its own key, so that noise is independent of data
/// and of the scrambler even where their seeds are equal.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    CoarseNoise = 1,
    FineNoise,
    GaussianNoise,
    Data,
    Replay,
    Fit,
    Fading,
}

/// The random bits for one purpose in one chunk of a run.
fn stream(seed: u64, purpose: Purpose, chunk: u64) -> Stream {
    let (purpose, nonce) = (purpose as u8, chunk);
    Stream {
        seed,
        purpose,
        nonce,
    }
}

/// The generator of those bits.
pub(crate) fn generator(seed: u64, purpose: Purpose, chunk: u64) -> ChaCha8Rng {
    stream(seed, purpose, chunk).generator()
}
