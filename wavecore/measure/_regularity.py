"""Vanishing moments, smoothness and stability (Mallat, Theorems 7.2, 7.6 and 7.14)."""

import numpy as np

from .._algebra import moments
from .._algebra.alignment import EXACT_ENOUGH
from .._algebra.refinement import no_scaling_function, transition_matrix
from .._checks import Floats, warn
from ..banks.given import WaveletLike
from . import _planar
from ._filters import reconstruction_error
from ._side import Side
from ._zeros import OFFSETS, finite_quotient, has_scaling_function, order_of_zero, sampled_quotient

_STEPS = 3 << 12  # from 0 to pi, taking in 2 pi / 3, where most filters are at their worst
_PEAK_GRID = 1 << 18
_MAX_ITERATIONS = 500
_ACCURACY = 1e-3
_MARGIN = 1e-5  # an unstable bank's exponent may be exactly 0


def vanishing_moments(wavelet: WaveletLike, *, dual: bool = False) -> float:
    """Count the degrees of polynomial to which every wavelet is orthogonal.

    By default these are the moments of psi. It is those of its dual, with ``dual=True``, that make
    the details of a polynomial vanish: ``bior2.4`` has 4 by default, and 2 on the dual side.

    Parameters
    ----------
    wavelet : str or bank
    dual : bool, optional
        Measure the analysis filters instead of the synthesis filters.

    Returns
    -------
    int or inf
        A moment counts as zero if a change of 1e-8 in the taps would make it so.

    Examples
    --------
    >>> from wavecore import measure
    >>> [measure.vanishing_moments(name) for name in ("db7", "coif2", "battle3", "meyer")]
    [7, 4, 4, inf]
    """
    side = Side.of(wavelet, dual)
    if planar := side.bank._planar:
        return _planar.vanishing_moments(planar, side.dual)
    if fraction := side.bank._fraction:
        return moments.vanishing_moments(fraction[0][1:])
    if (taps := side.taps) is None:
        return min(order_of_zero(gains)[0] for gains in np.abs(side.responses(OFFSETS)[1:]))
    return moments.vanishing_moments(taps[1:])


def _log_radius(log_gain: Floats, channels: int) -> float:
    """The log of the transition operator's spectral radius, from ``log(abs(l))`` on a fine grid.

    The operator is positive, so the power method can work on logarithms, whatever their range.
    """
    omega = np.linspace(0, np.pi, _STEPS + 1)
    period = 2 * channels * _STEPS
    sources = np.arange(_STEPS + 1) + 2 * _STEPS * np.arange(channels)[:, None]
    sources = np.minimum(sources, period - sources)
    weights, at = 2 * log_gain[sources], 2 * np.pi * sources / period
    logs = np.zeros(omega.size)
    for _ in range(_MAX_ITERATIONS):
        image = np.logaddexp.reduce(weights + np.interp(at, omega, logs))
        growth = image.max() - logs.max()
        # The mean with the last iterate damps the eigenvalue near -radius that 2 pi / 3 brings.
        previous, logs = logs, np.logaddexp(logs, image - growth)
        logs -= logs.max()
        if np.abs(np.exp(logs) - np.exp(previous)).max() < 1e-10:
            break
    return float(growth)


def _sobolev(side: Side, most: float) -> float:
    """The Sobolev exponent or `most`, whichever is less, by dividing out at most so many zeros."""
    if planar := side.bank._planar:
        return min(_planar.sobolev_exponent(planar, side.dual), most)
    channels = side.channels
    zeros: float
    if (taps := side.taps) is None:
        zeros, log_gain = sampled_quotient(side, channels * _STEPS + 1, most)
        log_radius = _log_radius(log_gain, channels)
    else:
        zeros, quotient = finite_quotient(taps[0], channels, most)
        matrix = transition_matrix(channels * quotient, channels)
        log_radius = np.log(np.abs(np.linalg.eigvals(matrix)).max())
    return float(zeros - log_radius / (2 * np.log(channels)))


