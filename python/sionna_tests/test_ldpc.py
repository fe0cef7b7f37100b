"""Our codewords of 5G NR against those of Sionna's encoder. `.ci/checks/sionna` runs this."""

import numpy as np
import pytest
import torch
from sionna.phy.fec.ldpc import LDPC5GEncoder

import dyadix

LIFTINGS = sorted(a << j for a in (2, 3, 5, 7, 9, 11, 13, 15) for j in range(8) if a << j <= 384)

# Sionna takes K from 12, and repeats no bits.
SIZES = [
    *((k, 3 * k) for z in LIFTINGS if (k := z * (6 if z <= 32 else 10)) <= 3824),
    *((22 * z - 3, 30 * z) for z in LIFTINGS if z >= 14),
    *((k + more, 4 * k // 3) for k in (192, 292) for more in (0, 1)),
    *((k + more, 2 * k) for k in (192, 560, 640, 3824) for more in (0, 1)),
    *[(670, 1000), (671, 1000), (3840, 19200), (8448, 9200), (8448, 12672), (8448, 25344)],
]


@pytest.mark.parametrize(("k", "n"), SIZES)
def test_codewords_are_those_of_sionna(k: int, n: int) -> None:
    ours, theirs = dyadix.Ldpc(f"nr:{k},{n}"), LDPC5GEncoder(k, n)
    messages = np.random.default_rng(k).integers(0, 2, (3, k))
    assert ours.punctured == 2 * theirs.z
    assert np.array_equal(ours.encode(messages), theirs(torch.tensor(messages).float()).numpy())
