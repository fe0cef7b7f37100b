"""The GIL and Ctrl-C."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.typing import NDArray

import dyadix


def test_ctrl_c_stops_a_run_of_hours() -> None:
    # The timer can only fire if the run has released the GIL.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        dyadix.simulate(dmc="bsc:0.1", count=1e12, threads=2)
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        dyadix.simulate(ask=2, snr_db="0:0.01:90", count=1e5)
    assert vars(caught.value)["report"][0].snr_db == 0
    signal.signal(signal.SIGINT, previous)

    def is_busy() -> bool:
        before = time.process_time()
        time.sleep(0.1)
        return time.process_time() - before > 0.005

    assert not all(is_busy() for _ in range(100))


def test_threads_share_a_code(blocks: dyadix.Codebook, rng: np.random.Generator) -> None:
    bits = rng.integers(0, 2, 200_000, np.uint8)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: blocks.dematch(blocks.match(bits)), range(16)))
    assert all(np.array_equal(result, bits) for result in results)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_that_is_forked_beside_a_busy_thread_can_shape(rng: np.random.Generator) -> None:
    layout = dyadix.PasLayout(qam=64, n=2400, k=2000, data_bits=1700, matcher="ccdm")
    data, done = rng.integers(0, 2, (400, 1700), np.uint8), threading.Event()
    expected = layout.shape(data[0])

    def work() -> None:
        while not done.is_set():
            layout.shape(data)

    def fork() -> int:
        time.sleep(0.01)
        if not (child := os.fork()):
            signal.alarm(10)
            os._exit(0 if np.array_equal(layout.shape(data[0]), expected) else 1)
        return os.waitpid(child, 0)[1]

    with ThreadPoolExecutor(1) as pool:
        pool.submit(work)
        statuses = [fork() for _ in range(8)]
        done.set()
    assert statuses == [0] * 8


def test_a_shared_matcher_says_so(blocks: dyadix.Codebook) -> None:
    matcher = dyadix.Matcher(blocks)

    class Bits:
        """Data that another thread pushes beside, while it is read."""

        def __array__(self, *_: object, **__: object) -> NDArray[np.uint8]:
            with ThreadPoolExecutor(1) as pool:
                return pool.submit(matcher.push, [1]).result().astype(np.uint8)

    with pytest.raises(RuntimeError, match="another thread is using this Matcher"):
        matcher.push(Bits())


def test_exact_frames_are_matched_in_short_steps() -> None:
    with pytest.warns(UserWarning, match="8192 symbols are fast with the default precision"):
        code = dyadix.design([3, 1], matcher="ccdm", precision="exact", frame_symbols=8192)
    assert code._native.step() == code.frame_symbols
    assert dyadix.Dematcher(code).batch_symbols == 2 * 8192
    assert dyadix.Matcher(code).batch_bits == 2 * 6645
