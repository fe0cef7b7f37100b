//! NumPy's `.npy` files: numbers of any width and byte order, in C or Fortran order.

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr};

use super::Array;
use crate::table::context::Wanted;
use crate::table::error::{Result, TableError};

pub const MAGIC: &[u8] = b"\x93NUMPY";

pub fn read(bytes: &[u8], wanted: Wanted) -> Result<Array> {
    check_header(bytes)?;
    let mut data = bytes;
    let header = NpyHeader::from_reader(&mut data).map_err(|_| invalid(DAMAGED))?;
    let count = usize::try_from(header.len()).unwrap_or(usize::MAX);
    wanted.check_values(count)?;
    let DType::Plain(kind) = header.dtype() else {
        return Err(invalid(NOT_REAL));
    };
    // The size of an item that is no number says nothing about the size of the file.
    let is_complex = kind.type_char() == TypeChar::Complex;
    if numbers(&kind, &[]).is_none() || is_complex && !wanted.may_be_complex() {
        return Err(invalid(NOT_REAL));
    }
    let values = match data.len().cmp(&(count * kind.size_field() as usize)) {
        std::cmp::Ordering::Less => Err(invalid("it is cut short")),
        std::cmp::Ordering::Greater => Err(invalid("more data follows the array")),
        std::cmp::Ordering::Equal => numbers(&kind, data).ok_or_else(|| invalid(NOT_REAL)),
    }?;
    Ok(Array {
        shape: header.shape().to_vec(),
        values,
        is_complex,
        is_by_columns: header.order() == Order::Fortran,
    })
}

const DAMAGED: &str = "its header is damaged";
const NOT_REAL: &str =
    "it holds no plain real numbers of a usual width; convert the array with astype(float)";

fn invalid(reason: &'static str) -> TableError {
    super::unusable(".npy file", reason)
}

/// Refuses the headers that npyz would trust too far: it allocates the length that a header
/// claims, multiplies sizes unchecked, and takes exponential time over nested brackets.
fn check_header(bytes: &[u8]) -> Result<()> {
    const LONGEST: usize = 4096;
    let (length, rest) = match *bytes.strip_prefix(MAGIC).unwrap_or_default() {
        [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        _ => return Err(invalid(DAMAGED)),
    };
    let text = rest
        .get(..length as usize)
        .filter(|text| text.len() <= LONGEST);
    let text = String::from_utf8_lossy(text.ok_or_else(|| invalid(DAMAGED))?);
    if text.matches(['(', '[', '{']).count() > 2 {
        return Err(invalid(NOT_REAL));
    }
    let shape = text
        .split_once('(')
        .and_then(|(_, rest)| rest.split_once(')'));
    let sizes = shape
        .ok_or_else(|| invalid(DAMAGED))?
        .0
        .split(',')
        .map(str::trim);
    let product = sizes
        .filter(|size| !size.is_empty())
        .try_fold(1u64, |product, size| {
            product.checked_mul(size.parse::<u64>().ok()?.max(1))
        });
    product.map(drop).ok_or_else(|| invalid(DAMAGED))
}

/// The items in `data`, if their `kind` is a number; of complex ones, both parts in turn.
pub fn numbers(kind: &TypeStr, data: &[u8]) -> Option<Vec<f64>> {
    let items = (data, kind.endianness() == Endianness::Big);
    match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) | (TypeChar::Complex, 16) => widened(items, f64::from_le_bytes),
        (TypeChar::Float, 4) | (TypeChar::Complex, 8) => widened(items, f32::from_le_bytes),
        (TypeChar::Float, 2) => widened(items, |bytes| half(u16::from_le_bytes(bytes))),
        (TypeChar::Int, 8) => widened(items, |bytes| i64::from_le_bytes(bytes) as f64),
        (TypeChar::Int, 4) => widened(items, i32::from_le_bytes),
        (TypeChar::Int, 2) => widened(items, i16::from_le_bytes),
        (TypeChar::Int, 1) => widened(items, i8::from_le_bytes),
        (TypeChar::Uint, 8) => widened(items, |bytes| u64::from_le_bytes(bytes) as f64),
        (TypeChar::Uint, 4) => widened(items, u32::from_le_bytes),
        (TypeChar::Uint, 2) => widened(items, u16::from_le_bytes),
        (TypeChar::Uint | TypeChar::Bool, 1) => widened(items, u8::from_le_bytes),
        _ => None,
    }
}

fn widened<T: Into<f64>, const N: usize>(
    (data, is_big_endian): (&[u8], bool),
    read: impl Fn([u8; N]) -> T,
) -> Option<Vec<f64>> {
    let item = |&(mut bytes): &[u8; N]| {
        if is_big_endian {
            bytes.reverse();
        }
        read(bytes).into()
    };
    let (items, rest) = data.as_chunks();
    rest.is_empty().then(|| items.iter().map(item).collect())
}

/// A float of 16 bits: its fields in those of a single, whose exponent has a bias larger by 112.
fn half(bits: u16) -> f32 {
    let top = if bits & 0x7C00 == 0x7C00 {
        0x7000_0000
    } else {
        0
    };
    let bits = u32::from(bits);
    f32::from_bits((bits & 0x8000) << 16 | top | (bits & 0x7FFF) << 13) * 2f32.powi(112)
}
