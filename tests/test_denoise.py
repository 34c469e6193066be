import numpy as np
import pytest
from skimage import data, restoration

import wavecore as wc
from tests.support import assert_close, noise
from wavecore._denoise import _estimated_sigma, thresholds
from wavecore._denoise.gains import noise_gains

METHODS = ["bayes", "sure", "universal"]


def psnr(x, clean):
    return -10 * np.log10(np.mean((x - clean) ** 2))


@pytest.mark.parametrize("name", ["camera", "astronaut", "coins"])
def test_beats_scikit_image_by_a_decibel(rng, name):
    clean = getattr(data, name)() / 255
    noisy = clean + 25 / 255 * noise(rng, clean.shape)
    theirs = restoration.denoise_wavelet(noisy, channel_axis=-1 if clean.ndim == 3 else None)
    assert psnr(wc.denoise(noisy), clean) > psnr(theirs, clean) + 1


def test_bayes_shrink_matches_scikit_image(rng):
    noisy = data.camera()[:256, :256] / 255 + 0.1 * noise(rng, (256, 256))
    theirs = restoration.denoise_wavelet(noisy, 0.1, "db2", wavelet_levels=3)
    # It floors the signal's variance at eps, which is why this is not to the last bit.
    assert_close(wc.denoise(noisy, "db2", 0.1, level=3).clip(-1, 1), theirs.clip(-1, 1), 64)


TRANSFORMS = [
    (wc.decompose, "rbio3.1", "periodization"),
    (wc.decompose, "cdf53", "periodization"),
    (wc.decompose, "hilbert", "periodization"),
    (wc.decompose, "mband3.2", "periodization"),
    (wc.decompose, "allpass2", "periodization"),
    (wc.decompose, "qx5.3", "periodization"),
    (wc.stationary, "bior2.2", "periodic"),
]


@pytest.mark.parametrize("dtype", ["float64", "complex128"])
@pytest.mark.parametrize(("split", "name", "mode"), TRANSFORMS)
def test_noise_shows_in_each_band_as_its_gain_says(rng, split, name, mode, dtype):
    x = noise(rng, (2, 288, 288), dtype)
    c = split(x / x.std(), name, 2, axes=(1, 2), mode=mode)
    for level, gains in noise_gains(c.plan).items():
        measured = [np.sqrt(np.mean(np.abs(band) ** 2)) for band in c.details[level]]
        assert measured == pytest.approx(gains, rel=0.05)
    assert _estimated_sigma(c) == pytest.approx([1, 1], rel=0.04)


def test_sure_minimises_steins_estimate(rng):
    band = noise(rng, 400) + 3 * noise(rng, 400) * (rng.random(400) < 0.4)
    sizes = np.abs(band)
    best = min(sizes, key=lambda t: np.sum(np.minimum(sizes, t) ** 2) - 2 * np.sum(sizes <= t))
    assert thresholds.sure(2 * band[None], np.array([2.0]), 400) == pytest.approx([best])


def test_the_universal_threshold(rng):
    x = noise(rng, 256) + 9 * (np.arange(256) > 100)
    c = wc.threshold(wc.decompose(x, "db2", 3), 0.5 * np.sqrt(2 * np.log(256)), "hard")
    assert_close(wc.denoise(x, "db2", 0.5, "universal", level=3, rule="hard"), wc.reconstruct(c))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "options", [{}, {"wavelet": "bior4.4"}, {"wavelet": "sym4", "stationary": True}]
)
def test_every_method_removes_most_of_the_noise(rng, method, options):
    t = np.linspace(0, 1, 4096)
    clean = 4 * np.sin(4 * np.pi * t) - np.sign(t - 0.3) - np.sign(0.72 - t)
    assert np.std(wc.denoise(clean + noise(rng, 4096), method=method, **options) - clean) < 0.3


def test_each_item_of_a_batch_has_its_own_noise(rng):
    x = noise(rng, (300, 3)).cumsum(axis=0) * [1, 1e-200, 1e200]
    for column, result in zip(x.T, wc.denoise(x).T, strict=True):
        assert_close(result, wc.denoise(column))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["hilbert", "haar"])
@pytest.mark.parametrize(
    "x", [np.zeros((9, 9)), np.full((40, 33), 7.0), np.ones(1), np.ones((1, 2), "float32")]
)
def test_a_constant_stays(x, name, method):
    result = wc.denoise(x, name, method=method)
    assert result.dtype == x.dtype
    assert_close(result, x)


@pytest.mark.parametrize("method", METHODS)
def test_extreme_sigmas(rng, method):
    x = noise(rng, 64)
    assert_close(wc.denoise(x, sigma=0, method=method), x)
    smooth = wc.reconstruct(wc.decompose(x, "db2", 2).select(approx=True))
    assert_close(wc.denoise(x, "db2", np.inf, method, level=2), smooth)


def test_refusals():
    with pytest.raises(ValueError, match="finite"):
        wc.denoise([1, np.nan, 3])
    with pytest.raises(ValueError, match="sigma"):
        wc.denoise([1, 2, 3], sigma=-1)
    with pytest.raises(ValueError, match="method"):
        wc.denoise([1, 2, 3], method="best")
