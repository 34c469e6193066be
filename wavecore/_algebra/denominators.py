"""Where the denominator of an allpass filter vanishes."""

import numpy as np
from numpy.polynomial import polynomial

from .._checks import Floats

MAX_POLE = 0.999  # nearer the unit circle, a recursion would take too long to warm up
_CELLS = 64
_KEPT_CELLS = 2048
_HALVINGS = 26
_VANISHING = 1e-7


def largest_pole(denominator: Floats) -> complex:
    """The pole furthest from the origin; of a conjugate pair, the upper one."""
    pole = complex(max(np.roots(denominator), key=abs))
    return complex(pole.real, abs(pole.imag))


def pole_radius(denominator: Floats) -> float:
    """The largest pole in one variable, as the other goes round the unit circle."""
    slices = polynomial.polyval(np.exp(1j * np.linspace(0, np.pi, 257)), denominator.T).T
    return max(float(np.abs(np.roots(row)).max(initial=0)) for row in slices)


def zero_on_torus(denominator: Floats) -> tuple[float, float] | None:
    """Frequencies at which a two-dimensional denominator vanishes, or all but, if there are any.

    Cells of the torus are halved for as long as the bound on the slope leaves room for a zero.
    """
    sizes = np.abs(denominator)
    slope = (sizes * np.indices(sizes.shape).sum(axis=0)).sum()
    radius = np.pi / _CELLS
    centres = 2 * radius * np.indices((_CELLS, _CELLS)).reshape(2, -1)
    for _ in range(_HALVINGS):
        first, second = np.exp(-1j * centres)
        gains = np.abs(polynomial.polyval2d(first, second, denominator))
        lowest = np.argsort(gains)[:_KEPT_CELLS]
        if gains[lowest[0]] <= _VANISHING * sizes.sum():
            return float(centres[0, lowest[0]]), float(centres[1, lowest[0]])
        centres = centres[:, lowest[gains[lowest] <= slope * radius]]
        if not centres.size:
            break
        radius /= 2
        centres = np.hstack([centres + radius * np.c_[[i, j]] for i in (-1, 1) for j in (-1, 1)])
    return None
