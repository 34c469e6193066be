"""The smoothness and the spectra of phi and psi, and the functions that derive from them."""

import numpy as np
import pytest
from scipy.interpolate import BSpline

import wavecore as wc
from wavecore import measure


# Daubechies and Lagarias; and splines, whose exponent is their degree.
@pytest.mark.parametrize(
    ("name", "exponent"),
    [("db2", 0.5500), ("db3", 1.0878), ("db4", 1.6179), ("haar", 0), ("bior3.3", 2), ("dd4", 2)],
)
def test_holder_exponents_are_the_published_ones(name, exponent):
    lower, upper = measure.holder_exponent(name)
    assert lower - 5e-5 <= exponent <= upper + 5e-5
    assert upper - lower < 0.01


@pytest.mark.parametrize("name", ["mband3.2", "mband4.2", "coif1"])
def test_holder_exponent_is_how_fast_the_largest_step_of_the_cascade_falls(name):
    channels, (lower, upper) = wc.wavelet(name)._channels, measure.holder_exponent(name)
    deep = round(18 / np.log2(channels))
    coarse, fine = (np.abs(np.diff(wc.cascade(name, j).phi, 2)).max() for j in (deep - 4, deep))
    assert lower - 0.02 < np.log(coarse / fine) / np.log(channels**4) < upper + 0.02


@pytest.mark.parametrize("name", ["db20", "battle3", "allpass2", "neville4"])
def test_holder_exponent_keeps_within_sobolevs_embedding(name):
    (lower, upper), sobolev = measure.holder_exponent(name), measure.sobolev_exponent(name)
    assert sobolev - wc.wavelet(name)._dimensions / 2 <= lower <= upper <= sobolev


@pytest.mark.parametrize("name", ["db6", "bior3.9", "mband3.4", "battle3", "allpass3", "hilbert"])
@pytest.mark.parametrize("dual", [False, True])
def test_spectra_are_fourier_transforms_of_the_cascade(name, dual):
    f, (omega, *spectra) = wc.cascade(name), measure.spectra(name, [-7.0, 0, 1, 3.5], dual=dual)
    waves = np.exp(-1j * np.outer(f.t, omega)) * (f.t[1] - f.t[0])
    for function, spectrum in zip(f._duals() if dual else (f.phi, f.psi), spectra, strict=True):
        assert np.abs(function @ waves - spectrum).max() < 1e-5  # the error of Riemann's sum


def test_spectra_in_closed_form():
    omega, phi, _ = measure.spectra("bior3.1")
    assert np.abs(abs(phi) - abs(np.sinc(omega / (2 * np.pi)) ** 3)).max() < 1e-13
    omega, _, psi = measure.spectra("shannon", [3.0, 3.3, 6.0, 6.5])
    assert np.abs(abs(psi) - [0, 1, 1, 0]).max() < 1e-13


@pytest.mark.parametrize("name", ["neville4", "qxallpass2"])
def test_spectra_on_a_plane(name):
    f, (omega, *spectra) = wc.cascade(name, 5), measure.spectra(name, [-2.0, 0, 3.5])
    waves = np.exp(-1j * np.outer(f.t, omega)) / 32
    for function, spectrum in zip((f.phi, f.psi), spectra, strict=True):
        assert np.abs(waves.T @ function @ waves - spectrum).max() < 1e-5


def test_the_dual_cubic_spline():
    f = wc.cascade("battle1", 4, interpolating=True, dual=True)
    # Its spectrum is a B-spline's, times that of the cubic's samples over that of the septic's.
    omega = 2 * np.pi * np.fft.fftfreq(256)
    cubic, septic = (BSpline.basis_element(np.arange(n + 2) - (n + 1) / 2, False) for n in (3, 7))
    above, below = (
        np.nan_to_num(spline(k := np.arange(-3, 4))) @ np.cos(np.outer(k, omega))
        for spline in (cubic, septic)
    )
    shifts = np.fft.fftfreq(256, 1 / 256)
    expected = np.nan_to_num(cubic(f.t[:, None] - shifts)) @ np.fft.ifft(above / below).real
    assert np.abs(f.phi_dual - expected).max() < 1e-12


@pytest.mark.parametrize("name", ["db3", "mband3.3"])
def test_the_dual_of_an_interpolating_function_is_biorthogonal_to_it(name):
    f = wc.cascade(name, interpolating=True, dual=True)
    step = f.t[1] - f.t[0]
    products = [f.phi_dual @ np.roll(f.phi, round(k / step)) * step for k in range(-3, 4)]
    assert np.abs(products - np.eye(7)[3]).max() < 1e-9
    with pytest.raises(ValueError, match="needs interpolating=True"):
        wc.cascade(name, dual=True)


@pytest.mark.parametrize("name", ["haar", "db4", "sym6", "coif2"])
@pytest.mark.parametrize("mode", ["cdv", "interval"])
def test_boundary_functions_are_what_a_deep_inverse_makes_of_one_coefficient(name, mode):
    if (name, mode) == ("coif2", "cdv"):
        with pytest.raises(ValueError, match="no orthogonal mode"):
            wc.boundary_functions(name, mode)
        return
    left, right = wc.boundary_functions(name, mode, 6)
    count, depth, units = len(left.phi), 16, 12
    c = wc.decompose(np.zeros((2, 2 * count, units << depth), "f"), name, depth, axes=2, mode=mode)
    for kind, band in enumerate((c.approx, c.details[depth][0])):
        band[kind] = np.eye(units)[[*range(count), *range(-count, 0)]]
    x = wc.reconstruct(c) * 2 ** (depth / 2)
    # A fine coefficient is nearly a sample, at the centre of its own function.
    lag = round(np.average(np.arange(2 * count), weights=wc.wavelet(name).rec_lo) - count + 1)
    for rows, f, end in (x[:, :count], left, 0), (x[:, count:], right, units):
        at = ((end + f.t[1:-1]) * 2**depth).astype(int) - lag * (name != "haar")
        at -= name == "haar" and end > 0  # at a jump, the value is the one away from the end
        assert np.abs(rows[..., at] - np.array([f.phi, f.psi])[..., 1:-1]).max() < 2e-3


def test_boundary_functions_reach_the_end_and_make_a_constant():
    left, _ = wc.boundary_functions("db3", level=12)
    assert np.abs(left.phi[:, 0] - left.phi[:, 1]).max() < 0.01
    integrals = (left.phi[:, 1:] + left.phi[:, :-1]).sum(axis=1) / 2**13
    assert np.abs(integrals @ left.phi[:, left.t <= 1] - 1).max() < 1e-6
    assert np.abs(wc.boundary_functions("db3", level=0)[0].psi - left.psi[:, ::4096]).max() < 1e-12
