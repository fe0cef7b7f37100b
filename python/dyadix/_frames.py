"""Arrays of fixed frames."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Bits, Symbols, as_symbols, numeric, pack, symbol_type, unpack, warn
from ._streams import STEP


class Frames:
    """The frames of a code, which map the last axis of an array."""

    def __init__(self, code: _core.Codebook, bits: int, symbols: int) -> None:
        self._code, self.bits, self.symbols = code, bits, symbols
        self._dtype = symbol_type(code.alphabet())

    def check_bits(self, bits: ArrayLike) -> NDArray[Any]:
        return _check_last_axis("bits", numeric("bits", bits), self.bits)

    def check_symbols(self, symbols: ArrayLike) -> Symbols:
        array = as_symbols("symbols", symbols, self._dtype)
        return _check_last_axis("symbols", array, self.symbols)

    def match(self, bits: NDArray[Any]) -> Symbols:
        packed = pack(bits)
        if warning := _core.Inspection(False).observe(packed, bits.size, False, True):
            warn(warning)
        symbols = np.empty((*bits.shape[:-1], self.symbols), self._dtype)
        rows = symbols.reshape(-1, self.symbols)
        for frames, data in self._batches(len(rows)):
            self._code.match_frames(packed[data], rows[frames].ravel())
        return symbols

    def dematch(self, symbols: Symbols) -> tuple[Bits, NDArray[np.bool_]]:
        rows = symbols.reshape(-1, self.symbols)
        packed = np.empty((len(rows) * self.bits + 7) // 8, np.uint8)
        valid = np.zeros(len(rows), np.bool_)
        for frames, data in self._batches(len(rows)):
            self._code.dematch_frames(rows[frames].ravel(), packed[data], valid[frames])
        bits = unpack(packed, len(rows) * self.bits)
        return bits.reshape(*symbols.shape[:-1], self.bits), valid.reshape(symbols.shape[:-1])

    def _batches(self, count: int) -> Iterator[tuple[slice, slice]]:
        """The frames of each native call, and their bytes. Eight frames fill whole bytes."""
        size = 8 * max(1, STEP // (8 * max(self.bits, self.symbols)))
        for start in range(0, count, size):
            stop = start + size
            yield slice(start, stop), slice(start * self.bits // 8, stop * self.bits // 8)


def _check_last_axis(name: str, array: NDArray[Any], size: int) -> NDArray[Any]:
    if array.shape[-1] != size:
        raise ValueError(
            f"{name} has the shape {array.shape}, but its last axis must be the {size} {name} of "
            f'a frame; reshape it to (-1, {size}), or pass tail="mark" for a stream of any length'
        )
    return array
