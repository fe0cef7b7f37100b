"""Arrays of fixed frames."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import (
    Bits,
    Symbols,
    as_bits,
    as_symbols,
    deliver,
    is_plain,
    numeric,
    room,
    symbol_type,
    warn,
)

_BYTE = np.dtype(np.uint8)


class Frames:
    """The frames of a code, which map the last axis of an array.

    A link simulator may call for every frame, so arrays that need no conversion skip it.
    """

    def __init__(self, code: _core.Codebook, bits: int, symbols: int) -> None:
        self._native, self.bits, self.symbols = _core.Frames(code), bits, symbols
        self._alphabet = code.alphabet()
        self._dtype = np.dtype(symbol_type(self._alphabet))

    def check_bits(self, bits: ArrayLike, pas: bool = False) -> NDArray[Any]:
        return _check_last_axis("bits", numeric("bits", bits), self.bits + pas * self.symbols)

    def check_symbols(self, symbols: ArrayLike, pas: bool = False) -> Symbols:
        dtype = np.dtype(symbol_type(2 * self._alphabet)) if pas else self._dtype
        if not is_plain(symbols, dtype):
            symbols = as_symbols("symbols", symbols, dtype.type)
        return _check_last_axis("symbols", symbols, self.symbols)

    def amplitudes(self, signed: Symbols) -> Symbols:
        offsets = signed.astype(np.int32) - self._alphabet
        return self.check_symbols(np.where(offsets < 0, ~offsets, offsets))

    def match(self, bits: ArrayLike, out: Symbols | None) -> Symbols:
        # Bytes are checked as they are packed, which saves a pass over them.
        if is_plain(bits, _BYTE) and bits.shape[-1] == self.bits:
            array = given = bits
        else:
            array = _as_bytes(given := self.check_bits(bits))
        shape = (self.symbols,) if array.ndim == 1 else (*array.shape[:-1], self.symbols)
        symbols = room(out, shape, self._dtype, given)
        try:
            warning = self._native.match_frames(array, symbols)
        except ValueError:
            # NumPy takes any byte but 0 in a boolean array for True.
            array = as_bits("bits", given != 0 if given.dtype == bool else given)
            warning = self._native.match_frames(array, symbols)
        if warning:
            warn(warning)
        return deliver(symbols, out)

    def dematch(
        self, symbols: Symbols, out: Bits | None, valid: NDArray[np.bool_] | None = None
    ) -> tuple[Bits, bool]:
        """The bits, not yet delivered to `out`, and whether all frames were valid."""
        shape = (self.bits,) if symbols.ndim == 1 else (*symbols.shape[:-1], self.bits)
        bits = room(out, shape, _BYTE, symbols)
        return bits, self._native.dematch_frames(symbols, bits, valid)


def _as_bytes(bits: NDArray[Any]) -> Bits:
    return np.ascontiguousarray(bits.view(_BYTE)) if bits.itemsize == 1 else as_bits("bits", bits)


def _check_last_axis(name: str, array: NDArray[Any], size: int) -> NDArray[Any]:
    if array.shape[-1] != size:
        raise ValueError(
            f"{name} has the shape {array.shape}, but its last axis must be the {size} {name} of "
            f'a frame; reshape it to (-1, {size}), or pass tail="mark" for a stream of any length'
        )
    return array
