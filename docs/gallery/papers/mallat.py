"""
Mallat: Wavelet Bases
=====================

Chapter 7 of *A Wavelet Tour of Signal Processing*. The numbers are those of its figures and tables.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import wavecore as wc
from wavecore import design, measure, plot


def row(count):
    return plt.subplots(1, count, figsize=(10, 2.6), layout="constrained")[1]


def beside(printed, ours):
    return pd.DataFrame({"printed": printed, "ours": ours[: len(printed)]}).style.format(
        precision=12
    )


def from_centre(taps):
    taps = np.trim_zeros(taps)
    return taps[taps.size // 2 :]


# %%
# Splines and Meyer's wavelet
# ---------------------------
# Figures 7.2, 7.4, 7.5 and 7.8: the functions, their spectra, and the filters.

for name in ("battle3", "meyer"):
    axes = row(3)
    plot.functions(name, ax=axes[0]).set_xlim(-6, 6)
    plot.spectra(name, ax=axes[1])
    plot.responses(name, ax=axes[2])

# %%
# Table 7.1, the cubic spline's filter. The printed values are good to about 1e-6.

printed = [0.766130398, 0.433923147, -0.050201753, -0.110036987, 0.032080869, 0.042068328]
beside(printed, from_centre(wc.wavelet("battle3").truncated(1e-15).rec_lo))

# %%
# Daubechies' wavelets
# --------------------
# Figures 7.10 and 7.11, and Table 7.2 for three moments. The book has lost the sign of its fourth
# tap.

for ax, name in zip(row(4), ("db2", "db3", "db4", "sym8"), strict=True):
    plot.functions(name, ax=ax)

printed = [
    0.332670552950,
    0.806891509311,
    0.459877502118,
    0.135011020010,
    -0.085441273882,
    0.035226291882,
]
beside(printed, design.daubechies(3).rec_lo)

# %%
# The text gives the exact regularity of the first two. Tchamitchian's bound, its Theorem 7.6, falls
# well short of that.

pd.DataFrame(
    [(*measure.holder_exponent(name), measure.lipschitz_bound(name)) for name in ("db2", "db3")],
    index=["db2, printed 0.55", "db3, printed 1.08"],
    columns=["at least", "at most", "Tchamitchian's bound"],
).round(4)

# %%
# Smith and Barnwell's filters spend every tap on the stop band, and have no vanishing moment.

ax = row(1)
plot.responses("db8", decibels=True, channel=0, ax=ax)
_ = plot.responses(design.sharp_orthogonal(16, 0, 0.3 * np.pi), decibels=True, channel=0, ax=ax)
ax.legend(["db8", "Smith and Barnwell"])
_ = ax.set_title("low-pass filters of 16 taps")

# %%
# Biorthogonal wavelets
# ---------------------
# Figures 7.14 and 7.15, and the longer filter of the 9/7 pair in Table 7.4.

pairs = [(name, dual) for name in ("bior2.4", "bior4.4") for dual in (False, True)]
for ax, (name, dual) in zip(row(4), pairs, strict=True):
    plot.functions(name, dual=dual, ax=ax)

printed = [
    0.85269867900889,
    0.37740285561283,
    -0.11062440441844,
    -0.02384946501956,
    0.03782845554969,
]
beside(printed, from_centre(wc.wavelet("bior4.4").dec_lo))

# %%
# Wavelets on an interval
# -----------------------
# Figure 7.18, the boundary functions with two moments, and the left low-pass rows of Table 7.5.

axes = row(4)
for pair, end in zip(axes.reshape(2, 2), wc.boundary_functions("db2"), strict=True):
    for ax, symbol, functions in zip(pair, ("phi", "psi"), (end.phi, end.psi), strict=True):
        ax.plot(end.t, functions.T)
        ax.set_title(f"$\\{symbol}$, {'left' if end.t[0] == 0 else 'right'}")

rows = wc.decompose(np.eye(16), "db2", 1, axes=0, mode="cdv").approx
printed = [0.6033325119, 0.690895531, -0.398312997]
printed += [0.03751746045, 0.4573276599, 0.8500881025, 0.2238203570, -0.1292227434]
beside(printed, np.concatenate([rows[0, :3], rows[1, :5]]))

# %%
# Interpolation
# -------------
# Figures 7.19 and 7.20: the cubic spline's interpolating function, that of Deslauriers and Dubuc,
# and the dual cubic spline.

axes = row(3)
plot.functions("battle1", interpolating=True, ax=axes[0]).set_xlim(-5, 5)
plot.functions("db2", interpolating=True, ax=axes[1])
plot.functions("battle1", interpolating=True, dual=True, ax=axes[2])
for ax, title in zip(axes, ["cubic spline", "Deslauriers-Dubuc", "dual spline"], strict=True):
    ax.set_title(title)
