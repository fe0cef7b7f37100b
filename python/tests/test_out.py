"""Results written to the caller's arrays."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pytest

import dyadix


@pytest.mark.parametrize("shape", [(), (0,), (2, 9)])
@pytest.mark.parametrize("stride", [1, 2])
@pytest.mark.parametrize("options", [{}, {"scramble": True}])
def test_frames_fill_an_array_of_their_shape(
    frames: dyadix.Codebook,
    rng: np.random.Generator,
    shape: tuple[int, ...],
    stride: int,
    options: dict[str, Any],
) -> None:
    bits = rng.integers(0, 2, (*shape, 43), np.uint8)
    symbols = np.full((*shape, 25 * stride), 9, np.uint8)[..., ::stride]
    assert frames.match(bits, out=symbols, **options) is symbols
    assert np.array_equal(symbols.ravel(), frames.match(bits.ravel(), tail="none", **options))
    back = np.full((*shape, 43 * stride), 9, np.uint8)[..., ::stride]
    assert frames.dematch(symbols, out=back, **options) is back
    assert np.array_equal(back, bits)
    back.fill(9)
    found, valid = frames.dematch(symbols, out=back, return_valid=True, **options)
    assert found is back
    assert np.array_equal(back, bits)
    assert valid.all()


@pytest.mark.parametrize("spare", [0, 1, 5000])
@pytest.mark.parametrize("stride", [1, 2])
def test_a_stream_fills_the_start_of_an_array(
    blocks: dyadix.Codebook, rng: np.random.Generator, spare: int, stride: int
) -> None:
    bits = rng.integers(0, 2, 30_001, np.uint8)
    symbols = blocks.match(bits)
    ways: list[Any] = [(blocks.match, bits, symbols), (blocks.dematch, symbols, bits)]
    for call, source, expected in ways:
        out = np.full((expected.size + spare) * stride, 9, np.uint8)[::stride]
        assert np.array_equal(call(source, out=out), expected)
        assert np.array_equal(out[: expected.size], expected)
        for short in (0, expected.size - 1):
            with pytest.raises(ValueError, match=f"room for {short} .* has {expected.size}"):
                call(source, out=out[:short])


def test_the_input_may_be_overwritten(frames: dyadix.Codebook, rng: np.random.Generator) -> None:
    bits = rng.integers(0, 2, (40, 43), np.uint8)
    shared = bits.copy()
    symbols = frames.match(shared, out=shared.ravel()[: 40 * 25].reshape(40, 25))
    assert np.array_equal(frames.dematch(symbols, out=shared), bits)


def test_wrong_arrays_are_named(frames: dyadix.Codebook, blocks: dyadix.Codebook) -> None:
    bits = np.arange(43, dtype=np.uint8) % 2
    cases: list[tuple[dyadix.Codebook, Any, type[Exception], str]] = [
        (frames, [0] * 25, TypeError, "array of uint8, not list"),
        (frames, np.empty(25, np.int64), TypeError, "not an array of int64"),
        (frames, np.empty((1, 25), np.uint8), ValueError, r"\(1, 25\), but must have \(25,\)"),
        (frames, np.frombuffer(bytes(25), np.uint8), ValueError, "read-only"),
        (blocks, np.empty((9, 9), np.uint8), ValueError, "must have one axis"),
    ]
    for code, out, error, cause in cases:
        with pytest.raises(error, match=cause):
            code.match(bits, out=out)


def test_threads_share_the_frames_of_a_wide_alphabet(rng: np.random.Generator) -> None:
    with pytest.warns(UserWarning, match="plain path"):
        code = dyadix.design(composition=[1] * 300)
    assert code.frame_bits
    batches = rng.integers(0, 2, (16, 20, code.frame_bits), np.uint8)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda bits: code.dematch(code.match(bits)), batches))
    assert np.array_equal(results, batches)
