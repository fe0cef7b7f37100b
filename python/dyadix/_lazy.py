"""Subpackages of blocks for a framework that may not be installed."""

from collections.abc import Callable
from importlib import import_module


def lazy_blocks(package: str, names: list[str]) -> Callable[[str], object]:
    """The `__getattr__` of a package that imports its `_blocks` when one of them is first named.

    Tools can then walk dyadix without the framework.
    """

    def find(name: str) -> object:
        if name not in names:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module("._blocks", package), name)

    return find
