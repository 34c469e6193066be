"""Adaptive shrinkage, noises other than white, and large items."""

import tracemalloc
from functools import partial

import numpy as np
import pytest
import pywt.data
from scipy import ndimage, signal, stats
from skimage import color, data, restoration

import wavecore as wc
from tests.support import DTYPES, assert_close, noise
from wavecore._kernels import core
from wavecore._tools.denoise import tiles
from wavecore._tools.denoise.whitened import poisson

adaptive = partial(wc.denoise, method="adaptive")
GREY, COLOUR = data.camera()[::2, ::2] / 255, data.astronaut()[::2, ::2] / 255


def psnr(x, clean):
    return -10 * np.log10(np.mean(np.abs(x - clean) ** 2))


def gain(noisy, clean, **options):
    """In decibels, over the default."""
    return psnr(wc.denoise(noisy, **options), clean) - psnr(wc.denoise(noisy), clean)


class TestAdaptive:
    @pytest.mark.parametrize("dtype", DTYPES)
    @pytest.mark.parametrize("shape", [(3, 50), (2, 9, 37), (2, 5, 6, 19)])
    def test_the_kernel_follows_its_rule(self, rng, isa, shape, dtype):
        y, pilot = noise(rng, (2, *shape), dtype)
        noises, weights = rng.uniform(0.5, 2, (2, shape[0])), rng.uniform(-0.2, 1, (2, 5))
        own, guide = (np.abs((a.T / n).T) ** 2 for a, n in zip((y, pilot), noises, strict=True))
        boxes = (
            ndimage.uniform_filter(each, side, mode="nearest", axes=range(1, len(shape)))
            for each, side in ((own, 3), (guide, 5))
        )
        v = np.tensordot(weights, [np.ones(shape), own, guide, *boxes], 1).clip(0).prod(axis=0)
        expected = 0.75 * y * v / (v + 1) + 0.25 * pilot * v / (v + 0.5)
        core.adapt(y, pilot, noises, None, (1, 2), weights, 0.25, 0.5)
        assert_close(y, expected, 64)

    def test_six_photographs(self):
        scores = []
        for name in ("camera", "astronaut", "coins", "chelsea", "coffee", "moon"):
            clean = getattr(data, name)() / 255
            clean = color.rgb2gray(clean) if clean.ndim == 3 else clean
            noisy = np.random.default_rng(0).normal(clean, 25 / 255)
            scores.append(psnr(adaptive(noisy), clean))
        assert np.mean(scores) >= 30.8

    @pytest.mark.parametrize("sigma", [10, 25, 50])
    @pytest.mark.parametrize(("name", "least"), [("camera", 1), ("brick", 1), ("grass", 0.1)])
    def test_other_noise_levels_and_textures(self, rng, name, least, sigma):
        clean = getattr(data, name)()[:256, :256] / 255
        assert gain(rng.normal(clean, sigma / 255), clean, method="adaptive") > least

    @pytest.mark.parametrize("name", ["Blocks", "Bumps", "HeaviSine", "Doppler"])
    def test_donoho_and_johnstones_signals(self, rng, name):
        clean = pywt.data.demo_signal(name, 2048)
        clean = np.tile(7 * clean / clean.std(), (8, 1))
        assert gain(rng.normal(clean), clean, method="adaptive") > 0.5

    @pytest.mark.parametrize("dtype", DTYPES)
    def test_a_volume(self, rng, dtype):
        clean = np.linalg.norm(np.indices((32, 36, 40)) - 17, axis=0) < 11
        noisy = clean + 0.2 * noise(rng, clean.shape, dtype)
        assert adaptive(noisy).dtype == dtype
        assert gain(noisy, clean, method="adaptive") > 1.5

    @pytest.mark.parametrize(
        "options",
        [
            *({"wavelet": name} for name in ("sym8", "cdf97", "meyer", "allpass3")),
            {"wavelet": "cdf97", "level": 8},
            {"wavelet": "db4", "mode": "interval"},
            {"mode": "periodization"},
        ],
    )
    def test_other_transforms(self, rng, options):
        clean = GREY[50:201, 60:163]
        noisy = rng.normal(clean, 0.1)
        assert psnr(adaptive(noisy, **options), clean) > psnr(wc.denoise(noisy, **options), clean)

    def test_units_and_offsets_do_not_matter(self, rng):
        x = rng.normal(COLOUR[:60, :70], 0.1)
        for scale in (2.0**-600, 2.0**600):
            assert np.array_equal(adaptive(x * scale) / scale, adaptive(x))
        assert_close(adaptive(x + 100), adaptive(x) + 100, 64)
        assert_close(adaptive(x, sigma=0), x, 64)

    @pytest.mark.parametrize("kind", ["white", "correlated", "poisson"])
    @pytest.mark.parametrize("shape", [(1,), (2,), (1, 40), (5, 5, 5), (40, 1, 40), (2, 3, 9, 9)])
    def test_small_shapes_keep_their_mean(self, rng, shape, kind):
        x = rng.poisson(1000, shape)
        result = adaptive(x, noise=kind)
        assert result.shape == shape
        assert result.mean() == pytest.approx(x.mean(), rel=0.01)

    @pytest.mark.parametrize(
        ("options", "message"),
        [
            ({"stationary": True}, "stationary pass"),
            ({"rule": "hard"}, "rule of its own"),
            ({"wavelet": "qx5.3", "axes": (0, 1)}, "separable"),
            ({"wavelet": "mband3.2"}, "two channels"),
            ({"axes": (0, 1, 2, 3)}, "at most 3"),
            ({"noise": "pink"}, "noise must be one of"),
            ({"noise": "correlated", "sigma": 1}, "leave it out"),
        ],
    )
    def test_refusals(self, rng, options, message):
        with pytest.raises(ValueError, match=message):
            adaptive(noise(rng, (9, 9, 9, 2)), **options)


