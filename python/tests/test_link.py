"""The modem, noise and the simulator, against closed forms."""

import inspect
import math
import pickle

import numpy as np
import pytest

import dyadix


def test_llrs_follow_bayes(frames: dyadix.Codebook, rng: np.random.Generator) -> None:
    modem, variance = dyadix.Pas(frames).modem, 0.1
    samples = rng.normal(size=(3, 20))
    weights = modem.pmf * np.exp(-((samples[..., None] - modem.points) ** 2) / (2 * variance))
    ones = np.array([[(i ^ i >> 1) >> bit & 1 for bit in (2, 1, 0)] for i in range(8)])
    expected = np.log(weights @ (1 - ones) / (weights @ ones)).reshape(3, 60)

    demapper = pickle.loads(pickle.dumps(dyadix.Demapper(modem, snr_db=10)))
    assert demapper.llrs(samples) == pytest.approx(expected, abs=1e-3)
    assert np.array_equal(demapper.decide(samples), weights.argmax(axis=-1))
    pairs = (samples[:, ::2] + 1j * samples[:, 1::2]) / math.sqrt(2)
    assert dyadix.Demapper(modem.qam(), 10).llrs(pairs) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("qam", [False, True])
def test_a_shaped_link_has_its_energy_and_its_noise(
    frames: dyadix.Codebook, rng: np.random.Generator, qam: bool
) -> None:
    pas = dyadix.Pas(frames)
    modem = pas.modem.qam() if qam else pas.modem
    amplitudes = frames.match(rng.integers(0, 2, (2000, 43))).reshape(-1, 50)
    signs = rng.integers(0, 2, amplitudes.shape)
    symbols = pas.combine(amplitudes, signs)
    sent = modem.modulate(symbols)
    received = dyadix.channel(sent, snr_db=35, seed=1)
    assert np.mean(abs(sent) ** 2) == pytest.approx(1, abs=0.02)
    assert np.mean(abs(received - sent) ** 2) == pytest.approx(10**-3.5, rel=0.03)
    assert np.array_equal(pas.split(modem.decide(received)), (amplitudes, signs))
    labels = dyadix.Labels.gray(8).to_bits(symbols).reshape(-1, 3)
    assert np.array_equal(
        pas.amplitude_labels.to_symbols(labels[:, 1:]).ravel(), amplitudes.ravel()
    )


def test_an_odd_stream_is_padded() -> None:
    modem = dyadix.Modem(dyadix.Codebook.from_lengths([1, 1]).with_levels([-3, 3])).qam()
    samples = modem.to_samples([0, 1, 1])
    assert samples * math.sqrt(2) == pytest.approx([-1 + 1j, 1])
    assert modem.to_symbols(samples).tolist() == [0, 1, 1]
    with pytest.raises(ValueError, match="QAM needs pairs"):
        modem.modulate([0, 1, 1])


def test_bad_samples_are_named() -> None:
    modem = dyadix.Modem.ask([1, 1])
    with pytest.raises(ValueError, match=r"samples\[0, 1\] is 1e\+300"):
        modem.decide([[0, 1e300]])
    with pytest.raises(ValueError, match="the samples are complex"):
        modem.decide([1j])
    with pytest.raises(ValueError, match="outside the alphabet"):
        modem.modulate([2])


def test_a_dmc_has_its_transitions() -> None:
    received = dyadix.channel(np.ones((100, 400)).T, dmc="bec:0.25", seed=3)
    assert received.shape == (400, 100)
    assert np.bincount(received.ravel()) / received.size == pytest.approx([0, 0.75, 0.25], abs=0.01)


def test_a_simulation_finds_the_error_rate_of_bpsk() -> None:
    report = dyadix.simulate(ask=2, snr_db=4, count=2e5, frame_symbols=10)
    expected = math.erfc(math.sqrt(10**0.4 / 2)) / 2
    assert report.symbol_error_rate == pytest.approx(expected, rel=0.04)
    assert report.frame_error_rate == pytest.approx(1 - (1 - expected) ** 10, rel=0.04)
    assert set(report) <= set(inspect.get_annotations(dyadix.SimulationReport))


def test_a_simulation_takes_a_code_or_its_options(blocks: dyadix.Codebook) -> None:
    given = dyadix.simulate(blocks, dnc=[1, 2, 3], count=1000)
    designed = dyadix.simulate(dnc=[1, 2, 3], pmf=[0.5, 0.3, 0.2], block=4, count=1000)
    assert given.counts == designed.counts
    with pytest.raises(ValueError, match="none to design with block"):
        dyadix.simulate(blocks, dnc=[1, 2, 3], block=4)
    with pytest.raises(ValueError, match="i from 1 to n"):
        dyadix.simulate(blocks, dnc=[1, 2, 3], part=(0, 2))
    with pytest.raises(ValueError, match="overlap"):
        dyadix.merge([given, designed])
    with pytest.raises(ValueError, match="report 1 is not that of a simulation"):
        dyadix.merge([given, blocks.report])
