import dataclasses
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import pywt
import scipy.fft
import scipy.signal

import wavecore as wc
from wavecore import measure
from wavecore.banks import Bank
from wavecore.banks.base import Taps


class Orthogonal(Bank):
    """Any number of channels, through nothing but the hooks."""

    def __init__(self, filters):
        self._assign(filters)
        self._set_name(None)

    def _assign(self, filters):
        self._set(filters=np.array(filters))

    def _arguments(self):
        return (tuple(map(tuple, self.filters)),)

    def _summary(self):
        return "for testing"

    @property
    def _channels(self):
        return len(self.filters)

    @property
    def _taps(self):
        return Taps(self.filters, self.filters, 0)


def dct(m):
    return Orthogonal(scipy.fft.dct(np.eye(m), norm="ortho", axis=0))


def two_moments(m):
    """Kwon and Lee's bank of 2M taps."""
    v = (2 * m - 1 - np.sqrt((2 * m * m + 1) / 3)) / (2 * m) - np.arange(m) / m
    projection = np.outer(v, v) / (v @ v)
    return Orthogonal(dct(m).filters @ np.hstack([np.eye(m) - projection, projection]))


def conjugate_mirror(low, name=None):
    low = np.array(low)
    high = low[::-1] * (-1) ** np.arange(low.size)
    return wc.FilterBank(low[::-1], high[::-1], low, high, name)


def butterworth(order):
    return wc.SpectralBank(lambda w: np.sqrt(2 / (1 + np.tan(w / 2) ** (2 * order))))


def by_response(bank):
    return wc.SpectralBank(lambda w: np.polyval(bank.rec_lo[::-1], np.exp(-1j * w)))


LEGALL = wc.FilterBank(
    np.array([-1, 2, 6, 2, -1]) / 8, [0.5, -1, 0.5], [0.5, 1, 0.5], np.array([1, 2, -6, 2, 1]) / 8
)
STRETCHED_HAAR = conjugate_mirror(np.array([1, 0, 0, 1]) / np.sqrt(2))


def test_frequency_response():
    bank = wc.wavelet("bior2.4")
    for dual, filters in enumerate([bank.filter_bank[2:], np.flip(bank.filter_bank[:2], 1)]):
        omega, responses = measure.frequency_response(bank, 33, dual=bool(dual))
        assert np.array_equal(omega, np.linspace(0, np.pi, 33))
        expected = [scipy.signal.freqz(f, worN=omega)[1] * np.exp(4j * omega) for f in filters]
        np.testing.assert_allclose(responses, expected, rtol=0, atol=1e-14)


@pytest.mark.parametrize(("bank", "m"), [("meyer", 2), ("battle2", 2), (two_moments(3), 3)])
def test_orthogonal_channels_share_the_power(bank, m):
    _, responses = measure.frequency_response(bank, [-7, 0.3, 2])
    assert responses.shape == (m, 3)
    np.testing.assert_allclose((abs(responses) ** 2).sum(axis=0), m, rtol=1e-14)


def moments_by_name(name):
    """Of psi and of its dual."""
    family = name.rstrip("0123456789.")
    numbers = [int(n) for n in name[len(family) :].split(".") if n] or [1]
    p, q = (6, 4) if numbers == [5, 5] else (numbers[0], numbers[-1])
    if family in ("meyer", "shannon"):
        return math.inf, math.inf
    if name == "hilbert":
        return 4, 4
    unequal = {"bior": (q, p), "rbio": (p, q), "dd": (0, p)}
    equal = {
        "allpass": 2 * p + 1,
        "mband": q,
        "coif": 2 * p,
        "battle": p + 1,
        "qshift": 1,
        "cdf": 2 if p == 53 else 4,
    }
    return unequal.get(family, (equal.get(family, p),) * 2)


ONE_DIMENSIONAL = [name for name in wc.wavelist() if not name.startswith(("qx", "neville"))]


