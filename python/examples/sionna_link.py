"""Plots the frame error rate against the SNR, for uniform 64-QAM and for each matcher, in Sionna.

Every link carries 1600 data bits in 400 samples, with a 5G LDPC code of 2400 bits and 20
iterations. The uniform one is made of Sionna's blocks alone, with NR's bit interleaver.
"""

import argparse
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import sionna.phy
import torch
from matplotlib.figure import Figure
from sionna.phy.channel import AWGN
from sionna.phy.fec.ldpc import LDPC5GDecoder, LDPC5GEncoder
from sionna.phy.mapping import BinarySource, Demapper, Mapper

from dyadix.sionna import PasDecoder, PasEncoder

N, DATA_BITS, BATCH = 2400, 1600, 25

# Data bits and a noise variance to the bits that are received.
Link: TypeAlias = Callable[[torch.Tensor, float], torch.Tensor]


def uniform() -> Link:
    """A link whose code has the rate 2/3."""
    encoder = LDPC5GEncoder(DATA_BITS, N, num_bits_per_symbol=6)
    decoder, channel = LDPC5GDecoder(encoder), AWGN()
    mapper, demapper = Mapper("qam", 6), Demapper("app", "qam", 6)
    return lambda bits, no: decoder(demapper(channel(mapper(encoder(bits)), no), no))


def shaped(matcher: str, k: int) -> Link:
    """A link whose code has the rate k/N, and leaves k − DATA_BITS bits to the shaping."""
    encoder = PasEncoder(LDPC5GEncoder(k, N), qam=64, data_bits=DATA_BITS, matcher=matcher)
    decoder, channel = PasDecoder(encoder), AWGN()
    return lambda bits, no: decoder(channel(encoder(bits), no), no)


def frame_error_rate(link: Link, snr_db: float, most_frames: int, enough_errors: int) -> float:
    """Sends batches until either count is reached."""
    source, frames, errors = BinarySource(), 0, 0
    while frames < most_frames and errors < enough_errors:
        bits = source([min(BATCH, most_frames - frames), DATA_BITS])
        errors += int((link(bits, 10 ** (-snr_db / 10)) != bits).any(dim=-1).sum())
        frames += len(bits)
    return errors / frames


def main() -> None:
    """Prints the error rates at each SNR, and saves their plot."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--snr-db", type=float, nargs="+", default=np.arange(12.75, 14.3, 0.25))
    parser.add_argument("--k", type=int, default=2000, help="of the shaped links' code")
    parser.add_argument("--frames", type=int, default=200, help="the most at each point")
    parser.add_argument("--errors", type=int, default=25, help="that end a point")
    parser.add_argument("--plot", default="sionna_link.svg")
    args = parser.parse_args()
    if min(args.frames, args.errors) < 1:
        parser.error("--frames and --errors must be at least 1")

    sionna.phy.config.seed = 1
    links = {"uniform": uniform()}
    links |= {matcher: shaped(matcher, args.k) for matcher in ("steered", "ess", "oess", "ccdm")}
    curves: dict[str, dict[float, float]] = {name: {} for name in links}
    print("SNR/dB", *(f"{name:>8}" for name in links))
    for snr_db in sorted(args.snr_db):
        for name, curve in curves.items():
            # A curve ends at its first point without errors.
            if all(curve.values()):
                curve[snr_db] = frame_error_rate(links[name], snr_db, args.frames, args.errors)
        cells = (f"{each[snr_db]:.3f}" if snr_db in each else "-" for each in curves.values())
        print(f"{snr_db:6.2f}", *(f"{cell:>8}" for cell in cells), flush=True)

    figure = Figure(layout="constrained")
    axes = figure.add_subplot(xlabel="SNR (Es/N0) in dB", ylabel="frame error rate")
    for name, curve in curves.items():
        axes.semilogy(list(curve), [rate or np.nan for rate in curve.values()], "o-", label=name)
    axes.set_title(f"{DATA_BITS} data bits in {N // 6} samples of 64-QAM, 5G LDPC code")
    axes.grid(which="both", alpha=0.3)
    axes.legend()
    figure.savefig(args.plot)


if __name__ == "__main__":
    main()
