"""Blocks for GNU Radio 3.10, on endless streams or tagged packets. `docs/gnuradio.md` is the guide.

GNU Radio is imported when a block is first named, so that tools can walk the package without it.
"""

from typing import TYPE_CHECKING

from .._lazy import lazy_blocks

if TYPE_CHECKING:
    from ._blocks import Demapper, Dematcher, Matcher, Modulator, Receiver, Sender, Slicer

__all__ = ["Demapper", "Dematcher", "Matcher", "Modulator", "Receiver", "Sender", "Slicer"]
__getattr__, __dir__ = lazy_blocks(__name__, __all__), __all__.copy
