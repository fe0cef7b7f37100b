//! How good a code is.

use serde::Serialize;

use super::information::{self, FULL_EFFORT};
use super::source::Source;
use crate::channel::Channel;
use crate::family::target::Target;
use crate::family::{Precision, TreeLayer, block_count, rivals};
use crate::metrics::Metrics;
use crate::{Codebook, MatcherKind, Pmf, Result};

/// A codebook with its report.
///
/// ```
/// let target = dyadix::Pmf::new([0.5, 0.25, 0.25])?;
/// let design = dyadix::Designer::new(target).design()?;
/// assert_eq!(design.codebook.rate(), 1.5);
/// assert_eq!(design.report.divergence, 0.0);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// The code.
    pub codebook: Codebook,
    /// Its figures.
    pub report: DesignReport,
}

/// The figures of a code, computed for uniform data. It serialises to the object that
/// `dyadix design --json` prints, without the fields that are `None`.
///
/// Rates are in bits per symbol; on a noiseless channel per unit weight, and on a constellation per
/// sample.
///
/// ```
/// use dyadix::{Designer, channel::Dmc};
///
/// let report = Designer::new(Dmc::z(0.3)?).block(8).design()?.report;
/// assert_eq!(report.information_rate_exact, Some(true));
/// assert!(report.gap.unwrap() < report.divergence);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DesignReport {
    /// The family of the code.
    pub matcher: MatcherKind,
    /// What the user should know, such as that the frames hardly shape.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The SNR in dB, on Gaussian noise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snr_db: Option<f64>,
    /// The entropy that the target was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entropy: Option<f64>,
    /// On a constellation, the symbols of the code in a sample: 2 with PAS, and otherwise 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub symbols_per_sample: Option<usize>,
    /// The PMF aimed at.
    pub target_pmf: Pmf,
    /// The long-run frequency of each symbol.
    pub symbol_pmf: Pmf,
    /// The rate of the data that goes in; with PAS, that of the amplitudes alone.
    pub rate: f64,
    /// The divergence of the code's output from independent symbols of the target, in bits per
    /// symbol on every channel.
    pub divergence: f64,
    /// The rate loss, the energy and the rate of bit-metric decoding.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// The codebook's [fingerprint](Codebook::fingerprint).
    pub fingerprint: String,
    /// The symbols in a word, for a block code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block: Option<usize>,
    /// The number of words, unless the code maps frames.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub words: Option<usize>,
    /// The bits in the longest codeword, unless the code maps frames.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longest_codeword: Option<u32>,
    /// The bits in a frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_bits: Option<usize>,
    /// The symbols in a frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frame_symbols: Option<usize>,
    /// The arithmetic of sphere shaping or CCDM.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub precision: Option<Precision>,
    /// Sphere shaping's bound on the energy of a frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_energy: Option<u64>,
    /// How often each symbol occurs in a frame of CCDM.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub composition: Option<Vec<usize>>,
    /// The most bits of an address in a tree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table_bits: Option<usize>,
    /// The most bits of an entry in a tree.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entry_bits: Option<usize>,
    /// The layers of a tree, from the top down.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layers: Option<Vec<TreeLayer>>,
    /// The CPU's memory for the matcher's tables.
    pub table_bytes: usize,
    /// The ROM that the matcher of a frame code needs in hardware, with each table stored once.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub storage_bits: Option<u64>,
    /// The divergence of constant-composition matching on frames of this size, if some
    /// composition carries the bits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ccdm_divergence: Option<f64>,
    /// The least divergence of any matcher on frames of this size, which sphere shaping reaches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sphere_divergence: Option<f64>,
    /// Whether `sphere_divergence` is exact. If not, it is an estimate. The figures of the code
    /// itself are exact at every frame size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sphere_divergence_exact: Option<bool>,
    /// The capacity of the channel, under the cost limit if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// The code's [information rate](super::information_rate) on the channel.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub information_rate: Option<f64>,
    /// Whether the information rate is exact. If not, it is a lower bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub information_rate_exact: Option<bool>,
    /// The capacity less the information rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
    /// On ASK, the shaping gain: how much more SNR uniform ASK needs for the code's BMD rate, in dB.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gain_db: Option<f64>,
    /// The mean cost of a symbol, if there is a cost limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_cost: Option<f64>,
    /// The mean weight of a symbol, on a noiseless channel.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_weight: Option<f64>,
    /// A longer block that does much better.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<Hint>,
    /// For a block code, the codeword length of each of the mᵏ blocks in lexicographic order, and
    /// `None` for one that is dropped. It is left out if unused symbols bring mᵏ above
    /// [`limits::WORDS`](crate::limits::WORDS).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lengths: Option<Vec<Option<u32>>>,
}

