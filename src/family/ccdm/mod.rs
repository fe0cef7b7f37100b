//! Constant-composition distribution matching: every frame is an arrangement of the same symbols.

mod capacity;
#[cfg(any(test, fuzzing))]
mod oracle;
mod search;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::sync::Arc;

use serde::Deserialize;

use super::capped::Capped;
use super::file::{Out, value};
use super::kind::{MatcherKind, Parameters, Precision};
use super::request::Request;
use super::rom::bits_of;
use super::slow::{EXACT_BITS, Remedy, SlowPath};
use super::{About, Code, FrameCode, Group, Mapping, version2};
use crate::hash::Hash;
use crate::kernel::ccdm::{
    CcdmDematcher, CcdmMatcher, FRAMES, MAX_ALPHABET, MAX_PRECISION, Tables,
};
use crate::kernel::coder::{DematchFrames, MatchFrames};
use crate::kernel::{Backend, BitQueue};
use crate::once::Once;
use crate::{Error, FrameSize, Pmf, Result, Symbol, limits};

pub(super) const ABOUT: About = About {
    design: Some(Ccdm::design),
    read: Some(|kind, text| version2::read_as(kind, text, Ccdm::read)),
    options: &[Group::Precision, Group::Composition],
    needs_scrambler: false,
    is_heuristic: false,
    has_short_frames: false,
    good_length: None,
};

pub(super) struct Ccdm {
    size: FrameSize,
    /// How often each symbol occurs in a frame.
    counts: Vec<u32>,
    /// `None` is exact.
    precision: Option<u32>,
    tables: Once<Arc<Tables>>,
}

/// Its keys in the "frame" of a file.
#[derive(Deserialize)]
struct Keys {
    composition: Capped<u32, { limits::ALPHABET }>,
    precision: Precision,
}

impl Ccdm {
    fn new(size: FrameSize, counts: Vec<u32>, precision: Option<u32>) -> Result<Self> {
        let total = counts
            .iter()
            .map(|&count| count as usize)
            .fold(0, usize::saturating_add);
        Error::expect_size("symbols in the composition", size.symbols, total)?;
        size.expect_room(capacity::max_bits(&counts, precision))?;
        Ok(Self {
            size,
            counts,
            precision,
            tables: Once::new(),
        })
    }

    fn read(_: MatcherKind, alphabet: usize, size: FrameSize, keys: Keys) -> Result<Self> {
        let name = "counts in the composition";
        Error::expect_size(name, alphabet, keys.composition.count())?;
        Self::new(size, keys.composition.all(name)?, checked(keys.precision)?)
    }

    /// The composition of the request, or else the one nearest to `target` that carries the bits.
    fn design(target: &Pmf, size: FrameSize, request: &Request) -> Result<Mapping> {
        let (given, symbols) = (request.precision.map(checked).transpose()?, size.symbols);
        let precision_for = |bits| given.unwrap_or(capacity::default_precision(bits, symbols));
        let counts_for = |bits| match &request.composition {
            Some(counts) => counts.iter().map(|&count| count as u32).collect(),
            None => search::best(
                target,
                symbols,
                capacity::needed(bits, symbols, precision_for(bits)),
            ),
        };
        let mut counts = counts_for(size.bits);
        let nearly_exact = capacity::max_bits(&counts, Some(MAX_PRECISION));
        let mut bits = size.bits;
        if request.frame_bits.is_none() && (request.composition.is_some() || nearly_exact <= bits) {
            let most = capacity::max_bits(&counts, precision_for(nearly_exact)).max(1);
            if request.composition.is_some() || most < bits {
                (bits, counts) = (most, counts_for(most));
            }
        }
        let precision = precision_for(bits.min(nearly_exact));
        if let Some(Some(given)) = given
            && nearly_exact > 0
            && capacity::max_bits(&counts, precision) == 0
        {
            let expected = "higher, or exact: its rounding takes all the bits of the frame";
            return Err(Error::value(
                "the precision of CCDM",
                given.into(),
                expected,
            ));
        }
        let mut code = Self::new(FrameSize::new(bits, symbols)?, counts, precision);
        if let Err(Error::FrameOverfull {
            max_bits,
            precision,
            ..
        }) = &mut code
        {
            *precision = given.flatten().filter(|_| *max_bits < nearly_exact);
        }
        Mapping::new(target.alphabet(), code?)
    }

