//! NumPy's `.npy` files: real numbers of any width and byte order, in C or Fortran order.

use npyz::{DType, Deserialize, NpyHeader, Order, TypeChar, TypeRead, TypeStr};

use crate::table::context::Wanted;
use crate::table::error::{Result, TableError};
use crate::table::values::Table;

pub const MAGIC: &[u8] = b"\x93NUMPY";

pub fn read(bytes: &[u8], wanted: Wanted) -> Result<Table> {
    check_header(bytes)?;
    let mut data = bytes;
    let header = NpyHeader::from_reader(&mut data).map_err(|_| invalid(DAMAGED))?;
    let count = usize::try_from(header.len()).unwrap_or(usize::MAX);
    wanted.check_values(count)?;
    let DType::Plain(kind) = header.dtype() else {
        return Err(invalid(NOT_REAL));
    };
    // The size of an item that is no number says nothing about the size of the file.
    numbers(&kind, &[]).ok_or_else(|| invalid(NOT_REAL))?;
    let values = match data.len().cmp(&(count * kind.size_field() as usize)) {
        std::cmp::Ordering::Less => Err(invalid("it is cut short")),
        std::cmp::Ordering::Greater => Err(invalid("more data follows the array")),
        std::cmp::Ordering::Equal => numbers(&kind, data).ok_or_else(|| invalid(NOT_REAL)),
    }?;
    super::table(header.shape(), values, header.order() == Order::Fortran)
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

/// The items in `data`, if their `kind` is a real number.
pub fn numbers(kind: &TypeStr, data: &[u8]) -> Option<Vec<f64>> {
    match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => widened::<f64>(kind, data, |x| x),
        (TypeChar::Float, 4) => widened::<f32>(kind, data, f64::from),
        (TypeChar::Int, 8) => widened::<i64>(kind, data, |x| x as f64),
        (TypeChar::Int, 4) => widened::<i32>(kind, data, f64::from),
        (TypeChar::Int, 2) => widened::<i16>(kind, data, f64::from),
        (TypeChar::Int, 1) => widened::<i8>(kind, data, f64::from),
        (TypeChar::Uint, 8) => widened::<u64>(kind, data, |x| x as f64),
        (TypeChar::Uint, 4) => widened::<u32>(kind, data, f64::from),
        (TypeChar::Uint, 2) => widened::<u16>(kind, data, f64::from),
        (TypeChar::Uint, 1) => widened::<u8>(kind, data, f64::from),
        (TypeChar::Bool, 1) => widened::<bool>(kind, data, f64::from),
        _ => None,
    }
}

fn widened<T: Deserialize>(kind: &TypeStr, data: &[u8], widen: fn(T) -> f64) -> Option<Vec<f64>> {
    let reader = T::reader(&DType::Plain(kind.clone())).ok()?;
    let item = |bytes| reader.read_one(bytes).ok().map(widen);
    data.chunks(size_of::<T>()).map(item).collect()
}
