"""Constellations of any shape, in the forms that Python has for them."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import dyadix

POINTS = np.array([0, 2, 1j, -1 - 1j])
LABELS, PRIORS = np.array([3, 0, 1, 2]), np.array([0.4, 0.1, 0.3, 0.2])


def test_a_modem_from_points_follows_the_definitions() -> None:
    modem = pickle.loads(pickle.dumps(dyadix.Modem.from_points(POINTS, LABELS, PRIORS)))
    points = POINTS / np.sqrt(PRIORS @ np.abs(POINTS) ** 2)
    symbols = np.array([[0, 1, 2], [3, 3, 1]])
    np.testing.assert_allclose(modem.modulate(symbols), points[symbols], rtol=1e-6)
    assert np.array_equal(modem.decide(points[symbols] + 0.1), symbols)
    assert np.array_equal(modem.to_symbols(modem.to_samples([2, 0, 1])), [2, 0, 1])
    assert np.array_equal(modem.labels.table, LABELS)

    samples, variances = points[symbols] + 0.3j, np.array([0.2, 0.5, 2])
    weights = PRIORS * np.exp(-(np.abs(samples[..., None] - points) ** 2) / variances[:, None])
    ones = np.stack([LABELS >> 1, LABELS & 1], axis=-1)
    wanted = np.log((weights @ (1 - ones)) / (weights @ ones)).reshape(2, 6)
    np.testing.assert_allclose(dyadix.Demapper(modem).llrs(samples, variances), wanted, atol=1e-4)


def test_every_form_gives_the_same_code(tmp_path: Path) -> None:
    columns = {"real": POINTS.real, "imaginary": POINTS.imag, "label": LABELS, "prior": PRIORS}
    path = tmp_path / "points.csv"
    table = np.stack(list(columns.values()), axis=-1)
    np.savetxt(path, table, delimiter=",", header=",".join(columns), comments="")
    code = dyadix.design(constellation=columns, block=3)
    assert code.report.target_pmf == pytest.approx(PRIORS)
    assert code.points is not None
    assert code.symbol_pmf @ np.abs(code.points) ** 2 == pytest.approx(1)
    assert dyadix.design(constellation=path, block=3) == code
    assert dyadix.design(PRIORS, constellation={"real": POINTS, "label": LABELS}, block=3) == code
    assert np.array_equal(dyadix.Modem(pickle.loads(pickle.dumps(code))).labels.table, LABELS)


def test_channels_by_name_and_by_points() -> None:
    assert (
        dyadix.capacity(qam=16, snr_db=7).capacity == 2 * dyadix.capacity(ask=4, snr_db=7).capacity
    )
    with pytest.warns(UserWarning, match="no labels"):
        qpsk = dyadix.capacity(constellation=[1, 1j, -1, -1j], snr_db=0.187)
    assert qpsk.bmd_rate == pytest.approx(1, abs=1e-4)
    code = dyadix.design(constellation="pam:4", peak=True, snr_db=20)
    assert code.points == pytest.approx([0, 1 / 3, 2 / 3, 1])
    found = dyadix.information_rate(code, constellation="pam:4", peak=True, snr_db=20)
    assert found.rate == code.report.information_rate
    assert dyadix.Modem.from_points("pam:2", priors=[3, 1]).points == pytest.approx([0, 2])
    with pytest.raises(ValueError, match="coincide"):
        dyadix.Modem.from_points([1, 1j, 1])
