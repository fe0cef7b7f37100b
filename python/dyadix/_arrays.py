"""What callers pass, checked and turned into what the native module reads."""

import inspect
import numbers
import warnings
from contextvars import ContextVar
from typing import Any, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core

Bits: TypeAlias = NDArray[np.uint8]
Symbols: TypeAlias = NDArray[np.unsignedinteger[Any]]
Floats: TypeAlias = NDArray[np.float64]
Bytes: TypeAlias = bytes | bytearray | memoryview

# The kinds of warning that an endless job has given, and so gives no more.
given: ContextVar[set[str] | None] = ContextVar("given", default=None)


def warn(*messages: str | None) -> None:
    """Warns once with each message, at the line that called into the package."""
    if not any(messages):
        return
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in dict.fromkeys(filter(None, messages)):
        if (kinds := given.get()) is not None:
            if message[:24] in kinds:
                continue
            kinds.add(message[:24])
        warnings.warn(message, stacklevel=level)


def real(name: str, value: Any) -> float:  # noqa: ANN401
    """One number, which may be the only one of an array."""
    if type(value) is float:
        return value
    if np.size(value) != 1 or np.iscomplexobj(value) or not hasattr(value, "__float__"):
        found = f"an array of the shape {np.shape(value)}" if np.ndim(value) else repr(value)
        raise TypeError(f"{name} must be one real number, not {found}")
    return float(value.item() if np.ndim(value) else value)


def whole(name: str, value: object, bits: int = 64) -> int:
    """A count or a seed. Floats such as 1e9 will do."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    number: Any = value
    if not 0 <= number < 2**bits or number != int(number):
        raise ValueError(f"{name} is {value}, but must be a whole number from 0 to 2**{bits} - 1")
    return int(number)


def native(code: object) -> _core.Codebook:
    """The native side of a `Codebook`."""
    inner = getattr(code, "_native", None)
    if not isinstance(inner, _core.Codebook):
        raise TypeError(f"code must be a Codebook, not {type(code).__name__}")
    return inner


def _check_positions(name: str, values: object) -> None:
    """Looks at what `np.asarray` would drop: a mask, and the labels of pandas."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; give them values with filled()")
    for axis in getattr(values, "axes", ()) if hasattr(values, "sort_index") else ():
        if not axis.is_monotonic_increasing and np.array(axis.tolist()).dtype.kind in "biuf":
            warn(
                f"{name} is taken by position, but its index is out of order: "
                f"{axis[:8].tolist()}; use sort_index(), or to_numpy() to keep this order"
            )


def numeric(name: str, values: ArrayLike, kinds: str = "biuf") -> NDArray[Any]:
    """An array of one of these kinds of dtype, not copied if it is one already."""
    if type(values) is not np.ndarray:
        _check_positions(name, values)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array: {error}") from None
    if array.dtype.kind not in kinds:
        found = type(values).__name__ if array.ndim == 0 else f"an array of {array.dtype}"
        raise TypeError(
            f"{name} must be an array of {'' if 'c' in kinds else 'real '}numbers, not {found}"
        )
    if array.ndim == 0:
        raise ValueError(f"{name} must be an array, not the single number {array}")
    return array


