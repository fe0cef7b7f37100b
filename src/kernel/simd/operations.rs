//! The operations that keep within a lane, each with its meaning in plain Rust.

/// Hands the table of operations to the macro `$make`. A row has the type of an element, and the
/// result for each element. The number in a name is the bits in an element. Integers are unsigned
/// and wrap, unless a row says otherwise.
macro_rules! operations {
    ($make:ident) => {
        $make! {
            and(a, b): u32 = a & b;
            or(a, b): u32 = a | b;
            xor(a, b): u32 = a ^ b;

            max8(a, b): u8 = a.max(b);

            /// As `xor`. The compiler finds better vectors for plain arrays if sizes do not mix.
            xor16(a, b): u16 = a ^ b;
            sub16(a, b): u16 = a.wrapping_sub(b);
            mul16(a, b): u16 = a.wrapping_mul(b);
            min16(a, b): u16 = a.min(b);
            max16(a, b): u16 = a.max(b);
            halve16(a): u16 = a >> 1;
            /// The upper byte.
            upper16(a): u16 = a >> 8;
            /// These four take signed elements. The size of the least is unsigned.
            abs16(a): i16 = a.wrapping_abs();
            add_saturated16(a, b): i16 = a.saturating_add(b);
            sub_saturated16(a, b): i16 = a.saturating_sub(b);
            /// −`a` where `sign` is negative, and otherwise `a`.
            negate16(a, sign): i16 = (a ^ sign >> 15).wrapping_sub(sign >> 15);
            /// By how much `a` exceeds `b`, or zero.
            excess16(a, b): u16 = a.saturating_sub(b);

            add32(a, b): u32 = a.wrapping_add(b);
            sub32(a, b): u32 = a.wrapping_sub(b);
            mul32(a, b): u32 = a.wrapping_mul(b);
            /// The upper half of the product with a `factor` that all elements share.
            mul_high32(a, factor): u32 = ((u64::from(a) * u64::from(factor)) >> 32) as u32;
            min32(a, b): u32 = a.min(b);
            min_signed32(a, b): i32 = a.min(b);
            max_signed32(a, b): i32 = a.max(b);
            /// −1 where `a` is above `b` as signed numbers, and otherwise 0.
            above32(a, b): i32 = -i32::from(a > b);
            /// `a` where `sign` is negative, and otherwise `b`.
            select32(sign, a, b): i32 = if sign < 0 { a } else { b };
            /// How many bits a number from 1 to 2³¹ − 1 is shorter than `bits`. With a zero after
            /// its leading one, it is not rounded up as a float.
            lacking32(a, bits): i32 =
                (bits + 126).wrapping_sub((((a & !(a >> 1)) as f32).to_bits() >> 23) as i32);
            add64(a, b): u64 = a.wrapping_add(b);

            /// In all shifts, a count from the element's size up to 127 shifts every bit out. What
            /// a larger count gives is unspecified, and does differ between back ends.
            left32(a, count): u32 = a.unbounded_shl(count % 128);
            right32(a, count): u32 = a.unbounded_shr(count % 128);
            right_signed32(a, count): i32 = a.unbounded_shr(count as u32 % 128);
            left64(a, count): u64 = a.unbounded_shl(count as u32 % 128);
            right64(a, count): u64 = a.unbounded_shr(count as u32 % 128);

            add_f32(a, b): f32 = a + b;
            sub_f32(a, b): f32 = a - b;
            mul_f32(a, b): f32 = a * b;
            div_f32(a, b): f32 = a / b;
            /// It is rounded once or twice, so its last digit differs between back ends.
            mul_add_f32(a, b, c): f32 = a * b + c;
            /// In this and the next, `b` is a number. It is the result if `a` is a quiet NaN.
            max_f32(a, b): f32 = if a > b { a } else { b };
            min_f32(a, b): f32 = if a < b { a } else { b };
            /// From a signed integer.
            to_f32(a): i32 = (a as f32).to_bits() as i32;
            add_f64(a, b): f64 = a + b;
            sub_f64(a, b): f64 = a - b;
            mul_f64(a, b): f64 = a * b;
            div_f64(a, b): f64 = a / b;
            /// These two are as those of 32 bits.
            mul_add_f64(a, b, c): f64 = a * b + c;
            min_f64(a, b): f64 = if a < b { a } else { b };

            /// The sum of two products with signed `weights`. The bytes of `a` are below 128, and
            /// no weight is −128.
            weigh8(a, weights): [i8; 2] = {
                let product = |i: usize| i16::from(a[i]).wrapping_mul(weights[i].into());
                cast(product(0).wrapping_add(product(1)))
            };
            /// The sum of two signed products.
            weigh16(a, weights): [i16; 2] = {
                let product = |i: usize| i32::from(a[i]) * i32::from(weights[i]);
                cast(product(0).wrapping_add(product(1)))
            };
            /// The sum of the distances between eight bytes.
            distance8(a, b): [u8; 8] = cast((0..8).map(|i| u64::from(a[i].abs_diff(b[i]))).sum::<u64>());
            /// The bytes at `places`, or zero for a place from 128 on. What the places from 16 to
            /// 127 give is unspecified.
            shuffle8(a, places): [u8; 16] = places.map(|i| *a.get(usize::from(i)).unwrap_or(&0));
            /// The signed elements of `a`, then those of `b`, clamped to unsigned ones half as wide.
            pack16(a, b): [i16; 8] =
                cast(from_fn::<_, 16, _>(|i| [&a, &b][i / 8][i % 8].clamp(0, 0xff) as u8));
            pack32(a, b): [i32; 4] =
                cast(from_fn::<_, 8, _>(|i| [&a, &b][i / 4][i % 4].clamp(0, 0xffff) as u16));
            /// The elements of the low or the high halves of `a` and `b`, in turn.
            zip_low8(a, b): [u8; 16] = from_fn(|i| [&a, &b][i % 2][i / 2]);
            zip_high8(a, b): [u8; 16] = from_fn(|i| [&a, &b][i % 2][8 + i / 2]);
            zip_low32(a, b): [u32; 4] = [a[0], b[0], a[1], b[1]];
            zip_high32(a, b): [u32; 4] = [a[2], b[2], a[3], b[3]];
            zip_low64(a, b): [u64; 2] = [a[0], b[0]];
            zip_high64(a, b): [u64; 2] = [a[1], b[1]];
        }
    };
}
pub(super) use operations;

