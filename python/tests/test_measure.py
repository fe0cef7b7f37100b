"""`measure` on arrays of every shape, against NumPy."""

import pickle

import numpy as np
import pytest

import dyadix

RNG = np.random.default_rng(0)
LEVELS = np.array([-3, -1, 1, 3])
SENT = RNG.choice(LEVELS, (20000, 2, 2), p=[0.15, 0.35, 0.35, 0.15]) @ [1, 1j]
RECEIVED = SENT + RNG.normal(0, 0.7, (20000, 2, 2)) @ [1, 1j]


def test_the_figures_are_those_of_their_definitions() -> None:
    x, y = SENT[:, 0], RECEIVED[:, 0]
    found = dyadix.measure(x, y)
    assert isinstance(found, dyadix.Measurement)
    (gain, offset), (squares,), *_ = np.linalg.lstsq(np.c_[x, np.ones_like(x)], y, rcond=None)
    variance = squares.real / (len(x) - 2) / abs(gain) ** 2
    points, sent, counts = np.unique(x, return_inverse=True, return_counts=True)
    priors = counts / len(x)
    weights = priors * np.exp(-(abs(((y - offset) / gain)[:, None] - points) ** 2) / variance)
    posteriors = weights / weights.sum(1, keepdims=True)
    gray = np.array([[0, 0], [0, 1], [1, 1], [1, 0]])
    bits = np.c_[gray.repeat(4, 0), np.tile(gray, (4, 1))]
    agreeing = np.where(bits[sent], posteriors @ bits, posteriors @ (1 - bits))
    entropy = -priors @ np.log2(priors)
    gmi = entropy + np.log2(agreeing).mean(0).sum()
    expected = {
        "snr_db": 10 * np.log10(np.mean(abs(x) ** 2) / variance),
        "symbol_error_rate": np.mean(weights.argmax(1) != sent),
        "bit_error_rate": np.mean(bits[weights.argmax(1)] != bits[sent]),
        "entropy": entropy,
        "mutual_information": entropy + np.log2(posteriors[np.arange(len(x)), sent]).mean(),
        "gmi": gmi,
        "ngmi": 1 - (entropy - gmi) / 4,
    }
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=1e-4)
    assert pickle.loads(pickle.dumps(found)) == found


def test_polarisations_are_rows_or_columns() -> None:
    found = dyadix.measure(SENT, RECEIVED[3:, ::-1].conj())
    assert isinstance(found, list)
    summary = [(each.sent_polarisation, each.delay, each.conjugate) for each in found]
    assert summary == [(1, -3, True), (0, -3, True)]
    assert dyadix.measure(SENT.T, RECEIVED[3:, ::-1].conj().T.astype(">c16")) == found
    assert dyadix.measure(SENT[:, :1], RECEIVED[:, 0]) == dyadix.measure(SENT, RECEIVED[:, :1])


def test_points_may_be_given() -> None:
    x, y = SENT[:, 0], RECEIVED[:, 0]
    alone = dyadix.measure(x, y)
    assert dyadix.measure(x, y, qam=16) == dyadix.measure(x, y, constellation="qam:16") == alone
    with pytest.warns(UserWarning, match="do not follow the priors"):
        found = dyadix.measure(x.real.astype(np.int8), y.real, code=dyadix.design(ask=4, snr_db=40))
    assert isinstance(found, dyadix.Measurement)
    assert found.entropy == 2


@pytest.mark.parametrize(
    ("sent", "received", "message"),
    [
        (SENT[:, 0], RECEIVED[:, 1], "do not correlate"),
        (SENT, RECEIVED.real, "received ones real"),
        (SENT, RECEIVED.reshape(100, 200, 2), "two axes"),
        (SENT, RECEIVED.reshape(100, 400), "polarisations"),
        ([], RECEIVED, "0 samples"),
        (SENT, np.r_[RECEIVED[:9, 0], np.inf], "inf at index 9"),
    ],
)
def test_refusals(sent: np.ndarray, received: np.ndarray, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        dyadix.measure(sent, received)
