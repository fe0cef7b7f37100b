"""Arrays of frames."""

from typing import Any, get_args

import numpy as np
import pytest

import dyadix
from dyadix._spec import MatcherKind


@pytest.mark.parametrize("shape", [(), (0,), (1,), (3, 0), (2, 3, 5), (100_003,)])
def test_any_leading_shape(
    frames: dyadix.Codebook, rng: np.random.Generator, shape: tuple[int, ...]
) -> None:
    bits = rng.integers(0, 2, (*shape, 43), np.uint8)
    symbols = frames.match(bits)
    assert symbols.shape == (*shape, 25)
    assert np.array_equal(symbols.ravel(), frames.match(bits.ravel(), tail="none"))
    assert np.array_equal(frames.dematch(symbols), bits)
    back, valid = frames.dematch(symbols, return_valid=True)
    assert np.array_equal(back, bits)
    assert np.array_equal(valid, np.ones(shape, bool))


def test_any_memory_layout(frames: dyadix.Codebook, rng: np.random.Generator) -> None:
    wide = rng.integers(0, 2, (86, 6, 4), np.uint8)
    for bits in (wide.T[..., ::2], wide.T[::-1, 1, :43], np.broadcast_to(wide[:43, 0, 0], (5, 43))):
        one_by_one = np.apply_along_axis(lambda frame: frames.match(frame.tolist()), -1, bits)
        assert np.array_equal(frames.match(bits), one_by_one)
        assert np.array_equal(frames.dematch(np.asfortranarray(one_by_one)), bits)


@pytest.mark.parametrize("scramble", [False, True])
def test_the_mask_marks_the_frames_that_match_back(
    frames: dyadix.Codebook, rng: np.random.Generator, scramble: bool
) -> None:
    symbols = rng.choice(4, (20, 10, 25), p=frames.symbol_pmf)
    bits, valid = frames.dematch(symbols, scramble=scramble, return_valid=True)
    assert 0 < valid.sum() < valid.size
    assert np.array_equal(valid, (frames.match(bits, scramble=scramble) == symbols).all(axis=-1))
    assert np.array_equal(frames.dematch(symbols, scramble=scramble, on_error="continue"), bits)
    with pytest.raises(dyadix.StreamError, match=f"frame {valid.argmin()},"):
        frames.dematch(symbols, scramble=scramble)


@pytest.mark.parametrize("shape", [(), (0,), (2, 3), (100_003,)])
def test_frames_with_options_are_a_stream_without_its_mark(
    frames: dyadix.Codebook, rng: np.random.Generator, shape: tuple[int, ...]
) -> None:
    # One code serves all in turn, as its workers are kept.
    cases: list[dict[str, Any]] = [
        {"scramble": True},
        {"scramble": True, "scramble_seed": 7, "scramble_offset": 2**64 - 3},
        {"pas": True},
        {"pas": True, "labels": "nr", "scramble": True},
        {},
    ]
    for options in cases:
        bits = rng.integers(0, 2, (*shape, 68 if "pas" in options else 43), np.uint8)
        symbols = frames.match(bits, **options)
        assert np.array_equal(symbols.ravel(), frames.match(bits.ravel(), tail="none", **options))
        assert np.array_equal(frames.dematch(symbols, **options), bits)
        damaged = rng.random(shape) < 0.1
        symbols[..., 3] = np.where(damaged, 8, symbols[..., 3])
        back, valid = frames.dematch(symbols, return_valid=True, **options)
        assert np.array_equal(valid, ~damaged)
        assert np.array_equal(back[valid], bits[valid])


def test_the_type_of_a_matcher_names_those_of_the_library() -> None:
    with pytest.raises(ValueError, match="one of '" + "', '".join(get_args(MatcherKind)) + "'$"):
        dyadix.design([1, 2], frame_symbols=8, matcher="none")


def test_frames_carry_streams_too(frames: dyadix.Codebook) -> None:
    symbols = frames.match(b"twelve bytes")
    assert symbols.shape == (3 * 25,)
    assert frames.dematch_bytes(symbols) == b"twelve bytes"
    assert frames.dematch(frames.match([1, 0], tail="mark"), tail="mark").tolist() == [1, 0]


def test_wrong_shapes_and_bits_are_named(frames: dyadix.Codebook) -> None:
    with pytest.raises(ValueError, match=r"shape \(2, 42\), but its last axis must be the 43 bits"):
        frames.match(np.zeros((2, 42)))
    with pytest.raises(ValueError, match="the 25 symbols"):
        frames.dematch(np.zeros(50))
    bits = np.zeros((3, 43), np.uint8)
    bits[2, 7] = 2
    with pytest.raises(ValueError, match=r"bits\[2, 7\] is 2"):
        frames.match(bits)
