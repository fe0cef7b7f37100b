"""LDPC codes. `docs/ldpc.md` is the guide."""

from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Bits, as_bits, first_fault, numeric, plain, whole
from ._modem import _Wrapper
from ._streams import STEP
from ._words import map_words, words

Decoder: TypeAlias = Literal["sum-product", "min-sum"]


class Ldpc(_Wrapper[_core.Ldpc]):
    """A low-density parity-check code, with its encoder and decoder.

    The last axis of every array is one message or codeword. Threads may share a code. It pickles
    as its name, so an alist file is read again.

    Args:
        name: "nr:K,N" for 5G NR, "wifi:N,R", "dvb-s2:N,R" or "alist:FILE".
        iterations: The most that a codeword gets. The decoder stops once all checks hold.
        decoder: "min-sum" is faster than "sum-product", and needs a higher SNR.

    >>> code = Ldpc("wifi:648,1/2")
    >>> llrs = 4 - 8.0 * code.encode(np.ones(code.k))
    >>> llrs[:50] = 0
    >>> int(code.decode(llrs).sum())
    324
    """

    def __init__(
        self, name: str, *, iterations: int = 20, decoder: Decoder = "sum-product"
    ) -> None:
        self._iterations, self._decoder = whole("iterations", iterations), decoder
        self._native = _core.Ldpc(name, self._iterations, decoder)
        self._recipe = (_rebuild, (name, self._iterations, decoder))
        self._n, self._k, self._punctured = self._native.sizes()

    @property
    def name(self) -> str:
        """The name of the code."""
        return self._native.name()

    @property
    def k(self) -> int:
        """The bits in a message."""
        return self._k

    @property
    def n(self) -> int:
        """The bits in a codeword, as it is sent."""
        return self._n

    @property
    def punctured(self) -> int:
        """The bits at the start of a message that are not sent: 2Z in 5G NR, and else none."""
        return self._punctured

    @property
    def message_places(self) -> NDArray[np.intp]:
        """`codewords[..., message_places]` are the messages without their punctured bits."""
        return np.array(self._native.message_places(), np.intp)

    @property
    def iterations(self) -> int:
        """The most iterations that a codeword gets."""
        return self._iterations

    @property
    def decoder(self) -> Decoder:
        """The rule by which the decoder updates a check."""
        return self._decoder

    def encode(self, messages: ArrayLike, *, out: Bits | None = None) -> Bits:
        """The codewords [..., n] of the bits [..., k], as uint8, in `out` if it is given."""
        bits = words("messages", as_bits("messages", messages), self._k, "bits")
        return map_words(self._native.encode, self._n, np.uint8, bits, out=out)

    @overload
    def decode(
        self,
        llrs: ArrayLike,
        *,
        return_valid: Literal[False] = False,
        return_iterations: Literal[False] = False,
        out: Bits | None = None,
    ) -> Bits: ...

    @overload
    def decode(
        self,
        llrs: ArrayLike,
        *,
        return_valid: Literal[True],
        return_iterations: bool = False,
        out: Bits | None = None,
    ) -> tuple[NDArray[Any], ...]: ...

    @overload
    def decode(
        self,
        llrs: ArrayLike,
        *,
        return_valid: bool = False,
        return_iterations: Literal[True],
        out: Bits | None = None,
    ) -> tuple[NDArray[Any], ...]: ...

    def decode(
        self,
        llrs: ArrayLike,
        *,
        return_valid: bool = False,
        return_iterations: bool = False,
        out: Bits | None = None,
    ) -> Bits | tuple[NDArray[Any], ...]:
        """The messages [..., k], as uint8. Where the checks never hold, they are the last guess.

        Args:
            llrs: ln P(0)/P(1) of each bit, [..., n]. Infinity is a bit that is certain.
            return_valid: Also returns a mask [...] of the codewords whose checks all hold.
            return_iterations: Also returns, last, the iterations [...] that each took.
            out: An array to write the messages to.
        """
        array = words("llrs", numeric("llrs", llrs, "iuf"), self._n, "LLRs")
        with np.errstate(over="ignore"):
            floats = plain(array, np.float32)
        shape = (*array.shape[:-1], 1)
        valid, used = np.zeros(shape, np.bool_), np.zeros(shape, np.int32)
        # Whole multiples of what the decoder takes side by side.
        step = 64 * max(1, STEP // (self._n * self._iterations))
        try:
            call = self._native.decode
            bits = map_words(call, self._k, np.uint8, floats, valid, used, out=out, step=step)
        except ValueError:
            if (wrong := np.isnan(floats)).any():
                raise first_fault("llrs", array, wrong, "a number") from None
            raise
        more = [valid[..., 0]] * bool(return_valid) + [used[..., 0]] * bool(return_iterations)
        return (bits, *more) if more else bits

    def __repr__(self) -> str:
        return f"Ldpc({self.name!r}, iterations={self._iterations}, decoder={self._decoder!r})"


def _rebuild(name: str, iterations: int, decoder: Decoder) -> Ldpc:
    return Ldpc(name, iterations=iterations, decoder=decoder)
