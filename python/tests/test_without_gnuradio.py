"""The blocks themselves are tested in `python/gnuradio_tests`."""

import sys

import pytest

import dyadix.gnuradio


def test_a_block_says_what_is_missing(monkeypatch: pytest.MonkeyPatch) -> None:
    for name in ("_blocks", "_converter"):
        monkeypatch.delitem(sys.modules, f"dyadix.gnuradio.{name}", raising=False)
    monkeypatch.setitem(sys.modules, "pmt", None)
    with pytest.raises(ModuleNotFoundError, match="--system-site-packages"):
        _ = dyadix.gnuradio.Matcher
