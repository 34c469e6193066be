"""The Fourier transforms of phi and psi, as infinite products (Mallat, Theorem 7.2)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Floats, integer_in_range, real_vector
from ..banks.base import PlanarBank
from ..banks.given import WaveletLike
from ._regularity import refinable
from ._side import Side

_MOST_FREQUENCIES, _MOST_ON_A_PLANE = 1 << 16, 512
_REACH = 8 * np.pi
_BITS = 64  # by which the frequencies shrink before the next factor is 1, to rounding


def _on_a_line(side: Side, omega: Floats) -> Array:
    """Phi's, then each wavelet's. For finite filters, t is 0 at the first tap, as in `cascade`."""
    taps, channels = side.bank._taps, side.channels
    gain, coarser = side.responses(np.zeros(1))[0, 0], np.ones(omega.shape, complex)
    for j in range(math.ceil(_BITS / math.log2(channels)), 0, -1):
        spectra = side.responses(omega / float(channels) ** j) / gain * coarser
        coarser = spectra[0]
    delay = -taps.start / (channels - 1) if taps else 0
    return np.asarray(spectra * np.exp(-1j * delay * omega))


def _on_a_plane(bank: PlanarBank, dual: bool, omega: Floats) -> Array:
    """Two levels halve both axes. Psi sits on the odd site (1, 1) of the finer grid."""
    gain, coarser = bank._planar_responses(*np.zeros((2, 1)), synthesis=not dual)[0, 0], 1
    for j in range(_BITS, 0, -1):
        first, second = omega[:, None] / 2.0**j, omega / 2.0**j
        turned = bank._planar_responses(first - second, first + second, synthesis=not dual)
        plain = bank._planar_responses(first, second, synthesis=not dual)[0]
        spectra = turned * (plain * coarser / gain**2)
        coarser = spectra[0]
    spectra[1] *= np.exp(-1j * (first + second))
    return np.asarray(spectra)


def spectra(
    wavelet: WaveletLike, omega: int | ArrayLike = 257, *, dual: bool = False
) -> tuple[Floats, Array, Array]:
    """Evaluate the Fourier transforms of the functions that `wavecore.cascade` samples.

    Parameters
    ----------
    wavelet : str or bank
    omega : int or array_like, optional
        A number of points from -8 pi to 8 pi, or the frequencies in radians per unit of t. There
        may be up to 65536, or 512 for a quincunx bank.
    dual : bool, optional
        Measure the functions that analyse, not those that reconstruct.

    Returns
    -------
    omega : ndarray, shape (n,)
    phi, psi : ndarray of complex
        ``integral(f(t) * exp(-1j * omega * t))``, so that phi's is 1 at 0. With M > 2 channels,
        `psi` has M - 1 rows. For a quincunx bank both are (n, n), with `omega` on both axes. For a
        dual tree, they are those of the real tree plus j times the other.

    Examples
    --------
    >>> import numpy as np
    >>> from wavecore import measure
    >>> omega, phi, psi = measure.spectra("haar", [0, np.pi, 2 * np.pi])
    >>> (np.pi * abs(phi)).round(9), (np.pi * abs(psi)).round(9)
    (array([3.14159265, 2.        , 0.        ]), array([0., 2., 2.]))
    """
    side = refinable(wavelet, dual)
    most = _MOST_ON_A_PLANE if side.bank._planar else _MOST_FREQUENCIES
    if np.isscalar(omega):
        omega = np.linspace(-_REACH, _REACH, integer_in_range("omega, as a count,", omega, 2, most))
    frequencies = real_vector("omega", omega, most)
    if planar := side.bank._planar:
        values = _on_a_plane(planar, side.dual, frequencies)
    elif trees := side.bank._trees:
        real, imag = (_on_a_line(Side(tree, side.dual), frequencies) for tree in trees)
        values = real + 1j * imag
    else:
        values = _on_a_line(side, frequencies)
    return frequencies, values[0], values[1] if len(values) == 2 else values[1:]
