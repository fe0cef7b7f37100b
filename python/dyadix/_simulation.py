"""Monte Carlo runs of an uncoded link, and the merging of reports."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import as_symbols, native, warn, whole
from ._codebook import Codebook
from ._link import LinkReport
from ._reports import SimulationReport
from ._spec import PointOptions, SweepOptions, keywords, results


class _Run(TypedDict, total=False):
    pmf: ArrayLike | None
    count: float
    seed: int
    threads: int
    part: tuple[int, int]


class _Point(_Run, PointOptions): ...


class _Sweep(_Run, SweepOptions): ...


@overload
def simulate(code: Codebook | None = None, **options: Unpack[_Point]) -> SimulationReport: ...
@overload
def simulate(code: Codebook | None = None, **options: Unpack[_Sweep]) -> list[SimulationReport]: ...
def simulate(
    code: Codebook | None = None,
    *,
    count: float = 1_000_000,
    seed: int = 0,
    threads: int = 0,
    part: tuple[int, int] = (1, 1),
    **options: Any,
) -> SimulationReport | list[SimulationReport]:
    """Sends seeded data through a code and a channel, which is given as for `capacity`.

    There is no FEC code, so many errors are normal. `link` simulates a coded link.

    Args:
        code: The codebook. Without it, one is designed for the channel.
        count: The symbols to send. Only whole words and frames are sent, so there may be more.
        seed: The seed of the data and the noise.
        threads: How many, or 0 for one on each core. It changes none of the counts.
        part: (i, n) runs only part i of n, with i from 1 to n. `merge` makes the whole of them.
        options: The channel; and in place of `code`, the keywords of `design`, such as `block` or
            `pmf`. With a sweep, the result is a list.

    >>> simulate(dmc="bsc:0", count=1000).symbol_error_rate
    0.0
    """
    spec = _core.Spec(keywords(options))
    index, parts = (whole("part", number) for number in part)
    if not 1 <= index <= parts:
        raise ValueError(f"part is {part}, but must be (i, n) with i from 1 to n")
    run = whole("count", count), whole("seed", seed), whole("threads", threads)
    swept = _core.simulate(spec, None if code is None else native(code), run, (index, parts))
    return results(spec, swept, SimulationReport.from_json)


@overload
def merge(reports: Iterable[LinkReport]) -> LinkReport: ...  # type: ignore[overload-overlap]
@overload
def merge(reports: Iterable[Mapping[str, Any]]) -> SimulationReport: ...
def merge(reports: Iterable[Mapping[str, Any]]) -> SimulationReport | LinkReport:
    """One report for parts of a run of `simulate` or `link`, or for runs with different seeds.

    Raises:
        ValueError: The reports are of different links, or two of them share symbols.

    >>> merge(simulate(dmc="bsc:0.1", count=1000, seed=seed) for seed in (1, 2)).symbols
    2000
    """
    fields = [dict(report) for report in reports]
    texts = list(map(json.dumps, fields))
    merged = (
        LinkReport.from_json(_core.merge_links(texts))
        if fields and "links" in fields[0]
        else SimulationReport.from_json(_core.merge(texts))
    )
    warn(*merged.warnings or ())
    return merged


def p_value(code: Codebook, symbols: ArrayLike) -> float:
    """How well symbols fit a code: uniform on [0, 1] if it matched them from uniform data.

    >>> p_value(Codebook.from_lengths([1, 1]), [0, 0, 1] * 1000) < 1e-6
    True
    """
    return native(code).p_value(as_symbols("symbols", symbols, np.uint16).ravel())
