//! A source with its capacity solved: the PMF to aim at, and the measure of a code.

use super::draft::{Draft, Shape};
use super::source::{Origin, Source};
use super::{Method, block, cost, lec};
use crate::channel::{Channel, CostLimit};
use crate::{Codebook, Error, Pmf, Result};

pub(super) struct Target<'a> {
    pub source: &'a Source,
    pub limit: Option<&'a CostLimit>,
    pub pmf: Pmf,
    /// −log₂ of the PMF.
    pub u: Vec<f64>,
    pub capacity: Option<f64>,
    /// The divergence that a cost limit forces on even the best code.
    pub least_divergence: f64,
    /// `u` without the tilt that a cost limit gave the PMF. Cost that is left unspent loses
    /// information too, and the divergence from these weights counts both losses.
    untilted: Vec<f64>,
}

impl<'a> Target<'a> {
    pub fn new(source: &'a Source, limit: Option<&'a CostLimit>) -> Result<Self> {
        let found = match (source.channel(), limit) {
            (Some(Channel::Dmc(dmc)), Some(limit)) => Some(dmc.capacity_with_cost(limit)?),
            (channel, _) => channel.map(Channel::capacity).transpose()?,
        };
        let pmf = match (&source.0, &found) {
            (Origin::Pmf(pmf) | Origin::Amplitudes(pmf), _) => pmf.clone(),
            (_, found) => found.as_ref().expect("a channel was solved").pmf.clone(),
        };
        let u = match (source.channel(), &found) {
            // These stay finite where the probabilities underflow.
            (Some(Channel::Dnc(dnc)), Some(found)) => {
                dnc.weights().iter().map(|w| found.capacity * w).collect()
            }
            _ => pmf.information(),
        };
        let mut untilted = u.clone();
        if let (Some(found), Some(limit)) = (&found, limit) {
            for (u, cost) in untilted.iter_mut().zip(limit.costs()) {
                *u -= found.cost_multiplier * cost;
            }
        }
        Ok(Self {
            source,
            limit,
            least_divergence: limit.map_or(0.0, |limit| cost::least_divergence(&u, limit)),
            pmf,
            u,
            capacity: found.map(|found| found.capacity),
            untilted,
        })
    }

    /// The number of symbols that a code may use.
    pub fn usable(&self) -> usize {
        block::usable(&self.u)
    }

    /// The weights of the symbols, if the channel is noiseless.
    pub fn weights(&self) -> Option<&'a [f64]> {
        match self.source.channel() {
            Some(Channel::Dnc(dnc)) => Some(dnc.weights()),
            _ => None,
        }
    }

    /// The best code of one shape. It carries data, or else the error is [`Error::NoData`],
    /// without a remedy.
    pub fn fit(&self, shape: Shape) -> Result<Draft> {
        let is_baseline = matches!(shape, Shape::Blocks(kind) if kind.method != Method::Ghc);
        // On a channel any data is better than none, however far it is from the target.
        let force_data = self.limit.is_some() && self.capacity.is_some();
        let mut draft = match (shape, self.weights(), self.capacity) {
            (Shape::Frames(request), ..) => Draft::of_frames(&self.pmf, request),
            (_, Some(weights), Some(capacity)) if !is_baseline => {
                lec::fit(shape, weights, capacity)
            }
            _ => shape.draft(&self.untilted, force_data),
        }?;
        if let Some(limit) = self.limit.filter(|_| draft.carries_data() || force_data) {
            draft = cost::fit(draft, shape, &self.untilted, limit)?;
        }
        if !draft.carries_data() {
            return Err(NO_DATA);
        }
        Ok(draft)
    }

    /// The best code of any of these shapes, with its shape; of equally good ones the first.
    pub fn fit_best(&self, shapes: impl IntoIterator<Item = Shape>) -> Result<(Shape, Draft)> {
        let mut best = Err(NO_DATA);
        for shape in shapes {
            match (self.fit(shape), &best) {
                (Ok(draft), Ok((_, other))) if self.loss(&draft) > self.loss(other) - 1e-12 => {}
                (Ok(draft), _) => best = Ok((shape, draft)),
                (Err(error), _) if !is_refusal(&error) => return Err(error),
                (Err(error), Err(other)) if least_cost(&error) < least_cost(other) => {
                    best = Err(error);
                }
                (Err(_), _) => {}
            }
        }
        best
    }

    /// What the design minimises.
    fn loss(&self, draft: &Draft) -> f64 {
        match (self.weights(), self.capacity) {
            (Some(weights), Some(capacity)) => 1.0 - lec::throughput(draft, weights) / capacity,
            _ => draft.divergence(&self.untilted),
        }
    }

    /// The codebook of a draft, with its signal points.
    pub fn finish(&self, draft: Draft) -> Result<Codebook> {
        let codebook = draft.into_codebook()?;
        match self.source.levels() {
            Some(levels) => codebook.with_levels(&levels),
            None => Ok(codebook),
        }
    }
}

const NO_DATA: Error = Error::NoData {
    working_block: None,
};

/// Whether an error says only that a shape has no fit code, so that another shape may.
pub(super) fn is_refusal(error: &Error) -> bool {
    matches!(error, Error::NoData { .. } | Error::CostUnreachable { .. })
}

fn least_cost(error: &Error) -> f64 {
    match error {
        Error::CostUnreachable { least, .. } => *least,
        _ => f64::INFINITY,
    }
}
