"""Spectral factors of a polynomial in y = sin^2(w/2), given one root of each conjugate pair.

Each root gives the filter a zero either inside the unit circle or at its mirror image outside. A
string with an "i" or an "o" for each root says which.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from .._checks import Array
from . import _precise
from ._precise import Number


def _inner_zero(y: Number) -> Number:
    """From z + 1/z = 2 - 4y."""
    return min((1 - 2 * y + sign * 2 * (y * (y - 1)) ** 0.5 for sign in (1, -1)), key=abs)


def spectral_factor(roots: Iterable[Number], sides: str) -> Array:
    """The taps, up to scale."""
    return _precise.product(
        _precise.real_factor(_inner_zero(y))[:: -1 if side == "i" else 1]
        for y, side in zip(roots, sides, strict=True)
    )


def most_linear_phases(roots: Sequence[Number], count: int, band: float = np.pi) -> list[str]:
    """The `count` choices that bring the phase over `band` closest to a straight line."""
    delay = np.exp(-1j * np.linspace(0, band, 512))
    zeros = [complex(_inner_zero(y)) for y in roots]
    phases = np.array([np.angle(np.polyval(_precise.real_factor(z), delay)) for z in zeros])
    # Moving a zero outside negates its share of the phase. Moving them all only reverses the
    # filter, so the first stays inside.
    choices = 2 * np.arange(2 ** (len(zeros) - 1))
    signs = 1 - 2 * (choices[:, None] >> np.arange(len(zeros)) & 1).astype(np.int8)
    errors = np.einsum("ci,ci->c", signs @ (phases @ phases.T), signs)
    best = signs[np.argsort(errors, kind="stable")[:count]]
    return ["".join("i" if sign > 0 else "o" for sign in choice) for choice in best]
