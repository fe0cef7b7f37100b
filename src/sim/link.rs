//! A channel with its receiver, and the information density of what crosses it.

use std::ops::Range;
use std::sync::Arc;

use super::counts::Counts;
use crate::channel::{Ask, AwgnNoise, Channel, Dmc, DmcNoise};
use crate::kernel::demapping::densities::Densities;
use crate::metrics::NOT_FOR_ASK;
use crate::modem::{Demapper, Labels, Modem};
use crate::{Codebook, Pmf, Result, Symbol};

/// One bit of information, and the mean weight of a symbol, in fixed point. Integers add up to the
/// same in any order.
pub(super) const UNIT: i64 = 1 << 28;

/// A table of this size needs no check of a 16-bit index.
const ANY_U16: usize = 1 << 16;

/// Clones share their tables.
#[derive(Clone)]
pub(super) enum Link {
    Discrete(Box<Discrete>),
    /// The information and the weight of each symbol.
    Noiseless(Arc<[(i64, i64)]>),
    Gaussian(Box<Gaussian>),
}

impl Link {
    /// `pmf` is that of the channel's inputs.
    pub fn new(channel: &Channel, codebook: &Codebook, pmf: &Pmf) -> Result<Self> {
        Ok(match channel {
            Channel::Dmc(dmc) => Self::Discrete(Discrete::new(dmc, pmf)?.into()),
            Channel::Ask(ask) => Self::Gaussian(Gaussian::ask(ask, codebook, pmf)?.into()),
            Channel::Awgn(awgn) => {
                Self::Gaussian(Gaussian::new(Modem::on(awgn, codebook)?, awgn.snr_db())?.into())
            }
            Channel::Dnc(dnc) => Self::Noiseless(noiseless(pmf, dnc.weights())),
        })
    }

    /// Sends `sent` through the noise of this chunk, and keeps what arrives.
    pub fn transmit<S: Symbol>(&mut self, seed: u64, chunk: u64, sent: &[S]) -> Result<()> {
        match self {
            Self::Discrete(link) => {
                link.received.resize(sent.len(), 0);
                link.noise.restart(seed, chunk);
                link.noise.transmit(sent, &mut link.received)?;
            }
            Self::Gaussian(link) => {
                link.samples
                    .resize(sent.len() * link.modem.values_per_symbol(), 0.0);
                link.modem.modulate(sent, &mut link.samples)?;
                link.noise.restart(seed, chunk);
                link.noise.add_to(&mut link.samples);
            }
            Self::Noiseless(_) => {}
        }
        Ok(())
    }

    /// The likeliest input for each output that arrived.
    pub fn decide<S: Symbol>(&self, sent: &[S], decided: &mut [S]) -> Result<()> {
        match self {
            Self::Discrete(link) => link.decide(decided),
            Self::Gaussian(link) => link.demapper.decide(&link.samples, decided)?,
            Self::Noiseless(_) => decided.copy_from_slice(sent),
        }
        Ok(())
    }

    /// On Gaussian noise, the labels of the points.
    pub fn labels(&self) -> Option<Labels> {
        match self {
            Self::Gaussian(link) => Some(link.modem.labels()),
            _ => None,
        }
    }

    /// Counts a batch: its sum of log₂(W(y|x)/r(y)), and on Gaussian noise that of its bit metrics.
    pub fn measure<S: Symbol>(&self, sent: &[S], batch: Range<usize>, counts: &mut Counts) {
        let (sent, symbols) = (&sent[batch.clone()], batch.len() as i64 * UNIT);
        let (information, weight) = match self {
            Self::Discrete(link) => (link.information(sent, &link.received[batch]), symbols),
            Self::Gaussian(link) => {
                let values = link.modem.values_per_symbol();
                let samples = &link.samples[values * batch.start..values * batch.end];
                let sums = link.densities.sums(sent, samples);
                let fixed = |sum: f64| (sum * UNIT as f64).round() as i64;
                let equivocation = counts.equivocation_batches.get_or_insert_default();
                equivocation.push(fixed(sums.equivocation), symbols);
                (fixed(sums.information), symbols)
            }
            Self::Noiseless(table) => {
                let entries = sent.iter().map(|symbol| table[symbol.index()]);
                entries.fold((0, 0), |sum, entry| (sum.0 + entry.0, sum.1 + entry.1))
            }
        };
        counts.information_batches.push(information, weight);
    }
}

/// The information of each symbol, and its weight over the mean. Dividing by the weight that a run
/// has sent removes most of the scatter if heavy symbols are the rare ones. But where it would add
/// scatter, as with a symbol so heavy that a run must not miss it, every symbol counts as the mean.
fn noiseless(pmf: &Pmf, weights: &[f64]) -> Arc<[(i64, i64)]> {
    let (bits, entropy, mean) = (pmf.information(), pmf.entropy(), pmf.mean(weights));
    let variance = |shares: &[f64]| {
        let deviations = bits
            .iter()
            .zip(shares)
            .map(|(bits, share)| bits - entropy * share);
        pmf.mean(&Vec::from_iter(deviations.map(|x| x * x)))
    };
    let own = Vec::from_iter(weights.iter().map(|weight| weight / mean));
    let even = vec![1.0; weights.len()];
    let shares = if variance(&own) <= variance(&even) {
        own
    } else {
        even
    };
    let entry = |(&bits, share)| (fixed(bits), fixed(share));
    bits.iter().zip(shares).map(entry).collect()
}

