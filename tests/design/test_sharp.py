"""The equiripple orthogonal design against a linear programme and its defining equations."""

import decimal
import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.signal
from numpy.testing import assert_allclose
from scipy.optimize import linprog

import wavecore as wc
from wavecore.design import daubechies, sharp_orthogonal

WIDEST = np.nextafter(np.pi, 0)


def stop_band(transition, points):
    return np.linspace((np.pi + transition) / 2, np.pi, points)


def gain(bank, w):
    return np.abs(np.polyval(bank.rec_lo, np.exp(1j * w))) / np.sqrt(2)


def least_squared_peak(taps, p, transition):
    """Minimise the peak of c^p (Bezout(s) + s^p sum of a[n] cos(nw) over odd n), on a grid.

    Here c = cos^2(w/2) and s = 1 - c. The sign is asked of the bracket, which shows it even at pi.
    """
    stop = stop_band(transition, 2000)
    w = np.append(stop, np.linspace(0, stop[0], 200, endpoint=False))
    c, s = np.cos(w / 2) ** 2, np.sin(w / 2) ** 2
    fixed = sum(math.comb(p - 1 + k, k) * s**k for k in range(p))
    free = s[:, None] ** p * np.cos(np.outer(w, np.arange(1, taps - 2 * p, 2)))
    non_negative = np.column_stack([-free, 0 * w])
    below_peak = np.column_stack([c[:, None] ** p * free, -np.ones(w.size)])[: stop.size]
    result = linprog(
        np.append(0 * free[0], 1),
        A_ub=np.vstack([non_negative, below_peak]),
        b_ub=np.append(fixed, -(c**p * fixed)[: stop.size]),
        bounds=(None, None),
    )
    return result.fun


@pytest.mark.parametrize(
    ("taps", "moments", "transition"),
    [(6, 1, 1.0), (8, 1, 0.5), (12, 3, 0.8), (16, 2, 0.02), (24, 4, 0.4), (24, 5, 0.4)],
)
def test_peak_is_the_optimum_of_a_linear_programme(taps, moments, transition):
    peak = gain(sharp_orthogonal(taps, moments, transition), stop_band(transition, 2000)).max()
    # A grid relaxes the problem, by the square of the phase that a ripple turns in half a step.
    slack = (taps * np.pi / 2 / 2000 / 2) ** 2
    assert 0 <= 1 - least_squared_peak(taps, moments, transition) / peak**2 < slack


