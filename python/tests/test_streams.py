"""Streams, against a parse of the code's words in plain Python."""

import json
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.typing import NDArray

import dyadix

TREE = dyadix.Codebook.from_lengths([1, 2, 2])
GOLDEN = Path(__file__).parents[2] / "tests/golden"


def parse(code: dyadix.Codebook, bits: NDArray[Any]) -> list[int]:
    words, symbols, codeword = code.words(), [], ""
    for bit in bits:
        codeword += str(bit)
        if codeword in words:
            symbols += words[codeword]
            codeword = ""
    return symbols


@pytest.mark.parametrize(
    "case", json.loads((GOLDEN / "cases.json").read_text()), ids=lambda case: case["code"]
)
def test_golden_streams(case: dict[str, Any]) -> None:
    code, data = dyadix.Codebook.load(GOLDEN / case["code"]), (GOLDEN / "data.bin").read_bytes()
    symbols = np.fromfile(GOLDEN / case["symbols"], "u1" if code.alphabet <= 256 else "<u2")
    seed = case["scramble_seed"]
    options = {"tail": "mark", "scramble": seed is not None, "scramble_seed": seed}
    bits = np.unpackbits(np.frombuffer(data, np.uint8))
    assert code.fingerprint == case["fingerprint"]
    assert np.array_equal(code.match(data, **options), symbols)
    assert np.array_equal(code.match(bits, **options), symbols)
    assert code.dematch_bytes(symbols, **options) == data
    assert np.array_equal(code.dematch(symbols, **options), bits)


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", "u2", ">i4", "i8", "f2", "f4", "f8"])
def test_bits_of_any_dtype(blocks: dyadix.Codebook, rng: np.random.Generator, dtype: str) -> None:
    bits = rng.integers(0, 2, 2002)
    symbols = blocks.match(bits.astype(dtype)[::-2])
    assert symbols.dtype == np.uint8
    assert symbols.tolist() == parse(blocks, np.r_[bits[::-2], 1, [0] * 20])[: symbols.size]
    back = blocks.dematch(symbols.astype("u1" if dtype == "?" else dtype))
    assert np.array_equal(back, bits[::-2])


def test_every_short_length_comes_back(blocks: dyadix.Codebook, rng: np.random.Generator) -> None:
    for size in range(40):
        bits = rng.integers(0, 2, size).tolist()
        assert blocks.dematch(blocks.match(bits)).tolist() == bits


def test_bytes_are_read_from_their_top_bit(blocks: dyadix.Codebook) -> None:
    expected = blocks.match(np.unpackbits(np.frombuffer(b"data", np.uint8)))
    for data in (b"data", bytearray(b"data"), memoryview(b"d.a.t.a")[::2]):
        assert np.array_equal(blocks.match(data), expected)
    assert blocks.dematch_bytes(expected) == blocks.dematch_bytes(expected.tobytes()) == b"data"


@pytest.mark.parametrize("byte", [0x00, 0xFF])
def test_output_far_from_its_usual_size(byte: int) -> None:
    data = bytes([byte]) * 600_000
    symbols = TREE.match(data)
    assert symbols.size == (4 if byte else 8) * len(data) + 1
    assert TREE.dematch_bytes(symbols) == data
    assert np.packbits(TREE.dematch(symbols)).tobytes() == data


def test_a_large_alphabet_has_wide_symbols(rng: np.random.Generator) -> None:
    code, data = dyadix.design(np.ones(65536)), rng.bytes(200)
    symbols = code.match(data, tail="none")
    assert symbols.dtype == np.uint16
    assert np.array_equal(symbols, np.frombuffer(data, ">u2"))
    assert code.dematch_bytes(symbols, tail="none") == data


def test_the_scrambler_gives_zeros_the_designed_pmf(blocks: dyadix.Codebook) -> None:
    symbols = blocks.match(bytes(20_000), scramble=True, scramble_seed=7)
    assert np.bincount(symbols) / symbols.size == pytest.approx(blocks.symbol_pmf, abs=0.01)
    assert blocks.dematch_bytes(symbols, scramble=True, scramble_seed=7) == bytes(20_000)
    assert blocks.dematch_bytes(symbols, scramble=True) != bytes(20_000)


