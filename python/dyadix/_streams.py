"""Streams of any length, a piece at a time."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arrays import (
    Bits,
    Bytes,
    Symbols,
    as_symbols,
    native,
    numeric,
    pack,
    symbol_type,
    unpack,
    whole,
)

if TYPE_CHECKING:
    from ._codebook import Codebook

Tail: TypeAlias = Literal["mark", "none"]
OnError: TypeAlias = Literal["fail", "continue"]

# The bits or symbols in one native call. Python sees Ctrl-C between calls.
STEP = 1 << 22

_NOTHING = np.empty(0, np.uint8)

_Data = TypeVar("_Data", Bits, bytes)
_Step: TypeAlias = Callable[[Any, int, int, Any, int], tuple[int, int, bool]]


class _Output:
    """An array that native steps fill, with `density` symbols or bits to an element."""

    def __init__(self, step: _Step, expected: float, dtype: DTypeLike, density: int) -> None:
        self._step, self._density = step, density
        # NumPy asks for huge pages, so its arrays fill much faster than a Rust vector would.
        self.array: NDArray[Any] = np.empty(int(1.02 * expected / density) + 1024, dtype)
        self.filled = 0

    def feed(self, source: NDArray[Any] | None, size: int = 0) -> None:
        """Takes in `size` bits or symbols, or without a source ends the stream."""
        start, again = 0, True
        while again or start < size:
            if self.filled == self.array.size * self._density:
                self.array = np.concatenate([self.array, np.empty_like(self.array)])
            stop = min(size, start + STEP)
            consumed, produced, again = self._step(source, start, stop, self.array, self.filled)
            start += consumed
            self.filled += produced


def read_scrambler(scramble: bool, scramble_seed: int | None) -> int | None:
    """The seed of the scrambler, if there is one."""
    if scramble not in (False, True):
        raise ValueError(f"scramble is {scramble!r}, but must be a bool; the seed is scramble_seed")
    if scramble_seed is not None and not scramble:
        raise ValueError("scramble_seed needs scramble=True")
    return whole("scramble_seed", scramble_seed or 0) if scramble else None


def _one_axis(name: str, array: NDArray[Any]) -> NDArray[Any]:
    if array.ndim != 1:
        raise ValueError(
            f"{name} has the shape {array.shape}, but a stream has one axis; only a code with "
            "frame_symbols maps arrays of frames"
        )
    return array


class Matcher:
    """Turns data into symbols a piece at a time. The symbols are the same however it is cut up.

    The keywords are those of `Codebook.match`. A matcher serves one thread at a time.

    >>> import dyadix
    >>> matcher = dyadix.Matcher(dyadix.Codebook.from_lengths([1, 2, 2]))
    >>> matcher.push([0, 1]), matcher.push([0]), matcher.finish()
    (array([0], dtype=uint8), array([1], dtype=uint8), array([1], dtype=uint8))
    """

    def __init__(
        self,
        code: Codebook,
        *,
        tail: Tail = "mark",
        scramble: bool = False,
        scramble_seed: int | None = None,
    ) -> None:
        self._code = code
        self._native = _core.Matcher(native(code), tail, read_scrambler(scramble, scramble_seed))

    def push(self, bits: ArrayLike | Bytes) -> Symbols:
        """The symbols of the words that these bits or bytes complete."""
        return self._run(bits, finish=False)

    def finish(self) -> Symbols:
        """Ends the stream, and returns what is left of it."""
        return self._run(_NOTHING, finish=True)

    def reset(self) -> None:
        """Starts a new stream with the same code and options."""
        self._native.reset()

    @property
    def leftover_bits(self) -> int:
        """The bits that are taken but not yet matched; after `finish`, those that were not sent."""
        return self._native.leftover_bits()

    def _run(self, bits: ArrayLike | Bytes, finish: bool) -> Symbols:
        if isinstance(bits, Bytes):
            packed = np.frombuffer(bytes(bits), np.uint8)
            size = 8 * packed.size
        else:
            array = _one_axis("bits", numeric("bits", bits))
            packed, size = pack(array), array.size
        dtype = symbol_type(self._code.alphabet)
        output = _Output(self._native.step, size / self._code.rate, dtype, 1)
        if size:
            output.feed(packed, size)
        if finish:
            output.feed(None)
        symbols = output.array[: output.filled]
        # A view would keep all the spare room alive.
        return symbols if symbols.size > 0.9 * output.array.size else symbols.copy()


class Dematcher:
    """Turns symbols back into data a piece at a time, and checks every one of them.

    The keywords are those of `Codebook.dematch`. With an end mark, the latest word or frame is
    held back until another symbol or `finish` shows whether it is the last. A dematcher serves
    one thread at a time.

    >>> import dyadix
    >>> dematcher = dyadix.Dematcher(dyadix.Codebook.from_lengths([1, 2, 2]))
    >>> dematcher.push([0, 1, 2]), dematcher.finish()
    (array([0, 1, 0], dtype=uint8), array([1], dtype=uint8))
    """

    def __init__(
        self,
        code: Codebook,
        *,
        tail: Tail = "mark",
        scramble: bool = False,
        scramble_seed: int | None = None,
        on_error: OnError = "fail",
    ) -> None:
        self._code = code
        seed = read_scrambler(scramble, scramble_seed)
        self._native = _core.Dematcher(native(code), tail, seed, on_error)

    def push(self, symbols: ArrayLike) -> Bits:
        """The bits of the words that these symbols complete."""
        return self._bits(symbols, finish=False)

    def finish(self) -> Bits:
        """Ends the stream, and returns what is left of it."""
        return self._bits(_NOTHING, finish=True)

    def push_bytes(self, symbols: ArrayLike) -> bytes:
        """As `push`, in whole bytes."""
        return self._bytes(symbols, finish=False)

    def finish_bytes(self) -> bytes:
        """As `finish`, in whole bytes. Up to seven bits stay in `leftover_bits`."""
        return self._bytes(_NOTHING, finish=True)

    def reset(self) -> None:
        """Starts a new stream with the same code and options."""
        self._native.reset()

    @property
    def leftover_bits(self) -> Bits:
        """The bits that are dematched but fill no byte."""
        return np.array(self._native.leftover_bits(), np.uint8)

    @property
    def substitutions(self) -> int:
        """The words or frames that were replaced under `on_error="continue"`."""
        return self._native.substitutions()

    def _bits(self, symbols: ArrayLike, finish: bool) -> Bits:
        return self._run(symbols, finish, False, unpack)

    def _bytes(self, symbols: ArrayLike, finish: bool) -> bytes:
        return self._run(symbols, finish, True, lambda packed, bits: packed[: bits // 8].tobytes())

    def _run(
        self,
        symbols: ArrayLike,
        finish: bool,
        whole_bytes: bool,
        convert: Callable[[Bits, int], _Data],
    ) -> _Data:
        array = as_symbols("symbols", symbols, symbol_type(self._code.alphabet))
        size = _one_axis("symbols", array).size
        step = partial(self._native.step, whole_bytes)
        output = _Output(step, size * self._code.rate, np.uint8, 8)
        try:
            if size:
                output.feed(array, size)
            if finish:
                output.feed(None)
        except _core.StreamError as error:
            error.data = convert(output.array, output.filled)
            raise
        return convert(output.array, output.filled)
