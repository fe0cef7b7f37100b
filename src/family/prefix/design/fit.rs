//! The best prefix code of a given shape for a target.

use super::block::Method;
use super::draft::Draft;
use super::shape::Shape;
use super::{lec, within};
use crate::family::target::Target;
use crate::{Error, Result};

impl Target<'_> {
    /// The best code of one shape. It carries data, or else the error is [`Error::NoData`],
    /// without a remedy.
    fn fit(&self, shape: Shape) -> Result<Draft> {
        let is_baseline = matches!(shape, Shape::Blocks(kind) if kind.method != Method::Ghc);
        // On a channel any data is better than none, however far it is from the target.
        let force_data = self.limit.is_some() && self.capacity.is_some();
        let mut draft = match (self.weights, self.capacity) {
            (Some(weights), Some(capacity)) if !is_baseline => lec::fit(shape, weights, capacity),
            _ => shape.draft(&self.untilted, force_data),
        }?;
        if let Some(limit) = self.limit.filter(|_| draft.carries_data() || force_data) {
            draft = within::fit(draft, shape, &self.untilted, limit)?;
        }
        if !draft.carries_data() {
            return Err(NO_DATA);
        }
        Ok(draft)
    }

    /// The best code of any of these shapes; of equally good ones the first.
    pub(super) fn fit_best(&self, shapes: impl IntoIterator<Item = Shape>) -> Result<Draft> {
        let mut best = Err(NO_DATA);
        for shape in shapes {
            match (self.fit(shape), &best) {
                (Ok(draft), Ok(other)) if self.loss(&draft) > self.loss(other) - 1e-12 => {}
                (Ok(draft), _) => best = Ok(draft),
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
        match (self.weights, self.capacity) {
            (Some(weights), Some(capacity)) => 1.0 - lec::throughput(draft, weights) / capacity,
            _ => draft.divergence(&self.untilted),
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
