"""Input that is valid, but not what it seems: it gets the right answer, a warning or an error."""

import itertools
import math
import tracemalloc
from typing import Any

import numpy as np
import pandas as pd
import pytest

import dyadix

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("shape", [(1, 3), (3, 1)])
def test_a_pmf_may_be_a_row_or_a_column(blocks: dyadix.Codebook, shape: tuple[int, int]) -> None:
    assert dyadix.design(np.reshape([0.5, 0.3, 0.2], shape), block=4) == blocks


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8"])
@pytest.mark.parametrize("decimals", [2, 3, 16])
def test_rows_may_be_off_by_their_rounding(dtype: str, decimals: int) -> None:
    matrix = (np.array([[1, 1, 1, 0], [0, 1, 1, 1]]) / 3).round(decimals).astype(dtype)
    assert dyadix.capacity(matrix).capacity == pytest.approx(1 / 3, abs=1e-9)
    for slip in ([0.9, 0.12], [0.5, 0.46875], [0.3, 0.3]):
        with pytest.raises(ValueError, match="row 2 sums to"):
            dyadix.capacity(np.array([[1, 0], slip], dtype))


@pytest.mark.parametrize("dtype", ["f2", "f4"])
def test_rows_that_were_normalised_in_low_precision(rng: np.random.Generator, dtype: str) -> None:
    weights = rng.random((3000, 4)).astype(dtype).T.copy("C" if dtype == "f2" else "F")
    matrix = weights / weights.sum(axis=1, keepdims=True)
    exact = weights.astype(float) / weights.astype(float).sum(axis=1, keepdims=True)
    assert dyadix.capacity(matrix).capacity == pytest.approx(dyadix.capacity(exact).capacity, 1e-3)


@pytest.mark.parametrize(
    "matrix", [np.broadcast_to(np.float32(1 / 8192), (8192, 4096)), [[1 / 8192] * 4096] * 8192]
)
def test_a_matrix_beyond_the_limit_is_not_copied(matrix: list[list[float]]) -> None:
    tracemalloc.start()
    with pytest.raises(ValueError, match=r"too many entries .* the limit is 16777216$"):
        dyadix.capacity(matrix)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e6


def test_labels_out_of_order_and_masks() -> None:
    counts = pd.Series([2, 2, 0, 1]).value_counts()
    with pytest.warns(UserWarning, match=r"pmf .* out of order: \[2, 0, 1\]; use sort_index"):
        dyadix.design(counts)
    assert dyadix.design(counts.sort_index()).symbol_pmf.tolist() == [0.25, 0.25, 0.5]
    assert dyadix.design(pd.Series([2, 1, 1], list("cab"))).symbol_pmf[0] == 0.5
    with pytest.warns(UserWarning, match="dmc .* out of order"):
        dyadix.capacity(pd.DataFrame(np.eye(2), index=[1, 0]))
    with pytest.raises(ValueError, match="pmf has masked entries"):
        dyadix.design(np.ma.masked_greater([2, 1, 999], 9))
    assert dyadix.design(np.ma.masked_greater([2, 1, 1], 9)).rate == 1.5


def test_data_that_is_not_uniform(
    blocks: dyadix.Codebook, frames: dyadix.Codebook, rng: np.random.Generator
) -> None:
    prose = b"Prose uses few of the bytes, and some of those far more than others. " * 3
    cases: list[tuple[dyadix.Codebook, Any]] = [
        (blocks, prose),
        (blocks, rng.random(9999) < 0.4),
        (frames, np.zeros((9, 43))),
    ]
    for code, data in cases:
        with pytest.warns(UserWarning, match="not uniform.*scramble=True") as caught:
            code.match(data)
        assert [warning.filename for warning in caught] == [__file__]
        code.match(data, scramble=True)
    matcher = dyadix.Matcher(blocks)
    with pytest.warns(UserWarning, match="not uniform") as caught:
        list(map(matcher.push, [prose] * 50))
    assert len(caught) == 1
    with pytest.warns(UserWarning, match="only the bytes 0 and 1"):
        blocks.match(rng.integers(0, 2, 99, np.uint8).tobytes(), scramble=True)
    for size in range(0, 5000, 99):
        blocks.match(rng.bytes(size))


def test_noise_without_a_seed_repeats_and_says_so(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("dyadix._channels._unseeded_calls", itertools.count())
    first = dyadix.channel([1.0, -1.0], snr_db=9)
    assert np.array_equal(first, dyadix.channel([1.0, -1.0], snr_db=9, seed=0))
    with pytest.warns(UserWarning, match="repeats the noise"):
        assert np.array_equal(first, dyadix.channel([1.0, -1.0], snr_db=9))
    fresh = [dyadix.channel(np.zeros(99), dmc="bsc:0.5", seed=None) for _ in range(2)]
    assert not np.array_equal(fresh[0], fresh[1])


def test_a_generator_gives_a_loop_its_error_rate(rng: np.random.Generator) -> None:
    received = [dyadix.channel(np.ones(100), snr_db=9, seed=rng) for _ in range(3000)]
    expected = math.erfc(math.sqrt(10**0.9 / 2)) / 2
    assert np.mean(np.array(received) < 0) == pytest.approx(expected, rel=0.15)


def test_samples_far_from_unit_energy(rng: np.random.Generator) -> None:
    points = rng.choice([-3, -1, 1, 3], 4000)
    with pytest.warns(UserWarning, match=r"mean energy of (4\.9|5\.0)"):
        dyadix.channel(points, snr_db=10, seed=1)
    with pytest.warns(UserWarning, match=r"mean energy of 2.000"):
        dyadix.channel(np.sign(points) * (1 + 1j), snr_db=10, seed=1)
    dyadix.channel(points / math.sqrt(5), snr_db=10, seed=1)
    dyadix.channel([3 / math.sqrt(5)], snr_db=10, seed=1)


def test_two_ends_that_differ() -> None:
    code = dyadix.design([0.4, 0.3, 0.3], frame_symbols=32)
    with pytest.warns(UserWarning, match="nearly tie"):
        other = dyadix.design([0.4, 0.1 + 0.2, 0.3], frame_symbols=32)
    symbols = code.match(b"data", fingerprint=code.fingerprint.upper())
    with pytest.raises(ValueError, match=f"has the fingerprint {other.fingerprint}"):
        other.dematch_bytes(symbols, fingerprint=code.fingerprint)


def test_any_frame_of_a_scrambled_run_stands_alone(
    frames: dyadix.Codebook, rng: np.random.Generator
) -> None:
    bits = rng.integers(0, 2, (400, 43))
    symbols = frames.match(bits, scramble=True)
    for i in range(0, 400, 5):
        options: dict[str, Any] = {"scramble": True, "scramble_offset": 43 * i}
        assert np.array_equal(frames.match(bits[i:], **options), symbols[i:])
        assert np.array_equal(frames.dematch(symbols[i], **options), bits[i])
    with pytest.raises(ValueError, match="scramble_offset needs scramble=True"):
        frames.match(bits, scramble_offset=43)
