"""Orthogonal M-band wavelets of least length (Steffen, Heller, Gopinath and Burrus).

With K vanishing moments, the scaling filter is the K-th power of a box of M taps, times a
polynomial of degree K - 1 that makes it orthogonal to its shifts.
"""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from .._algebra.alignment import EXACT_ENOUGH
from .._algebra.unitary import dct, hadamard
from .._checks import Array, Floats, integer_in_range, real_array
from ..banks import MBandBank
from ..banks.mband import MAX_BANDS
from . import _factors, _precise
from ._precise import Context

MAX_MOMENTS = 16


def _flattener(bands: int, moments: int) -> list[Fraction]:
    """The first K terms of the box's response to the power -2K, in (M sin(w/2))^2."""
    box = [
        Fraction((-4) ** k * math.comb(bands + k, 2 * k + 1), (k + 1) * bands ** (2 * k + 1))
        for k in range(moments)
    ]
    series = [Fraction(1)]
    for n in range(1, moments):  # Miller's recurrence for the power of a series
        terms = ((k - n - moments * k) * box[k] * series[n - k] for k in range(1, n + 1))
        series.append(sum(terms, Fraction()) / n)
    return series


def _scaling_filter(mp: Context, bands: int, moments: int) -> Array:
    """The minimum-phase factor of the maximally flat M-th band filter, up to scale."""
    series = [mp.mpf(term.numerator) / term.denominator for term in _flattener(bands, moments)]
    roots = [root / bands**2 for root in _precise.roots(mp, np.array(series))]
    taps = _factors.spectral_factor(roots, "i" * len(roots)) * mp.one
    for _ in range(moments):
        sums = np.cumsum(np.pad(taps, (bands, bands - 1)))
        taps = sums[bands:] - sums[:-bands]
    return np.asarray(taps)


def _vectors(bands: int, moments: int) -> Floats:
    """The chain that shortens the scaling filter, a block at a time, to a constant one."""
    # The box cancels a factor of about M per moment, and peeling magnifies what that leaves.
    mp = _precise.context(30 + moments * (3 + len(str(bands))))
    blocks = _scaling_filter(mp, bands, moments).reshape(moments, bands)
    vectors = np.empty((moments - 1, bands))
    for k in range(moments - 1):
        vector = blocks[-1] / mp.norm(blocks[-1])
        blocks = blocks[:-1] + np.outer(np.diff(blocks @ vector), vector)
        vectors[k] = vector
    return vectors


def _matrix(bands: int, unitary: str | ArrayLike) -> Floats:
    if isinstance(unitary, str):
        if unitary not in ("dct", "hadamard"):
            raise ValueError(f"unitary must be 'dct', 'hadamard' or a matrix, got {unitary!r}")
        if unitary == "hadamard" and bands & (bands - 1):
            raise ValueError(
                f"unitary='hadamard' needs bands to be a power of two, got {bands}; "
                "use 'dct' or a matrix"
            )
        return dct(bands) if unitary == "dct" else hadamard(bands)
    matrix = real_array("unitary", unitary)
    if matrix.shape != (bands, bands):
        raise ValueError(f"unitary must be {bands} x {bands}, got shape {matrix.shape}")
    if (defect := np.abs(matrix[0] - bands**-0.5).max()) > EXACT_ENOUGH:
        raise ValueError(
            f"the first row of unitary must be the constant 1/sqrt({bands}), "
            f"but is off by {defect:.2e}"
        )
    return matrix


def mband(bands: int, moments: int = 2, unitary: str | ArrayLike = "dct") -> MBandBank:
    """Design the shortest orthogonal M-band bank with K vanishing moments, ``mbandM.K``.

    Its filters have MK taps, and the scaling filter has minimum phase: ``mband2.K`` is ``dbK``.
    The wavelets overlap widely in frequency; `mband_selective` keeps them apart.

    Parameters
    ----------
    bands : int
        The number of channels M, from 2 to 256.
    moments : int, optional
        The number of vanishing moments K, from 1 to 16.
    unitary : {"dct", "hadamard"} or (M, M) array_like, optional
        The orthogonal matrix that ends the transform, which shapes the wavelets but not the scaling
        filter. Its first row is constant and positive. "hadamard" needs M to be a power of two.

    Returns
    -------
    MBandBank

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.mband(3).filters[0].round(4)
    array([ 0.3384,  0.5308,  0.7233,  0.239 ,  0.0465, -0.1459])
    """
    bands = integer_in_range("bands", bands, 2, MAX_BANDS)
    moments = integer_in_range("moments", moments, 1, MAX_MOMENTS)
    name = f"mband{bands}.{moments}" if isinstance(unitary, str) and unitary == "dct" else None
    return MBandBank(_matrix(bands, unitary), _vectors(bands, moments), name)
