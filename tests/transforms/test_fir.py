"""The FIR transform against PyWavelets and a naive version."""

from functools import partial

import numpy as np
import pytest
import pywt
import skimage.data

import wavecore as wc
from tests.reference import fir, separable
from tests.support import (
    DTYPES,
    PYWT_MODES,
    as_pywt,
    assert_adjoints,
    assert_close,
    bands,
    matrix_of,
    noise,
)
from wavecore._kernels import core

EXTRAPOLATING = ("smooth", "antireflect")

pytestmark = pytest.mark.filterwarnings("ignore:Level value")


def pywt_bands(x, wavelet, level, mode="symmetric", axes=None):
    approx, *details = pywt.wavedecn(x, wavelet, mode, level, axes)
    return [approx, *(level[key] for level in details for key in sorted(level))]


def pywt_inverse(c, wavelet):
    keys = ["".join("ad"[i] for i in index) for index in np.ndindex((2,) * len(c.plan.axes))][1:]
    details = [dict(zip(keys, c.details[j], strict=True)) for j in range(c.level, 0, -1)]
    y = pywt.waverecn([c.approx, *details], wavelet, c.plan.mode, c.plan.axes)
    return y[tuple(map(slice, c.plan.shape))]


def check_against_pywt(rng, x, name, level, mode, axes=None):
    c = wc.decompose(x, name, level, mode=mode, axes=range(x.ndim) if axes is None else axes)
    expected = pywt_bands(x.astype(np.result_type(x, float)), as_pywt(name), level, mode, axes)
    assert c.data.dtype == x.dtype
    assert [band.shape for band in bands(c)] == [band.shape for band in expected]
    # Extrapolation sums terms far larger than its result.
    ulps = 16 * (wc.wavelet(name).dec_lo.size if mode in EXTRAPOLATING else 1)
    assert_close(c.data, np.concatenate(expected, axis=None), ulps)
    assert_close(wc.reconstruct(c), x, ulps, scale=np.abs(c.data).max())

    c.data = noise(rng, c.data.shape, x.dtype)
    assert_close(wc.reconstruct(c), pywt_inverse(c, as_pywt(name)), scale=np.abs(c.data).max())


# A mode is only a table to the kernels, so one that wraps and one that does not test each of them.
@pytest.mark.parametrize(
    ("isa", "mode"),
    [(core.USABLE_ISAS[-1], mode) for mode in PYWT_MODES]
    + [(isa, mode) for isa in core.USABLE_ISAS[:-1] for mode in ("symmetric", "periodization")],
    indirect=["isa"],
)
@pytest.mark.parametrize("name", ["haar", "db2", "bior2.2", "db4", "bior4.4", "coif3"])
def test_every_length_matches_pywavelets(isa, rng, name, mode):
    taps = wc.wavelet(name).dec_lo.size
    shortest = 3 if mode.endswith("reflect") else 1  # PyWavelets cannot reflect one sample
    for length in range(shortest, 3 * taps + 72):
        check_against_pywt(rng, noise(rng, length), name, 2, mode)


@pytest.mark.parametrize("mode", PYWT_MODES)
@pytest.mark.parametrize("shape", [(1,), (2,), (3,), (41,), (1, 7), (6, 2, 5)])
def test_matches_naive_version(rng, shape, mode):
    x, bank, axes = noise(rng, shape), wc.wavelet("db3"), range(np.size(shape))
    split = partial(fir.split, bank=bank, mode=mode)
    expected = separable.decompose(x, split, 2)
    assert_close(wc.decompose(x, bank, 2, axes=axes, mode=mode).data, expected, 64)


@pytest.mark.parametrize("name", wc.wavelist("db") + wc.wavelist("coif") + wc.wavelist("rbio"))
def test_every_filter_length_matches_pywavelets(rng, name):
    for mode in ("symmetric", "periodization"):
        check_against_pywt(rng, noise(rng, (5, 391)), name, 1, mode)


@pytest.mark.parametrize("seed", range(120))
def test_random_shapes_axes_and_types_match_pywavelets(isa, seed):
    rng = np.random.default_rng(seed)
    ndim = rng.integers(1, 5)
    shape = np.exp(rng.uniform(np.log(2), np.log([3000, 300, 50, 16][ndim - 1]), ndim)).astype(int)
    axes = rng.permutation(ndim)[: rng.integers(1, ndim + 1)].tolist()
    name = str(rng.choice(["db2", "sym5", "bior1.3", "bior4.4", "coif2"]))
    x = noise(rng, tuple(shape), rng.choice(DTYPES))
    mode = str(rng.choice(PYWT_MODES))
    # On short axes each level of extrapolation magnifies the rounding errors of the one before.
    level = 1 if mode in EXTRAPOLATING else rng.integers(1, 4)
    check_against_pywt(rng, x, name, level, mode, axes)


LARGE = [
    ((300_001,), None),
    ((3, 100_000), [1]),
    ((1031, 517), None),
    ((2048, 100), [0]),
    ((700, 201, 3), [0, 1]),
    ((600, 5, 90), [0, 2]),
    ((67, 70, 73), None),
    ((9001, 32), [1]),
]


@pytest.mark.parametrize("mode", ["symmetric", "periodic", "periodization"])
@pytest.mark.parametrize(("shape", "axes"), LARGE)
def test_streamed_arrays_match_pywavelets(isa, rng, shape, axes, mode):
    check_against_pywt(rng, noise(rng, shape, "float32"), "db4", 6, mode, axes)


