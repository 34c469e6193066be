"""Recovering the digits that rounding took from an orthogonal bank."""

from decimal import Decimal

import numpy as np

from ..._algebra import decimals
from ..._algebra.moments import vanishing_moments
from ..._checks import Array, Floats

_NEWTON_STEPS = 12


def _nearest_exact(low: Array, moments: int) -> Array:
    """Newton's method on the equations of orthogonality and of the zeros at pi."""
    size = low.size
    zeros_at_pi = decimals.array([(-1) ** k * k**d for d in range(moments) for k in range(size)])
    zeros_at_pi = zeros_at_pi.reshape(moments, size)
    shifts, positions = np.arange(0, size, 2)[:, None], np.arange(size)
    for _ in range(_NEWTON_STEPS):
        padded = np.concatenate([low, decimals.zeros(size)])
        ahead, behind = padded[positions + shifts], padded[positions - shifts]
        errors = np.concatenate([ahead @ low, zeros_at_pi @ low])
        errors[0] -= 1
        step = decimals.least_norm(np.vstack([ahead + behind, zeros_at_pi]), errors)
        low = low - step
        if step @ step < Decimal(10) ** -decimals.digits():
            return low
    raise ValueError(
        f"wavelet is too far from an orthogonal bank with {moments} vanishing moments for its "
        "boundary filters to be found; give its taps to more digits"
    )


def refined(taps: Floats) -> Array:
    """The nearest taps that are orthogonal, and keep their moments, to the working precision."""
    low = _nearest_exact(decimals.array(taps[0]), vanishing_moments(taps[1]))
    high = low[::-1] * (-1) ** np.arange(low.size)
    return np.array([low, high if high.astype(float) @ taps[1] > 0 else -high])
