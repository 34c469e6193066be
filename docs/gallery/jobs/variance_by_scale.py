"""
Variance by scale
=================

`wavecore.variance` shares a series' variance out among scales, with a confidence interval for each.
On logarithmic axes, white noise falls with a slope of -1 and a random walk rises with a slope of 1.
Real series lie between those, or have a peak at a scale that matters, as an ECG has at the width of
its beats. A short series, such as the Pacific's temperature, leaves wide intervals.
"""

import matplotlib.pyplot as plt
import numpy as np
import pywt

import wavecore as wc

noise = np.random.default_rng(0).standard_normal(4096)
series = {
    "white noise, and a random walk": np.array([noise, noise.cumsum() / 16]),
    "Pacific temperature, in quarters": pywt.data.nino()[1],
    "ECG": pywt.data.ecg(),
}
_, axes = plt.subplots(1, 3, figsize=(10, 3.2), layout="constrained")
for ax, (title, x) in zip(axes, series.items(), strict=True):
    wc.plot.by_scale(wc.variance(x, "db2"), ax=ax).set_title(title)

# %%
# The slopes give the exponent of a power law.

v = wc.variance(series["white noise, and a random walk"], "db2", 8)
print(np.polyfit(np.log(v.scales[2:]), np.log(v.value[:, 2:]).T, 1)[0].round(2))
