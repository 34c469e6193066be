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


class TestAlign:
    @pytest.mark.parametrize("mode", ["periodic", "symmetric"])
    @pytest.mark.parametrize("name", ["haar", "db2", "db8", "sym5", "coif3", "bior2.4", "cdf97"])
    def test_every_band_is_centred_on_an_event(self, name, mode):
        time = np.arange(3000)
        for band in bands(wc.stationary(time == 1400, name, 6, mode=mode, align=True)):
            assert abs(np.average(time, weights=band[:3000] ** 2) - 1400) <= 0.5 + 1e-6

    @pytest.mark.parametrize("shape", [(1,), (7,), (50,), (5000,), (23, 140), (9, 10, 11)])
    def test_it_only_rolls_the_bands(self, rng, isa, shape):
        x, axes = noise(rng, shape), range(len(shape))
        plain, aligned = (wc.stationary(x, "db4", 3, align=each) for each in (False, True))
        click, time = np.arange(200) == 100, np.arange(200)

        def shift(level, channel):
            c = wc.stationary(click, "db4", level)
            energy = (c.details[level][0] if channel else c.approx) ** 2
            return round(100 - np.average(time, weights=energy))

        assert_close(aligned.approx, np.roll(plain.approx, shift(3, 0), tuple(axes)), scale=10)
        for level in (1, 2, 3):
            channels = list(np.ndindex(*[2] * len(shape)))[1:]
            for band, ours, each in zip(
                plain.details[level], aligned.details[level], channels, strict=True
            ):
                shifts = [shift(level, channel) for channel in each]
                assert_close(ours, np.roll(band, shifts, tuple(axes)), scale=10)
        assert_close(wc.reconstruct(aligned), x)

    @pytest.mark.parametrize("mode", ["periodic", "symmetric"])
    @pytest.mark.parametrize("shape", [(5,), (700,), (13, 190)])
    def test_inverse_and_adjoints(self, rng, shape, mode):
        c = wc.stationary(x := noise(rng, shape), "db5", 3, mode=mode, align=True)
        assert_close(wc.reconstruct(c), x)
        assert_adjoints(c.plan, rng)

    def test_the_symmetric_mode_sees_a_mirrored_signal(self, rng):
        x = noise(rng, 900)
        doubled = wc.stationary(np.r_[x, x[::-1]], "db8", 4, align=True)
        c = wc.stationary(x, "db8", 4, mode="symmetric", align=True)
        assert_close(np.array(bands(c))[:, :900], np.array(bands(doubled))[:, :900])


class TestCausal:
    @pytest.mark.parametrize("name", ["haar", "db3", "bior4.4"])
    @pytest.mark.parametrize(
        ("shape", "axes"), [((1,), (0,)), ((6,), (0,)), ((301, 3), (0,)), ((40, 33), (1, 0))]
    )
    def test_it_is_a_convolution_with_the_past(self, rng, name, shape, axes):
        c = wc.stationary(x := noise(rng, shape), name, 3, axes=axes, mode="causal")
        assert_close(np.array(bands(c)), reference.causal(x, wc.wavelet(name), 3, axes))

    @pytest.mark.parametrize("dtype", DTYPES)
    @pytest.mark.parametrize("name", ["haar", "db8"])
    def test_appending_changes_no_bit(self, rng, isa, name, dtype):
        x = noise(rng, 5000, dtype)
        x[4000] = np.nan
        whole = np.array(bands(wc.stationary(x, name, 5, mode="causal")))
        for length in (1, 2, 17, 500, 3999, 4000):
            part = wc.stationary(x[:length], name, 5, mode="causal")
            assert np.array_equal(bands(part), whole[:, :length])

    @pytest.mark.parametrize("norm", [False, True])
    @pytest.mark.parametrize("shape", [(1,), (100,), (20, 31)])
    def test_haar_gives_every_sample_back(self, rng, shape, norm):
        c = wc.stationary(x := noise(rng, shape), "haar", 4, mode="causal", norm=norm)
        assert_close(wc.reconstruct(c), x, 32)
        assert_adjoints(c.plan, rng)

    def test_haars_inverse_is_causal_too(self, rng):
        x = noise(rng, 200)
        whole, part = (
            wc.reconstruct(wc.threshold(wc.stationary(each, "haar", 4, mode="causal"), 1))
            for each in (x, x[:77])
        )
        assert np.array_equal(whole[:77], part)

    def test_longer_filters_say_what_they_cannot_give_back(self, rng):
        c = wc.stationary(x := noise(rng, 100), "db2", 3, mode="causal")
        with pytest.warns(UserWarning, match="last 21 "):
            y = wc.reconstruct(c)
        assert_close(y[:-21], x[:-21])
        assert np.isnan(y[-21:]).all()
        other = c.like(noise(rng, c.data.shape))
        assert c.data @ other.data == pytest.approx(x @ c.plan.adjoint(other), abs=1e-12)
        with pytest.raises(ValueError, match="none of 21"):
            wc.reconstruct(wc.stationary(x[:21], "db2", 3, mode="causal"))

    def test_refusals(self):
        with pytest.raises(ValueError, match="later samples"):
            wc.stationary(np.ones(9), "haar", mode="causal", align=True)
        with pytest.raises(ValueError, match="too deep"):
            wc.stationary(np.ones(9), "db4", 30, mode="causal")
        with pytest.raises(ValueError, match="cannot make denoise causal"):
            wc.denoise(np.arange(9), stationary=True, mode="causal")
