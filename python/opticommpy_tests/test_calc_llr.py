"""The planar demapper beside OptiCommPy's compiled calcLLR. `pytest -s` prints the speeds."""

import time
import timeit
from collections.abc import Callable

import numpy as np
import pytest
from numpy.typing import NDArray
from optic.comm.metrics import calcLLR

import dyadix


@pytest.mark.parametrize(("name", "snr_db"), [("qam:32", 15), ("psk:256", 20)])
def test_llrs_agree(name: str, snr_db: float) -> None:
    order, rng = int(name[4:]), np.random.default_rng(1)
    modem = dyadix.Modem.from_points(name, priors=rng.uniform(0.5, 1, order))
    sent = modem.modulate(rng.choice(order, 2**20 // order, p=modem.pmf))
    received = dyadix.channel(sent, snr_db=snr_db, seed=1)
    demapper, wide = dyadix.Demapper(modem, snr_db), received.astype(complex)
    bit_map = modem.labels.to_bits(np.arange(order)).reshape(order, -1)
    peer = wide, 10 ** (-snr_db / 10), modem.points.astype(complex), bit_map, modem.pmf
    jobs: list[Callable[[], NDArray[np.floating]]]
    jobs = [lambda: demapper.llrs(received), lambda: calcLLR(*peer)]

    ours, theirs = (job() for job in jobs)
    np.testing.assert_allclose(ours, theirs.clip(-500, 500), rtol=1e-4, atol=1e-4)
    turns = [[timeit.timeit(j, timer=time.process_time, number=1) for j in jobs] for _ in range(5)]
    speeds = sent.size / np.min(turns, axis=0) / 1e6
    print(f"{name}: {speeds[0]:.2f} and {speeds[1]:.3f} Msample/s, {speeds[0] / speeds[1]:.0f}x")
