"""Symbols to signal points and back. `docs/modem.md` states the conventions."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, Literal, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import (
    Bits,
    Floats,
    Symbols,
    as_bits,
    as_samples,
    as_symbols,
    first_fault,
    floats,
    native,
    numeric,
    plain,
    real,
    symbol_type,
    warn,
    whole,
)
from ._codebook import Codebook
from ._spec import Constellation, keywords
from ._streams import STEP

_Native = TypeVar("_Native")


class _Wrapper(Generic[_Native]):
    """A native object, which pickles as the call that made it."""

    _native: _Native
    _recipe: tuple[Callable[..., object], tuple[object, ...]]

    @classmethod
    def _made(cls, native: _Native, maker: Callable[..., object], *arguments: object) -> Self:
        made = cls.__new__(cls)
        made._native, made._recipe = native, (maker, arguments)
        return made

    def __reduce__(self) -> tuple[object, ...]:
        return self._recipe


class Modem(_Wrapper[_core.Modem]):
    """A point for each symbol, at unit mean energy. `Modem(code)` has the code's own points.

    Samples are float32. After `qam` they are complex64, each of two symbols along the last axis.
    Complex points make a complex64 sample of each symbol.

    >>> Modem.ask([0.5, 0.5]).modulate([0, 1, 1])
    array([-1.,  1.,  1.], dtype=float32)
    """

    def __init__(self, code: Codebook) -> None:
        self._native, self._recipe = _core.Modem(native(code)), (Modem, (code,))
        warn(self._native.warning())

    @staticmethod
    def ask(pmf: ArrayLike) -> Modem:
        """Equally spaced points, symmetric about zero and of unit mean energy under `pmf`."""
        pmf = floats("pmf", pmf).copy()
        return Modem._made(_core.Modem.ask(pmf), Modem.ask, pmf)

    @staticmethod
    def from_points(
        points: Constellation,
        labels: ArrayLike | None = None,
        priors: ArrayLike | None = None,
        *,
        peak: bool = False,
    ) -> Modem:
        """The modem for any constellation, which is given as for `capacity`.

        Args:
            points: A name such as "apsk:16", or real or complex points at any scale.
            labels: The label of each point, as a number. Without any, good ones are found.
            priors: The probability of each point; by default all are equal.
            peak: The points have unit peak energy, in place of unit mean energy.

        >>> Modem.from_points("psk:4").modulate([0, 1])
        array([1.+0.j, 0.+1.j], dtype=complex64)
        """
        given = keywords({"constellation": points})["constellation"]
        extra = {"label": labels, "prior": priors}
        extra = {name: column for name, column in extra.items() if column is not None}
        if extra and isinstance(given, str):
            named = Modem.from_points(given)
            given = {"real": named.points, "label": named.labels.table}
        options = keywords({"constellation": given | extra if isinstance(given, dict) else given})
        native = _core.Modem.from_keywords({**options, "peak": peak})
        warn(native.warning())
        return Modem._made(native, partial(Modem.from_points, peak=peak), options["constellation"])

    def qam(self) -> Modem:
        """This modem for pairs of symbols as complex samples of unit mean energy."""
        modem = Modem._made(self._native.qam(), Modem.qam, self)
        if (warning := modem._native.warning()) and warning != self._native.warning():
            warn(f"{warning}: use pas=True, and the modem of Pas")
        return modem

    def with_labels(self, labels: Literal["gray", "nr"]) -> Modem:
        """This modem with Gray labels, or after `qam` with those of 5G NR."""
        return Modem._made(self._native.with_labels(labels), Modem.with_labels, self, labels)

    @property
    def labels(self) -> Labels:
        """The labels of the symbols, which a `Demapper` and `constellation` follow."""
        return Labels._made(self._native.labels(), getattr, self, "labels")

    def constellation(self) -> tuple[NDArray[Any], Floats]:
        """The points and their priors, in the order of their labels read as binary numbers.

        The points have unit mean energy under the priors, so do not normalise them again.

        >>> points, priors = Modem.ask([1, 1]).qam().with_labels("nr").constellation()
        >>> np.sign(points.real), np.sign(points.imag)
        (array([ 1.,  1., -1., -1.], dtype=float32), array([ 1., -1.,  1., -1.], dtype=float32))
        """
        points, priors = self._native.constellation()
        parts = np.array(points, np.float32)
        return parts.view(np.complex64) if self.is_qam else parts, np.array(priors)

    @property
    def is_qam(self) -> bool:
        """Whether its samples are complex."""
        return self._native.is_qam()

    @property
    def symbols_per_sample(self) -> int:
        """2 after `qam`, and otherwise 1."""
        return (1 + self.is_qam) // self._native.values_per_symbol()

    @property
    def points(self) -> NDArray[Any]:
        """What each symbol is sent as: a sample, or after `qam` one part of a complex one."""
        parts = np.array(self._native.points(), np.float32)
        return parts.view(np.complex64) if self._native.values_per_symbol() == 2 else parts

    @property
    def pmf(self) -> Floats:
        """The probability of each symbol."""
        return np.array(self._native.pmf())

    def modulate(self, symbols: ArrayLike) -> NDArray[Any]:
        """The samples of an array of symbols. After `qam` its last axis must be even."""
        parts = self._parts_of(symbols)
        if self.is_qam and parts.shape[-1] % 2:
            raise ValueError(
                f"symbols has the shape {parts.shape}, but QAM needs pairs along the last axis; "
                "to_samples pads a stream"
            )
        return parts.view(np.complex64) if self.is_qam else parts

    def decide(self, samples: ArrayLike) -> Symbols:
        """The nearest symbols. Where the SNR is known, `Demapper.decide` makes fewer errors."""
        return self._decide(self._native.decide, self._receive(samples)[0])

    def to_samples(self, symbols: ArrayLike) -> NDArray[Any]:
        """The samples of a whole stream, as one axis. For QAM an odd last symbol is padded."""
        parts = self._parts_of(symbols).ravel()
        if (padding := self._native.padding(parts.size)) is not None:
            parts = np.append(parts, np.float32(padding))
        return parts.view(np.complex64) if self.is_qam else parts

    def to_symbols(self, samples: ArrayLike) -> Symbols:
        """The nearest symbols of a whole stream, as one axis and without its padding."""
        parts = self._receive(samples)[0].ravel()
        if parts.size and self._native.is_padding(parts.size, float(parts[-1])):
            parts = parts[:-1]
        return self._decide(self._native.decide, parts)

    def _parts_of(self, symbols: ArrayLike) -> NDArray[np.float32]:
        array = as_symbols("symbols", symbols, np.uint16)
        if array.shape[1:] == (2,) and len(array) > 2 and self.symbols_per_sample == 2:
            warn(
                f"symbols has the shape {array.shape}, so each complex sample takes a symbol from "
                "both columns; if they are polarisations pass the transpose, and if not, ravel()"
            )
        warn(self._native.symbol_warning(array.ravel()))
        length = array.shape[-1] * self._native.values_per_symbol()
        parts = np.empty((*array.shape[:-1], length), np.float32)
        self._native.modulate(array.ravel(), parts.ravel())
        return parts

    def _receive(
        self, samples: ArrayLike, snr_db: float | None = None, noise: ArrayLike | None = None
    ) -> tuple[NDArray[np.float32], NDArray[np.float32] | None]:
        """The floats of the samples, and any `noise` variance of each. It checks their energy."""
        array = numeric("samples", samples, "biufc")
        if (array.dtype.kind == "c") != self.is_qam:
            raise ValueError(
                "a QAM modem takes complex samples"
                if self.is_qam
                else "the samples are complex: use their real part, or the modem's qam()"
            )
        variances = None if noise is None else _variances(noise, array.shape)
        parts = as_samples(array, variances).view(np.float32)
        most = None if snr_db is None else 10 ** (-max(snr_db, -300) / 10)
        if variances is not None:
            most = float(variances.max(initial=0))
        warn(self._native.energy_warning(parts.ravel(), most))
        return parts, variances

    def _decide(self, rule: Callable[[Any, Any], None], parts: NDArray[np.float32]) -> Symbols:
        length = parts.shape[-1] // self._native.values_per_symbol()
        symbols = np.empty((*parts.shape[:-1], length), np.uint16)
        rule(parts.ravel(), symbols.ravel())
        return symbols.astype(symbol_type(self.points.size), copy=False)

    def __repr__(self) -> str:
        axes = " on each axis" if self.symbols_per_sample == 2 else ""
        return f"<Modem: {self.points.size} points{axes}>"


def _variances(variances: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float32]:
    """A noise variance for each sample of an array of this shape."""
    array = numeric("noise_variance", np.atleast_1d(variances))
    if not (allowed := array >= 0).all():
        raise first_fault("noise_variance", array, ~allowed, "at least 0")
    try:
        array = np.broadcast_to(array, shape)
    except ValueError:
        raise ValueError(
            f"noise_variance has the shape {array.shape}, which does not broadcast to that of "
            f"the samples, {shape}"
        ) from None
    with np.errstate(over="ignore"):
        return plain(array, np.float32)


class Demapper(_Wrapper[_core.Demapper]):
    """Soft and hard decisions on a modem's samples in Gaussian noise, using its priors.

    With `max_log`, each sum in an LLR is replaced by its largest term. `snr_db` may be left out if
    `llrs` is given the noise.

    >>> Demapper(Modem.ask([0.5, 0.5]), snr_db=0).llrs([-0.5])
    array([1.], dtype=float32)
    """

    def __init__(self, modem: Modem, snr_db: float | None = None, max_log: bool = False) -> None:
        if not isinstance(modem, Modem):
            raise TypeError(f"modem must be a Modem, not {type(modem).__name__}")
        snr_db = None if snr_db is None else real("snr_db", snr_db)
        self._native = _core.Demapper(modem._native, 0 if snr_db is None else snr_db, max_log)
        self._modem, self._snr_db = modem, snr_db
        self._recipe = Demapper, (modem, snr_db, max_log)

    @property
    def labels(self) -> Labels:
        """The labels whose bits the LLRs are for: those of the modem."""
        return self._modem.labels

    def decide(self, samples: ArrayLike) -> Symbols:
        """The likeliest symbols (maximum a posteriori)."""
        if self._snr_db is None:
            raise ValueError("decisions need the SNR: give the Demapper snr_db")
        parts, _ = self._modem._receive(samples, self._snr_db)
        return self._modem._decide(self._native.decide, parts)

    def llrs(
        self, samples: ArrayLike, noise_variance: ArrayLike | None = None
    ) -> NDArray[np.float32]:
        """ln P(0)/P(1) for each bit of each label along the last axis, clipped to ±500.

        `noise_variance` takes the place of 10**(-snr_db / 10), and broadcasts to the samples. For a
        complex sample it is that of both parts together. On a fading channel y = h·x + n, pass
        y / h and the variance of n divided by abs(h)**2. A variance of 0 saturates the LLRs. An
        infinite one is an erasure, whose sample need not be finite.
        """
        if noise_variance is None and self._snr_db is None:
            raise ValueError("give the Demapper snr_db, or llrs noise_variance")
        modem, bits = self._modem, self.labels.bits
        parts, noise = modem._receive(samples, self._snr_db, noise_variance)
        noise = None if noise is None else noise.ravel()
        values = modem._native.values_per_symbol()
        llrs = np.empty((*parts.shape[:-1], parts.shape[-1] // values * bits), np.float32)
        flat, rows, size = parts.ravel(), llrs.reshape(-1, bits), 16 * STEP >> bits
        for start in range(0, flat.size, size):
            stop = start + size
            own = None if noise is None else noise[start >> modem.is_qam : stop >> modem.is_qam]
            self._native.llrs(flat[start:stop], own, rows[start // values : stop // values].ravel())
        return llrs


class Labels(_Wrapper[_core.Labels]):
    """A label of bits for each symbol.

    >>> Labels.gray(8).to_bits([3, 4])
    array([0, 1, 0, 1, 1, 0], dtype=uint8)
    """

    def __init__(self, *_: object) -> None:
        raise TypeError("get Labels from Labels.gray, Labels.nr, a Modem, a Demapper or a Pas")

    @staticmethod
    def gray(alphabet: int) -> Labels:
        """The binary reflected Gray code: symbol i has the label i XOR i // 2."""
        return Labels._made(_core.Labels.gray(whole("alphabet", alphabet)), Labels.gray, alphabet)

    @staticmethod
    def nr(alphabet: int) -> Labels:
        """The labels of 3GPP TS 38.211 for QAM with `alphabet` points on each axis, 2 to 32.

        Each is the complement of the Gray label. Symbols come in pairs along the last axis, the
        real part first, and the bits of a pair alternate.
        """
        return Labels._made(_core.Labels.nr(whole("alphabet", alphabet)), Labels.nr, alphabet)

    @property
    def bits(self) -> int:
        """The bits in the label of one symbol."""
        return self._native.bits()

    @property
    def table(self) -> Symbols:
        """The label of each symbol as a number, with its first bit highest."""
        return np.array(self._native.table(), symbol_type(1 << self.bits))

    def to_bits(self, symbols: ArrayLike) -> Bits:
        """The labels of `symbols`, one after the other along the last axis."""
        array = as_symbols("symbols", symbols, np.uint16)
        self._check_pairs(array.shape[-1])
        bits = np.empty((*array.shape[:-1], array.shape[-1] * self.bits), np.uint8)
        self._native.to_bits(array.ravel(), bits.ravel())
        return bits

    def to_symbols(self, bits: ArrayLike) -> Symbols:
        """The symbols whose labels lie along the last axis of `bits`."""
        array = as_bits("bits", bits)
        count, rest = divmod(array.shape[-1], self.bits)
        if rest:
            expected = f"its last axis must hold whole labels of {self.bits} bits"
            raise ValueError(f"bits has the shape {array.shape}, but {expected}")
        self._check_pairs(count)
        symbols = np.empty((*array.shape[:-1], count), np.uint16)
        self._native.to_symbols(array.ravel(), symbols.ravel())
        return symbols.astype(symbol_type(1 << self.bits), copy=False)

    def _check_pairs(self, symbols: int) -> None:
        if symbols % 2 and self._native.is_nr():
            raise ValueError(f"the last axis is for {symbols} symbols, but NR labels need pairs")


