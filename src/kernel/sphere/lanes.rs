//! What the vector loops share: a frame to each lane of 32 bits, and the operations on these.

use std::arch::x86_64::*;

use super::{LANES, SYMBOLS, Table};
use crate::FrameSize;
use crate::kernel::backend::prefetch;
use crate::kernel::simd::{Avx2, Avx512, Simd};

/// The symbols that fill a lane, and those that are moved to or from a frame at once.
pub(super) const GROUP: usize = 4;
pub(super) const TILE: usize = 4 * GROUP;

/// The bytes from one frame to the next where a batch is kept a byte to a symbol. An odd number of
/// tiles spreads the frames over the sets of the cache.
pub(super) fn frame_stride(size: FrameSize) -> usize {
    (size.symbols.div_ceil(TILE) | 1) * TILE
}

/// Evaluates `$job` with `$v` bound to the [`Lanes`] that suit a batch of `$frames`, and says
/// whether there are any. A few frames are faster one by one.
macro_rules! with_lanes {
    ($backend:expr, $frames:expr, |$v:ident| $job:expr) => {
        match ($backend.avx512(), $backend.avx2(), $frames) {
            (Some($v), _, 9..) => $v.run(
                #[inline(always)]
                || {
                    $job;
                    true
                },
            ),
            (_, Some($v), 4..) => $v.run(
                #[inline(always)]
                || {
                    $job;
                    true
                },
            ),
            _ => false,
        }
    };
}
pub(super) use with_lanes;

/// A number for each frame of a batch.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Column(pub [u32; LANES]);

impl Column {
    pub(super) const ZERO: Self = Self([0; LANES]);

    /// 0, `stride`, 2 · `stride`, …
    #[inline(always)]
    pub(super) fn multiples(stride: usize) -> Self {
        Self(std::array::from_fn(|lane| (lane * stride) as u32))
    }
}

/// Asks for the likeliest records of a row before they are needed, a share with each part.
pub(super) struct Lookahead {
    next: *const u8,
    lines: usize,
}

impl Lookahead {
    /// For the middle half of the row at `position`, unless the table is small enough to stay near.
    #[inline(always)]
    pub(super) fn new<L: Lanes>(table: &Table, position: Option<usize>) -> Self {
        let row = position.and_then(|position| table.rows.get(position));
        let row = row.filter(|_| table.items.len() > 1 << 17);
        let (start, len) = row.map_or((0, 0), |row| (row.start, row.last as usize));
        // In items, of which a cache line has 16.
        let share = 16 * LANES / L::WIDTH;
        let lines = (len + share) / (2 * share);
        let middle = table.items.as_ptr().wrapping_add(start + len / 2);
        Self {
            next: middle.wrapping_sub(lines * share / 2).cast(),
            lines,
        }
    }

    #[inline(always)]
    pub(super) fn fetch(&mut self) {
        for _ in 0..self.lines {
            prefetch(self.next);
            self.next = self.next.wrapping_add(64);
        }
    }
}

/// A *part* is the lanes of a [`Column`] that make one vector.
///
/// Plain loads and shuffles beat the gather instructions, most of all on AMD's CPUs.
pub(super) trait Lanes: Simd {
    const WIDTH: usize = Self::BYTES / 4;

    fn sub32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The high or the low 64 bits of `a` and of `b`, in each 128.
    fn zip_low64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn zip_high64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `kept` where `a` is above `b` as signed numbers, and otherwise zero.
    fn keep_above(self, a: Self::Vector, b: Self::Vector, kept: Self::Vector) -> Self::Vector;

    /// The table for [`pick`](Self::pick).
    fn table(self, numbers: &[u32; SYMBOLS]) -> [Self::Vector; 2];
    /// The entries of `table` at the low four bits of `places`. Unless it is `wide`, the fourth
    /// bit may be ignored.
    fn pick(self, table: [Self::Vector; 2], wide: bool, places: Self::Vector) -> Self::Vector;

    /// Loads the i-th 16 bytes from `address(i)`, which must have them.
    unsafe fn load_pieces(self, address: impl Fn(usize) -> *const u8) -> Self::Vector;
    /// Stores the i-th 16 bytes to `address(i)`, which must have room for them.
    unsafe fn store_pieces(self, address: impl Fn(usize) -> *mut u8, vector: Self::Vector);
    /// The low and the high halves of the `pair` of each lane.
    fn split(self, pair: impl Fn(usize) -> i64) -> [Self::Vector; 2];