/// The operations as loops over their elements.
macro_rules! plainly {
    ($($(#[$doc:meta])* $name:ident($($arg:ident),*): $element:ty = $plain:expr;)*) => {$(
        $(#[$doc])*
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $name(self, $($arg: Self::Vector),*) -> Self::Vector {
            let mut results = Self::Vector::zeroed();
            for index in 0..Self::BYTES / size_of::<$element>() {
                $(let $arg: $element = elements(&$arg)[index];)*
                elements_mut::<$element>(&mut results)[index] = $plain;
            }
            results
        }
    )*};
}
pub(super) use plainly;

/// Operations from their intrinsics, which take the vectors as whatever type they need.
#[allow(unused_macros, reason = "an architecture may have no back end")]
macro_rules! intrinsics {
    ($($name:ident($($arg:ident),*) = $body:expr;)*) => {$(
        #[inline(always)]
        #[allow(clippy::missing_transmute_annotations, clippy::useless_transmute)]
        fn $name(self, $($arg: Self::Vector),*) -> Self::Vector {
            // SAFETY: `self` proves that the CPU has the instructions, and any bits are a vector.
            unsafe {
                $(let $arg = std::mem::transmute($arg);)*
                std::mem::transmute($body)
            }
        }
    )*};
}
#[allow(unused_imports, reason = "an architecture may have no back end")]
pub(super) use intrinsics;