/// A longer block that, with the other options unchanged, at least halves the gap to capacity, or
/// without a channel the divergence that a cost limit does not force.
///
/// ```
/// let target = dyadix::Pmf::new([0.7, 0.3])?;
/// let report = dyadix::Designer::new(target).design()?.report;
/// let hint = report.hint.unwrap();
/// assert!(hint.block > 1 && hint.divergence < report.divergence / 2.0);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hint {
    /// The block length.
    pub block: usize,
    /// The divergence per symbol that it reaches.
    pub divergence: f64,
    /// With a channel, the most that its gap to capacity can be.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
}

impl DesignReport {
    pub(super) fn new(target: &Target, source: &Source, codebook: &Codebook) -> Result<Self> {
        let (pmf, channel) = (codebook.symbol_pmf(), source.channel());
        let information = channel.map(|c| information::within_effort(codebook, c, FULL_EFFORT));
        let information = information.transpose()?;
        let mean_weight = match channel {
            Some(Channel::Dnc(dnc)) => Some(pmf.mean(dnc.weights())),
            _ => None,
        };
        let (frame, parameters) = (codebook.frame(), codebook.mapping().parameters());
        let rivals = frame.map(|size| rivals::compare(&target.pmf, size));
        let parts = source.parts();
        let metrics = Metrics::new(codebook, channel, source.energies(), parts)?;
        let gain_db = match (channel, metrics.bmd_rate) {
            (Some(Channel::Ask(ask)), Some(rate)) => ask.gain_db(rate / parts),
            _ => None,
        };
        Ok(Self {
            matcher: codebook.matcher(),
            warnings: Vec::new(),
            snr_db: channel.and_then(Channel::snr_db),
            entropy: source.entropy(),
            symbols_per_sample: source.symbols_per_sample(),
            metrics,
            gain_db,
            target_pmf: target.pmf.clone(),
            symbol_pmf: pmf.clone(),
            rate: parts * codebook.rate() / mean_weight.unwrap_or(1.0),
            divergence: parts * divergence(target, codebook),
            fingerprint: codebook.fingerprint(),
            block: codebook.block(),
            words: frame.is_none().then(|| codebook.words().count()),
            longest_codeword: codebook.words().map(|word| word.codeword_len()).max(),
            frame_bits: frame.map(|size| size.bits),
            frame_symbols: frame.map(|size| size.symbols),
            precision: parameters.precision,
            max_energy: parameters.max_energy,
            composition: parameters.composition,
            table_bits: parameters.table_bits,
            entry_bits: parameters.entry_bits,
            layers: parameters.layers,
            table_bytes: codebook.mapping().table_bytes(),
            storage_bits: codebook.mapping().storage_bits(),
            ccdm_divergence: rivals.and_then(|rivals| Some(parts * rivals.ccdm_divergence?)),
            sphere_divergence: rivals.map(|rivals| parts * rivals.sphere_divergence),
            sphere_divergence_exact: rivals.map(|rivals| rivals.sphere_exact),
            capacity: target.capacity,
            information_rate: information.map(|found| found.rate),
            information_rate_exact: information.map(|found| found.exact),
            gap: information.and_then(|found| gap(target, found.rate)),
            mean_cost: target.mean_cost(pmf),
            mean_weight,
            hint: None,
            lengths: lengths(codebook),
        })
    }
}

impl Hint {
    pub(super) fn new(target: &Target, source: &Source, codebook: &Codebook) -> Option<Self> {
        let channel = source.channel();
        let effort = FULL_EFFORT / 50.0;
        let information = channel.map(|c| information::within_effort(codebook, c, effort));
        Some(Self {
            block: codebook.block()?,
            divergence: source.parts() * divergence(target, codebook),
            gap: information
                .transpose()
                .ok()?
                .and_then(|i| gap(target, i.rate)),
        })
    }
}

pub(super) fn divergence(target: &Target, codebook: &Codebook) -> f64 {
    (codebook.symbol_pmf().mean(&target.u) - codebook.rate()).max(0.0)
}

fn gap(target: &Target, information_rate: f64) -> Option<f64> {
    Some((target.capacity? - information_rate).max(0.0))
}

fn lengths(codebook: &Codebook) -> Option<Vec<Option<u32>>> {
    let alphabet = codebook.alphabet();
    let mut lengths = vec![None; block_count(alphabet, codebook.block()?).ok()?];
    for word in codebook.words() {
        let digit = |index, &symbol| index * alphabet + usize::from(symbol);
        lengths[word.symbols().iter().fold(0, digit)] = Some(word.codeword_len());
    }
    Some(lengths)
}
