//! A 32-bit integer for each of many frames, in the vectors of a back end.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
use std::ops::{Add, BitAnd, BitOr, Mul, Shl, Shr, Sub};

#[cfg(target_arch = "x86_64")]
use crate::kernel::simd::{Avx2, Avx512, Simd};

/// The most frames that run side by side.
pub(crate) const FRAMES: usize = 64;

/// A [`Group`] in memory.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Row(pub [u32; FRAMES]);

pub(super) const ZEROS: Row = Row([0; FRAMES]);

/// Four vectors that take each step in turn, so that none waits for its own last result.
/// Arithmetic wraps, and so do the counts of shifts.
#[derive(Clone, Copy)]
pub(super) struct Group<C: Cpu>(C, [C::V; 4]);

/// The group of `$cpu` whose vector `$i` is `$part`.
macro_rules! group {
    ($cpu:expr, |$i:ident| $part:expr) => {
        group!($cpu, $i, $part, 0 1 2 3)
    };
    ($cpu:expr, $i:ident, $part:expr, $($index:literal)*) => {
        Group($cpu, [$({ let $i = $index; $part }),*])
    };
}

/// Proof that the CPU has an instruction set, and the operations of [`Group`] on one vector.
pub(super) trait Cpu: Copy {
    type V: Copy;
    /// The integers in a vector.
    const WIDTH: usize;

    fn read(self, values: &[u32]) -> Self::V;
    fn write(self, values: &mut [u32], a: Self::V);
    fn splat(self, value: u32) -> Self::V;
    fn add(self, a: Self::V, b: Self::V) -> Self::V;
    fn sub(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul(self, a: Self::V, b: Self::V) -> Self::V;
    fn mul_high(self, a: Self::V, b: Self::V) -> Self::V;
    fn bitand(self, a: Self::V, b: Self::V) -> Self::V;
    fn bitor(self, a: Self::V, b: Self::V) -> Self::V;
    fn shl(self, a: Self::V, b: Self::V) -> Self::V;
    fn shr(self, a: Self::V, b: Self::V) -> Self::V;
    fn min(self, a: Self::V, b: Self::V) -> Self::V;
    fn min_signed(self, a: Self::V, b: Self::V) -> Self::V;
    fn max_signed(self, a: Self::V, b: Self::V) -> Self::V;
    fn above(self, a: Self::V, b: Self::V) -> Self::V;
    fn select(self, sign: Self::V, a: Self::V, b: Self::V) -> Self::V;
    fn lacking(self, a: Self::V, bits: Self::V) -> Self::V;
    fn any_negative(self, a: Self::V) -> bool;

    /// The frames in a group.
    fn frames(self) -> usize {
        4 * Self::WIDTH
    }

    /// The frames that take as long one by one as a group does.
    fn break_even(self) -> usize {
        5
    }

    #[inline(always)]
    fn all(self, value: u32) -> Group<Self> {
        Group(self, [self.splat(value); 4])
    }

    #[inline(always)]
    fn get(self, row: &Row) -> Group<Self> {
        group!(self, |i| self.read(&row.0[i * Self::WIDTH..]))
    }
}

macro_rules! operators {
    ($($operator:ident $name:ident $(& $mask:literal)?,)*) => {$(
        impl<C: Cpu> $operator for Group<C> {
            type Output = Self;

            #[inline(always)]
            #[allow(clippy::suspicious_arithmetic_impl)]
            fn $name(self, other: Self) -> Self {
                $(let other = other & self.0.all($mask);)?
                group!(self.0, |i| self.0.$name(self.1[i], other.1[i]))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, BitAnd bitand, BitOr bitor, Shl shl & 31, Shr shr & 31,);

macro_rules! methods {
    ($($(#[$doc:meta])* $name:ident($($other:ident),*))*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub(super) fn $name(self, $($other: Self),*) -> Self {
            group!(self.0, |i| self.0.$name(self.1[i], $($other.1[i]),*))
        }
    )*};
}

impl<C: Cpu> Group<C> {
    methods! {
        min(other)
        min_signed(other)
        max_signed(other)
        /// −1 where `self` is above `other` as signed numbers, and otherwise 0.
        above(other)
        /// `a` where `self` is negative, and otherwise `b`.
        select(a, b)
        /// The upper halves of the products with a factor that all frames share.
        mul_high(factor)
        /// How many bits a number above 0 and below 2³¹ is shorter than `bits`.
        lacking(bits)
    }

    #[inline(always)]
    pub(super) fn any_negative(self) -> bool {
        let Self(cpu, [a, b, c, d]) = self;
        cpu.any_negative(cpu.bitor(cpu.bitor(a, b), cpu.bitor(c, d)))
    }

    #[inline(always)]
    pub(super) fn put(self, row: &mut Row) {
        for (values, part) in row.0.chunks_exact_mut(C::WIDTH).zip(self.1) {
            self.0.write(values, part);
        }
    }
}

/// Evaluates `$job`, compiled for the back end, with `$cpu` bound to its [`Cpu`].
macro_rules! with_cpu {
    ($backend:expr, |$cpu:ident| $job:expr) => {
        'done: {
            #[cfg(target_arch = "x86_64")]
            if let Some($cpu) = $backend.avx512() {
                break 'done $crate::kernel::simd::Simd::run(
                    $cpu,
                    #[inline(always)]
                    || $job,
                );
            } else if let Some($cpu) = $backend.avx2() {
                break 'done $crate::kernel::simd::Simd::run(
                    $cpu,
                    #[inline(always)]
                    || $job,
                );
            }
            let $cpu = $crate::kernel::ccdm::vector::Arrays;
            break 'done $job;
        }
    };
}
pub(super) use with_cpu;

/// Arrays, which the compiler may turn into the vectors that every CPU of the target has.
#[derive(Clone, Copy)]
pub(super) struct Arrays;

macro_rules! each {
    ($($name:ident($($arg:ident),*) $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($arg: [u32; 4]),*) -> [u32; 4] {
            let mut result = [0; 4];
            for i in 0..4 {
                $(let $arg = $arg[i];)*
                result[i] = $value;
            }
            result
        }
    )*};
}

impl Cpu for Arrays {
    type V = [u32; 4];
    const WIDTH: usize = 4;

