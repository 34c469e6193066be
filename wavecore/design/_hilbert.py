"""Approximate Hilbert pairs (Bae and Kim, after Selesnick).

The low-pass filters are Q (1 + 1/z)^K D, and the same with D reversed. They differ by an allpass
filter, which D makes a delay of about half a sample, and Q makes both orthogonal.
"""

import math

import numpy as np

from .._checks import Array, integer_in_range, one_of
from ..banks import DualTreeBank, FilterBank
from ..banks.dual_tree import aligned_trees
from . import _factors, _precise
from ._precise import Context, Number

MAX_ORDER = 16
MAX_PROTOTYPE_ORDER = 64
_SHORTLIST = 8  # of nearly linear phases; each is tried in both directions of time
_SWING_LEVEL = 5
_TOLERABLE_SWING = 0.25


def _denominator(mp: Context, order: int, prototype_order: int, truncation: str) -> Array:
    """The first taps of Thiran's flat-delay denominator of `prototype_order`."""
    delay = mp.mpf(1) / 2 + (prototype_order - order) * (truncation == "centered")
    rising = [mp.rf(delay - prototype_order, n) / mp.rf(delay + 1, n) for n in range(order + 1)]
    return np.array([(-1) ** n * math.comb(prototype_order, n) * r for n, r in enumerate(rising)])


def _half_band_complement(mp: Context, taps: Array) -> Array:
    """The R of least degree, in cos(w), that makes the power of `taps` a half-band filter."""
    degree = taps.size - 1
    lags = np.convolve(taps, taps[::-1])[degree:]
    power = np.polynomial.chebyshev.cheb2poly(np.concatenate([lags[:1], 2 * lags[1:]]))
    # A half-band filter is a constant plus odd powers of cos(w).
    padded = np.concatenate([power, np.zeros(degree, object)])
    even_powers = padded[2 * np.arange(degree)[:, None] - np.arange(degree)]
    return np.array(list(mp.lu_solve(even_powers.tolist(), mp.unitvector(degree, 1))))


def _roots_of_q(mp: Context, taps: Array) -> list[Number]:
    cosines = _precise.roots(mp, _half_band_complement(mp, taps))
    if any(u.imag == 0 and abs(u) <= 1 for u in cosines):
        raise ValueError(
            "no orthogonal filter has this allpass factor; lower prototype_order, or raise order"
        )
    return [(1 - u) / 2 for u in reversed(cosines)]


def _swing(real: FilterBank, imag: FilterBank) -> float:
    """How much the energy of a deep level varies with the position of an impulse."""
    period = 2**_SWING_LEVEL
    energies = np.zeros(period)
    for delay, filters in enumerate(aligned_trees(real, imag)[0]):
        wavelet = real.rec_lo
        for level in range(1, _SWING_LEVEL):
            taps = filters[2 if level + 1 < _SWING_LEVEL else 3]
            wavelet = np.convolve(wavelet, np.kron(taps, np.eye(1, 2**level)[0]))
        energies += np.bincount((delay + np.arange(wavelet.size)) % period, wavelet**2)
    return float(np.ptp(energies) / energies.mean())


def _candidate_sides(roots: list[Number], phase: str) -> list[str]:
    if phase == "min":
        return ["i" * len(roots)]
    choices = _factors.most_linear_phases(roots, _SHORTLIST, np.pi / 2)
    mirror = str.maketrans("io", "oi")
    return [sides for choice in choices for sides in (choice, choice.translate(mirror))]


def hilbert_pair(
    moments: int,
    order: int,
    *,
    prototype_order: int | None = None,
    truncation: str = "centered",
    phase: str = "mid",
) -> DualTreeBank:
    """Design two orthogonal banks of 2(K + N) taps whose wavelets are nearly a Hilbert pair.

    ``hilbertK.N`` is the design with default options, and ``hilbert`` has K = N = 4 and M = 5.

    Parameters
    ----------
    moments : int
        K, the number of vanishing moments, from 1 to 16.
    order : int
        N, the order of the allpass filter between the trees, from 1 to 16. A higher one leaves
        less at negative frequencies.
    prototype_order : int, optional
        M, from N (the default) to 64: the order of the flat-delay filter whose first N + 1
        coefficients are kept. N + 1 is usually best.
    truncation : {"centered", "paper"}, optional
        Whether the prototype is designed so that the delay is half a sample after the cut, or
        before it. With ``"paper"``, zeros pad the filters to bring the trees back in line.
    phase : {"mid", "min"}, optional
        Of the factor that the filters share. ``"mid"`` is nearly linear, which gives a compact,
        centred envelope. Among the sixteen most linear, it prefers one with which the energy of a
        level varies by under 25% as an impulse moves.

    Returns
    -------
    DualTreeBank

    See Also
    --------
    wavecore.measure.analyticity : How good the pair is.

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.design.hilbert_pair(4, 2, phase="min").real.rec_lo[:3]
    array([0.105513  , 0.49778792, 0.76427077])
    """
    moments = integer_in_range("moments", moments, 1, MAX_ORDER)
    order = integer_in_range("order", order, 1, MAX_ORDER)
    longer = order if prototype_order is None else prototype_order
    longer = integer_in_range("prototype_order", longer, order, MAX_PROTOTYPE_ORDER)
    one_of("truncation", truncation, ("centered", "paper"))
    one_of("phase", phase, ("mid", "min"))

    mp = _precise.context(_precise.digits_for(2 * (moments + order)))
    d, zeros_at_pi = _denominator(mp, order, longer, truncation), _precise.binomial(moments)
    roots = _roots_of_q(mp, _precise.product([zeros_at_pi, d]))

    def trees(sides: str) -> list[FilterBank]:
        shared = _precise.product([zeros_at_pi, _factors.spectral_factor(roots, sides)])
        lows = [_precise.low_pass(mp, _precise.product([shared, taps])) for taps in (d, d[::-1])]
        return [FilterBank._from_low_pass(taps[::-1], taps) for taps in lows]

    pairs = [trees(sides) for sides in _candidate_sides(roots, phase)]
    real, imag = next((pair for pair in pairs if _swing(*pair) < _TOLERABLE_SWING), pairs[0])
    is_named = (longer, phase) == (order, "mid")
    return DualTreeBank(real, imag, name=f"hilbert{moments}.{order}" if is_named else None)
