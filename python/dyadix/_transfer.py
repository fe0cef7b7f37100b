"""Bytes across a noisy channel. `docs/send.md` is the guide."""

import json
import re
import shlex
import threading
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Bytes, as_symbols, numeric, plain, real, warn
from ._spec import Constellation, MatcherKind, keywords
from ._streams import OnError, _alone, _one_axis, _Output

Arguments: TypeAlias = str | Sequence[str]

# The bytes in one native call. Python sees Ctrl-C between calls.
_STEP = 1 << 20

_TYPES = {"u8": "u1", "u16": "<u2", "f32": "<f4", "cf32": "<c8"}


class LinkOptions(TypedDict, total=False):
    fec: str
    ask: int | None
    qam: int | None
    constellation: Constellation | None
    peak: bool
    dmc: ArrayLike | None
    data_bits: int | None
    rate: float | None
    matcher: MatcherKind | Literal["uniform"] | None
    fading: Literal["rayleigh"] | None
    iterations: int | None
    decoder: Literal["sum-product", "min-sum"] | None
    shaped_bits: int | None
    label_order: Sequence[int] | str | None
    frame_symbols: int | None
    precision: int | Literal["exact"] | None
    table_bits: int | None
    entry_bits: int | None
    labels: Literal["gray", "nr"] | None
    max_log: bool


def _parse(options: Arguments) -> dict[str, Any]:
    """The keywords that arguments of the command line stand for."""
    link: dict[str, Any] = {}
    name = None
    for word in shlex.split(options) if isinstance(options, str) else options:
        if flag := re.fullmatch(r"--([a-z-]+)(=(.*))?", word):
            name, word = flag[1].replace("-", "_"), flag[3]
            link[name] = True
            if not flag[2]:
                continue
        elif name is None:
            raise ValueError(f"options has {word!r} where a flag such as --fec should be")
        try:
            link[name] = json.loads(word)
        except ValueError:
            link[name] = word
        name = None
    return link


class _End:
    def __init__(
        self,
        options: Arguments,
        link: Mapping[str, Any],
        receiver: tuple[float | None, bool] | None = None,
    ) -> None:
        link = {**_parse(options), **link}
        if unknown := [name for name in link if name not in LinkOptions.__annotations__]:
            known = ", ".join(LinkOptions.__annotations__)
            raise TypeError(f"{unknown[0]!r} is no option of a fixed link; they are {known}")
        self._native = _core.LinkEnd(keywords(link), receiver)
        self._busy = threading.Lock()
        self.codeword_bytes, self.codeword_samples, name, warnings = self._native.about()
        self.dtype: np.dtype[Any] = np.dtype(_TYPES[name])
        self._expansion = self.codeword_samples * self.dtype.itemsize / self.codeword_bytes
        warn(*warnings)

    @_alone
    def reset(self) -> None:
        """Starts a new stream on the same link."""
        self._native.reset()


class Sender(_End):
    """`send`, a piece at a time. It serves one thread at a time.

    Attributes:
        codeword_bytes: The bytes of data in every codeword but the last.
        codeword_samples: The samples in a codeword.
        dtype: Their type.
    """

    def __init__(self, options: Arguments = (), **link: Unpack[LinkOptions]) -> None:
        super().__init__(options, link)

    def push(self, data: Bytes) -> NDArray[Any]:
        """The samples of the codewords that these bytes complete."""
        return self._run(data, finish=False)

    def finish(self) -> NDArray[Any]:
        """Ends the stream, and returns its last codeword."""
        return self._run(b"", finish=True)

    @_alone
    def _run(self, data: Bytes, finish: bool) -> NDArray[Any]:
        if not isinstance(data, Bytes):
            raise TypeError(f"data must be bytes, not {type(data).__name__}")
        source = np.frombuffer(bytes(data), np.uint8)
        expected = (source.size + self.codeword_bytes) * self._expansion
        output = _Output(self._native.step, _STEP, expected, np.uint8, 1)
        output.feed(source, source.size, finish)
        samples = output.array[: output.filled].view(self.dtype)
        # A view would keep all the spare room alive.
        return samples if output.filled > 0.9 * output.array.size else samples.copy()