@pytest.mark.parametrize(
    ("taps", "moments", "transition"), [(10, 1, 2.0), (24, 4, 0.6), (40, 7, 0.02), (64, 2, 0.3)]
)
def test_stop_band_has_equal_peaks_between_zeros(taps, moments, transition):
    bank = sharp_orthogonal(taps, moments, transition)
    edge, notches = (np.pi + transition) / 2, (taps // 2 - moments) // 2
    w = stop_band(transition, 4000)
    g = gain(bank, w)
    g[g < 1e-12] = 0  # Rounding makes ripples of its own near pi.
    turns = 1 + np.flatnonzero(np.diff(g)[:-1] * np.diff(g)[1:] < 0)
    assert turns.size == 2 * notches
    for n, turn in enumerate(turns):
        centre, width = w[turn], w[1] - w[0]
        for _ in range(8):
            near = centre + width * np.linspace(-1, 1, 101)
            centre, width = near[np.argmax(-((-1) ** n) * gain(bank, near))], width / 50
        assert_allclose(gain(bank, centre), n % 2 * gain(bank, edge), rtol=0, atol=1e-14)


# The longest take seconds each to design, so they share out the transitions.
@pytest.mark.parametrize(
    ("taps", "moments", "transition"),
    [
        *(
            (*size, transition)
            for size in [(2, 1), (4, 1), (6, 1), (24, 1), (24, 8), (38, 10)]
            for transition in (1e-300, 0.02, 1.0, 3.0, WIDEST)
        ),
        *[(64, 1, 1e-300), (64, 1, WIDEST), (100, 48, 0.02), (100, 48, 3.0)],
    ],
)
def test_filter_is_orthogonal_with_its_moments(taps, moments, transition):
    bank = sharp_orthogonal(taps, moments, transition)
    assert bank.rec_lo.size == taps
    assert np.array_equal(bank.dec_lo, bank.rec_lo[::-1])
    even_lags = np.convolve(bank.dec_lo, bank.rec_lo)[taps - 1 :: 2]
    assert_allclose(even_lags, np.arange(taps // 2) == 0, rtol=0, atol=5e-16)
    # Summed exactly, a moment holds nothing but the rounding of each tap.
    for degree in range(moments):
        terms = [Fraction(tap) * (n - taps // 2) ** degree for n, tap in enumerate(bank.rec_hi)]
        assert abs(sum(terms)) <= sum(map(abs, terms)) / 2**53


@pytest.mark.parametrize(("taps", "transition"), [(4, 1.0), (8, 0.6), (16, 0.3), (32, 0.3)])
def test_smith_and_barnwells_filter_is_chebyshevs_half_band_filter_raised(taps, transition):
    edges = np.array([0, np.pi - transition, np.pi + transition, 2 * np.pi]) / (4 * np.pi)
    half_band = scipy.signal.remez(2 * taps - 1, edges, [1, 0], grid_density=512)
    ripple = abs(half_band.sum() - 1)
    half_band[taps - 1] += ripple
    bank = sharp_orthogonal(taps, 0, transition)
    power = np.correlate(bank.rec_lo, bank.rec_lo, "full")
    assert np.abs(power - half_band / (0.5 + ripple)).max() < 1e-5  # SciPy works on a grid
    assert np.abs(power[taps - 1 :: 2] - np.eye(1, taps // 2)).max() < 1e-15


def test_filter_is_minimum_phase():
    # Rounding moves a simple zero on the circle by about as much as it moves the taps.
    assert np.abs(np.roots(sharp_orthogonal(22, 1, 0.5).rec_lo)).max() < 1 + 1e-13


@pytest.mark.parametrize("p", [1, 2, 7, 12, 50])
def test_every_moment_gives_daubechies(p):
    assert np.array_equal(sharp_orthogonal(2 * p, p, 0.5).rec_lo, daubechies(p).rec_lo)


def test_a_vanishing_stop_band_gives_daubechies():
    assert_allclose(sharp_orthogonal(24, 2, WIDEST).rec_lo, daubechies(12).rec_lo, rtol=1e-15)


def test_a_spare_moment_is_free():
    assert sharp_orthogonal(24, 3, 0.5) == sharp_orthogonal(24, 4, 0.5)


def test_each_pair_of_moments_given_up_improves_on_db12():
    banks = [wc.wavelet("db12"), *(sharp_orthogonal(24, p, 0.6) for p in (10, 8, 6, 4, 2))]
    peaks = np.array([gain(bank, stop_band(0.6, 1000)).max() for bank in banks])
    assert (np.diff(peaks) < 0).all()
    assert peaks[-1] < peaks[0] / 10


def test_design_ignores_the_users_decimal_context():
    bank = sharp_orthogonal(12, 2, 0.5)
    with decimal.localcontext(prec=3, traps=[decimal.FloatOperation, decimal.Inexact]):
        assert sharp_orthogonal(np.int8(12), 2, np.float32(0.5)) == bank


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((23, 2, 0.5), ValueError, "even and from 2 to 100"),
        ((0, 1, 0.5), ValueError, "even and from 2 to 100"),
        ((10**9, 2, 0.5), ValueError, "even and from 2 to 100"),
        ((24, 13, 0.5), ValueError, "moments for 24 taps must be from 0 to 12"),
        ((24, -1, 0.5), ValueError, "from 0 to 12"),
        ((24, 2, 0), ValueError, "between 0 and pi"),
        ((24, 2, np.pi), ValueError, "between 0 and pi"),
        ((24, 2, np.nan), ValueError, "between 0 and pi"),
        ((24.0, 2, 0.5), TypeError, "taps must be an integer"),
        ((24, 2, "0.5"), TypeError, "transition must be a real number"),
    ],
)
def test_impossible_requests_say_what_is_allowed(arguments, error, message):
    with pytest.raises(error, match=message):
        sharp_orthogonal(*arguments)
