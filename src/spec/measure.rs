//! The options of a measurement.

use super::value::{Given, Value, options};
use crate::measure::{Measurement, Reference, Signal, measure};
use crate::modem::SignalSet;
use crate::{Codebook, Error, Result};

options! {
    constellation: SignalSet = Given::signal_set,
    qam: SignalSet = Given::qam,
}

impl Options {
    /// Measures with the points of these options, of a `code`, or else of the sent samples.
    pub fn measure(
        &self,
        sent: Signal,
        received: Signal,
        code: Option<&Codebook>,
    ) -> Result<Vec<Measurement>> {
        let sets = [&self.constellation, &self.qam].into_iter().flatten();
        let mut given = sets.map(Reference::Set).chain(code.map(Reference::Code));
        match (given.next(), given.next()) {
            (first, None) => measure(sent, received, first.unwrap_or(Reference::Sent)),
            _ => Err(Error::options(
                "give only one of --code and --constellation and --qam",
            )),
        }
    }
}
