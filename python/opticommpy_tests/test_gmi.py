"""`measure` beside OptiCommPy, on the same samples."""

import numpy as np
import pytest
from optic.comm.metrics import calcLLR, monteCarloGMI
from optic.comm.modulation import grayMapping

import dyadix


@pytest.mark.parametrize(
    ("kind", "order", "shaping", "snr_db"),
    [
        ("qam", 4, 0, 3),
        ("qam", 16, 0, 10),
        ("qam", 64, 0, 16),
        ("qam", 64, 0.04, 13),
        ("qam", 256, 0.012, 19),
    ],
)
def test_same_figures(kind: str, order: int, shaping: float, snr_db: float) -> None:
    rng = np.random.default_rng(order)
    points = grayMapping(order, kind).astype(complex)
    priors = np.exp(-shaping * abs(points) ** 2)
    priors /= priors.sum()
    points /= np.sqrt(priors @ abs(points) ** 2)
    drawn = rng.choice(order, 50_000, p=priors)
    sent = points[drawn]
    received = sent + rng.normal(0, (10 ** (-snr_db / 10) / 2) ** 0.5, (len(sent), 2)) @ [1, 1j]

    found = dyadix.measure(sent, 0.3j * np.roll(received, 1234))
    assert isinstance(found, dyadix.Measurement)
    # Both are to take the same priors: the shares of the points that were sent.
    shares = np.bincount(drawn, minlength=order) / len(drawn)
    gmi, ngmi = np.squeeze(monteCarloGMI(received.copy(), sent.copy(), order, kind, shares))
    bits = np.arange(order)[:, None] >> np.arange(found.label_bits)[::-1] & 1

    def gmi_from_llrs(samples: np.ndarray) -> float:
        llrs = calcLLR(samples, np.var(samples - sent), points, bits, shares).reshape(len(sent), -1)
        return found.entropy - float(
            np.logaddexp(0, (2 * bits[drawn] - 1) * llrs).mean(0).sum() / np.log(2)
        )

    rescaled = received * np.std(sent) / np.std(received)
    print(f"\n{order}-{kind}, H {found.entropy:.3f}: GMI {found.gmi:.4f} and {gmi:.4f}")
    print(f"NGMI {found.ngmi:.4f} and {ngmi:.4f}")
    assert found.gmi == pytest.approx(gmi_from_llrs(received), abs=0.001)
    # It scales signal and noise together to the energy of the signal, which costs a little.
    assert gmi == pytest.approx(gmi_from_llrs(rescaled), abs=0.002)
    assert 0 < found.gmi - gmi < 0.02
    # Its NGMI is another figure, which equals ours only for uniform points.
    assert ngmi == pytest.approx(gmi / found.entropy, abs=1e-4)
    assert (found.ngmi - ngmi > 0.01) == (shaping > 0)
