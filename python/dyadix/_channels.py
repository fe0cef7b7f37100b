"""Channels: their keywords, their capacity and their noise."""

import re
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import Floats, as_samples, as_symbols, floats, symbol_type, whole
from ._reports import Capacity

Input: TypeAlias = Literal["optimal", "mb", "uniform"]


def only_one(kind: str, **options: object) -> None:
    """Refuses unless exactly one of the options is given."""
    given = [name for name, value in options.items() if value is not None]
    if len(given) != 1:
        found = " and ".join(given) or "none"
        raise ValueError(f"give one {kind} of {', '.join(options)}; found {found}")


def both_or_neither(**pair: object) -> None:
    if len({value is None for value in pair.values()}) > 1:
        raise ValueError(f"{' and '.join(pair)} must be given together")


def check_ask(ask: int | None, snr_db: float | None, input: Input | None) -> None:
    both_or_neither(ask=ask, snr_db=snr_db)
    if input is not None and ask is None:
        raise ValueError("input chooses among the PMFs of ask, which is not given")


def read_channel(
    dmc: ArrayLike | None,
    dnc: ArrayLike | None,
    ask: int | None,
    snr_db: float | None,
    input: Input | None,
) -> _core.Channel:
    only_one("channel", dmc=dmc, dnc=dnc, ask=ask)
    check_ask(ask, snr_db, input)
    if dmc is not None:
        return _read_dmc(dmc)
    if dnc is not None:
        return _read_dnc(dnc)
    assert snr_db is not None
    return _core.Channel.ask(whole("ask", ask), snr_db, input or "optimal")


def _read_dmc(dmc: ArrayLike) -> _core.Channel:
    if isinstance(dmc, str):
        name, _, parameter = dmc.partition(":")
        try:
            p = float(parameter)
        except ValueError:
            expected = "a matrix, 'z:P', 'bsc:P' or 'bec:P'"
            raise ValueError(f"dmc is {dmc!r}, but must be {expected}") from None
        return _core.Channel.named_dmc(name.strip().lower(), p)
    matrix = floats("dmc", dmc, ndim=2)
    try:
        return _core.Channel.dmc(matrix)
    except ValueError as error:
        if matrix.size and matrix.min() >= 0 and np.allclose(matrix.sum(axis=0), 1):
            raise ValueError(f"{error}; the columns do, so pass the transpose") from None
        raise


def _read_dnc(dnc: ArrayLike) -> _core.Channel:
    if not isinstance(dnc, str):
        return _core.Channel.dnc(floats("dnc", dnc))
    runs = re.fullmatch(r"\s*rll:\s*(\d+)\s*,\s*(\d+)\s*", dnc.lower())
    if runs is None:
        raise ValueError(f"dnc is {dnc!r}, but must be a vector of weights or 'rll:D,K'")
    return _core.Channel.rll(whole("D", int(runs[1])), whole("K", int(runs[2])))


def read_cost(cost: ArrayLike | None, max_cost: float | None) -> tuple[Floats, float] | None:
    both_or_neither(cost=cost, max_cost=max_cost)
    return None if cost is None or max_cost is None else (floats("cost", cost), float(max_cost))


def capacity(
    dmc: ArrayLike | None = None,
    *,
    dnc: ArrayLike | None = None,
    ask: int | None = None,
    snr_db: float | None = None,
    input: Input | None = None,
    cost: ArrayLike | None = None,
    max_cost: float | None = None,
) -> Capacity:
    """The capacity of a channel in bits per symbol, and the input PMF that reaches it.

    Args:
        dmc: A discrete memoryless channel: a matrix with a row for each input, or "z:P", "bsc:P"
            or "bec:P".
        dnc: A noiseless channel: the weight of each symbol, or "rll:D,K". Its rates are per unit
            weight.
        ask: The order of amplitude-shift keying on real Gaussian noise, from 2 to 64.
        snr_db: The SNR of `ask`, E[X²]/σ², in dB.
        input: The PMFs that `ask` chooses among: "optimal" (the default), "mb" for
            Maxwell-Boltzmann, or "uniform".
        cost: The cost of each input of a `dmc`.
        max_cost: The most that an input may cost on average.

    >>> capacity(dmc="bec:0.25").capacity
    0.75
    """
    found = read_channel(dmc, dnc, ask, snr_db, input).capacity(read_cost(cost, max_cost))
    return Capacity.from_json(found)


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
    only_one("channel", dmc=dmc, snr_db=snr_db)
    seed = whole("seed", seed)
    if dmc is not None:
        symbols = as_symbols("sent", sent, np.uint16)
        received = np.empty_like(symbols)
        outputs = _read_dmc(dmc).transmit(symbols.ravel(), received.ravel(), seed)
        return received.astype(symbol_type(outputs), copy=False)
    assert snr_db is not None
    samples = as_samples(sent).copy()
    _core.add_noise(samples.ravel().view(np.float32), snr_db, samples.dtype.kind == "c", seed)
    return samples
