//! The families of matchers. Each has a folder with its [`About`], mapping, file, design and
//! oracle, and implements the traits here. The rest of the crate sees a [`Mapping`].

mod capped;
mod ccdm;
mod cost;
pub(crate) mod file;
pub(crate) mod fit;
mod frames;
mod kind;
pub(crate) mod prefix;
mod radix;
pub(crate) mod request;
pub(crate) mod rivals;
pub(crate) mod rom;
pub(crate) mod slow;
pub(crate) mod sphere;
pub(crate) mod steered;
pub(crate) mod target;
mod task;
pub(crate) mod tree;
pub(crate) mod units;
mod version1;
mod version2;

use std::io;
use std::ops::Deref;
use std::sync::Arc;

use self::ccdm::Ccdm;
use self::file::Out;
use self::fit::Census;
use self::kind::Parameters;
pub use self::kind::{MatcherKind, Precision, TreeLayer};
use self::prefix::Prefix;
pub use self::prefix::design::{Method, ghc};
pub(crate) use self::prefix::design::{best_block, block_count, longest_block};
use self::prefix::reader::Reader;
pub use self::prefix::word::Word;
use self::radix::Radix;
use self::request::{Group, Request};
use self::rom::{Hardware, bits_of};
use crate::hash::Hash;
use crate::kernel::coder::{DematchFrames, MatchFrames};
use crate::once::Once;

use self::slow::SlowPath;
use self::sphere::Sphere;
use self::steered::Steered;
use self::target::Target;
use self::tree::Tree;
use crate::kernel::Backend;
use crate::{CodebookDefect, FrameSize, Pmf, Result, Symbol, limits};

/// A mapping from a file, and its points.
type Loaded = Result<(Mapping, Option<Vec<f64>>)>;

type Design = fn(&Pmf, FrameSize, &Request) -> Result<Mapping>;

/// What a family says of itself. Whatever depends on the family before there is a code asks here.
pub(crate) struct About {
    /// Designs its frames for a target, if it can be asked for by name. Unless the request has its
    /// `frame_bits`, the bits of the size are only a default.
    pub design: Option<Design>,
    /// Reads its file of version 2. Only the families of version 1 have none.
    pub read: Option<fn(MatcherKind, &[u8]) -> Loaded>,
    /// The options that it takes, of those that not all families do.
    pub options: &'static [Group],
    /// Whether its symbols have their PMF only if the data is uniform.
    pub needs_scrambler: bool,
    /// Whether its design may turn on the target's last digits, or fall far short of the best.
    pub is_heuristic: bool,
    /// Whether its tables grow so fast with a frame that a PAS layout keeps frames short.
    pub has_short_frames: bool,
    /// If only some lengths of a frame suit it: the longest of these up to a bound.
    pub good_length: Option<fn(usize) -> usize>,
}

impl MatcherKind {
    pub(crate) fn about(self) -> &'static About {
        match self {
            Self::Prefix => &prefix::ABOUT,
            Self::Steered => &steered::ABOUT,
            Self::Radix => &radix::ABOUT,
            Self::Ess | Self::Oess => &sphere::ABOUT,
            Self::Ccdm => &ccdm::ABOUT,
            Self::Tree => &tree::ABOUT,
        }
    }
}

/// A validated code of any family.
pub(crate) trait Code {
    fn kind(&self) -> MatcherKind;

    /// Adds to `counts` how often each symbol is expected to occur in a word or frame.
    fn count_symbols(&self, counts: &mut [f64]);

    /// Adds a number that no other family uses, and then the integers that fix the mapping.
    fn hash(&self, hash: &mut Hash);

    /// Writes its own keys of the codebook file.
    fn write(&self, out: &mut Out) -> io::Result<()>;

    /// The memory of the tables in which its matcher looks up, for symbols of the least width.
    fn table_bytes(&self) -> usize;

    fn parameters(&self) -> Parameters {
        Parameters::default()
    }

