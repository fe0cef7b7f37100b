//! AVX2 and AVX-512.
//!
//! Every intrinsic here is called through a value that exists only where the CPU has it.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::Simd;
use super::operations::intrinsics;

/// Proof that the CPU has AVX2, FMA, BMI1, BMI2, LZCNT, POPCNT and MOVBE.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

/// Proof that the CPU also has AVX-512 F, CD, BW, DQ, VL, VBMI and VBMI2, as since Ice Lake and Zen 4.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx512(Avx2);

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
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
    pub(super) fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512cd")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        Avx2::detect().filter(|_| present).map(Self)
    }

    pub(super) fn avx2(self) -> Avx2 {
        self.0
    }
}

/// The operations that are one instruction, with the AVX2 and the AVX-512 intrinsic of each.
macro_rules! single {
    (avx2 $($name:ident $args:tt $avx2:ident $avx512:ident)+) => {
        intrinsics!($($name $args = $avx2 $args;)*);
    };
    (avx512 $($name:ident $args:tt $avx2:ident $avx512:ident)+) => {
        intrinsics!($($name $args = $avx512 $args;)*);
    };
    ($choice:ident) => {
        single! {
            $choice
            and(a, b) _mm256_and_si256 _mm512_and_si512
            or(a, b) _mm256_or_si256 _mm512_or_si512
            xor(a, b) _mm256_xor_si256 _mm512_xor_si512
            max8(a, b) _mm256_max_epu8 _mm512_max_epu8
            xor16(a, b) _mm256_xor_si256 _mm512_xor_si512
            sub16(a, b) _mm256_sub_epi16 _mm512_sub_epi16
            mul16(a, b) _mm256_mullo_epi16 _mm512_mullo_epi16
            max16(a, b) _mm256_max_epu16 _mm512_max_epu16
            abs16(a) _mm256_abs_epi16 _mm512_abs_epi16
            add_saturated16(a, b) _mm256_adds_epi16 _mm512_adds_epi16
            sub_saturated16(a, b) _mm256_subs_epi16 _mm512_subs_epi16
            min16(a, b) _mm256_min_epu16 _mm512_min_epu16
            excess16(a, b) _mm256_subs_epu16 _mm512_subs_epu16
            add32(a, b) _mm256_add_epi32 _mm512_add_epi32
            sub32(a, b) _mm256_sub_epi32 _mm512_sub_epi32
            mul32(a, b) _mm256_mullo_epi32 _mm512_mullo_epi32
            min32(a, b) _mm256_min_epu32 _mm512_min_epu32
            min_signed32(a, b) _mm256_min_epi32 _mm512_min_epi32
            max_signed32(a, b) _mm256_max_epi32 _mm512_max_epi32
            add64(a, b) _mm256_add_epi64 _mm512_add_epi64
            left32(a, b) _mm256_sllv_epi32 _mm512_sllv_epi32
            right32(a, b) _mm256_srlv_epi32 _mm512_srlv_epi32
            right_signed32(a, b) _mm256_srav_epi32 _mm512_srav_epi32
            left64(a, b) _mm256_sllv_epi64 _mm512_sllv_epi64
            right64(a, b) _mm256_srlv_epi64 _mm512_srlv_epi64
            add_f32(a, b) _mm256_add_ps _mm512_add_ps
            sub_f32(a, b) _mm256_sub_ps _mm512_sub_ps
            mul_f32(a, b) _mm256_mul_ps _mm512_mul_ps
            div_f32(a, b) _mm256_div_ps _mm512_div_ps
            mul_add_f32(a, b, c) _mm256_fmadd_ps _mm512_fmadd_ps
            max_f32(a, b) _mm256_max_ps _mm512_max_ps
            min_f32(a, b) _mm256_min_ps _mm512_min_ps
            to_f32(a) _mm256_cvtepi32_ps _mm512_cvtepi32_ps
            add_f64(a, b) _mm256_add_pd _mm512_add_pd
            sub_f64(a, b) _mm256_sub_pd _mm512_sub_pd
            mul_f64(a, b) _mm256_mul_pd _mm512_mul_pd
            div_f64(a, b) _mm256_div_pd _mm512_div_pd
            mul_add_f64(a, b, c) _mm256_fmadd_pd _mm512_fmadd_pd
            min_f64(a, b) _mm256_min_pd _mm512_min_pd
            weigh8(a, b) _mm256_maddubs_epi16 _mm512_maddubs_epi16
            weigh16(a, b) _mm256_madd_epi16 _mm512_madd_epi16
            distance8(a, b) _mm256_sad_epu8 _mm512_sad_epu8
            shuffle8(a, b) _mm256_shuffle_epi8 _mm512_shuffle_epi8
            pack16(a, b) _mm256_packus_epi16 _mm512_packus_epi16
            pack32(a, b) _mm256_packus_epi32 _mm512_packus_epi32
            zip_low8(a, b) _mm256_unpacklo_epi8 _mm512_unpacklo_epi8
            zip_high8(a, b) _mm256_unpackhi_epi8 _mm512_unpackhi_epi8
            zip_low32(a, b) _mm256_unpacklo_epi32 _mm512_unpacklo_epi32
            zip_high32(a, b) _mm256_unpackhi_epi32 _mm512_unpackhi_epi32
            zip_low64(a, b) _mm256_unpacklo_epi64 _mm512_unpacklo_epi64
            zip_high64(a, b) _mm256_unpackhi_epi64 _mm512_unpackhi_epi64
        }
    };
}