@pytest.mark.parametrize("name", [*ONE_DIMENSIONAL, "db50", "battle0", "battle30"])
def test_vanishing_moments(name):
    tables = [pywt.Wavelet(name)] if name in pywt.wavelist() else []
    for bank in (name, *tables):
        found = tuple(measure.vanishing_moments(bank, dual=dual) for dual in (False, True))
        assert found == moments_by_name(name)


@pytest.mark.parametrize(("name", "moments"), [("db10", 10), ("sym20", 20), ("coif5", 10)])
def test_moments_survive_twelve_decimals(name, moments):
    bank = conjugate_mirror(wc.wavelet(name).rec_lo.round(12))
    assert measure.vanishing_moments(bank) == moments


def daubechies_sobolev(p):
    """By the power method on 400-bit integers, from the closed form of |l|^2."""
    square, power = np.zeros(2 * p - 1, object), np.ones(1, object)
    for k in range(p):
        square[p - 1 - k : p + k] += math.comb(p - 1 + k, k) * 4 ** (p - 1 - k) * power
        power = np.convolve(power, np.array([-1, 2, -1], object))
    square, lags = np.concatenate([square[p - 1 :], np.zeros(2 * p, object)]), np.arange(p)
    matrix = square[abs(2 * lags[:, None] - lags)] + square[2 * lags[:, None] + lags] * (lags > 0)
    # Two eigenvalues are nearly opposite; a shift leaves the positive one well ahead.
    power = matrix + 12**p // 16 * np.eye(p, dtype=object)
    for _ in range(11):
        power = power @ power
        power >>= max(0, abs(power).max().bit_length() - 400)
    radius = 2 * Fraction(matrix[0] @ power[:, 0], power[0, 0] * 4 ** (p - 1))
    return p - math.log(radius, 4)


@pytest.mark.parametrize(
    ("name", "p", "tolerance"),
    [("db3", 3, 1e-14), ("db10", 10, 1e-13), ("sym20", 20, 1e-11), ("db38", 38, 1e-9)],
)
def test_regularity_of_daubechies_filters(name, p, tolerance):
    assert measure.sobolev_exponent(name) == pytest.approx(daubechies_sobolev(p), abs=tolerance)
    bound = p - 1 - math.log2(math.comb(2 * p - 1, p)) / 2
    assert measure.lipschitz_bound(name) == pytest.approx(bound, abs=tolerance)


@pytest.mark.parametrize(
    ("bank", "dual", "exponent"),
    [
        ("haar", False, 0.5),
        ("db2", False, 1),
        ("bior3.9", False, 2.5),
        (LEGALL, False, 1.5),
        (LEGALL, True, 2 - math.log((5 + math.sqrt(153)) / 2, 4)),
        (dct(5), False, 0.5),
    ],
)
def test_sobolev_closed_forms(bank, dual, exponent):
    assert measure.sobolev_exponent(bank, dual=dual) == pytest.approx(exponent, abs=1e-14)


@pytest.mark.parametrize("m", [3, 4, 256])
def test_regularity_of_m_adic_splines(m):
    filters = np.eye(m, 4 * m - 3)
    filters[0] = (np.polynomial.Polynomial(np.ones(m)) ** 4).coef
    assert measure.sobolev_exponent(Orthogonal(filters)) == pytest.approx(3.5, abs=1e-13)
    assert measure.lipschitz_bound(Orthogonal(filters)) == pytest.approx(3, abs=1e-13)


def test_an_exponent_lost_in_rounding_error_is_flagged():
    low = np.convolve(wc.wavelet("db38").rec_lo, wc.wavelet("db38").rec_lo)
    with pytest.warns(UserWarning, match="too few digits"):
        measure.sobolev_exponent(Orthogonal([low, low[::-1]]))


def test_regularity_of_infinite_filters():
    for degree in (0, 1, 4, 30):
        assert measure.sobolev_exponent(f"battle{degree}") == pytest.approx(degree + 0.5, abs=1e-6)
    for name in ("meyer", "shannon"):
        assert measure.sobolev_exponent(name) == measure.lipschitz_bound(name) == math.inf
    assert measure.vanishing_moments(butterworth(5)) == 5
    # Without its zeros the filter is 1 / sqrt(cos^10 + sin^10), which peaks at pi / 2.
    assert measure.lipschitz_bound(butterworth(5)) == pytest.approx(2, abs=1e-12)


