//! NumPy's `.npy` files: real numbers of any width and byte order, in C or Fortran order.

use npyz::{DType, Deserialize, NpyFile, NpyHeader, Order, TypeChar};

use super::context::Wanted;
use super::error::{Place, Problem, Result};
use super::values::{Table, check_value};

pub const MAGIC: &[u8] = b"\x93NUMPY";

pub fn read(bytes: &[u8], wanted: Wanted) -> Result<Table> {
    check_header(bytes)?;
    let mut data = bytes;
    let header = NpyHeader::from_reader(&mut data).map_err(|_| invalid(DAMAGED))?;
    let sizes: Vec<u64> = header
        .shape()
        .iter()
        .copied()
        .filter(|&size| size != 1)
        .collect();
    let count = usize::try_from(header.len()).unwrap_or(usize::MAX);
    wanted.check_values(count)?;
    let columns = match (header.shape(), &sizes[..]) {
        _ if count == 0 => return Err(Problem::NoNumbers.into()),
        (&[_, columns], _) | (_, &[_, columns]) => columns as usize,
        (_, [] | [_]) => count,
        _ => return Err(invalid("the array has more than two dimensions")),
    };
    let order = header.order();
    let mut values = numbers(header, data, count)?;
    if order == Order::Fortran {
        let rows = count / columns;
        values = (0..count)
            .map(|at| values[at % columns * rows + at / columns])
            .collect();
    }
    for (at, &value) in values.iter().enumerate() {
        let (row, column) = (at / columns + 1, at % columns + 1);
        check_value(value, || format!("{value:?}").as_str().into())
            .map_err(|problem| problem.at(Some(Place::Entry { row, column })))?;
    }
    Ok(Table {
        columns,
        values,
        digits: Vec::new(),
        starts: Vec::new(),
    })
}

const DAMAGED: &str = "its header is damaged";
const NOT_REAL: &str = "it holds no plain real numbers; convert the array with astype(float)";

fn invalid(reason: &'static str) -> super::TableError {
    Problem::Npy(reason).into()
}

/// Refuses the headers that npyz would trust too far: it allocates the length that a header
/// claims, multiplies sizes unchecked, and takes exponential time over nested brackets.
fn check_header(bytes: &[u8]) -> Result<()> {
    const LONGEST: usize = 4096;
    let (length, rest) = match bytes[MAGIC.len()..] {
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

fn numbers(header: NpyHeader, data: &[u8], count: usize) -> Result<Vec<f64>> {
    let DType::Plain(kind) = header.dtype() else {
        return Err(invalid(NOT_REAL));
    };
    let convert = match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => |file| widened::<f64>(file, |x| x),
        (TypeChar::Float, 4) => |file| widened::<f32>(file, f64::from),
        (TypeChar::Int, 8) => |file| widened::<i64>(file, |x| x as f64),
        (TypeChar::Int, 4) => |file| widened::<i32>(file, f64::from),
        (TypeChar::Int, 2) => |file| widened::<i16>(file, f64::from),
        (TypeChar::Int, 1) => |file| widened::<i8>(file, f64::from),
        (TypeChar::Uint, 8) => |file| widened::<u64>(file, |x| x as f64),
        (TypeChar::Uint, 4) => |file| widened::<u32>(file, f64::from),
        (TypeChar::Uint, 2) => |file| widened::<u16>(file, f64::from),
        (TypeChar::Uint, 1) => |file| widened::<u8>(file, f64::from),
        (TypeChar::Bool, 1) => |file| widened::<bool>(file, f64::from),
        (TypeChar::Float, _) => return Err(invalid("its floats have neither 32 nor 64 bits")),
        _ => return Err(invalid(NOT_REAL)),
    };
    match data.len().cmp(&(count * kind.size_field() as usize)) {
        std::cmp::Ordering::Less => Err(invalid("it is cut short")),
        std::cmp::Ordering::Greater => Err(invalid("more data follows the array")),
        std::cmp::Ordering::Equal => convert(NpyFile::with_header(header, data)),
    }
}

fn widened<T: Deserialize>(file: NpyFile<&[u8]>, widen: fn(T) -> f64) -> Result<Vec<f64>> {
    let items = file.data::<T>().map_err(|_| invalid(NOT_REAL))?;
    items
        .map(|item| item.map(widen).map_err(|_| invalid(NOT_REAL)))
        .collect()
}
