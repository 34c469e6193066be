"""Transforms by FFT against circular convolution with the filters' taps."""

import pickle
from functools import partial

import numpy as np
import pytest

import wavecore as wc
from tests.reference import separable
from tests.support import (
    DTYPES,
    assert_adjoints,
    assert_close,
    assert_orthogonal,
    forward_matrix,
    noise,
)

NAMES = ["meyer", "shannon", "battle0", "battle1", "battle2", "battle3", "battle30"]


def circular_split(x, bank):
    """By the sums that define the filters and the convolution, with no FFT."""
    x = np.pad(x, (0, x.size % 2), "edge")
    n = np.arange(x.size)
    waves = np.exp(2j * np.pi * (np.outer(n, n) % x.size) / x.size)
    low = (waves @ bank.response(2 * np.pi * n / x.size)).real / x.size
    high = np.where(n % 2, 1, -1) * low[1 - n]
    return [taps[n - n[::2, None]] @ x for taps in (low, high)]


@pytest.mark.parametrize("name", NAMES)
def test_every_length_matches_circular_convolution(rng, name):
    for length in range(1, 50):
        x = noise(rng, length)
        c = wc.decompose(x, name, 2)
        assert_close(
            c.data, separable.decompose(x, partial(circular_split, bank=wc.wavelet(name)), 2), 64
        )
        assert_close(wc.reconstruct(c), x, 32)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("length", [8, 24, 64, 120])
def test_transform_is_orthogonal(name, length):
    assert_orthogonal(forward_matrix(name, length, 3, None))


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(
    ("shape", "axes"), [((13, 20), None), ((9, 3, 12), (2, 0)), ((1400, 301), None)]
)
def test_any_axes_and_type_match_the_truncated_bank(rng, dtype, shape, axes):
    x = noise(rng, shape, dtype)
    c = wc.decompose(x, "battle2", 2, axes=axes)
    finite = wc.wavelet("battle2").truncated(1e-16)
    assert c.data.dtype == dtype
    assert_close(c.data, wc.decompose(x, finite, 2, axes=axes, mode="periodization").data)
    assert_close(wc.reconstruct(c), x)
    assert np.array_equal(c.plan.forward(np.asfortranarray(x), workers=2).data, c.data)
    assert np.array_equal(wc.reconstruct(c, workers=2), wc.reconstruct(c))


@pytest.mark.parametrize("name", ["meyer", "shannon", "battle2"])
def test_adjoints_pass_the_dot_product_test(rng, name):
    for shape in [(1,), (2,), (37,), (64,), (9, 30), (5, 6, 7)]:
        assert_adjoints(wc.Plan(shape, complex, name, 3), rng)


def test_shannon_sends_each_frequency_to_one_band_and_shares_the_edge():
    n = np.arange(64)
    shares = []
    for cycles in (15, 16, 17):
        c = wc.decompose(np.exp(2j * np.pi * (cycles * n % 64) / 64), "shannon", 1)
        shares.append(np.linalg.norm(c.approx) ** 2 / 64)
    assert_close(np.array(shares), [1, 0.5, 0])


# Mallat, A Wavelet Tour of Signal Processing, Table 7.1, which is good to about 1e-6.
TABLE = {
    1: "0.817645956 0.397296430 -0.069101020 -0.051945337 0.016974805 0.009990599 -0.003883261 "
    "-0.002201945 0.000923371 0.000511636 -0.000224296 -0.000122686",
    3: "0.766130398 0.433923147 -0.050201753 -0.110036987 0.032080869 0.042068328 -0.017176331 "
    "-0.017982291 0.008685294 0.008201477 -0.004353840 -0.003882426 0.002186714 0.001882120 "
    "-0.001103748 -0.000927187 0.000559952 0.000462093 -0.000285414 -0.000232304 0.000146098",
}


@pytest.mark.parametrize("degree", TABLE)
def test_spline_filters_match_the_published_table(degree):
    taps = np.trim_zeros(wc.design.battle_lemarie(degree).truncated(1.2e-4).rec_lo)
    half = np.array(TABLE[degree].split(), float)
    if degree == 1:  # h[4] is misprinted by 4e-6, so take it from the book's equation 7.49
        w = np.arange(256) * np.pi / 128
        c = np.cos(w / 2) ** 2
        half[4] = np.mean(np.sqrt(2 * (1 + 2 * c) / (1 + 2 * np.cos(w) ** 2)) * c * np.cos(4 * w))
    assert np.abs(taps - np.r_[half[:0:-1], half]).max() < 1e-6