@pytest.mark.parametrize("p", [2, 4])
def test_a_response_with_rounding_error_near_its_zero(p):
    bank = by_response(wc.wavelet(f"db{p}"))
    assert measure.vanishing_moments(bank) == p
    assert measure.sobolev_exponent(bank) == pytest.approx(daubechies_sobolev(p), abs=1e-6)


@pytest.mark.filterwarnings("ignore:.*does not reconstruct")
def test_stability():
    families = [name for family in ("db", "sym", "coif") for name in wc.wavelist(family)]
    others = ["bior2.2", "bior4.4", "cdf97", "meyer", "shannon", "battle3"]
    for bank in (*families, *others, LEGALL, dct(8), two_moments(3), butterworth(3)):
        assert measure.is_stable(bank) is True, bank
    no_moments = conjugate_mirror([math.cos(0.785), math.sin(0.785)])
    swapped = Orthogonal(dct(2).filters[::-1])
    for bank in (STRETCHED_HAAR, by_response(STRETCHED_HAAR), no_moments, swapped, "bior3.1"):
        assert measure.reconstruction_error(bank) < 1e-15
        assert measure.is_stable(bank) is False, bank
    assert not measure.is_stable(pywt.Wavelet("dmey"))


@pytest.mark.filterwarnings("ignore:.*does not reconstruct")
def test_reconstruction_error_is_that_of_a_round_trip():
    dmey, impulses = pywt.Wavelet("dmey"), np.eye(2, 256, 128)
    again = pywt.idwt(*pywt.dwt(impulses, dmey), dmey)
    assert measure.reconstruction_error(dmey) == pytest.approx(
        abs(again - impulses).max(), abs=1e-15
    )
    scaled = Orthogonal(1.5 * two_moments(4).filters)
    assert measure.reconstruction_error(scaled) == pytest.approx(1.25, abs=1e-14)


def test_support():
    assert measure.support("db5") == ((10, 10), (0, 9), (0, 9))
    assert measure.support("bior2.2") == ((3, 5), (1, 3), (1, 4))
    assert measure.support("bior2.2", dual=True) == ((5, 3), (0, 4), (1, 4))
    assert measure.support(two_moments(3)) == ((6, 6, 6), (0, 2.5), (0, 2.5))
    assert measure.support("meyer").psi == (-math.inf, math.inf)


def test_symmetry():
    even, odd = "symmetric", "antisymmetric"
    for name in ("haar", "bior3.5", "battle2"):
        assert measure.symmetry(name) == measure.symmetry(name, dual=True) == (even, odd)
    for name in ("cdf97", "meyer", "shannon", "battle3"):
        assert measure.symmetry(name) == (even, even)
    assert measure.symmetry("coif17") == ("asymmetric",) * 2
    assert measure.symmetry(dct(4)) == (even, odd, even, odd)


def naive_coding_gain(bank, level, correlation):
    """From every band's own filters, at the full rate."""
    taps, m = bank._taps, bank._channels
    trunks, gain = [np.ones(1), np.ones(1)], 0
    for j in range(level):
        analysis, synthesis = (
            [scipy.signal.upfirdn(trunk, row, m**j) for row in rows]
            for trunk, rows in zip(trunks, taps[:2], strict=True)
        )
        trunks = analysis[0], synthesis[0]
        for a, s in list(zip(analysis, synthesis, strict=True))[j < level - 1 :]:
            covariance = correlation ** abs(np.subtract.outer(*[np.arange(a.size)] * 2))
            gain -= 10 * np.log10(a @ covariance @ a * (s @ s)) / m ** (j + 1)
    return gain


