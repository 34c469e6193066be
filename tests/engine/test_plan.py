"""Plans and coefficients as objects."""

import copy
import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.sparse.linalg import lsqr

import wavecore as wc
from tests.support import assert_close, bands, matrix_of, noise


def test_plan_resolves_its_defaults():
    plan = wc.Plan([30, 64], "uint8", " Haar ", axes=-1)
    assert (plan.shape, plan.dtype, plan.axes) == ((30, 64), np.float64, (1,))
    assert (plan.level, plan.mode, plan.wavelet) == (6, "symmetric", wc.wavelet("db1"))
    assert plan == wc.Plan((30, 64), float, "db1", 6, axes=[1], mode="symmetric")
    assert plan != wc.Plan((30, 64), float, "db1", 5, axes=1)
    with pytest.raises(AttributeError):
        plan.level = 2


def test_plan_and_coefficients_survive_pickle(rng):
    c = wc.decompose(noise(rng, (20, 21), "complex64"), "sym4", 1, axes=(1, 0), mode="reflect")
    for restored in (pickle.loads(pickle.dumps(c)), copy.deepcopy(c)):
        assert restored.plan == c.plan
        assert hash(restored.plan) == hash(c.plan)
        assert repr(restored) == repr(c)
        assert np.shares_memory(restored.details[1][0], restored.data)
        assert np.array_equal(wc.reconstruct(restored), wc.reconstruct(c))


def test_out_makes_no_new_arrays(rng):
    x = noise(rng, (512, 512))
    plan = wc.Plan(x.shape, x.dtype, "db4")
    c = plan.forward(x)
    y = plan.inverse(c)
    tracemalloc.start()
    plan.inverse(plan.forward(x, out=c), out=y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000


def test_plan_refuses_what_it_was_not_made_for():
    plan = wc.Plan(16, "float32", "db2")
    other = wc.decompose(np.ones(16, "float32"), "db2", mode="zero")
    with pytest.raises(ValueError, match=r"shape \(16,\), got \(17,\)"):
        plan.forward(np.ones(17, "float32"))
    with pytest.raises(TypeError, match="float64 but the plan is for float32"):
        plan.forward(np.ones(16))
    with pytest.raises(ValueError, match="c belongs to"):
        plan.inverse(other)
    with pytest.raises(ValueError, match="out belongs to"):
        plan.forward(np.ones(16, "float32"), out=other)
    with pytest.raises(TypeError, match="c holds complex64"):
        wc.reconstruct(other.like(other.data * 1j))
    with pytest.raises(TypeError, match="c must be"):
        wc.reconstruct(other.data)


def test_threads_share_a_plan(rng):
    signals = noise(rng, (16, 400, 400))
    plan = wc.Plan((400, 400), float, "db4")
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda x: plan.forward(x, workers=2).data, signals))
    assert np.array_equal(results, [plan.forward(x).data for x in signals])


def test_operator_is_the_forward_matrix(rng):
    plan = wc.Plan((6, 7), float, "db2", 1)
    operator, matrix = plan.as_operator(), matrix_of(plan)
    x, c = noise(rng, (42, 3), "complex128"), noise(rng, len(matrix))
    assert_close(operator @ x, matrix @ x)
    assert_close(operator.H @ c, matrix.T @ c)
    solution = lsqr(operator, c, atol=1e-15, btol=1e-15)[0]
    assert_close(solution, np.linalg.lstsq(matrix, c, rcond=None)[0], 200)


def test_bands_are_writable_views_that_tile_the_data(rng):
    c = wc.decompose(noise(rng, (21, 3, 34)), "db2", 2, axes=(0, 2))
    assert list(c.details) == [1, 2]
    for number, band in enumerate(bands(c)):
        band[...] = number
    assert np.array_equal(c.data, np.repeat(range(7), [band.size for band in bands(c)]))
    c.approx += 1
    c.data *= 2
    assert (c.approx == 2).all()
    for level in (0, 3, -1, "1"):
        with pytest.raises(KeyError, match="levels 1"):
            c.details[level]


def test_band_order_is_low_high_then_high_low():
    varies_along_last_axis = np.tile([1.0, -1.0], (4, 2))
    c = wc.decompose(varies_along_last_axis, "haar", 1)
    assert [bool(band.any()) for band in c.details[1]] == [True, False, False]


def test_like_shares_and_copy_does_not():
    c = wc.decompose(np.arange(8.0), "haar")
    assert c.like(c.data).data is c.data
    assert not np.shares_memory(c.copy().data, c.data)
    with pytest.raises(ValueError, match=r"shape \(8,\)"):
        c.like(np.ones((2, 4)))


def test_level_zero_is_a_copy():
    x = np.arange(6.0).reshape(2, 3)
    c = wc.decompose(x, "db4")
    assert (c.level, dict(c.details)) == (0, {})
    assert np.array_equal(c.approx, x)
    assert np.array_equal(wc.reconstruct(c), x)
    assert not np.shares_memory(c.data, x)
