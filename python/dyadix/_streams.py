"""Streams of any length, a piece at a time."""

import io
import threading
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, Literal, Protocol, TypeAlias, TypedDict, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._arrays import (
    Bits,
    Bytes,
    Symbols,
    as_symbols,
    deliver,
    native,
    numeric,
    pack,
    start_of,
    symbol_type,
    unpack,
    usable,
    warn,
)
from ._spec import keywords

Tail: TypeAlias = Literal["mark", "none"]
OnError: TypeAlias = Literal["fail", "continue"]

# The bits or symbols in one native call. Python sees Ctrl-C between calls.
STEP = 1 << 22

# Symbols whose data stays in the cache.
_PIECE = 1 << 20

_NOTHING = np.empty(0, np.uint8)

_Step: TypeAlias = Callable[[Any, int, int, Any, int], tuple[int, int, bool]]
_Method = TypeVar("_Method", bound=Callable[..., object])


class StreamOptions(TypedDict, total=False):
    scramble: bool
    scramble_seed: int | None
    scramble_offset: int | None
    fingerprint: str | None
    pas: bool
    labels: Literal["gray", "nr"] | None


class Code(Protocol):
    """A `Codebook`, as far as a stream needs it."""

    @property
    def alphabet(self) -> int: ...
    @property
    def rate(self) -> float: ...


class _Output:
    """An array that native steps fill, with `density` symbols or bits to an element.

    A step takes at `most` so many bits or symbols.
    """

    def __init__(
        self, step: _Step, most: int, expected: float, dtype: DTypeLike, density: int
    ) -> None:
        self._step, self._most, self._density = step, most, density
        # NumPy asks for huge pages, so its arrays fill much faster than a Rust vector would.
        self.array: NDArray[Any] = np.empty(int(1.02 * expected / density) + 1024, dtype)
        self.filled = 0

    def feed(self, source: NDArray[Any], size: int, finish: bool) -> None:
        """Takes in `size` bits or symbols, and with `finish` ends the stream."""
        if size:
            self._repeat(source, size)
        if finish:
            self._repeat(None, 0)

    def _repeat(self, source: NDArray[Any] | None, size: int) -> None:
        start, again = 0, True
        while again or start < size:
            if self.filled == self.array.size * self._density:
                self.array = np.concatenate([self.array, np.empty_like(self.array)])
            stop = min(size, start + self._most)
            consumed, produced, again = self._step(source, start, stop, self.array, self.filled)
            start += consumed
            self.filled += produced


def _options(arguments: dict[str, Any]) -> dict[str, object]:
    """The keywords among the arguments of a constructor."""
    given = (item for item in arguments.items() if item[1] is not None)
    return keywords({name: value for name, value in given if name not in ("self", "code")})


def _shape(code: Code, pas: bool) -> tuple[Any, float]:
    """The type of a stream's symbols, and the data bits in each."""
    return symbol_type(code.alphabet << bool(pas)), code.rate + bool(pas)