@pytest.mark.parametrize("correlation", [0.95, 0, -0.6])
@pytest.mark.parametrize("bank", [wc.wavelet("db3"), wc.wavelet("cdf97"), LEGALL, two_moments(3)])
def test_coding_gain_of_a_tree(bank, correlation):
    for level in (1, 2, 4):
        assert measure.coding_gain(bank, level, correlation=correlation) == pytest.approx(
            naive_coding_gain(bank, level, correlation), abs=1e-12
        )


def test_known_coding_gains():
    assert measure.coding_gain("haar") == pytest.approx(-5 * math.log10(1 - 0.95**2), abs=1e-13)
    assert round(measure.coding_gain(dct(8)), 2) == 8.83
    assert measure.coding_gain("db10", 32) < -10 * math.log10(1 - 0.95**2)  # the source's limit
    low = 4 / np.pi * math.atan(1.95 / 0.05)  # the spectrum's mean over the lower half-band
    assert measure.coding_gain("shannon") == pytest.approx(
        -5 * math.log10(low * (2 - low)), abs=1e-6
    )


@pytest.mark.parametrize("transition", [0, 0.3, 2.5])
def test_stop_band_of_monotonic_filters(transition):
    edge = np.pi / 2 + transition / 2
    assert measure.stop_band("haar", transition) == pytest.approx(
        20 * math.log10(math.cos(edge / 2)), abs=1e-12
    )
    assert measure.stop_band(butterworth(4), transition) == pytest.approx(
        -10 * math.log10(1 + math.tan(edge / 2) ** 8), abs=1e-12
    )


def test_stop_band_with_side_lobes():
    assert measure.stop_band("meyer", 1.1) == measure.stop_band("shannon", 0.01) == -math.inf
    bank, omega, worst = dct(8), np.linspace(0, np.pi, 1 << 16), 0
    for c, taps in enumerate(bank.filters):
        gain = abs(scipy.signal.freqz(taps, worN=omega)[1])
        distance = abs(omega - (c + 0.5) * np.pi / 8) - np.pi / 16
        worst = max(worst, gain[distance > 0.8].max() / gain[distance <= 0].max())
    assert measure.stop_band(bank, 1.6) == pytest.approx(20 * math.log10(worst), abs=1e-3)


@pytest.mark.parametrize("m", [3, 256])
def test_summary_of_many_channels(m):
    numbers = measure.summary(two_moments(m))
    assert (numbers.channels, numbers.vanishing_moments, numbers.is_stable) == (m, 2, True)
    assert numbers.reconstruction_error < 1e-14
    assert f"{2 * m} x{m}" in repr(numbers)


def test_summary():
    numbers = measure.summary(conjugate_mirror(wc.wavelet("db2").rec_lo, "<b>&"))
    assert numbers.sobolev_exponent_dual == measure.sobolev_exponent("db2", dual=True)
    assert pickle.loads(pickle.dumps(numbers)) == numbers
    assert "&lt;b&gt;&amp;" in numbers._repr_html_()
    assert "<b>" not in numbers._repr_html_()
    with pytest.raises(dataclasses.FrozenInstanceError):
        numbers.is_stable = False


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: measure.summary([1, 1]), TypeError, "wavelet must be"),
        (lambda: measure.support("db2", dual="yes"), TypeError, "dual must be"),
        (lambda: measure.frequency_response("db2", 1), ValueError, "omega.* from 2 to"),
        (lambda: measure.frequency_response("db2", 10**12), ValueError, "omega.* from 2 to"),
        (lambda: measure.frequency_response("db2", 0.5), TypeError, "omega.* integer"),
        (lambda: measure.frequency_response("db2", [np.nan]), ValueError, "omega must be finite"),
        (lambda: measure.coding_gain("db2", 33), ValueError, "level must be from 1 to 32"),
        (lambda: measure.coding_gain("db2", correlation=1), ValueError, "correlation must be"),
        (lambda: measure.stop_band("db2", np.nan), ValueError, "transition must be from"),
        (lambda: measure.stop_band("db2", "wide"), TypeError, "transition must be a real"),
        (lambda: measure.lipschitz_bound(Orthogonal(dct(2).filters[::-1])), ValueError, "sum to 0"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
