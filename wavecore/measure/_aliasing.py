"""How much aliasing each branch of a quincunx bank carries."""

import numpy as np

from ..banks.aliasing import aliasing_forms, checked_correlation
from ..banks.given import WaveletLike, as_bank
from . import _planar


def aliasing_energy(bank: WaveletLike, correlation: float = 0.95) -> tuple[float, float]:
    """Compute the variance of the aliased part of each branch's output.

    The two parts cancel, until one band is quantized or dropped. The image has unit variance, and
    covariance ``correlation ** distance``. How the gain is split between analysis and synthesis
    makes no difference.

    Parameters
    ----------
    bank : str, QuincunxBank or QuincunxAllpassBank
    correlation : float, optional
        Between neighbouring pixels, from 0 to 0.999999.

    Returns
    -------
    low, high : float
        For the low-pass branch and for the high-pass one.

    Examples
    --------
    >>> from wavecore import measure
    >>> round(sum(measure.aliasing_energy("qx5.3")), 6)
    0.017433
    """
    given = as_bank(bank)
    if (planar := given._planar) is None:
        raise TypeError(
            f"bank must be a QuincunxBank, a QuincunxAllpassBank or the name of one, got {given!r}"
        )
    if (product := planar._analysis_product) is None:
        spectrum = _planar.on_torus(planar, dual=True).prod(axis=0).conj()
        product = np.fft.fftshift(np.fft.ifft2(spectrum).real)
    low, high = aliasing_forms(product[np.newaxis], checked_correlation(correlation))
    return low.item(), high.item()
