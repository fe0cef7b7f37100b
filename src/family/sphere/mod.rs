//! Enumerative sphere shaping: the frames within an energy, in lexicographic order.
//!
//! ESS sends the frame whose rank is the data. OESS ranks the frames of the top energy last, so
//! that the 2ᴷ in use are those of least energy.

mod coder;
pub(crate) mod design;
mod energies;
mod enumeration;
mod exact;
mod levels;
#[cfg(any(test, fuzzing))]
mod oracle;
mod rom;
#[cfg(test)]
mod tests;
mod trellis;
mod usage;

use std::io::{self, Write};
use std::sync::Arc;

use serde::Deserialize;

use self::coder::{Coder, Fast};
use self::enumeration::Enumeration;
use self::exact::Offsets;
use self::levels::Levels;
use self::trellis::{Counts, Shape, Trellis, significant};
use self::usage::Usage;
use super::capped::{Capped, Item};
use super::file::{Out, value};
use super::kind::{MatcherKind, Parameters, Precision};
use super::rom::Hardware;
use super::slow::{EXACT_BITS, Remedy, SlowPath};
use super::{About, Code, FrameCode, Group, Mapping, version2};
use crate::frame_size::FrameSize;
use crate::hash::Hash;
use crate::kernel::Backend;
use crate::kernel::coder::{DematchFrames, MatchFrames};
use crate::kernel::sphere::{
    Corridor, DematchTable, LANES, MatchTable, PRECISION, SYMBOLS, WindowDematcher, WindowMatcher,
};
use crate::once::Once;
use crate::{Error, Result, Symbol, limits};

pub(super) const ABOUT: About = About {
    design: Some(|target, size, request| {
        Mapping::new(target.alphabet(), design::design(target, size, request)?)
    }),
    read: Some(|kind, text| version2::read_as(kind, text, Sphere::read)),
    options: &[Group::Precision, Group::ComparedPrecision, Group::Energies],
    needs_scrambler: true,
    is_heuristic: false,
    has_short_frames: true,
    good_length: None,
};

/// The integers that fix a code.
struct Definition {
    /// Whether it is OESS.
    ordered: bool,
    size: FrameSize,
    /// For each symbol; `None` if it is never sent.
    energies: Vec<Option<u64>>,
    max_energy: u64,
    precision: Precision,
}

/// Its keys in the "frame" of a codebook file.
#[derive(Deserialize)]
struct Keys {
    energies: Capped<Option<u64>, { limits::ALPHABET }>,
    max_energy: u64,
    precision: Precision,
}

impl Item for Option<u64> {}

pub(super) struct Sphere {
    definition: Definition,
    code: Arc<Enumeration>,
    usage: Usage,
    matching: Once<Arc<MatchTable>>,
    dematching: Once<Arc<DematchTable>>,
    offsets: Once<Arc<Offsets>>,
}

impl Sphere {
    fn new(definition: Definition) -> Result<Self> {
        let (size, levels) = (definition.size, Levels::new(&definition.energies)?);
        let shape = Shape {
            levels: &levels,
            ordered: definition.ordered,
            length: size.symbols,
            level: levels.level(size.symbols, definition.max_energy)?,
            precision: definition.precision,
        };
        let trellis = Trellis::new(shape)?;
        size.expect_room(trellis.capacity(shape.level))?;
        let code = Enumeration::new(shape, trellis, size);
        Ok(Self {
            definition,
            usage: Usage::new(&code),
            code: Arc::new(code),
            matching: Once::new(),
            dematching: Once::new(),
            offsets: Once::new(),
        })
    }

    fn read(kind: MatcherKind, alphabet: usize, size: FrameSize, keys: Keys) -> Result<Self> {
        let name = "energies, one for each symbol";
        Error::expect_size(name, alphabet, keys.energies.count())?;
        Self::new(Definition {
            ordered: kind == MatcherKind::Oess,
            size,
            energies: keys.energies.all(name)?,
            max_energy: keys.max_energy,
            precision: keys.precision,
        })
    }

    /// The bytes of the table of offsets, if that loop can run the code.
    fn offset_bytes(&self) -> Option<usize> {
        let is_exact = self.definition.precision == Precision::Exact;
        let bytes = is_exact.then(|| Offsets::bytes(&self.code, &self.usage.corridor))?;
        bytes.filter(|&bytes| bytes <= limits::SPHERE_BYTES)
    }

