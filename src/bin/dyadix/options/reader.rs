//! From options to the library's spec, by way of the table reader.

use std::collections::BTreeMap;
use std::path::Path;

use dyadix::spec::{self, Spec, Value};
use serde::Serialize;

use crate::diagnostics::{Failure, Place, Result, note};
use crate::table::{self, Read, ReadOptions, TableError};

/// Reads the V and M of options, and prints the notes on how they were read.
#[derive(clap::Args)]
#[group(skip)]
pub struct Reader {
    #[command(flatten)]
    options: Option<ReadOptions>,
}

impl Reader {
    /// The spec of `groups`, a tuple of groups of options.
    pub fn spec(&self, groups: impl Serialize) -> Result<Spec> {
        Ok(Spec::new(self.read(groups)?)?)
    }

    /// Whether files are read with no option that says how.
    pub fn is_plain(&self) -> bool {
        self.options.is_none()
    }

    /// The name and the value of each of their options, with the tables read.
    pub fn read(&self, groups: impl Serialize) -> Result<Vec<(String, Value)>> {
        let options = &self.options.clone().unwrap_or_default();
        let (mut named, mut has_read, mut has_read_matrix) = (by_name(groups)?, false, false);
        for (name, value) in &mut named {
            let Value::Text(text) = value else { continue };
            // A file comes first, as on the Windows drive Z.
            let is_table = || !spec::is_channel_name(text) || Path::new(text).exists();
            *value = match name.as_str() {
                "dmc" | "dnc" if !is_table() => continue,
                "constellation" => constellation(text, options)?,
                "dmc" => Value::Dmc(noted(name, table::read_dmc(text, options))?),
                "pmf" => Value::Vector(noted(name, table::read_pmf(text, options))?.into()),
                "dnc" | "cost" | "energies" | "composition" => {
                    Value::Vector(noted(name, table::read_vector(text, options))?)
                }
                _ => continue,
            };
            has_read |= !matches!(value, Value::Text(_));
            has_read_matrix |= name == "dmc";
        }
        let reason = if (options.transpose || options.normalize) && !has_read_matrix {
            "--transpose and --normalize say how to read the matrix of --dmc"
        } else if self.options.is_some() && !has_read {
            "--totals, --order, --header, --index and --decimal say how to read a vector or a matrix"
        } else {
            return Ok(named);
        };
        Err(Failure::Usage(format!("{reason}, and none is given")))
    }
}

/// The value of `--constellation`: a name, or the columns of a file.
pub fn constellation(text: &str, options: &ReadOptions) -> Result<Value> {
    // The library lists the names if this one is misspelt.
    let has_family = ["qam", "psk", "pam"]
        .iter()
        .any(|name| text.to_lowercase().contains(name));
    if has_family && !text.contains(['.', '/']) && !Path::new(text).exists() {
        return Ok(Value::Text(text.into()));
    }
    Ok(Value::Columns(noted(
        "constellation",
        table::read_points(text, options),
    )?))
}

/// The name and the value of each option that is given in `groups`.
pub fn by_name(groups: impl Serialize) -> Result<Vec<(String, Value)>> {
    let groups = serde_json::to_value(groups).and_then(serde_json::from_value);
    let groups: Vec<Option<BTreeMap<_, _>>> =
        groups.map_err(|error| Failure::Usage(error.to_string()))?;
    let all = groups.into_iter().flatten().flatten();
    Ok(all.filter(|(_, value)| *value != Value::None).collect())
}

fn noted<T>(name: &str, read: std::result::Result<Read<T>, TableError>) -> Result<T> {
    let read = read.at(format_args!("--{name}"))?;
    for text in read.notes {
        note(format_args!("--{name}: {text}"));
    }
    Ok(read.value)
}
