import math
from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure

import wavecore as wc
from wavecore import design, measure
from wavecore._algebra.denominators import pole_radius


def closed_form(order):
    half = Fraction(1, 2)
    return [
        math.comb(order, n) * math.prod((half - k) / (order + half + k) for k in range(n))
        for n in range(order + 1)
    ]


@pytest.mark.parametrize("order", [1, 2, 3, 5, 12, 32])
def test_maximally_flat_designs_are_the_closed_form(order):
    assert design.allpass(order).denominator.tolist() == [float(a) for a in closed_form(order)]
    assert measure.vanishing_moments(f"allpass{order}") == 2 * order + 1


def test_a_prescribed_zero():
    bank = design.allpass(3, [0.8 * np.pi])
    assert np.abs(bank.denominator - [1, 0.43825402, -0.05407411, 0.00579606]).max() < 5e-9
    assert abs(measure.frequency_response(bank, [0.8 * np.pi])[1][0, 0]) < 1e-15
    assert measure.vanishing_moments(bank) == 5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: design.allpass(2, [1.5]), "unstable.*pole at -1.174"),
        (lambda: design.allpass(2, [1.0]), "in the stop band"),
        (lambda: design.allpass(1, [2, 3]), "at most 1 frequencies"),
        (lambda: design.allpass(2, [2, 2]), "distinct"),
        (lambda: design.allpass(2, [4]), "between 0 and pi"),
        (lambda: design.allpass(33), "from 1 to 32"),
        (lambda: design.allpass_quincunx(2, method="best"), "method must be"),
        (lambda: design.allpass_quincunx(2, method="maxflat", zeros=[3.0]), "pairs"),
        (lambda: wc.AllpassBank([1, 2]), "pole at -2"),
        (lambda: wc.AllpassBank([0, 1]), "start with zero"),
        (lambda: wc.QuincunxAllpassBank([[1, 0.5], [0.5, 0]]), "vanishes on the torus"),
        (lambda: wc.QuincunxAllpassBank([[1, 0.7], [0.9, 0.1]]), "vanishes on the torus"),
        (lambda: wc.QuincunxAllpassBank([1, 0.5]), "must have shape"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(("order", "peak"), [(1, 2), (3, 8.389), (5, 66.65)])
def test_the_peak_without_the_zeros(order, peak):
    bound = measure.lipschitz_bound(f"allpass{order}")
    assert 2 ** (2 * order - bound) == pytest.approx(peak, rel=1e-4)


@pytest.mark.parametrize("order", [12, 32])
def test_regularity_at_high_orders(order):
    half, zeros = Fraction(1, 2), 2 * order + 1
    a = closed_form(order)
    moment = sum(a_n * (2 * n - half) ** zeros for n, a_n in enumerate(a))
    peak = 2**zeros * abs(moment) / math.factorial(zeros) / sum(a)
    bound = measure.lipschitz_bound(f"allpass{order}")
    assert bound == pytest.approx(zeros - 1 - math.log2(peak), abs=1e-3)
    # The cycle through 2 pi / 3 limits the exponent, and at high orders sets it.
    gain = abs(measure.frequency_response(f"allpass{order}", [2 * np.pi / 3])[1][0, 0]) / 2**0.5
    assert measure.sobolev_exponent(f"allpass{order}") == pytest.approx(-math.log2(gain), abs=1e-2)


def test_general_designs():
    a = design.allpass_quincunx(2, method="maxflat").denominator
    b = (2 * a - np.diag(np.diag(a)))[np.tril_indices(3)]
    assert np.abs(b - [1, 1 / 2, 3 / 10, 0, -1 / 10, 1 / 70]).max() < 1e-16
    for order, pole in [(2, 0.511), (3, 0.789), (4, 0.690)]:
        bank = design.allpass_quincunx(order, method="maxflat")
        assert round(pole_radius(bank.denominator), 3) == pole
        assert measure.vanishing_moments(bank) == 2 * order + 1


def test_a_prescribed_zero_in_the_plane():
    with pytest.warns(UserWarning, match="poor low-pass"):
        design.allpass_quincunx(1, method="maxflat")
    with pytest.warns(UserWarning, match="poor low-pass"):
        design.allpass_quincunx(3, method="maxflat", zeros=[(3.0, 2.9)])
    bank = design.allpass_quincunx(3, method="maxflat", zeros=[(2.6, 2.9)])
    assert abs(measure.frequency_response(bank, [2.6, 2.9])[1][0, 0, 1]) < 1e-14


@pytest.mark.parametrize("count", [1, 3])
def test_zeros_at_the_corner_are_further_flatness(count):
    bank = design.allpass_quincunx(3, method="maxflat", zeros=[(np.pi, np.pi)] * count)
    assert bank == design.allpass_quincunx(3, method="maxflat")
    assert measure.stop_band(bank, 0.8 * np.pi) < -16


@pytest.mark.parametrize("order", [1, 2, 3, 5, 8])
def test_zeros_that_are_placed_for_the_user_leave_less_in_the_stop_band(order):
    omega = np.linspace(0, np.pi, 150)
    stopped = np.add.outer(omega, omega) > 1.4 * np.pi
    bank = design.allpass_quincunx(order, method="maxflat", zeros="auto")
    ours, product = (
        np.square(abs(measure.frequency_response(each, omega)[1][0][stopped])).sum()
        for each in (bank, f"qxallpass{order}")
    )
    assert ours < product
    assert pole_radius(bank.denominator) < 1
    assert measure.vanishing_moments(bank) == 2 * order + 1


@pytest.mark.parametrize(("order", "gain"), [(1, 0.251), (2, 0.105), (3, 0.050), (4, 0.026)])
def test_measures_of_the_product_designs(order, gain):
    name = f"qxallpass{order}"
    # The published gains come from a grid that stops just short of the band's edge.
    assert gain <= 10 ** (measure.stop_band(name, 0.8 * np.pi) / 20) < 1.1 * gain
    assert measure.vanishing_moments(name) == 2 * order + 1
    assert measure.reconstruction_error(name) < 1e-15


def test_finite_quincunx_banks_have_the_same_measures():
    assert [measure.vanishing_moments(f"neville{n}", dual=True) for n in (2, 4, 8)] == [2, 4, 8]
    assert measure.reconstruction_error("qx7.5") < 1e-14


def test_aliasing_energy_is_the_variance_of_the_aliased_part():
    # For white noise, that part is all that a branch loses to the image's shift by one site.
    x = np.zeros((2, 128, 128))
    x[0, 0, 0] = x[1, 0, 1] = 1
    c = wc.decompose(x, "qxallpass2", 1, axes=(1, 2))
    c.details[1][0][:] = 0
    y = wc.reconstruct(c)
    energy = (((y[0] - np.roll(y[1], -1, axis=1)) / 2) ** 2).sum()
    assert measure.aliasing_energy("qxallpass2", 0) == pytest.approx((energy, energy), rel=1e-13)


@pytest.mark.parametrize(("name", "ndim"), [("allpass3", 1), ("qxallpass3", 2)])
def test_the_cascade_is_the_limit_of_the_inverse_transform(name, ndim):
    level = 4
    f = wc.cascade(name, level)
    c = wc.decompose(np.zeros((64 << level,) * ndim), name, ndim * level)
    at_integers = np.fft.ifftshift(f.phi[(slice(None, -1, 1 << level),) * ndim])
    for function, band in [(f.phi, c.approx), (f.psi, c.details[c.level][0])]:
        c.data[:] = 0
        band[(32,) * ndim] = 2 ** (ndim * level / 2)
        spectrum = np.fft.fftn(wc.reconstruct(c)) * np.fft.fftn(
            np.roll(np.pad(np.fft.fftshift(at_integers), (0, (64 << level) - 64)), -32, range(ndim))
        )
        # The functions outside the window, of about 1e-9, wrap round in the transform.
        assert np.abs(np.fft.ifftn(spectrum).real - function[(slice(-1),) * ndim]).max() < 1e-7


@pytest.mark.parametrize("name", ["allpass3", "qxallpass2"])
def test_plots(name):
    axes = Figure().subplots(3)
    wc.plot.functions(name, 2, ax=axes[0])
    wc.plot.responses(name, ax=axes[1])
    wc.plot.coefficients(wc.decompose(np.eye(32), name, 3), ax=axes[2])
    assert all(ax.has_data() for ax in axes)
