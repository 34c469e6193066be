"""With Haar the drop-in rounds as PyWavelets does, so that exact zeros and hashes stay."""

import itertools
import platform

import numpy as np
import pytest
import pywt as theirs

import wavecore.pywt as ours
from tests.support import DTYPES, PYWT_MODES, noise

pytestmark = pytest.mark.skipif(
    platform.machine() != "x86_64", reason="PyWavelets may fuse its own products elsewhere"
)
SHAPES = [(2,), (7,), (40,), (1001,), (9, 6), (70, 131), (301, 260), (5, 34, 18), (3, 4, 2, 5)]


def flat(result):
    if isinstance(result, np.ndarray):
        return [result]
    items = [result[key] for key in sorted(result)] if isinstance(result, dict) else result
    return [array for item in items for array in flat(item)]


def assert_same(name, *arguments, **options):
    expected = getattr(theirs, name)(*arguments, **options)
    pairs = zip(flat(getattr(ours, name)(*arguments, **options)), flat(expected), strict=True)
    for a, b in pairs:
        assert a.dtype == b.dtype
        assert np.array_equal(a, b), (name, options)
    return expected


@pytest.mark.parametrize("mode", PYWT_MODES)
def test_decimated_transforms(isa, rng, mode):
    for shape, dtype in zip(SHAPES, itertools.cycle(rng.permutation(DTYPES))):
        x = noise(rng, shape, dtype)
        for axes in (None, tuple(rng.permutation(len(shape))[: max(len(shape) - 1, 2)].tolist())):
            level = min(max(min(shape).bit_length() - 2, 1), 3)
            c = assert_same("wavedecn", x, "haar", mode=mode, level=level, axes=axes)
            assert_same("waverecn", c, "db1", mode=mode, axes=axes)


def test_the_other_ways_in(isa, rng):
    x = noise(rng, (37, 50))
    assert_same("idwt2", assert_same("dwt2", x, "haar", axes=(1, 0)), "haar", axes=(1, 0))
    assert_same("waverec2", assert_same("wavedec2", x, "bior1.1"), "bior1.1")
    assert_same("waverec", assert_same("wavedec", x, "haar", axis=0), "haar", axis=0)
    assert_same("idwt", None, x[0], "haar")
    assert_same("upcoef", "d", assert_same("downcoef", "d", x[0], "haar", level=2), "haar", level=3)
    trees = [m.WaveletPacket2D(x, "haar") for m in (ours, theirs)]
    for a, b in zip(*(tree.get_level(3) for tree in trees), strict=True):
        assert (a.path, a.data.tolist()) == (b.path, b.data.tolist())
    assert np.array_equal(*(tree.reconstruct() for tree in trees))


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("norm", [False, True])
def test_stationary_transforms(isa, rng, dtype, norm):
    for length in (4, 200):
        c = assert_same("swt", noise(rng, length, dtype), "haar", level=2, norm=norm)
        assert_same("iswt", c, "haar", norm=norm)
    x = noise(rng, (8, 12, 40), dtype)
    for data, axes in [(x, None), (x, (1, 2)), (x, (2, 0)), (noise(rng, (4,) * 4, dtype), None)]:
        c = assert_same("swtn", data, "haar", 2, axes=axes, norm=norm)
        assert_same("iswtn", c, "haar", axes=axes, norm=norm)
    c = assert_same("swt2", noise(rng, (32, 96), dtype), "haar", 5, norm=norm, trim_approx=True)
    assert_same("iswt2", c, "haar", norm=norm)
