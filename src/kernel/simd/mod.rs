//! The vector layer. A kernel is written once against [`Simd`], and [`dispatch`] compiles it for
//! every back end. All intrinsics are in this folder.

mod backend;
#[cfg(target_arch = "aarch64")]
mod neon;
mod operations;
mod plain;
#[cfg(target_arch = "x86_64")]
mod sse2;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::array::from_fn;

use bytemuck::{Pod, Zeroable, cast, cast_slice, cast_slice_mut};

pub(crate) use backend::Backend;
pub(super) use backend::{dispatch, prefetch, settled};
use operations::{operations, plainly};
pub(super) use plain::{Plain, Several};
#[cfg(target_arch = "x86_64")]
pub(super) use x86::Avx2;

/// The vectors that every CPU of the target has.
#[cfg(target_arch = "x86_64")]
pub(super) const BASELINE: sse2::Sse2 = sse2::Sse2;
#[cfg(not(target_arch = "x86_64"))]
pub(super) const BASELINE: Plain<1> = Plain;

/// The bytes in the widest vector.
pub(super) const WIDEST: usize = 64;

/// Proof that the CPU has a vector instruction set, and its operations.
///
/// A vector is a row of *lanes* of 16 bytes. The body of a method is its definition. A back end
/// replaces those that it has instructions for, with the same results.
pub(super) trait Simd: Copy {
    type Vector: Pod;
    const BYTES: usize = size_of::<Self::Vector>();
    const LANES: usize = Self::BYTES / 16;
    /// The elements of 32 bits.
    const WIDTH: usize = Self::BYTES / 4;
    /// Whether its vectors are arrays, for which a scalar loop beats a shuffle.
    const IS_PLAIN: bool = false;

    /// Runs `job` compiled for this instruction set, as far as it is inlined.
    #[inline(never)]
    fn run<T>(self, job: impl FnOnce() -> T) -> T {
        job()
    }

    operations!(plainly);

    #[inline(always)]
    fn splat32(self, value: u32) -> Self::Vector {
        let mut vector = Self::Vector::zeroed();
        elements_mut(&mut vector).fill(value);
        vector
    }

    #[inline(always)]
    fn splat64(self, value: u64) -> Self::Vector {
        let mut vector = Self::Vector::zeroed();
        elements_mut(&mut vector).fill(value);
        vector
    }

    /// Whether any element of 32 bits has its top bit set.
    #[inline(always)]
    fn any_negative32(self, a: Self::Vector) -> bool {
        elements(&a).iter().fold(0, |any, a: &i32| any | a) < 0
    }

    /// The lanes of `a` and `b` in turn.
    #[inline(always)]
    fn zip_lanes(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2] {
        let mut zipped = [a, b];
        for (i, lane) in cast_slice_mut(&mut zipped).iter_mut().enumerate() {
            *lane = elements::<[u32; 4]>([&a, &b][i % 2])[i / 2];
        }
        zipped
    }

    /// The entries of `table` at the low four bits of `places`. Unless it is `wide`, the fourth
    /// bit may be ignored.
    #[inline(always)]
    fn pick32(self, table: &[u32; 16], wide: bool, mut places: Self::Vector) -> Self::Vector {
        for place in elements_mut::<u32>(&mut places) {
            *place = table[*place as usize % if wide { 16 } else { 8 }];
        }
        places
    }

    /// Replaces each byte by its entry in `table`. Unless it is `wide`, the top bit may be ignored.
    /// It takes many instructions without [byte operations](Backend::has_byte_operations).
    fn look_up8(self, table: &[u8; 256], wide: bool, mut indices: Self::Vector) -> Self::Vector {
        for index in elements_mut::<u8>(&mut indices) {
            *index = table[usize::from(*index) % if wide { 256 } else { 128 }];
        }
        indices
    }

    /// For each of the first `numbers`, eight bytes: those that start at its bits `places`, which
    /// are at most 56. The bits above a number are ones. This and the next need byte operations.
    fn fields8(self, numbers: &[u32; 8], places: [u8; 8]) -> Self::Vector {
        let field = |number: u32, place: u8| (!u64::from(!number) >> place) as u8;
        self.load(&numbers.map(|number| places.map(|place| field(number, place))))
    }