/// Methods whose bodies call intrinsics.
macro_rules! methods {
    ($($($keyword:ident)+ ($($argument:tt)*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        $($keyword)+($($argument)*) -> $result {
            // SAFETY: `self` proves that the CPU has the instructions, and the caller of an unsafe
            // method vouches for its addresses.
            unsafe { $body }
        }
    )*};
}

pub(super) use methods;

impl Simd for Avx2 {
    type Vector = __m256i;

    #[inline(always)]
    fn run<T>(self, job: impl FnOnce() -> T) -> T {
        #[inline(never)]
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt,movbe")]
        fn enabled<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { enabled(job) }
    }

    single!(avx2);

    intrinsics! {
        halve16(a) = _mm256_srli_epi16::<1>(a);
        upper16(a) = _mm256_srli_epi16::<8>(a);
        negate16(a, sign) = _mm256_sign_epi16(a, _mm256_or_si256(sign, _mm256_set1_epi16(1)));
        above32(a, b) = _mm256_cmpgt_epi32(a, b);
        select32(sign, a, b) = _mm256_blendv_ps(b, a, sign);
        mul_high32(a, factor) = {
            let even = _mm256_mul_epu32(a, factor);
            let odd = _mm256_mul_epu32(_mm256_shuffle_epi32::<0xf5>(a), factor);
            _mm256_blend_epi32::<0xaa>(_mm256_shuffle_epi32::<0xf5>(even), odd)
        };
        lacking32(a, bits) = {
            let float = _mm256_cvtepi32_ps(_mm256_andnot_si256(_mm256_srli_epi32::<1>(a), a));
            let exponent = _mm256_srli_epi32::<23>(_mm256_castps_si256(float));
            _mm256_sub_epi32(_mm256_add_epi32(bits, _mm256_set1_epi32(126)), exponent)
        };
    }

    methods! {
        fn splat32(self, value: u32) -> __m256i { _mm256_set1_epi32(value as i32) }
        fn splat64(self, value: u64) -> __m256i { _mm256_set1_epi64x(value as i64) }
        fn any_negative32(self, a: __m256i) -> bool { _mm256_movemask_ps(cast(a)) != 0 }
        fn zip_lanes(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
            [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)]
        }
        fn pick32(self, table: &[u32; 16], wide: bool, places: __m256i) -> __m256i {
            let low = _mm256_permutevar8x32_epi32(self.load(table), places);
            let high = _mm256_permutevar8x32_epi32(self.load(&table[8..]), places);
            if wide { self.select32(_mm256_slli_epi32::<28>(places), high, low) } else { low }
        }
        fn look_up8(self, table: &[u8; 256], wide: bool, indices: __m256i) -> __m256i {
            // A shuffle sees 16 entries. Those from an index's own on are XORed, each with the next.
            let (pieces, zero) = (table.as_chunks().0, self.splat32(0));
            let (places, mut halves) = (self.and(indices, self.splat([127u8; 4])), [zero; 2]);
            for i in 0..8 {
                let places = self.add32(places, self.splat([112 - 16 * i as u8; 4]));
                for (found, pieces) in halves.iter_mut().zip(pieces.chunks(8)) {
                    let next = pieces.get(i + 1).map_or(zero, |next| self.splat128(next));
                    let piece = self.xor(self.splat128(&pieces[i]), next);
                    *found = self.xor(*found, self.shuffle8(piece, places));
                }
            }
            if wide { _mm256_blendv_epi8(halves[0], halves[1], indices) } else { halves[0] }
        }
        fn split64(self, pair: impl Fn(usize) -> u64) -> [__m256i; 2] {
            let pair = |i: usize| pair(i) as i64;
            let a = _mm256_castsi256_ps(_mm256_setr_epi64x(pair(0), pair(1), pair(4), pair(5)));
            let b = _mm256_castsi256_ps(_mm256_setr_epi64x(pair(2), pair(3), pair(6), pair(7)));
            cast([_mm256_shuffle_ps::<0x88>(a, b), _mm256_shuffle_ps::<0xdd>(a, b)])
        }
        unsafe fn load_lanes(self, address: impl Fn(usize) -> *const u8) -> __m256i {
            _mm256_loadu2_m128i(address(1).cast(), address(0).cast())
        }
        unsafe fn store_lanes(self, address: impl Fn(usize) -> *mut u8, vector: __m256i) -> () {
            _mm256_storeu2_m128i(address(1).cast(), address(0).cast(), vector)
        }
    }
}