def test_meyer_response_is_daubechies_formula():
    omega = np.linspace(-7, 7, 1001)
    x = np.clip(3 * np.abs((omega + np.pi) % (2 * np.pi) - np.pi) / np.pi - 1, 0, 1)
    expected = 2**0.5 * np.cos(np.pi / 2 * x**4 * (35 - 84 * x + 70 * x**2 - 20 * x**3))
    assert_close(wc.wavelet("meyer").response(omega), expected, 128)


@pytest.mark.parametrize(
    ("name", "tolerance"), [("meyer", 1e-5), ("meyer", 1e-10), ("battle3", 1e-12)]
)
def test_truncated_bank_reconstructs_in_other_modes(name, tolerance):
    impulses = np.eye(50)
    c = wc.decompose(impulses, wc.wavelet(name).truncated(tolerance), 1, axes=1, mode="zero")
    assert np.abs(wc.reconstruct(c) - impulses).max() < 4 * tolerance


def test_banks_are_values():
    for name in NAMES:
        restored = pickle.loads(pickle.dumps(wc.wavelet(name)))
        assert (restored, hash(restored), restored.name) == (
            wc.wavelet(name),
            hash(wc.wavelet(name)),
            name,
        )
    assert wc.design.battle_lemarie(3) == wc.wavelet("battle3") != wc.wavelet("battle1")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: wc.decompose(np.ones(8), "meyer", mode="zero"),
            "from periodization, folded; its truncated",
        ),
        (lambda: wc.decompose([1, 2], "meyer", integer=True), "needs a lifting scheme"),
        (lambda: wc.wavelet("shannon").truncated(1e-6), "more than 1024 taps; use 9"),
        (lambda: wc.wavelet("meyer").truncated(0), "tolerance must be from"),
        (lambda: wc.design.battle_lemarie(31), "from 0 to 30"),
        (lambda: wc.SpectralBank(np.cos), "off by 2"),
        (lambda: wc.SpectralBank(lambda w: w * np.nan), "off by nan"),
    ],
)
def test_impossible_requests_say_what_is_allowed(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_infinities_spread_without_a_warning():
    assert not np.isfinite(wc.decompose([1, 2, np.inf, 4], "meyer", 1).data).any()


class TestFolded:
    @pytest.mark.parametrize("name", ["battle0", "battle1", "battle2", "battle3"])
    @pytest.mark.parametrize("shape", [(1,), (2,), (3,), (37,), (64,), (9, 20), (1, 7)])
    def test_equals_long_finite_filters(self, rng, name, shape):
        x, finite = noise(rng, shape), wc.wavelet(name).truncated(1e-16)
        options = {"level": 3, "axes": range(len(shape)), "mode": "folded"}
        c = wc.decompose(x, name, **options)
        assert c.data.size == x.size
        assert_close(c.data, wc.decompose(x, finite, **options).data, 64)
        assert_close(wc.reconstruct(c), x, 32)
        assert_adjoints(c.plan, rng)

    @pytest.mark.parametrize("name", ["meyer", "shannon"])
    @pytest.mark.parametrize("dtype", ["float32", "complex128"])
    def test_is_the_periodic_transform_of_a_mirrored_signal(self, rng, name, dtype):
        x = noise(rng, (3, 21), dtype)
        c = wc.decompose(x, name, 1, axes=1, mode="folded")
        whole = wc.decompose(np.hstack([x, x[:, -2:0:-1]]), name, 1, axes=1)
        assert_close(c.approx, whole.approx[:, :11])
        assert_close(c.details[1][0], whole.details[1][0][:, :10])
        assert_close(wc.reconstruct(c), x)

    def test_a_response_of_ones_own_is_saved_whole(self, rng, tmp_path):
        x, bank = noise(rng, (13, 30)), wc.SpectralBank(lambda w: wc.wavelet("battle2").response(w))
        wc.decompose(x, bank, 3, mode="folded").save(tmp_path / "c.npz")
        assert_close(wc.reconstruct(wc.load(tmp_path / "c.npz")), x)

    def test_needs_symmetry(self):
        lopsided = wc.SpectralBank(lambda w: np.polyval(wc.wavelet("db2").dec_lo, np.exp(-1j * w)))
        with pytest.raises(ValueError, match="choose from periodization;"):
            wc.decompose(np.ones(8), lopsided, mode="folded")
