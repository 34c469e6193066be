"""Scaling functions and wavelets against closed forms and their defining properties."""

import numpy as np
import pytest
import pywt
from scipy.integrate import quad
from scipy.interpolate import BSpline

import wavecore as wc
from tests.support import assert_close


def inner(f, a, b, shift=0):
    """The integral of a(t) b(t - shift)."""
    steps = round(shift / (f.t[1] - f.t[0]))
    return a[steps:] @ b[: b.size - steps] * (f.t[1] - f.t[0])


@pytest.mark.parametrize("level", [0, 1, 2, 8, 20])
def test_db2_is_exact_at_every_level(level):
    f = wc.cascade("db2", level)
    assert np.array_equal(f.t, np.arange(3 * 2**level + 1) / 2**level)
    assert_close(f.phi[:: 2**level], [0, (1 + 3**0.5) / 2, (1 - 3**0.5) / 2, 0])
    assert_close(f.psi[:: 2**level], [0, (1 - 3**0.5) / 2, -(1 + 3**0.5) / 2, 0])
    assert f.phi_dual is f.psi_dual is None


def test_haar_is_continuous_from_the_right():
    f = wc.cascade("haar", 2)
    assert (f.phi.tolist(), f.psi.tolist()) == ([1, 1, 1, 1, 0], [1, 1, -1, -1, 0])


@pytest.mark.parametrize(
    ("name", "order", "start"), [("bior2.2", 2, 1), ("cdf53", 2, 1), ("bior3.5", 3, 4)]
)
def test_spline_banks_give_b_splines(name, order, start):
    f = wc.cascade(name)
    spline = BSpline.basis_element(start + np.arange(order + 1), extrapolate=False)
    assert_close(f.phi, np.nan_to_num(spline(f.t)))


@pytest.mark.parametrize("name", ["db6", "sym8", "coif3", "db38"])
def test_pywavelets_converges_to_the_same_functions(name):
    f = wc.cascade(name, 6)
    phi, psi, _ = pywt.Wavelet(name).wavefun(level=12)
    # PyWavelets' samples are first-order approximations, shifted by the filter's delay.
    for ours, theirs in ((f.phi, phi), (f.psi, psi)):
        slope = np.abs(np.diff(ours)).max() * 2**6
        assert np.abs(theirs[::64] - ours).max() < slope * f.t[-1] / 2**12


@pytest.mark.parametrize("name", ["db10", "coif5", "bior6.8", "meyer", "battle5"])
def test_translates_are_biorthogonal(name):
    f = wc.cascade(name, 11)
    phi_dual, psi_dual = (f.phi, f.psi) if f.phi_dual is None else (f.phi_dual, f.psi_dual)
    pairs = [(f.phi, phi_dual, 1), (f.psi, psi_dual, 1), (f.phi, psi_dual, 0)]
    for a, b, at_zero in pairs:
        products = [inner(f, a, b, shift) for shift in range(3)]
        assert np.abs(np.subtract(products, [at_zero, 0, 0])).max() < 1e-10


@pytest.mark.parametrize("name", ["db3", "bior2.2", "bior3.3", "bior4.4"])
def test_translates_of_phi_sum_to_one(name):
    f = wc.cascade(name, 5)
    for phi in [f.phi] + [f.phi_dual] * (f.phi_dual is not None):
        sums = np.bincount(np.arange(phi.size) % 32, phi)
        assert_close(sums, np.ones(32), scale=np.abs(phi).max())


def test_unbounded_dual_is_averaged_over_cells():
    coarse, fine = (wc.cascade("bior2.2", level).phi_dual for level in (4, 5))
    # Each average spans two cells, so two of the finer ones make one of the coarser.
    assert_close(coarse[1:-1], (fine[1:-2:2] + fine[3::2]) / 2)


@pytest.mark.parametrize("name", ["bior3.1", "stretched haar"])
def test_divergence_is_reported(name):
    low, high = np.array([[1, 0, 0, 1], [1, 0, 0, -1]]) / 2**0.5
    bank = wc.FilterBank(low, high[::-1], low, high) if " " in name else name
    with pytest.warns(UserWarning, match="cascade diverges"):
        f = wc.cascade(bank)
    wild = f.phi if f.phi_dual is None else f.phi_dual
    assert np.abs(np.diff(wild)).mean() > 0.5


