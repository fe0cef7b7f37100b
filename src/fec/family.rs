//! The names of codes, and which codes each standard has.

use super::code::Code;
use super::standards::{self, Table};
use crate::{Error, Result};

/// The codes of one standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    Nr,
    Wifi,
    DvbS2,
}

/// A name that leaves the rate open: `nr`, `wifi:N` or `dvb-s2:N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Open {
    pub family: Family,
    /// The bits in a codeword, which NR leaves open too.
    pub n: Option<usize>,
}

impl Open {
    /// Reads an open name. Any other is `None`, and for [`Ldpc::new`](super::Ldpc::new) to judge.
    pub(crate) fn parse(name: &str) -> Option<Self> {
        let (family, sizes) = Family::of(name)?;
        let n = match (family, &sizes[..]) {
            (Family::Nr, "") => None,
            _ => Some(
                sizes
                    .parse()
                    .ok()
                    .filter(|n| family.lengths().contains(n))?,
            ),
        };
        Some(Self { family, n })
    }
}

impl Family {
    /// The family that `name` begins with, and what follows its colon, without spaces.
    pub(crate) fn of(name: &str) -> Option<(Self, String)> {
        let (prefix, sizes) = name.split_once(':').unwrap_or((name, ""));
        let mut all = [Self::Nr, Self::Wifi, Self::DvbS2].into_iter();
        let family = all.find(|family| family.name().eq_ignore_ascii_case(prefix.trim()))?;
        Some((
            family,
            sizes
                .split(',')
                .map(str::trim)
                .collect::<Vec<_>>()
                .join(","),
        ))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Nr => "nr",
            Self::Wifi => "wifi",
            Self::DvbS2 => "dvb-s2",
        }
    }

    /// The lengths of its codewords. NR lists none, as it has them all.
    fn lengths(self) -> &'static [usize] {
        match self {
            Self::Nr => &[],
            Self::Wifi => &[648, 1296, 1944],
            Self::DvbS2 => &[16200, 64800],
        }
    }

    /// The k, the nominal rate and the table of each code of `n` bits, by rising k.
    fn tables(self, n: usize) -> impl Iterator<Item = (usize, &'static str, Table)> {
        let (file, lifting) = match self {
            Self::Nr => ("", 0),
            Self::Wifi => (standards::WIFI, n / 24),
            Self::DvbS2 => (standards::DVB_S2, 360),
        };
        Table::all(file).filter_map(move |table| {
            let (length, rate) = table.title.split_once(',')?;
            (length.parse() == Ok(n)).then(|| (n - lifting * table.height(), rate, table))
        })
    }

    /// The k and the name of each of its codes of `n` bits, by rising k.
    pub(crate) fn codes(self, n: usize) -> Vec<(usize, String)> {
        if self == Self::Nr {
            let sizes = standards::nr_sizes(n);
            return sizes.map(|k| (k, format!("nr:{k},{n}"))).collect();
        }
        let named = |(k, rate, _)| (k, format!("{}:{n},{rate}", self.name()));
        self.tables(n).map(named).collect()
    }

    /// Builds the code whose name ends in `sizes`.
    pub(super) fn code(self, sizes: &str) -> Result<Code> {
        let (name, (first, second)) = (self.name(), sizes.split_once(',').unwrap_or((sizes, "")));
        let colon = if sizes.is_empty() { "" } else { ":" };
        let refuse = |why: String| {
            let message = format!("there is no code {name}{colon}{sizes}: {why}");
            Err(Error::options(message))
        };
        if self == Self::Nr {
            let (Ok(k), Ok(n)) = (first.parse(), second.parse()) else {
                return refuse(
                    "write nr:K,N for K message bits in a codeword of N, as in nr:2000,2400".into(),
                );
            };
            return standards::nr(k, n);
        }
        let Some(n) = first.parse().ok().filter(|n| self.lengths().contains(n)) else {
            let lengths = one_of(self.lengths().iter().map(usize::to_string));
            return refuse(format!("write {name}:N,R, where N is {lengths}"));
        };
        match self.tables(n).find(|&(_, rate, _)| rate == second) {
            Some((k, _, table)) if self == Self::Wifi => Ok(standards::wifi(table, k, n)),
            Some((k, _, table)) => Ok(standards::dvb_s2(table, k, n)),
            None => {
                let rates = one_of(self.tables(n).map(|(_, rate, _)| rate.into()));
                refuse(format!("write {name}:{n},R, where the rate R is {rates}"))
            }
        }
    }
}

fn one_of(choices: impl Iterator<Item = String>) -> String {
    let mut choices = Vec::from_iter(choices);
    let last = choices.pop().unwrap_or_default();
    format!("{} or {last}", choices.join(", "))
}
