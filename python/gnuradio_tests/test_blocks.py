"""The blocks in running flowgraphs. These tests need GNU Radio; `.ci/checks/gnuradio` runs them."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from numpy.typing import NDArray

import dyadix
from dyadix.gnuradio import Demapper, Dematcher, Matcher, Modulator, Slicer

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


def test_the_example_flowgraph_sends_a_file_through_noise(tmp_path: Path) -> None:
    def python(*arguments: object) -> str:
        command = [sys.executable, *map(str, arguments)]
        return subprocess.check_output(command, text=True, env=env, timeout=120)

    env = dict(os.environ)
    env["GRC_BLOCKS_PATH"] = python("-m", "dyadix.gnuradio").strip()
    python("/usr/bin/grcc", "-o", tmp_path, Path(__file__).parents[1] / "examples/shaped_link.grc")
    data, source, sink = random_bytes(100_003), tmp_path / "sent", tmp_path / "received"
    data.tofile(source)
    link = (tmp_path / "shaped_link.py", "--source", source, "--sink", sink, "--snr-db")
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
