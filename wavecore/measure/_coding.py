"""How well a tree of banks compacts the energy of a first-order autoregressive source."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._checks import Floats, integer_in_range, real_in_range
from ..banks import compaction
from ..banks.aliasing import checked_correlation
from ..banks.given import WaveletLike
from . import _planar
from ._side import Side

MAX_LEVEL = 32
MAX_CORRELATION = 0.999999  # nearer 1, the details' variances drown in rounding error


def log_variances(sides: list[Side], correlation: float) -> Floats:
    """log10 of each channel's variance after each of `sides` in turn, for a unit source."""
    channels, reach = sides[0].channels, max(side.period for side in sides) // 2
    powers = {side: np.abs(side.spectra(2 * reach)) ** 2 for side in set(sides)}
    lags = np.abs(np.arange(-reach, (channels + 1) * reach))
    covariance, scale, rows = correlation ** np.arange(reach + 1), 0.0, []
    for side in sides:
        filters = np.fft.fftshift(np.fft.irfft(powers[side]), axes=1)
        # Past the filters' reach the covariance stays geometric, so a few lags describe it all.
        extended = covariance[np.minimum(lags, reach)] * correlation ** np.maximum(lags - reach, 0)
        windows = sliding_window_view(extended, 2 * reach)[::channels]
        rows.append(scale + np.log10(filters @ windows[0]))
        covariance = windows @ filters[0]
        covariance, scale = covariance / covariance[0], rows[-1][0]
        correlation **= channels
    return np.array(rows)


def coding_gain(wavelet: WaveletLike, level: int = 1, *, correlation: float = 0.95) -> float:
    """Compute the gain over direct quantization, at high rates, for an AR(1) source.

    This is Katto and Yasuda's form, which holds for biorthogonal banks: each band's variance is
    multiplied by the energy of its synthesis filter, and the source's variance is divided by the
    geometric mean of these products over all coefficients.

    For a quincunx bank the source is an image with covariance ``correlation ** distance``, so its
    gain is not comparable with that of a bank on a line. It may have up to 10 levels.

    Parameters
    ----------
    wavelet : str or bank
    level : int, optional
        How many times the low-pass band is split, from 1 to 32.
    correlation : float, optional
        Between neighbouring samples, from -0.999999 to 0.999999.

    Returns
    -------
    float
        In dB.

    Examples
    --------
    >>> from wavecore import measure
    >>> round(measure.coding_gain("haar", 3), 2)
    7.94
    """
    synthesis, analysis = Side.both(wavelet)
    if planar := analysis.bank._planar:
        level = integer_in_range("level", level, 1, compaction.MAX_LEVEL)
        return _planar.coding_gain(planar, level, checked_correlation(correlation))
    level = integer_in_range("level", level, 1, MAX_LEVEL)
    correlation = real_in_range("correlation", correlation, -MAX_CORRELATION, MAX_CORRELATION)
    # A filter's energy is the variance that it gives to white noise.
    logs = log_variances([analysis] * level, correlation) + log_variances([synthesis] * level, 0)
    shares = float(analysis.channels) ** -np.arange(1, level + 1)
    return float(-10 * (shares @ logs[:, 1:].sum(axis=1) + shares[-1] * logs[-1, 0]))
