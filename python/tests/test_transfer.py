"""`send` and `receive`, time sharing and the demapper of a DMC."""

import shlex
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import dyadix

GOLDEN = Path(__file__).parents[2] / "tests/golden"
SMALL: dict[str, Any] = {"qam": 64, "fec": "nr:400,480", "data_bits": 320}
DATA = bytes(range(1, 201))


@pytest.mark.parametrize("line", (GOLDEN / "send-1.txt").read_text().splitlines())
def test_golden_streams(line: str) -> None:
    name, size, *options = shlex.split(line)
    data, stream = (GOLDEN / "data.bin").read_bytes()[: int(size)], (GOLDEN / name).read_bytes()
    samples = dyadix.send(data, options)
    assert samples.tobytes() == stream
    assert dyadix.receive(samples, options) == dyadix.receive(stream, options) == data


@pytest.mark.parametrize(
    ("link", "channel"),
    [
        ({"constellation": "pam:6", "rate": 1.2, "snr_db": 12}, {"snr_db": 25}),
        (
            {"constellation": {"real": [0, 1, 3, 4], "label": [0, 1, 3, 2]}, "peak": True}
            | {"rate": 1.2, "snr_db": 12, "max_log": True},
            {"snr_db": 25, "peak": True},
        ),
        ({"dmc": [[1, 0, 0], [0, 1, 0], [0.01, 0.01, 0.98]]}, None),
    ],
)
def test_the_options_of_a_report_fix_both_ends(
    link: dict[str, Any], channel: dict[str, Any] | None
) -> None:
    report = dyadix.link(**link, fec="nr:300,400", max_frames=8)
    assert report.links[0].shaped_bits > 0
    assert (report.links[0].points[0].snr_db is None) == ("dmc" in link)
    assert "--fec nr:300,400" in repr(report)
    for each in report.links:
        sent = dyadix.send(DATA, each.options)
        assert sent.size % each.samples == 0
        assert dyadix.receive(dyadix.channel(sent, **channel or link, seed=1), each.options) == DATA


def test_pieces_give_the_same_stream() -> None:
    sender, receiver = dyadix.Sender(**SMALL), dyadix.Receiver(**SMALL, snr_db=20)
    assert (sender.codeword_bytes, sender.codeword_samples, sender.dtype.str) == (36, 80, "<c8")
    for _ in range(2):
        pieces = [sender.push(DATA[:35]), sender.push(bytearray(DATA[35:])), sender.finish()]
        assert [piece.size for piece in pieces] == [0, 400, 80]
        samples = np.concatenate(pieces).astype(complex)
        assert np.array_equal(samples, dyadix.send(DATA, **SMALL))
        assert b"".join(map(receiver.push, np.array_split(samples, 7))) + receiver.finish() == DATA
        sender.reset()
        receiver.reset()


def test_a_fault_raises_or_warns() -> None:
    samples = dyadix.send(DATA, **SMALL)
    with pytest.raises(dyadix.StreamError, match="cut short") as caught:
        dyadix.receive(samples[:160], **SMALL)
    assert (caught.value.data, caught.value.offset) == (DATA[:72], 160)
    samples[90] = np.nan
    with pytest.raises(dyadix.StreamError, match="codeword 1 failed") as caught:
        dyadix.receive(samples, **SMALL)
    assert (caught.value.data, caught.value.offset) == (DATA[:36], 80)
    with pytest.warns(UserWarning, match="codeword 1 failed"):
        kept = dyadix.receive(samples, **SMALL, on_error="continue")
    assert kept == DATA[:36] + bytes(36) + DATA[72:]


def test_arguments_are_checked() -> None:
    anything: Any = "text"
    with pytest.raises(TypeError, match="must be bytes"):
        dyadix.send(anything, **SMALL)
    with pytest.raises(TypeError, match="'seed' is no option"):
        dyadix.send(b"", "--seed 1", **SMALL)
    with pytest.raises(TypeError, match="those of this link are complex64"):
        dyadix.receive(np.zeros(160), **SMALL)
    with pytest.raises(ValueError, match="on_error"):
        dyadix.receive(b"", **SMALL, on_error=anything)


def test_the_llrs_of_a_dmc() -> None:
    llrs = dyadix.DmcDemapper("z:0.5").llrs([[0, 1], [0, 0]])
    assert np.allclose(llrs, [[np.log(3), -500], [np.log(3)] * 2])
    assert np.allclose(dyadix.DmcDemapper("z:0.5", [1, 1]).llrs([0]), np.log(2))
    with pytest.raises(ValueError, match=r"received\[1\] is 2"):
        dyadix.DmcDemapper("z:0.5").llrs([0, 2])
