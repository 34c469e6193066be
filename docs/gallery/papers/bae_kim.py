"""
Bae and Kim: Hilbert pairs
==========================

*A Study on Hilbert Transform Pair of Wavelet using Truncated Coefficient Vector*. The paper prints
only figures. K is the number of vanishing moments, and N the order of the allpass filter between
the two trees. It finds that cutting that filter from a longer one, of order N + 1, gives a better
pair.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from wavecore import design, measure, plot

FORMS = {"original": (0, "paper"), "truncated": (1, "paper"), "truncated, centred": (1, "centered")}


def pair(moments, order, form):
    extra, truncation = FORMS[form]
    return design.hilbert_pair(
        moments, order, prototype_order=order + extra, truncation=truncation, phase="min"
    )


# %%
# Figures 1 and 2: the two wavelets for K = 2 and N = 4.

_, axes = plt.subplots(1, 2, figsize=(9, 2.8), layout="constrained")
for ax, form in zip(axes, FORMS, strict=False):
    plot.functions(pair(2, 4, form), ax=ax).set_title(form)

# %%
# Figure 3: the spectrum of the complex wavelet, which should vanish at negative frequencies.

_, axes = plt.subplots(1, 3, figsize=(10, 2.8), sharey=True, layout="constrained")
for ax, order in zip(axes, (2, 3, 4), strict=True):
    for form in list(FORMS)[:2]:
        omega, _, psi = measure.spectra(pair(2, order, form), 1001)
        ax.semilogy(omega / np.pi, abs(psi), label=form)
    ax.set(title=f"K = 2, N = {order}", xlabel="frequency / $\\pi$", ylim=(1e-4, 3))
_ = axes[0].legend()

# %%
# Figure 4: the sum over the negative frequencies, here as a share of that over the positive ones.
# The centred form is ours.

orders = pd.Index(range(1, 6), name="N")
leakage = {
    k: pd.DataFrame(
        {f: [measure.analyticity(pair(k, n, f)) for n in orders] for f in FORMS}, orders
    )
    for k in (2, 3, 4)
}
_, axes = plt.subplots(1, 3, figsize=(10, 2.8), sharey=True, layout="constrained")
for ax, (moments, table) in zip(axes, leakage.items(), strict=True):
    table.plot(ax=ax, logy=True, style=".-", title=f"K = {moments}", legend=moments == 2)

# %%
# The text says that for K = 2 truncation wins from N = 3 on. It does.

table = leakage[2].round(4)
table["truncation wins: printed"] = orders >= 3
table["ours"] = table["truncated"] < table["original"]
table