    /// The parts that hold so many frames.
    #[inline(always)]
    fn parts(self, frames: usize) -> std::ops::Range<usize> {
        0..frames.min(LANES).div_ceil(Self::WIDTH)
    }

    #[inline(always)]
    fn get(self, column: &Column, part: usize) -> Self::Vector {
        self.load(bytemuck::cast_slice(&column.0[part * Self::WIDTH..]))
    }

    #[inline(always)]
    fn set(self, column: &mut Column, part: usize, vector: Self::Vector) {
        self.store(
            bytemuck::cast_slice_mut(&mut column.0[part * Self::WIDTH..]),
            vector,
        );
    }

    /// Transposes the 4 × 4 numbers that lie in the same 128 bits.
    #[inline(always)]
    fn transposed(self, [a, b, c, d]: [Self::Vector; 4]) -> [Self::Vector; 4] {
        let (low_ab, high_ab) = (self.zip_low32(a, b), self.zip_high32(a, b));
        let (low_cd, high_cd) = (self.zip_low32(c, d), self.zip_high32(c, d));
        [
            self.zip_low64(low_ab, low_cd),
            self.zip_high64(low_ab, low_cd),
            self.zip_low64(high_ab, high_cd),
            self.zip_high64(high_ab, high_cd),
        ]
    }

    /// The four numbers at each of `offsets` from `base`, as four vectors.
    ///
    /// # Safety
    ///
    /// Each of these places has 16 bytes to read.
    #[inline(always)]
    unsafe fn gather4<T>(self, base: *const T, offsets: &Column, part: usize) -> [Self::Vector; 4] {
        let offsets = &offsets.0[part * Self::WIDTH..][..Self::WIDTH];
        let mut rows = [self.splat32(0); 4];
        for (first, row) in rows.iter_mut().enumerate() {
            // SAFETY: the caller vouches for the places.
            *row =
                unsafe { self.load_pieces(|i| base.add(offsets[4 * i + first] as usize).cast()) };
        }
        self.transposed(rows)
    }

    /// The inverse of [`gather4`](Self::gather4).
    ///
    /// # Safety
    ///
    /// Each of these places has 16 bytes to write.
    #[inline(always)]
    unsafe fn scatter4(
        self,
        base: *mut u8,
        offsets: &Column,
        part: usize,
        four: [Self::Vector; 4],
    ) {
        let offsets = &offsets.0[part * Self::WIDTH..][..Self::WIDTH];
        for (first, row) in self.transposed(four).into_iter().enumerate() {
            // SAFETY: the caller vouches for the places.
            unsafe { self.store_pieces(|i| base.add(offsets[4 * i + first] as usize), row) };
        }
    }

    /// The two numbers at each of `places` from `base`, as two vectors.
    ///
    /// # Safety
    ///
    /// Each of these places has 8 bytes to read.
    #[inline(always)]
    unsafe fn gather2<T>(self, base: *const T, places: &Column, part: usize) -> [Self::Vector; 2] {
        let places = &places.0[part * Self::WIDTH..][..Self::WIDTH];
        // SAFETY: the caller vouches for the places.
        self.split(|lane| unsafe {
            (base.add(places[lane] as usize).cast::<i64>()).read_unaligned()
        })
    }
}

/// Implements the trait from the bodies of its methods.
macro_rules! lanes {
    ($cpu:ty, $self:ident, $($($marker:ident)+ ($($argument:ident: $type:ty),*) $(-> $result:ty)? $body:block)*) => {
        impl Lanes for $cpu {$(
            #[inline(always)]
            $($marker)+($self, $($argument: $type),*) $(-> $result)? {
                // SAFETY: `self` proves that the CPU has the instructions, and the caller of an
                // unsafe method vouches for its addresses.
                unsafe { $body }
            }
        )*}
    };
}

