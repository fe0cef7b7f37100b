//! Vectors that are arrays: of plain numbers, or of another back end's vectors.

use bytemuck::{Pod, Zeroable};

use super::Simd;
use super::operations::operations;

/// The definitions as they stand, at any width. With one lane it is the portable back end, in which
/// the compiler finds what vectors the target has. With four, any CPU tests the logic of AVX-512.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plain<const LANES: usize>;

#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub(crate) struct Lane([u32; 4]);

// SAFETY: it is 16 bytes of integers, without padding.
unsafe impl Zeroable for Lane {}
// SAFETY: as above.
unsafe impl Pod for Lane {}

impl<const LANES: usize> Simd for Plain<LANES> {
    type Vector = [Lane; LANES];
    const IS_PLAIN: bool = LANES == 1;
}

/// `N` vectors as one. They take each step in turn, so that none waits for its own last result.
#[derive(Clone, Copy)]
pub(in crate::kernel) struct Several<V, const N: usize>(pub V);

macro_rules! in_turn {
    ($($(#[$doc:meta])* $name:ident($($arg:ident),*): $element:ty = $plain:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($arg: Self::Vector),*) -> Self::Vector {
            let mut results = Self::Vector::zeroed();
            for index in 0..N {
                results[index] = self.0.$name($($arg[index]),*);
            }
            results
        }
    )*};
}

impl<V: Simd, const N: usize> Simd for Several<V, N> {
    type Vector = [V::Vector; N];

    operations!(in_turn);

    #[inline(always)]
    fn splat32(self, value: u32) -> Self::Vector {
        [self.0.splat32(value); N]
    }

    #[inline(always)]
    fn splat64(self, value: u64) -> Self::Vector {
        [self.0.splat64(value); N]
    }

    #[inline(always)]
    fn any_negative32(self, a: Self::Vector) -> bool {
        let mut any = a[0];
        for &other in &a[1..] {
            any = self.0.or(any, other);
        }
        self.0.any_negative32(any)
    }
}
