"""Blocks for Sionna 2, which shape QAM around its 5G LDPC code. `docs/sionna.md` is the guide."""

from typing import TYPE_CHECKING

from .._lazy import lazy_blocks

if TYPE_CHECKING:
    from ._blocks import PasDecoder, PasEncoder

__all__ = ["PasDecoder", "PasEncoder"]
__getattr__, __dir__ = lazy_blocks(__name__, __all__), __all__.copy