class Pas(_Wrapper[_core.Pas]):
    """Probabilistic amplitude shaping: a code chooses the amplitudes, and uniform bits the signs.

    A symbol's Gray label is its sign bit followed by the label of its amplitude.

    >>> import dyadix
    >>> pas = dyadix.Pas(dyadix.design(amplitudes=4, entropy=1.75))
    >>> pas.combine([0, 0, 3], signs=[0, 1, 1])
    array([3, 4, 7], dtype=uint8)
    """

    def __init__(self, code: Codebook) -> None:
        self._native, self._recipe = _core.Pas(native(code)), (Pas, (code,))
        self._amplitudes = code.alphabet

    @property
    def modem(self) -> Modem:
        """The modem for the signed symbols, of which there are twice as many as amplitudes."""
        return Modem._made(self._native.modem(), getattr, self, "modem")

    @property
    def amplitude_labels(self) -> Labels:
        """The labels of the amplitudes: the bits that a systematic code protects."""
        return Labels._made(self._native.amplitude_labels(), getattr, self, "amplitude_labels")

    def combine(self, amplitudes: ArrayLike, signs: ArrayLike) -> Symbols:
        """The symbols that have these amplitudes and sign bits."""
        array, bits = as_symbols("amplitudes", amplitudes, np.uint16), as_bits("signs", signs)
        if array.shape != bits.shape:
            raise ValueError(f"amplitudes has the shape {array.shape}, but signs {bits.shape}")
        symbols = np.empty_like(array)
        self._native.combine(array.ravel(), bits.ravel(), symbols.ravel())
        return symbols.astype(symbol_type(2 * self._amplitudes), copy=False)

    def split(self, symbols: ArrayLike) -> tuple[Symbols, Bits]:
        """The amplitudes and the sign bits of `symbols`."""
        array = as_symbols("symbols", symbols, np.uint16)
        amplitudes, signs = np.empty_like(array), np.empty(array.shape, np.uint8)
        self._native.split(array.ravel(), amplitudes.ravel(), signs.ravel())
        return amplitudes.astype(symbol_type(self._amplitudes), copy=False), signs
