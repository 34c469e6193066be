"""In a mode with N coefficients for N samples, an axis that is down to one passes through."""

import itertools

import dask.array as da
import numpy as np
import pytest

import wavecore as wc
import wavecore.dask
from tests.support import UNEVEN, assert_adjoints, assert_close, bands, noise

SHAPES = [(1,), (5,), (32, 15), (1, 70), (70, 2), (3, 1, 9), (9, 40, 2), (2, 40_000), (40_000, 2)]


def jpeg_2000_line(x):
    """The reversible transform along the first axis, as the standard writes it."""
    if len(x) == 1:
        return [x, x[:0]]
    rest = [(0, 0)] * (x.ndim - 1)
    padded = np.pad(x, [(2, 3), *rest], "reflect")
    high = padded[1:-1:2] - (padded[:-2:2] + padded[2::2]) // 2
    low = x[::2] + ((high[:-1] + high[1:] + 2) // 4)[: len(x[::2])]
    return [low, high[1 : 1 + len(x) // 2]]


def by_axes(x, level, split):
    result = [x]
    for _ in range(level):
        parts = result[:1]
        for axis in range(x.ndim):
            parts = [np.moveaxis(b, 0, axis) for p in parts for b in split(np.moveaxis(p, axis, 0))]
        result[:1] = parts
    return result


@pytest.mark.parametrize("shape", SHAPES)
def test_cdf53_is_jpeg_2000s_at_any_depth(rng, isa, shape):
    x = rng.integers(0, 256, shape, "int32")
    c = wc.decompose(x, "cdf53", 5, axes=range(x.ndim), integer=True)
    assert all(
        itertools.starmap(np.array_equal, zip(bands(c), by_axes(x, 5, jpeg_2000_line), strict=True))
    )
    assert np.array_equal(wc.reconstruct(c), x)
    lifted = wc.lift(x.copy(), "cdf53", 5, axes=range(x.ndim))
    assert np.array_equal(lifted[(slice(None, None, 32),) * x.ndim], c.approx)
    assert np.array_equal(wc.unlift(lifted, "cdf53", 5, axes=range(x.ndim)), x)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("name", "mode"), [("cdf97", "folded"), ("bior3.5", "folded"), (UNEVEN, "stepwise")]
)
def test_linear_transforms_skip_the_axis(rng, name, mode, shape):
    def split(x):
        if len(x) == 1 or x.size == 0:
            return [x[: (len(x) + 1) // 2], x[: len(x) // 2]]
        return bands(wc.decompose(x, name, 1, axes=0, mode=mode))

    x = noise(rng, shape)
    c = wc.decompose(x, name, 5, axes=range(x.ndim), mode=mode)
    assert_close(c.data, np.concatenate(by_axes(x, 5, split), axis=None))
    assert_close(wc.reconstruct(c), x, 64)
    assert_adjoints(c.plan, rng)


def test_the_tools_take_empty_bands(rng, tmp_path):
    x = noise(rng, (32, 15))
    c = wc.decompose(x, "cdf53", 6)
    assert_close(wc.components(c, by="band").sum(axis=0), x, 64)
    assert np.array_equal(wc.threshold(c, np.inf).data, c.select(approx=True).data)
    assert c.positions(5, 1).size == 0
    c.save(tmp_path / "c")
    assert np.array_equal(wc.load(tmp_path / "c").data, c.data)
    assert np.std(wc.denoise(x, "cdf53", level=6)) < 0.6
    assert np.isfinite(wc.plot.coefficients(c).images[0].get_array()).all()

    lazy = wavecore.dask.decompose(da.from_array(x, chunks=(8, 4)), "cdf53", 6)
    assert_close(lazy.compute().data, c.data)
    assert_close(wavecore.dask.reconstruct(lazy).compute(), x, 64)