class Receiver(_End):
    """`receive`, a piece at a time. It has the attributes of a `Sender`.

    The data is whole only if `finish` neither raises nor warns.
    """

    def __init__(
        self,
        options: Arguments = (),
        *,
        snr_db: float | None = None,
        on_error: OnError = "fail",
        **link: Unpack[LinkOptions],
    ) -> None:
        if on_error not in ("fail", "continue"):
            raise ValueError(f"on_error is {on_error!r}, but must be one of 'fail', 'continue'")
        self._goes_on, self._taken = on_error == "continue", 0
        snr_db = None if snr_db is None else real("snr_db", snr_db)
        super().__init__(options, link, (snr_db, self._goes_on))

    def push(self, samples: ArrayLike | Bytes) -> bytes:
        """The data of the codewords that these samples complete."""
        return self._judge(*self._run(samples, finish=False))

    def finish(self) -> bytes:
        """Ends the stream, and checks that it was whole."""
        return self._judge(*self._run(b"", finish=True))

    def reset(self) -> None:
        """Starts a new stream on the same link."""
        super().reset()
        self._taken = 0

    @property
    @_alone
    def failed(self) -> list[range]:
        """The runs of codewords that have failed, counted from 0."""
        return [range(*run) for run in self._native.failed(0)]

    @_alone
    def _run(
        self, samples: ArrayLike | Bytes, finish: bool
    ) -> tuple[bytes, _core.StreamError | None]:
        source = self._read(samples)
        self._taken += source.size
        output = _Output(self._native.step, _STEP, source.size / self._expansion, np.uint8, 1)
        try:
            output.feed(source, source.size, finish)
        except _core.StreamError as error:
            failed = self._native.failed(0)
            first = failed[0][0] * self.codeword_samples if failed else None
            error.offset = self._taken // self.dtype.itemsize if first is None else first
            error.data = data = output.array[: output.filled].tobytes()
            return data, error
        return output.array[: output.filled].tobytes(), None

    def _judge(self, data: bytes, error: _core.StreamError | None) -> bytes:
        if error and not self._goes_on:
            raise error
        warn(str(error) if error else None)
        return data

    def _read(self, samples: ArrayLike | Bytes) -> NDArray[np.uint8]:
        if isinstance(samples, Bytes):
            return np.frombuffer(bytes(samples), np.uint8)
        array = _one_axis("samples", numeric("samples", samples, "biufc"))
        if array.size and (array.dtype.kind == "c") != (self.dtype.kind == "c"):
            raise TypeError(f"samples are {array.dtype}, but those of this link are {self.dtype}")
        if self.dtype.kind == "u":
            array = as_symbols("samples", array, self.dtype.type)
        with np.errstate(over="ignore"):
            return plain(array, self.dtype).view(np.uint8)


def send(data: Bytes, options: Arguments = (), **link: Unpack[LinkOptions]) -> NDArray[Any]:
    """The samples that carry `data` over a coded link: complex, real, or a DMC's symbols.

    The keywords are those of `link` that fix one link. `options` are the same as arguments of the
    command line, in a string or a list, such as the `options` in a report of `link`.

    >>> import dyadix
    >>> sent = send(b"hello", dmc="z:0.15", fec="nr:400,800")
    >>> receive(dyadix.channel(sent, dmc="z:0.15", seed=1), "--dmc z:0.15 --fec nr:400,800")
    b'hello'
    """
    return Sender(options, **link)._run(data, finish=True)


def receive(
    samples: ArrayLike | Bytes,
    options: Arguments = (),
    *,
    snr_db: float | None = None,
    on_error: OnError = "fail",
    **link: Unpack[LinkOptions],
) -> bytes:
    """The data in the noisy samples of `send`, given the same link.

    Args:
        samples: An array, or the bytes of one of the link's own type.
        options: As for `send`.
        snr_db: The SNR; without it, the noise is estimated.
        on_error: With "continue", zeros stand for failed codewords, and the error is a warning.
        link: As for `send`.

    Raises:
        StreamError: A codeword failed, or the stream is cut short or goes on after its end. Its
            attribute `data` has the bytes before the fault.
    """
    receiver = Receiver(options, snr_db=snr_db, on_error=on_error, **link)
    return receiver._judge(*receiver._run(samples, finish=True))
