"""Probabilistic amplitude shaping around any systematic code. `docs/pas.md` is the guide."""

from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Bits, as_bits, real, warn
from ._codebook import Codebook
from ._fec import Ldpc
from ._modem import Modem, _Wrapper
from ._reports import DesignReport
from ._spec import MatcherKind, keywords
from ._words import map_words, words

_OF_A_CODE = ("n", "k", "punctured", "message_places")


class PasLayout(_Wrapper[_core.PasLayout]):
    """The places of shaped amplitudes, unshaped data and parity in a systematic code's codewords.

    Give a `code`, or describe your own encoder. That takes a message of `k` bits, and its codeword
    of `n` bits is the message without its first `punctured` bits (2Z in 5G), followed by the
    parity; `message_places` says where those message bits are if they do not come first.

    A codeword carries `data_bits` of data on `ask` real points or `qam` complex ones; the shaping
    uses up the rest of `k`. The last axis of every array is one codeword.

    `shaped_bits` shapes only the top bits of each amplitude. `matcher`, `precision`, `table_bits`
    and `entry_bits` are as for `design`, and `frame_symbols` is the most real symbols in a frame.
    `label_order` lists the label bit that each row of the codeword feeds, where 1 is the sign.

    >>> layout = PasLayout(qam=64, n=96, k=72, data_bits=60)
    >>> message = layout.shape(np.arange(60) % 2)
    >>> codeword = np.append(message, message.reshape(24, 3).sum(axis=1) % 2)
    >>> llrs = layout.llrs(layout.modulate(codeword), snr_db=30)
    >>> int(layout.deshape(llrs[:72] < 0).sum())
    30
    """

    def __init__(
        self,
        code: Ldpc | None = None,
        *,
        n: int | None = None,
        k: int | None = None,
        data_bits: int,
        ask: int | None = None,
        qam: int | None = None,
        punctured: int = 0,
        message_places: ArrayLike | None = None,
        shaped_bits: int | None = None,
        matcher: MatcherKind | None = None,
        precision: int | Literal["exact"] | None = None,
        table_bits: int | None = None,
        entry_bits: int | None = None,
        frame_symbols: int | None = None,
        labels: Literal["gray", "nr"] = "gray",
        label_order: ArrayLike | None = None,
        max_log: bool = False,
    ) -> None:
        given = {name: value for name, value in locals().items() if name not in ("self", "code")}
        if code is not None:
            if not isinstance(code, Ldpc):
                raise TypeError(f"code must be an Ldpc, not {type(code).__name__}")
            if n is not None or k is not None or punctured or message_places is not None:
                raise ValueError("give a code, or n, k, punctured and message_places; not both")
            given |= {name: getattr(code, name) for name in _OF_A_CODE}
        elif n is None or k is None:
            raise TypeError("a PAS layout needs a code, or n and k")
        options = keywords(given)
        self._native, self._recipe = _core.PasLayout(options), (_rebuild, (options,))
        self._n, self._k, self._data_bits, self._symbols = self._native.sizes()
        self._step = max(1, self._native.step() // self._n)
        warn(*self._native.warnings())

    @property
    def n(self) -> int:
        """The bits in a codeword."""
        return self._n

    @property
    def k(self) -> int:
        """The bits in a message."""
        return self._k

    @property
    def data_bits(self) -> int:
        """The data bits in a codeword."""
        return self._data_bits

    @property
    def symbols(self) -> int:
        """The real symbols in a codeword: for QAM, twice its complex samples."""
        return self._symbols

    @property
    def frames(self) -> list[Codebook]:
        """The code of each of the matcher's frames in a codeword. A uniform link has none."""
        return list(map(Codebook, self._native.frames(), self._reports))

    @cached_property
    def _reports(self) -> list[DesignReport]:
        return [DesignReport.from_json(text) for text in self._native.reports()]

    @cached_property
    def modem(self) -> Modem:
        """The points, priors and labels."""
        return Modem._made(self._native.modem(), getattr, self, "modem")

    @property
    def interleaver(self) -> NDArray[np.intp]:
        """`codewords[..., interleaver]` are the labels in turn, for a mapper other than ours."""
        return np.array(self._native.interleaver(), np.intp)

    def shape(self, data: ArrayLike) -> Bits:
        """The encoder's input. The data must be uniform for the points to have their PMF."""
        bits = words("data", as_bits("data", data), self._data_bits, "data bits")
        warn(self._native.data_warning(bits.ravel()))
        return map_words(self._native.shape, self._k, np.uint8, bits, step=self._step)

    def modulate(self, codewords: ArrayLike) -> NDArray[Any]:
        """The samples of the encoder's output, of unit mean energy.

        A codeword is refused if the encoder has moved its shaped bits.
        """
        bits = words("codewords", as_bits("codewords", codewords), self._n, "bits")
        parts = map_words(self._native.modulate, self._symbols, np.float32, bits, step=self._step)
        return parts.view(np.complex64) if self.modem.is_qam else parts

    def llrs(
        self,
        samples: ArrayLike,
        snr_db: float | None = None,
        noise_variance: ArrayLike | None = None,
    ) -> NDArray[np.float32]:
        """The decoder's input: ln P(0)/P(1) of each bit of the codeword, priors included.

        Give `snr_db`, or `noise_variance` as for `Demapper.llrs`.
        """
        if (snr_db is None) == (noise_variance is None):
            raise ValueError("give exactly one of snr_db and noise_variance")
        snr_db = 0.0 if snr_db is None else real("snr_db", snr_db)
        modem, native = self.modem, self._native
        parts, variances = modem._receive(samples, snr_db, noise_variance)
        words("samples", np.asarray(samples), self._symbols >> modem.is_qam, "samples")
        if variances is None:
            return map_words(lambda y, out: native.llrs(y, snr_db, out), self._n, np.float32, parts)
        return map_words(native.llrs_with_variances, self._n, np.float32, parts, variances)

    def deshape(self, messages: ArrayLike) -> Bits:
        """The data in the decoder's output. Any message gives data."""
        return self._deshape(messages)[0]

    def is_valid(self, messages: ArrayLike) -> NDArray[np.bool_]:
        """Whether any data is shaped to each message. False proves that the decoder failed."""
        return self._deshape(messages)[1]

    def _deshape(self, messages: ArrayLike) -> tuple[Bits, NDArray[np.bool_]]:
        bits = words("messages", as_bits("messages", messages), self._k, "bits")
        valid = np.zeros((*bits.shape[:-1], 1), np.bool_)

        def call(bits: Bits, valid: NDArray[np.bool_], data: Bits) -> None:
            self._native.deshape(bits, data, valid)

        return map_words(call, self._data_bits, np.uint8, bits, valid, step=self._step), valid[
            ..., 0
        ]

    def __repr__(self) -> str:
        modem = self.modem
        name = f"{modem.points.size**2}-QAM" if modem.is_qam else f"{modem.points.size}-ASK"
        return (
            f"<PasLayout: {self._data_bits} data bits in {self._symbols >> modem.is_qam} samples "
            f"of {name}, n={self._n}, k={self._k}>"
        )


def _rebuild(options: dict[str, Any]) -> PasLayout:
    return PasLayout(**options)
