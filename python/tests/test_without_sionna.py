"""The blocks themselves are tested in `python/sionna_tests`."""

import sys
from unittest.mock import Mock

import pytest

import dyadix.sionna

NEEDED = ["torch", "sionna.phy", "sionna.phy.fec.ldpc", "sionna.phy.utils"]


@pytest.mark.parametrize(
    ("module", "cause"),
    [(None, "and PyTorch"), (Mock(Block=object, nn=Mock(Module=Mock)), "on TensorFlow")],
    ids=["missing", "version 1"],
)
def test_a_block_names_the_extra(
    module: object, cause: str, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.delitem(sys.modules, "dyadix.sionna._blocks", raising=False)
    for name in NEEDED:
        monkeypatch.setitem(sys.modules, name, module)
    assert dir(dyadix.sionna) == ["PasDecoder", "PasEncoder"]
    with pytest.raises(ImportError, match=rf"needs Sionna 2.*{cause}.*dyadix\[sionna\]"):
        _ = dyadix.sionna.PasEncoder
