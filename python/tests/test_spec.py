"""Keywords, sweeps and saving, which the package shares with the command line."""

import os
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import dyadix


def test_a_sweep_is_the_list_of_its_points() -> None:
    singles = [dyadix.design(ask=4, snr_db=snr, block=block) for block in (1, 2) for snr in (6, 9)]
    assert dyadix.design(ask=4, snr_db=np.array([6, 9]), block="1:2") == singles
    assert dyadix.design(ask=4, snr_db=6, block=range(1, 2)) == singles[:1]
    found = dyadix.capacity(ask=2, snr_db="0:0.1:0.3")
    assert [point.snr_db for point in found] == [0, 0.1, 0.2, 0.3]
    assert found[3] == dyadix.capacity(ask=2, snr_db=0.3)
    _, second = dyadix.simulate(ask=2, snr_db=[0, 3], count=1000)
    assert second.counts == dyadix.simulate(ask=2, snr_db=3, count=1000).counts


def test_a_point_without_a_code_is_left_out() -> None:
    with pytest.warns(UserWarning, match="block 2 is left out") as caught:
        codes = dyadix.design([9, 1], block=[2, 3])
    assert [code.block for code in codes] == [3]
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("loose", "exact"),
    [
        ({"dnc": "rll :2,7"}, {"dnc": "rll:2,7"}),
        ({"dmc": "Z:0.2_5"}, {"dmc": [[1, 0], [0.25, 0.75]]}),
        ({"ask": np.uint8(2), "snr_db": np.array(3.0)}, {"ask": 2.0, "snr_db": Fraction(3)}),
    ],
)
def test_forms_of_a_channel(loose: dict[str, Any], exact: dict[str, Any]) -> None:
    assert dyadix.capacity(**loose) == dyadix.capacity(**exact)


@pytest.mark.parametrize(
    "options", [{"blocks": 2}, {"words": "many"}, {"block": True}, {"pmf": {}}]
)
def test_wrong_types(options: dict[str, Any]) -> None:
    with pytest.raises(TypeError, match=next(iter(options))):
        dyadix.simulate(dmc="z:0.1", **options)


def test_saving_replaces_the_file(blocks: dyadix.Codebook, tmp_path: Path) -> None:
    path, before = tmp_path / "code.json", tmp_path / "before"
    path.write_text("old")
    os.link(path, before)
    blocks.save(path)
    assert (dyadix.Codebook.load(path), before.read_text()) == (blocks, "old")
    assert sorted(tmp_path.iterdir()) == [before, path]


def test_the_warnings_of_a_report_are_raised() -> None:
    options: dict[str, Any] = {"amplitudes": 6, "entropy": 2.51, "frame_symbols": 256}
    with pytest.warns(UserWarning, match="shape poorly") as caught:
        code = dyadix.design(**options)
    assert code.report.warnings == [str(caught[0].message)]
    with pytest.warns(UserWarning, match="shape poorly"):
        report = dyadix.simulate(
            ask=6, snr_db=9, count=999, pmf=code.report.target_pmf, frame_symbols=256
        )
    assert report.snr_db == 9
    assert dyadix.design(ask=2, snr_db=3).report.snr_db == 3
