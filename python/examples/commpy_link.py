"""A shaped link through the modulator, channel and demapper of CommPy (scikit-commpy).

dyadix turns data into frames of amplitudes, and more data chooses their signs: 2.75 bits in each
8-ASK symbol. CommPy sends their labels and decides them, and dyadix turns those back into data.
Uniform 8-ASK, which carries 3 bits, goes through the same channel for comparison. Neither link
corrects errors.
"""

import argparse

import numpy as np
from commpy.channels import SISOFlatChannel
from commpy.modulation import Modem
from numpy.typing import NDArray

import dyadix

LABELS = dyadix.Labels.gray(8)


def send(symbols: NDArray[np.integer], ours: dyadix.Modem, snr_db: float) -> NDArray[np.integer]:
    """The symbols that CommPy decides on after its Gaussian channel."""
    points, _ = ours.constellation()
    modem, channel = Modem(points.astype(float), reorder_as_gray=False), SISOFlatChannel()
    # The points have unit energy under their own PMF; CommPy's Es assumes a uniform one.
    channel.set_SNR_dB(snr_db, Es=1)
    received = channel.propagate(modem.modulate(LABELS.to_bits(symbols).ravel()))
    return LABELS.to_symbols(modem.demodulate(received, "hard")).reshape(symbols.shape)


def main() -> None:
    """Prints the error rates at each SNR."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=500)
    parser.add_argument("--snr-db", type=float, nargs="+", default=[18, 20, 22, 24, 26])
    args = parser.parse_args()

    code = dyadix.design(amplitudes=4, entropy=1.75, frame_bits=168, frame_symbols=96)
    pas, uniform = dyadix.Pas(code), dyadix.Modem.ask(np.ones(8))
    rng = np.random.default_rng(1)
    np.random.seed(2)  # noqa: NPY002 (CommPy draws its noise from the global generator)

    print("SNR/dB  shaped SER  shaped FER  uniform SER  uniform FER")
    for snr_db in args.snr_db:
        bits, signs = (rng.integers(0, 2, (args.frames, size)) for size in (168, 96))
        sent = pas.combine(code.match(bits), signs)
        decided = send(sent, pas.modem, snr_db)
        amplitudes, signs_back = pas.split(decided)
        bits_back = code.dematch(amplitudes, on_error="continue")
        lost = (bits_back != bits).any(axis=1) | (signs_back != signs).any(axis=1)

        flat = rng.integers(0, 8, sent.shape)
        wrong = send(flat, uniform, snr_db) != flat
        print(
            f"{snr_db:6.1f}  {np.mean(decided != sent):10.5f}  {lost.mean():10.3f}"
            f"  {wrong.mean():11.5f}  {wrong.any(axis=1).mean():11.3f}"
        )


if __name__ == "__main__":
    main()
