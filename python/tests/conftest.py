import numpy as np
import pytest

import dyadix


@pytest.fixture
def rng() -> np.random.Generator:
    return np.random.default_rng(1009)


@pytest.fixture(scope="session")
def blocks() -> dyadix.Codebook:
    return dyadix.design([0.5, 0.3, 0.2], block=4)


@pytest.fixture(scope="session")
def frames() -> dyadix.Codebook:
    """Its frames do not fill whole bytes."""
    return dyadix.design(amplitudes=4, entropy=1.75, frame_bits=43, frame_symbols=25)
