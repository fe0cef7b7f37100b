"""Arrays of fixed frames."""

from collections.abc import Mapping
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
from ._spec import keywords

_BYTE = np.dtype(np.uint8)
_Options = Mapping[str, object]


class Frames:
    """The frames of a code, which map the last axis of an array.

    A link simulator may call for every frame, so arrays that need no conversion skip it.
    """

    def __init__(self, code: _core.Codebook, bits: int, symbols: int) -> None:
        self._native, self.bits, self.symbols = _core.Frames(code), bits, symbols
        # The bits of a frame and the type of its symbols: without signs, and with them.
        self._plain = bits, np.dtype(symbol_type(code.alphabet()))
        self._signed = bits + symbols, np.dtype(symbol_type(2 * code.alphabet()))

    def match(self, bits: ArrayLike, out: Symbols | None, options: _Options) -> Symbols:
        options = options and keywords(options)
        size, dtype = self._signed if options and options.get("pas") else self._plain
        # Bytes are checked as they are packed, which saves a pass over them.
        if is_plain(bits, _BYTE) and bits.shape[-1] == size:
            array = given = bits
        else:
            array = _as_bytes(given := _check_last_axis("bits", numeric("bits", bits), size))
        shape = (self.symbols,) if array.ndim == 1 else (*array.shape[:-1], self.symbols)
        symbols = room(out, shape, dtype, given)
        try:
            warning = self._native.match_frames(array, symbols, options)
        except ValueError:
            if array.max(initial=0) <= 1:
                raise
            # NumPy takes any byte but 0 in a boolean array for True.
            array = as_bits("bits", given != 0 if given.dtype == bool else given)
            warning = self._native.match_frames(array, symbols, options)
        if warning:
            warn(warning)
        return deliver(symbols, out)

    def dematch(
        self, symbols: ArrayLike, out: Bits | None, has_mask: bool, options: _Options
    ) -> tuple[Bits, NDArray[np.bool_] | None, bool]:
        """The bits, not yet delivered to `out`; any mask; and whether all frames were valid."""
        options = options and keywords(options)
        size, dtype = self._signed if options and options.get("pas") else self._plain
        if not is_plain(symbols, dtype):
            symbols = as_symbols("symbols", symbols, dtype.type)
        _check_last_axis("symbols", symbols, self.symbols)
        mask = np.zeros(symbols.shape[:-1], np.bool_) if has_mask else None
        shape = (size,) if symbols.ndim == 1 else (*symbols.shape[:-1], size)
        bits = room(out, shape, _BYTE, symbols)
        return bits, mask, self._native.dematch_frames(symbols, bits, mask, options)


def _as_bytes(bits: NDArray[Any]) -> Bits:
    return np.ascontiguousarray(bits.view(_BYTE)) if bits.itemsize == 1 else as_bits("bits", bits)


def _check_last_axis(name: str, array: NDArray[Any], size: int) -> NDArray[Any]:
    if array.shape[-1] != size:
        raise ValueError(
            f"{name} has the shape {array.shape}, but its last axis must be the {size} {name} of "
            f'a frame; reshape it to (-1, {size}), or pass tail="mark" for a stream of any length'
        )
    return array
