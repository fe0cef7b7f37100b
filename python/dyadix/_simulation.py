"""Monte Carlo runs of a whole link."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import as_symbols, native, whole
from ._channels import Input, read_channel, read_cost
from ._codebook import Codebook
from ._design import Method, design
from ._reports import SimulationReport


class _CodeOptions(TypedDict, total=False):
    pmf: ArrayLike | None
    amplitudes: int | None
    entropy: float | None
    block: int | Literal["auto"] | None
    max_len: int | None
    method: Method
    words: int | None
    frame_bits: int | None
    frame_symbols: int | None


def simulate(
    code: Codebook | None = None,
    *,
    dmc: ArrayLike | None = None,
    dnc: ArrayLike | None = None,
    ask: int | None = None,
    snr_db: float | None = None,
    input: Input | None = None,
    cost: ArrayLike | None = None,
    max_cost: float | None = None,
    count: float = 1_000_000,
    seed: int = 0,
    threads: int = 0,
    part: tuple[int, int] = (1, 1),
    **options: Unpack[_CodeOptions],
) -> SimulationReport:
    """Sends seeded data through a code and a channel, which is given as for `capacity`.

    Args:
        code: The codebook. Without it, one is designed for the channel.
        count: The symbols to send. Only whole words and frames are sent, so there may be more.
        seed: The seed of the data and the noise.
        threads: How many, or 0 for one on each core. It changes none of the counts.
        part: (i, n) runs only part i of n, with i from 1 to n. `merge` makes the whole of them.
        options: In place of `code`, the keywords of `design`, such as `block` or `pmf`.

    >>> simulate(dmc="bsc:0", count=1000).symbol_error_rate
    0.0
    """
    channel = read_channel(dmc, dnc, ask, snr_db, input)
    index, parts = (whole("part", number) for number in part)
    if not 1 <= index <= parts:
        raise ValueError(f"part is {part}, but must be (i, n) with i from 1 to n")
    run: dict[str, object] = {
        "count": whole("count", count),
        "seed": whole("seed", seed),
        "threads": whole("threads", threads),
        "part": (index, parts),
        "cost": read_cost(cost, max_cost),
    }
    if code is None:
        source: dict[str, Any] = {}
        if options.get("pmf") is None and options.get("amplitudes") is None:
            source = {"dmc": dmc, "dnc": dnc, "ask": ask, "snr_db": snr_db, "input": input}
        code = design(**source, **options, cost=cost, max_cost=max_cost)
    elif options:
        raise ValueError(f"a code is given, so there is none to design with {', '.join(options)}")
    return SimulationReport.from_json(_core.simulate(channel, native(code), run))


def merge(reports: Iterable[Mapping[str, Any]]) -> SimulationReport:
    """One report for parts of a run, or for runs of the same link with different seeds.

    Raises:
        ValueError: The reports are of different links, or two of them share symbols.

    >>> merge(simulate(dmc="bsc:0.1", count=1000, seed=seed) for seed in (1, 2)).symbols
    2000
    """
    return SimulationReport.from_json(_core.merge([json.dumps(dict(r)) for r in reports]))


def p_value(code: Codebook, symbols: ArrayLike) -> float:
    """How well symbols fit a code: uniform on [0, 1] if it matched them from uniform data.

    >>> p_value(Codebook.from_lengths([1, 1]), [0, 0, 1] * 1000) < 1e-6
    True
    """
    return native(code).p_value(as_symbols("symbols", symbols, np.uint16).ravel())
