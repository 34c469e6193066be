"""Integer transforms against exact arithmetic and against OpenJPEG."""

import io
from functools import partial

import numpy as np
import pytest
import skimage.data
from PIL import Image

import wavecore as wc
from tests.reference import lifting, separable
from tests.support import HAAR_STEPS, each_lifting_case, matrix_of, remembered

INTEGER_TYPES = ["bool", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"]


def decompose(x, scheme="cdf53", level=None, **options):
    return wc.decompose(x, scheme, level, integer=True, **options)


def exact(x, scheme, level, mode):
    split = partial(lifting.split, scheme=scheme, mode=mode, integer=True)
    return remembered(separable.decompose, x.astype(object), split, level)


def test_worked_example():
    c = decompose([10, 20, 15, -7, 3, 100, 42], level=1)
    assert (c.approx.tolist(), c.details[1][0].tolist()) == ([14, 13, 19, 81], [8, -16, 78])


@pytest.mark.parametrize("crop", [np.s_[:, :], np.s_[3:260, 100:233]])
def test_approximations_are_openjpegs_reduced_images(isa, crop):
    image = skimage.data.camera()[crop]
    file = io.BytesIO()
    Image.fromarray(image).save(file, "JPEG2000", irreversible=False, num_resolutions=6)
    for level in range(1, 6):
        approx = decompose(image, level=level).approx
        # Pillow rounds the reduced size to the nearest, and cannot read a level if that is short.
        if approx.shape == tuple((n + 2 ** (level - 1)) >> level for n in image.shape):
            reduced = Image.open(file)
            reduced.reduce = level
            reduced.load()
            assert np.array_equal(np.asarray(reduced), approx.clip(0, 255))
        else:
            assert level > 1


@each_lifting_case
@pytest.mark.parametrize("dtype", ["int16", "int64"])
def test_matches_exact_arithmetic(isa, rng, scheme, mode, dtype):
    for shape in [(21,), (22,), (133,), (23, 38)]:
        x = rng.integers(-(2**15), 2**15, shape, dtype)
        assert np.array_equal(decompose(x, scheme, 2, mode=mode).data, exact(x, scheme, 2, mode))


@each_lifting_case
@pytest.mark.parametrize("shape", [(1_100_001,), (1031, 1022), (105, 100, 107)])
def test_round_trip_is_exact_on_any_number_of_threads(isa, rng, scheme, mode, shape):
    x = rng.integers(0, 256, shape, "uint8")
    c = decompose(x, scheme, 3, mode=mode)
    assert np.array_equal(c.plan.forward(x, workers=3).data, c.data)
    for workers in (1, 3):
        assert np.array_equal(wc.reconstruct(c, workers=workers), x)


@pytest.mark.parametrize("dtype", INTEGER_TYPES)
@pytest.mark.parametrize("scheme", ["cdf53", "cdf97"])
def test_signal_type_is_restored(rng, dtype, scheme):
    info = np.iinfo("uint8" if dtype == "bool" else dtype)
    x = rng.choice([max(info.min, -(2**45)), min(info.max, 2**45)], (40, 41)).astype(dtype)
    c = decompose(x, scheme, 3)
    assert c.data.dtype == ("int32" if x.itemsize < 4 else "int64")
    for y in (wc.reconstruct(c), wc.reconstruct(c, out=np.empty_like(x))):
        assert y.dtype == dtype
        assert np.array_equal(y, x)


def test_int32_stays_int32_unless_its_values_need_more(rng):
    x = rng.integers(0, 2**16, (256, 256), "int32")
    c = decompose(x, level=8)
    assert c.data.dtype == "int32"
    before = c.data.copy()
    with pytest.raises(OverflowError, match="use an int64 out"):
        c.plan.forward(x << 14, out=c)
    assert np.array_equal(c.data, before)
    assert c.plan.forward(x << 14).data.dtype == "int64"


@each_lifting_case
@pytest.mark.parametrize("dtype", ["int32", "int64"])
def test_worst_inputs_at_the_limit_do_not_overflow(scheme, mode, dtype):
    plan = wc.Plan(24, dtype, scheme, 2, mode=mode, integer=True)
    limit = plan._transform.limit(False, np.dtype(dtype))
    assert limit > np.iinfo(dtype).max >> 20
    for row in matrix_of(wc.Plan(24, float, scheme, 2, mode=mode)):
        x = (np.sign(row).astype(dtype) * limit).astype(dtype)
        c = plan.forward(x)
        assert c.data.dtype == dtype
        # Taps that are not binary fractions are summed in double precision.
        error = np.abs(c.data - exact(x, scheme, 2, mode)).max()
        assert error <= (limit >> 48 if scheme.name in ("cdf97", "uneven") else 0)
        assert np.array_equal(plan.inverse(c), x)


@pytest.mark.parametrize("value", [np.int64(2**63 - 1), np.int64(-(2**63)), np.uint64(2**64 - 1)])
def test_values_too_large_for_int64_are_refused(value):
    with pytest.raises(OverflowError, match="could overflow int64"):
        decompose(np.full(16, value))


def test_changed_coefficients_never_wrap_silently():
    x = np.repeat(np.array([0, 255], "uint8"), 16)
    c = decompose(x, level=2)
    c.details[1][0][:] = 100
    out = np.zeros_like(x)
    with pytest.raises(OverflowError, match="uint8 cannot hold"):
        wc.reconstruct(c, out=out)
    assert not out.any()
    for dtype in ("int32", "int64"):
        c = decompose(x.astype(dtype), level=2)
        c.data = np.iinfo(dtype).max
        with pytest.raises(OverflowError):
            wc.reconstruct(c, out=np.empty(32, dtype))


def test_scheme_of_even_length_folds_too(rng):
    x = rng.integers(-100, 100, 31)
    c = decompose(x, HAAR_STEPS, 1)
    assert c.plan.mode == "folded"
    assert np.array_equal(c.approx[:-1], (x[:-1:2] + x[1::2] + 1) // 2)
    assert np.array_equal(wc.reconstruct(c), x)


def test_what_integers_cannot_do_is_refused():
    c = decompose(np.arange(16))
    with pytest.raises(TypeError, match="x must hold integers"):
        decompose(np.ones(16))
    with pytest.raises(TypeError, match="x must hold integers"):
        c.plan.forward(np.ones(16))
    with pytest.raises(TypeError, match="c holds float64"):
        wc.reconstruct(c.like(c.data / 2))
    with pytest.raises(ValueError, match="needs a lifting scheme"):
        decompose(np.arange(16), "db2")
    with pytest.raises(ValueError, match="choose from folded"):
        decompose(np.arange(16), mode="symmetric")
    with pytest.raises(OverflowError, match="plan's uint8 cannot hold"):
        wc.Plan(16, "uint8", "cdf53", integer=True).forward(-np.arange(16))
    for linear in (
        c.plan.as_operator,
        partial(c.plan.adjoint, c),
        partial(c.plan.inverse_adjoint, c.data),
    ):
        with pytest.raises(ValueError, match="no adjoint"):
            linear()


def test_level_zero_takes_the_largest_integer():
    x = np.array([2**63 - 1, 0])
    assert np.array_equal(wc.reconstruct(decompose(x, level=0)), x)