    fn precision(&self) -> Precision {
        self.precision.map_or(Precision::Exact, Precision::Bits)
    }

    fn tables(&self) -> Arc<Tables> {
        let build = || Tables::new(self.size, &self.counts, self.precision).into();
        self.tables.get_or_init(build).clone()
    }
}

fn checked(precision: Precision) -> Result<Option<u32>> {
    match precision {
        Precision::Exact => Ok(None),
        Precision::Bits(bits @ 2..=MAX_PRECISION) => Ok(Some(bits)),
        Precision::Bits(bits) => Err(Error::value(
            "the precision of CCDM",
            bits.into(),
            "from 2 to 47 bits, or exact",
        )),
    }
}

impl FrameCode for Ccdm {
    fn lanes(&self) -> usize {
        self.precision.map_or(1, |_| FRAMES)
    }

    fn size(&self) -> FrameSize {
        self.size
    }

    fn storage_bits(&self, _: usize) -> u64 {
        let exact = self.precision.is_none();
        let total = exact.then(|| capacity::max_bits(&self.counts, None) + 1);
        (self.counts.len() * bits_of(self.size.symbols) + total.unwrap_or(0)) as u64
    }

    fn matcher<S: Symbol>(&self, backend: Backend) -> Box<dyn MatchFrames<S>> {
        Box::new(CcdmMatcher::new(self.tables(), backend))
    }

    fn dematcher<S: Symbol>(&self, backend: Backend) -> Box<dyn DematchFrames<S>> {
        Box::new(CcdmDematcher::new(self.tables(), backend))
    }
}

impl<S: Symbol> MatchFrames<S> for CcdmMatcher {
    fn run(&mut self, bits: &[u8], start: usize, symbols: &mut [S]) {
        self.run(bits, start, symbols);
    }
}

impl<S: Symbol> DematchFrames<S> for CcdmDematcher {
    fn run(&mut self, symbols: &[S], out: &mut BitQueue, valid: &mut [bool]) {
        self.run(symbols, out, valid);
    }
}

impl Code for Ccdm {
    fn kind(&self) -> MatcherKind {
        MatcherKind::Ccdm
    }

    fn count_symbols(&self, counts: &mut [f64]) {
        for (sum, &count) in counts.iter_mut().zip(&self.counts) {
            *sum += f64::from(count);
        }
    }

    fn hash(&self, hash: &mut Hash) {
        let precision = self.precision.unwrap_or(0) as usize;
        hash.numbers([5, self.size.bits, self.size.symbols, precision]);
        hash.numbers(self.counts.iter().map(|&count| count as usize));
    }

    fn write(&self, out: &mut Out) -> io::Result<()> {
        write!(
            out,
            r#" "precision": {},"#,
            serde_json::json!(self.precision())
        )?;
        value(out, r#" "composition": "#, &self.counts, "")
    }

    fn table_bytes(&self) -> usize {
        self.tables().bytes()
    }

    fn parameters(&self) -> Parameters {
        Parameters {
            precision: Some(self.precision()),
            composition: Some(self.counts.iter().map(|&count| count as usize).collect()),
            ..Parameters::default()
        }
    }

    fn slow_path(&self, _: usize) -> Option<SlowPath> {
        let last = self.counts.iter().rposition(|&count| count > 0)?;
        let (cause, remedy) = match self.precision {
            None if self.size.bits <= EXACT_BITS => return None,
            _ if last >= MAX_ALPHABET => (
                format!(
                    "they use the symbol {last}, and the fast kernels end at {}",
                    MAX_ALPHABET - 1
                ),
                Remedy::OtherMatcher,
            ),
            None => ("their arithmetic is exact".into(), Remedy::Precision(None)),
            Some(_) => return None,
        };
        Some(SlowPath { cause, remedy })
    }

    #[cfg(any(test, fuzzing))]
    fn oracle(&self) -> Box<dyn super::Oracle> {
        Box::new(oracle::Interval::new(
            self.size.bits,
            &self.counts,
            self.precision,
        ))
    }
}
