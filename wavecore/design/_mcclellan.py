"""Diamond filters from one-dimensional ones, by McClellan's change of variable."""

import numpy as np

from .._algebra.alignment import EXACT_ENOUGH
from .._checks import Floats
from ..banks import QuincunxBank
from ..banks.given import WaveletLike
from ..banks.quincunx import MAX_SIZE, convolved, widened
from ._diamond import symmetrized
from ._given import finite_filters

_COSINE = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]]) / 4  # (cos w1 + cos w2) / 2


def _has_zero_phase(taps: Floats) -> bool:
    asymmetry = np.abs(taps - taps[::-1]).max(initial=0)
    return len(taps) % 2 == 1 and bool(asymmetry <= EXACT_ENOUGH * np.abs(taps).max())


def _transformed(taps: Floats) -> Floats:
    """The sum of the taps times cos(n w), which is Chebyshev's polynomial n in cos w."""
    radius = len(taps) // 2
    cosines: list[Floats] = [np.ones((1, 1)), _COSINE]
    for n in range(2, radius + 1):
        cosines.append(2 * convolved(_COSINE, cosines[-1]) - widened(cosines[-2], 2 * n + 1))
    terms = [tap * widened(cosines[abs(n)], len(taps)) for n, tap in enumerate(taps, -radius)]
    return symmetrized(np.sum(terms, axis=0))


def mcclellan(bank: WaveletLike) -> QuincunxBank:
    """Turn a symmetric one-dimensional bank into a quincunx bank with diamond-shaped bands.

    In each response, cos w becomes (cos w1 + cos w2) / 2. That keeps perfect reconstruction and the
    vanishing moments, and along the diagonal w1 = w2 the responses are those of `bank`.

    Parameters
    ----------
    bank : str, FilterBank or LiftingScheme
        A bank whose low-pass filters are symmetric, with odd lengths of up to 63, its name, or an
        object with a ``filter_bank`` attribute.

    Returns
    -------
    QuincunxBank
        A filter of n taps becomes a diamond in an n x n square.

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.mcclellan("bior4.4")
    <QuincunxBank: 9x9 and 7x7 taps>
    """
    given = finite_filters(bank)
    low_passes = [np.trim_zeros(taps) for taps in given.filter_bank[::2]]
    if not all(map(_has_zero_phase, low_passes)):
        raise ValueError(
            "bank must have symmetric low-pass filters of odd length, as bior2.2 and bior4.4 do, "
            f"got {given!r}"
        )
    if (longest := max(map(len, low_passes))) > MAX_SIZE:
        raise ValueError(f"bank must have filters of at most {MAX_SIZE} taps, got {longest}")
    dec_lo, rec_lo = map(_transformed, low_passes)
    return QuincunxBank(dec_lo, rec_lo)
