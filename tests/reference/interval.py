"""The `interval` transform of a bank with 2p taps and p moments, on whole dense matrices."""

import numpy as np
from scipy.linalg import null_space, orth


def _staggered(space):
    """The orthonormal basis of the columns' span in which each vector ends before the next."""
    rows = []
    while space.shape[1]:
        last = np.flatnonzero(np.linalg.norm(space, axis=1) > 1e-9)[-1]
        rows.append(space @ space[last] / np.linalg.norm(space[last]))
        space = space @ null_space(space[[last]])
    return np.reshape(rows[::-1], (-1, len(space)))


def _edge(interior, polynomials, width):
    """The low-pass and high-pass rows within the first `width` samples."""
    outside = np.eye(len(polynomials))[width:]
    space = null_space(np.vstack([interior, outside]))
    seen = orth(space.T @ polynomials)
    return _staggered(space @ seen), _staggered(space @ null_space(seen.T))


def matrix(bank, length, level):
    """The whole transform, up to the signs of its rows. Each level needs 6p samples."""
    p = bank.rec_lo.size // 2
    polynomials = np.vander(np.linspace(-1, 1, length), p)
    approx, details = np.eye(length), []
    for _ in range(level):
        n = len(approx)
        starts = range(p + 1, n - 3 * p + 1, 2)
        low, high = (
            np.array([np.pad(taps, (start, n - 2 * p - start)) for start in starts])
            for taps in (bank.rec_lo, bank.rec_hi)
        )
        interior, seen = np.vstack([low, high]), approx @ polynomials
        left = _edge(interior, seen, 3 * p - 1)
        right = _edge(interior[:, ::-1], seen[::-1], 3 * p - 1)
        details.insert(0, np.vstack([left[1], high, right[1][::-1, ::-1]]) @ approx)
        approx = np.vstack([left[0], low, right[0][::-1, ::-1]]) @ approx
    return np.vstack([approx, *details])
