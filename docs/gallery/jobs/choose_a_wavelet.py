"""
Choose a wavelet for your data
==============================

The best wavelet puts your data into the fewest coefficients. Transforms are so quick that you can
simply try them all: keep the largest 5% of the coefficients, and see how much is lost.
"""

import matplotlib.pyplot as plt
import numpy as np
import pywt
import skimage.data

import wavecore as wc

names = [name for family in ("db", "sym", "coif") for name in wc.wavelist(family)[:10]]
names += ["cdf53", "cdf97", "bior6.8", "battle3", "meyer", "allpass3", "mband4.2"]
data = {
    "ECG": (pywt.data.ecg().astype(float), 6),
    "photograph": (skimage.data.camera() / 1.0, 4),
    "brick wall": (skimage.data.brick() / 1.0, 4),
}


def signal_to_error(x, name, level):
    """In dB. Periodization gives every bank as many coefficients as there are samples."""
    c = wc.decompose(x, name, level // (1 + name.startswith("mband")), mode="periodization")
    c.data[abs(c.data) < np.quantile(abs(c.data), 0.95)] = 0
    return 20 * np.log10(np.std(x) / np.std(wc.reconstruct(c) - x))


_, axes = plt.subplots(1, 3, figsize=(10, 6.5), layout="constrained")
for ax, (title, (x, level)) in zip(axes, data.items(), strict=True):
    scores = {name: signal_to_error(x, name, level) for name in names}
    ranked = sorted(scores, key=scores.get)
    ax.plot([scores[name] for name in ranked], ranked, ".")
    ax.set(title=title, xlabel="signal to error (dB)")
    ax.tick_params(labelsize=8)

# %%
# Many are nearly as good as the best. `wavecore.measure.summary` gives the numbers that can settle
# it.

wc.measure.summary("cdf97")
