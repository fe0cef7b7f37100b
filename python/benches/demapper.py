"""The speed of the demapper beside two in NumPy, on shaped ASK and on points in the plane.

All take turns on the same samples. Each figure is the best of its runs in CPU time, and the
LLRs are compared.
"""

import time
import timeit
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

import dyadix

TURNS = 20

# The order, and an SNR in dB at which it is used.
CASES = [(4, 8), (8, 14), (16, 20), (32, 26), (256, 44)]
PLANAR = [(32, 15), (256, 24)]

Floats = NDArray[np.float64]


def metrics_of(
    modem: dyadix.Modem, samples: NDArray[Any], variance: float
) -> tuple[Floats, NDArray[np.bool_]]:
    """A row of log-likelihoods for each label, and for each bit the labels in which it is 1."""
    points, priors = modem.constellation()
    ones = np.arange(points.size) >> np.arange(modem.labels.bits)[::-1, None] & 1
    if modem.is_qam:
        squares = np.abs(samples.astype(complex) - points[:, None]) ** 2
    else:
        squares = (samples.astype(float) - points[:, None]) ** 2 / 2
    return np.log(priors)[:, None] - squares / variance, ones == 1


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


def ask(order: int) -> dyadix.Modem:
    """ASK that is shaped to a quarter of a bit below uniform."""
    amplitudes = dyadix.maxwell_boltzmann(order // 2, np.log2(order) - 1.25)
    return dyadix.Modem.ask(np.concatenate([amplitudes[::-1], amplitudes]))


def spiral(order: int) -> dyadix.Modem:
    """Points at the golden angle, which no two axes separate, with Gaussian priors."""
    steps = np.arange(order)
    points = np.sqrt(steps + 0.5) * np.exp(2.399963j * steps)
    return dyadix.Modem.from_points(points, steps, np.exp(-2 * steps / order))


def measure(modem: dyadix.Modem, snr_db: float) -> None:
    """Prints the row of one modem."""
    order, rng, variance = modem.pmf.size, np.random.default_rng(1), 10 ** (-snr_db / 10)
    symbols = rng.choice(order, 2**19 // order, p=modem.pmf)
    samples = dyadix.channel(modem.modulate(symbols), snr_db=snr_db, seed=1)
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
    for order, snr_db in CASES:
        measure(ask(order), snr_db)
    print("in the plane")
    for order, snr_db in PLANAR:
        measure(spiral(order), snr_db)
