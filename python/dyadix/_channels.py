"""Channels: their capacity and their noise."""

from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import as_samples, as_symbols, symbol_type, whole
from ._reports import Capacity
from ._spec import ChannelOptions, Input, Sweep, keywords, results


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
    snr_db: float | Sweep | None = None,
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
        snr_db: The SNR of `ask`, E[X²]/σ², in dB. A list of SNRs, or a range such as "0:5:20",
            makes a sweep, and the result is then a list.
        input: The PMFs that `ask` chooses among: "optimal" (the default), "mb" for
            Maxwell-Boltzmann, or "uniform".
        cost: The cost of each input of a `dmc`.
        max_cost: The most that an input may cost on average.

    >>> capacity(dmc="bec:0.25").capacity
    0.75
    """
    spec = _core.Spec(keywords(locals()))
    return results(spec, spec.capacity(), Capacity.from_json)


def channel(
    sent: ArrayLike, *, dmc: ArrayLike | None = None, snr_db: float | None = None, seed: int = 0
) -> NDArray[Any]:
    """What arrives through a noisy channel, in the shape of `sent`.

    Args:
        sent: Symbols for a `dmc`, or else real or complex samples of unit mean energy.
        dmc: A discrete memoryless channel, as for `capacity`.
        snr_db: Adds Gaussian noise of variance 10^(−snr_db/10), which the two parts of a complex
            sample share.
        seed: The same seed gives the same noise, so change it from call to call.

    >>> channel([0, 1, 1], dmc="bsc:1")
    array([1, 0, 0], dtype=uint8)
    """
    if (dmc is None) == (snr_db is None):
        raise ValueError("give one channel: dmc, or snr_db for Gaussian noise")
    seed = whole("seed", seed)
    if dmc is not None:
        symbols = as_symbols("sent", sent, np.uint16)
        received = np.empty_like(symbols)
        spec = _core.Spec(keywords({"dmc": dmc}))
        outputs = _core.transmit(spec, symbols.ravel(), received.ravel(), seed)
        return received.astype(symbol_type(outputs), copy=False)
    assert snr_db is not None
    samples = as_samples(sent).copy()
    _core.add_noise(samples.ravel().view(np.float32), snr_db, samples.dtype.kind == "c", seed)
    return samples
