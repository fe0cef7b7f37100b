"""The figures that `capacity`, `design`, `compare` and `simulate` return."""

import inspect
import json
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from ._arrays import Floats


class Report(Mapping[str, Any]):
    """The object that the command line prints with `--json`.

    Each key is an attribute too. As an attribute, a PMF is an array, and a key that does not
    apply is None.
    """

    # Too long to print.
    _BULKY: ClassVar[tuple[str, ...]] = ("lengths", "counts", "parameters", "seconds")

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = dict(fields)

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Reads what `to_json` or the command line wrote."""
        return cls(json.loads(text))

    def to_json(self) -> str:
        """The report as the command line prints it with `--json`."""
        return json.dumps(self._fields)

    @classmethod
    def _figures(cls) -> set[str]:
        kinds = (kind for kind in cls.__mro__ if issubclass(kind, Report) and kind is not Report)
        return {name for kind in kinds for name in inspect.get_annotations(kind)}

    def __getitem__(self, key: str) -> Any:  # noqa: ANN401
        return self._fields[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if name not in self._figures():
                raise AttributeError(f"{type(self).__name__} has no figure {name!r}")
            value = self._fields.get(name)
            return np.array(value, np.float64) if name.endswith("pmf") else value

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._figures()]

    def __repr__(self) -> str:
        return table({key: value for key, value in self.items() if key not in self._BULKY})


def table(figures: Mapping[str, object]) -> str:
    """A line for each figure."""
    width = max(map(len, figures), default=0)
    return "\n".join(f"{key:{width}}  {_format(value)}" for key, value in figures.items())


def _format(value: object) -> str:
    match value:
        case float():
            return f"{value:.6g}"
        case list() if len(value) > 16:
            return f"{_format(value[:8])} ... {_format(value[-4:])}"
        case list():
            return " ".join(map(_format, value))
        case dict():
            return ", ".join(f"{key} {_format(entry)}" for key, entry in value.items())
    return str(value)


class Capacity(Report):
    """The capacity of a channel, between two bounds, and the input PMF that reaches the lower."""

    warnings: list[str] | None
    snr_db: float | None
    capacity: float
    upper_bound: float
    bmd_rate: float | None
    pmf: Floats
    mean_cost: float | None


class DesignReport(Report):
    """The figures of a code, computed for uniform data. `docs/design.md` explains them."""

    matcher: str
    warnings: list[str] | None
    snr_db: float | None
    symbols_per_sample: int | None
    target_pmf: Floats
    symbol_pmf: Floats
    rate: float
    rate_loss: float
    pas: bool | None
    entropy: float | None
    mean_energy: float | None
    energy_gap_db: float | None
    kurtosis: float | None
    bmd_rate: float | None
    ngmi: float | None
    divergence: float
    fingerprint: str
    block: int | None
    words: int | None
    longest_codeword: int | None
    frame_bits: int | None
    frame_symbols: int | None
    precision: int | str | None
    max_energy: int | None
    composition: list[int] | None
    table_bits: int | None
    entry_bits: int | None
    layers: list[dict[str, int]] | None
    table_bytes: int
    storage_bits: int | None
    ccdm_divergence: float | None
    sphere_divergence: float | None
    sphere_divergence_exact: bool | None
    capacity: float | None
    information_rate: float | None
    information_rate_exact: bool | None
    gap: float | None
    gain_db: float | None
    mean_cost: float | None
    mean_weight: float | None
    hint: dict[str, Any] | None
    lengths: list[int | None] | None


class Comparison(DesignReport):
    """A design among others of the same size, with what was measured on it."""

    match_bits_per_second: float
    dematch_bits_per_second: float
    error_spread: dict[str, Any]


class SimulationReport(Report):
    """What a simulation found. `docs/simulation.md` explains the figures."""

    matcher: str | None
    warnings: list[str] | None
    snr_db: float | None
    block: int | None
    symbols: int
    expected_pmf: Floats
    empirical_pmf: Floats
    p_value: float
    chi_square: float
    degrees_of_freedom: int
    mutual_information: float
    mutual_information_interval: list[float]
    gmi: float | None
    gmi_interval: list[float] | None
    rate: float
    rate_loss: float | None
    pas: bool | None
    entropy: float | None
    mean_energy: float | None
    energy_gap_db: float | None
    kurtosis: float | None
    bmd_rate: float | None
    ngmi: float | None
    information_rate: float
    information_rate_exact: bool
    capacity: float
    mean_cost: float | None
    mean_weight: float | None
    symbol_error_rate: float
    symbol_error_rate_interval: list[float]
    label_bit_error_rate: float | None
    label_bit_error_rate_interval: list[float] | None
    bit_error_rate: float
    bit_error_rate_interval: list[float]
    frame_error_rate: float | None
    frame_error_rate_interval: list[float] | None
    error_spread: dict[str, Any] | None
    match_bits_per_second: float
    channel_symbols_per_second: float
    decision_symbols_per_second: float
    dematch_bits_per_second: float
    symbols_per_second: float
    seconds: dict[str, float]
    parameters: dict[str, Any]
    counts: dict[str, Any]
