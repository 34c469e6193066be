"""Orthogonal wavelets with infinite filters, by their responses from 0 to pi (Mallat, 7.2.2)."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from .._checks import Floats, integer_in_range
from .._pickles import public
from ..banks import SpectralBank

MAX_SPLINE_DEGREE = 30


@public("wavecore.design")
def _shannon(omega: Floats) -> Floats:
    # The band edge is its own alias, so it must take exactly half the power.
    distance = np.pi / 2 - omega
    return np.asarray(np.sqrt(1 + np.sign(distance) * (np.abs(distance) > 1e-14)))


@public("wavecore.design")
def _meyer(omega: Floats) -> Floats:
    # Daubechies' x^4 (35 - 84x + 70x^2 - 20x^3), about its centre, where its symmetry is exact.
    u = np.clip(3 - 6 * omega / np.pi, -1, 1)
    rise = 0.5 + u * np.polyval([-5, 21, -35, 35], u * u) / 32
    return np.asarray(np.sqrt(2) * np.sin(np.pi / 2 * rise))


@cache
def _spline_correlation(degree: int) -> "np.polynomial.Polynomial":
    """The sum of a B-spline's squared spectrum over all aliases, as a polynomial in cos(w/2).

    Its coefficients are all positive, so it keeps its accuracy at any degree.
    """
    u = np.polynomial.Polynomial([0, 1])
    correlation = u**0
    for n in range(2, 2 * degree + 2):
        correlation = (1 - u**2) * correlation.deriv() / n + u * correlation
    return correlation


@public("wavecore.design")
@dataclass(frozen=True)
class _BattleLemarie:
    degree: int

    def __call__(self, omega: Floats) -> np.ndarray:
        correlation = _spline_correlation(self.degree)
        passed, aliased = (
            u ** (2 * self.degree + 2) * correlation(u)
            for u in (np.sin((np.pi - omega) / 2), np.sin(omega / 2))
        )
        gain = np.sqrt(2 * passed / (passed + aliased))
        return np.asarray(gain if self.degree % 2 else gain * np.exp(-0.5j * omega))


def shannon() -> SpectralBank:
    """Design the ideal half-band split, ``shannon``, whose scaling function is a sinc.

    Returns
    -------
    SpectralBank

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.shannon().response([1.5, 1.6]).real
    array([1.41421356, 0.        ])
    """
    return SpectralBank(_shannon, "shannon")


def meyer() -> SpectralBank:
    """Design the Meyer wavelet, ``meyer``: band-limited, with a smooth edge from pi/3 to 2 pi/3.

    Returns
    -------
    SpectralBank

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.meyer().response([1.0, 2.1]).real
    array([1.41421356, 0.        ])
    """
    return SpectralBank(_meyer, "meyer")


def battle_lemarie(degree: int) -> SpectralBank:
    """Design the orthogonal spline wavelet of a given degree, such as ``battle3``.

    Parameters
    ----------
    degree : int
        From 0, which is Haar, to 30. The wavelet has ``degree + 1`` vanishing moments.

    Returns
    -------
    SpectralBank

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.battle_lemarie(1).truncated(0.1).rec_lo.round(4)
    array([0.3973, 0.8176, 0.3973, 0.    ])
    """
    degree = integer_in_range("degree", degree, 0, MAX_SPLINE_DEGREE)
    return SpectralBank(_BattleLemarie(degree), f"battle{degree}")
