"""
Kwon and Lee: the fast M-band transform
=======================================

*A fast M-band discrete wavelet transform algorithm using factorization of lossless matrix*. Filters
of 2M taps factor into one vector v and one matrix U, which about halves the arithmetic.
"""

import timeit

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import wavecore as wc

bank = wc.design.mband(4)
_, axes = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
wc.plot.functions(bank, ax=axes[0])
_ = wc.plot.responses(bank, ax=axes[1])

# %%
# Equation 7 gives one block of coefficients, the same as the eight taps do, and as the library
# does.

x, [v] = np.random.default_rng(0).standard_normal(8), bank.vectors
pd.DataFrame(
    {
        "direct": bank.filters @ x,
        "equation 7": bank.unitary @ (x[:4] - v * (v @ (x[:4] - x[4:]))),
        "decompose": wc.decompose(x, bank, 1).data[::2],
    }
)

# %%
# Table 2 counts the operations for one block when U is Lee's fast DCT. Ours add those of the vector
# to those of the DCT. The tests count both of the paper's tables on a plain version of the
# algorithm.
#
# The last column is the library's time. From 4 to 64 bands, the direct method's work for each
# sample grows 16 times, and that time much less.

m = np.array([4, 8, 16, 32, 64])
stages = np.log2(m).astype(int)
signal = np.random.default_rng(0).standard_normal(1 << 18, np.float32)


def nanoseconds(bands):
    plan = wc.Plan(signal.shape, signal.dtype, f"mband{bands}.2", 1)
    return min(timeit.repeat(lambda: plan.forward(signal), number=5)) / 5 / signal.size * 1e9


pd.DataFrame(
    {
        ("multiplications", "direct"): 2 * m**2,
        ("multiplications", "printed"): [11, 27, 63, 143, 319],
        ("multiplications", "ours"): (2 * m - 1) + m // 2 * stages,
        ("additions", "direct"): 2 * m**2 - m,
        ("additions", "printed"): [20, 52, 128, 304, 704],
        ("additions", "ours"): (3 * m - 1) + (3 * m // 2 * stages - m + 1),
        ("ns per sample", "measured"): [round(nanoseconds(bands), 2) for bands in m],
    },
    pd.Index(m, name="M"),
)
