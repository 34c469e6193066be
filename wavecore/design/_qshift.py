"""Dual trees whose banks are each other's reverse.

Kingsbury, "Design of Q-shift complex wavelets for image processing using frequency domain energy
minimization". The taps here are our own solution of that problem.

Interleaving a low-pass filter with its reverse gives a symmetric filter at twice the rate. If that
passes little above a third of its band, the two are samples of one smooth curve, a quarter of a
sample to either side of its centre; and so they are half a sample apart.
"""

import numpy as np

from .._checks import Floats, as_integer, integer_in_range
from ..banks import DualTreeBank, FilterBank
from ..banks.given import WaveletLike, as_bank
from ._least_squares import constrained_minimum

MAX_TAPS = 24
_STOP_BAND_EDGE = 0.36 * np.pi


def qshift(taps: int, moments: int = 1, *, first: WaveletLike = "sym4") -> DualTreeBank:
    """Design a dual tree of two orthogonal banks that are mirror images of each other.

    Its complex wavelet has a symmetric envelope, centred on its coefficient. ``qshift10`` and
    ``qshift14`` have the default options.

    Parameters
    ----------
    taps : int
        The length of the filters: even, from 6 to 24.
    moments : int, optional
        The number of vanishing moments, from 1 to ``(taps - 2) // 2`` and at most 4.
    first : str or FilterBank, optional
        The bank of the first level, which does most of the work and needs no special phase. The
        default has eight taps and is orthogonal, which keeps the frame tight. With a shorter one,
        the next two levels depend about twice as much on a shift of the signal.

    Returns
    -------
    DualTreeBank

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.qshift(10)
    <DualTreeBank: 10 taps, 8 at the first level>
    """
    taps = as_integer("taps", taps)
    if taps % 2 or not 6 <= taps <= MAX_TAPS:
        raise ValueError(f"taps must be even and from 6 to {MAX_TAPS}, got {taps}")
    moments = integer_in_range(f"moments for {taps} taps", moments, 1, min(taps // 2 - 1, 4))
    if not isinstance(first_bank := as_bank(first)._filters, FilterBank):
        raise TypeError(f"first must be a two-channel bank of finite filters, got {first!r}")

    n = np.arange(taps)
    offsets = 2 * n - taps + 0.5  # from the centre of the interleaved filter
    stop_band = np.cos(np.outer(offsets, np.linspace(_STOP_BAND_EDGE, np.pi, 8 * taps)))
    polynomials = np.linalg.qr(np.vander(offsets / taps, moments))[0] * (-1.0) ** n[:, None]

    def conditions(h: Floats) -> Floats:
        products = np.correlate(h, h, "full")[taps - 1 :: 2]
        return np.concatenate([products - (n[::2] == 0), h @ polynomials])

    ideal = np.sinc(offsets / 4) * np.cos(np.pi * offsets / (2 * taps + 2)) / np.sqrt(2)
    low = constrained_minimum(lambda h: np.linalg.norm(h @ stop_band).item(), conditions, ideal)
    real, imag = (FilterBank._from_low_pass(h[::-1], h) for h in (low[::-1], low))
    return DualTreeBank(real, imag, first_bank)
