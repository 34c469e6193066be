"""The factorised M-band transform against direct filtering."""

from functools import partial

import numpy as np
import pytest
import scipy.fft
import scipy.linalg

import wavecore as wc
from tests.reference import mband, separable
from tests.support import (
    DTYPES,
    PYWT_MODES,
    assert_adjoints,
    assert_close,
    assert_orthogonal,
    forward_matrix,
    noise,
    remembered,
)
from wavecore._algebra.unitary import dct, fast_form, hadamard


def random_bank(rng, bands, vector_count, unitary=None):
    if unitary is None:
        unitary = np.linalg.qr(noise(rng, (bands, bands)))[0]
    vectors = noise(rng, (vector_count, bands))
    return wc.MBandBank(unitary, vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def check_against_filtering(x, bank, level, mode, axes=None):
    c = wc.decompose(x, bank, level, mode=mode, axes=axes)
    assert c.data.dtype == x.dtype
    expected = remembered(
        separable.decompose, x, partial(mband.split, bank=bank, mode=mode), level, axes
    )
    # Extrapolation sums terms far larger than its result.
    ulps = 16 * (bank.filters.shape[1] if mode in ("smooth", "antireflect") else 1)
    assert_close(c.data, expected, ulps)
    assert_close(wc.reconstruct(c), x, ulps, scale=np.abs(expected).max())


@pytest.mark.parametrize("mode", PYWT_MODES)
@pytest.mark.parametrize(("bands", "vector_count"), [(2, 2), (3, 1), (4, 0), (5, 3)])
def test_every_length_matches_direct_filtering(isa, rng, bands, vector_count, mode):
    bank = random_bank(rng, bands, vector_count)
    for length in range(1, (4 * vector_count + 10) * bands):
        check_against_filtering(noise(rng, length), bank, 1, mode)


@pytest.mark.parametrize("bands", [*range(2, 20), 31, 33, 100, 255])
@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_any_number_of_bands(isa, rng, bands, dtype):
    check_against_filtering(
        noise(rng, 40_001, dtype), random_bank(rng, bands, 2), 2, "periodization"
    )


@pytest.mark.parametrize("bands", 2 ** np.arange(1, 9))
@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize("matrix", [dct, hadamard])
def test_fast_transforms_with_rows_in_any_order(isa, rng, bands, dtype, matrix):
    unitary = rng.permutation(matrix(bands)) * rng.choice([-1, 1], (bands, 1))
    assert fast_form(unitary) is not None
    check_against_filtering(
        noise(rng, 20_001, dtype), random_bank(rng, bands, 1, unitary), 1, "symmetric"
    )


@pytest.mark.parametrize("bands", [4, 32])
def test_scipys_matrices_take_the_fast_path_and_their_neighbours_do_not(bands):
    cosines = scipy.fft.dct(np.eye(bands), norm="ortho", axis=0)
    assert_close(dct(bands), cosines, 4)
    assert fast_form(cosines).kind == "dct"
    assert fast_form(scipy.linalg.hadamard(bands) / bands**0.5).kind == "hadamard"
    assert fast_form(cosines.round(12)) is None


def test_vector_may_end_in_zero(rng):
    bank = wc.MBandBank(dct(4), [0.6, 0, -0.8, 0])
    delayed = np.outer(bank.vectors, bank.vectors)
    assert_close(bank.filters, dct(4) @ np.hstack([np.eye(4) - delayed, delayed]), 2)
    check_against_filtering(noise(rng, 101), bank, 2, "periodization")


@pytest.mark.parametrize("mode", ["periodization", "zero", "symmetric"])
def test_orthogonal_vectors_share_one_delay(rng, mode):
    bank = wc.MBandBank(dct(4), hadamard(4)[1:3])
    assert bank.filters.shape == (4, 8)
    check_against_filtering(noise(rng, 201), bank, 2, mode)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("mode", ["periodization", "symmetric"])
def test_any_axes_match_direct_filtering(isa, rng, dtype, mode):
    for shape, axes in [
        ((20, 47), None),
        ((50, 140), [0]),
        ((10, 2, 21, 3), [2, 0]),
        ((7, 8, 9), None),
    ]:
        check_against_filtering(noise(rng, shape, dtype), random_bank(rng, 3, 1), 2, mode, axes)


@pytest.mark.parametrize("mode", ["periodization", "zero", "symmetric"])
@pytest.mark.parametrize(("shape", "bands"), [((520_001,), 3), ((300_001,), 8), ((5201, 101), 4)])
def test_streamed_arrays_on_any_number_of_threads(isa, rng, shape, bands, mode):
    x, bank = noise(rng, shape), random_bank(rng, bands, 1, dct(bands))
    check_against_filtering(x, bank, 3, mode)
    c = wc.decompose(x, bank, 3, mode=mode)
    assert np.array_equal(c.plan.forward(x, workers=3).data, c.data)
    for merge in (c.plan.inverse, c.plan.adjoint):
        assert np.array_equal(merge(c, workers=3), merge(c))


@pytest.mark.parametrize("mode", PYWT_MODES)
def test_adjoints_pass_the_dot_product_test(rng, mode):
    for bank in (random_bank(rng, 3, 2), random_bank(rng, 8, 1, dct(8))):
        for shape in [(1,), (7,), (100,), (70_001,), (600, 41), (5, 6, 7)]:
            assert_adjoints(wc.Plan(shape, float, bank, 2, mode=mode), rng)


def test_periodization_is_orthogonal(rng):
    assert_orthogonal(forward_matrix(random_bank(rng, 3, 3), 54, 3, None))


def test_a_level_has_all_bands_but_one_in_c_order():
    x = np.outer(dct(4)[1], dct(4)[2])
    c = wc.decompose(x, wc.MBandBank(dct(4)))
    assert (c.level, c.plan.mode, len(c.details[1])) == (1, "periodization", 15)
    assert_close(np.ravel(c.details[1]), np.eye(16)[4 * 1 + 2, 1:])


def test_nan_reaches_only_the_coefficients_that_cover_it(isa, rng):
    x = noise(rng, 400)
    x[201] = np.nan
    c = wc.decompose(x, random_bank(rng, 4, 2), 1)
    assert np.flatnonzero(np.isnan(c.data.reshape(4, 100)).any(axis=0)).tolist() == [48, 49, 50]


def test_impossible_requests_say_what_is_allowed():
    with pytest.raises(ValueError, match="choose from periodization, symmetric, zero"):
        wc.Plan(64, float, wc.MBandBank(dct(4)), mode="folded")
    with pytest.raises(ValueError, match="bands per level"):
        wc.Plan((256,) * 3, float, wc.MBandBank(dct(256)))


@pytest.mark.parametrize(("bands", "moments"), [(3, 2), (4, 4), (16, 3)])
def test_measures_take_these_banks(bands, moments):
    numbers = wc.measure.summary(f"mband{bands}.{moments}")
    assert (numbers.channels, numbers.vanishing_moments, numbers.is_stable) == (
        bands,
        moments,
        True,
    )
    assert numbers.support.lengths == (bands * moments,) * bands
