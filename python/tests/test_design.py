"""Capacities, designs and codebooks, against the paper and closed forms."""

import inspect
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import dyadix

Q = [0.328, 0.32, 0.22, 0.11, 0.022]
MB4 = {"amplitudes": 4, "entropy": 1.75}


@pytest.mark.parametrize(
    ("channel", "expected", "tolerance"),
    [
        ({"dmc": "z:0.5"}, np.log2(1.25), 1e-9),
        ({"dmc": np.array([[1, 0.5], [0, 0.5]], np.float32).T}, np.log2(1.25), 1e-9),
        ({"dmc": "bsc:0.2"}, 1 + 0.2 * np.log2(0.2) + 0.8 * np.log2(0.8), 1e-9),
        ({"dnc": [1, 2]}, np.log2((1 + 5**0.5) / 2), 1e-9),
        ({"dnc": "rll:2,7"}, 0.517369576, 1e-9),
        ({"ask": 8, "snr_db": 11.8425, "input": "mb"}, 2, 1e-4),
        ({"ask": 8, "snr_db": 12.6187, "input": "uniform"}, 2, 1e-4),
        ({"dmc": np.eye(2), "cost": [0, 1], "max_cost": 0.25}, 2 - 0.75 * np.log2(3), 1e-9),
    ],
)
def test_capacity(channel: dict[str, Any], expected: float, tolerance: float) -> None:
    found = dyadix.capacity(**channel)
    assert found.capacity == pytest.approx(expected, abs=tolerance)
    assert found.upper_bound >= found["capacity"]
    assert found.pmf.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "key", "expected"),
    [
        ({"pmf": Q}, "divergence", 0.136186),
        ({"pmf": Q, "method": "huffman"}, "lengths", [2, 2, 2, 3, 3]),
        ({"pmf": Q, "method": "gcc"}, "symbol_pmf", [0.5, 0.5, 0, 0, 0]),
        ({"pmf": Q, "block": np.int64(4)}, "divergence", 0.008034),
        ({**MB4, "block": 4, "max_len": 11}, "divergence", 0.008274),
        ({**MB4, "block": "auto"}, "divergence", 0.007479),
        ({**MB4, "frame_symbols": 20}, "frame_bits", 35),
        ({"dnc": [1, 4, 10, 10]}, "information_rate", 0.4375),
        (
            {"pmf": [1, 1, 1], "block": 3, "cost": [0.18, 0.18, 0.31], "max_cost": 0.2063},
            "mean_cost",
            0.206068,
        ),
    ],
)
def test_design(options: dict[str, Any], key: str, expected: object) -> None:
    report = dyadix.design(**options).report
    assert getattr(report, key) == pytest.approx(expected, abs=1e-6)
    assert set(report) <= set(inspect.get_annotations(dyadix.DesignReport))


def test_tuned_words() -> None:
    code = dyadix.design(Q, words=1024)
    assert code.report.divergence <= 0.003
    assert code.block is code.report.block is None
    assert len(code.words()) == code.report.words


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "found none"),
        ({"pmf": Q, "dmc": "z:0.1"}, "found pmf and dmc"),
        ({"pmf": [Q, Q]}, r"must be a vector, but has the shape \(2, 5\)"),
        ({"pmf": [0.5, np.nan]}, "index 1 is NaN"),
        ({"pmf": []}, "must be positive"),
        ({"pmf": [0.9, 0.1]}, "a block length of 3 works"),
        ({"pmf": Q, "block": 60}, "too many blocks"),
        ({"pmf": Q, "block": -1}, "block is -1"),
        ({"pmf": Q, "block": 2.5}, "block is 2.5"),
        ({"pmf": Q, "block": "best"}, "a number or 'auto'"),
        ({"pmf": Q, "method": "best"}, "one of 'ghc', 'huffman', 'gcc'"),
        ({"pmf": Q, "max_cost": 1}, "cost and max_cost must be given together"),
        ({"pmf": Q, "snr_db": 1}, "ask and snr_db"),
        ({"pmf": Q, "input": "mb"}, "ask, which is not given"),
        ({"amplitudes": 4}, "amplitudes and entropy"),
        ({**MB4, "frame_bits": 21, "frame_symbols": 10}, "at most 20 bits"),
        ({"dmc": [[1, 0.3], [0, 0.7]]}, "row 1 sums to 1.3, not 1; the columns do"),
        ({"dmc": [[1, 0], [1]]}, "rectangular"),
        ({"dmc": np.empty((2, 0))}, "number of rows"),
        ({"dmc": "z"}, "'z:P'"),
        ({"dmc": "zed:0.1"}, "one of 'z', 'bsc', 'bec'"),
        ({"dnc": "rll:2"}, "'rll:D,K'"),
    ],
)
def test_refusals_name_their_cause(options: dict[str, Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        dyadix.design(**options)


def test_codes_survive_files_and_pickles(
    blocks: dyadix.Codebook, frames: dyadix.Codebook, tmp_path: Path
) -> None:
    for code in (blocks, frames):
        code.save(tmp_path / "code.json")
        loaded, unpickled = (
            dyadix.Codebook.load(tmp_path / "code.json"),
            pickle.loads(pickle.dumps(code)),
        )
        assert {loaded, unpickled} == {code}
        assert unpickled.report == code.report
        assert not hasattr(loaded, "report")
        assert np.array_equal(loaded.match(b"data"), code.match(b"data"))
    assert blocks != frames


def test_bad_files_are_named(blocks: dyadix.Codebook, tmp_path: Path) -> None:
    for call in (dyadix.Codebook.load, blocks.save):
        with pytest.raises(FileNotFoundError, match="absent"):
            call(tmp_path / "absent" / "code.json")
    with pytest.raises(ValueError, match="invalid codebook"):
        dyadix.Codebook.from_json("{}")
    with pytest.raises(ValueError, match="not full"):
        dyadix.Codebook.from_lengths([1, 2])


def test_a_code_prints_its_summary(frames: dyadix.Codebook) -> None:
    assert "frames of 43 bits to 25 symbols, 1.72 bit/symbol" in repr(frames)
    assert "sphere_divergence" in str(frames)
    assert str(dyadix.Codebook.from_lengths([1, 2, 2])).endswith("symbol_pmf  0.5 0.25 0.25")


def test_trees_are_swept_and_exported(tmp_path: Path) -> None:
    found = dyadix.compare(
        amplitudes=4,
        entropy=1.75,
        frame_symbols=128,
        matcher=["ess", "tree"],
        precision="9,exact",
        table_bits=range(6, 9, 2),
    )
    assert [each.precision for each in found] == [9, "exact", None, None]
    assert found[3].storage_bits == 6656 > found[2]["storage_bits"]

    code = dyadix.design(amplitudes=4, entropy=1.75, frame_symbols=8, matcher="tree")
    assert "matcher.v" in code.export(tmp_path, vectors=5)
    data = [int(line, 16) for line in (tmp_path / "match_bits.hex").read_text().split()]
    symbols = code.match([[word >> bit & 1 for bit in range(13, -1, -1)] for word in data])
    words = [f"{int(''.join(map(str, frame)), 4):04x}" for frame in symbols]
    assert words == (tmp_path / "match_symbols.hex").read_text().split()
