//! SSE2, which every x86-64 CPU has. These are the operations that the compiler would split into
//! scalars where a kernel has a frame to each element.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::Simd;
use super::operations::intrinsics;
use super::x86::methods;

#[derive(Clone, Copy)]
pub(crate) struct Sse2;

impl Simd for Sse2 {
    type Vector = __m128i;

    intrinsics! {
        and(a, b) = _mm_and_si128(a, b);
        or(a, b) = _mm_or_si128(a, b);
        add32(a, b) = _mm_add_epi32(a, b);
        sub32(a, b) = _mm_sub_epi32(a, b);
        above32(a, b) = _mm_cmpgt_epi32(a, b);
        select32(sign, a, b) = {
            let negative = _mm_srai_epi32::<31>(sign);
            _mm_or_si128(_mm_and_si128(negative, a), _mm_andnot_si128(negative, b))
        };
        min32(a, b) = {
            let top = _mm_set1_epi32(i32::MIN);
            Sse2.select32(_mm_cmpgt_epi32(_mm_xor_si128(a, top), _mm_xor_si128(b, top)), b, a)
        };
        min_signed32(a, b) = Sse2.select32(Sse2.above32(a, b), b, a);
        max_signed32(a, b) = Sse2.select32(Sse2.above32(a, b), a, b);
        add_f64(a, b) = _mm_add_pd(a, b);
        sub_f64(a, b) = _mm_sub_pd(a, b);
        mul_f64(a, b) = _mm_mul_pd(a, b);
        div_f64(a, b) = _mm_div_pd(a, b);
        mul_add_f64(a, b, c) = _mm_add_pd(_mm_mul_pd(a, b), c);
        min_f64(a, b) = _mm_min_pd(a, b);
        zip_low32(a, b) = _mm_unpacklo_epi32(a, b);
        zip_high32(a, b) = _mm_unpackhi_epi32(a, b);
        zip_low64(a, b) = _mm_unpacklo_epi64(a, b);
        zip_high64(a, b) = _mm_unpackhi_epi64(a, b);
        left32(a, count) = each_count(count, |count| _mm_sll_epi32(a, count));
        right32(a, count) = each_count(count, |count| _mm_srl_epi32(a, count));
    }

    methods! {
        fn any_negative32(self, a: __m128i) -> bool { _mm_movemask_ps(cast(a)) != 0 }
        fn splat32(self, value: u32) -> __m128i { _mm_set1_epi32(value as i32) }
        fn split64(self, pair: impl Fn(usize) -> u64) -> [__m128i; 2] {
            let two = |i: usize| _mm_castsi128_ps(_mm_set_epi64x(pair(i + 1) as i64, pair(i) as i64));
            let (a, b) = (two(0), two(2));
            cast([_mm_shuffle_ps::<0x88>(a, b), _mm_shuffle_ps::<0xdd>(a, b)])
        }
    }
}

/// Shifts each element by its own count, with a `shift` of all by one count of 64 bits.
#[inline(always)]
fn each_count(counts: __m128i, shift: impl Fn(__m128i) -> __m128i) -> __m128i {
    // SAFETY: every x86-64 CPU has these instructions.
    unsafe {
        let (low, by) = (_mm_unpacklo_epi32(counts, _mm_setzero_si128()), |count| {
            _mm_castsi128_ps(shift(count))
        });
        let high = _mm_unpackhi_epi32(counts, _mm_setzero_si128());
        let first = _mm_movelh_ps(by(low), by(_mm_srli_epi64::<32>(counts)));
        let second = _mm_movehl_ps(by(_mm_srli_si128::<12>(counts)), by(high));
        _mm_castps_si128(_mm_shuffle_ps::<0xcc>(first, second))
    }
}
