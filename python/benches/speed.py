"""The speed of the installed package beside the Rust library, and beside pyrsess if it is there.

Each figure is the best of several runs in CPU time, and every round trip is checked.
"""

import importlib
import importlib.util
import itertools
import subprocess
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

import dyadix

K, N, FRAMES = 168, 96, 400_000


def round_trip(
    match: Callable[[Any], Any], dematch: Callable[[Any], Any], data: ArrayLike
) -> list[float]:
    """The CPU seconds to match `data`, and to dematch it."""
    symbols = match(data)
    assert np.array_equal(dematch(symbols), data), "the data did not come back"
    jobs = (lambda: match(data), lambda: dematch(symbols))
    return [min(timeit.repeat(job, timer=time.process_time, repeat=9, number=1)) for job in jobs]


def library(code: dyadix.Codebook, data: bytes) -> list[list[float]]:
    """The seconds that `library.rs` takes, with new buffers and with reused ones."""
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "code.json"), Path(folder, "data")
        code.save(paths[0])
        paths[1].write_bytes(data)
        command = ["cargo", "bench", "--quiet", "--bench", "library", "--", *map(str, paths)]
        output = subprocess.check_output(command, cwd=Path(__file__).parent)
    return [[float(seconds) for seconds in line.split()] for line in output.splitlines()]


def sphere_shaper(bits: NDArray[np.uint8]) -> list[float]:
    """The seconds that pyrsess takes, at the least energy that carries the bits."""
    pyrsess = importlib.import_module("pyrsess")
    shapers = (pyrsess.ESS(energy, N, 8) for energy in itertools.count(11 * N, 8))
    shaper = next(shaper for shaper in shapers if shaper.num_data_bits() >= K)
    assert shaper.num_data_bits() == K
    return round_trip(shaper.multi_encode, shaper.multi_decode, bits)


def show(job: str, ours: list[float], peers: dict[str, list[float]]) -> None:
    """Prints each direction's speed, and its ratio to that of each peer."""
    for i, way in enumerate(("match", "dematch")):
        ratios = (f"{theirs[i] / ours[i]:.2f}x {peer}" for peer, theirs in peers.items())
        print(f"{job:24}{way:8}{K * FRAMES / ours[i] / 1e9:6.2f} Gbit/s", *ratios, sep="   ")


def single_frames(bits: NDArray[np.uint8]) -> None:
    """Prints the time of a call with one frame of 448 bits."""
    code = dyadix.design(amplitudes=4, entropy=1.75, frame_symbols=256)
    frames = list(bits[: 448 * 1000].reshape(-1, 448))
    seconds = round_trip(
        lambda frames: list(map(code.match, frames)),
        lambda frames: list(map(code.dematch, frames)),
        frames,
    )
    for way, total in zip(("match", "dematch"), seconds, strict=True):
        print(f"{'one frame to a call':24}{way:8}{1e6 * total / len(frames):6.2f} microseconds")


def main() -> None:
    """Prints the table."""
    data = np.random.default_rng(1).bytes(K * FRAMES // 8)
    bits = np.unpackbits(np.frombuffer(data, np.uint8))

    code = dyadix.design(amplitudes=4, entropy=1.75, block=4, max_len=12)
    new, reused = library(code, data)
    ours = round_trip(code.match, code.dematch, bits)
    show("blocks, a bit per byte", ours, {"Rust": new[2:], "Rust reusing": reused[2:]})
    ours = round_trip(code.match, code.dematch_bytes, data)
    show("blocks, bytes", ours, {"Rust": new[:2], "Rust reusing": reused[:2]})

    code = dyadix.design(amplitudes=4, entropy=1.75, frame_bits=K, frame_symbols=N)
    rows = bits.reshape(FRAMES, K)
    new, reused = library(code, data)
    ours = round_trip(code.match, code.dematch, rows)
    peers = {"Rust": new[2:], "Rust reusing": reused[2:]}
    show("frames, a bit per byte", ours, peers)

    peers = {}
    if importlib.util.find_spec("pyrsess"):
        peers["pyrsess"] = [200 * seconds for seconds in sphere_shaper(rows[: FRAMES // 200])]
    code = dyadix.design(amplitudes=4, matcher="ess", frame_bits=K, frame_symbols=N)
    show("ESS, a bit per byte", round_trip(code.match, code.dematch, rows), peers)
    code = dyadix.design(
        amplitudes=4, matcher="ess", frame_bits=K, frame_symbols=N, precision="exact"
    )
    show("exact ESS", round_trip(code.match, code.dematch, rows), peers)
    single_frames(bits)


if __name__ == "__main__":
    main()
