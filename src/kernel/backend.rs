//! The instruction sets that the kernels are built for.

#[cfg(target_arch = "x86_64")]
use super::simd::{Avx2, Avx512, Simd};

/// A set of kernels. One that needs more than the baseline can be built only where the CPU has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Backend {
    /// Every back end that this CPU runs, slowest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let tuned = [
            Avx2::detect().map(Self::Avx2),
            Avx512::detect().map(Self::Avx512),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let tuned = [None];
        [Self::Portable]
            .into_iter()
            .chain(tuned.into_iter().flatten())
    }

    pub(crate) fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::Portable)
    }

    /// Whether a table of 256 bytes fits the registers. AVX2 can make do, but no faster than with
    /// scalar loads; it does so in tests only, so that any CPU tests the kernel that uses this.
    pub(super) fn has_byte_tables(self) -> bool {
        match self {
            Self::Portable => false,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => cfg!(any(test, fuzzing)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => true,
        }
    }

    #[cfg(target_arch = "x86_64")]
    pub(super) fn avx2(self) -> Option<Avx2> {
        match self {
            Self::Portable => None,
            Self::Avx2(cpu) => Some(cpu),
            Self::Avx512(cpu) => Some(cpu.avx2()),
        }
    }

    /// Runs a scalar `job` compiled for this back end, as far as it is inlined.
    #[inline(always)]
    pub(super) fn run<T>(self, job: impl FnOnce() -> T) -> T {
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
