"""
Jeong and others: quincunx banks of least aliasing
==================================================

*Design of Quincunx Wavelet Filter Banks Minimizing Aliasing Energy*, by Jeong, Lee, Lee and Park.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import skimage.data

import wavecore as wc
from wavecore import design, measure, plot

sizes = [(5, 3), (7, 5), (9, 3)]
banks = {size: design.quincunx_min_aliasing(*size, objective="paper") for size in sizes}

# %%
# Tables 2 to 4: the first taps of the low-pass filter, relative to its centre, since the paper's
# scale is arbitrary. Two agree to five digits. Table 3 lies 2e-3 from the true optimum.

offsets = [(0, 1), (0, 2), (1, 1)]
printed = {
    (5, 3): [0.81878482378327, 0.17960466423186, -0.04490114726529, -0.08980231403375],
    (7, 5): [0.63391989606654, 0.11524550584283, -0.04716834823644, -0.09169082872388],
    (9, 3): [2.40979356462161, 0.60479255488420, -0.08261544817448, -0.23357354781975],
}
rows = {}
for size, (centre, *others) in printed.items():
    taps = banks[size].dec_lo[size[0] // 2 :, size[0] // 2 :]
    rows[str(size), "printed"] = np.divide(others, centre)
    rows[str(size), "ours"] = [taps[offset] / taps[0, 0] for offset in offsets]
pd.DataFrame(rows, [f"h0{offset}" for offset in offsets]).T.round(6)

# %%
# Figures 6 and 7: both responses of the 5/3 bank, and three levels of a photograph.

_, axes = plt.subplots(1, 3, figsize=(10, 3), layout="constrained")
for channel, title in enumerate(["low-pass", "high-pass"]):
    plot.responses(banks[5, 3], dual=True, channel=channel, ax=axes[channel]).set_title(title)
_ = plot.coefficients(wc.decompose(skimage.data.camera(), banks[5, 3], 3), ax=axes[2])

# %%
# Table 5 finds that these banks have about a third of the aliasing of separable ones. Neither its
# values nor that ratio reproduce: measured alike, the two kinds are within 6%. The paper does not
# say which separable filters it used. We take the usual spline pairs, and there is no usual one at
# 7/5.

separable = {(5, 3): "bior2.2", (9, 3): "bior2.4"}
table = pd.DataFrame(
    {
        ("printed", "separable"): [0.0148, 0.0142, 0.0115],
        ("printed", "quincunx"): [0.0049, 0.0048, 0.0043],
        ("ours", "separable"): [
            measure.aliasing_energy(separable[size])[0] if size in separable else np.nan
            for size in sizes
        ],
        ("ours", "quincunx"): [measure.aliasing_energy(banks[size])[0] for size in sizes],
    },
    index=map(str, sizes),
)
for source in ("printed", "ours"):
    table[source, "ratio"] = table[source, "quincunx"] / table[source, "separable"]
table[["printed", "ours"]].round(5).fillna("")

# %%
# Equation 16 lets the vertical and the horizontal correlation differ. This is the 5/3 size again.

pairs = [(0.95, 0.95), (0.95, 0.8), (0.99, 0.6)]
kinds = {"separable": "bior2.2", "quincunx": banks[5, 3]}
energies = {k: [measure.aliasing_energy(bank, p)[0] for p in pairs] for k, bank in kinds.items()}
pd.DataFrame(energies, map(str, pairs)).round(5)
