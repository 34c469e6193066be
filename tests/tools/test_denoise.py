import re

import numpy as np
import pytest
from scipy import ndimage
from skimage import data, restoration

import wavecore as wc
from tests.support import assert_close, noise
from wavecore._tools.denoise import thresholds
from wavecore._tools.denoise.flats import flat_samples
from wavecore._tools.denoise.gains import noise_gains
from wavecore._tools.denoise.noise import estimated_sigma

METHODS = ["bayes", "sure", "universal"]
PICTURE = data.camera()[::3, ::3] / 255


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
    assert estimated_sigma(c) == pytest.approx([1, 1], rel=0.04)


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
    assert np.array_equal(result, x)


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


def test_the_stationary_transform_has_a_default_wavelet(rng):
    noisy = PICTURE + 0.1 * noise(rng, PICTURE.shape)
    decimated = psnr(wc.denoise(noisy, "coif2"), PICTURE)
    assert psnr(wc.denoise(noisy, stationary=True), PICTURE) > decimated + 0.5


@pytest.mark.parametrize("value", [np.uint8(255), np.float32(0.1), 1e300, np.complex64(3 - 0.7j)])
@pytest.mark.parametrize("options", [{}, {"stationary": True}, {"wavelet": "db4", "mode": "zero"}])
def test_constant_items_come_back_exactly(rng, value, options):
    x = rng.integers(0, 200, (40, 50, 3)).astype(np.asarray(value).dtype)
    x[..., 1] = value
    result = wc.denoise(x, **options)
    assert (result[..., 1] == value).all()
    assert np.array_equal(result[..., ::2], wc.denoise(x[..., ::2], **options))


class TestAxes:
    @pytest.mark.parametrize(
        ("shape", "axes"),
        [
            ((5000, 5), 0),
            ((5000, 12), 0),
            ((12, 5000), 1),
            ((20, 6000), 1),
            ((384, 32, 6), (0, 1)),
            ((40, 600), (0, 1)),
            ((9, 40, 40), (0, 1, 2)),
        ],
    )
    def test_default(self, rng, shape, axes):
        x = noise(rng, shape)
        assert np.array_equal(wc.denoise(x, "db2"), wc.denoise(x, "db2", axes=axes))

    def test_doubt_is_a_warning(self, rng):
        x = noise(rng, (300, 12))
        with pytest.warns(UserWarning, match=r"axis 1 .* channel_axis=1 or axes=\(0,\)"):
            assert np.array_equal(wc.denoise(x), wc.denoise(x, axes=(0, 1)))
        assert np.array_equal(wc.denoise(x, channel_axis=-1), wc.denoise(x, axes=0))

    def test_a_quincunx_bank_keeps_two(self, rng):
        x = noise(rng, (8, 1000))
        assert np.array_equal(wc.denoise(x, "qx5.3"), wc.denoise(x, "qx5.3", axes=(0, 1)))

    @pytest.mark.parametrize("sigma", [[0.5, 1, 2], [[[0.5]], [[1]], [[2]]]])
    def test_a_sigma_for_each_channel(self, rng, sigma):
        x = noise(rng, (3, 40, 40))
        x[1, :20] = 0
        expected = [wc.denoise(row, sigma=s) for row, s in zip(x, [0.5, 1, 2], strict=True)]
        assert np.array_equal(wc.denoise(x, sigma=sigma, channel_axis=0), expected)

    @pytest.mark.parametrize(
        ("shape", "options", "message"),
        [
            ((9, 40, 40), {"wavelet": "neville4"}, r"two axes .* got \(0, 1, 2\)"),
            ((500, 3), {"wavelet": "neville4"}, r"got \(0,\).*axes="),
            ((8, 64), {"wavelet": "db8", "mode": "interval"}, r"axis 0.*axes="),
            ((64,), {"channel_axis": 0}, "no axis to denoise"),
            ((64, 3), {"channel_axis": 2}, "channel_axis must be from -2 to 1"),
            ((64, 3), {"channel_axis": 0, "axes": 0}, "among axes"),
            ((64, 3), {"sigma": [1, 2]}, r"sigma has shape \(2,\).* shape \(3,\)"),
            ((64, 3), {"sigma": [1, 2, np.nan]}, "sigma must be from 0"),
        ],
    )
    def test_refusals_are_in_the_users_terms(self, rng, shape, options, message):
        for x in (noise(rng, shape), np.ones(shape)):
            with pytest.raises(ValueError, match=message):
                wc.denoise(x, **options)


def blobs(rng, shape, width):
    field = ndimage.gaussian_filter(noise(rng, shape), width)
    return field < np.quantile(field, 0.4)


def loss(noisy, clean, mask, fill, **options):
    """In dB, of the unmasked samples against their result with no mask."""
    filled = np.ma.array(noisy, mask=mask).filled(fill)
    ours, whole = wc.denoise(filled, **options), wc.denoise(noisy, **options)
    # Among integers, the specks of a mask cannot be told from chance.
    assert np.mean(ours[mask] != filled[mask]) <= (0.01 if noisy.dtype.kind == "u" else 0)
    return 20 * np.log10(np.std((ours - clean)[~mask]) / np.std((whole - clean)[~mask]))