@pytest.mark.parametrize("mode", ["smooth", "periodization"])
@pytest.mark.parametrize(("shape", "axes"), LARGE)
def test_workers_do_not_change_a_bit(isa, rng, shape, axes, mode):
    x = noise(rng, (2 * shape[0] + 1, *shape[1:]))  # enough to be shared out
    plan = wc.Plan(x.shape, float, "bior4.4", 5, axes=axes, mode=mode)
    c = plan.forward(x)
    for workers in (2, 3, -1):
        assert np.array_equal(plan.forward(x, workers=workers).data, c.data)
        assert np.array_equal(plan.inverse(c, workers=workers), plan.inverse(c))
        assert np.array_equal(plan.adjoint(c, workers=workers), plan.adjoint(c))


@pytest.mark.parametrize("mode", ["symmetric", "reflect", "zero", "periodization"])
@pytest.mark.parametrize("name", ["haar", "db2", "bior3.1", "bior2.2", "bior4.4", "rbio4.4"])
def test_wide_images_whose_axes_fuse_match_pywavelets(isa, rng, name, mode):
    for shape, dtype in [((37, 523), "float32"), ((2, 22, 288), "float64")]:
        check_against_pywt(rng, noise(rng, shape, dtype), name, 2, mode, axes=(-2, -1))


@pytest.mark.parametrize("name", ["db2", "bior2.2", "bior4.4"])
def test_nan_spreads_no_further_where_axes_fuse(isa, rng, name):
    x, bank = noise(rng, (40, 300)), wc.wavelet(name)
    x[20, 151] = np.nan
    covering = wc.decompose(np.isnan(x)[..., None].repeat(2, -1), bank, 1, axes=(0, 1))
    assert np.array_equal(np.isnan(wc.decompose(x, bank, 1).data), covering.data[::2] != 0)


@pytest.mark.parametrize("mode", ["symmetric", "smooth", "periodization"])
@pytest.mark.parametrize(("name", "length"), [("db2", 3), ("db4", 32), ("db10", 41)])
def test_many_short_lines_match_pywavelets(isa, rng, name, length, mode):
    x = noise(rng, (301, length), "float32")
    check_against_pywt(rng, x, name, 2, mode, axes=(1,))
    held = wc.decompose(np.asfortranarray(x), name, 2, axes=1, mode=mode)
    assert np.array_equal(held.data, wc.decompose(x, name, 2, axes=1, mode=mode).data)


def test_photograph_matches_pywavelets_own_filters():
    image = skimage.data.camera()
    c = wc.decompose(image, "db4")
    expected = pywt_bands(image, "db4", None)
    assert_close(c.data, np.concatenate(expected, axis=None))
    assert np.array_equal(np.rint(wc.reconstruct(c)), image)


@pytest.mark.parametrize("name", ["haar", "db4", "bior2.2"])
def test_default_level_matches_pywavelets(name):
    for shape in [(1,), (6,), (13,), (14,), (1000,), (64, 500)]:
        assert wc.Plan(shape, float, name).level == pywt.dwtn_max_level(shape, name)


def test_odd_length_comes_back_as_it_was():
    assert_close(wc.reconstruct(wc.decompose([1, 2, 3, 4, 5], "haar")), [1, 2, 3, 4, 5], 4)


@pytest.mark.parametrize("name", wc.wavelist("sym") + ["bior4.4", "bior5.5", "bior6.8", "db50"])
def test_round_trip_is_at_rounding_level(rng, name):
    x = rng.uniform(-1, 1, 1000)
    assert np.abs(wc.reconstruct(wc.decompose(x, name, 4)) - x).max() < 5e-15


@pytest.mark.parametrize("mode", PYWT_MODES)
@pytest.mark.parametrize("name", ["haar", "db2", "bior4.4"])
def test_adjoints_pass_the_dot_product_test(isa, rng, name, mode):
    for shape in [(1,), (2,), (8,), (37,), (200,), (70_001,), (9, 130), (900, 41), (5, 6, 7)]:
        assert_adjoints(wc.Plan(shape, float, name, 3, mode=mode), rng)
    assert_adjoints(wc.Plan((20, 3, 31), complex, name, 2, axes=(2, 0), mode=mode), rng)


def test_adjoint_is_the_transpose_and_not_the_inverse():
    plan = wc.Plan(8, float, "db2", 1)
    forward, inverse = matrix_of(plan), matrix_of(plan, "inverse")
    assert_close(matrix_of(plan, "adjoint"), forward.T, 1)
    assert_close(matrix_of(plan, "inverse_adjoint"), inverse.T, 1)
    assert np.abs(inverse - forward.T).max() > 0.1


@pytest.mark.parametrize("mode", PYWT_MODES)
@pytest.mark.parametrize("shape", [(12,), (45,), (300,), (40, 70)])
def test_nan_reaches_only_the_coefficients_that_cover_it(isa, rng, shape, mode):
    for position in (0, 1, 5, -2, -1):
        x = noise(rng, shape)
        x[(position,) * x.ndim] = np.nan
        c = wc.decompose(x, "db4", 1, mode=mode)
        covered = np.isnan(np.concatenate(pywt_bands(x, "db4", 1, mode), axis=None))
        assert np.isnan(c.data).any()
        assert not np.isnan(c.data[~covered]).any()

        c.data = 1
        c.approx[(position,) * x.ndim] = np.nan
        assert np.array_equal(np.isnan(wc.reconstruct(c)), np.isnan(pywt_inverse(c, "db4")))


@pytest.mark.parametrize("mode", [*PYWT_MODES, "folded", "interval"])
@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_haar_gives_exactly_zero_for_equal_neighbours(isa, dtype, mode):
    for shape in [(2,), (6,), (40,), (1002,), (6, 4), (34, 70), (4, 6, 130)]:
        c = wc.decompose(np.full(shape, 3, dtype), "haar", 1, axes=range(len(shape)), mode=mode)
        assert not any(band.any() for band in c.details[1])
