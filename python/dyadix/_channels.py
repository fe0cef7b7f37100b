"""Channels: their capacity and their noise."""

import itertools
import secrets
from types import EllipsisType
from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import as_samples, as_symbols, first_fault, floats, real, symbol_type, warn, whole
from ._reports import Capacity
from ._spec import ChannelOptions, Constellation, Input, Sweep, keywords, results

_unseeded_calls = itertools.count()


@overload
def capacity(
    dmc: ArrayLike | None = None, *, snr_db: float | None = None, **options: Unpack[ChannelOptions]
) -> Capacity: ...
@overload
def capacity(
    dmc: None = None, *, snr_db: Sweep, **options: Unpack[ChannelOptions]
) -> list[Capacity]: ...
def capacity(
    dmc: ArrayLike | None = None,
    *,
    dnc: ArrayLike | None = None,
    ask: int | None = None,
    qam: int | None = None,
    constellation: Constellation | None = None,
    snr_db: float | Sweep | None = None,
    peak: bool = False,
    input: Input | None = None,
    cost: ArrayLike | None = None,
    max_cost: float | None = None,
) -> Capacity | list[Capacity]:
    """The capacity of a channel in bits per symbol, and the input PMF that reaches it.

    Args:
        dmc: A discrete memoryless channel: a matrix with a row for each input, or "z:P", "bsc:P"
            or "bec:P".
        dnc: A noiseless channel: the weight of each symbol, or "rll:D,K". Its rates are per unit
            weight.
        ask: The order of amplitude-shift keying on real Gaussian noise, from 2 to 64.
        qam: Short for `constellation="qam:M"`.
        constellation: Any points on Gaussian noise, whose rates are per sample: "qam:M", "psk:M",
            "apsk:16", "apsk:32" or "pam:M"; real or complex points; or a mapping, a data frame or a
            CSV file with the column "real", and any of "imaginary", "label" and "prior".
        snr_db: The SNR, E[|X|²]/σ², in dB. A list of SNRs, or a range such as "0:5:20", makes a
            sweep, and the result is then a list.
        peak: The SNR of a constellation is max |X|²/σ² instead.
        input: The PMFs that a Gaussian channel chooses among: "optimal" (the default), "mb" for
            Maxwell-Boltzmann, or "uniform".
        cost: The cost of each input of a `dmc`.
        max_cost: The most that an input may cost on average.

    >>> capacity(dmc="bec:0.25").capacity
    0.75
    """
    spec = _core.Spec(keywords(locals()))
    return results(spec, spec.capacity(), Capacity.from_json)


def channel(
    sent: ArrayLike,
    *,
    dmc: ArrayLike | None = None,
    snr_db: float | None = None,
    peak: bool = False,
    seed: int | np.random.Generator | EllipsisType | None = ...,
) -> NDArray[Any]:
    """What arrives through a noisy channel, in the shape of `sent`.

    Args:
        sent: Symbols for a `dmc`, or else real or complex samples of unit mean energy.
        dmc: A discrete memoryless channel, as for `capacity`.
        snr_db: Adds Gaussian noise of variance 10^(−snr_db/10), which the two parts of a complex
            sample share. Infinity adds none.
        peak: The samples have unit peak energy, so their mean energy is not checked.
        seed: The same number gives the same noise. A NumPy generator gives new noise on each call,
            repeatably, and None gives fresh noise. Left out it is 0, with a warning from the
            second such call on.

    >>> channel([0, 1, 1], dmc="bsc:1", seed=None)
    array([1, 0, 0], dtype=uint8)
    """
    if (dmc is None) == (snr_db is None):
        raise ValueError("give one channel: dmc, or snr_db for Gaussian noise")
    if dmc is not None:
        symbols = as_symbols("sent", sent, np.uint16)
        received = np.empty_like(symbols)
        spec = _core.Spec(keywords({"dmc": dmc}))
        outputs = _core.transmit(spec, symbols.ravel(), received.ravel(), _seed(seed))
        return received.astype(symbol_type(outputs), copy=False)
    assert snr_db is not None
    samples = as_samples(sent).copy()
    parts, is_complex = samples.ravel().view(np.float32), samples.dtype.kind == "c"
    if not peak:
        warn(_core.energy_warning(parts, is_complex))
    _core.add_noise(parts, real("snr_db", snr_db), is_complex, _seed(seed))
    return samples


class DmcDemapper:
    """The LLRs of a DMC's outputs, for the bits of its inputs' Gray labels.

    The priors are `pmf`, or else those that reach the capacity.

    >>> DmcDemapper("bec:0.1").llrs([0, 1, 2])
    array([ 500., -500.,    0.], dtype=float32)
    """

    def __init__(self, dmc: ArrayLike, pmf: ArrayLike | None = None) -> None:
        priors = None if pmf is None else floats("pmf", pmf).tolist()
        llrs, bits = _core.demap(_core.Spec(keywords({"dmc": dmc})), priors)
        self._table: NDArray[np.float32] = np.array(llrs, np.float32).reshape(-1, bits)

    def llrs(self, received: ArrayLike) -> NDArray[np.float32]:
        """The LLR, ln P(0)/P(1), of each bit of each label, along the last axis."""
        outputs = as_symbols("received", received, np.uint16)
        if (wrong := outputs >= len(self._table)).any():
            raise first_fault("received", outputs, wrong, "an output of the channel")
        length = outputs.shape[-1] * self._table.shape[1]
        return self._table.take(outputs, axis=0).reshape(*outputs.shape[:-1], length)


def _seed(seed: object) -> int:
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**64, dtype=np.uint64))
    if seed is not ...:
        return secrets.randbits(64) if seed is None else whole("seed", seed)
    if next(_unseeded_calls):
        warn(
            "channel has no seed, so it repeats the noise of an earlier call; pass a NumPy "
            "generator or seed=None for new noise, or seed=0 for the same"
        )
    return 0
