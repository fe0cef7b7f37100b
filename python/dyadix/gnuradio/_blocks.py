"""The blocks. With a `length_tag_key` each works on tagged packets, and otherwise on a stream."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .. import _modem, _streams, _transfer
from .._arrays import symbol_type
from .._codebook import Codebook
from .._core import StreamError
from .._modem import Modem
from ._converter import Converter, Items


def _stream_options(length_tag_key: str | None, options: dict[str, Any]) -> dict[str, Any]:
    """An endless stream has no end to mark, so its dematcher need hold nothing back."""
    return {"tail": "mark" if length_tag_key else "none"} | options


def _bytes(data: bytes) -> Items:
    return np.frombuffer(data, np.uint8)


def _item_types(modem: Modem) -> tuple[DTypeLike, DTypeLike]:
    """Those of the modem's symbols and of its samples."""
    if not isinstance(modem, Modem):
        raise TypeError(f"modem must be a Modem, not {type(modem).__name__}")
    return symbol_type(modem.points.size), np.complex64 if modem.is_qam else np.float32


class Matcher(Converter):
    """Packed bytes to symbols. The other keywords are those of `dyadix.Matcher`.

    Each packet is matched afresh, and ends with a mark that fills its last word or frame.
    """

    def __init__(self, code: Codebook, length_tag_key: str | None = None, **options: Any) -> None:
        matcher = _streams.Matcher(code, **_stream_options(length_tag_key, options))
        super().__init__(np.uint8, matcher._dtype, length_tag_key)
        self._matcher, self._batch = matcher, -(-matcher.batch_bits // 8)

    def _piece(self, items: Items) -> Items:
        return self._matcher.push(items.data)

    def _packet(self, items: Items) -> Items:
        self._matcher.reset()
        symbols = self._matcher._run(items.data, finish=True)
        if left := self._matcher.leftover_bits:
            raise ValueError(f'the last {left} bits of a packet need tail="mark" to be sent')
        return symbols

    def _held(self) -> str | None:
        left = self._matcher.leftover_bits
        return f"{left} bits that complete no word or frame" if left else None


class Dematcher(Converter):
    """Symbols to packed bytes. The other keywords are those of `dyadix.Dematcher`.

    By default an invalid word or frame is replaced, and counted in `substitutions`. With
    `on_error="fail"` it stops a stream. A packet that fails is left out, and counted in `dropped`.
    """

    def __init__(self, code: Codebook, length_tag_key: str | None = None, **options: Any) -> None:
        options = _stream_options(length_tag_key, {"on_error": "continue"} | options)
        dematcher = _streams.Dematcher(code, **options)
        super().__init__(dematcher._dtype, np.uint8, length_tag_key)
        self._dematcher, self._is_strict = dematcher, options["on_error"] == "fail"
        self.substitutions = 0
        self._batch = dematcher.batch_symbols

    def _piece(self, items: Items) -> Items:
        try:
            data = self._dematcher.push_bytes(items)
        except StreamError as error:
            self._queue(_bytes(bytes(error.data)))
            raise
        self.substitutions = self._dematcher.substitutions
        return _bytes(data)

    def _packet(self, items: Items) -> Items:
        self._dematcher.reset()
        try:
            data = self._dematcher._bytes(items, finish=True)
            if self._is_strict and self._dematcher.leftover_bits.size:
                raise ValueError("its data ends inside a byte")
        except ValueError as error:
            return self._drop(error)
        self.substitutions += self._dematcher.substitutions
        return _bytes(data)


class Sender(Converter):
    """Packed bytes to the samples of a coded link, which is given as for `dyadix.send`."""

    def __init__(
        self, options: _transfer.Arguments = (), length_tag_key: str | None = None, **link: Any
    ) -> None:
        sender = _transfer.Sender(options, **link)
        super().__init__(np.uint8, sender.dtype.type, length_tag_key)
        self._sender, self._left = sender, 0

    def _piece(self, items: Items) -> Items:
        self._left = (self._left + len(items)) % self._sender.codeword_bytes
        return self._sender.push(items.data)

    def _packet(self, items: Items) -> Items:
        self._sender.reset()
        return self._sender._run(items.data, finish=True)

    def _held(self) -> str | None:
        return f"{self._left} bytes that fill no codeword" if self._left else None


class Receiver(Converter):
    """A `Sender`'s noisy samples to packed bytes. The other keywords are those of `dyadix.receive`.

    A packet that is not whole is left out, and counted in `dropped`. In a stream, zeros stand for a
    codeword that fails, and `failed` lists it; with `on_error="fail"` it stops the stream.
    """

    def __init__(
        self, options: _transfer.Arguments = (), length_tag_key: str | None = None, **link: Any
    ) -> None:
        receiver = _transfer.Receiver(options, **{"on_error": "continue", **link})
        super().__init__(receiver.dtype.type, np.uint8, length_tag_key)
        self._receiver = receiver
        self.failed: list[range] = []

    def _piece(self, items: Items) -> Items:
        data, error = self._receiver._run(items, finish=False)
        # The last run that is known may have grown.
        known = max(len(self.failed) - 1, 0)
        runs = [range(*run) for run in self._receiver._native.failed(known)]
        if runs and not self.failed and not error:
            self._warn(f"codeword {runs[0].start} failed, and `failed` lists any more")
        self.failed[known:] = runs
        if error:
            self._queue(_bytes(data))
            raise error
        return _bytes(data)

    def _packet(self, items: Items) -> Items:
        self._receiver.reset()
        data, error = self._receiver._run(items, finish=True)
        return self._drop(error) if error else _bytes(data)


class Modulator(Converter):
    """Symbols to the modem's samples. For QAM, an odd last symbol of a packet is padded."""

    def __init__(self, modem: Modem, length_tag_key: str | None = None) -> None:
        symbols, samples = _item_types(modem)
        super().__init__(symbols, samples, length_tag_key)
        self._modem, self._odd = modem, np.empty(0, symbols)

    def _piece(self, items: Items) -> Items:
        symbols = np.concatenate([self._odd, items])
        whole = len(symbols) - len(symbols) % self._modem.symbols_per_sample
        self._odd = symbols[whole:]
        return self._modem.modulate(symbols[:whole])

    def _packet(self, items: Items) -> Items:
        return self._modem.to_samples(items)

    def _held(self) -> str | None:
        return "half a complex sample" if len(self._odd) else None


class Slicer(Converter):
    """Samples to the nearest symbols, without a packet's padding."""

    def __init__(self, modem: Modem, length_tag_key: str | None = None) -> None:
        symbols, samples = _item_types(modem)
        super().__init__(samples, symbols, length_tag_key)
        self._modem = modem

    def _piece(self, items: Items) -> Items:
        return self._modem.decide(items)

    def _packet(self, items: Items) -> Items:
        return self._modem.to_symbols(items)


class Demapper(Converter):
    """Samples to the LLRs of `dyadix.Demapper`: ln P(0)/P(1) for each bit of each label.

    GNU Radio's own decoders take the opposite sign.
    """

    def __init__(
        self,
        modem: Modem,
        snr_db: float,
        length_tag_key: str | None = None,
        *,
        max_log: bool = False,
    ) -> None:
        super().__init__(_item_types(modem)[1], np.float32, length_tag_key)
        self._modem, self._max_log = modem, max_log
        self.set_snr_db(snr_db)

    def set_snr_db(self, snr_db: float) -> None:
        """Changes the SNR, even while the block runs."""
        self._demapper = _modem.Demapper(self._modem, snr_db, self._max_log)

    def _piece(self, items: Items) -> Items:
        return self._demapper.llrs(items)
