"""What the channels pass and what they stop."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Floats, integer_in_range, real_in_range, real_vector
from ..banks.given import WaveletLike
from . import _planar
from ._side import Side

MAX_RESPONSES = 1 << 22
_OVERSAMPLING = 16  # of the period: 32 points on a side lobe find its peak to 0.01 dB
_SMALLEST_GRID = 1 << 14


def frequency_response(
    wavelet: WaveletLike, omega: int | ArrayLike = 512, *, dual: bool = False
) -> tuple[Floats, Array]:
    """Evaluate ``sum(weight[n] * exp(-1j * omega * n))`` for each channel.

    ``weight[n]`` links coefficient k to sample ``M * k + n``, so the two sides of an orthogonal
    bank have the same responses.

    Parameters
    ----------
    wavelet : str or bank
    omega : int or array_like, optional
        A number of points from 0 to pi inclusive, or the frequencies in radians per sample.
        There may be up to ``2**22 / M``, or 1024 for a quincunx bank.
    dual : bool, optional
        Measure the analysis filters instead of the synthesis filters.

    Returns
    -------
    omega : ndarray, shape (n,)
    responses : ndarray of complex, shape (M, n)
        For a quincunx bank the shape is (2, n, n), with `omega` on both axes.

    Examples
    --------
    >>> from wavecore import measure
    >>> omega, responses = measure.frequency_response("db4", 3)
    >>> (abs(responses) ** 2).round(12)
    array([[2., 1., 0.],
           [0., 1., 2.]])
    """
    side = Side.of(wavelet, dual)
    planar = side.bank._planar
    most = _planar.MAX_FREQUENCIES if planar else MAX_RESPONSES // side.channels
    if np.isscalar(omega):
        omega = np.linspace(0, np.pi, integer_in_range("omega, as a count,", omega, 2, most))
    frequencies = real_vector("omega", omega, most)
    if planar:
        return frequencies, _planar.responses(planar, frequencies, side.dual)
    return frequencies, side.responses(frequencies)


def stop_band(wavelet: WaveletLike, transition: float, *, dual: bool = False) -> float:
    """Find the largest gain of any channel further than ``transition / 2`` from its ideal band.

    The ideal band of channel c runs from ``c * pi / M`` to ``(c + 1) * pi / M``. For a quincunx
    bank, the edge is the diamond where ``abs(w1) + abs(w2)`` is pi.

    Parameters
    ----------
    wavelet : str or bank
    transition : float
        The width left free around each band edge, from 0 to pi radians per sample.
    dual : bool, optional
        Measure the analysis filters instead of the synthesis filters.

    Returns
    -------
    float
        In dB, relative to the channel's peak within its band. Lower is better.

    Examples
    --------
    >>> import numpy as np
    >>> from wavecore import measure
    >>> round(measure.stop_band("haar", np.pi / 3), 2)
    -6.02
    """
    side = Side.of(wavelet, dual)
    transition = real_in_range("transition", transition, 0, np.pi)
    if planar := side.bank._planar:
        return _planar.stop_band(planar, transition, side.dual)
    period = side.period * max(_OVERSAMPLING, _SMALLEST_GRID // side.period)
    omega = np.linspace(0, np.pi, period // 2 + 1)
    edges = np.linspace(0, np.pi, side.channels + 1)
    # The worst gain is often at the very limit of the stop band, which is not on the grid.
    limits = np.array([edges[:-1] - transition / 2, edges[1:] + transition / 2])
    at_limits = np.abs(side.responses(limits.ravel())).reshape(-1, *limits.shape)
    at_limits *= (limits >= 0) & (limits <= np.pi)
    at_limits[0, 0, 0] = at_limits[-1, 1, -1] = 0  # 0 and pi are not edges between bands
    worst, width = 0.0, period // (2 * side.channels)
    for c, gain in enumerate(np.abs(side.spectra(period))):
        below, above = limits[:, c]
        stopped = gain[(omega < below) | (omega > above)].max(initial=at_limits[c, :, c].max())
        worst = max(worst, stopped / gain[c * width : (c + 1) * width + 1].max())
    return float(20 * np.log10(worst)) if worst else -np.inf
