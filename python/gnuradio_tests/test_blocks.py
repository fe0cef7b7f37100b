"""The blocks in running flowgraphs. These tests need GNU Radio; `.ci/checks/gnuradio` runs them."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from numpy.typing import NDArray

import dyadix
from dyadix.gnuradio import Demapper, Dematcher, Matcher, Modulator, Receiver, Sender, Slicer

KEY = "packet_len"
FRAMES = dyadix.design(amplitudes=4, entropy=1.75, frame_symbols=97, frame_bits=163)
QAM = dyadix.Pas(FRAMES).modem.qam()
CODES = {
    "frames": FRAMES,
    "ess": dyadix.design(amplitudes=4, frame_symbols=64, frame_bits=99, matcher="ess"),
    "blocks": dyadix.design([0.5, 0.3, 0.2], block=3),
    "words": dyadix.design([0.97, 0.03], words=256),
    "wide": dyadix.design(np.arange(1, 301)),
}
each_code = pytest.mark.parametrize("code", CODES.values(), ids=CODES)

Tag = tuple[int, str, Any]


def random_bytes(count: int) -> NDArray[np.uint8]:
    return np.random.default_rng(count).integers(0, 256, count, np.uint8)


def lengths(sizes: list[int]) -> list[Tag]:
    return [(sum(sizes[:index]), KEY, size) for index, size in enumerate(sizes)]


def run(
    items: NDArray[Any], tags: list[Tag], *chain: Any, room: int = 1 << 20
) -> tuple[NDArray[Any], list[Tag]]:
    """The items and the tags that come out of a chain of blocks."""
    letter = {"uint8": "b", "uint16": "s", "float32": "f", "complex64": "c"}
    gives = chain[-1].out_sig().port_types(1)[0]
    made = [gr.tag_utils.python_to_tag((at, pmt.intern(k), pmt.to_pmt(v))) for at, k, v in tags]
    source = getattr(blocks, f"vector_source_{letter[items.dtype.name]}")(items, False, 1, made)
    sink = getattr(blocks, f"vector_sink_{letter[gives.name]}")()
    graph = gr.top_block()
    graph.connect(source, *chain, sink)
    graph.run(room)
    found = [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()]
    return np.array(sink.data(), gives), found


@each_code
def test_packets_of_any_size_lose_nothing(code: dyadix.Codebook) -> None:
    sizes = [1, 2, 20, 21, 100_000, 3, 1500]
    data = random_bytes(sum(sizes))
    packets = np.split(data, np.cumsum(sizes)[:-1])
    expected = [code.match(packet.tobytes(), scramble=True) for packet in packets]

    symbols, tags = run(data, lengths(sizes), Matcher(code, KEY, scramble=True))
    assert np.array_equal(symbols, np.concatenate(expected))
    assert tags == lengths([len(packet) for packet in expected])
    back, tags = run(symbols, tags, Dematcher(code, KEY, scramble=True), room=1001)
    assert np.array_equal(back, data)
    assert tags == lengths(sizes)


@each_code
@pytest.mark.parametrize("room", [257, 1 << 20])
def test_a_stream_is_the_same_however_it_is_cut(code: dyadix.Codebook, room: int) -> None:
    data = random_bytes(30_001)
    expected = dyadix.Matcher(code, scramble=True).push(data.tobytes())
    symbols, _ = run(data, [], Matcher(code, scramble=True), room=room)
    assert np.array_equal(symbols, expected)
    back, _ = run(symbols, [], Dematcher(code, scramble=True), room=room)
    assert len(back) >= len(data) - 21
    assert np.array_equal(back, data[: len(back)])


def test_long_frames_are_gathered_but_a_source_that_pauses_is_not_waited_for() -> None:
    code = dyadix.design(amplitudes=4, entropy=1.75, frame_symbols=4096, matcher="ccdm")
    data = random_bytes(7168 // 8 * 150)
    expected = dyadix.Matcher(code).push(data.tobytes())
    reading, writing = os.pipe()
    source, matcher = blocks.file_descriptor_source(1, reading), Matcher(code)
    graph, sink = gr.top_block(), blocks.vector_sink_b()
    graph.connect(source, matcher, sink)
    graph.start()
    with open(writing, "wb") as pipe:
        pipe.write(data.tobytes())
        pipe.flush()
        deadline = time.monotonic() + 60
        while sink.nitems_read(0) < len(expected):
            assert time.monotonic() < deadline
            time.sleep(0.01)
    graph.wait()
    assert np.array_equal(sink.data(), expected)


def test_an_endless_source_runs_until_the_sink_has_enough() -> None:
    data = random_bytes(1001)
    source, head, sink = (
        blocks.vector_source_b(data, True),
        blocks.head(1, 10**6),
        blocks.vector_sink_b(),
    )
    chain = [Matcher(FRAMES, pas=True), Modulator(QAM), Slicer(QAM), Dematcher(FRAMES, pas=True)]
    graph = gr.top_block()
    graph.connect(source, *chain, head, sink)
    graph.run()
    assert np.array_equal(sink.data(), np.resize(data, 10**6))


def test_the_unsent_end_of_a_stream_is_logged(caplog: pytest.LogCaptureFixture) -> None:
    run(random_bytes(21), [], Matcher(FRAMES))
    assert "5 bits that complete no word or frame" in caplog.text
    run(random_bytes(21), lengths([20, 5]), Matcher(FRAMES, KEY))
    assert "4 items before the end of a packet" in caplog.text


def test_other_tags_move_with_their_frame_or_packet() -> None:
    data, marks = random_bytes(100), [(50, "time", 1.5), (3, "rate", 2)]
    assert run(data, marks, Matcher(FRAMES))[1] == [(0, "rate", 2), (2 * 97, "time", 1.5)]
    tags = run(data, marks + lengths([10, 90]), Matcher(FRAMES, KEY))[1]
    assert sorted(tags) == [(0, KEY, 97), (0, "rate", 2), (97, KEY, 5 * 97), (97, "time", 1.5)]


def test_packets_of_an_odd_number_of_symbols_cross_a_noisy_qam_link() -> None:
    sizes = [10, 40, 70] * 20
    data = random_bytes(sum(sizes))
    samples, tags = run(data, lengths(sizes), Matcher(FRAMES, KEY, pas=True), Modulator(QAM, KEY))
    assert tags[:3] == lengths([49, 97, 146])
    assert np.mean(abs(samples) ** 2) == pytest.approx(1, abs=0.1)
    noisy = dyadix.channel(samples, snr_db=30, seed=1)
    back, tags = run(noisy, tags, Slicer(QAM, KEY), Dematcher(FRAMES, KEY, pas=True))
    assert np.array_equal(back, data)
    assert tags == lengths(sizes)


def test_damage_stays_in_its_packet() -> None:
    data = random_bytes(120)
    symbols, tags = run(data, lengths([40] * 3), Matcher(FRAMES, KEY))
    symbols[2 * 97 + 5] = 9
    lenient, strict = Dematcher(FRAMES, KEY), Dematcher(FRAMES, KEY, on_error="fail")
    back, _ = run(symbols, tags, lenient)
    assert np.array_equal(np.delete(back, range(40, 61)), np.delete(data, range(40, 61)))
    assert (lenient.substitutions, lenient.dropped) == (1, 0)
    back, tags = run(symbols, tags, strict)
    assert np.array_equal(back, np.delete(data, range(40, 80)))
    assert (tags, strict.dropped) == (lengths([40, 40]), 1)


def test_a_strict_stream_stops_with_the_data_before_the_error() -> None:
    data = random_bytes(163 * 2)
    symbols, _ = run(data, [], Matcher(FRAMES))
    symbols[8 * 97] = 9
    dematcher = Dematcher(FRAMES, on_error="fail")
    assert np.array_equal(run(symbols, [], dematcher)[0], data[:163])
    assert isinstance(dematcher.error, dyadix.StreamError)


@pytest.mark.parametrize(
    ("tags", "options", "cause"),
    [
        ([], {}, "item 0 is in no packet"),
        (lengths([4]), {}, "item 4 is in no packet"),
        ([(0, KEY, 9), (5, KEY, 5)], {}, "item 5, inside"),
        ([(0, KEY, -1)], {}, "item 0 is -1"),
        ([(0, KEY, "ten")], {}, "item 0 is ten"),
        (lengths([10]), {"tail": "none"}, "last 80 bits"),
    ],
)
def test_a_block_that_cannot_go_on_ends_the_flowgraph(
    tags: list[Tag], options: dict[str, Any], cause: str, caplog: pytest.LogCaptureFixture
) -> None:
    matcher = Matcher(FRAMES, KEY, **options)
    run(random_bytes(10), tags, matcher)
    assert cause in str(matcher.error)
    assert cause in caplog.text


def test_llrs_of_two_points_are_the_scaled_samples() -> None:
    modem, samples = (
        dyadix.Modem.ask([1, 1]),
        np.resize(np.linspace(-1.5, 1.5, 7, dtype=np.float32), 50_000),
    )
    demapper = Demapper(modem, snr_db=10)
    demapper.set_snr_db(0)
    assert np.allclose(run(samples, [], demapper)[0], -2 * samples, atol=1e-4)
    llrs, tags = run(
        samples.view(np.complex64), lengths([7, 24_993]), Demapper(modem.qam(), 0, KEY)
    )
    assert np.allclose(llrs, -(8**0.5) * samples, atol=1e-4)
    assert tags == lengths([14, 49_986])


LINK = "--qam 64 --fec nr:400,480 --data-bits 320"


@pytest.mark.parametrize(
    ("link", "channel"),
    [
        (LINK, {"snr_db": 16}),
        ("--constellation pam:4 --fec nr:800,960 --rate 1.2", {"snr_db": 15}),
        ("--dmc z:0.1 --fec nr:400,800", {"dmc": "z:0.1"}),
    ],
)
def test_coded_packets_cross_a_noisy_channel(link: str, channel: dict[str, Any]) -> None:
    sizes = [1, 35, 36, 37, 20_000, 100]
    data = random_bytes(sum(sizes))
    expected = [dyadix.send(part.tobytes(), link) for part in np.split(data, np.cumsum(sizes)[:-1])]
    samples, tags = run(data, lengths(sizes), Sender(link, KEY))
    assert np.array_equal(samples, np.concatenate(expected))
    assert tags == lengths([len(packet) for packet in expected])
    noisy = dyadix.channel(samples, **channel, seed=1)
    back, tags = run(noisy, tags, Receiver(link, KEY), room=1001)
    assert np.array_equal(back, data)
    assert tags == lengths(sizes)


def test_a_coded_packet_is_whole_or_dropped(caplog: pytest.LogCaptureFixture) -> None:
    data = random_bytes(400)
    samples, _ = run(data, lengths([100] * 4), Sender(LINK, KEY))
    # One wrong sample is corrected; the next packet loses its last codeword, and the last is cut.
    samples[239] *= -1
    samples[400:480] = 0
    receiver = Receiver(LINK, KEY)
    back, tags = run(samples[:-80], lengths([240, 240, 240, 160]), receiver)
    assert np.array_equal(back, np.r_[data[:100], data[200:300]])
    assert (tags, receiver.dropped) == (lengths([100, 100]), 2)
    assert "codeword 2 failed" in caplog.text


@pytest.mark.parametrize("room", [97, 1 << 20])
def test_a_coded_stream_keeps_its_places(room: int, caplog: pytest.LogCaptureFixture) -> None:
    data = random_bytes(36 * 50 + 5)
    samples, _ = run(data, [], Sender(qam=64, fec="nr:400,480", rate=4), room=room)
    assert "5 bytes that fill no codeword" in caplog.text
    samples[3 * 80 : 5 * 80] = samples[9 * 80] = np.nan
    data[3 * 36 : 5 * 36] = data[9 * 36 : 10 * 36] = 0
    lenient, strict = Receiver(LINK), Receiver(LINK, snr_db=20, on_error="fail")
    assert np.array_equal(run(samples, [], lenient, room=room)[0], data[:-5])
    assert lenient.failed == [range(3, 5), range(9, 10)]
    assert "codeword 3 failed" in caplog.text
    assert np.array_equal(run(samples, [], strict, room=room)[0], data[: 3 * 36])
    assert isinstance(strict.error, dyadix.StreamError)


def python(*arguments: object) -> str:
    env = dict(os.environ, GRC_BLOCKS_PATH=str(Path(dyadix.gnuradio.__file__).with_name("grc")))
    command = [sys.executable, *map(str, arguments)]
    return subprocess.check_output(command, text=True, env=env, timeout=120)


def example(name: str, folder: Path) -> tuple[NDArray[np.uint8], Path, tuple[object, ...]]:
    """The data, the file that arrives, and the command of a compiled example but for its SNR."""
    python("/usr/bin/grcc", "-o", folder, Path(__file__).parents[1] / f"examples/{name}.grc")
    data, source, sink = random_bytes(100_003), folder / "sent", folder / "received"
    data.tofile(source)
    return data, sink, (folder / f"{name}.py", "--source", source, "--sink", sink, "--snr-db")


def test_the_coded_example_gives_the_whole_file_or_nothing(tmp_path: Path) -> None:
    data, sink, link = example("coded_link", tmp_path)
    python(*link, 15)
    assert sink.read_bytes() == data.tobytes()
    python(*link, 12)
    assert sink.read_bytes() == b""


def test_the_example_flowgraph_sends_a_file_through_noise(tmp_path: Path) -> None:
    data, sink, link = example("shaped_link", tmp_path)
    python(*link, 30)
    assert sink.read_bytes() == data.tobytes()
    frames = -(-(8 * data.size + 1) // (448 + 256))
    assert np.fromfile(f"{sink}.llrs", np.float32).size == frames * 256 * 3
    python(*link, 22)
    assert 0 < np.mean(np.fromfile(sink, np.uint8)[:100_000] != data[:100_000]) < 0.5


def test_a_block_warns_once_of_missing_signs_and_of_the_wrong_energy() -> None:
    chain = Matcher(FRAMES), Modulator(QAM), Slicer(QAM)
    with pytest.warns(UserWarning, match="without signs|mean energy") as caught:
        run(random_bytes(100_000), [], *chain, room=4096)
    assert len(caught) == 2
