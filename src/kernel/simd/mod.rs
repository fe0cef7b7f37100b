//! The vector operations that the kernels need, so that each kernel is written once for all widths.

#[cfg(any(test, fuzzing))]
pub(super) mod emulated;
#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(target_arch = "x86_64")]
pub(crate) use x86::{Avx2, Avx512};

/// The bytes in the widest vector.
pub(super) const WIDEST: usize = 64;

/// Proof that the CPU has a vector instruction set, and its operations.
///
/// A vector is a row of *lanes* of 16 bytes. Shuffles, packs and interleaves keep within a lane.
/// The number in a name is the bits in an element.
pub(super) trait Simd: Copy {
    type Vector: Copy;
    const LANES: usize;
    const BYTES: usize = 16 * Self::LANES;

    /// Runs `job` compiled for this instruction set, as far as it is inlined.
    fn run<T>(self, job: impl FnOnce() -> T) -> T;

    /// Loads lane i from `address + i * stride`.
    ///
    /// # Safety
    ///
    /// Each of these places has 16 bytes to read.
    unsafe fn load_lanes(self, address: *const u8, stride: usize) -> Self::Vector;

    /// Replaces each byte by its entry in `table`.
    fn look_up(self, table: &ByteTable, indices: Self::Vector) -> Self::Vector;

    fn splat64(self, value: u64) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn add64(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn max8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// By how much `a` exceeds `b`, or zero.
    fn excess16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn left32(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    fn right32(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    fn left64(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    fn right64(self, a: Self::Vector, counts: Self::Vector) -> Self::Vector;
    /// The bytes of `a` at `places`, or zero where a place has its top bit set.
    fn shuffle8(self, a: Self::Vector, places: Self::Vector) -> Self::Vector;
    /// Multiplies by signed `weights`, and adds neighbours into elements twice as wide.
    fn weigh8(self, a: Self::Vector, weights: Self::Vector) -> Self::Vector;
    fn weigh16(self, a: Self::Vector, weights: Self::Vector) -> Self::Vector;
    /// For each 64 bits, the sum of the distances between the bytes of `a` and of `b`.
    fn distance8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The elements of `a`, then those of `b`, at half their width.
    fn pack16(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn pack32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The elements of the low or the high halves of `a` and `b`, in turn.
    fn zip_low8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn zip_high8(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn zip_low32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn zip_high32(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The lanes of `a` and `b` in turn.
    fn zip_lanes(self, a: Self::Vector, b: Self::Vector) -> (Self::Vector, Self::Vector);

    #[inline(always)]
    fn splat32(self, value: u32) -> Self::Vector {
        self.splat64(u64::from(value) * 0x1_0000_0001)
    }

    /// Loads each 64 bits from `address` plus their offset. Single loads beat a gather instruction.
    ///
    /// # Safety
    ///
    /// Each of these places has 8 bytes to read.
    #[inline(always)]
    unsafe fn gather64(self, address: *const u8, offsets: Self::Vector) -> Self::Vector {
        let (offsets, mut words): ([u64; 8], _) = (bytemuck::cast(self.bytes(offsets)), [0u64; 8]);
        for (word, offset) in words.iter_mut().zip(&offsets).take(2 * Self::LANES) {
            // SAFETY: the caller vouches for the places. Loading an offset beats extracting it.
            *word = unsafe {
                let offset = std::ptr::read_volatile(offset) as usize;
                address.add(offset).cast::<u64>().read_unaligned()
            };
        }
        self.load(bytemuck::bytes_of(&words))
    }

    /// `lane` in every lane.
    #[inline(always)]
    fn splat128(self, lane: &[u8; 16]) -> Self::Vector {
        // SAFETY: every lane is loaded from these 16 bytes.
        unsafe { self.load_lanes(lane.as_ptr(), 0) }
    }

    /// The vector at the start of `bytes`.
    #[inline(always)]
    fn load(self, bytes: &[u8]) -> Self::Vector {
        // SAFETY: the slice has the size of a vector, and any bytes will do.
        unsafe {
            bytes[..Self::BYTES]
                .as_ptr()
                .cast::<Self::Vector>()
                .read_unaligned()
        }
    }

    /// Writes `vector` to the start of `bytes`.
    #[inline(always)]
    fn store(self, bytes: &mut [u8], vector: Self::Vector) {
        // SAFETY: the slice has the size of a vector.
        unsafe {
            bytes[..Self::BYTES]
                .as_mut_ptr()
                .cast::<Self::Vector>()
                .write_unaligned(vector)
        }
    }

    /// The bytes of `vector`, then zeros.
    #[inline(always)]
    fn bytes(self, vector: Self::Vector) -> [u8; WIDEST] {
        let mut bytes = [0; WIDEST];
        self.store(&mut bytes, vector);
        bytes
    }
}

/// A map from bytes to bytes, in the form that each instruction set needs.
pub(super) struct ByteTable {
    plain: [u8; 256],
    /// Rows of 16. In each half, an entry is the XOR of its column down to its own row.
    chained: [[u8; 16]; 16],
}

impl ByteTable {
    pub(super) fn new(plain: [u8; 256]) -> Self {
        let above = |index: usize| {
            if index % 128 < 16 {
                0
            } else {
                plain[index - 16]
            }
        };
        let chained: [u8; 256] = std::array::from_fn(|index| plain[index] ^ above(index));
        Self {
            plain,
            chained: bytemuck::cast(chained),
        }
    }
}
