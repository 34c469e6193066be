"""How much aliasing a bank makes when it splits an image."""

from collections.abc import Sequence

import numpy as np

from ..banks.aliasing import aliasing_forms, checked_correlation
from ..banks.compaction import image_covariance
from ..banks.given import WaveletLike, as_bank
from . import _planar
from ._side import Side

_MOST_LAGS = 2048


def _checked_pair(correlation: float | Sequence[float]) -> tuple[float, float]:
    values = list(correlation) if np.iterable(correlation) else [correlation] * 2
    if len(values) != 2:
        raise ValueError(f"correlation must be a number, or a pair of them, got {correlation!r}")
    vertical, horizontal = map(checked_correlation, values)
    return vertical, horizontal


def _separable(analysis: Side, synthesis: Side, correlations: tuple[float, float]) -> float:
    """Along one axis, the branch has a part that stays at its frequency, and M - 1 that move."""
    channels, period = analysis.channels, 2 * analysis.period
    taken, given = (
        np.abs(np.fft.fft(np.fft.irfft(side.spectra(period)[0]))) ** 2
        for side in (analysis, synthesis)
    )
    all_shifts = np.tile(given.reshape(channels, -1).sum(axis=0), channels)
    lags = np.arange(min(period // 2, _MOST_LAGS))
    # Each lag stands for its negative too.
    kept, moved = (
        np.fft.ifft(taken * power).real[: lags.size] * np.where(lags, 2, 1) / channels**2
        for power in (given, all_shifts - given)
    )
    covariance = image_covariance(lags, correlations)
    return float(moved @ covariance @ (kept + moved) + kept @ covariance @ moved)


def aliasing_energy(
    bank: WaveletLike, correlation: float | Sequence[float] = 0.95
) -> tuple[float, float]:
    """Compute the variance of the aliased part of the low-pass branch, for one level of an image.

    The other branches cancel it, until a band is quantized or dropped. The image has unit variance,
    and covariance ``correlation ** distance``. How the gain is split between analysis and synthesis
    makes no difference.

    Parameters
    ----------
    bank : str or bank
        A quincunx bank, or any other, which is then applied along both axes.
    correlation : float or (float, float), optional
        Between neighbouring pixels, from 0 to 0.999999. A pair gives the vertical one and the
        horizontal one, and the covariance then falls with a distance that is stretched to suit.

    Returns
    -------
    direct, exchanged : float
        For the bank as it is, and with its analysis and synthesis filters exchanged. Their sum is
        small only if both low-pass filters are good ones.

    Examples
    --------
    >>> from wavecore import measure
    >>> round(sum(measure.aliasing_energy("qx5.3")), 6)
    0.017433
    """
    given, correlations = as_bank(bank), _checked_pair(correlation)
    if (planar := given._planar) is None:
        synthesis, analysis = Side.both(given)
        return (
            _separable(analysis, synthesis, correlations),
            _separable(synthesis, analysis, correlations),
        )
    if (product := planar._analysis_product) is None:
        spectrum = _planar.on_torus(planar, dual=True).prod(axis=0).conj()
        product = np.fft.fftshift(np.fft.ifft2(spectrum).real)
    direct, exchanged = aliasing_forms(product[np.newaxis], correlations)
    return direct.item(), exchanged.item()