    /// The bytes of `a` that differ from those of `unwanted`, then zeros, and their number.
    fn compress8(self, a: Self::Vector, unwanted: Self::Vector) -> (Self::Vector, usize) {
        let (mut kept, mut count) = (Self::Vector::zeroed(), 0);
        let pairs = elements::<u8>(&a).iter().zip(elements::<u8>(&unwanted));
        for (&byte, _) in pairs.filter(|(byte, unwanted)| byte != unwanted) {
            elements_mut(&mut kept)[count] = byte;
            count += 1;
        }
        (kept, count)
    }

    /// The low and the high halves of the `pair` of each element of 32 bits.
    #[inline(always)]
    fn split64(self, pair: impl Fn(usize) -> u64) -> [Self::Vector; 2] {
        let mut halves = [Self::Vector::zeroed(); 2];
        for (i, half) in cast_slice_mut(&mut halves).iter_mut().enumerate() {
            *half = (pair(i % Self::WIDTH) >> (i / Self::WIDTH * 32)) as u32;
        }
        halves
    }

    /// Loads lane i from `address(i)`.
    ///
    /// # Safety
    ///
    /// Each of these places has 16 bytes to read.
    #[inline(always)]
    unsafe fn load_lanes(self, address: impl Fn(usize) -> *const u8) -> Self::Vector {
        let mut vector = Self::Vector::zeroed();
        for (i, lane) in elements_mut(&mut vector).iter_mut().enumerate() {
            // SAFETY: the caller vouches for the places.
            *lane = unsafe { address(i).cast::<[u8; 16]>().read() };
        }
        vector
    }

    /// Stores lane i to `address(i)`.
    ///
    /// # Safety
    ///
    /// Each of these places has 16 bytes to write.
    #[inline(always)]
    unsafe fn store_lanes(self, address: impl Fn(usize) -> *mut u8, vector: Self::Vector) {
        for (i, &lane) in elements(&vector).iter().enumerate() {
            // SAFETY: the caller vouches for the places.
            unsafe { address(i).cast::<[u8; 16]>().write(lane) };
        }
    }

    // The rest is made of the operations above, and no back end replaces it.

    /// A signed integer or a float of 32 bits in every element.
    #[inline(always)]
    fn splat<T: Pod>(self, value: T) -> Self::Vector {
        self.splat32(bytemuck::must_cast(value))
    }

    #[inline(always)]
    fn splat16(self, value: u16) -> Self::Vector {
        self.splat([value; 2])
    }

    /// `lane` in every lane.
    #[inline(always)]
    fn splat128(self, lane: &[u8; 16]) -> Self::Vector {
        // SAFETY: every lane is loaded from these 16 bytes.
        unsafe { self.load_lanes(|_| lane.as_ptr()) }
    }

    /// The vector at the start of `values`.
    #[inline(always)]
    fn load<T: Pod>(self, values: &[T]) -> Self::Vector {
        bytemuck::pod_read_unaligned(&cast_slice(values)[..Self::BYTES])
    }

    /// Writes `vector` to the start of `values`.
    #[inline(always)]
    fn store<T: Pod>(self, values: &mut [T], vector: Self::Vector) {
        let place = cast_slice_mut::<_, u8>(values)[..Self::BYTES].as_mut_ptr();
        // SAFETY: the place has the size of a vector, and both types are plain data. A copy of
        // bytes would be safe, but the compiler splits it where elements are read again.
        unsafe { place.cast::<Self::Vector>().write_unaligned(vector) }
    }

    /// The bytes of `vector`, then zeros.
    #[inline(always)]
    fn bytes(self, vector: Self::Vector) -> [u8; WIDEST] {
        let mut bytes = [0; WIDEST];
        self.store(&mut bytes, vector);
        bytes
    }

    /// The vector number `part` of a column.
    #[inline(always)]
    fn get<const N: usize>(self, column: &Column<N>, part: usize) -> Self::Vector {
        self.load(&column.0[part * Self::WIDTH..])
    }