class TestFlatRegions:
    @pytest.mark.parametrize("dtype", ["float32", "complex128"])
    @pytest.mark.parametrize("fill", [0, 0.25, 1e36])
    @pytest.mark.parametrize("shape", [(2000,), (60, 50), (10, 12, 11)])
    def test_padding_changes_nothing(self, rng, shape, fill, dtype):
        x = noise(rng, shape, dtype)
        padded, expected = (
            np.pad(a, (2, len(x) // 2), constant_values=fill) for a in (x, wc.denoise(x))
        )
        assert np.array_equal(wc.denoise(padded), expected)

    @pytest.mark.parametrize(
        "options",
        [
            {},
            {"sigma": 0.1},
            {"stationary": True},
            {"wavelet": "cdf97", "method": "universal", "rule": "hard"},
            {"wavelet": "mband4.2", "method": "sure"},
            {"wavelet": "neville4", "rule": "garrote"},
            {"wavelet": "allpass2"},
            {"wavelet": "meyer"},
        ],
        ids=str,
    )
    def test_an_irregular_mask(self, rng, options):
        noisy = PICTURE + 0.1 * noise(rng, PICTURE.shape)
        assert loss(noisy, PICTURE, blobs(rng, PICTURE.shape, 8), 0, **options) < 0.5

    @pytest.mark.parametrize(("share", "fill"), [(0.001, 0), (0.001, -999), (0.1, 0), (0.1, 0.5)])
    def test_scattered_samples(self, rng, share, fill):
        noisy = PICTURE + 0.05 * noise(rng, PICTURE.shape)
        assert loss(noisy, PICTURE, rng.random(PICTURE.shape) < share, fill) < 0.5

    @pytest.mark.parametrize("fill", [0, 128, 255])
    def test_a_mask_in_bytes(self, rng, fill):
        noisy = (255 * PICTURE + 5 * noise(rng, PICTURE.shape)).round().clip(0, 255).astype("uint8")
        assert loss(noisy, 255 * PICTURE, blobs(rng, PICTURE.shape, 8), fill) < 0.5

    def test_holes_in_a_complex_volume(self, rng):
        clean = np.stack([PICTURE[40 + k : 88 + k, 100:148] for k in range(32)]) * (1 + 1j)
        noisy = (clean + 0.1 * noise(rng, clean.shape, "complex128")).astype("complex64")
        assert loss(noisy, clean, blobs(rng, clean.shape, 5), 0, wavelet="sym4") < 0.5

    @pytest.mark.parametrize("where", [np.s_[1500:1900], np.s_[700], np.s_[::300]])
    def test_gaps_far_below_a_signal(self, rng, where):
        clean, mask = 1000 + PICTURE[70:94].ravel()[:4096], np.zeros(4096, bool)
        mask[where] = True
        assert loss(clean + 0.1 * noise(rng, 4096), clean, mask, 0) < 0.5

    def test_a_rest_too_small_for_the_level(self, rng):
        x = np.r_[noise(rng, 40), np.zeros(984)]
        assert wc.denoise(x, "db4", level=5, mode="interval")[:40].std() < 0.7

    @pytest.mark.parametrize("sigma", [0.3, 0.6, 2, 25, 60])
    def test_rounding_and_clipping_make_none(self, rng, sigma):
        for clean in (255 * PICTURE, 200.0 * data.horse()[::2, ::2], np.full(5000, 100.0)):
            x = (clean + sigma * noise(rng, clean.shape)).round().clip(0, 255)
            assert not flat_samples(x[None]).any()

    def test_drawings_have_none(self):
        blocks = np.repeat([0.0, 3, 1, 4], 100)
        for x in (data.shepp_logan_phantom(), data.checkerboard() / 255, blocks):
            assert not flat_samples(x[None]).any()
            assert np.abs(wc.denoise(x) - x).max() < 0.01


class TestAmplification:
    @pytest.mark.parametrize(
        "options",
        [
            *({"wavelet": name} for name in ("dd4", "dd8", "bior3.1", "rbio3.1", "bior7.1")),
            {"wavelet": "bior7.1", "stationary": True},
            {"wavelet": "sym8", "mode": "smooth"},
            {"wavelet": "db4", "mode": "antireflect"},
        ],
        ids=str,
    )
    @pytest.mark.parametrize("clean", [PICTURE, np.sin(np.arange(4096) / 200)], ids=["2-D", "1-D"])
    def test_the_warning_gives_a_size_and_a_better_choice(self, rng, clean, options):
        noisy = clean + 0.1 * noise(rng, clean.shape)
        with pytest.warns(UserWarning, match=r"amplifies .* about \d.* times") as caught:
            harmed = wc.denoise(noisy, **options)
        advice = dict(re.findall(r"(\w+)='([\w.]+)'", str(caught[0].message)))
        assert psnr(wc.denoise(noisy, **options | advice), clean) > psnr(harmed, clean)

    @pytest.mark.parametrize("name", ["haar", "db20", "cdf53", "bior3.5", "mband4.4", "meyer"])
    @pytest.mark.parametrize("shape", [(7,), (100, 130), (20, 20, 20)])
    def test_sound_banks_get_none(self, rng, name, shape):
        assert wc.denoise(noise(rng, shape), name).shape == shape
