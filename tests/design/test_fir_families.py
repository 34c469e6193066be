"""The FIR designs against their defining equations and closed forms."""

import mpmath
import numpy as np
import pytest

import wavecore as wc
from wavecore import design
from wavecore.design import _daubechies, _factors, _precise


def half_band_error(bank):
    product = np.convolve(bank.dec_lo, bank.rec_lo)[1::2]
    return np.abs(product - (np.arange(product.size) == product.size // 2)).max()


def moment_errors(taps, count, centre=None):
    """Each moment relative to the size of its terms."""
    t = np.arange(taps.size) - (np.argmax(np.abs(taps)) + 0.5 if centre is None else centre)
    terms = taps * (t / taps.size) ** np.arange(count)[:, None]
    return np.abs(terms.sum(axis=1)) / np.abs(terms).sum(axis=1)


def test_db2_and_coif1_are_their_closed_forms_correctly_rounded():
    with mpmath.workdps(50):
        r2, r3, r7 = (mpmath.sqrt(n) for n in (2, 3, 7))
        db2 = [float(tap / (4 * r2)) for tap in (1 + r3, 3 + r3, 3 - r3, 1 - r3)]
        coif1 = [1 - r7, 5 + r7, 14 + 2 * r7, 14 - 2 * r7, 1 - r7, -3 + r7]
        coif1 = [float(tap / (16 * r2)) for tap in coif1]
    assert design.daubechies(2).rec_lo.tolist() == db2
    assert design.coiflet(1).rec_lo.tolist() == coif1


@pytest.mark.parametrize(
    ("name", "taps", "moments"),
    [("db1", 2, 1), ("db50", 100, 50), ("sym7", 14, 7), ("sym24", 48, 24), ("coif18", 108, 36)],
)
def test_orthogonal_designs_solve_their_equations(name, taps, moments):
    bank = wc.wavelet(name)
    assert bank.rec_lo.size == taps
    assert np.array_equal(bank.dec_lo, bank.rec_lo[::-1])
    assert half_band_error(bank) < 5e-16
    assert moment_errors(bank.rec_hi, moments).max() < 1e-15


def test_coiflet_scaling_moments_vanish():
    assert moment_errors(design.coiflet(4).rec_lo, 8, centre=8)[1:].max() < 1e-15


def test_symlet_rule_gives_the_standard_filters_up_to_reversal():
    for p in range(2, 21):
        sides = _factors.most_linear_phases(_precise.bezout_roots(p), 1)[0]
        assert _daubechies._SYMLET_SIDES[p] in (sides, sides.translate(str.maketrans("io", "oi")))


@pytest.mark.parametrize("make", [design.spline_biorthogonal, design.balanced_biorthogonal])
@pytest.mark.parametrize(("p", "p_dual"), [(1, 1), (2, 4), (3, 7), (4, 4), (5, 5), (6, 2), (8, 10)])
def test_biorthogonal_designs_solve_their_equations(make, p, p_dual):
    bank = make(p, p_dual)
    assert half_band_error(bank) < 1e-15
    for taps, moments in ((bank.dec_hi, p), (bank.rec_hi, p_dual)):
        errors = moment_errors(taps, moments + 1)
        assert errors[:-1].max() < 1e-15 < 1e-6 < errors[-1]
    for taps in map(np.trim_zeros, (bank.dec_lo, bank.rec_lo)):
        assert np.array_equal(taps, taps[::-1])


@pytest.mark.parametrize(
    ("make", "arguments", "message"),
    [
        (design.daubechies, [0], "from 1 to 100"),
        (design.symlet, [41], "from 1 to 40"),
        (design.coiflet, [10**9], "from 1 to 24"),
        (design.spline_biorthogonal, [2, 3], "even sum"),
        (design.balanced_biorthogonal, [30, 30], "at most 40"),
    ],
)
def test_impossible_designs_say_what_is_allowed(make, arguments, message):
    with pytest.raises(ValueError, match=message):
        make(*arguments)
