//! The names of the families, and the parameters that tell their codes apart.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

/// A family of distribution matchers. Reports and files write its name in lower case.
///
/// ```
/// use dyadix::{Designer, MatcherKind, Pmf};
///
/// let designer = Designer::new(Pmf::maxwell_boltzmann(4, 1.75)?);
/// assert_eq!(designer.codebook()?.matcher(), MatcherKind::Prefix);
/// assert_eq!(designer.frame_symbols(16).codebook()?.matcher(), MatcherKind::Steered);
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MatcherKind {
    /// A prefix-free code of variable rate: a block code, or tuned words.
    Prefix,
    /// Frames of prefix-free codes, among which a table steers.
    Steered,
    /// Frames that write their bits as a number in another base. They do not shape, and stand in
    /// where steered frames cannot hold the bits.
    Radix,
    /// Enumerative sphere shaping: the first 2ᴷ frames, in lexicographic order, of those within an
    /// energy bound.
    Ess,
    /// Optimum enumerative sphere shaping: the 2ᴷ frames of least energy.
    Oess,
    /// Constant-composition distribution matching: every frame has the same symbol counts.
    Ccdm,
    /// A tree of look-up tables, as hardware uses: hierarchical distribution matching.
    Tree,
}

impl fmt::Display for MatcherKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The arithmetic of sphere shaping or CCDM. It is written as a number, or as `exact`.
///
/// ```
/// use dyadix::design::Precision;
///
/// assert_eq!("9".parse::<Precision>()?, Precision::Bits(9));
/// assert_eq!(Precision::Exact.to_string(), "exact");
/// # Ok::<(), dyadix::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(
    rename_all = "lowercase",
    expecting = "the precision must be a number of bits or \"exact\""
)]
#[non_exhaustive]
pub enum Precision {
    /// Integers of full length: the textbook mapping.
    Exact,
    /// Numbers with this many significant bits.
    #[serde(untagged)]
    Bits(u32),
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact => f.pad("exact"),
            Self::Bits(bits) => bits.fmt(f),
        }
    }
}

impl FromStr for Precision {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let reason = "the precision must be a number of bits or \"exact\"";
        match text.parse() {
            Ok(bits) => Ok(Self::Bits(bits)),
            Err(_) if text == "exact" => Ok(Self::Exact),
            Err(_) => Err(Error::Incompatible { reason }),
        }
    }
}

/// The shape of the equal tables at one depth of a [tree](MatcherKind::Tree).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub struct TreeLayer {
    /// The fields in an entry, t: one for each child, or in a leaf for each symbol.
    pub fields: usize,
    /// The bits of an address that come from the parent, r.
    pub parent_bits: usize,
    /// The bits of an address that are data, s.
    pub data_bits: usize,
}

/// What a report says of a code beyond its size. Each family sets those that it has.
#[derive(Default)]
pub(crate) struct Parameters {
    pub precision: Option<Precision>,
    pub max_energy: Option<u64>,
    pub composition: Option<Vec<usize>>,
    pub table_bits: Option<usize>,
    pub entry_bits: Option<usize>,
    pub layers: Option<Vec<TreeLayer>>,
}