    fn break_even(self) -> usize {
        12
    }

    each! {
        add(a, b) a.wrapping_add(b);
        sub(a, b) a.wrapping_sub(b);
        mul(a, b) a.wrapping_mul(b);
        mul_high(a, b) ((u64::from(a) * u64::from(b)) >> 32) as u32;
        bitand(a, b) a & b;
        bitor(a, b) a | b;
        shl(a, b) a << b;
        shr(a, b) a >> b;
        min(a, b) a.min(b);
        min_signed(a, b) (a as i32).min(b as i32) as u32;
        max_signed(a, b) (a as i32).max(b as i32) as u32;
        above(a, b) u32::from(a as i32 > b as i32).wrapping_neg();
        select(sign, a, b) if (sign as i32) < 0 { a } else { b };
        lacking(a, bits) (bits + 126).wrapping_sub(((a & !(a >> 1)) as i32 as f32).to_bits() >> 23);
    }

    #[inline(always)]
    fn read(self, values: &[u32]) -> [u32; 4] {
        values.as_chunks().0[0]
    }

    #[inline(always)]
    fn write(self, values: &mut [u32], a: [u32; 4]) {
        values[..4].copy_from_slice(&a);
    }

    #[inline(always)]
    fn splat(self, value: u32) -> [u32; 4] {
        [value; 4]
    }

