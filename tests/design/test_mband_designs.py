"""The M-band designs against closed forms, and against the properties that define them."""

from functools import cache

import numpy as np
import pytest

import wavecore as wc
from wavecore._algebra.unitary import dct, fast_form, hadamard

PLAIN = [(2, 1), (2, 16), (3, 2), (3, 16), (5, 4), (8, 8), (64, 6), (256, 10)]
SELECTIVE = [(2, 8, 2), (3, 12, 2), (4, 16, 2), (4, 24, 3), (5, 20, 2), (8, 32, 2), (16, 64, 2)]

selective = cache(wc.design.mband_selective)


def assert_orthogonal_with_moments(bank, moments):
    taps = bank.filters
    bands, length = taps.shape
    for shift in range(0, length, bands):
        products = taps[:, shift:] @ taps[:, : length - shift].T
        assert np.abs(products - (shift == 0) * np.eye(bands)).max() < 1e-14
    assert taps[0].sum() == pytest.approx(np.sqrt(bands), rel=1e-14)
    polynomials = np.polynomial.chebyshev.chebvander(np.linspace(-1, 1, length), moments - 1)
    assert np.abs(taps[1:] @ polynomials).max() < 1e-14 * np.sqrt(length)


def power(bank):
    """The squared responses on a grid of midpoints, and the grid in widths of a channel."""
    bands = len(bank.filters)
    grid = (np.arange(200 * bands) + 0.5) / 200
    return np.abs(np.fft.rfft(bank.filters, 800 * bands)[:, 1::2]) ** 2, grid


def stop_band_energy(bank):
    squares, grid = power(bank)
    centres = np.arange(len(squares))[:, None] + 0.5
    return np.mean(squares * (np.abs(grid - centres) > 1))


def test_three_bands_give_the_published_scaling_filter():
    published = [
        *(0.33838609728386, 0.53083618701374, 0.72328627674361),
        *(0.23896417190576, 0.04651408217589, -0.14593600755399),
    ]
    assert np.abs(wc.design.mband(3).filters[0] - published).max() < 1e-14


@pytest.mark.parametrize("bands", [2, 3, 7, 64, 256])
def test_two_moments_match_the_closed_form(bands):
    a = (2 * bands - 1 - np.sqrt((2 * bands**2 + 1) / 3)) / (2 * bands)
    expected = a - np.arange(bands) / bands
    (vector,) = wc.design.mband(bands).vectors
    assert np.abs(vector - expected / np.linalg.norm(expected)).max() < 1e-15


@pytest.mark.parametrize("moments", [1, 2, 3, 6, 11, 16])
def test_two_bands_are_daubechies(moments):
    (low, high), db = wc.design.mband(2, moments).filters, wc.wavelet(f"db{moments}")
    assert np.abs(low - db.rec_lo).max() < 2e-15
    assert min(np.abs(sign * high - db.rec_hi).max() for sign in (1, -1)) < 2e-15


@pytest.mark.parametrize(("bands", "moments"), PLAIN)
def test_shortest_filters_are_orthogonal_with_their_moments(bands, moments):
    bank = wc.design.mband(bands, moments)
    assert bank.filters.shape == (bands, bands * moments)
    assert_orthogonal_with_moments(bank, moments)


def test_polynomials_leave_no_details_away_from_the_ends():
    t = np.linspace(-1, 1, 160)
    for bank in (wc.wavelet("mband4.3"), wc.design.mband(4, 3, "hadamard"), selective(4, 24, 3)):
        quadratic, cubic = (
            np.abs(wc.decompose(t**degree, bank, 1).details[1])[:, 6:-6].max() for degree in (2, 3)
        )
        assert quadratic < 1e-14
        assert cubic > 1e-6


def test_unitary_is_kept_and_shapes_only_the_wavelets():
    plain = wc.design.mband(8, 3)
    assert np.array_equal(plain.unitary, dct(8))
    for unitary in ("hadamard", hadamard(8).tolist()):
        bank = wc.design.mband(8, 3, unitary)
        assert (bank.name, fast_form(bank.unitary).kind) == (None, "hadamard")
        assert np.array_equal(bank.vectors, plain.vectors)


def test_names():
    assert {"mband3.2", "mband4.4"} <= set(wc.wavelist("mband"))
    assert wc.wavelet("mband5.3") == wc.design.mband(5, 3)
    assert wc.design.mband(5, 3).name == "mband5.3"


@pytest.mark.parametrize(("bands", "length", "moments"), [*SELECTIVE, (4, 4, 1), (7, 21, 3)])
def test_selective_channels_are_exact_and_in_frequency_order(bands, length, moments):
    bank = selective(bands, length, moments)
    assert bank.filters.shape == (bands, length)
    assert_orthogonal_with_moments(bank, moments)
    squares, grid = power(bank)
    assert grid[squares.argmax(axis=1)].astype(int).tolist() == list(range(bands))


@pytest.mark.parametrize(("bands", "length", "moments"), SELECTIVE)
def test_selective_stop_bands_are_far_below_the_plain_ones(bands, length, moments):
    energy = stop_band_energy(selective(bands, length, moments))
    assert energy < 3e-3
    assert energy < stop_band_energy(wc.design.mband(bands, moments)) / 30


def test_selective_is_deterministic():
    assert wc.design.mband_selective(4, 16, 2) == selective(4, 16, 2)


def test_designs_can_be_factored_again():
    plain = [wc.design.mband(*size) for size in PLAIN]
    for bank in plain + [selective(*size) for size in SELECTIVE]:
        again = wc.MBandBank.from_filters(bank.filters)
        assert again.vectors.shape == bank.vectors.shape
        assert np.abs(again.filters - bank.filters).max() < 1e-14


@pytest.mark.parametrize(
    ("design", "arguments", "message"),
    [
        ("mband", (257,), "bands must be from 2 to 256"),
        ("mband", (4, 17), "moments must be from 1 to 16"),
        ("mband", (6, 2, "hadamard"), "power of two, got 6"),
        ("mband", (4, 2, "dft"), "'dct', 'hadamard' or a matrix"),
        ("mband", (4, 2, dct(3)), "must be 4 x 4"),
        ("mband", (4, 2, -dct(4)), r"first row.*off by 1\.00e\+00"),
        ("mband", (2, 2, dct(2) * [[1], [1.1]]), r"orthogonal.*2\.10e-01"),
        ("mband_selective", (33, 66, 1), "bands must be from 2 to 32"),
        ("mband_selective", (16, 96, 5), "moments must be from 1 to 4"),
        ("mband_selective", (4, 18, 2), "multiple of 4 from 8 to 48, got 18"),
        ("mband_selective", (4, 8, 3), "from 12 to 48"),
        ("mband_selective", (32, 160, 1), "from 32 to 128"),
    ],
)
def test_refusals_say_what_is_allowed(design, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(wc.design, design)(*arguments)