lanes! {
    Avx2, self,
    fn sub32(a: __m256i, b: __m256i) -> __m256i { _mm256_sub_epi32(a, b) }
    fn min32(a: __m256i, b: __m256i) -> __m256i { _mm256_min_epu32(a, b) }
    fn zip_low64(a: __m256i, b: __m256i) -> __m256i { _mm256_unpacklo_epi64(a, b) }
    fn zip_high64(a: __m256i, b: __m256i) -> __m256i { _mm256_unpackhi_epi64(a, b) }
    fn keep_above(a: __m256i, b: __m256i, kept: __m256i) -> __m256i {
        _mm256_and_si256(_mm256_cmpgt_epi32(a, b), kept)
    }
    fn table(numbers: &[u32; SYMBOLS]) -> [__m256i; 2] {
        std::mem::transmute::<[u32; SYMBOLS], [__m256i; 2]>(*numbers)
    }
    fn pick(table: [__m256i; 2], wide: bool, places: __m256i) -> __m256i {
        let low = _mm256_permutevar8x32_epi32(table[0], places);
        let high = _mm256_permutevar8x32_epi32(table[1], places);
        let is_high = _mm256_srai_epi32::<31>(_mm256_slli_epi32::<28>(places));
        if wide { _mm256_blendv_epi8(low, high, is_high) } else { low }
    }
    unsafe fn load_pieces(address: impl Fn(usize) -> *const u8) -> __m256i {
        _mm256_loadu2_m128i(address(1).cast(), address(0).cast())
    }
    unsafe fn store_pieces(address: impl Fn(usize) -> *mut u8, vector: __m256i) {
        _mm256_storeu2_m128i(address(1).cast(), address(0).cast(), vector)
    }
    fn split(pair: impl Fn(usize) -> i64) -> [__m256i; 2] {
        let a = _mm256_castsi256_ps(_mm256_setr_epi64x(pair(0), pair(1), pair(4), pair(5)));
        let b = _mm256_castsi256_ps(_mm256_setr_epi64x(pair(2), pair(3), pair(6), pair(7)));
        let (low, high) = (_mm256_shuffle_ps::<0x88>(a, b), _mm256_shuffle_ps::<0xdd>(a, b));
        [_mm256_castps_si256(low), _mm256_castps_si256(high)]
    }
}

lanes! {
    Avx512, self,
    fn sub32(a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi32(a, b) }
    fn min32(a: __m512i, b: __m512i) -> __m512i { _mm512_min_epu32(a, b) }
    fn zip_low64(a: __m512i, b: __m512i) -> __m512i { _mm512_unpacklo_epi64(a, b) }
    fn zip_high64(a: __m512i, b: __m512i) -> __m512i { _mm512_unpackhi_epi64(a, b) }
    fn keep_above(a: __m512i, b: __m512i, kept: __m512i) -> __m512i {
        _mm512_maskz_mov_epi32(_mm512_cmpgt_epi32_mask(a, b), kept)
    }
    fn table(numbers: &[u32; SYMBOLS]) -> [__m512i; 2] {
        [_mm512_loadu_si512(numbers.as_ptr().cast()); 2]
    }
    fn pick(table: [__m512i; 2], _wide: bool, places: __m512i) -> __m512i {
        _mm512_permutexvar_epi32(places, table[0])
    }
    unsafe fn load_pieces(address: impl Fn(usize) -> *const u8) -> __m512i {
        let low = self.avx2().load_pieces(&address);
        let high = self.avx2().load_pieces(|i| address(2 + i));
        _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high)
    }
    unsafe fn store_pieces(address: impl Fn(usize) -> *mut u8, vector: __m512i) {
        self.avx2().store_pieces(&address, _mm512_castsi512_si256(vector));
        self.avx2().store_pieces(|i| address(2 + i), _mm512_extracti64x4_epi64::<1>(vector))
    }
    fn split(pair: impl Fn(usize) -> i64) -> [__m512i; 2] {
        let eight = |i: usize| [0, 1, 4, 5, 8, 9, 12, 13].map(|lane| pair(lane + i));
        let [a, b] = std::mem::transmute::<[[i64; 8]; 2], [__m512; 2]>([eight(0), eight(2)]);
        let (low, high) = (_mm512_shuffle_ps::<0x88>(a, b), _mm512_shuffle_ps::<0xdd>(a, b));
        [_mm512_castps_si512(low), _mm512_castps_si512(high)]
    }
}
