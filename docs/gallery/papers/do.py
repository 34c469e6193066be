"""
Do: recursive wavelets
======================

*Orthogonal Wavelet Construction using Recursive Filter Bank*. The paper prints figures and few
numbers.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from wavecore import design, measure, plot

# %%
# Figures 4 and 5: the maximally flat filters, those with a zero at 4 pi / 5, and the functions for
# N = 5.

_, axes = plt.subplots(1, 3, figsize=(10, 3), layout="constrained")
for order in (1, 3, 5):
    plot.responses(f"allpass{order}", decibels=True, channel=0, ax=axes[0])
for order in (3, 5):
    plot.responses(design.allpass(order, [0.8 * np.pi]), decibels=True, channel=0, ax=axes[1])
axes[1].legend(["N = 3", "N = 5"])
axes[1].set_title("with a zero at $4\\pi/5$")
_ = plot.functions("allpass5", ax=axes[2])

# %%
# B is the peak gain that is left when the 2N + 1 zeros at pi are divided out. The printed values do
# not reproduce, but ours keep within the paper's bound, so its conclusion stands.

orders = np.array([1, 3, 5])
ours = 2.0 ** (2 * orders - [measure.lipschitz_bound(f"allpass{n}") for n in orders])
columns = {"printed B": [1.0, 1.018, 1.0], "ours": ours.round(3), "bound": 4**orders}
pd.DataFrame(columns, pd.Index(orders, name="N"))

# %%
# Figures 6 and 7: the quincunx design of order 3, with its three zeros at (pi, pi).

paper = design.allpass_quincunx(3, method="maxflat", zeros=[(np.pi, np.pi)] * 3)
_, axes = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
plot.responses(paper, ax=axes[0])
_ = plot.functions(paper, 3, ax=axes[1])

# %%
# Two other designs of that order have the same flatness and a cleaner stop band.

banks = {
    "the paper's": paper,
    "the product, qxallpass3": design.allpass_quincunx(3),
    "zeros='auto'": design.allpass_quincunx(3, method="maxflat", zeros="auto"),
}
pd.DataFrame(
    [(measure.vanishing_moments(b), measure.stop_band(b, 0.8 * np.pi)) for b in banks.values()],
    index=list(banks),
    columns=["vanishing moments", "stop band (dB)"],
).round(1)
