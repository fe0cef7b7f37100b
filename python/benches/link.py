"""The frames per second of a coded link in dyadix and in Sionna, each on one thread.

Both send 1600 data bits in 400 samples of 64-QAM at 13.25 dB, shaped by OESS, with the 5G LDPC code
of 2000 and 2400 bits and at most 20 iterations. They take turns, and the best turn of each counts.
"""

import time

import torch
from sionna.phy.channel import AWGN
from sionna.phy.fec.ldpc import LDPC5GEncoder
from sionna.phy.mapping import BinarySource

import dyadix
from dyadix.sionna import PasDecoder, PasEncoder

SNR_DB, FRAMES = 13.25, 20_000


def main() -> None:
    """Prints both speeds and their ratio."""
    torch.set_num_threads(1)
    encoder = PasEncoder(LDPC5GEncoder(2000, 2400), qam=64, data_bits=1600, matcher="oess")
    decoder, channel, source, no = PasDecoder(encoder), AWGN(), BinarySource(), 10 ** (-SNR_DB / 10)
    ours = theirs = 0.0
    # Sionna gets whichever size of batch suits it best.
    for batch in (10, 25, 50, 100, 200):
        start = time.process_time()
        bits = source([batch, 1600])
        errors = int((decoder(channel(encoder(bits), no), no) != bits).any(dim=-1).sum())
        middle = time.process_time()
        report = dyadix.link(
            qam=64,
            fec="nr:2000,2400",
            data_bits=1600,
            matcher="oess",
            snr_db=SNR_DB,
            max_frames=FRAMES,
            threads=1,
        )
        point = report.links[0].points[0]
        ours = max(ours, point.frames / (time.process_time() - middle))
        theirs = max(theirs, batch / (middle - start))
        if errors > batch / 2 or point.frame_error_rate > 0.01:
            raise SystemExit(f"a link does not work: Sionna lost {errors} of {batch}\n{point}")
    print(f"frames per second: dyadix {ours:.0f}, Sionna {theirs:.1f}, ratio {ours / theirs:.0f}")


if __name__ == "__main__":
    main()
