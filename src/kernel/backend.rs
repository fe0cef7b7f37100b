//! The instruction sets that the kernels are built for.

#[cfg(target_arch = "x86_64")]
use super::simd::{Avx2, Avx512, Simd};
use crate::{Error, Result};

/// A set of kernels. One that needs more than the baseline can be built only where the CPU has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    /// AVX2 on the paths that only AVX-512 gains from.
    #[cfg(all(target_arch = "x86_64", any(test, fuzzing)))]
    Narrow(Avx2),
    #[cfg(any(test, fuzzing))]
    Emulated(super::simd::emulated::Emulated),
}

impl Backend {
    /// The back ends that this CPU runs, slowest first.
    pub(crate) fn detected() -> impl Iterator<Item = Self> {
        let all = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
        ];
        all.into_iter().flatten()
    }

    /// Those, and the ones that only tests use.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        let for_tests = [
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Narrow),
            Some(Self::Emulated(super::simd::emulated::Emulated)),
        ];
        Self::detected().chain(for_tests.into_iter().flatten())
    }

    /// The back end that `DYADIX_BACKEND` names, or else the fastest.
    pub(crate) fn chosen() -> Result<Self> {
        let Some(name) = std::env::var_os("DYADIX_BACKEND").filter(|name| !name.is_empty()) else {
            return Ok(Self::detected().last().unwrap_or(Self::Portable));
        };
        let reason = match name.to_str() {
            Some("avx2") => "DYADIX_BACKEND is avx2, which this CPU cannot run; portable works",
            Some("avx512") => "DYADIX_BACKEND is avx512, which this CPU cannot run; try avx2",
            _ => "DYADIX_BACKEND must be portable, avx2 or avx512, or unset for the fastest",
        };
        let found = Self::detected().find(|backend| name == backend.name());
        found.ok_or(Error::Incompatible { reason })
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            _ => "portable",
        }
    }

    /// Whether it takes the paths that need AVX-512's byte operations to be fast.
    pub(super) fn has_byte_operations(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => false,
            _ => !matches!(self, Self::Portable),
        }
    }

    /// The proof that AVX2 may be used, which the AVX-512 back end has too.
    #[cfg(target_arch = "x86_64")]
    pub(super) fn avx2(self) -> Option<Avx2> {
        match self {
            Self::Avx2(cpu) => Some(cpu),
            Self::Avx512(cpu) => Some(cpu.avx2()),
            _ => None,
        }
    }

    /// The proof that AVX-512 may be used.
    #[cfg(target_arch = "x86_64")]
    pub(super) fn avx512(self) -> Option<Avx512> {
        match self {
            Self::Avx512(cpu) => Some(cpu),
            _ => None,
        }
    }

    /// Runs a scalar `job` compiled for this back end, as far as it is inlined.
    #[inline(always)]
    pub(crate) fn run<T>(self, job: impl FnOnce() -> T) -> T {
        #[inline(never)]
        fn portable<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(cpu) = self.avx2() {
            return cpu.run(job);
        }
        portable(job)
    }
}

/// Evaluates `$vector` with `$simd` bound to the back end's [`Simd`], or else `$otherwise`.
macro_rules! with_simd {
    ($backend:expr, |$simd:ident| $vector:expr, $otherwise:expr) => {
        match $backend {
            $crate::kernel::Backend::Portable => $otherwise,
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Backend::Avx2($simd) => $vector,
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Backend::Avx512($simd) => $vector,
            #[cfg(all(target_arch = "x86_64", any(test, fuzzing)))]
            $crate::kernel::Backend::Narrow($simd) => $vector,
            #[cfg(any(test, fuzzing))]
            $crate::kernel::Backend::Emulated($simd) => $vector,
        }
    };
}
pub(super) use with_simd;

/// Returns `value`, which the compiler must have in a register here. Without it, the compiler
/// starts all lanes of a step before it finishes any, and runs out of registers.
#[inline(always)]
pub(super) fn settled(#[allow(unused_mut)] mut value: u64) -> u64 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: it has no instructions.
    unsafe {
        std::arch::asm!("/* {0} */", inout(reg) value, options(nomem, nostack, preserves_flags));
    }
    value
}

/// Asks for the cache line at `address`, which need not be valid.
#[inline(always)]
pub(super) fn prefetch(#[allow(unused_variables)] address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing that the program sees, and never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
}