def test_shannon_functions_are_sincs():
    f = wc.cascade("shannon", 4)
    assert_close(f.phi, np.sinc(f.t))
    assert_close(f.psi, 2 * np.sinc(2 * f.t - 1) - np.sinc(f.t - 0.5))


def test_meyer_scaling_function_is_its_fourier_integral():
    f = wc.cascade("meyer", 2)

    def integrand(omega, t):
        return wc.wavelet("meyer").response(omega / 2).real / 2**0.5 * np.cos(omega * t) / np.pi

    near = np.abs(f.t) <= 2
    edge = 2 * np.pi / 3
    expected = [
        quad(integrand, 0, 2 * edge, (t,), points=[edge], epsabs=1e-13)[0] for t in f.t[near]
    ]
    assert_close(f.phi[near], expected)


def test_battle_lemarie_functions_are_splines():
    linear, cubic = wc.cascade("battle1", 3), wc.cascade("battle3", 3)
    assert_close(linear.phi, np.interp(linear.t, linear.t[::8], linear.phi[::8]))
    assert linear.t[np.argmax(linear.phi)] == 0
    assert linear.t[np.argmax(linear.psi)] == 0.5
    assert np.abs(np.diff(cubic.phi[:-1].reshape(-1, 8), 4)).max() < 1e-13


@pytest.mark.parametrize("name", ["haar", "db2", "sym5", "meyer", "shannon", "battle1"])
def test_interpolation_function_is_cardinal(name):
    f = wc.cascade(name, 3, interpolating=True)
    assert_close(f.phi[::8], f.t[::8] == 0)
    inside = np.abs(2 * f.t - 1) <= f.t[-1]
    assert_close(f.psi[inside], np.interp(2 * f.t[inside] - 1, f.t, f.phi))


def test_db2_interpolates_by_cubics():
    f = wc.cascade("db2", 1, interpolating=True)
    assert_close(f.phi, np.array([0, 0, 0, -1, 0, 9, 16, 9, 0, -1, 0, 0, 0]) / 16)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"level": -1}, "level must be from 0 to 22"),
        ({"level": 23}, "level must be from 0 to 22"),
        ({"wavelet": "meyer", "level": 40}, "level must be from 0 to"),
        ({"wavelet": "bior2.2", "interpolating": True}, "needs an orthogonal bank"),
    ],
)
def test_impossible_requests_say_what_is_allowed(arguments, message):
    with pytest.raises(ValueError, match=message):
        wc.cascade(**{"wavelet": "db2", **arguments})


def test_two_band_design_gives_the_functions_of_db3():
    ours, expected = wc.cascade("mband2.3"), wc.cascade("db3")
    assert_close(ours.phi, expected.phi)
    assert_close(np.abs(ours.psi), np.abs(expected.psi))


@pytest.mark.parametrize(("name", "bands"), [("mband3.2", 3), ("mband4.4", 4), ("mband8.1", 8)])
def test_m_band_functions_obey_their_refinement_equations(name, bands):
    f, filters = wc.cascade(name, 3), wc.wavelet(name).filters
    assert f.psi.shape == (bands - 1, f.t.size)
    assert f.t[1] == bands**-3
    shifted = bands * np.arange(f.t.size) - bands**3 * np.arange(filters.shape[1])[:, None]
    expected = bands**0.5 * filters @ np.pad(f.phi, 1).take(shifted + 1, mode="clip")
    assert_close(np.vstack([f.phi, f.psi]), expected)
    assert_close(np.bincount(np.arange(f.t.size) % bands**3, f.phi), np.ones(bands**3))
    cardinal = wc.cascade(name, 1, interpolating=True)
    assert_close(cardinal.phi[::bands], cardinal.t[::bands] == 0)


def test_default_level_suits_the_number_of_bands():
    assert [1 / wc.cascade(f"mband{m}.2").t[1] for m in (2, 4, 64)] == [256, 256, 4096]


def test_functions_outside_the_window_are_reported():
    delayed = wc.SpectralBank(lambda w: wc.wavelet("battle1").response(w) * np.exp(-40j * w))
    with pytest.warns(UserWarning, match="outside the window"):
        wc.cascade(delayed, 2)
