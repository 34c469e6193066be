"""
M-band: tones at high frequencies
=================================

A two-band wavelet transform leaves the upper half of the spectrum in one band. A steady tone there
fills that whole band, and a threshold cannot part it from the noise. With M bands, the tone's
energy gathers in one Mth of the coefficients, and the rest can be dropped.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import wavecore as wc

n, rng = np.arange(8192), np.random.default_rng(0)
banks = {
    "sym12, five levels": ("sym12", 5),
    "mband8.2": ("mband8.2", 1),
    "mband_selective(8, 64, 2)": (wc.design.mband_selective(8, 64, 2), 1),
}
frequencies = rng.uniform(0.26, 0.49, (40, 1))  # cycles per sample
tones = 3 * np.cos(2 * np.pi * frequencies * n)
noisy = tones + rng.standard_normal(tones.shape)


def improvement(bank, level):
    """In dB, from weighing each band by the share of its power that is not noise."""
    c = wc.decompose(noisy, bank, level, axes=1, mode="periodization")
    for band in (c.approx, *(band for bands in c.details.values() for band in bands)):
        band *= np.maximum(1 - 1 / np.mean(band**2, axis=1, keepdims=True), 0)
    return -20 * np.log10(np.std(wc.reconstruct(c) - tones, axis=1))


gains = pd.DataFrame({name: improvement(*bank) for name, bank in banks.items()}, frequencies[:, 0])
_, axes = plt.subplots(1, 2, figsize=(10, 3.4), layout="constrained")
gains.sort_index().plot(
    ax=axes[0], style=".-", xlabel="cycles per sample", ylabel="less noise (dB)"
)
_ = wc.plot.responses(banks["mband_selective(8, 64, 2)"][0], decibels=True, ax=axes[1])

# %%
# The selective design always gains most, though less where a tone lies between two bands. The plain
# ``mband8.2`` has short filters that overlap widely, so choose it for speed and not for narrow
# bands.

gains.describe().loc[["min", "mean", "max"]].round(1)