    #[inline(always)]
    fn set<const N: usize>(self, column: &mut Column<N>, part: usize, vector: Self::Vector) {
        self.store(&mut column.0[part * Self::WIDTH..], vector);
    }

    /// Transposes the 4 × 4 elements of 32 bits that lie in the same lane.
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

    /// Loads each 64 bits from `address` plus their offset. In all gathers, single loads beat the
    /// CPU's own instruction, most of all on AMD's.
    ///
    /// # Safety
    ///
    /// Each of these places has 8 bytes to read.
    #[inline(always)]
    unsafe fn gather64(self, address: *const u8, offsets: Self::Vector) -> Self::Vector {
        let (offsets, mut words): ([u64; 8], _) = (cast(self.bytes(offsets)), [0u64; 8]);
        for (word, offset) in words.iter_mut().zip(&offsets).take(2 * Self::LANES) {
            // SAFETY: the caller vouches for the places. Loading an offset beats extracting it.
            *word = unsafe {
                let offset = std::ptr::read_volatile(offset) as usize;
                address.add(offset).cast::<u64>().read_unaligned()
            };
        }
        self.load(&words)
    }

    /// The two numbers at each place from `base`, for a `part` of `places`, as two vectors.
    ///
    /// # Safety
    ///
    /// Each of these places has 8 bytes to read.
    #[inline(always)]
    unsafe fn gather2(self, base: *const u32, places: &[u32], part: usize) -> [Self::Vector; 2] {
        let places = &places[part * Self::WIDTH..][..Self::WIDTH];
        // SAFETY: the caller vouches for the places.
        self.split64(|i| unsafe { base.add(places[i] as usize).cast::<u64>().read_unaligned() })
    }

    /// Likewise the four numbers at each place.
    ///
    /// # Safety
    ///
    /// Each of these places has 16 bytes to read.
    #[inline(always)]
    unsafe fn gather4<T>(self, base: *const T, places: &[u32], part: usize) -> [Self::Vector; 4] {
        let places = &places[part * Self::WIDTH..][..Self::WIDTH];
        let mut rows = [Self::Vector::zeroed(); 4];
        for (first, row) in rows.iter_mut().enumerate() {
            // SAFETY: the caller vouches for the places.
            *row = unsafe { self.load_lanes(|i| base.add(places[4 * i + first] as usize).cast()) };
        }
        self.transposed(rows)
    }

    /// The inverse of [`gather4`](Self::gather4).
    ///
    /// # Safety
    ///
    /// Each of these places has 16 bytes to write.
    #[inline(always)]
    unsafe fn scatter4(self, base: *mut u8, places: &[u32], part: usize, four: [Self::Vector; 4]) {
        let places = &places[part * Self::WIDTH..][..Self::WIDTH];
        for (first, row) in self.transposed(four).into_iter().enumerate() {
            // SAFETY: the caller vouches for the places.
            unsafe { self.store_lanes(|i| base.add(places[4 * i + first] as usize), row) };
        }
    }
}

/// A number for each of `N` frames that run side by side.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Column<const N: usize>(pub [u32; N]);

// SAFETY: these integers fill the alignment, so there is no padding.
unsafe impl Zeroable for Column<16> {}
// SAFETY: as above.
unsafe impl Pod for Column<16> {}

impl<const N: usize> Column<N> {
    pub(super) const ZERO: Self = Self([0; N]);

    #[inline(always)]
    pub(super) fn all(value: u32) -> Self {
        Self([value; N])
    }

    /// 0, `stride`, 2 · `stride`, …
    #[inline(always)]
    pub(super) fn multiples(stride: usize) -> Self {
        Self(from_fn(|frame| (frame * stride) as u32))
    }
}

#[inline(always)]
fn elements<T: Pod>(vector: &impl Pod) -> &[T] {
    bytemuck::must_cast_slice(std::slice::from_ref(vector))
}

#[inline(always)]
fn elements_mut<T: Pod>(vector: &mut impl Pod) -> &mut [T] {
    bytemuck::must_cast_slice_mut(std::slice::from_mut(vector))
}
