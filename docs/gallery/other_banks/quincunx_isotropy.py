"""
Quincunx: fine detail at any angle
==================================

The energy of the finest details is a common measure of focus or roughness. It should not change
when the picture turns. That of most separable wavelets does, since they favour the two axes. The
first quincunx level has one band, whose filter is like a Laplacian.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import skimage.data
from scipy.ndimage import gaussian_filter, rotate

import wavecore as wc

angles = np.arange(0, 91, 7.5)
rows, columns = np.indices((512, 512)) - 255.5
window = np.exp(-((np.hypot(rows, columns) / 170) ** 6))
wall = gaussian_filter(skimage.data.brick().astype(float), 1.5)
scenes = {
    "stripes, 12 pixels apart": [
        np.cos(np.pi / 6 * (rows * np.sin(a) + columns * np.cos(a))) for a in np.radians(angles)
    ],
    "a brick wall, out of focus": [rotate(wall - wall.mean(), a, reshape=False) for a in angles],
}


def energy(image, name, level=1):
    bands = wc.decompose(image * window, name, level).details[level]
    return sum(np.square(band).sum() for band in bands)


_, axes = plt.subplots(1, 2, figsize=(9, 3.4), sharey=True, layout="constrained")
spread = {}
for ax, (title, images) in zip(axes, scenes.items(), strict=True):
    for name in ("neville2", "neville4", "haar", "cdf53", "cdf97"):
        energies = np.array([energy(image, name) for image in images])
        spread.setdefault(title, {})[name] = energies.max() / energies.min()
        style = "-" if name.startswith("neville") else "--"
        ax.plot(angles, energies / energies.max(), style, label=name)
    ax.set(title=title, xlabel="angle (degrees)", ylim=(0, 1.05))
axes[0].set_ylabel("energy of the finest details")
_ = axes[0].legend()

# %%
# The table gives the largest energy over the smallest. ``neville2`` and ``cdf53`` both ignore a
# ramp, and only the quincunx one is also isotropic. Haar is as steady, but takes any slope for
# detail. With four moments the quincunx bank is still steadier than the separable one, but neither
# is isotropic.

pd.DataFrame(spread).round(2)

# %%
# The advantage ends there. Deeper levels of the same wall depend more and more on the angle, while
# those of ``cdf53`` grow steadier. Two quincunx levels make one octave.

turned = scenes["a brick wall, out of focus"]
levels = {"neville2": (1, 3, 5), "haar": (1, 2, 3), "cdf53": (1, 2, 3)}
ratios = {}
for name, its_levels in levels.items():
    energies = np.array([[energy(image, name, j) for image in turned] for j in its_levels])
    ratios[name] = energies.max(axis=1) / energies.min(axis=1)
pd.DataFrame(ratios, pd.Index([1, 2, 3], name="octave")).round(2)
