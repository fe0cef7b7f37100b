"""Shaped 64-QAM through noise and a 5G NR code, at 4 data bits in each sample."""

import numpy as np

import dyadix

code = dyadix.Ldpc("nr:2000,2400")
layout = dyadix.PasLayout(code, qam=64, data_bits=1600, matcher="oess")
rng = np.random.default_rng(1)
data = rng.integers(0, 2, (1000, layout.data_bits))
samples = layout.modulate(code.encode(layout.shape(data)))

for snr_db in (12.5, 13.0, 13.5):
    llrs = layout.llrs(dyadix.channel(samples, snr_db=snr_db, seed=rng), snr_db=snr_db)
    wrong = (layout.deshape(code.decode(llrs)) != data).any(axis=-1)
    print(f"{snr_db} dB: frame error rate {wrong.mean():.3f}")
