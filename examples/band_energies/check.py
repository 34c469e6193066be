"""Compare the installed example with the same sums in NumPy."""

import numpy as np
from band_energies import band_energies

import wavecore as wc

signals = np.random.default_rng(0).standard_normal((20_000, 200), dtype=np.float32)
c = wc.decompose(signals, "db4", 3, axes=1)
bands = [c.approx, *(c.details[level][0] for level in (3, 2, 1))]
expected = np.transpose([np.square(band, dtype=float).sum(axis=1) for band in bands])
np.testing.assert_allclose(band_energies(signals, "db4", 3), expected, rtol=1e-5)
print("band_energies agrees with NumPy")
