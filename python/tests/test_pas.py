"""The PAS layout, around a punctured code whose parity repeats the first bits of the message."""

import pickle

import numpy as np
import pytest

import dyadix


@pytest.fixture(scope="module")
def layout() -> dyadix.PasLayout:
    return dyadix.PasLayout(qam=64, n=240, k=200, punctured=24, data_bits=170, labels="nr")


def test_a_faded_link(layout: dyadix.PasLayout, rng: np.random.Generator) -> None:
    data = rng.integers(0, 2, (20, 30, 170))
    messages = layout.shape(data)
    codewords = np.concatenate([messages[..., 24:], messages[..., :64]], axis=-1)
    samples = layout.modulate(codewords.astype(np.float32))
    assert np.mean(np.abs(samples) ** 2) == pytest.approx(1, abs=0.02)
    labels = codewords[..., layout.interleaver].reshape(20, 30, 40, 6) @ [32, 16, 8, 4, 2, 1]
    assert np.array_equal(layout.modem.constellation()[0][labels], samples)

    gains = rng.uniform(0.5, 2, (20, 1, 40))
    received = samples + dyadix.channel(np.zeros_like(samples), snr_db=40, seed=1) / gains
    receiver = pickle.loads(pickle.dumps(layout))
    llrs = receiver.llrs(received, noise_variance=1e-4 / gains**2)
    assert np.array_equal(llrs < 0, codewords)
    assert receiver.llrs(received, 10) == pytest.approx(receiver.llrs(received, None, 0.1), 1e-4)

    messages[3, 5, 24:184] = 1
    valid = receiver.is_valid(messages)
    assert np.argwhere(~valid).tolist() == [[3, 5]]
    assert np.array_equal(receiver.deshape(messages)[valid], data[valid])
    assert [code.frame_bits for code in receiver.frames] == [130]


def test_refusals(layout: dyadix.PasLayout) -> None:
    with pytest.raises(ValueError, match="take 240 or 246"):
        dyadix.PasLayout(qam=64, n=243, k=200, data_bits=170)
    with pytest.raises(ValueError, match="170 data bits"):
        layout.shape(np.zeros((170, 2)))
    with pytest.raises(ValueError, match="interleaver"):
        layout.modulate(np.ones(240))
    with pytest.raises(ValueError, match="exactly one"):
        layout.llrs(np.zeros(40, complex))
    assert layout.shape(np.zeros((0, 170))).shape == (0, 200)


def test_frames_that_shape_poorly_are_warned_of() -> None:
    with pytest.warns(UserWarning, match="shape poorly"):
        dyadix.PasLayout(ask=512, n=576, k=512, data_bits=448)


def test_the_frames_of_a_layout_have_the_reports_of_their_designs() -> None:
    layout = dyadix.PasLayout(ask=8, n=300, k=240, data_bits=207, frame_symbols=50, matcher="ess")
    assert [code.frame_bits for code in layout.frames] == [83, 84]
    for code in layout.frames:
        same = dyadix.design(
            amplitudes=4, frame_symbols=50, frame_bits=code.frame_bits or 0, matcher="ess"
        )
        assert code.report == same.report
