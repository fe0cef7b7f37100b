"""The data rate of a GNU Radio flowgraph: a source, the matcher, the dematcher and a sink."""

import time

import numpy as np
from gnuradio import blocks, gr

import dyadix.gnuradio

BYTES = 15_000_000


def rate(code: dyadix.Codebook, packet: int | None) -> float:
    """Mbit/s by the clock."""
    key = "packet_len" if packet else None
    data = np.random.default_rng(1).integers(0, 256, 1 << 20, np.uint8)
    chain = [
        blocks.vector_source_b(data, True),
        blocks.head(1, BYTES),
        *([blocks.stream_to_tagged_stream(1, 1, packet, key)] if packet else []),
        dyadix.gnuradio.Matcher(code, key, scramble=True),
        dyadix.gnuradio.Dematcher(code, key, scramble=True),
        blocks.null_sink(1),
    ]
    graph = gr.top_block()
    graph.connect(*chain)
    start = time.perf_counter()
    graph.run()
    return 8e-6 * int(chain[-1].nitems_read(0)) / (time.perf_counter() - start)


def main() -> None:
    """Prints the best of three runs."""
    print("Mbit/s      stream  packets of 15,000 bytes  of 1500")
    codes = {"blocks": dyadix.design(amplitudes=4, entropy=1.75, block=4)}
    for matcher in ("steered", "ess", "ccdm"):
        codes[matcher] = dyadix.design(
            amplitudes=4, entropy=1.75, frame_symbols=256, matcher=matcher
        )
    for name, code in codes.items():
        rates = [max(rate(code, packet) for _ in range(3)) for packet in (None, 15_000, 1500)]
        print(f"{name:8}{rates[0]:10.0f}{rates[1]:25.0f}{rates[2]:9.0f}")


if __name__ == "__main__":
    main()
