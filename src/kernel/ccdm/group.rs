//! A number for each of many frames, with the arithmetic of one.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Shl, Shr, Sub};

use crate::kernel::simd::{Column, Several, Simd, WIDEST};

/// The vectors in a group, and the most frames in one.
pub(super) const VECTORS: usize = 4;
pub(super) const GROUP: usize = VECTORS * WIDEST / 4;

/// A [`Group`] in memory.
pub(super) type Row = Column<GROUP>;

/// Integers of 32 bits. Arithmetic wraps, and so do the counts of shifts.
#[derive(Clone, Copy)]
pub(super) struct Group<V: Simd>(Several<V, VECTORS>, [V::Vector; VECTORS]);

/// Floats of 64 bits.
#[derive(Clone, Copy)]
pub(super) struct Reals<V: Simd>(Several<V, { 2 * VECTORS }>, [V::Vector; 2 * VECTORS]);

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
    pub(super) fn reals(self, value: f64) -> Reals<V> {
        let simd = Several(self.0);
        Reals(simd, simd.splat64(value.to_bits()))
    }

    #[inline(always)]
    pub(super) fn get(self, row: &Row) -> Group<V> {
        let simd = Several(self.0);
        Group(simd, simd.get(row, 0))
    }
}

macro_rules! operators {
    ($kind:ident: $($operator:ident $name:ident $operation:ident $(& $mask:literal)?,)*) => {$(
        impl<V: Simd> $operator for $kind<V> {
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
    Group: Add add add32, Sub sub sub32, Mul mul mul32, BitAnd bitand and, BitOr bitor or,
    Shl shl left32 & 31, Shr shr right32 & 31,
}
operators! {
    Reals: Add add add_f64, Sub sub sub_f64, Mul mul mul_f64, Div div div_f64, BitAnd bitand and,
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
    pub(super) fn row(self) -> Row {
        let mut row = Row::ZERO;
        self.put(&mut row);
        row
    }

    /// The floats with these low and `high` halves.
    #[inline(always)]
    pub(super) fn below(self, high: Self) -> Reals<V> {
        let simd = self.0.0;
        let mut reals = Groups(simd).reals(0.0);
        for index in 0..VECTORS {
            reals.1[2 * index] = simd.zip_low32(self.1[index], high.1[index]);
            reals.1[2 * index + 1] = simd.zip_high32(self.1[index], high.1[index]);
        }
        reals
    }

    #[inline(always)]
    pub(super) fn any_negative(self) -> bool {
        self.0.any_negative32(self.1)
    }
}

impl<V: Simd> Reals<V> {
    methods! {
        min min_f64(other), mul_add mul_add_f64(factor, term),
    }

    /// The low and the high halves. The high ones have the signs, and the order of positive floats.
    #[inline(always)]
    pub(super) fn halves(self) -> [Group<V>; 2] {
        let simd = self.0.0;
        let mut halves = [Groups(simd).all(0); 2];
        for index in 0..VECTORS {
            let (a, b) = (self.1[2 * index], self.1[2 * index + 1]);
            let (a, b) = (simd.zip_low32(a, b), simd.zip_high32(a, b));
            halves[0].1[index] = simd.zip_low32(a, b);
            halves[1].1[index] = simd.zip_high32(a, b);
        }
        halves
    }

    #[inline(always)]
    pub(super) fn high(self) -> Group<V> {
        self.halves()[1]
    }
}