    /// Why its frames take a plain path on every CPU, if they do. `alphabet` is that of the code.
    fn slow_path(&self, _alphabet: usize) -> Option<SlowPath> {
        None
    }

    #[cfg(any(test, fuzzing))]
    fn oracle(&self) -> Box<dyn Oracle>;
}

/// A code that maps exactly K bits to exactly N symbols.
trait FrameCode: Code {
    /// The frames that its coders work on side by side.
    fn lanes(&self) -> usize {
        1
    }

    fn size(&self) -> FrameSize;

    fn matcher<S: Symbol>(&self, backend: Backend) -> Box<dyn MatchFrames<S>>;

    fn dematcher<S: Symbol>(&self, backend: Backend) -> Box<dyn DematchFrames<S>>;

    /// The ROM that its matcher needs, as the manual defines it, for symbols of so many bits.
    fn storage_bits(&self, symbol_bits: usize) -> u64;

    fn hardware(&self) -> Hardware<'_> {
        Hardware::default()
    }

    /// A test of fit of its own, in place of the one that the simulator has for any frames.
    fn census<S: Symbol>(&self, _alphabet: usize) -> Option<Arc<dyn Census<S> + '_>> {
        None
    }
}

/// A mapping as the manual defines it, slow and plain. It shares no code with the coders.
#[cfg(any(test, fuzzing))]
pub(crate) trait Oracle {
    /// The word or frame of the next `bits`, of which it takes no more than it needs.
    fn unit(&self, bits: &mut dyn Iterator<Item = bool>) -> Vec<u16>;

    /// The bits that one whole frame dematches to, valid or not, or those of the word that
    /// `symbols` begin with. If they end inside a word, the error is its start after substitution.
    fn bits(&self, symbols: &[u16]) -> Result<Vec<bool>, Vec<u16>>;
}

macro_rules! frame_families {
    ($($family:ident),*) => {
        #[allow(private_interfaces)]
        pub(crate) enum Frames {
            $($family($family)),*
        }

        $(impl From<$family> for Family {
            fn from(code: $family) -> Self {
                Self::Frames(Frames::$family(code))
            }
        })*

        impl Frames {
            fn code(&self) -> &(dyn Code + 'static) {
                match self { $(Self::$family(code) => code),* }
            }

            pub fn shape(&self) -> FrameShape {
                let (size, lanes) = match self { $(Self::$family(code) => (code.size(), code.lanes())),* };
                let batch = (1usize << 14).div_ceil(size.symbols).next_multiple_of(lanes);
                FrameShape { size, batch }
            }

            pub fn matcher<S: Symbol>(&self, backend: Backend) -> Box<dyn MatchFrames<S>> {
                match self { $(Self::$family(code) => code.matcher(backend)),* }
            }

            pub fn dematcher<S: Symbol>(&self, backend: Backend) -> Box<dyn DematchFrames<S>> {
                match self { $(Self::$family(code) => code.dematcher(backend)),* }
            }

            fn storage_bits(&self, symbol_bits: usize) -> u64 {
                match self { $(Self::$family(code) => code.storage_bits(symbol_bits)),* }
            }

            pub fn hardware(&self) -> Hardware<'_> {
                match self { $(Self::$family(code) => code.hardware()),* }
            }

            fn census<S: Symbol>(&self, alphabet: usize) -> Option<Arc<dyn Census<S> + '_>> {
                match self { $(Self::$family(code) => code.census(alphabet)),* }
            }
        }
    };
}

frame_families!(Steered, Radix, Sphere, Ccdm, Tree);

#[derive(Clone, Copy)]
pub(crate) struct FrameShape {
    pub size: FrameSize,
    /// A number of frames that is worth a call, and that fits the cache.
    pub batch: usize,
}

enum Family {
    Prefix(Prefix),
    Frames(Frames),
}

impl From<Prefix> for Family {
    fn from(prefix: Prefix) -> Self {
        Self::Prefix(prefix)
    }
}

