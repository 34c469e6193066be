"""The linear lifting transform against a naive version and against convolution."""

from functools import partial

import numpy as np
import pytest
import pywt

import wavecore as wc
from tests.reference import lifting, separable
from tests.support import (
    DD44,
    DTYPES,
    HAAR_STEPS,
    UNEVEN,
    as_pywt,
    assert_adjoints,
    assert_close,
    each_lifting_case,
    matrix_of,
    noise,
    remembered,
)


def check_against_naive(x, scheme, level, mode, axes=None):
    c = wc.decompose(x, scheme, level, mode=mode, axes=axes)
    assert c.data.dtype == x.dtype
    split = partial(lifting.split, scheme=scheme, mode=mode)
    assert_close(c.data, remembered(separable.decompose, x, split, level, axes), 32)
    assert_close(wc.reconstruct(c), x, 32, scale=np.abs(c.data).max())


@each_lifting_case
def test_every_length_matches_naive_version(isa, rng, scheme, mode):
    for length in range({"interval": 11, "periodization": 1}.get(mode, 2), 110):
        check_against_naive(noise(rng, length, DTYPES[length % 3 % 2]), scheme, 1, mode)


@each_lifting_case
@pytest.mark.parametrize("dtype", DTYPES)
def test_any_axes_match_naive_version(isa, rng, scheme, mode, dtype):
    for shape, axes in [((23, 37), None), ((24, 150), [0]), ((22, 2, 21, 3), [2, 0])]:
        check_against_naive(noise(rng, shape, dtype), scheme, 2, mode, axes)


@pytest.mark.parametrize(("name", "filters"), [("cdf53", "bior2.2"), ("cdf97", "bior4.4")])
@pytest.mark.parametrize("mode", ["periodization", "folded", "symmetric"])
@pytest.mark.parametrize("shape", [(300_001,), (1031, 518), (67, 70, 73)])
def test_cdf_schemes_equal_their_filters(isa, rng, name, filters, mode, shape):
    x = noise(rng, shape)
    c, expected = (wc.decompose(x, wavelet, 5, mode=mode) for wavelet in (name, filters))
    assert_close(c.data, expected.data, 32)
    assert_close(wc.reconstruct(c.like(expected.data)), x, 32)


@pytest.mark.parametrize("scheme", [UNEVEN, DD44, HAAR_STEPS])
def test_filter_bank_does_in_pywavelets_what_the_steps_do(rng, scheme):
    x = noise(rng, 101)
    expected = pywt.dwt(x, as_pywt(scheme), "periodization")
    assert_close(wc.decompose(x, scheme, 1, mode="periodization").data, np.concatenate(expected))


@each_lifting_case
def test_adjoints_pass_the_dot_product_test(rng, scheme, mode):
    for shape in [(21,), (22,), (301,), (70_000,), (600, 41), (21, 22, 23)]:
        assert_adjoints(wc.Plan(shape, float, scheme, 2, mode=mode), rng)
    for length in range(2, 12 * (mode != "interval")):
        assert_adjoints(wc.Plan(length, float, scheme, 1, mode=mode), rng)


@each_lifting_case
@pytest.mark.parametrize("shape", [(600_001,), (1031, 517), (4001, 50, 3)])
def test_workers_do_not_change_a_bit(isa, rng, scheme, mode, shape):
    x = noise(rng, shape, "float32")
    c = wc.decompose(x, scheme, 3, mode=mode, axes=range(min(x.ndim, 2)))
    assert np.array_equal(c.plan.forward(x, workers=3).data, c.data)
    assert np.array_equal(wc.reconstruct(c, workers=3), wc.reconstruct(c))


def test_default_modes():
    schemes = ["cdf53", "cdf97", "dd4", HAAR_STEPS, UNEVEN]
    modes = ["folded", "folded", "interval", "folded", "stepwise"]
    assert [wc.Plan(64, float, scheme).mode for scheme in schemes] == modes
    with pytest.raises(ValueError, match="choose from stepwise, periodization, symmetric"):
        wc.Plan(64, float, UNEVEN, mode="folded")


def test_dd4_has_the_boundary_filters_of_the_book():
    details = matrix_of(wc.Plan(17, float, "dd4", 1))[9:] * 2**0.5
    assert_close(details[0, 0:8:2], np.array([5, 15, -5, 1]) / 16)
    assert_close(details[1, 0:8:2], np.array([-1, 9, 9, -1]) / 16)
    assert_close(details[-1, 10::2], np.array([1, -5, 15, 5]) / 16)


@pytest.mark.parametrize("points", [2, 4, 6, 8])
@pytest.mark.parametrize("update", [False, True])
@pytest.mark.parametrize("length", [128, 129, 1003])
def test_interpolating_schemes_cancel_polynomials_up_to_the_edges(points, update, length):
    x = np.polynomial.Chebyshev(np.ones(points))(np.linspace(-1, 1, length))
    c = wc.decompose(x, wc.design.deslauriers_dubuc(points, update), 3)
    assert c.data.size == length
    assert np.abs(c.data[c.approx.size :]).max() < 1e-12 * np.abs(x).max()


def test_update_step_gives_the_wavelet_moments():
    rec_hi = DD44.filter_bank[3]
    moments = np.arange(rec_hi.size) ** np.arange(5)[:, None] @ rec_hi
    assert np.abs(moments[:4]).max() < 1e-12 < 1 < abs(moments[4])


@pytest.mark.parametrize(
    ("wavelet", "length", "deepest"),
    [("dd4", 26, 3), ("dd4", 24, 2)],
)
def test_too_deep_a_level_gives_the_deepest_possible(wavelet, length, deepest):
    assert wc.Plan(length, float, wavelet, deepest).level >= wc.Plan(length, float, wavelet).level
    with pytest.raises(ValueError, match=f"deepest level possible is {deepest}"):
        wc.Plan((100, length), float, wavelet, deepest + 1)


def test_extrapolation_that_costs_half_the_digits_is_reported():
    wc.Plan((512, 512), "float64", "dd12")
    with pytest.warns(UserWarning, match="over half the digits of float32"):
        wc.Plan((512, 512), "float32", "dd12")


def test_the_longest_scheme_runs(rng):
    steps = [(("predict", "update")[i % 2], rng.uniform(-0.05, 0.05, 2)) for i in range(256)]
    check_against_naive(noise(rng, 64), wc.LiftingScheme(steps, mode=" Stepwise"), 1, None)


def test_filters_that_overflow_are_refused():
    with pytest.raises(ValueError, match="below 1e100"):
        wc.Plan(8, float, wc.LiftingScheme([("predict", [1e200]), ("update", [1e200])]))
