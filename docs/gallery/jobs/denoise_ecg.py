"""
Clean up an ECG
===============

A recording often has two faults: noise, and a baseline that wanders. Noise is spread thinly over
all the coefficients, and the wander lies in the coarsest ones, so each can be removed on its own.
"""

import matplotlib.pyplot as plt
import numpy as np
import pywt
from scipy.ndimage import uniform_filter1d

import wavecore as wc

clean = pywt.data.ecg().astype(float)
noisy = clean + np.random.default_rng(0).normal(0, 12, clean.size)
denoised = wc.denoise(noisy, method="adaptive")

# %%
# A moving average blunts the sharp peaks, so even the best one leaves a larger error.

averaged = min(np.std(uniform_filter1d(noisy, width) - clean) for width in range(1, 20))
print(f"noisy {np.std(noisy - clean):.1f}, best moving average {averaged:.1f}, ", end="")
print(f"wavelets {np.std(denoised - clean):.1f}")

# %%
# The baseline is the approximation at a level whose scale is longer than a beat.

wandering = denoised + 60 * np.sin(np.arange(clean.size) / 300)
c = wc.decompose(wandering, "sym4", 8)
baseline = wc.reconstruct(c.select(approx=True))

_, axes = plt.subplots(3, figsize=(9, 5), sharex=True, layout="constrained")
axes[0].plot(noisy, linewidth=0.8)
axes[1].plot(np.transpose([wandering, baseline]), linewidth=0.8)
axes[2].plot(wandering - baseline, linewidth=0.8)
for ax, title in zip(axes, ["noisy", "denoised, with a wander", "without it"], strict=True):
    ax.set_title(title)
