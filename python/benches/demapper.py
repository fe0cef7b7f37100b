"""The speed of the demapper beside two in NumPy, on shaped ASK.

All take turns on the same samples. Each figure is the best of its runs in CPU time, and the
LLRs are compared.
"""

import time
import timeit
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

import dyadix

TURNS = 20

# The order, and an SNR in dB at which it is used.
CASES = [(4, 8), (8, 14), (16, 20), (32, 26), (256, 44)]


Floats = NDArray[np.float64]


def metrics_of(
    modem: dyadix.Modem, samples: NDArray[np.float32], variance: float
) -> tuple[Floats, NDArray[np.bool_]]:
    """A row of log-likelihoods for each label, and for each bit the labels in which it is 1."""
    points, priors = modem.constellation()
    ones = np.arange(points.size) >> np.arange(modem.labels.bits)[::-1, None] & 1
    distances = samples.astype(float) - points[:, None]
    return np.log(priors)[:, None] - distances**2 / (2 * variance), ones == 1


def log_sum_exp(metrics: Floats, ones: NDArray[np.bool_]) -> Floats:
    """The LLRs as they are usually written: a log-sum-exp for each value of each bit."""

    def total(rows: Floats) -> Floats:
        highest: Floats = rows.max(axis=0)
        sums: Floats = np.exp(rows - highest).sum(axis=0)
        return highest + np.log(sums)

    llrs: Floats = np.stack([total(metrics[~one]) - total(metrics[one]) for one in ones], axis=-1)
    return llrs.clip(-500, 500).ravel()


def products(metrics: Floats, ones: NDArray[np.bool_]) -> Floats:
    """The same with one exponential for each point, and two matrix products."""
    weights = np.exp(np.maximum(metrics - metrics.max(axis=0), -700))
    llrs: Floats = np.log(((1.0 - ones) @ weights) / (1.0 * ones @ weights))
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
        lambda: products(*metrics_of(modem, samples, variance)),
        lambda: log_sum_exp(*metrics_of(modem, samples, variance)),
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
    print("Msymbol/s; the ratio and the largest error, absolute or relative, to the log-sum-exp")
    print("order     exact    fading   max-log  products   log-sum   ratio    error")
    for case in CASES:
        measure(*case)
