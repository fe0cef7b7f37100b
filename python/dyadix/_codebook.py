"""The codebook, and matching in one call."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from os import PathLike
from typing import Any, Literal, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Bits, Bytes, Floats, Symbols, as_symbols, deliver, floats, warn, whole
from ._frames import Frames
from ._reports import DesignReport, table
from ._streams import Dematcher, Matcher, OnError, StreamOptions, Tail


class Codebook:
    """The mapping between bits and symbols: all that the two ends of a link share.

    `design` makes one, and `load` reads one. It never changes, may be shared among threads, and
    can be pickled. Two are equal if they map alike and have the same points.

    >>> code = Codebook.from_lengths([1, 2, 2])
    >>> code.rate, code.symbol_pmf
    (1.5, array([0.5 , 0.25, 0.25]))
    """

    def __init__(self, native: _core.Codebook, report: DesignReport | None = None) -> None:
        if not isinstance(native, _core.Codebook):
            raise TypeError("get a Codebook from design, Codebook.load or Codebook.from_lengths")
        self._native, self._report = native, report
        frame = native.frame()
        self._frames = Frames(native, *frame) if frame else None

    @staticmethod
    def from_lengths(lengths: Sequence[int | None]) -> Codebook:
        """The code that gives symbol i a codeword of `lengths[i]` bits, or none."""
        words = ((bits, [symbol]) for symbol, bits in enumerate(lengths) if bits is not None)
        return Codebook.from_words(len(lengths), words)

    @staticmethod
    def from_words(alphabet: int, words: Iterable[tuple[int, Iterable[int]]]) -> Codebook:
        """The code with these words, each given as the length of its codeword and its symbols."""
        checked = [
            (whole("a length", bits, 32), [whole("a symbol", symbol, 16) for symbol in symbols])
            for bits, symbols in words
        ]
        return Codebook(_core.Codebook.from_words(whole("alphabet", alphabet), checked))

    @staticmethod
    def from_json(text: str) -> Codebook:
        """Reads and validates the text of a codebook file."""
        return Codebook(_core.Codebook.from_json(text))

    @staticmethod
    def load(path: str | PathLike[str]) -> Codebook:
        """Reads and validates a codebook file, as `save` or `dyadix design -o` writes it."""
        return Codebook(_core.Codebook.load(path))

    def to_json(self) -> str:
        """The text of the codebook file."""
        return self._native.to_json()

    def save(self, path: str | PathLike[str]) -> None:
        """Writes the codebook file, which holds the mapping and the points but not the report."""
        self._native.save(path)

    def export(self, folder: str | PathLike[str], vectors: int = 256) -> list[str]:
        """Writes a frame code for hardware, as `dyadix export` does. Returns the files' names."""
        warning, names = self._native.export(folder, whole("vectors", vectors))
        warn(warning)
        return names

    def with_levels(self, levels: ArrayLike) -> Codebook:
        """This code with a signal point for each symbol: `levels`, scaled to unit mean energy."""
        return Codebook(self._native.with_levels(floats("levels", levels)), self._report)

    @property
    def report(self) -> DesignReport:
        """The figures of the design. A code that was loaded or built from its words has none."""
        if self._report is None:
            raise AttributeError("this code has no report: it was loaded, or built from its words")
        return self._report

    @property
    def alphabet(self) -> int:
        """The number of symbols, those that the code never uses included."""
        return self._native.alphabet()

    @property
    def matcher(self) -> str:
        """The family of the code: "prefix", "steered", "radix", "ess", "oess", "ccdm" or "tree"."""
        return self._native.matcher()

    @property
    def block(self) -> int | None:
        """The symbols in a word, if this is a block code."""
        return self._native.block()

    @property
    def frame_bits(self) -> int | None:
        """K, the bits in a frame, if the code maps frames."""
        return self._frames.bits if self._frames else None

    @property
    def frame_symbols(self) -> int | None:
        """N, the symbols in a frame, if the code maps frames."""
        return self._frames.symbols if self._frames else None

    @cached_property
    def rate(self) -> float:
        """The data bits per symbol, in the long run on uniform data."""
        return self._native.rate()

    @property
    def symbol_pmf(self) -> Floats:
        """The frequency of each symbol, in the long run on uniform data."""
        return np.array(self._native.symbol_pmf())

    @property
    def points(self) -> NDArray[Any] | None:
        """The signal point of each symbol, real or complex, as it is sent; if the code has any."""
        if found := self._native.signal_points():
            planar = np.array(found[0]).view(np.complex128)
            return planar if found[1] else planar.real.copy()
        points = self._native.points()
        return None if points is None else np.array(points)

    @property
    def fingerprint(self) -> str:
        """Sixteen hexadecimal digits by which two ends can compare their mappings."""
        return self._native.fingerprint()

    def words(self) -> dict[str, list[int]]:
        """The symbols of each codeword; empty if the code maps frames."""
        return dict(self._native.words())

    def match(
        self,
        bits: ArrayLike | Bytes,
        *,
        tail: Tail | None = None,
        out: Symbols | None = None,
        **options: Unpack[StreamOptions],
    ) -> Symbols:
        """The symbols for some data: uint8, or uint16 for an alphabet above 256.

        A code of frames maps an array [..., K] to [..., N]. Given bytes or a `tail`, it makes one
        stream of any length, as every other code does.

        Args:
            bits: Zeros and ones of any integer, bool or float dtype; or bytes, each read from its
                most significant bit.
            tail: How a stream ends. "mark", the default, lets any number of bits come back
                exactly. With "none", bits that complete no word are left out, with a warning.
            out: An array of the result's dtype to write to. For frames it has the result's shape.
                For a stream it has one axis of any length that is enough, and the part that was
                filled is returned.
            scramble: Whitens the data, so that text or zeros give the designed PMF too.
            scramble_seed: The scrambler's seed, 0 by default.
            scramble_offset: Starts so many bits into the scrambler's sequence, which otherwise
                starts anew in each call. It runs on from frame to frame, so frame i lies at i·K.
            fingerprint: Refuses a code that has another.
            pas: The M symbols are amplitudes, and each frame or word of n of them takes n more
                bits, after its own, as signs. So [..., K + N] maps to the 2M symbols of ASK.
            labels: With `pas`, a sign bit of 0 is negative in "gray", and positive in "nr".

        Raises:
            ValueError: The shape is wrong, or a bit is neither 0 nor 1.
        """
        if (
            self._frames
            and tail is None
            and (type(bits) is np.ndarray or not isinstance(bits, Bytes))
        ):
            return self._frames.match(bits, out, options)
        matcher = Matcher(self, tail=tail or "mark", **options)
        symbols = matcher._run(bits, finish=True, out=out)
        if left := matcher.leftover_bits:
            warn(f"the last {left} bits complete no word and are not sent")
        return symbols

    @overload
    def dematch(
        self,
        symbols: ArrayLike,
        *,
        tail: Tail | None = None,
        on_error: OnError = "fail",
        return_valid: Literal[False] = False,
        out: Bits | None = None,
        **options: Unpack[StreamOptions],
    ) -> Bits: ...

    @overload
    def dematch(
        self,
        symbols: ArrayLike,
        *,
        on_error: OnError = "fail",
        return_valid: Literal[True],
        out: Bits | None = None,
        **options: Unpack[StreamOptions],
    ) -> tuple[Bits, NDArray[np.bool_]]: ...

    def dematch(
        self,
        symbols: ArrayLike,
        *,
        tail: Tail | None = None,
        on_error: OnError = "fail",
        return_valid: bool = False,
        out: Bits | None = None,
        **options: Unpack[StreamOptions],
    ) -> Bits | tuple[Bits, NDArray[np.bool_]]:
        """The bits that `symbols` stand for, as uint8.

        A code of frames maps an array [..., N] to [..., K], unless it is given a `tail`.

        Args:
            symbols: Indices of symbols, of any integer, bool or float dtype.
            tail: As for `match`; the two ends must agree on it.
            options: Likewise the keywords of the scrambler and of PAS, and `fingerprint`.
            on_error: With "continue", a valid word or frame is substituted for an invalid one. A
                `Dematcher` counts how many.
            return_valid: For an array of frames, returns the bits and a mask [...] of the frames
                that were valid. No frame is then an error.
            out: As for `match`.

        Raises:
            StreamError: A symbol, word or frame is not in the codebook, or the stream is cut short.
            ValueError: The shape is wrong, or a value is not an index.
        """
        if self._frames and tail is None and on_error in ("fail", "continue"):
            bits, valid, are_valid = self._frames.dematch(symbols, out, return_valid, options)
            if valid is not None:
                return deliver(bits, out), valid
            if are_valid or on_error == "continue":
                return deliver(bits, out)
            # The same frames as a stream, which names the fault.
            symbols, tail = as_symbols("symbols", symbols, np.uint16).ravel(), "none"
        dematcher = Dematcher(self, tail=tail or "mark", on_error=on_error, **options)
        if return_valid:
            raise ValueError("return_valid needs a code of frames, and no tail")
        return dematcher._bits(symbols, finish=True, out=out)

    def dematch_bytes(
        self,
        symbols: ArrayLike,
        *,
        tail: Tail = "mark",
        on_error: OnError = "fail",
        **options: Unpack[StreamOptions],
    ) -> bytes:
        """The inverse of `match` on bytes, with the keywords and errors of `dematch`.

        If the end mark says that the data is not whole bytes, that is a ValueError. Without a
        mark, or with `on_error="continue"`, bits that fill no byte are left out with a warning.
        """
        dematcher = Dematcher(self, tail=tail, on_error=on_error, **options)
        data = dematcher._bytes(symbols, finish=True)
        if left := dematcher.leftover_bits.size:
            if tail == "mark" and on_error == "fail":
                raise ValueError(f"the data ends {left} bits into a byte; dematch returns its bits")
            warn(f"the last {left} bits fill no byte and are left out")
        return data

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Codebook) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __reduce__(self) -> tuple[object, ...]:
        return Codebook.from_json, (self.to_json(),), {"_report": self._report}

    def __repr__(self) -> str:
        if self._frames:
            kind = (
                f"{self.matcher} frames of {self.frame_bits} bits to {self.frame_symbols} symbols"
            )
        else:
            length = f"length {self.block}" if self.block else "varying length"
            kind = f"{self._native.word_count()} words of {length}"
        rate = f"{self.rate:.6g} bit/symbol"
        return f"<Codebook {self.fingerprint}: alphabet {self.alphabet}, {kind}, {rate}>"

    def __str__(self) -> str:
        figures = self._report or table({"symbol_pmf": self._native.symbol_pmf()})
        return f"{self!r}\n{figures}"
