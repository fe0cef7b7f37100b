//! AVX2 and AVX-512.
//!
//! Every intrinsic here is called through a value that exists only where the CPU has it.

use std::arch::x86_64::*;

use super::{ByteTable, Simd};

/// Proof that the CPU has AVX2, FMA, BMI1, BMI2, LZCNT, POPCNT and MOVBE.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

/// Proof that the CPU also has AVX-512 F, CD, BW, DQ, VL, VBMI and VBMI2, as since Ice Lake and Zen 4.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(Avx2);

impl Avx2 {
    pub(crate) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("movbe");
        present.then_some(Self(()))
    }
}

impl Avx512 {
    pub(crate) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512cd")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        Avx2::detect().filter(|_| present).map(Self)
    }

    pub(crate) fn avx2(self) -> Avx2 {
        self.0
    }
}

macro_rules! choose {
    (avx2 $avx2:ident $avx512:ident) => {
        $avx2
    };
    (avx512 $avx2:ident $avx512:ident) => {
        $avx512
    };
}

/// The operations that are one instruction, with the AVX2 and the AVX-512 intrinsic of each.
macro_rules! instructions {
    ($choice:tt) => {
        instructions! {
            $choice
            and: _mm256_and_si256 _mm512_and_si512
            or: _mm256_or_si256 _mm512_or_si512
            xor: _mm256_xor_si256 _mm512_xor_si512
            add32: _mm256_add_epi32 _mm512_add_epi32
            add64: _mm256_add_epi64 _mm512_add_epi64
            max8: _mm256_max_epu8 _mm512_max_epu8
            min16: _mm256_min_epu16 _mm512_min_epu16
            excess16: _mm256_subs_epu16 _mm512_subs_epu16
            left32: _mm256_sllv_epi32 _mm512_sllv_epi32
            right32: _mm256_srlv_epi32 _mm512_srlv_epi32
            left64: _mm256_sllv_epi64 _mm512_sllv_epi64
            right64: _mm256_srlv_epi64 _mm512_srlv_epi64
            shuffle8: _mm256_shuffle_epi8 _mm512_shuffle_epi8
            weigh8: _mm256_maddubs_epi16 _mm512_maddubs_epi16
            weigh16: _mm256_madd_epi16 _mm512_madd_epi16
            distance8: _mm256_sad_epu8 _mm512_sad_epu8
            pack16: _mm256_packus_epi16 _mm512_packus_epi16
            pack32: _mm256_packus_epi32 _mm512_packus_epi32
            zip_low8: _mm256_unpacklo_epi8 _mm512_unpacklo_epi8
            zip_high8: _mm256_unpackhi_epi8 _mm512_unpackhi_epi8
            zip_low32: _mm256_unpacklo_epi32 _mm512_unpacklo_epi32
            zip_high32: _mm256_unpackhi_epi32 _mm512_unpackhi_epi32
        }
    };
    ($choice:tt $($name:ident: $avx2:ident $avx512:ident)*) => {$(
        #[inline(always)]
        fn $name(self, a: Self::Vector, b: Self::Vector) -> Self::Vector {
            // SAFETY: `self` proves that the CPU has the instruction.
            unsafe { choose!($choice $avx2 $avx512)(a, b) }
        }
    )*};
}

impl Simd for Avx2 {
    type Vector = __m256i;
    const LANES: usize = 2;

    instructions!(avx2);

    #[inline(always)]
    fn run<T>(self, job: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt,movbe")]
        fn enabled<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { enabled(job) }
    }

    #[inline(always)]
    unsafe fn load_lanes(self, address: *const u8, stride: usize) -> __m256i {
        // SAFETY: the caller vouches for the places.
        unsafe { _mm256_loadu2_m128i(address.add(stride).cast(), address.cast()) }
    }

    #[inline(always)]
    fn zip_lanes(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe {
            (
                _mm256_permute2x128_si256::<0x20>(a, b),
                _mm256_permute2x128_si256::<0x31>(a, b),
            )
        }
    }

    #[inline(always)]
    fn splat64(self, value: u64) -> __m256i {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { _mm256_set1_epi64x(value as i64) }
    }

    /// A shuffle looks up 16 entries, and gives zero for a negative index. So as the index counts
    /// down by rows, the shuffles pick up the chained rows down to its own.
    #[inline(always)]
    fn look_up(self, table: &ByteTable, indices: __m256i) -> __m256i {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            let mut index = _mm256_and_si256(indices, _mm256_set1_epi8(127));
            let mut halves = [_mm256_setzero_si256(); 2];
            for row in 0..8 {
                for (half, sum) in halves.iter_mut().enumerate() {
                    let row = self.splat128(&table.chained[8 * half + row]);
                    *sum = self.xor(*sum, self.shuffle8(row, index));
                }
                index = _mm256_sub_epi8(index, _mm256_set1_epi8(16));
            }
            _mm256_blendv_epi8(halves[0], halves[1], indices)
        }
    }
}

impl Simd for Avx512 {
    type Vector = __m512i;
    const LANES: usize = 4;

    instructions!(avx512);

    #[inline(always)]
    fn run<T>(self, job: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt,movbe")]
        #[target_feature(enable = "avx512f,avx512cd,avx512bw,avx512dq,avx512vl")]
        #[target_feature(enable = "avx512vbmi,avx512vbmi2")]
        fn enabled<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { enabled(job) }
    }

    #[inline(always)]
    unsafe fn load_lanes(self, address: *const u8, stride: usize) -> __m512i {
        // SAFETY: the caller vouches for the places.
        unsafe {
            let low = self.0.load_lanes(address, stride);
            let high = self.0.load_lanes(address.add(2 * stride), stride);
            _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high)
        }
    }

    #[inline(always)]
    fn zip_lanes(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            let low = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11);
            let high = _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15);
            (
                _mm512_permutex2var_epi64(a, low, b),
                _mm512_permutex2var_epi64(a, high, b),
            )
        }
    }

    #[inline(always)]
    fn splat64(self, value: u64) -> __m512i {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { _mm512_set1_epi64(value as i64) }
    }

    #[inline(always)]
    fn look_up(self, table: &ByteTable, indices: __m512i) -> __m512i {
        let plain = &table.plain;
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            let low = _mm512_permutex2var_epi8(self.load(plain), indices, self.load(&plain[64..]));
            let high = _mm512_permutex2var_epi8(
                self.load(&plain[128..]),
                indices,
                self.load(&plain[192..]),
            );
            _mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), low, high)
        }
    }
}