impl Simd for Avx512 {
    type Vector = __m512i;

    #[inline(always)]
    fn run<T>(self, job: impl FnOnce() -> T) -> T {
        #[inline(never)]
        #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt,movbe")]
        #[target_feature(enable = "avx512f,avx512cd,avx512bw,avx512dq,avx512vl")]
        #[target_feature(enable = "avx512vbmi,avx512vbmi2")]
        fn enabled<T>(job: impl FnOnce() -> T) -> T {
            job()
        }
        // SAFETY: `self` proves that the CPU has these features.
        unsafe { enabled(job) }
    }

    single!(avx512);

    intrinsics! {
        halve16(a) = _mm512_srli_epi16::<1>(a);
        upper16(a) = _mm512_srli_epi16::<8>(a);
        negate16(a, sign) = _mm512_mask_sub_epi16(a, _mm512_movepi16_mask(sign), _mm512_setzero_si512(), a);
        above32(a, b) = _mm512_movm_epi32(_mm512_cmpgt_epi32_mask(a, b));
        select32(sign, a, b) = _mm512_mask_blend_epi32(_mm512_movepi32_mask(sign), b, a);
        mul_high32(a, factor) = {
            let even = _mm512_mul_epu32(a, factor);
            let odd = _mm512_mul_epu32(_mm512_shuffle_epi32::<0xf5>(a), factor);
            _mm512_mask_shuffle_epi32::<0xf5>(odd, 0x5555, even)
        };
        lacking32(a, bits) =
            _mm512_add_epi32(_mm512_lzcnt_epi32(a), _mm512_sub_epi32(bits, _mm512_set1_epi32(32)));
    }

    methods! {
        fn splat32(self, value: u32) -> __m512i { _mm512_set1_epi32(value as i32) }
        fn splat64(self, value: u64) -> __m512i { _mm512_set1_epi64(value as i64) }
        fn any_negative32(self, a: __m512i) -> bool { _mm512_movepi32_mask(a) != 0 }
        fn zip_lanes(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
            let low = _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11);
            let high = _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15);
            [_mm512_permutex2var_epi64(a, low, b), _mm512_permutex2var_epi64(a, high, b)]
        }
        fn pick32(self, table: &[u32; 16], _wide: bool, places: __m512i) -> __m512i {
            _mm512_permutexvar_epi32(places, self.load(table))
        }
        fn look_up8(self, table: &[u8; 256], wide: bool, indices: __m512i) -> __m512i {
            let [a, b, c, d]: [__m512i; 4] = cast(*table);
            let low = _mm512_permutex2var_epi8(a, indices, b);
            let high = _mm512_permutex2var_epi8(c, indices, d);
            if wide { _mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), low, high) } else { low }
        }
        fn fields8(self, numbers: &[u32; 8], places: [u8; 8]) -> __m512i {
            let wide = self.or(_mm512_cvtepu32_epi64(cast(*numbers)), self.splat64(!0 << 32));
            _mm512_multishift_epi64_epi8(self.splat64(cast(places)), wide)
        }
        fn compress8(self, a: __m512i, unwanted: __m512i) -> (__m512i, usize) {
            let kept = _mm512_cmpneq_epi8_mask(a, unwanted);
            (_mm512_maskz_compress_epi8(kept, a), kept.count_ones() as usize)
        }
        fn split64(self, pair: impl Fn(usize) -> u64) -> [__m512i; 2] {
            let eight = |i: usize| cast([0, 1, 4, 5, 8, 9, 12, 13].map(|lane| pair(lane + i)));
            let (a, b) = (eight(0), eight(2));
            cast([_mm512_shuffle_ps::<0x88>(a, b), _mm512_shuffle_ps::<0xdd>(a, b)])
        }
        unsafe fn load_lanes(self, address: impl Fn(usize) -> *const u8) -> __m512i {
            let (low, high) = (self.0.load_lanes(&address), self.0.load_lanes(|i| address(2 + i)));
            _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high)
        }
        unsafe fn store_lanes(self, address: impl Fn(usize) -> *mut u8, vector: __m512i) -> () {
            self.0.store_lanes(&address, _mm512_castsi512_si256(vector));
            self.0.store_lanes(|i| address(2 + i), _mm512_extracti64x4_epi64::<1>(vector))
        }
    }
}
