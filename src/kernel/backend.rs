//! The instruction sets that the kernels are built for.

/// A set of kernels. One that needs more than the baseline can be built only where the CPU has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
}

/// Proof that the CPU has AVX2, BMI1, BMI2 and MOVBE.
#[cfg(target_arch = "x86_64")]
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

impl Backend {
    /// Every back end that this CPU runs, slowest first.
    pub(crate) fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let tuned = (is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("movbe"))
        .then_some(Self::Avx2(Avx2(())));
        #[cfg(not(target_arch = "x86_64"))]
        let tuned = None;
        [Self::Portable].into_iter().chain(tuned)
    }

    pub(crate) fn fastest() -> Self {
        Self::available().last().unwrap_or(Self::Portable)
    }

    /// Runs `job` compiled for this back end, as far as it is inlined. So one source serves all.
    #[inline(always)]
    pub(super) fn run<T>(self, job: impl FnOnce() -> T) -> T {
        #[inline(never)]
        fn portable<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,bmi1,bmi2,movbe")]
        fn avx2<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        match self {
            Self::Portable => portable(job),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: an `Avx2` exists only where the CPU has these features.
            Self::Avx2(_) => unsafe { avx2(job) },
        }
    }
}
