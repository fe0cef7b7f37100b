//! Vectors of 64 bytes in plain Rust, so that any CPU tests the kernels at the width of AVX-512.

use std::array::from_fn;

use bytemuck::cast;

use super::{ByteTable, Simd};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Emulated;

type Vector = [u8; 64];

/// Operations that work on each element alone, of the type named.
macro_rules! elementwise {
    ($($name:ident: $element:ty => $operation:expr,)*) => {$(
        fn $name(self, a: Vector, b: Vector) -> Vector {
            type Elements = [$element; 64 / size_of::<$element>()];
            let operation: fn($element, $element) -> $element = $operation;
            let (mut a, b): (Elements, Elements) = (cast(a), cast(b));
            for index in 0..a.len() {
                a[index] = operation(a[index], b[index]);
            }
            cast(a)
        }
    )*};
}

impl Simd for Emulated {
    type Vector = Vector;
    const LANES: usize = 4;

    elementwise! {
        and: u64 => |a, b| a & b,
        or: u64 => |a, b| a | b,
        xor: u64 => |a, b| a ^ b,
        add32: u32 => u32::wrapping_add,
        add64: u64 => u64::wrapping_add,
        max8: u8 => u8::max,
        min16: u16 => u16::min,
        excess16: u16 => u16::saturating_sub,
        left32: u32 => u32::unbounded_shl,
        right32: u32 => u32::unbounded_shr,
        left64: u64 => |a, count| if count < 64 { a << count } else { 0 },
        right64: u64 => |a, count| if count < 64 { a >> count } else { 0 },
        weigh8: i16 => |a, weights| {
            let (a, weights): ([u8; 2], [i8; 2]) = (cast(a), cast(weights));
            let product = |i: usize| i16::from(a[i]) * i16::from(weights[i]);
            product(0).saturating_add(product(1))
        },
        weigh16: i32 => |a, weights| {
            let (a, weights): ([i16; 2], [i16; 2]) = (cast(a), cast(weights));
            let product = |i: usize| i32::from(a[i]) * i32::from(weights[i]);
            product(0).wrapping_add(product(1))
        },
        distance8: u64 => |a, b| {
            let (a, b) = (a.to_le_bytes(), b.to_le_bytes());
            (0..8).map(|i| u64::from(a[i].abs_diff(b[i]))).sum()
        },
        shuffle8: [u8; 16] => |a, places| {
            places.map(|place| if place < 128 { a[usize::from(place % 16)] } else { 0 })
        },
        pack16: [i16; 8] => |a, b| {
            cast(from_fn::<_, 16, _>(|i| [&a, &b][i / 8][i % 8].clamp(0, 0xff) as u8))
        },
        pack32: [i32; 4] => |a, b| {
            cast(from_fn::<_, 8, _>(|i| [&a, &b][i / 4][i % 4].clamp(0, 0xffff) as u16))
        },
        zip_low8: [u8; 16] => |a, b| from_fn(|i| [&a, &b][i % 2][i / 2]),
        zip_high8: [u8; 16] => |a, b| from_fn(|i| [&a, &b][i % 2][8 + i / 2]),
        zip_low32: [u32; 4] => |a, b| [a[0], b[0], a[1], b[1]],
        zip_high32: [u32; 4] => |a, b| [a[2], b[2], a[3], b[3]],
    }

    fn run<T>(self, job: impl FnOnce() -> T) -> T {
        job()
    }

    unsafe fn load_lanes(self, address: *const u8, stride: usize) -> Vector {
        // SAFETY: the caller vouches for the places.
        let lane = |lane: usize| unsafe { address.add(lane * stride).cast::<[u8; 16]>().read() };
        cast([0, 1, 2, 3].map(lane))
    }

    fn look_up(self, table: &ByteTable, indices: Vector) -> Vector {
        indices.map(|index| table.plain[usize::from(index)])
    }

    fn zip_lanes(self, a: Vector, b: Vector) -> (Vector, Vector) {
        let [a, b]: [[u128; 4]; 2] = cast([a, b]);
        (
            cast([a[0], b[0], a[1], b[1]]),
            cast([a[2], b[2], a[3], b[3]]),
        )
    }

    fn splat64(self, value: u64) -> Vector {
        cast([value; 8])
    }
}
