//! The information that a code gets through a channel.

use serde::Serialize;

use crate::channel::{Awgn, Channel, Dmc};
use crate::metrics::{Input, NOT_FOR_ASK};
use crate::modem::{Labels, Modem, Points, SignalSet};
use crate::{Codebook, Result, limits};

/// Multiplications that an exact rate may take: about a second's worth.
pub(super) const FULL_EFFORT: f64 = 1.5e9;

/// The mutual information between what a code sends and what a channel delivers.
///
/// ```
/// use dyadix::design::information_rate;
/// use dyadix::{Codebook, channel::Dmc};
///
/// // Sending each bit twice gets it through unless both are erased.
/// let twice = Codebook::from_words(2, [(1, [0, 0]), (1, [1, 1])])?;
/// let found = information_rate(&twice, &Dmc::bec(0.5)?.into())?;
/// assert!(found.exact && (found.rate - 0.75 / 2.0).abs() < 1e-12);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct InformationRate {
    /// Bits per symbol; on a noiseless channel per unit weight, and on a constellation per sample.
    pub rate: f64,
    /// Whether `rate` is the true value. If not, it is a lower bound.
    pub exact: bool,
}

/// The information rate of any codebook on a channel, for uniform data. On ASK a code sends its own
/// [points](Codebook::points) if it has any, and else the channel's, at unit mean energy. A code of
/// M amplitudes on 2M-ASK gets uniform signs, whose bits count too.
///
/// It is exact on a noiseless channel, for independent symbols, and for a block code on a DMC
/// whose output blocks can be enumerated in about a second. Otherwise it is the lower bound
/// R − H(X|Y), where R is the code's rate and X one symbol with the code's long-run PMF: knowing
/// the other symbols and outputs can only lessen the doubt about each. The mutual information of
/// that PMF alone would overstate the rate, as it ignores that the symbols depend on each other.
///
/// # Errors
///
/// The code's symbols are neither the channel's inputs nor its amplitudes, or it was designed for
/// another constellation.
pub fn information_rate(codebook: &Codebook, channel: &Channel) -> Result<InformationRate> {
    let channel = channel.clone().met_by(codebook.alphabet());
    let found = within_effort(codebook, &channel, FULL_EFFORT)?;
    match &channel {
        Channel::Ask(_) if codebook.signal_set().is_some() => Err(NOT_FOR_ASK),
        Channel::Awgn(awgn) => Modem::on(awgn, codebook).map(|_| found),
        _ => Ok(found),
    }
}

pub(super) fn within_effort(
    codebook: &Codebook,
    channel: &Channel,
    effort: f64,
) -> Result<InformationRate> {
    let Input { pmf, rate, .. } = Input::new(codebook, Some(channel))?;
    let parts = channel.symbols_per_sample() as f64;
    let exactly = |rate| InformationRate {
        rate: parts * rate,
        exact: true,
    };
    let marginal = match channel {
        Channel::Dnc(dnc) => return Ok(exactly(rate / pmf.mean(dnc.weights()))),
        Channel::Dmc(dmc) => dmc.mutual_information(&pmf)?,
        Channel::Ask(ask) => match codebook.points_unlike(ask) {
            None => ask.mutual_information(&pmf)?,
            Some(own) => {
                let labels = Some(Labels::gray(own.len())?);
                let set = SignalSet::new(Points::real(&own)?, labels, None)?;
                Awgn::new(set, ask.snr_db())?.mutual_information(&pmf)?
            }
        },
        Channel::Awgn(awgn) => awgn.mutual_information(&pmf)?,
    };
    let upper = marginal.min(rate);
    let lower = (rate - (pmf.entropy() - marginal)).clamp(0.0, upper);
    if codebook.block() == Some(1) || upper - lower <= 1e-13 {
        return Ok(exactly(upper));
    }
    if let Channel::Dmc(dmc) = channel
        && let Some(found) = enumerate(codebook, dmc, effort)
    {
        return Ok(exactly(found.clamp(lower, upper)));
    }
    Ok(InformationRate {
        rate: parts * lower,
        exact: false,
    })
}

/// I(Xᵏ;Yᵏ)/k of a block code, unless it takes more than `effort` multiplications.
fn enumerate(codebook: &Codebook, dmc: &Dmc, effort: f64) -> Option<f64> {
    /// What a logarithm, or a step of the recursion, costs in multiplications.
    const OVERHEAD: f64 = 16.0;
    let block = codebook.block()?;
    let pmf = codebook.symbol_pmf().probabilities();
    let inputs: Vec<usize> = (0..pmf.len()).filter(|&input| pmf[input] > 0.0).collect();
    let column = |output| Vec::from_iter(inputs.iter().map(|&input| dmc.row(input)[output]));
    let mut columns: Vec<Vec<f64>> = (0..dmc.outputs()).map(column).collect();
    columns.retain(|column| column.iter().any(|&w| w > 0.0));

    let (m, n, k) = (inputs.len() as f64, columns.len() as f64, block as f64);
    let stage = |j: usize| libm::pow(n, j as f64) * (libm::pow(m, k - j as f64 + 1.0) + OVERHEAD);
    if libm::pow(m, k) > limits::WORDS as f64 || (1..=block).map(stage).sum::<f64>() > effort {
        return None;
    }
    let mut place = vec![0; pmf.len()];
    (0..).zip(&inputs).for_each(|(i, &input)| place[input] = i);
    let mut blocks = vec![0.0; inputs.len().pow(block as u32)];
    for word in codebook.words() {
        let digit = |index, &symbol| index * inputs.len() + place[usize::from(symbol)];
        blocks[word.symbols().iter().fold(0, digit)] = word.probability();
    }
    let mut scratch = vec![0.0; blocks.len()];
    let noise = |&input: &usize| pmf[input] * dmc.row(input).iter().map(surprise).sum::<f64>();
    Some(
        output_entropy(&columns, &blocks, &mut scratch) / k - inputs.iter().map(noise).sum::<f64>(),
    )
}

/// The entropy of the outputs, where `blocks` holds the joint probability of the outputs so far
/// and of each value of the inputs still to come. Applying the channel to one position at a time,
/// depth first, needs no more memory than the inputs do.
fn output_entropy(columns: &[Vec<f64>], blocks: &[f64], scratch: &mut [f64]) -> f64 {
    let size = blocks.len() / columns[0].len();
    if size == 1 {
        let output = |column: &Vec<f64>| column.iter().zip(blocks).map(|(w, p)| w * p).sum();
        return columns.iter().map(|c| surprise(&output(c))).sum();
    }
    let (rest, scratch) = scratch.split_at_mut(size);
    let mut entropy = 0.0;
    for column in columns {
        rest.fill(0.0);
        for (&w, part) in column.iter().zip(blocks.chunks_exact(size)) {
            rest.iter_mut().zip(part).for_each(|(sum, p)| *sum += w * p);
        }
        entropy += output_entropy(columns, rest, scratch);
    }
    entropy
}

/// −p log₂ p.
fn surprise(&p: &f64) -> f64 {
    if p > 0.0 { -p * libm::log2(p) } else { 0.0 }
}
