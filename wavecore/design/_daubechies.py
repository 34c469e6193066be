"""Orthogonal filters of least length (Daubechies, Ten Lectures on Wavelets; Mallat, 7.2.3)."""

from .._checks import integer_in_range
from ..banks import FilterBank
from . import _factors, _precise

MAX_DAUBECHIES = 100
MAX_SYMLET = 40

# The zeros that the standard names stand for, inside or outside the unit circle.
_SYMLET_SIDES = {
    1: "",
    2: "i",
    3: "i",
    4: "io",
    5: "oi",
    6: "oio",
    7: "oii",
    8: "ioio",
    9: "iooi",
    10: "oioio",
    11: "iooii",
    12: "oioioi",
    13: "iioooi",
    14: "iiooioi",
    15: "iioooii",
    16: "oiiooioi",
    17: "ioooiiio",
    18: "oiooiioio",
    19: "iioioooii",
    20: "oioiiooioi",
}


def _bank(moments: int, sides: str, name: str) -> FilterBank:
    factor = _factors.spectral_factor(_precise.bezout_roots(moments), sides)
    mp = _precise.context(_precise.digits_for(moments))
    taps = _precise.low_pass(mp, _precise.product([_precise.binomial(moments), factor]))
    return FilterBank._from_low_pass(taps[::-1], taps, name)


def daubechies(p: int) -> FilterBank:
    """Design the minimum-phase orthogonal bank of 2p taps, ``dbP``.

    Parameters
    ----------
    p : int
        The number of vanishing moments, from 1 to 100.

    Returns
    -------
    FilterBank

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.daubechies(2).rec_lo
    array([ 0.48296291,  0.8365163 ,  0.22414387, -0.12940952])
    """
    p = integer_in_range("p", p, 1, MAX_DAUBECHIES)
    return _bank(p, "i" * (p // 2), f"db{p}")


def symlet(p: int) -> FilterBank:
    """Design the least asymmetric orthogonal bank of 2p taps, ``symP``.

    Its phase is the closest to linear, in the least-squares sense. That leaves the direction of
    time open: up to p = 20 it is the customary one.

    Parameters
    ----------
    p : int
        The number of vanishing moments, from 1 to 40.

    Returns
    -------
    FilterBank

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.symlet(4).rec_lo.round(3)
    array([ 0.032, -0.013, -0.099,  0.298,  0.804,  0.498, -0.03 , -0.076])
    """
    p = integer_in_range("p", p, 1, MAX_SYMLET)
    if p in _SYMLET_SIDES:
        return _bank(p, _SYMLET_SIDES[p], f"sym{p}")
    return _bank(p, _factors.most_linear_phases(_precise.bezout_roots(p), 1)[0], f"sym{p}")
