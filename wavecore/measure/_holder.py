"""The Hölder exponent, from a joint spectral radius.

Daubechies and Lagarias, "Two-scale difference equations II"; Gripenberg, "Computing the joint
spectral radius".
"""

import math
from typing import NamedTuple

import numpy as np

from .._checks import Floats
from .._pickles import public
from ..banks.given import WaveletLike
from ._regularity import lipschitz_bound, sobolev_exponent
from ._side import Side
from ._zeros import finite_quotient

_GAP = 0.002  # between the exponents, at which the search may stop
_WORK = 4e7  # roughly, in multiplications
_LONGEST = 200
_SPARE_ZEROS = 8  # past the exponent; more would only magnify the rounding of the taps


@public("wavecore.measure")
class Bounds(NamedTuple):
    """What `holder_exponent` returns."""

    lower: float
    upper: float


def _refinement_matrices(mask: Floats, channels: int) -> Floats:
    """For each digit of a point, what takes the cascade's values near it one level on."""
    at = np.arange(max(-(-(mask.size - 1) // (channels - 1)), 1))
    places = np.arange(channels)[:, None, None] + channels * at - at[:, None]
    return np.asarray(np.pad(mask, 1).take(places + 1, mode="clip"))


def _balanced(matrices: Floats) -> Floats:
    """In a basis where they stretch no direction much more than their products do in the mean."""
    form = unit = np.eye(matrices.shape[-1])
    for _ in range(60):
        form = (matrices.swapaxes(1, 2) @ form @ matrices).sum(axis=0)
        form = form / np.trace(form) + 1e-12 * unit
    root = np.linalg.cholesky(form).T
    return np.asarray(root @ matrices @ np.linalg.inv(root))


def _log_joint_radius(matrices: Floats, gap: float) -> tuple[float, float]:
    """Bounds on the fastest growth of their products.

    No product grows faster than that, and every long one starts with a short one whose norm does
    not. So a product is only carried on while its norm leaves room above the best growth seen.
    """
    size = matrices.shape[-1]
    products, logs, ceilings = np.eye(size)[None], np.zeros(1), np.full(1, np.inf)
    lower, work = -np.inf, 0.0
    for length in range(1, _LONGEST):
        products = (products[:, None] @ matrices).reshape(-1, size, size)
        norms = np.maximum(np.linalg.norm(products, 2, axis=(1, 2)), np.finfo(float).tiny)
        products /= norms[:, None, None]
        logs = np.repeat(logs, len(matrices)) + np.log(norms)
        ceilings = np.minimum(np.repeat(ceilings, len(matrices)), logs / length)
        radii = np.maximum(np.abs(np.linalg.eigvals(products)).max(axis=1), np.finfo(float).tiny)
        lower = max(lower, (logs + np.log(radii)).max() / length)
        work += len(products) * (size + 8) ** 3
        products, logs, ceilings = (a[ceilings > lower + gap] for a in (products, logs, ceilings))
        if not len(products) or work + len(products) * len(matrices) * size**3 > _WORK:
            break
    return lower, ceilings.max(initial=lower + gap)


def holder_exponent(wavelet: WaveletLike, *, dual: bool = False) -> Bounds:
    """Bracket the supremum of the exponents for which phi and psi are uniformly Lipschitz.

    Above a whole number k, they have k continuous derivatives. For finite filters on a line, the
    bounds come from a joint spectral radius, and are close. For other banks they come from the
    Sobolev exponent, and may be 0.5 apart, or 1 for a quincunx bank.

    Parameters
    ----------
    wavelet : str or bank
    dual : bool, optional
        Measure the analysis filters instead of the synthesis filters.

    Returns
    -------
    lower, upper : float
        The upper bound assumes that the shifts of phi are stable.

    Examples
    --------
    >>> from wavecore import measure
    >>> "{:.3f} to {:.3f}".format(*measure.holder_exponent("db2"))
    '0.548 to 0.550'
    """
    side, upper = Side.of(wavelet, dual), sobolev_exponent(wavelet, dual=dual)
    lower = max(lipschitz_bound(wavelet, dual=dual), upper - side.bank._dimensions / 2)
    if not side.bank._planar and (taps := side.taps) is not None:
        channels, unit = side.channels, math.log(side.channels)
        zeros, quotient = finite_quotient(taps[0], channels, max(upper, 0) + _SPARE_ZEROS)
        matrices = _balanced(_refinement_matrices(channels * quotient, channels))
        least, most = _log_joint_radius(matrices, _GAP * unit)
        lower, upper = max(lower, zeros - most / unit), min(upper, zeros - least / unit)
    return Bounds(float(min(lower, upper)), float(upper))
