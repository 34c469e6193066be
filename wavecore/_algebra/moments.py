"""Counting the vanishing moments of filters whose taps have been rounded."""

import numpy as np

from .._checks import Array, Floats
from .alignment import EXACT_ENOUGH


def _count(filters: Array, uncertainty: Floats, positions: Array) -> tuple[float, int]:
    """How clearly the last vanishing moment stands apart from the next, and how many vanish.

    A moment vanishes if changing each tap by a tiny part of its `uncertainty` would cancel it. On
    monomials the first that does not would be lost among those that do, so the polynomials are
    made orthonormal for these weights, by Arnoldi's iteration.
    """
    used = np.flatnonzero(uncertainty)
    scaled = filters[:, used] / uncertainty[used]
    scaled /= np.linalg.norm(scaled, axis=1, keepdims=True)
    t = positions[used] - positions[used].mean()
    basis, vector = np.zeros((used.size, used.size)), uncertainty[used]
    noise = float(np.finfo(float).eps)
    for degree in range(used.size):
        for _ in range(2):
            vector = vector - basis[:degree] @ vector @ basis[:degree]
        basis[degree] = vector / np.linalg.norm(vector)
        moment = float(np.abs(scaled @ basis[degree]).max())
        if moment > EXACT_ENOUGH:
            break
        noise, vector = max(noise, moment), t * basis[degree]
    return moment / noise * (degree > 0), degree


def vanishing_moments(filters: Array, positions: Array | None = None) -> int:
    """How many degrees of polynomial a filter, or every row of an array of them, takes to zero."""
    filters = np.atleast_2d(filters)
    filters = filters / np.abs(filters).max(axis=1, keepdims=True)
    sizes = np.abs(filters).max(axis=0)
    positions = np.arange(sizes.size) if positions is None else positions
    # A table is good to so many decimal places, but a design to so many digits of each tap, and
    # long filters need those of their tiny tails. The right reading leaves the clearer gap.
    return max(_count(filters, np.sign(sizes), positions), _count(filters, sizes, positions))[1]
