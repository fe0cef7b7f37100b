"""The speed of the demapper beside a log-sum-exp in NumPy, on shaped ASK.

The two take turns on the same samples. Each figure is the best of its runs in CPU time, and the
LLRs are compared.
"""

import time
import timeit
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import dyadix

TURNS = 40

# The order, and an SNR in dB at which it is used.
CASES = [(4, 8), (8, 14), (16, 20), (32, 26), (256, 44)]


def log_sum_exp(
    modem: dyadix.Modem, samples: NDArray[np.float32], variance: float
) -> NDArray[np.float64]:
    """The LLRs as NumPy computes them fastest: an exponential for each point, then two products."""
    points, priors = modem.constellation()
    ones = np.arange(points.size) >> np.arange(modem.labels.bits)[::-1, None] & 1
    distances = samples.astype(float) - points[:, None]
    metrics = np.log(priors)[:, None] - distances**2 / (2 * variance)
    weights = np.exp(np.maximum(metrics - metrics.max(axis=0), -700))
    llrs: NDArray[np.float64] = np.log(((1.0 - ones) @ weights) / (1.0 * ones @ weights))
    return llrs.clip(-500, 500).T.ravel()


def measure(order: int, snr_db: float) -> None:
    """Prints the row of one order."""
    amplitudes = dyadix.maxwell_boltzmann(order // 2, np.log2(order) - 1.25)
    modem = dyadix.Modem.ask(np.concatenate([amplitudes[::-1], amplitudes]))
    rng, variance = np.random.default_rng(1), 10 ** (-snr_db / 10)
    symbols = rng.choice(order, 2**19 // order, p=modem.pmf)
    samples = modem.modulate(symbols) + rng.normal(0, variance**0.5, symbols.size).astype("f")
    variances = np.full(samples.size, variance, np.float32)
    exact, max_log = (dyadix.Demapper(modem, snr_db, max_log) for max_log in (False, True))

    jobs: list[Callable[[], NDArray[np.floating]]] = [
        lambda: exact.llrs(samples),
        lambda: exact.llrs(samples, variances),
        lambda: max_log.llrs(samples),
        lambda: log_sum_exp(modem, samples, variance),
    ]
    wanted = jobs[-1]()
    error = np.max(np.abs(jobs[0]() - wanted) / np.maximum(np.abs(wanted), 1))
    turns = [
        [timeit.timeit(j, timer=time.thread_time, number=1) for j in jobs] for _ in range(TURNS)
    ]
    speeds = samples.size / np.min(turns, axis=0) / 1e6
    print(
        f"{order:5}", *(f"{s:9.1f}" for s in speeds), f"{speeds[0] / speeds[-1]:6.1f}x {error:8.0e}"
    )


if __name__ == "__main__":
    print("Msymbol/s, and the largest difference from NumPy, absolute or relative")
    print("order     exact    fading   max-log     NumPy   ratio    error")
    for case in CASES:
        measure(*case)
