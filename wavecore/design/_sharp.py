"""Orthogonal filters with an equiripple stop band (Smith and Barnwell; Rioul and Duhamel).

Take y = cos^2(w/2), and let D_k(y) = y^k bezout(k)(1 - y) be the squared gain of dbK. That of an
orthogonal filter with 2n taps and p moments is a weighted sum of D_p to D_n. Remez's exchange finds
the weights that make it swing between zero and one peak over the stop band, which is the least that
peak can be. In this basis a gain near y = 0 keeps its digits, however small it is.

With no moment the sum starts from D_0, the constant 1/2, and the swings end on a peak at pi.
"""

import math
import numbers
from decimal import Decimal

import numpy as np

from .._algebra import decimals
from .._checks import Array, as_integer, integer_in_range
from ..banks import FilterBank
from . import _precise

MAX_TAPS = 100

_MAX_STEPS = 500
_HALF = Decimal("0.5")


def _negligible(step: Decimal) -> bool:
    """Whether Newton's method may stop after this relative step, which leaves about its square.

    That is half the working digits. The other half is for rounding, in ill-conditioned equations.
    """
    return abs(step) < Decimal(10) ** -(decimals.digits() // 4)


def _squared_gain(k: int, y: Array) -> Array:
    """D_k."""
    return np.asarray(y**k * np.polyval(_precise.bezout(k)[::-1], 1 - y) if k else 0 * y + _HALF)


def _slope(k: int) -> int:
    """The derivative of D_k is this times u^(k - 1), where u = y(1 - y)."""
    return k * math.comb(2 * k - 1, k)


def _deflated(polynomial: Array, root: Decimal) -> Array:
    """The quotient by (x - root)."""
    quotient = polynomial[1:].copy()
    for k in range(quotient.size - 1, 0, -1):
        quotient[k - 1] += root * quotient[k]
    return quotient


def _positive_roots(polynomial: Array) -> Array:
    """The roots, largest first, of a polynomial whose roots are all positive.

    From below the smallest, Newton's method climbs to it without overshooting.
    """
    roots = decimals.zeros(polynomial.size - 1)
    x: _precise.Number = Decimal(0)
    while polynomial.size > 1:
        quotient = _deflated(polynomial, x)
        step = (polynomial[0] + x * quotient[0]) / np.polyval(quotient[::-1], x)
        x -= step
        if _negligible(step / x):
            polynomial = _deflated(polynomial, x)
            roots[polynomial.size - 1] = x
    return roots


def _equiripple(orders: range, edge: Decimal) -> tuple[Array, Array]:
    """The weight of each D_k, up to scale, and the double zeros that they give below y = `edge`."""

    def basis(y: Array) -> Array:
        return np.array([_squared_gain(k, y) for k in orders]).T

    def in_y(u: Array) -> Array:
        return np.array([2 * v / (1 + (1 - 4 * v).sqrt()) for v in u], object)

    at_pi = [Decimal(0)] * (orders.start == 0)  # an extremum that stays where it is
    slopes = decimals.array([_slope(k) for k in orders if k])
    swings = decimals.array([1 - i % 2 for i in range(len(orders))])
    # Start from Chebyshev's extrema, on the part of the band that the zeros at pi leave to ripple.
    angles = np.linspace(0, np.pi / 2, len(orders) + 1 - len(at_pi))[1:-1]
    spread = 1 - (1 - (orders.start / orders.stop) ** 2) * np.sin(angles) ** 2
    extrema = in_y(edge * (1 - edge) * decimals.array(spread))
    for _ in range(_MAX_STEPS):
        gains = basis(np.array([edge, *extrema, *at_pi]))
        weights = decimals.least_norm(gains / gains[0], swings) / gains[0]
        previous, extrema = extrema, in_y(_positive_roots(weights[len(at_pi) :] * slopes))
        if all(map(_negligible, previous / extrema - 1)):
            return weights, extrema[::2]
    raise ArithmeticError("the exchange did not converge")


def _partner(a: Array, target: Array) -> Array:
    """The x for which a(z) x(1/z) + a(1/z) x(z) has the causal half `target`.

    Each step of the Schur-Cohn recursion on `a` takes one off the degree.
    """
    if a.size == 1:
        return np.asarray(target / (2 * a))
    reflection = a[-1] / a[0]
    shorter = a - reflection * a[::-1]
    last = target[-1] / shorter[0]
    x = np.append(_partner(shorter[:-1], (target - last * shorter[::-1])[:-1]), last)
    return np.asarray(x - reflection * x[::-1])


def _minimum_phase(correlation: Array) -> Array:
    """The spectral factor of a positive response, given from lag zero on.

    This is Wilson's method: Newton's, which stays minimum-phase and converges from a constant.
    """
    factor = decimals.zeros(correlation.size)
    factor[0] = correlation[0].sqrt()
    for _ in range(_MAX_STEPS):
        step = _partner(factor, correlation) - factor / 2
        factor = factor + step
        if _negligible(abs(step).sum() / factor.sum()):
            return factor
    raise ArithmeticError("the spectral factor did not converge")


def _low_pass(orders: range, edge: Decimal) -> Array:
    """The taps, up to scale. The zeros on the unit circle are known, and skip the factorisation."""
    weights, zeros = _equiripple(orders, edge)
    # Integrating each slope term by term gives the squared gain in powers of y.
    rest = decimals.zeros(2 * orders[-1])
    for k, weight in zip(orders, weights, strict=True):
        if k == 0:
            rest[0] += weight * _HALF
            continue
        slope = weight * _slope(k)
        rest[k : 2 * k] += [(-1) ** j * math.comb(k - 1, j) * slope / (k + j) for j in range(k)]
    rest = rest[orders.start :]
    for y in zeros:
        rest = _deflated(_deflated(rest, y), y)
    # `in_z` takes y from w = 0, and alternating the signs moves that to pi.
    correlation = _precise.in_z(rest)[rest.size - 1 :] * (-1) ** np.arange(rest.size)
    notches = ([1, 2 - 4 * y, 1] for y in zeros)
    return _precise.product(
        [_precise.binomial(orders.start), *notches, _minimum_phase(correlation)]
    )


def sharp_orthogonal(taps: int, moments: int, transition: float) -> FilterBank:
    """Design the minimum-phase orthogonal bank with the least peak gain in its stop band.

    Parameters
    ----------
    taps : int
        The length of the filters: even, from 2 to 100.
    moments : int
        The least number of vanishing moments, from 0 to ``taps // 2``, which gives ``dbP``. Where
        ``taps // 2 - moments`` is odd, the best filter has one moment more. With none it is Smith
        and Barnwell's, which lets a little of a constant into the details.
    transition : float
        The full width of the transition band in radians, between 0 and pi. The stop band runs from
        ``(pi + transition) / 2`` to pi.

    Returns
    -------
    FilterBank

    Examples
    --------
    The peak gain in decibels from 0.6 pi on, beside that of the Daubechies filter of equal length:

    >>> import numpy as np
    >>> import wavecore as wc
    >>> z = np.exp(1j * np.pi * np.linspace(0.6, 1, 1000))
    >>> for bank in wc.design.sharp_orthogonal(24, 4, 0.2 * np.pi), wc.wavelet("db12"):
    ...     peak = np.abs(np.polyval(bank.rec_lo, z)).max() / np.sqrt(2)
    ...     print(f"{20 * np.log10(peak):.1f}")
    -35.9
    -12.1
    """
    taps = as_integer("taps", taps)
    if taps % 2 or not 2 <= taps <= MAX_TAPS:
        raise ValueError(f"taps must be even and from 2 to {MAX_TAPS}, got {taps}")
    most = taps // 2
    moments = integer_in_range(f"moments for {taps} taps", moments, 0, most)
    if isinstance(transition, bool) or not isinstance(transition, numbers.Real):
        raise TypeError(f"transition must be a real number, got {transition!r}")
    if not 0 < transition < math.pi:
        raise ValueError(f"transition must be between 0 and pi radians, got {transition}")

    # The swings start from a peak at the edge. If they end on a zero, it is one more at pi.
    orders = range(moments + (most - moments) % 2, most + 1)
    edge = math.sin((math.pi - float(transition)) / 4) ** 2
    # Dividing out the double zeros magnifies their error by up to 0.4 digits a tap.
    with decimals.precision(60 + 2 * taps):
        exact = _low_pass(orders, Decimal(edge))
        # Without a zero at pi the gain at 0 falls short of the root of two, but the energy is 1.
        scale = exact.sum() / Decimal(2).sqrt() if orders.start else (exact @ exact).sqrt()
        low = (exact / scale).astype(np.float64)
    return FilterBank._from_low_pass(low[::-1], low)
