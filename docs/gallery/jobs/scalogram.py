"""
A scalogram, with significance
==============================

The temperature of the eastern Pacific has seasons, and El Niño warms it every few years. The
continuous transform shows when each period is strong. Black contours enclose the power that red
noise would pass only 5% of the time, and the pale corners are too near an end to be trusted.
"""

import matplotlib.pyplot as plt
import numpy as np
import pywt

import wavecore as wc

_, temperature = pywt.data.nino()
s = wc.cwt(temperature, fs=4, norm="l2")  # four samples a year

_, axes = plt.subplot_mosaic(
    "A.;BC", figsize=(10, 5), height_ratios=[1, 2.5], width_ratios=[4, 1], layout="constrained"
)
axes["A"].sharex(axes["B"])
axes["A"].plot(s.times, temperature, color="0.6", linewidth=1, label="temperature")
axes["A"].plot(s.times, wc.icwt(s, band=(1 / 7, 1 / 2)), label="periods of 2 to 7 years")
axes["A"].legend(ncols=2, loc="upper left")
wc.plot.scalogram(s, ax=axes["B"]).set(xlabel="years from 1950", ylabel="cycles a year")

axes["C"].set(yscale="log", ylim=axes["B"].get_ylim())
axes["C"].tick_params(which="both", labelleft=False)
axes["C"].plot(s.power.mean(axis=1), s.frequencies, label="mean power")
axes["C"].plot(wc.continuous.significance(s, average=True), s.frequencies, "--", label="95% level")
_ = axes["C"].legend()

# %%
# Coherence tells where two series move together, and arrows show which leads. Here the second is
# the first a quarter of a year later, in noise.

later = np.roll(temperature, 1) + np.random.default_rng(0).normal(0, 0.5, temperature.size)
ax = wc.plot.scalogram(wc.continuous.coherence(temperature, later, fs=4))
_ = ax.set(xlabel="years from 1950", ylabel="cycles a year")
