"""
Denoise a live stream
=====================

A `wavecore.Stream` takes samples as they arrive, and a `wavecore.InverseStream` gives them back a
little later. In between, the coefficients can be changed. Memory stays constant, however long it
runs.
"""

import matplotlib.pyplot as plt
import numpy as np
import pywt

import wavecore as wc

SIGMA = 12
clean = pywt.data.ecg().astype(float)
noisy = clean + np.random.default_rng(0).normal(0, SIGMA, clean.size)

stream, inverse = wc.Stream("sym4", level=3), wc.InverseStream("sym4", level=3)


def cleaned(piece):
    for [band] in piece.details.values():
        band[abs(band) < 3 * SIGMA] = 0
    return inverse.push(piece)


chunks = np.split(noisy, 64)  # sixteen samples at a time
outputs = [cleaned(stream.push(chunk)) for chunk in chunks] + [cleaned(stream.flush())]
live = np.concatenate(outputs)

# %%
# The result is that of the whole recording at once, and is never more than ``delay`` samples
# behind.

whole = wc.threshold(wc.decompose(noisy, "sym4", 3, mode="zero"), 3 * SIGMA, "hard")
assert np.allclose(live, wc.reconstruct(whole))
print(f"error {np.std(noisy - clean):.1f} before and {np.std(live - clean):.1f} after")

_, axes = plt.subplots(2, figsize=(9, 4.5), height_ratios=[2, 1], layout="constrained")
axes[0].plot(noisy, color="0.7", linewidth=0.8, label="in")
axes[0].plot(live, linewidth=1, label="out")
axes[0].legend()
arrived = np.cumsum([len(chunk) for chunk in chunks])
axes[1].plot(arrived, arrived - np.cumsum([len(each) for each in outputs[:-1]]), ".")
axes[1].axhline(inverse.delay, color="0.7")
_ = axes[1].set(xlabel="samples in", ylabel="samples behind", ylim=(0, 60))
