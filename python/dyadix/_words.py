"""Arrays whose last axis is one word of an FEC code."""

from collections.abc import Callable
from typing import Any

from numpy.typing import DTypeLike, NDArray

from ._arrays import deliver, room
from ._streams import STEP


def words(name: str, array: NDArray[Any], size: int, unit: str) -> NDArray[Any]:
    if array.shape[-1] != size:
        raise ValueError(
            f"{name} has the shape {array.shape}, but its last axis must be the {size} {unit} of "
            "one word"
        )
    return array


def map_words(
    call: Callable[..., None],
    size: int,
    dtype: DTypeLike,
    *arrays: NDArray[Any],
    out: NDArray[Any] | None = None,
    step: int | None = None,
) -> NDArray[Any]:
    """Has `call` write `size` values for each row of `arrays`, in steps short enough for Ctrl-C."""
    result = room(out, (*arrays[0].shape[:-1], size), dtype, arrays[0])
    tables = [array.reshape(-1, array.shape[-1]) for array in (*arrays, result)]
    step = step or max(1, STEP // size)
    for start in range(0, len(tables[0]), step):
        call(*(table[start : start + step].ravel() for table in tables))
    return deliver(result, out)
