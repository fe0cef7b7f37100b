//! The vector operations on floats that the demapper needs.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
#[cfg(target_arch = "x86_64")]
use std::mem::transmute;

use bytemuck::{Pod, cast};

#[cfg(target_arch = "x86_64")]
use crate::kernel::simd::{Avx2, Avx512};

/// The registers in a vector. The demapper is a long chain of operations, each waiting for the one
/// before it, so several chains run side by side.
const CHAINS: usize = 2;

/// Plain loops, which the compiler turns into whatever vectors the baseline has.
#[derive(Clone, Copy)]
pub(super) struct Portable;

/// Declares each operation with its AVX2 and AVX-512 intrinsics, and its meaning on one element.
macro_rules! operations {
    ($($name:ident: $avx2:ident $avx512:ident |$($arg:ident),*| $plain:expr, $element:ty;)*) => {
        /// Proof that the CPU has a vector instruction set, and its operations. They take their
        /// elements for singles, but for those named after another type.
        pub(super) trait Floats: Copy {
            type Vector: Pod;
            const LANES: usize = size_of::<Self::Vector>() / size_of::<f32>();

            $(fn $name(self, $($arg: Self::Vector),*) -> Self::Vector;)*

            /// `value` in every element of its size.
            #[inline(always)]
            fn splat<T: Pod>(self, value: T) -> Self::Vector {
                self.load(&[value; 16 * CHAINS])
            }

            /// The vector at the start of `values`.
            #[inline(always)]
            fn load<T: Pod>(self, values: &[T]) -> Self::Vector {
                bytemuck::pod_read_unaligned(&bytemuck::cast_slice(values)[..4 * Self::LANES])
            }

            /// Writes `vector` to the start of `values`.
            #[inline(always)]
            fn store(self, values: &mut [f32], vector: Self::Vector) {
                values[..Self::LANES].copy_from_slice(bytemuck::cast_slice(&[vector]));
            }
        }

        impl Floats for Portable {
            type Vector = [f32; 4 * CHAINS];

            $(#[inline(always)]
            fn $name(self, $($arg: Self::Vector),*) -> Self::Vector {
                type Elements = [$element; 16 * CHAINS / size_of::<$element>()];
                $(let $arg: Elements = cast($arg);)*
                let mut results = Elements::default();
                for (index, result) in results.iter_mut().enumerate() {
                    $(let $arg = $arg[index];)*
                    *result = $plain;
                }
                cast(results)
            })*
        }

        operations!(@x86 Avx2 8 $($name $avx2 ($($arg)*))*);
        operations!(@x86 Avx512 16 $($name $avx512 ($($arg)*))*);
    };
    (@x86 $cpu:ident $lanes:literal $($name:ident $intrinsic:ident ($($arg:ident)*))*) => {
        #[cfg(target_arch = "x86_64")]
        #[allow(clippy::missing_transmute_annotations)]
        impl Floats for $cpu {
            type Vector = [[f32; $lanes]; CHAINS];

            $(#[inline(always)]
            fn $name(self, $($arg: Self::Vector),*) -> Self::Vector {
                let mut results = [[0.0; $lanes]; CHAINS];
                for (chain, result) in results.iter_mut().enumerate() {
                    // SAFETY: `self` proves that the CPU has the instruction, and any bits are a
                    // register or an array of singles.
                    *result = unsafe { transmute($intrinsic($(transmute($arg[chain])),*)) };
                }
                results
            })*
        }
    };
}

operations! {
    add: _mm256_add_ps _mm512_add_ps |a, b| a + b, f32;
    sub: _mm256_sub_ps _mm512_sub_ps |a, b| a - b, f32;
    mul: _mm256_mul_ps _mm512_mul_ps |a, b| a * b, f32;
    div: _mm256_div_ps _mm512_div_ps |a, b| a / b, f32;
    mul_add: _mm256_fmadd_ps _mm512_fmadd_ps |a, b, c| a * b + c, f32;
    max: _mm256_max_ps _mm512_max_ps |a, b| if a > b { a } else { b }, f32;
    min: _mm256_min_ps _mm512_min_ps |a, b| if a < b { a } else { b }, f32;
    add_f64: _mm256_add_pd _mm512_add_pd |a, b| a + b, f64;
    add_i32: _mm256_add_epi32 _mm512_add_epi32 |a, b| a.wrapping_add(b), i32;
    sub_i32: _mm256_sub_epi32 _mm512_sub_epi32 |a, b| a.wrapping_sub(b), i32;
    and_i32: _mm256_and_si256 _mm512_and_si512 |a, b| a & b, i32;
    left_i32: _mm256_sllv_epi32 _mm512_sllv_epi32 |a, b| a << b, i32;
    right_i32: _mm256_srav_epi32 _mm512_srav_epi32 |a, b| a >> b, i32;
    left_u64: _mm256_sllv_epi64 _mm512_sllv_epi64 |a, b| a << b, u64;
    right_u64: _mm256_srlv_epi64 _mm512_srlv_epi64 |a, b| a >> b, u64;
    convert_i32: _mm256_cvtepi32_ps _mm512_cvtepi32_ps |a| (a as f32).to_bits() as i32, i32;
}
