"""Orthogonal filters of least length (Daubechies, Ten Lectures on Wavelets; Mallat, 7.2.3).

Each root of the Bezout polynomial gives the filter a zero either inside the unit circle or at its
mirror image outside. A string with an "i" or an "o" for each root says which.
"""

import numpy as np

from .._checks import integer_in_range
from ..banks import FilterBank
from . import _precise
from ._precise import Number

MAX_DAUBECHIES = 100
MAX_SYMLET = 40

# The zeros that the standard names stand for.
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


def _inner_zeros(moments: int) -> list[Number]:
    """The zero inside the unit circle for each root y, from z + 1/z = 2 - 4y."""
    return [
        min((1 - 2 * y + sign * 2 * (y * (y - 1)) ** 0.5 for sign in (1, -1)), key=abs)
        for y in _precise.bezout_roots(moments)
    ]


def _bank(moments: int, sides: str, name: str) -> FilterBank:
    factors = [
        _precise.real_factor(zero)[:: -1 if side == "i" else 1]
        for zero, side in zip(_inner_zeros(moments), sides, strict=True)
    ]
    mp = _precise.context(_precise.digits_for(moments))
    taps = _precise.low_pass(mp, _precise.product([_precise.binomial(moments), *factors]))
    return FilterBank._from_low_pass(taps[::-1], taps, name)


def _most_linear_phase(moments: int) -> str:
    """The sides that bring the phase closest to a straight line, in the least-squares sense."""
    delay = np.exp(-1j * np.linspace(0, np.pi, 512))
    zeros = [complex(zero) for zero in _inner_zeros(moments)]
    phases = np.array([np.angle(np.polyval(_precise.real_factor(z), delay)) for z in zeros])
    # Moving a zero outside negates its share of the phase. Moving them all only reverses the
    # filter, so the first stays inside.
    choices = 2 * np.arange(2 ** (len(zeros) - 1))
    signs = 1 - 2 * (choices[:, None] >> np.arange(len(zeros)) & 1).astype(np.int8)
    errors = np.einsum("ci,ci->c", signs @ (phases @ phases.T), signs)
    return "".join("i" if sign > 0 else "o" for sign in signs[np.argmin(errors)])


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
    return _bank(p, _SYMLET_SIDES[p] if p in _SYMLET_SIDES else _most_linear_phase(p), f"sym{p}")