    /// What the tables of the windows are made from, if these can run the code.
    fn corridor(&self) -> Option<Corridor<'_>> {
        let trellis = &self.code.trellis;
        let Counts::Short(counts) = &trellis.counts else {
            return None;
        };
        let corridor = Corridor {
            size: self.code.size,
            precision: significant(self.definition.precision)?,
            counts,
            width: trellis.width,
            symbols: &self.code.symbols,
            steps: &trellis.steps,
            roots: self.code.roots.clone(),
            states: &self.usage.corridor,
        };
        corridor.suits(limits::SPHERE_BYTES).then_some(corridor)
    }

    fn coder<W>(&self, windows: impl FnOnce(&Corridor) -> W) -> Coder<W> {
        let fast = match self.corridor() {
            Some(corridor) => Fast::Windows(windows(&corridor)),
            None if self.offset_bytes().is_some() => {
                let offsets = || Offsets::new(&self.code, &self.usage.corridor).into();
                Fast::Exact(Arc::clone(self.offsets.get_or_init(offsets)))
            }
            None => Fast::None,
        };
        Coder::new(&self.code, fast)
    }
}

impl FrameCode for Sphere {
    fn lanes(&self) -> usize {
        significant(self.definition.precision).map_or(exact::LANES, |_| LANES)
    }

    fn size(&self) -> FrameSize {
        self.code.size
    }

    fn storage_bits(&self, _: usize) -> u64 {
        let rom = self.rom();
        rom.words as u64 * rom.width() as u64
    }

    fn hardware(&self) -> Hardware<'_> {
        self.described()
    }

    fn matcher<S: Symbol>(&self, backend: Backend) -> Box<dyn MatchFrames<S>> {
        Box::new(self.coder(|corridor| {
            let table = self
                .matching
                .get_or_init(|| MatchTable::new(corridor).into());
            WindowMatcher::new(Arc::clone(table), backend)
        }))
    }

    fn dematcher<S: Symbol>(&self, backend: Backend) -> Box<dyn DematchFrames<S>> {
        Box::new(self.coder(|corridor| {
            let table = self
                .dematching
                .get_or_init(|| DematchTable::new(corridor).into());
            WindowDematcher::new(Arc::clone(table), backend)
        }))
    }
}

impl Code for Sphere {
    fn kind(&self) -> MatcherKind {
        match self.definition.ordered {
            false => MatcherKind::Ess,
            true => MatcherKind::Oess,
        }
    }

    fn count_symbols(&self, counts: &mut [f64]) {
        for (&symbol, taken) in self.code.symbols.iter().zip(&self.usage.steps) {
            counts[usize::from(symbol)] += taken;
        }
    }

    /// Energies that differ by an offset or a factor give the same mapping, and the same hash.
    fn hash(&self, hash: &mut Hash) {
        let (code, family) = (&self.code, 3 + usize::from(self.definition.ordered));
        let precision = significant(self.definition.precision).unwrap_or(0) as usize;
        hash.numbers([
            family,
            code.size.bits,
            code.size.symbols,
            precision,
            code.roots.end,
        ]);
        hash.symbols(&code.symbols);
        hash.numbers(code.trellis.steps.iter().copied());
    }

    fn write(&self, out: &mut Out) -> io::Result<()> {
        value(out, r#" "energies": "#, &self.definition.energies, ", ")?;
        write!(
            out,
            r#""max_energy": {}, "precision": "#,
            self.definition.max_energy
        )?;
        Ok(serde_json::to_writer(out, &self.definition.precision)?)
    }

    fn table_bytes(&self) -> usize {
        let windows = self.corridor().map(|corridor| corridor.matching_bytes());
        self.code.trellis.bytes() + windows.or(self.offset_bytes()).unwrap_or(0)
    }

    fn parameters(&self) -> Parameters {
        Parameters {
            precision: Some(self.definition.precision),
            max_energy: Some(self.definition.max_energy),
            ..Parameters::default()
        }
    }

    fn slow_path(&self, _: usize) -> Option<SlowPath> {
        let is_short = self.offset_bytes().is_some() && self.code.size.bits <= EXACT_BITS;
        if is_short || self.corridor().is_some() {
            return None;
        }
        let (cause, remedy) = match (self.code.symbols.len(), self.definition.precision) {
            (count, _) if count > SYMBOLS => (
                format!("they use {count} symbols, and the fast kernels take {SYMBOLS}"),
                Remedy::OtherMatcher,
            ),
            (_, Precision::Exact) => ("their arithmetic is exact".into(), Remedy::Precision(None)),
            (_, Precision::Bits(bits)) if bits > PRECISION => (
                format!("their precision is {bits}, and the fast kernels take {PRECISION}"),
                Remedy::Precision(Some(PRECISION)),
            ),
            _ => (
                "their sphere is too large for the fast kernels".into(),
                Remedy::SmallerSphere,
            ),
        };
        Some(SlowPath { cause, remedy })
    }

    #[cfg(any(test, fuzzing))]
    fn oracle(&self) -> Box<dyn super::Oracle> {
        Box::new(oracle::Textbook::new(&self.definition))
    }
}
