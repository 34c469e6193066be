"""Orthogonal filters whose scaling function has vanishing moments too (Mallat, 7.2.3).

With c = cos^2(w/2), s = sin^2(w/2) and P the Bezout polynomial, every response c^K (P(s) + s^K f)
has the moments. Orthogonality then fixes the 2K taps of f.
"""

import numpy as np

from .._checks import Array, integer_in_range
from ..banks import FilterBank
from . import _precise

MAX_COIFLET = 24


def _even_lags(a: Array, b: Array) -> Array:
    """sum(a[n] b[n + 2m] + b[n] a[n + 2m]) for each m from 0."""
    return np.array(
        [a[: a.size - m] @ b[m:] + b[: b.size - m] @ a[m:] for m in range(0, a.size, 2)]
    )


def coiflet(order: int) -> FilterBank:
    """Design the coiflet of 6K taps, ``coifK``.

    Parameters
    ----------
    order : int
        K, from 1 to 24. The wavelet has 2K vanishing moments, and so has the scaling function
        apart from its integral.

    Returns
    -------
    FilterBank

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.coiflet(1).rec_lo.round(4)
    array([-0.0727,  0.3379,  0.8526,  0.3849, -0.0727, -0.0157])
    """
    k = integer_in_range("order", order, 1, MAX_COIFLET)
    mp = _precise.context(40 + 4 * k)
    # Fixed point on Python's integers is many times faster here than mpmath's numbers.
    one = 1 << mp.prec
    cosine = _precise.binomial(2 * k)
    interpolator = _precise.product([cosine, _precise.in_z(_precise.bezout(k))])
    taps = np.concatenate([[0], interpolator * one // interpolator.sum(), [0] * (2 * k)])
    moment_free = _precise.product([cosine, _precise.in_z([0] * k + [1])])
    basis = np.array(
        [[0] * i + [*moment_free] + [0] * (2 * k - 1 - i) for i in range(2 * k)], object
    )

    # Gauss-Newton from f = 0 reaches the standard solution among the many.
    for _ in range(50):
        residual = _even_lags(taps, taps) // 2
        residual[0] -= one * one // 2
        jacobian = np.array([_even_lags(taps, row) for row in basis])
        step = mp.lu_solve((jacobian @ jacobian.T).tolist(), (jacobian @ residual).tolist())
        change = np.array([int(entry) for entry in step], object) @ basis
        taps = taps - change
        if np.abs(change).max() < one >> (mp.prec // 2):
            rec_lo = _precise.low_pass(mp, taps)
            return FilterBank._from_low_pass(rec_lo[::-1], rec_lo, f"coif{k}")
    raise ArithmeticError(f"the coiflet of order {k} did not converge")