class TestColour:
    @pytest.mark.parametrize("sigma", [0.1, [0.05, 0.1, 0.2]])
    def test_channels_help_each_other(self, rng, sigma):
        noisy = rng.normal(COLOUR, sigma)
        apart = np.dstack([adaptive(channel) for channel in noisy.transpose(2, 0, 1)])
        assert psnr(together := adaptive(noisy), COLOUR) > psnr(apart, COLOUR) + 1.2
        assert np.array_equal(adaptive(noisy.transpose(2, 0, 1)), together.transpose(2, 0, 1))

    def test_unrelated_channels_stay_apart(self, rng):
        noisy = rng.normal(np.dstack([GREY, GREY.T, GREY[::-1]]), 0.1)
        assert_close(adaptive(noisy)[..., 1], adaptive(noisy[..., 1]))

    @pytest.mark.parametrize("sigma", [None, 0.1])
    def test_grey_stored_as_colour(self, rng, sigma):
        noisy = rng.normal(GREY, 0.1)
        thrice = adaptive(np.dstack([noisy] * 3), sigma=sigma)
        assert psnr(thrice[..., 0], adaptive(noisy, sigma=sigma)) > 60

    def test_alpha_and_integers(self, rng):
        rgb = rng.normal(255 * COLOUR, 20).clip(0, 255).astype(np.uint8)
        rgba = np.dstack([rgb, np.full_like(rgb[..., 0], 255)])
        result = adaptive(rgba, out=np.empty_like(rgba))
        assert (result[..., 3] == 255).all()
        assert np.abs(result[..., :3] - adaptive(rgb).clip(0, 255)).max() < 0.51

    @pytest.mark.parametrize(("fill", "kind"), [(0, "correlated"), (-1e300, "white")])
    def test_a_mask_comes_back_and_does_no_harm(self, rng, fill, kind):
        call = partial(adaptive, noise=kind)
        noisy, mask = rng.normal(COLOUR, 0.1), np.hypot(*np.indices(GREY.shape) - 128) < 100
        result = call(np.where(mask[..., None], fill, noisy))
        assert (result[mask] == fill).all()
        assert psnr(result[~mask], COLOUR[~mask]) > psnr(call(noisy)[~mask], COLOUR[~mask]) - 0.4