    #[inline(always)]
    fn any_negative(self, a: [u32; 4]) -> bool {
        (a[0] | a[1] | a[2] | a[3]) >> 31 == 1
    }
}

/// Implements [`Cpu`] from a list of intrinsics, and of expressions in them.
#[cfg(target_arch = "x86_64")]
macro_rules! x86 {
    ($cpu:ident, $splat:ident, $($simple:ident $intrinsic:ident,)* ; $($name:ident($($arg:ident),*) $(-> $result:ident)? $body:block)*) => {
        impl Cpu for $cpu {
            type V = <Self as Simd>::Vector;
            const WIDTH: usize = Self::BYTES / 4;

            #[inline(always)]
            fn read(self, values: &[u32]) -> Self::V {
                self.load(bytemuck::cast_slice(values))
            }

            #[inline(always)]
            fn write(self, values: &mut [u32], a: Self::V) {
                self.store(bytemuck::cast_slice_mut(values), a);
            }

            #[inline(always)]
            fn splat(self, value: u32) -> Self::V {
                // SAFETY: `self` proves that the CPU has the instruction.
                unsafe { $splat(value as i32) }
            }

            $(x86!(@ $simple(a, b) { $intrinsic(a, b) });)*
            $(x86!(@ $name($($arg),*) $(-> $result)? $body);)*
        }
    };
    (@ $name:ident($($arg:ident),*) -> $result:ty $body:block) => {
        #[inline(always)]
        fn $name(self, $($arg: Self::V),*) -> $result {
            // SAFETY: `self` proves that the CPU has the instructions.
            unsafe { $body }
        }
    };
    (@ $name:ident($($arg:ident),*) $body:block) => {
        x86!(@ $name($($arg),*) -> Self::V $body);
    };
}

#[cfg(target_arch = "x86_64")]
x86! {
    Avx2, _mm256_set1_epi32,
    add _mm256_add_epi32, sub _mm256_sub_epi32, mul _mm256_mullo_epi32,
    bitand _mm256_and_si256, bitor _mm256_or_si256, shl _mm256_sllv_epi32, shr _mm256_srlv_epi32,
    min _mm256_min_epu32, min_signed _mm256_min_epi32, max_signed _mm256_max_epi32,
    above _mm256_cmpgt_epi32,;
    mul_high(a, factor) {
        let even = _mm256_mul_epu32(a, factor);
        let odd = _mm256_mul_epu32(_mm256_shuffle_epi32::<0xf5>(a), factor);
        _mm256_blend_epi32::<0xaa>(_mm256_shuffle_epi32::<0xf5>(even), odd)
    }
    select(sign, a, b) {
        let (a, b) = (_mm256_castsi256_ps(a), _mm256_castsi256_ps(b));
        _mm256_castps_si256(_mm256_blendv_ps(b, a, _mm256_castsi256_ps(sign)))
    }
    // By the exponent as a float. With a zero after its leading one, it is not rounded up.
    lacking(a, bits) {
        let float = _mm256_cvtepi32_ps(_mm256_andnot_si256(_mm256_srli_epi32::<1>(a), a));
        let exponent = _mm256_srli_epi32::<23>(_mm256_castps_si256(float));
        _mm256_sub_epi32(_mm256_add_epi32(bits, _mm256_set1_epi32(126)), exponent)
    }
    any_negative(a) -> bool { _mm256_movemask_ps(_mm256_castsi256_ps(a)) != 0 }
}

#[cfg(target_arch = "x86_64")]
x86! {
    Avx512, _mm512_set1_epi32,
    add _mm512_add_epi32, sub _mm512_sub_epi32, mul _mm512_mullo_epi32,
    bitand _mm512_and_si512, bitor _mm512_or_si512, shl _mm512_sllv_epi32, shr _mm512_srlv_epi32,
    min _mm512_min_epu32, min_signed _mm512_min_epi32, max_signed _mm512_max_epi32,;
    above(a, b) { _mm512_movm_epi32(_mm512_cmpgt_epi32_mask(a, b)) }
    mul_high(a, factor) {
        let even = _mm512_mul_epu32(a, factor);
        let odd = _mm512_mul_epu32(_mm512_shuffle_epi32::<0xf5>(a), factor);
        _mm512_mask_shuffle_epi32::<0xf5>(odd, 0x5555, even)
    }
    select(sign, a, b) { _mm512_mask_blend_epi32(_mm512_movepi32_mask(sign), b, a) }
    lacking(a, bits) {
        _mm512_add_epi32(_mm512_lzcnt_epi32(a), _mm512_sub_epi32(bits, _mm512_set1_epi32(32)))
    }
    any_negative(a) -> bool { _mm512_movepi32_mask(a) != 0 }
}
