"""NR labels, max-log and fading, against the whole constellation in NumPy."""

import pickle
from typing import Literal

import numpy as np
import pytest

import dyadix


@pytest.mark.parametrize("labels", ["gray", "nr"])
@pytest.mark.parametrize("max_log", [False, True])
def test_fading(rng: np.random.Generator, labels: Literal["gray", "nr"], max_log: bool) -> None:
    modem = dyadix.Modem.ask([1, 2, 5, 7, 7, 5, 2, 1]).qam().with_labels(labels)
    points, priors = modem.constellation()
    assert priors @ np.abs(points) ** 2 == pytest.approx(1)
    ones = (np.arange(64)[:, None] >> np.arange(6)[::-1] & 1).astype(bool)
    assert np.array_equal(modem.modulate(modem.labels.to_symbols(ones).ravel()), points)

    samples = rng.normal(0, 0.7, (3, 100)).view(complex).astype(np.complex64)
    demapper = pickle.loads(pickle.dumps(dyadix.Demapper(modem, max_log=max_log)))
    total = np.maximum if max_log else np.logaddexp
    for shape in [(), (3, 1), (3, 50)]:
        variance = rng.uniform(0.05, 1, shape)
        distances = np.abs(samples.astype(complex)[..., None] - points) ** 2
        metrics = (np.log(priors) - distances / variance[..., None])[..., None]
        zero, one = (total.reduce(np.where(bit, metrics, -np.inf), 2) for bit in (~ones, ones))
        expected = pytest.approx((zero - one).reshape(3, 300), abs=1e-4, rel=1e-4)
        assert demapper.llrs(samples, variance) == expected


def test_refusals() -> None:
    modem = dyadix.Modem.ask([1, 1])
    with pytest.raises(ValueError, match="QAM"):
        modem.with_labels("nr")
    with pytest.raises(ValueError, match="pairs"):
        dyadix.Labels.nr(8).to_bits([[1], [2]])
    with pytest.raises(ValueError, match="snr_db"):
        dyadix.Demapper(modem).llrs([0.5])
    with pytest.raises(ValueError, match=r"noise_variance\[1\] is -1"):
        dyadix.Demapper(modem).llrs([0.5, 0.5], [1, -1])
    with pytest.raises(ValueError, match="does not broadcast"):
        dyadix.Demapper(modem).llrs([0.5, 0.5], [1, 1, 1])