class TestCorrelated:
    @pytest.mark.parametrize(
        "options", [{}, {"method": "adaptive"}, {"wavelet": "sym8"}, {"stationary": True}]
    )
    def test_autoregressive_noise(self, rng, options):
        clean = pywt.data.demo_signal("HeaviSine", 4096)
        noisy = clean + signal.lfilter([0.3], [1, -0.8], noise(rng, (4, 4096)))
        assert np.std(wc.denoise(noisy) - clean) > 0.43
        assert np.std(wc.denoise(noisy, noise="correlated", **options) - clean) < 0.21

    @pytest.mark.parametrize("method", ["bayes", "adaptive"])
    def test_a_heartbeat_is_no_noise(self, rng, method):
        clean = np.tile(pywt.data.ecg(), 8)
        noisy = clean + signal.lfilter([3], [1, -0.8], noise(rng, clean.size))
        assert gain(noisy, clean, noise="correlated", method=method) > 0

    @pytest.mark.parametrize("method", ["bayes", "adaptive"])
    def test_blurred_noise_with_a_mask(self, rng, method):
        noisy = GREY + 0.25 * ndimage.gaussian_filter(noise(rng, GREY.shape), 0.7)
        clean = GREY.copy()
        clean[100:140, 50:90] = noisy[100:140, 50:90] = -5
        assert gain(noisy, clean, noise="correlated", method=method) > 3


class TestPoisson:
    @pytest.mark.parametrize("rate", [0.01, 0.5, 3, 99, 101, 5000])
    def test_the_inverse_is_unbiased(self, rate):
        counts = np.arange(10_000)
        mean_root = stats.poisson.pmf(counts, rate) @ (2 * np.sqrt(counts + 3 / 8))
        assert poisson.rates_of(np.array([mean_root])) == pytest.approx([rate], rel=1e-5, abs=1e-5)

    @pytest.mark.parametrize("method", ["bayes", "adaptive"])
    @pytest.mark.parametrize(("peak", "least"), [(0.5, 10), (3, 3), (20, 1)])
    def test_low_counts(self, rng, peak, least, method):
        counts = rng.poisson(rates := peak * GREY).astype(np.uint8)
        result = wc.denoise(counts, noise="poisson", method=method)
        assert psnr(result, rates) > psnr(wc.denoise(counts), rates) + least
        assert result.mean() == pytest.approx(counts.mean(), rel=0.015)
        assert result.min() >= 0

    def test_what_is_not_smoothed_comes_back(self, rng):
        x = rng.poisson(1e4 * COLOUR)
        x[..., 1] = 7
        assert (wc.denoise(x, noise="poisson")[..., 1] == 7).all()
        assert np.array_equal(wc.denoise(x, noise="poisson", level=0), x)

    @pytest.mark.parametrize(("shape", "most"), [((725, 725), 0.1), ((81, 81, 81), 0.35)])
    def test_tiles_go_as_deep_as_the_whole(self, rng, shape, most):
        assert np.std(wc.denoise(rng.poisson(5, shape), noise="poisson", dtype="f4")) < most

    def test_what_is_no_count(self, rng):
        with pytest.raises(ValueError, match="at least 0"):
            wc.denoise([3, -1, 2], noise="poisson")
        with pytest.raises(ValueError, match="finite"):
            wc.denoise([3, np.nan, 2], noise="poisson")
        with pytest.raises(TypeError, match="real counts"):
            wc.denoise([3, 1j, 2], noise="poisson")
        for unit, fault in ((1 / 255, "too much"), (16, "too little")):
            with pytest.warns(UserWarning, match=fault):
                wc.denoise(rng.poisson(50 * GREY) * unit, noise="poisson")


