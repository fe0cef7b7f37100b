//! The instruction sets that the kernels are built for, and the choice among them.

#[cfg(target_arch = "aarch64")]
use super::neon::Neon;
#[cfg(target_arch = "x86_64")]
use super::x86::{Avx2, Avx512};
use super::{Plain, Simd};
use crate::{Error, Result};

/// A set of kernels. One that needs more than the baseline can be built only where the CPU has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
    /// Plain arrays on the paths of AVX-512.
    #[cfg(any(test, fuzzing))]
    Wide(Plain<4>),
}

/// Evaluates `$job`, compiled for a back end, with `$simd` bound to its [`Simd`]. With `else`, the
/// portable back end evaluates what follows instead. With `baseline`, it has the vectors of
/// [`BASELINE`](super::BASELINE).
macro_rules! dispatch {
    (baseline $backend:expr, |$simd:ident| $job:expr) => {
        dispatch!($backend, |$simd| $job, else {
            let $simd = $crate::kernel::simd::BASELINE;
            dispatch!(@ $simd, $job)
        })
    };
    ($backend:expr, |$simd:ident| $job:expr) => {
        dispatch!($backend, |$simd| $job, else {
            let $simd = $crate::kernel::simd::Plain::<1>;
            dispatch!(@ $simd, $job)
        })
    };
    ($backend:expr, |$simd:ident| $job:expr, else $scalar:expr) => {
        match $backend {
            $crate::kernel::Backend::Portable => $scalar,
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Backend::Avx2($simd) => dispatch!(@ $simd, $job),
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Backend::Avx512($simd) => dispatch!(@ $simd, $job),
            #[cfg(target_arch = "aarch64")]
            $crate::kernel::Backend::Neon($simd) => dispatch!(@ $simd, $job),
            #[cfg(any(test, fuzzing))]
            $crate::kernel::Backend::Wide($simd) => dispatch!(@ $simd, $job),
        }
    };
    (@ $simd:ident, $job:expr) => {
        $crate::kernel::simd::Simd::run($simd, #[inline(always)] || $job)
    };
}
pub(in crate::kernel) use dispatch;

impl Backend {
    /// The back ends that this CPU runs, slowest first.
    pub(crate) fn detected() -> impl Iterator<Item = Self> {
        let all = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            Neon::detect().map(Self::Neon),
        ];
        all.into_iter().flatten()
    }

    /// Those, and the one that only tests use.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        Self::detected().chain([Self::Wide(Plain)])
    }

    /// The back end that `DYADIX_BACKEND` names, or else the fastest.
    pub(crate) fn chosen() -> Result<Self> {
        let Some(name) = std::env::var_os("DYADIX_BACKEND").filter(|name| !name.is_empty()) else {
            return Ok(Self::detected().last().unwrap_or(Self::Portable));
        };
        let reason = match name.to_str() {
            Some("avx2") => "DYADIX_BACKEND is avx2, which this CPU cannot run; portable works",
            Some("avx512") => "DYADIX_BACKEND is avx512, which this CPU cannot run; try avx2",
            _ => {
                "DYADIX_BACKEND must be portable, avx2 or avx512, neon on ARM, or unset for the fastest"
            }
        };
        let found = Self::detected().find(|backend| name == backend.name());
        found.ok_or(Error::Incompatible { reason })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            #[cfg(any(test, fuzzing))]
            Self::Wide(_) => "wide",
        }
    }

    /// The bytes in a vector.
    pub(in crate::kernel) fn bytes(self) -> usize {
        dispatch!(self, |simd| size_of_val(&simd.splat32(0)))
    }

    /// Whether it looks up and compresses 64 bytes at a stroke, as AVX-512 does.
    pub(in crate::kernel) fn has_byte_operations(self) -> bool {
        self.bytes() == super::WIDEST
    }

    /// The back end for work that fills no more than 32 bytes.
    pub(in crate::kernel) fn narrower(self) -> Self {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(cpu) => Self::Avx2(cpu.avx2()),
            _ => self,
        }
    }

    /// Runs a `job` without vectors, with the scalar instructions of this back end.
    #[inline(always)]
    pub(crate) fn run<T>(self, job: impl FnOnce() -> T) -> T {
        match self.narrower() {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(cpu) => cpu.run(job),
            _ => Plain::<1>.run(job),
        }
    }
}

/// Returns `value`, which the compiler must have in a register here. Without it, the compiler
/// starts all lanes of a step before it finishes any, and runs out of registers.
#[inline(always)]
pub(in crate::kernel) fn settled(#[allow(unused_mut)] mut value: u64) -> u64 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: it has no instructions.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) value, options(nomem, nostack, preserves_flags));
    }
    value
}

/// Asks for the cache line at `address`, which need not be valid.
#[inline(always)]
pub(in crate::kernel) fn prefetch(#[allow(unused_variables)] address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing that the program sees, and never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
}
