//! NEON, on 64-bit ARM.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::Simd;
use super::operations::intrinsics;

/// Proof that the CPU has NEON, and is little-endian as the kernels expect.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Neon(());

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        cfg!(all(target_feature = "neon", target_endian = "little")).then_some(Self(()))
    }
}

impl Simd for Neon {
    type Vector = uint32x4_t;

    intrinsics! {
        and(a, b) = vandq_u32(a, b);
        or(a, b) = vorrq_u32(a, b);
        xor(a, b) = veorq_u32(a, b);
        max8(a, b) = vmaxq_u8(a, b);
        xor16(a, b) = veorq_u16(a, b);
        sub16(a, b) = vsubq_u16(a, b);
        mul16(a, b) = vmulq_u16(a, b);
        max16(a, b) = vmaxq_u16(a, b);
        halve16(a) = vshrq_n_u16::<1>(a);
        upper16(a) = vshrq_n_u16::<8>(a);
        abs16(a) = vabsq_s16(a);
        add_saturated16(a, b) = vqaddq_s16(a, b);
        sub_saturated16(a, b) = vqsubq_s16(a, b);
        negate16(a, sign) = vbslq_s16(vcltzq_s16(sign), vnegq_s16(a), a);
        min16(a, b) = vminq_u16(a, b);
        excess16(a, b) = vqsubq_u16(a, b);
        add32(a, b) = vaddq_u32(a, b);
        sub32(a, b) = vsubq_u32(a, b);
        mul32(a, b) = vmulq_u32(a, b);
        mul_high32(a, b) = vuzp2q_u32(
            cast(vmull_u32(vget_low_u32(a), vget_low_u32(b))),
            cast(vmull_high_u32(a, b)),
        );
        min32(a, b) = vminq_u32(a, b);
        min_signed32(a, b) = vminq_s32(a, b);
        max_signed32(a, b) = vmaxq_s32(a, b);
        above32(a, b) = vcgtq_s32(a, b);
        select32(sign, a, b) = vbslq_u32(vcltzq_s32(sign), a, b);
        lacking32(a, bits) = vaddq_u32(vclzq_u32(a), vsubq_u32(bits, vdupq_n_u32(32)));
        add64(a, b) = vaddq_u64(a, b);
        // A shift takes the lowest byte of its count as signed, and goes right if that is negative.
        left32(a, count) = vshlq_u32(a, count);
        right32(a, count) = vshlq_u32(a, vnegq_s32(count));
        right_signed32(a, count) = vshlq_s32(a, vnegq_s32(count));
        left64(a, count) = vshlq_u64(a, count);
        right64(a, count) = vshlq_u64(a, vnegq_s64(count));
        add_f32(a, b) = vaddq_f32(a, b);
        sub_f32(a, b) = vsubq_f32(a, b);
        mul_f32(a, b) = vmulq_f32(a, b);
        div_f32(a, b) = vdivq_f32(a, b);
        mul_add_f32(a, b, c) = vfmaq_f32(c, a, b);
        max_f32(a, b) = vmaxnmq_f32(a, b);
        min_f32(a, b) = vminnmq_f32(a, b);
        to_f32(a) = vcvtq_f32_s32(a);
        add_f64(a, b) = vaddq_f64(a, b);
        sub_f64(a, b) = vsubq_f64(a, b);
        mul_f64(a, b) = vmulq_f64(a, b);
        div_f64(a, b) = vdivq_f64(a, b);
        mul_add_f64(a, b, c) = vfmaq_f64(c, a, b);
        min_f64(a, b) = vminnmq_f64(a, b);
        weigh8(a, b) = vpaddq_s16(vmull_s8(vget_low_s8(a), vget_low_s8(b)), vmull_high_s8(a, b));
        weigh16(a, b) = vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b));
        distance8(a, b) = vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vabdq_u8(a, b))));
        shuffle8(a, places) = vqtbl1q_u8(a, places);
        pack16(a, b) = vqmovun_high_s16(vqmovun_s16(a), b);
        pack32(a, b) = vqmovun_high_s32(vqmovun_s32(a), b);
        zip_low8(a, b) = vzip1q_u8(a, b);
        zip_high8(a, b) = vzip2q_u8(a, b);
        zip_low32(a, b) = vzip1q_u32(a, b);
        zip_high32(a, b) = vzip2q_u32(a, b);
        zip_low64(a, b) = vzip1q_u64(a, b);
        zip_high64(a, b) = vzip2q_u64(a, b);
    }

    #[inline(always)]
    fn splat32(self, value: u32) -> uint32x4_t {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { vdupq_n_u32(value) }
    }

    #[inline(always)]
    fn any_negative32(self, a: uint32x4_t) -> bool {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { vminvq_s32(cast(a)) < 0 }
    }

    #[inline(always)]
    fn pick32(self, table: &[u32; 16], wide: bool, places: uint32x4_t) -> uint32x4_t {
        let [a, b, c, d]: [uint8x16_t; 4] = cast(*table);
        let places = self.and(places, self.splat32(if wide { 15 } else { 7 }));
        let firsts = self.mul32(places, self.splat32(0x0404_0404));
        let bytes = cast(self.add32(firsts, self.splat32(0x0302_0100)));
        // SAFETY: `self` proves that the CPU has the instructions.
        cast(unsafe {
            match wide {
                true => vqtbl4q_u8(uint8x16x4_t(a, b, c, d), bytes),
                false => vqtbl2q_u8(uint8x16x2_t(a, b), bytes),
            }
        })
    }

    #[inline(always)]
    fn look_up8(self, table: &[u8; 256], wide: bool, indices: uint32x4_t) -> uint32x4_t {
        let (pieces, mut found): ([[uint8x16_t; 4]; 4], uint8x16_t) = (cast(*table), cast(indices));
        let indices = self.and(indices, self.splat([if wide { 255u8 } else { 127 }; 4]));
        for (i, [a, b, c, d]) in pieces
            .into_iter()
            .enumerate()
            .take(if wide { 4 } else { 2 })
        {
            let places = cast(self.xor(indices, self.splat([64 * i as u8; 4])));
            // SAFETY: `self` proves that the CPU has the instruction.
            found = unsafe { vqtbx4q_u8(found, uint8x16x4_t(a, b, c, d), places) };
        }
        cast(found)
    }

    #[inline(always)]
    fn split64(self, pair: impl Fn(usize) -> u64) -> [uint32x4_t; 2] {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            let two = |i: usize| vcombine_u32(vcreate_u32(pair(i)), vcreate_u32(pair(i + 1)));
            let (a, b) = (two(0), two(2));
            [vuzp1q_u32(a, b), vuzp2q_u32(a, b)]
        }
    }
}
