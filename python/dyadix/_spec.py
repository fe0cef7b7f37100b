"""Keywords, as the library's spec reads and checks them."""

from collections.abc import Callable, Mapping, Sequence, Sized
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import floats, numeric, warn

Input: TypeAlias = Literal["optimal", "mb", "uniform"]
Method: TypeAlias = Literal["ghc", "huffman", "gcc"]
MatcherKind: TypeAlias = Literal["steered", "ess", "oess", "ccdm", "tree"]
Sweep: TypeAlias = Sequence[float] | NDArray[Any] | str
Constellation: TypeAlias = PathLike[str] | ArrayLike | Mapping[str, ArrayLike | None]

_Found = TypeVar("_Found")
_Result = TypeVar("_Result")
_Swept: TypeAlias = tuple[list[_Found], list[str], BaseException | None]


class ChannelOptions(TypedDict, total=False):
    dnc: ArrayLike | None
    ask: int | None
    qam: int | None
    constellation: Constellation | None
    peak: bool
    input: Input | None
    cost: ArrayLike | None
    max_cost: float | None


class _Options(ChannelOptions, total=False):
    dmc: ArrayLike | None
    amplitudes: int | None
    max_len: int | None
    method: Method
    words: int | None
    pas: bool
    max_energy: int | None
    energies: ArrayLike | None
    composition: ArrayLike | None


class PointOptions(_Options, total=False):
    snr_db: float | None
    block: int | Literal["auto"] | None
    frame_symbols: int | None
    frame_bits: int | None
    entropy: float | None
    matcher: MatcherKind | None
    precision: int | Literal["exact"] | None
    table_bits: int | None
    entry_bits: int | None


class SweepOptions(_Options, total=False):
    snr_db: float | Sweep | None
    block: int | Sweep | None
    frame_symbols: int | Sweep | None
    frame_bits: int | Sweep | None
    entropy: float | Sweep | None
    matcher: str | Sequence[MatcherKind] | None
    precision: int | Sequence[int | str] | Sweep | None
    table_bits: int | Sweep | None
    entry_bits: int | Sweep | None


def keywords(options: Mapping[str, Any]) -> dict[str, object]:
    """The options as numbers, text and arrays of floats."""
    return {name: _keyword(name, value) for name, value in options.items()}


def _keyword(name: str, value: Any) -> object:  # noqa: ANN401
    if name == "constellation" and value is not None:
        return _constellation(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if name in ("matcher", "precision") and isinstance(value, Sequence):
        return "".join(f"{each}," for each in value)
    if not isinstance(value, Sequence) and np.ndim(value) == 0 and hasattr(value, "__float__"):
        return value.item() if hasattr(value, "item") else float(value)
    if name != "dmc":
        return floats(name, value)
    # Even a list may hold one row a million times.
    shape = getattr(value, "shape", ())
    if isinstance(value, Sequence) and value and isinstance(value[0], Sized):
        shape = len(value), len(value[0])
    if len(shape) == 2:
        _core.check_matrix(*shape)
    return floats(name, value, ndim=2)


def _constellation(value: Any) -> object:  # noqa: ANN401
    """A name, or the columns of a CSV file, a mapping, a data frame or an array of points."""
    if isinstance(value, PathLike) or (isinstance(value, str) and Path(value).is_file()):
        table = np.genfromtxt(value, delimiter=",", names=True, ndmin=1, encoding="utf-8-sig")
        value = {name: table[name] for name in table.dtype.names or ()}
    if isinstance(value, str):
        return value
    given = value.items() if hasattr(value, "keys") and np.ndim(value) != 1 else [("real", value)]
    columns = {name: column for name, column in given if column is not None}
    if "real" in columns and "imaginary" not in columns:
        points = numeric("constellation", columns["real"], "biufc")
        if points.dtype.kind == "c":
            columns |= {"real": points.real, "imaginary": points.imag}
        elif points.shape[1:] == (2,) and len(points) > 1:
            columns |= {"real": points[:, 0], "imaginary": points[:, 1]}
    return {name: floats(name, column).tolist() for name, column in columns.items()}


def finished(swept: _Swept[_Found], convert: Callable[[_Found], _Result]) -> list[_Result]:
    """The results of a sweep, with their warnings raised. Ctrl-C has them as its `report`."""
    found, warnings, signal = swept
    converted = list(map(convert, found))
    if signal is not None:
        vars(signal)["report"] = converted
        raise signal
    warn(*warnings)
    return converted


def results(
    spec: _core.Spec, swept: _Swept[_Found], convert: Callable[[_Found], _Result]
) -> _Result | list[_Result]:
    """The one result, or for a sweep a list of them."""
    converted = finished(swept, convert)
    return converted if spec.is_sweep() else converted[0]