def plain(array: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """Contiguous, aligned and in the machine's byte order."""
    array = np.ascontiguousarray(array, dtype)
    return array if array.flags.aligned else array.copy()


def is_plain(values: object, dtype: np.dtype[Any]) -> TypeGuard[NDArray[Any]]:
    """Whether `numeric` and `plain` would leave it as it is."""
    return (
        type(values) is np.ndarray
        and values.dtype is dtype
        and values.ndim > 0
        and (flags := values.flags).c_contiguous
        and flags.aligned
    )


def _check_out(out: object, dtype: DTypeLike, shape: tuple[int, ...] | None) -> None:
    """Without a `shape`, any one axis will do."""
    if not isinstance(out, np.ndarray) or out.dtype != dtype:
        found = f"an array of {out.dtype}" if isinstance(out, np.ndarray) else type(out).__name__
        raise TypeError(f"out must be an array of {np.dtype(dtype)}, not {found}")
    if out.shape != (shape or (out.size,)):
        raise ValueError(f"out has the shape {out.shape}, but must have {shape or 'one axis'}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")


def usable(
    out: NDArray[Any] | None, shape: tuple[int, ...] | None, dtype: DTypeLike, source: NDArray[Any]
) -> TypeGuard[NDArray[Any]]:
    """Checks `out`, and says whether a result from `source` can be written straight to it."""
    if out is None:
        return False
    _check_out(out, dtype, shape)
    return out.flags.carray and not np.may_share_memory(out, source)


def room(
    out: NDArray[Any] | None, shape: tuple[int, ...], dtype: DTypeLike, source: NDArray[Any]
) -> NDArray[Any]:
    """Where to write a result from `source`, before it is delivered."""
    return out if usable(out, shape, dtype, source) else np.empty(shape, dtype)


def deliver(result: NDArray[Any], out: NDArray[Any] | None) -> NDArray[Any]:
    """The result, in `out` if there is one."""
    if out is None or out is result:
        return result
    _check_out(out, result.dtype, result.shape)
    # NumPy copies nothing if the two are views of the same elements.
    out[...] = result
    return out


def start_of(out: NDArray[Any] | None, size: int) -> NDArray[Any] | None:
    """The part of `out` that a stream of this size takes."""
    if out is not None and out.size < size:
        raise ValueError(f"out has room for {out.size} elements, but the result has {size}")
    return None if out is None else out[:size]


def floats(name: str, values: ArrayLike, ndim: int = 1) -> Floats:
    """A vector, which may come as a row or a column, or else a matrix."""
    array = numeric(name, values)
    if ndim == 1 and array.ndim > 1 and array.size in array.shape:
        array = array.ravel()
    if array.ndim != ndim:
        kind = "a vector" if ndim == 1 else "a matrix"
        raise ValueError(f"{name} must be {kind}, but has the shape {array.shape}")
    return plain(array, np.float64)


def first_fault(
    name: str, array: NDArray[Any], wrong: NDArray[np.bool_], expected: str
) -> ValueError:
    """The error that names the first entry that is `wrong`."""
    index = np.unravel_index(np.argmax(wrong), array.shape)
    place = ", ".join(str(i) for i in index)
    return ValueError(f"{name}[{place}] is {array[index]}, but must be {expected}")


def _not_bits(name: str, array: NDArray[Any]) -> ValueError:
    return first_fault(name, array, (array != 0) & (array != 1), "0 or 1")


def as_bits(name: str, values: ArrayLike) -> Bits:
    array = numeric(name, values)
    ones = array == 1
    if np.count_nonzero(ones) != np.count_nonzero(array):
        raise _not_bits(name, array)
    return plain(ones.view(np.uint8), np.uint8)


def pack(array: NDArray[Any]) -> Bits:
    """All the bits of an array, eight to a byte."""
    # Bytes are checked as they are packed, which saves a pass over them.
    bits = array.view(np.uint8) if array.itemsize == 1 else as_bits("bits", array)
    packed = np.empty((bits.size + 7) // 8, np.uint8)
    try:
        _core.pack_bits(bits.ravel(), packed)
    except ValueError:
        # NumPy takes any byte but 0 in a boolean array for True.
        return pack(as_bits("bits", array != 0 if array.dtype == bool else array))
    return packed


def unpack(packed: Bits, count: int, out: Bits | None = None) -> Bits:
    """The first `count` bits, one to a byte."""
    bits = room(out, (count,), np.uint8, packed)
    _core.unpack_bits(packed[: (count + 7) // 8], bits)
    return deliver(bits, out)


def symbol_type(alphabet: int) -> type[np.unsignedinteger[Any]]:
    return np.uint8 if alphabet <= 256 else np.uint16


def as_symbols(name: str, values: ArrayLike, dtype: type[np.unsignedinteger[Any]]) -> NDArray[Any]:
    """Whole numbers that fit `dtype`. The library checks them against the alphabet."""
    if isinstance(values, bytes):
        values = memoryview(values)
    array = numeric(name, values)
    with np.errstate(invalid="ignore"):
        symbols = plain(array, dtype)
    if not np.can_cast(array.dtype, dtype) and (wrong := symbols != array).any():
        raise first_fault(name, array, wrong, "the index of a symbol")
    return symbols


def as_samples(values: ArrayLike, variances: NDArray[np.float32] | None = None) -> NDArray[Any]:
    """Samples as float32, or as complex64. They are finite, unless their noise variance is not."""
    array = numeric("samples", values, "biufc")
    with np.errstate(over="ignore"):
        samples = plain(array, np.complex64 if array.dtype.kind == "c" else np.float32)
    if not (finite := np.isfinite(samples)).all():
        wrong = ~finite if variances is None else ~finite & np.isfinite(variances)
        if wrong.any():
            raise first_fault("samples", array, wrong, "finite in single precision")
    return samples