def test_pieces_make_the_same_stream(blocks: dyadix.Codebook, rng: np.random.Generator) -> None:
    bits, cuts = rng.integers(0, 2, 4000), np.sort(rng.integers(0, 2000, 50))
    matcher, dematcher = dyadix.Matcher(blocks), dyadix.Dematcher(blocks)
    symbols = np.concatenate([*map(matcher.push, np.split(bits, cuts)), matcher.finish()])
    assert np.array_equal(symbols, blocks.match(bits))
    pieces = np.split(symbols, cuts)
    assert np.array_equal(np.concatenate([*map(dematcher.push, pieces), dematcher.finish()]), bits)
    dematcher.reset()
    data = b"".join([*map(dematcher.push_bytes, pieces), dematcher.finish_bytes()])
    assert data == np.packbits(bits).tobytes()
    with pytest.raises(ValueError, match="finished"):
        matcher.push([1])


def test_bits_that_are_left_over_are_reported() -> None:
    with pytest.warns(UserWarning, match="last 1 bits complete no word"):
        assert TREE.match([0, 1], tail="none").tolist() == [0]
    with pytest.warns(UserWarning, match="last 2 bits fill no byte"):
        assert TREE.dematch_bytes([2] * 5, tail="none") == b"\xff"
    with pytest.raises(ValueError, match="3 bits into a byte"):
        TREE.dematch_bytes(TREE.match([1, 0, 1]))


def test_an_error_keeps_its_offset_and_the_data_before_it() -> None:
    with pytest.raises(dyadix.StreamError, match="symbol 7 at offset 3") as caught:
        TREE.dematch([1, 0, 2, 7, 1])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.offset, error.data.tolist()) == (3, [1, 0, 0, 1, 1])
    with pytest.raises(dyadix.StreamError, match="offset 1200000") as caught:
        TREE.dematch_bytes(np.repeat([2, 7], [1_200_000, 1]))
    assert caught.value.data == b"\xff" * 300_000
    dematcher = dyadix.Dematcher(TREE, tail="none", on_error="continue")
    assert dematcher.push([1, 7, 1]).tolist() == [1, 0, 1, 1, 1, 0]
    assert dematcher.substitutions == 1


@pytest.mark.parametrize(
    ("bits", "cause"),
    [
        (np.array([0, 1, 2], np.uint8), r"bits\[2\] is 2, but must be 0 or 1"),
        (np.array([0, -1], np.int8), r"bits\[1\] is -1"),
        ([0, 256], r"bits\[1\] is 256"),
        ([0.5], "is 0.5"),
        ([np.nan], "is nan"),
        ([[0, 1]], r"shape \(1, 2\)"),
        (1, "single number"),
    ],
)
def test_bad_bits(bits: list[float], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        TREE.match(bits)


@pytest.mark.parametrize(
    ("symbols", "options", "cause"),
    [
        ([1, 257], {}, r"symbols\[1\] is 257"),
        ([-1], {}, "is -1"),
        ([1.5], {}, "is 1.5"),
        ([np.inf], {}, "is inf"),
        ([[1]], {}, "one axis"),
        ([0], {}, "without its end mark"),
        ([1], {"tail": "zeros"}, "one of 'mark', 'none'"),
        ([1], {"on_error": "skip"}, "one of 'fail', 'continue'"),
        ([1], {"scramble": 7}, "the seed is scramble_seed"),
        ([1], {"scramble_seed": 7}, "needs scramble=True"),
        ([1], {"return_valid": True}, "needs a code of frames"),
    ],
)
def test_bad_symbols_and_options(symbols: list[float], options: dict[str, Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        TREE.dematch(symbols, **options)


@pytest.mark.parametrize("bits", ["0101", None, [1j]])
def test_what_is_no_array_of_bits(bits: list[float]) -> None:
    with pytest.raises(TypeError, match="bits must be an array of real numbers"):
        TREE.match(bits)