class TestEstimateNoise:
    @pytest.mark.parametrize("dtype", ["float32", "complex128"])
    @pytest.mark.parametrize("lengths", [(501,), (15, 21), (64, 1, 70), (9, 14, 19)])
    def test_it_has_no_bias_on_small_items(self, rng, lengths, dtype):
        x = noise(rng, (100, *lengths), dtype)
        trend = np.linspace(0, 50, lengths[-1], dtype=np.float32)
        found = wc.estimate_noise(x + trend, range(1, x.ndim))
        assert found.mean() == pytest.approx(x.std(), rel=0.04)

    def test_it_matches_scikit_image(self, rng):
        x = rng.normal(COLOUR, [0.1, 0.2, 0.3])
        theirs = restoration.estimate_sigma(x, channel_axis=-1)
        assert wc.estimate_noise(x) == pytest.approx(theirs, rel=0.04)

    def test_axes_and_types(self, rng):
        x = rng.normal(1000, [[[5]], [[20]]], (2, 100, 100)).astype(np.int16)
        assert wc.estimate_noise(x, channel_axis=0) == pytest.approx([5, 20], rel=0.05)
        assert wc.estimate_noise(x, 1).shape == (2, 100)
        assert isinstance(wc.estimate_noise(x[0]), float)
        assert wc.estimate_noise(np.ones(9)) == 0
        with pytest.raises(ValueError, match="finite"):
            wc.estimate_noise([1, np.inf])

    @pytest.mark.parametrize("side", [200, 1500])
    def test_a_mask_has_no_say(self, rng, side):
        x = 2 * noise(rng, (side, side), "float32")
        x[np.tri(side, dtype=bool)] = 0
        assert wc.estimate_noise(x) == pytest.approx(2, rel=0.04)


@pytest.mark.parametrize("method", ["bayes", "adaptive"])
def test_real_data_in_a_complex_type(rng, method):
    x = rng.normal(GREY, 0.1)
    least = psnr(wc.denoise(x, method=method), GREY) - 1
    for unit in (1, 1j):
        assert psnr(wc.denoise(unit * x, method=method, dtype=complex), unit * GREY) > least
    assert wc.estimate_noise(x + 0j) == pytest.approx(wc.estimate_noise(x), rel=1e-14)


def test_errors_name_only_what_is_wrong():
    with pytest.raises(TypeError, match="out="):
        wc.denoise(GREY, dtype="uint8")
    with pytest.raises(ValueError, match="workers") as refusal:
        wc.denoise(GREY[:40], workers=0)
    assert "axes" not in str(refusal.value)


class TestLarge:
    @pytest.mark.parametrize(
        ("shape", "options"),
        [
            ((300, 211), {}),
            ((257, 129), {"level": 7, "method": "universal", "rule": "hard", "sigma": 0.5}),
            ((900, 5), {"axes": (0, 1)}),
            ((17, 900), {"axes": (0, 1)}),
            ((41, 50, 3, 37), {"level": 2}),
        ],
    )
    def test_slabs_give_the_result_of_the_whole(self, rng, monkeypatch, shape, options):
        x = noise(rng, shape).cumsum(axis=0) / 5 + noise(rng, shape)
        whole = wc.denoise(x, **options)
        for module in ("slabs", "batch"):
            monkeypatch.setattr(f"wavecore._tools.denoise.{module}.LARGE", 1000)
        assert_close(pieces := wc.denoise(x, **options), whole)
        assert np.array_equal(wc.denoise(x, **options, workers=3), pieces)

    @pytest.mark.parametrize("lengths", [(600_001,), (700, 901), (3, 300_000), (81, 90, 100)])
    def test_tiles_add_up_to_the_whole(self, rng, lengths):
        x = noise(rng, (1, 2, *lengths))
        assert tiles.tiling(lengths)[1] > 0
        tiles.clean_in_tiles(lambda at, _: x[at].copy(), result := np.empty_like(x), 2)
        assert_close(result, x, 4)

    def test_tiles_show_no_seams(self, rng, monkeypatch):
        clean = np.tile(data.camera()[:400] / 255, (2, 2))
        noisy = rng.normal(clean, 0.1).astype(np.float32)
        tiled = adaptive(noisy)
        assert np.array_equal(adaptive(noisy, workers=2), tiled)
        monkeypatch.setattr(tiles, "_WHOLE", noisy.size)
        whole = adaptive(noisy)
        assert psnr(tiled, clean) > psnr(whole, clean) - 0.05
        errors = (np.std(each - clean, axis=0) for each in (tiled, whole))
        assert np.divide(*errors).max() < 1.08  # in any column

    @pytest.mark.parametrize("options", [{}, {"method": "adaptive"}, {"noise": "correlated"}])
    def test_no_whole_transform_is_held(self, rng, options):
        x = rng.standard_normal((1500, 1600), np.float32)
        tracemalloc.start()
        try:
            wc.denoise(x, **options)
            assert tracemalloc.get_traced_memory()[1] < 3 * x.nbytes  # a dual tree alone is four
        finally:
            tracemalloc.stop()
