import numpy as np
import pytest
from scipy import ndimage

import wavecore as wc
from tests.reference import stationary as reference
from tests.support import DTYPES, assert_adjoints, assert_close, bands, noise

each_mode = pytest.mark.parametrize("mode", ["symmetric", "reflect", "periodic"])


@each_mode
def test_every_length(rng, mode):
    for length in [*range(1, 20), 97, 301]:
        c = wc.starlet(x := noise(rng, length), 6, mode=mode)
        assert_close(np.array(bands(c)), reference.starlet(x, 6, [0], mode), scale=np.abs(x).max())


@each_mode
@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(
    ("shape", "axes"),
    [((70001,), (0,)), ((301, 259), (0, 1)), ((50, 61, 3), (1, 0)), ((9, 10, 11, 4), (0, 1, 2, 3))],
)
def test_any_axes_and_type(rng, isa, shape, axes, dtype, mode):
    c = wc.starlet(x := noise(rng, shape, dtype), 4, axes=axes, mode=mode)
    assert c.data.dtype == dtype
    assert_close(np.array(bands(c)), reference.starlet(x, 4, axes, mode))
    assert_close(sum(bands(c)), x, 4)
    assert_close(wc.reconstruct(c), x, 4)


def test_matches_ndimage(rng):
    x, spline = noise(rng, (40, 50)), np.array([1, 4, 6, 4, 1]) / 16
    spread = np.kron(spline, [1, 0])[:-1]
    once = ndimage.convolve(x, np.outer(spline, spline))
    assert_close(wc.starlet(x, 2).approx, ndimage.convolve(once, np.outer(spread, spread)))


def test_noise_shows_in_each_level_as_starck_and_murtagh_print():
    click = np.pad([[1.0]], 64)
    gains = [np.linalg.norm(band) for [band] in wc.starlet(click, 5).details.values()]
    assert gains == pytest.approx([0.889, 0.200, 0.086, 0.041, 0.020], abs=0.002)


def test_the_approximation_keeps_the_flux(rng):
    x = rng.random((33, 47))
    assert wc.starlet(x, 7).approx.sum() == pytest.approx(x.sum(), rel=1e-14)


@each_mode
@pytest.mark.parametrize("shape", [(1,), (2,), (5,), (200,), (13, 90)])
def test_adjoints(rng, shape, mode):
    assert_adjoints(wc.starlet(np.zeros(shape), 3, mode=mode).plan, rng)


@pytest.mark.parametrize("dtype", ["uint8", ">i2", ">f4", "float16", "bool"])
def test_it_reads_any_array(rng, dtype):
    x = rng.integers(0, 200, (60, 70)).astype(dtype)[::-1, ::2].T
    c = wc.starlet(x, 3)
    assert np.array_equal(c.data, wc.starlet(np.array(x, c.data.dtype, order="C"), 3).data)


def test_workers_and_out_change_nothing(rng):
    c = wc.starlet(x := noise(rng, (700, 500)), 4)
    out = c.like(np.empty_like(c.data))
    assert wc.starlet(x, 4, workers=2, out=out) is out
    assert np.array_equal(out.data, c.data)


@pytest.mark.parametrize(("length", "level"), [(4, 0), (5, 1), (12, 1), (13, 2), (512, 7)])
def test_the_default_level(length, level):
    assert wc.starlet(np.zeros((length, 600)), axes=(0, 1)).level == level


def test_refusals():
    with pytest.raises(ValueError, match="mode must be one of"):
        wc.starlet(np.ones(16), mode="zero")
    with pytest.raises(ValueError, match="level"):
        wc.starlet(np.ones(16), -1)
    with pytest.raises(TypeError, match="level"):
        wc.starlet(np.ones(16), "haar")
