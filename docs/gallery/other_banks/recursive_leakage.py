"""
Recursive: less leakage for the same arithmetic
===============================================

A tone in the stop band leaks into the wrong band. Here each bank splits tones from 0.7 pi to pi,
and we take the worst share of the energy that ends up in the approximation.

For each pair of outputs, filters of L taps take 2L multiplications. The recursion of order N takes
2N, and two more to scale.
"""

import timeit

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import wavecore as wc

n = np.arange(2000)
tones = np.cos(np.outer(2 * np.pi * np.arange(700, 1000, 2) / n.size, n) + 1)
signal = np.random.default_rng(0).standard_normal(1 << 18, np.float32)


def measured(bank, multiplications):
    c = wc.decompose(tones, bank, 1, axes=1, mode="periodization")
    share = np.square(c.approx).sum(axis=1) / np.square(tones).sum(axis=1)
    calls = timeit.repeat(lambda: wc.decompose(signal, bank, 1, mode="periodization"), number=5)
    return multiplications, 10 * np.log10(share.max()), min(calls) / 5 / signal.size * 1e9


families = {
    "allpass": {f"N = {k}": measured(f"allpass{k}", 2 * k + 2) for k in (1, 3, 5, 7)},
    "Daubechies": {f"{2 * k} taps": measured(f"db{k}", 4 * k) for k in (2, 4, 8, 16)},
    "sharp_orthogonal": {
        f"{taps} taps": measured(wc.design.sharp_orthogonal(taps, 2, 0.4 * np.pi), 2 * taps)
        for taps in (8, 16, 24, 32)
    },
}
columns = ["multiplications", "leakage (dB)", "ns per sample"]
table = pd.concat({k: pd.DataFrame(rows, columns).T for k, rows in families.items()})

_, axes = plt.subplots(1, 2, figsize=(9, 3.4), sharey=True, layout="constrained")
for ax, cost in zip(axes, columns[::2], strict=True):
    for name in families:
        ax.plot(table.loc[name][cost], table.loc[name]["leakage (dB)"], ".-", label=name)
    ax.set_xlabel(cost)
axes[0].set_ylabel("leakage (dB)")
_ = axes[0].legend()

# %%
# For the same arithmetic the recursive banks leak far less, and they keep 2N + 1 vanishing moments.
# But a recursion is harder to vectorise than a finite filter. By the clock of the machine that
# built this page, on the right, they gain little on Daubechies' filters, and a sharp finite filter,
# which gives up moments, can beat them.

table.round(2)
