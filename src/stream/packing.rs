//! Between packed bits and a bit per byte.

use crate::{Error, Result};

const ONES: u64 = 0x0101_0101_0101_0101;
/// Multiplying by this moves the lowest bit of each byte to the top byte, or the reverse.
const DIAGONAL: u64 = 0x8040_2010_0804_0201;

/// Packs `bits`, a 0 or 1 per byte, into `packed`, most significant first. Spare bits in the last
/// byte become zero.
///
/// ```
/// let mut packed = [0; 2];
/// dyadix::pack_bits(&[1, 0, 0, 0, 0, 0, 1, 1, 1], &mut packed)?;
/// assert_eq!(packed, [0x83, 0x80]);
///
/// let mut bits = [0; 9];
/// dyadix::unpack_bits(&packed, &mut bits)?;
/// assert_eq!(bits, [1, 0, 0, 0, 0, 0, 1, 1, 1]);
/// # Ok::<(), dyadix::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::InvalidValue`] with the index of a bit that is neither 0 nor 1, or
/// [`Error::SizeMismatch`] if `packed` is not exactly the bytes that the bits need.
pub fn pack_bits(bits: &[u8], packed: &mut [u8]) -> Result<()> {
    check_sizes(bits.len(), packed.len())?;
    let (eights, rest) = bits.as_chunks::<8>();
    let mut seen = 0;
    let mut pack = |eight: [u8; 8]| {
        let eight = u64::from_le_bytes(eight);
        seen |= eight;
        (eight.wrapping_mul(DIAGONAL) >> 56) as u8
    };
    for (byte, &eight) in packed.iter_mut().zip(eights) {
        *byte = pack(eight);
    }
    if let Some(last) = packed.get_mut(eights.len()) {
        *last = pack(std::array::from_fn(|bit| {
            rest.get(bit).copied().unwrap_or(0)
        }));
    }
    match (seen & !ONES != 0).then(|| bits.iter().position(|&bit| bit > 1)) {
        Some(Some(index)) => Err(Error::entry("the bit", index, bits[index].into(), "0 or 1")),
        _ => Ok(()),
    }
}

/// The inverse of [`pack_bits`]: fills `bits` with a 0 or 1 per byte.
///
/// # Errors
///
/// [`Error::SizeMismatch`] if `packed` is not exactly the bytes that the bits need.
pub fn unpack_bits(packed: &[u8], bits: &mut [u8]) -> Result<()> {
    check_sizes(bits.len(), packed.len())?;
    let unpack = |byte: u8| (u64::from(byte).wrapping_mul(DIAGONAL) >> 7 & ONES).to_le_bytes();
    let (eights, rest) = bits.as_chunks_mut::<8>();
    for (eight, &byte) in eights.iter_mut().zip(packed) {
        *eight = unpack(byte);
    }
    if let Some(&last) = packed.get(eights.len()) {
        rest.copy_from_slice(&unpack(last)[..rest.len()]);
    }
    Ok(())
}

fn check_sizes(bits: usize, bytes: usize) -> Result<()> {
    Error::expect_size("bytes of packed bits", bits.div_ceil(8), bytes)
}
