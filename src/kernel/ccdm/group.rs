//! A 32-bit integer for each of many frames, with the arithmetic of one.

use std::ops::{Add, BitAnd, BitOr, Mul, Shl, Shr, Sub};

use crate::kernel::simd::{Column, Several, Simd};

/// The most frames that run side by side.
pub(crate) const FRAMES: usize = 64;

/// The vectors in a group.
pub(super) const VECTORS: usize = 4;

/// A [`Group`] in memory.
pub(super) type Row = Column<FRAMES>;

/// Arithmetic wraps, and so do the counts of shifts.
#[derive(Clone, Copy)]
pub(super) struct Group<V: Simd>(Several<V, VECTORS>, [V::Vector; VECTORS]);

/// Makes groups.
#[derive(Clone, Copy)]
pub(super) struct Groups<V>(pub V);

impl<V: Simd> Groups<V> {
    /// The frames in a group.
    pub(super) fn frames(self) -> usize {
        VECTORS * V::WIDTH
    }

    #[inline(always)]
    pub(super) fn all(self, value: u32) -> Group<V> {
        Group(Several(self.0), [self.0.splat32(value); VECTORS])
    }

    #[inline(always)]
    pub(super) fn get(self, row: &Row) -> Group<V> {
        let simd = Several(self.0);
        Group(simd, simd.get(row, 0))
    }
}

macro_rules! operators {
    ($($operator:ident $name:ident $operation:ident $(& $mask:literal)?,)*) => {$(
        impl<V: Simd> $operator for Group<V> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, Self(simd, other): Self) -> Self {
                $(let other = simd.and(other, simd.splat32($mask));)?
                Self(simd, simd.$operation(self.1, other))
            }
        }
    )*};
}
operators! {
    Add add add32, Sub sub sub32, Mul mul mul32, BitAnd bitand and, BitOr bitor or,
    Shl shl left32 & 31, Shr shr right32 & 31,
}

/// Methods that are [`Simd`]'s operations of the same name.
macro_rules! methods {
    ($($name:ident $operation:ident($($other:ident),*),)*) => {$(
        #[inline(always)]
        pub(super) fn $name(self, $($other: Self),*) -> Self {
            Self(self.0, self.0.$operation(self.1, $($other.1),*))
        }
    )*};
}

impl<V: Simd> Group<V> {
    methods! {
        min min32(other), min_signed min_signed32(other), max_signed max_signed32(other),
        above above32(other), select select32(a, b), mul_high mul_high32(factor),
        lacking lacking32(bits),
    }

    #[inline(always)]
    pub(super) fn put(self, row: &mut Row) {
        self.0.set(row, 0, self.1);
    }

    #[inline(always)]
    pub(super) fn any_negative(self) -> bool {
        self.0.any_negative32(self.1)
    }
}
