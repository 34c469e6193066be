"""Symmetric biorthogonal pairs (Cohen, Daubechies and Feauveau; Mallat, 7.4).

The two low-pass filters share out the roots of one Bezout polynomial.
"""

import itertools
from collections.abc import Collection

import numpy as np

from .._checks import Array, as_integer, integer_in_range
from ..banks import FilterBank
from . import _precise

MAX_MOMENTS = 40

# The zeros at pi that the standard names stand for, and the roots that go to rec_lo. In bior5.5 the
# digits are not the moments, and bior6.8 is not the pair of closest lengths.
STANDARD_PAIRS = {"bior4.4": (4, 4), "bior5.5": (6, 4), "bior6.8": (6, 8)}
_STANDARD_ROOTS = {(4, 4): (0,), (6, 4): (0,), (6, 8): (1,)}


def _checked(p: int, p_dual: int) -> tuple[int, int]:
    p, p_dual = as_integer("p", p), as_integer("p_dual", p_dual)
    if min(p, p_dual) < 1 or (p + p_dual) % 2 or p + p_dual > MAX_MOMENTS:
        raise ValueError(
            f"p and p_dual must be positive, with an even sum of at most {MAX_MOMENTS}, "
            f"got {p} and {p_dual}"
        )
    return p, p_dual


def _bank(p: int, p_dual: int, primal: Array, dual: Array, name: str | None) -> FilterBank:
    """The bank whose responses are cos^p(w/2) and cos^p_dual(w/2) times polynomials in y."""
    mp = _precise.context(_precise.digits_for((p + p_dual) // 2))
    rec_lo, dec_lo = (
        _precise.low_pass(mp, _precise.product([_precise.binomial(zeros), _precise.in_z(rest)]))
        for zeros, rest in ((p, primal), (p_dual, dual))
    )
    return FilterBank._from_low_pass(dec_lo, rec_lo, name)


def spline_biorthogonal(p: int, p_dual: int) -> FilterBank:
    """Design the shortest bank that reconstructs with B-splines of degree p - 1.

    Parameters
    ----------
    p : int
        The number of zeros at pi of ``rec_lo``, and so of vanishing moments of ``dec_hi``.
    p_dual : int
        The same for ``dec_lo`` and ``rec_hi``. ``p + p_dual`` must be even and at most 40.

    Returns
    -------
    FilterBank
        It is ``biorP.P_DUAL``, except for the names that `balanced_biorthogonal` lists.

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.spline_biorthogonal(2, 2).dec_lo * 2**0.5 * 4
    array([ 0., -1.,  2.,  6.,  2., -1.])
    """
    p, p_dual = _checked(p, p_dual)
    name = f"bior{p}.{p_dual}"
    bezout = np.array(_precise.bezout((p + p_dual) // 2), object)
    return _bank(p, p_dual, np.ones(1, object), bezout, None if name in STANDARD_PAIRS else name)


def _share(p: int, p_dual: int, primal_roots: Collection[int], name: str | None) -> FilterBank:
    factors = list(enumerate(map(_precise.real_factor, _precise.bezout_roots((p + p_dual) // 2))))
    primal = _precise.product(factor for i, factor in factors if i in primal_roots)
    dual = _precise.product(factor for i, factor in factors if i not in primal_roots)
    return _bank(p, p_dual, primal, dual, name)


def _closest_lengths(p: int, p_dual: int) -> list[tuple[int, ...]]:
    """The sets of roots for rec_lo that bring the two lengths closest, dec_lo longer in a tie."""
    degrees = [1 + (y.imag != 0) for y in _precise.bezout_roots((p + p_dual) // 2)]
    imbalance = {}
    for count in range(len(degrees) + 1):
        for roots in itertools.combinations(range(len(degrees)), count):
            excess = p - p_dual + 4 * sum(degrees[i] for i in roots) - 2 * sum(degrees)
            imbalance[roots] = abs(excess), excess
    least = min(imbalance.values())
    return [roots for roots in imbalance if imbalance[roots] == least]


def balanced_biorthogonal(p: int, p_dual: int, *, variant: int = 0) -> FilterBank:
    """Design a symmetric bank whose two low-pass filters have similar lengths.

    (4, 4) is the 9/7 pair of JPEG 2000, ``bior4.4``; (6, 4) is ``bior5.5`` and (6, 8) is
    ``bior6.8``.

    Parameters
    ----------
    p, p_dual : int
        As for `spline_biorthogonal`.
    variant : int, optional
        Which pair to take where there are several: the one with a standard name comes first, then
        those of closest lengths, from the most nearly orthogonal to the least.

    Returns
    -------
    FilterBank

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.balanced_biorthogonal(4, 4) == wc.wavelet("bior4.4")
    True
    """
    p, p_dual = _checked(p, p_dual)
    standard = _STANDARD_ROOTS.get((p, p_dual))
    banks = sorted(
        (
            _share(p, p_dual, roots, None)
            for roots in _closest_lengths(p, p_dual)
            if roots != standard
        ),
        key=lambda bank: float(np.linalg.norm(bank.dec_lo[::-1] - bank.rec_lo)),
    )
    if standard is not None:
        name = next(name for name, pair in STANDARD_PAIRS.items() if pair == (p, p_dual))
        banks.insert(0, _share(p, p_dual, standard, name))
    return banks[integer_in_range("variant", variant, 0, len(banks) - 1)]