def refinable(wavelet: WaveletLike, dual: bool) -> Side:
    """The side that a user's arguments mean, which must have a scaling function."""
    side = Side.of(wavelet, dual)
    if not has_scaling_function(side):
        raise no_scaling_function(side.bank)
    return side


def sobolev_exponent(wavelet: WaveletLike, *, dual: bool = False) -> float:
    """Find the supremum of the s for which phi has s derivatives of finite energy.

    It comes from the spectral radius of the transition operator, once the low-pass filter's zeros
    at the aliasing frequencies are divided out. If the shifts of phi are not stable, it is only
    a lower bound.

    Parameters
    ----------
    wavelet : str or bank
    dual : bool, optional
        Measure the analysis filters instead of the synthesis filters.

    Returns
    -------
    float
        Above 0, phi has finite energy; above ``k + 0.5``, it has k continuous derivatives. For a
        quincunx bank that takes ``k + 1``, and the result is good to about 0.01, up to 7.

    Warns
    -----
    UserWarning
        If rounding error shows in the third decimal, as it does from about ``db70``.

    Examples
    --------
    >>> from wavecore import measure
    >>> round(measure.sobolev_exponent("db3"), 3)
    1.415
    """
    side = refinable(wavelet, dual)
    if side.bank._planar or side.taps is None:
        return _sobolev(side, np.inf)
    # Each division magnifies the rounding of the taps, so go only a little past the exponent.
    most = 4
    while (exponent := _sobolev(side, most)) > most - 0.25:
        most += most // 8 + 1
    # In exact arithmetic, more divisions would change nothing.
    if max(abs(_sobolev(side, most + extra) - exponent) for extra in (1, 2)) > _ACCURACY:
        warn(f"the taps of {side.bank!r} have too few digits to fix its Sobolev exponent")
    return exponent


def lipschitz_bound(wavelet: WaveletLike, *, dual: bool = False) -> float:
    """Compute Tchamitchian's bound: phi and psi are uniformly Lipschitz for any smaller exponent.

    It is ``p - 1 - log(B) / log(M)``, where the low-pass filter has p zeros at each aliasing
    frequency and B is its peak gain without them, relative to that at 0. It is seldom sharp;
    see `holder_exponent`. For a quincunx bank it is the Sobolev exponent less 1.

    Parameters
    ----------
    wavelet : str or bank
    dual : bool, optional
        Measure the analysis filters instead of the synthesis filters.

    Returns
    -------
    float

    Examples
    --------
    >>> from wavecore import measure
    >>> round(measure.lipschitz_bound("db2"), 4)
    0.2075
    """
    side = refinable(wavelet, dual)
    if side.bank._planar:
        return _sobolev(side, np.inf) - 1
    zeros: float
    if (taps := side.taps) is None:
        zeros, log_gain = sampled_quotient(side, side.channels * _STEPS + 1, np.inf)
        log_peak = log_gain.max()
    else:
        zeros, quotient = finite_quotient(taps[0], side.channels, np.inf)
        log_peak = np.log(np.abs(np.fft.rfft(quotient, _PEAK_GRID)).max())
    return float(zeros - 1 - log_peak / np.log(side.channels))


def is_stable(wavelet: WaveletLike) -> bool:
    """Tell whether the wavelets and their duals are biorthogonal Riesz bases.

    They are if the bank reconstructs to 1e-8 and, on both sides, the transition operator has a
    simple eigenvalue 1 and all others inside the unit circle. How the filters share their gain
    does not matter.

    Parameters
    ----------
    wavelet : str or bank

    Returns
    -------
    bool

    Examples
    --------
    >>> from wavecore import measure
    >>> measure.is_stable("bior3.3"), measure.is_stable("bior3.1")
    (True, False)
    """
    sides = Side.both(wavelet)
    # Dividing out one zero removes the eigenvalue 1, and the exponent then speaks for the others.
    return reconstruction_error(sides[0].bank) <= EXACT_ENOUGH and all(
        has_scaling_function(side) and _sobolev(side, most=1) > _MARGIN for side in sides
    )
