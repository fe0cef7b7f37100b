"""Blocks for GNU Radio 3.10, on endless streams or tagged packets. `docs/gnuradio.md` is the guide.

GNU Radio is imported when a block is first named, so that tools can walk the package without it.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._blocks import Demapper, Dematcher, Matcher, Modulator, Slicer

__all__ = ["Demapper", "Dematcher", "Matcher", "Modulator", "Slicer"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("._blocks", __name__), name)


def __dir__() -> list[str]:
    return __all__
