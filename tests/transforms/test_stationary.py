import pickle

import numpy as np
import pytest
import pywt

import wavecore as wc
from tests.reference import stationary as reference
from tests.support import DTYPES, assert_adjoints, assert_close, bands, noise


def test_a_length_that_does_not_divide():
    assert_close(wc.stationary(np.arange(6.0), "haar", 2).approx, [3, 5, 7, 6, 5, 4])


@pytest.mark.parametrize("norm", [False, True])
def test_matches_pywavelets(rng, norm):
    x = noise(rng, (32, 3, 24))
    approx, *levels = pywt.swtn(x, "db4", 3, axes=(2, 0), trim_approx=True, norm=norm)
    expected = [approx, *(level[key] for level in levels for key in sorted(level))]
    c = wc.stationary(x, "db4", 3, axes=(2, 0), norm=norm)
    assert_close(c.data, np.concatenate(expected, axis=None))


@pytest.mark.parametrize("mode", ["periodic", "symmetric"])
@pytest.mark.parametrize("name", ["haar", "db3", "bior4.4"])
def test_every_length(rng, name, mode):
    for length in [*range(1, 20), 97, 301]:
        x = noise(rng, length)
        c = wc.stationary(x, name, 4, mode=mode)
        expected = getattr(reference, mode)(x, wc.wavelet(name), 4, [0])
        assert_close(np.array(bands(c))[:, :length], expected, scale=4 * np.abs(x).max())
        assert_close(wc.reconstruct(c), x)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(
    ("shape", "axes"),
    [((70001,), (0,)), ((301, 259), (0, 1)), ((50, 61, 3), (1, 0)), ((9, 10, 11), (0, 1, 2))],
)
def test_any_axes_and_type(rng, isa, shape, axes, dtype):
    x = noise(rng, shape, dtype)
    c = wc.stationary(x, "db2", 3, axes=axes)
    assert c.data.dtype == dtype
    assert_close(np.array(bands(c)), reference.periodic(x, wc.wavelet("db2"), 3, axes))
    assert_close(wc.reconstruct(c), x)


@pytest.mark.parametrize("mode", ["periodic", "symmetric"])
@pytest.mark.parametrize("norm", [False, True])
@pytest.mark.parametrize("shape", [(5,), (200,), (13, 90)])
def test_adjoints(rng, shape, mode, norm):
    assert_adjoints(wc.stationary(np.zeros(shape), "bior2.4", 2, mode=mode, norm=norm).plan, rng)


def test_norm_makes_a_tight_frame(rng):
    x = noise(rng, (37, 21))
    c = wc.stationary(x, "db4", 3, norm=True)
    assert c.data @ c.data == pytest.approx(np.sum(x * x), rel=1e-14)
    assert_close(c.plan.adjoint(c), x)


def test_the_symmetric_mode_keeps_the_ends_apart():
    step = np.repeat([0.0, 1.0], 100)
    smooth = wc.reconstruct(wc.stationary(step, "db2", 3, mode="symmetric").select(approx=True))
    assert_close(smooth[[0, -1]], [0, 1])


def test_a_lifting_scheme_gives_its_filters(rng):
    x = noise(rng, 50)
    assert_close(wc.stationary(x, "cdf97", 2).data, wc.stationary(x, "bior4.4", 2).data)


def test_workers_and_pickles_change_nothing(rng):
    x = noise(rng, (700, 500))
    c = wc.stationary(x, "db2", 2, norm=True)
    assert np.array_equal(wc.stationary(x, "db2", 2, norm=True, workers=2).data, c.data)
    assert np.array_equal(
        wc.reconstruct(pickle.loads(pickle.dumps(c)), workers=2), wc.reconstruct(c)
    )


def test_refusals():
    x = np.ones(16)
    with pytest.raises(TypeError, match="FilterBank or a LiftingScheme"):
        wc.stationary(x, "meyer")
    with pytest.raises(ValueError, match="periodic, symmetric"):
        wc.stationary(x, "haar", mode="zero")
    with pytest.raises(TypeError, match="norm"):
        wc.stationary(x, "haar", norm="yes")
    with pytest.raises(ValueError, match="belongs to"):
        wc.stationary(x, "haar", out=wc.stationary(x, "haar", norm=True))
