"""The aliasing energy of a quincunx bank, as quadratic forms that design and measure share."""

import numpy as np

from .._checks import Floats, real_in_range
from .compaction import image_covariance
from .quincunx import odd_sites

MAX_CORRELATION = 0.999999  # nearer 1, the energy of the low branch drowns in rounding error


def checked_correlation(correlation: float) -> float:
    """A correlation that the isotropic model allows."""
    return real_in_range("correlation", correlation, 0, MAX_CORRELATION)


def aliasing_forms(products: Floats, correlations: tuple[float, float]) -> tuple[Floats, Floats]:
    """The Gram matrices of both terms of the aliasing energy, for a stack of centred squares.

    The aliased part of the low branch is the image filtered by half the convolution of dec_lo and
    dec_hi. With analysis and synthesis exchanged, that filter is modulated. If the convolution is a
    weighted sum of `products`, the two variances are these quadratic forms in the weights.
    """
    size = products.shape[-1]
    period = 2 * size - 1  # no lag wraps round
    lags = np.fft.ifftshift(np.arange(1.0 - size, size))
    power = np.fft.fft2(image_covariance(lags, correlations)).real.ravel() / period**2

    def form(filters: Floats) -> Floats:
        spectra = np.fft.fft2(filters / 2, (period, period)).reshape(len(filters), -1)
        return np.asarray(((spectra * power) @ spectra.conj().T).real)

    return form(products), form(np.where(odd_sites(size), -products, products))
