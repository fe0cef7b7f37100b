"""Coded links."""

import json
import pickle
import signal
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import dyadix

SMALL: dict[str, Any] = {"qam": 64, "fec": "nr:400,480", "rate": 4}


def test_every_key_of_a_saved_report_is_an_attribute() -> None:
    text = (Path(__file__).parents[2] / "tests/golden/link-1.json").read_text()
    report = pickle.loads(pickle.dumps(dyadix.LinkReport.from_json(text)))
    assert dyadix.merge([report]) == json.loads(text)
    for each in report, report.links[0], report.links[0].points[0]:
        assert all(getattr(each, key) == value for key, value in each.items())
    assert report.links[0].gain_db is None
    assert "--fec nr:320,480" in repr(report)


def test_parts_merge_into_the_whole() -> None:
    run: dict[str, Any] = dict(
        SMALL, matcher=["oess", "ccdm"], snr_db=np.array([13, 14]), max_frames=128
    )
    parts = [dyadix.link(**run, frame_errors=1e6, part=(i, 2)) for i in (2, 1)]
    whole = dyadix.link(**run, frame_errors=1e6, threads=1)
    assert [each.matcher for each in whole.links] == ["oess", "ccdm", "uniform"]
    assert dyadix.merge(parts) == whole
    with pytest.raises(ValueError, match="report 1 is not that of a coded link"):
        dyadix.merge([whole, dyadix.simulate(dmc="bsc:0", count=10)])


def test_a_target_gives_gains_and_warnings() -> None:
    with pytest.warns(UserWarning, match="shaping gains nothing|less sure") as caught:
        report = dyadix.link(**SMALL, fading="rayleigh", target_fer=0.2, max_frames=640)
    assert "dB more than the uniform link" in str(caught[-1].message)
    assert (report.links[0].gain_db or 0) < 0


def test_options_are_checked() -> None:
    with pytest.raises(ValueError, match="exactly one of snr_db and target_fer"):
        dyadix.link(**SMALL)
    with pytest.raises(ValueError, match="the shaped ones first"):
        dyadix.link(**SMALL, snr_db=0, label_order=[1, 2, 3])
    layout = dyadix.PasLayout(ask=8, n=24, k=12, data_bits=12, label_order=[1, 3, 2])
    assert list(layout.interleaver[:3]) == [0, 16, 8]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer")
def test_ctrl_c_keeps_the_finished_points() -> None:
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 1.5)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            dyadix.link(**SMALL, matcher="uniform", snr_db=[0, 40], max_frames=1e12)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    report = vars(caught.value)["report"]
    assert report.interrupted
    assert [point.snr_db for point in report.links[0].points] == [0]
