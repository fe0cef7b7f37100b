"""Input that is valid, but gives useless results; and extremes that are ordinary."""

from pathlib import Path

import numpy as np
import pytest

import dyadix

QAM = dyadix.Modem.ask([1] * 4).qam()
LAYOUT = dyadix.PasLayout(qam=64, n=600, k=500, data_bits=400)


def test_every_receiver_warns_of_the_wrong_energy() -> None:
    samples, demapper = np.full((10, 100), 1 + 1j), dyadix.Demapper(QAM, 20)
    for receive in (
        QAM.decide,
        QAM.to_symbols,
        demapper.decide,
        demapper.llrs,
        lambda y: demapper.llrs(y, noise_variance=0.01),
        lambda y: LAYOUT.llrs(y, snr_db=20),
    ):
        with pytest.warns(UserWarning, match=r"mean energy of 2\.000"):
            receive(samples)


def test_noise_fading_and_a_peak_limit_give_no_warning(rng: np.random.Generator) -> None:
    sent = QAM.modulate(rng.integers(0, 4, 20_000))
    QAM.decide(dyadix.channel(sent, snr_db=0, seed=1))
    dyadix.Demapper(QAM, -20).llrs(noisy := dyadix.channel(sent, snr_db=-20, seed=1))
    gains = np.sqrt(rng.exponential(size=sent.size))
    dyadix.Demapper(QAM).llrs(noisy / gains, noise_variance=100 / gains**2)
    peaked = dyadix.Modem.from_points("qam:64", peak=True)
    peaked.decide(peaked.modulate(rng.integers(0, 64, 1000)))


def test_senders_warn_of_zeros_and_of_amplitudes_without_signs(
    frames: dyadix.Codebook, rng: np.random.Generator
) -> None:
    with pytest.warns(UserWarning, match="not uniform.* unit energy"):
        LAYOUT.shape(np.zeros(400))
    with pytest.warns(UserWarning, match="amplitudes without signs"):
        dyadix.Pas(frames).modem.modulate(frames.match(rng.integers(0, 2, (9, 43))))


def test_polarisations_in_columns_are_warned_of(rng: np.random.Generator) -> None:
    symbols = rng.integers(0, 4, (100, 2))
    for send in (QAM.modulate, QAM.to_samples):
        with pytest.warns(UserWarning, match="polarisations"):
            send(symbols)
    assert QAM.modulate(symbols.T).shape == (2, 50)


def test_no_noise_saturates_and_infinite_noise_erases(rng: np.random.Generator) -> None:
    symbols = rng.integers(0, 4, 64)
    sent, llrs = QAM.modulate(symbols), 500 - 1000.0 * QAM.labels.to_bits(symbols)
    assert np.array_equal(dyadix.channel(sent, snr_db=np.inf, seed=0), sent)
    assert np.array_equal(dyadix.Demapper(QAM, np.inf).llrs(sent), llrs)
    variances = np.zeros(32)
    sent[:2], variances[:2], llrs[:8] = [np.nan, np.inf], np.inf, 0
    assert np.array_equal(dyadix.Demapper(QAM).llrs(sent, variances), llrs)
    with pytest.raises(ValueError, match=r"samples\[1\]"):
        dyadix.Demapper(QAM).llrs(sent, [np.inf] + [1] * 31)

    word = np.append(LAYOUT.shape(rng.integers(0, 2, 400)), rng.integers(0, 2, 100)).astype(float)
    samples = LAYOUT.modulate(word)
    for found in (LAYOUT.llrs(samples, snr_db=np.inf), LAYOUT.llrs(samples, noise_variance=0)):
        assert np.array_equal(found, 500 - 1000.0 * word)
    assert dyadix.capacity(ask=4, snr_db=np.inf).capacity == 2


def test_an_array_of_snrs_is_refused_by_name() -> None:
    snrs: float = np.array([1.0, 2.0])  # type: ignore[assignment]
    for call in (
        lambda: dyadix.Demapper(QAM, snrs),
        lambda: dyadix.Receiver("--ask 2 --fec nr:80,160 --data-bits 80", snr_db=snrs),
        lambda: dyadix.channel([1.0], snr_db=snrs, seed=0),
        lambda: LAYOUT.llrs(np.ones(100, complex), snr_db=snrs),
    ):
        with pytest.raises(TypeError, match="snr_db must be one real number, not an array"):
            call()


def test_a_noiseless_link_is_received() -> None:
    link = "--qam 16 --fec nr:120,160 --data-bits 100"
    assert dyadix.receive(dyadix.send(b"data", link), link, snr_db=np.inf) == b"data"


def test_an_export_without_tables_is_warned_of(frames: dyadix.Codebook, tmp_path: Path) -> None:
    with pytest.warns(UserWarning, match="test vectors alone"):
        frames.export(tmp_path, vectors=1)