/// `value` in fixed point. Only symbols too rare ever to be sent come near the cap, which keeps the
/// sum of a batch from overflowing.
fn fixed(value: f64) -> i64 {
    (value.clamp(-1e5, 1e5) * UNIT as f64).round() as i64
}

#[derive(Clone)]
pub(super) struct Discrete {
    noise: DmcNoise,
    /// The input of the highest posterior probability for each output; of several, the first.
    likeliest: Arc<[u16; ANY_U16]>,
    /// The outputs that are not their own likeliest input.
    exceptions: Arc<[u16]>,
    outputs: usize,
    /// By input, then output, and padded to at least `ANY_U16`.
    densities: Arc<Vec<i64>>,
    received: Vec<u16>,
}

impl Discrete {
    fn new(dmc: &Dmc, pmf: &Pmf) -> Result<Self> {
        let noise = DmcNoise::new(dmc, 0)?;
        let output = dmc.output_probabilities(pmf);
        let mut best = vec![(0.0, 0); dmc.outputs()];
        let mut densities = Vec::with_capacity(dmc.inputs() * dmc.outputs());
        for (input, (row, p)) in dmc.rows().zip(pmf.probabilities()).enumerate() {
            for ((w, r), best) in row.iter().zip(&output).zip(&mut best) {
                densities.push(fixed(libm::log2(w / r)));
                if p * w > best.0 {
                    *best = (p * w, input as u16);
                }
            }
        }
        densities.resize(densities.len().max(ANY_U16), 0);
        let outputs = (0..=u16::MAX).take(dmc.outputs());
        let likeliest: [u16; ANY_U16] =
            std::array::from_fn(|output| best.get(output).map_or(0, |best| best.1));
        Ok(Self {
            noise,
            exceptions: outputs
                .filter(|&y| likeliest[usize::from(y)] != y)
                .collect(),
            likeliest: Arc::new(likeliest),
            outputs: dmc.outputs(),
            densities: densities.into(),
            received: Vec::new(),
        })
    }

    fn decide<S: Symbol>(&self, decided: &mut [S]) {
        let (likeliest, received) = (&*self.likeliest, self.received.as_slice());
        let decision = |output: u16| S::from_index(likeliest[usize::from(output)].into());
        if self.exceptions.len() > 2 {
            return decided
                .iter_mut()
                .zip(received)
                .for_each(|(x, &y)| *x = decision(y));
        }
        // A copy and a few replacements vectorise, which a look-up does not.
        decided
            .iter_mut()
            .zip(received)
            .for_each(|(x, &y)| *x = S::from_index(y.into()));
        for &output in self.exceptions.iter() {
            let input = decision(output);
            for (x, &y) in decided.iter_mut().zip(received) {
                *x = if y == output { input } else { *x };
            }
        }
    }

    fn information<S: Symbol>(&self, sent: &[S], received: &[u16]) -> i64 {
        let Ok(densities) = <&[i64; ANY_U16]>::try_from(self.densities.as_slice()) else {
            let index = |(x, &y): (&S, &u16)| x.index() * self.outputs + usize::from(y);
            let indices = sent.iter().zip(received).map(index);
            return indices.map(|index| self.densities[index]).sum();
        };
        // On their own, the indices vectorise.
        let (mut sum, mut indices, outputs) = (0, [0u16; 256], self.outputs as u16);
        for (sent, received) in sent.chunks(256).zip(received.chunks(256)) {
            for ((index, &x), y) in indices.iter_mut().zip(sent).zip(received) {
                *index = outputs * x.into() + y;
            }
            let density = |&index: &u16| densities[usize::from(index)];
            sum += indices[..sent.len()].iter().map(density).sum::<i64>();
        }
        sum
    }
}

#[derive(Clone)]
pub(super) struct Gaussian {
    modem: Modem,
    demapper: Demapper,
    noise: AwgnNoise,
    densities: Densities,
    samples: Vec<f32>,
}

impl Gaussian {
    fn ask(ask: &Ask, codebook: &Codebook, pmf: &Pmf) -> Result<Self> {
        if codebook.signal_set().is_some() || codebook.points_unlike(ask).is_some() {
            return Err(NOT_FOR_ASK);
        }
        Self::new(Modem::ask(pmf)?, ask.snr_db())
    }

    fn new(modem: Modem, snr_db: f64) -> Result<Self> {
        let noise = if modem.is_qam() {
            AwgnNoise::complex
        } else {
            AwgnNoise::new
        };
        Ok(Self {
            demapper: Demapper::new(&modem, snr_db)?,
            noise: noise(snr_db, 0)?,
            densities: modem.densities(snr_db)?,
            samples: Vec::new(),
            modem,
        })
    }
}