def _whole(count: int, batch: int) -> int:
    """`count`, rounded up to whole batches."""
    return -(-count // batch) * batch


def _one_axis(name: str, array: NDArray[Any]) -> NDArray[Any]:
    if array.ndim != 1:
        raise ValueError(
            f"{name} has the shape {array.shape}, but a stream has one axis; only a code with "
            "frame_symbols maps arrays of frames"
        )
    return array


def _alone(method: _Method) -> _Method:
    """Refuses a call while another thread is in one, as their pieces would mix."""

    @wraps(method)
    def call(self: Any, *arguments: object, **options: object) -> object:  # noqa: ANN401
        if not self._busy.acquire(blocking=False):
            name = type(self).__name__
            raise RuntimeError(f"another thread is using this {name}; give each thread its own")
        try:
            return method(self, *arguments, **options)
        finally:
            self._busy.release()

    return cast(_Method, call)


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
        code: Code,
        *,
        tail: Tail = "mark",
        scramble: bool = False,
        scramble_seed: int | None = None,
        scramble_offset: int | None = None,
        fingerprint: str | None = None,
        pas: bool = False,
        labels: Literal["gray", "nr"] | None = None,
    ) -> None:
        self._native = _core.Matcher(native(code), _options(locals()))
        self._dtype, self._rate = _shape(code, pas)
        self._batch, self._busy = self._native.batch(), threading.Lock()
        self._most = _whole(native(code).step(), self._batch)

    def push(self, bits: ArrayLike | Bytes) -> Symbols:
        """The symbols of the words that these bits or bytes complete."""
        return self._run(bits, finish=False)

    def finish(self) -> Symbols:
        """Ends the stream, and returns what is left of it."""
        return self._run(_NOTHING, finish=True)

    @_alone
    def reset(self) -> None:
        """Starts a new stream with the same code and options."""
        self._native.reset()

    @property
    def batch_bits(self) -> int:
        """The bits that a `push` should bring for full speed, or any multiple of them."""
        return self._batch

    @property
    @_alone
    def leftover_bits(self) -> int:
        """The bits that are taken but not yet matched; after `finish`, those that were not sent."""
        return self._native.leftover_bits()

    @_alone
    def _run(self, bits: ArrayLike | Bytes, finish: bool, out: Symbols | None = None) -> Symbols:
        if isinstance(bits, Bytes):
            packed = np.frombuffer(bytes(bits), np.uint8)
            size = 8 * packed.size
        else:
            array = _one_axis("bits", numeric("bits", bits))
            packed, size = pack(array), array.size
        if warning := self._native.inspect(packed, size, isinstance(bits, Bytes), finish):
            warn(warning)
        output = _Output(self._native.step, self._most, size / self._rate, self._dtype, 1)
        if usable(out, None, self._dtype, packed) and out.size:
            output.array = out
        output.feed(packed, size, finish)
        symbols = output.array[: output.filled]
        if out is not None:
            return deliver(symbols, start_of(out, symbols.size))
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
        code: Code,
        *,
        tail: Tail = "mark",
        scramble: bool = False,
        scramble_seed: int | None = None,
        scramble_offset: int | None = None,
        fingerprint: str | None = None,
        pas: bool = False,
        labels: Literal["gray", "nr"] | None = None,
        on_error: OnError = "fail",
    ) -> None:
        self._native = _core.Dematcher(native(code), _options(locals()))
        self._dtype, self._rate = _shape(code, pas)
        self._batch, self._busy = self._native.batch(), threading.Lock()
        self._most = _whole(native(code).step(), self._batch)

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

    @_alone
    def reset(self) -> None:
        """Starts a new stream with the same code and options."""
        self._native.reset()

    @property
    def batch_symbols(self) -> int:
        """The symbols that a `push` should bring for full speed, or any multiple of them."""
        return self._batch

    @property
    @_alone
    def leftover_bits(self) -> Bits:
        """The bits that are dematched but fill no byte."""
        return np.array(self._native.leftover_bits(), np.uint8)

    @property
    @_alone
    def substitutions(self) -> int:
        """The words or frames that were replaced under `on_error="continue"`."""
        return self._native.substitutions()

    @_alone
    def _bits(self, symbols: ArrayLike, finish: bool, out: Bits | None = None) -> Bits:
        array = self._read(symbols)
        usable(out, None, np.uint8, array)
        output = self._output(array.size, whole_bytes=False)
        try:
            output.feed(array, array.size, finish)
        except _core.StreamError as error:
            error.data = unpack(output.array, output.filled)
            raise
        return unpack(output.array, output.filled, start_of(out, output.filled))

    @_alone
    def _bytes(self, symbols: ArrayLike, finish: bool) -> bytes:
        # Bytes cannot be written in place. Copying them from a small array, piece by piece, spares
        # the page faults of a second large one.
        array, data = self._read(symbols), io.BytesIO()
        most = _whole(_PIECE, self._batch)
        output = self._output(min(array.size, most), whole_bytes=True)
        try:
            for start in range(0, max(array.size, 1), most):
                piece = array[start : start + most]
                output.feed(piece, piece.size, finish and start + most >= array.size)
                data.write(output.array[: output.filled // 8].data)
                output.filled = 0
        except _core.StreamError as error:
            error.data = data.getvalue() + output.array[: output.filled // 8].tobytes()
            raise
        return data.getvalue()

    def _read(self, symbols: ArrayLike) -> Symbols:
        array = as_symbols("symbols", symbols, self._dtype)
        return _one_axis("symbols", array)

    def _output(self, symbols: int, whole_bytes: bool) -> _Output:
        step = partial(self._native.step, whole_bytes)
        return _Output(step, self._most, symbols * self._rate, np.uint8, 8)
