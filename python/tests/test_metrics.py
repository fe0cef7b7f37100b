"""PAS, the figures of shaping, and compare."""

import numpy as np
import pytest

import dyadix


def test_the_signs_of_a_frame_follow_its_bits(
    frames: dyadix.Codebook, rng: np.random.Generator
) -> None:
    bits = rng.integers(0, 2, (3, 7, 43 + 25))
    symbols = frames.match(bits, pas=True)
    expected = dyadix.Pas(frames).combine(frames.match(bits[..., :43]), bits[..., 43:])
    assert np.array_equal(symbols, expected)
    assert np.array_equal(frames.match(bits, pas=True, labels="nr"), 7 - symbols)
    assert np.array_equal(frames.dematch(symbols, pas=True), bits)

    symbols[1, 2] = 0
    back, valid = frames.dematch(symbols, pas=True, return_valid=True)
    assert np.argwhere(~valid).tolist() == [[1, 2]]
    assert np.array_equal(back[valid], bits[valid])


def test_signs_can_widen_the_symbols(rng: np.random.Generator) -> None:
    code, data = dyadix.Codebook.from_lengths([8] * 256), rng.bytes(900)
    symbols = code.match(data, pas=True)
    assert (symbols.dtype, symbols.size) == (np.dtype(np.uint16), 801)
    assert code.dematch_bytes(symbols, pas=True) == data


def test_a_simulation_measures_the_bmd_rate_of_the_design() -> None:
    code = dyadix.design(ask=8, snr_db=12, pas=True, block=3)
    report = dyadix.simulate(code, ask=8, snr_db=12, count=50_000)
    assert (code.alphabet, report.pas, report.rate_loss) == (4, True, code.report.rate_loss)
    assert report.gmi == pytest.approx(code.report.bmd_rate, abs=0.02)
    assert dyadix.information_rate(code, ask=8, snr_db=12).rate == code.report.information_rate
    uniform = dyadix.capacity(ask=8, snr_db=12.721, input="uniform")
    assert uniform.bmd_rate == pytest.approx(2, abs=2e-4)


def test_entropies_bits_and_matchers_are_swept() -> None:
    codes = dyadix.design(amplitudes=4, entropy=[1.25, 1.5], block=2)
    assert [code.report.entropy for code in codes] == [1.25, 1.5]
    codes = dyadix.design(amplitudes=4, frame_symbols=24, frame_bits="30:31", matcher=["ccdm"])
    assert [(code.matcher, code.frame_bits) for code in codes] == [("ccdm", 30), ("ccdm", 31)]


def test_compare_leaves_out_what_a_matcher_cannot_do() -> None:
    with pytest.warns(UserWarning, match="matcher ccdm frame_symbols 16 is left out"):
        found = dyadix.compare(
            amplitudes=4, entropy=1.75, frame_symbols=[16, 32], matcher=["oess", "ccdm"]
        )
    sizes = [(each.matcher, each.frame_bits) for each in found]
    assert sizes == [("oess", 28), ("oess", 56), ("ccdm", 56)]
    assert found[1].rate_loss < found[2].rate_loss
    assert all(each.match_bits_per_second > 1e4 and each.error_spread["errors"] for each in found)


def test_qam_without_signs_is_warned_of(frames: dyadix.Codebook) -> None:
    with pytest.warns(UserWarning, match="one quadrant"):
        dyadix.Modem(frames).qam()
