"""Coded links. `docs/link.md` is the guide."""

import shlex
from collections.abc import Sequence
from typing import Any, Literal

from numpy.typing import ArrayLike

from . import _core
from ._arrays import warn
from ._reports import Report, table
from ._spec import Constellation, MatcherKind, Sweep, keywords


class LinkPoint(Report):
    """The errors of a link at one SNR. On a DMC, that is None."""

    snr_db: float
    frames: int
    frame_errors: int
    frame_error_rate: float
    frame_error_rate_interval: list[float]
    bit_errors: int
    bit_error_rate: float
    iterations: int
    mean_iterations: float
    runs: list[dict[str, Any]]


class LinkResult(Report):
    """One link of a report. `options` are the command's arguments that fix it."""

    _BULKY = ("points", "options")

    matcher: str
    constellation: str
    order: int
    fec: str
    k: int
    n: int
    shaped_bits: int
    data_bits: int
    samples: int
    rate: float
    capacity_snr_db: float
    capacity: float | None
    options: list[str]
    required_snr_db: float | None
    required_snr_db_interval: list[float] | None
    gain_db: float | None
    gap_db: float | None

    @property
    def points(self) -> list[LinkPoint]:
        """The error rates, by rising SNR."""
        return [LinkPoint(point) for point in self["points"]]

    def __repr__(self) -> str:
        curve = {f"{point.snr_db} dB": point.frame_error_rate for point in self.points}
        rates = curve if self.capacity is None else self.points[0].frame_error_rate
        rest = {"options": shlex.join(self.options), "frame_error_rate": rates}
        return table({key: self[key] for key in self if key not in self._BULKY} | rest)


class LinkReport(Report):
    """What `link` found."""

    version: str
    fading: str | None
    target_fer: float | None
    interrupted: bool | None
    warnings: list[str] | None

    @property
    def links(self) -> list[LinkResult]:
        """At each rate, the link of each matcher, and then the uniform one."""
        return [LinkResult(link) for link in self["links"]]

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self.links))


def link(
    *,
    fec: str,
    ask: int | None = None,
    qam: int | None = None,
    constellation: Constellation | None = None,
    peak: bool = False,
    dmc: ArrayLike | None = None,
    samples: int | None = None,
    data_bits: int | Sweep | None = None,
    rate: float | Sweep | None = None,
    matcher: str | Sequence[MatcherKind | Literal["uniform"]] | None = None,
    fading: Literal["rayleigh"] | None = None,
    snr_db: float | Sweep | None = None,
    target_fer: float | None = None,
    frame_errors: float | None = None,
    max_frames: float | None = None,
    iterations: int | None = None,
    decoder: Literal["sum-product", "min-sum"] | None = None,
    shaped_bits: int | None = None,
    label_order: Sequence[int] | str | None = None,
    frame_symbols: int | None = None,
    precision: int | Literal["exact"] | None = None,
    table_bits: int | None = None,
    entry_bits: int | None = None,
    labels: Literal["gray", "nr"] | None = None,
    max_log: bool = False,
    seed: int = 0,
    threads: int = 0,
    part: tuple[int, int] | None = None,
) -> LinkReport:
    """Simulates shaped links with an LDPC code, beside the uniform link of the same rate.

    The keywords are the options of `dyadix link`. Give `ask`, `qam` or `constellation`;
    `data_bits` in a frame or `rate` in bits per sample; and `snr_db` for curves, or `target_fer`
    for the SNR that each link needs. A `dmc` needs none of these. `fec` names a code such as
    "nr:2000,2400". With "wifi:N", "dvb-s2:N", or "nr" and `samples`, dyadix chooses the code rate
    and the shaping. `merge` joins the `part`s of curves.

    Raises:
        KeyboardInterrupt: On Ctrl-C. Its attribute `report` has the finished points.

    >>> report = link(qam=64, fec="nr:400,480", rate=4, snr_db=[10, 20], max_frames=64)
    >>> [(each.matcher, each.fec) for each in report.links]
    [('steered', 'nr:400,480'), ('uniform', 'nr:320,480')]
    >>> [point.frame_errors for point in report.links[0].points]
    [64, 0]
    """
    text, signal = _core.link(keywords(dict(locals())))
    report = LinkReport.from_json(text)
    if signal is not None:
        vars(signal)["report"] = report
        raise signal
    warn(*report.warnings or ())
    return report