/// The mapping between bits and symbols, of whichever family. Its methods, with those of its
/// [`Code`], are those of [`Codebook`](crate::Codebook).
pub(crate) struct Mapping {
    alphabet: usize,
    family: Family,
    symbol_pmf: Once<Pmf>,
    hash: Once<u64>,
}

impl Mapping {
    /// `code` must have been validated for this `alphabet`.
    fn new(alphabet: usize, code: impl Into<Family>) -> Result<Self> {
        check_alphabet(alphabet)?;
        Ok(Self {
            alphabet,
            family: code.into(),
            symbol_pmf: Once::new(),
            hash: Once::new(),
        })
    }

    /// The best code for `target` that `request`, which has been checked, allows.
    pub fn design(target: &Target, request: &Request) -> Result<Self> {
        match request.frame_symbols {
            Some(symbols) => frames::design(target, request, symbols),
            None => prefix::design::design(target, request),
        }
    }

    /// The mapping in a codebook file of this format version, and its points.
    pub fn read(version: u64, text: &[u8]) -> Loaded {
        match version {
            1 => version1::read(text),
            2 => version2::read(text),
            _ => Err(CodebookDefect::UnknownVersion { version }.into()),
        }
    }

    fn prefix(&self) -> Option<&Prefix> {
        match &self.family {
            Family::Prefix(prefix) => Some(prefix),
            Family::Frames(_) => None,
        }
    }

    pub fn frames(&self) -> Option<&Frames> {
        match &self.family {
            Family::Prefix(_) => None,
            Family::Frames(frames) => Some(frames),
        }
    }

    pub fn alphabet(&self) -> usize {
        self.alphabet
    }

    pub fn words(&self) -> impl Iterator<Item = Word<'_>> {
        let books = self.prefix().into_iter().map(|prefix| &*prefix.book);
        books.flat_map(|book| (0..book.words().len()).map(move |word| Word::new(book, word)))
    }

    pub fn block(&self) -> Option<usize> {
        self.prefix()?.book.block()
    }

    pub fn frame(&self) -> Option<FrameSize> {
        Some(self.frames()?.shape().size)
    }

    pub fn storage_bits(&self) -> Option<u64> {
        Some(self.frames()?.storage_bits(bits_of(self.alphabet - 1)))
    }

    /// The symbols in a frame or a block.
    pub fn unit(&self) -> Option<usize> {
        self.frame().map(|size| size.symbols).or(self.block())
    }

    pub fn rate(&self) -> f64 {
        let (bits, symbols) = match &self.family {
            Family::Prefix(prefix) => prefix.book.mean_lengths(),
            Family::Frames(frames) => {
                let size = frames.shape().size;
                (size.bits as f64, size.symbols as f64)
            }
        };
        bits / symbols
    }

    pub fn symbol_pmf(&self) -> &Pmf {
        self.symbol_pmf.get_or_init(|| {
            let mut counts = vec![0.0; self.alphabet];
            self.count_symbols(&mut counts);
            Pmf::new(counts).expect("a valid code writes symbols of its alphabet")
        })
    }

    pub fn hash(&self) -> u64 {
        *self.hash.get_or_init(|| {
            let mut hash = Hash::START;
            hash.numbers([self.alphabet]);
            Code::hash(&**self, &mut hash);
            hash.0
        })
    }

    /// The family's own test of fit. Every code without frames has one.
    pub fn census<S: Symbol>(&self) -> Option<Arc<dyn Census<S> + '_>> {
        match &self.family {
            Family::Prefix(prefix) => {
                Some(Arc::new(Reader::of_stream(&prefix.book, self.alphabet)))
            }
            Family::Frames(frames) => frames.census(self.alphabet),
        }
    }
}

impl Deref for Mapping {
    type Target = dyn Code;

    fn deref(&self) -> &Self::Target {
        match &self.family {
            Family::Prefix(prefix) => prefix,
            Family::Frames(frames) => frames.code(),
        }
    }
}

fn check_alphabet(alphabet: usize) -> Result<()> {
    limits::check("symbols in the alphabet", alphabet, limits::ALPHABET)
}
