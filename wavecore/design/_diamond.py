"""Centred filters with the eight symmetries of a square, on diamond supports."""

import numpy as np

from .._checks import Array, Floats


def octant(radius: int) -> Array:
    """The offsets (i, j), with i >= j >= 0, that stand for a whole diamond, inner ones first."""
    return np.array([(n - j, j) for n in range(radius + 1) for j in range(n // 2 + 1)])


def _folded(radius: int) -> tuple[Array, Array]:
    """For each tap of a square, the offset in the octant that it mirrors."""
    distances = np.abs(np.arange(-radius, radius + 1))
    return np.maximum.outer(distances, distances), np.minimum.outer(distances, distances)


def rings(offsets: Array) -> Floats:
    """A square for each offset in the octant, which is 1 at its mirror images and 0 elsewhere."""
    far, near = _folded(offsets.max())
    return np.array([(far == i) & (near == j) for i, j in offsets], np.float64)


def step_rings(radius: int) -> Floats:
    """Those that a lifting step can have, which lie on the other channel."""
    offsets = octant(radius)
    return rings(offsets[offsets.sum(axis=1) % 2 == 1])


def symmetrized(taps: Floats) -> Floats:
    """One octant mirrored into the others, which rounding may have left slightly different."""
    radius = len(taps) // 2
    return np.asarray(taps[radius:, radius:][_folded(radius)])
