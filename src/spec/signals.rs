//! Constellations by their name, their points or their columns.

use super::value::{Given, Value};
use crate::Result;
use crate::signal::SignalSet;

/// The columns of a constellation, as `dyadix constellation` names them.
const COLUMNS: [&str; 4] = ["real", "imaginary", "label", "prior"];

impl Given {
    pub fn signal_set(self) -> Result<SignalSet> {
        let set = match &self.value {
            Value::Text(name) => SignalSet::named(name),
            Value::Vector(real) => SignalSet::from_columns(real, None, None, None),
            Value::Matrix(rows) if rows.iter().all(|row| row.len() == 2) => {
                let [real, imaginary] =
                    [0, 1].map(|at| Vec::from_iter(rows.iter().map(|row| row[at])));
                SignalSet::from_columns(&real, Some(&imaginary), None, None)
            }
            Value::Columns(columns) => {
                let [real, imaginary, labels, priors] =
                    COLUMNS.map(|name| Some(&columns.get(name)?[..]));
                match real.filter(|_| columns.keys().all(|name| COLUMNS.contains(&&**name))) {
                    Some(real) => SignalSet::from_columns(real, imaginary, labels, priors),
                    None => {
                        return Err(
                            self.refuse("the column real, and any of imaginary, label and prior")
                        );
                    }
                }
            }
            _ => return Err(self.refuse("a name such as 'qam:32', or points")),
        };
        set.map_err(|error| error.at(self.flag))
    }

    pub fn qam(self) -> Result<SignalSet> {
        let flag = self.flag.clone();
        SignalSet::named(&format!("qam:{}", self.whole()?)).map_err(|error| error.at(flag))
    }
}
