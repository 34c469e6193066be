import io
import pickle
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

import wavecore as wc
from tests.support import assert_close, noise

PROCESSES = {"white": [1], "red": [1, -0.9], "walk": [1, -1], "ringing": [1, -1.2, 0.8]}


def level_filter(name, level):
    """That of the MODWT's details, as one long filter."""
    bank, taps = wc.wavelet(name), [1]
    for j in range(level):
        each = bank.dec_hi if j == level - 1 else bank.dec_lo
        taps = np.convolve(taps, signal.upfirdn([1], each / np.sqrt(2), 2**j))
    return taps


def true_variances(name, levels, denominator):
    responses = (np.pad(level_filter(name, j), (0, 999)) for j in range(1, levels + 1))
    return np.array([np.sum(signal.lfilter([1], denominator, each) ** 2) for each in responses])


def drawn(rng, denominator, shape=(1000, 1024)):
    return signal.lfilter([1], denominator, noise(rng, (shape[0], shape[1] + 100)))[:, 100:]


@pytest.mark.parametrize("name", ["haar", "db2", "sym4", "cdf97"])
def test_the_estimates_are_means_over_the_coefficients_clear_of_the_ends(rng, name):
    x, y = noise(rng, (2, 301))
    filters = [level_filter(name.replace("cdf97", "bior4.4"), j) for j in (1, 2, 3, 4)]
    u, v = ([np.convolve(each, taps, "valid") for taps in filters] for each in (x, y))
    xx, yy, xy = (
        np.array([np.mean(p * q) for p, q in zip(a, b, strict=True)])
        for a, b in ((u, u), (v, v), (u, v))
    )
    assert_close(wc.variance(x, name, 4).value, xx)
    assert_close(wc.covariance(x, y, name, 4).value, xy, scale=1)
    assert_close(wc.correlation(x, y, name, 4).value, xy / np.sqrt(xx * yy), scale=1)


def test_haar_gives_half_the_allan_variance(rng):
    x, allan = noise(rng, 3000).cumsum(), []
    for span in 2 ** np.arange(8):
        means = np.convolve(x, np.ones(span) / span, "valid")
        allan.append(np.mean((means[span:] - means[:-span]) ** 2) / 2)
    assert 2 * wc.variance(x, "haar", 8).value == pytest.approx(allan, rel=1e-13)


def test_the_allan_deviations_of_the_nbs_data():
    """Riley's Handbook of Frequency Stability Analysis prints these."""
    v = wc.variance([892, 809, 823, 798, 671, 644, 883, 903, 677], "haar", 2)
    assert np.sqrt(2 * v.value) == pytest.approx([91.22945, 85.95287], abs=5e-6)


@pytest.mark.parametrize("confidence", [0.8, 0.95])
@pytest.mark.parametrize("process", PROCESSES)
def test_variances_are_unbiased_and_their_intervals_cover(rng, process, confidence):
    truth = true_variances("db2", 5, PROCESSES[process])
    v = wc.variance(drawn(rng, PROCESSES[process]), "db2", 5, confidence=confidence)
    assert v.value.mean(axis=0) == pytest.approx(truth, rel=0.03)
    covered = ((v.low <= truth) & (truth <= v.high)).mean(axis=0)
    assert covered == pytest.approx([confidence] * 5, abs=(1 - confidence) / 10 + 0.025)


@pytest.mark.parametrize("rho", [0, -0.6, 0.95])
def test_the_intervals_of_two_series_cover(rng, rho):
    x, other = (drawn(rng, PROCESSES["red"]) for _ in range(2))
    y = 3 * (rho * x + np.sqrt(1 - rho**2) * other)
    covariances = 3 * rho * true_variances("db2", 5, PROCESSES["red"])
    for statistic, truth in ((wc.covariance, covariances), (wc.correlation, rho)):
        s = statistic(x, y, "db2", 5)
        covered = ((s.low <= truth) & (truth <= s.high)).mean(axis=0)
        assert covered == pytest.approx([0.95] * 5, abs=0.03)


def test_the_deepest_levels_err_on_the_safe_side(rng):
    v = wc.variance(noise(rng, (2000, 256)), "haar")
    truth = 0.5 / v.scales
    assert v.value.shape == (2000, 8)
    assert ((v.low <= truth) & (truth <= v.high)).mean(axis=0).min() > 0.93


def test_a_series_with_itself(rng):
    x = noise(rng, 500)
    variance, covariance = wc.variance(x, "db2"), wc.covariance(x, x, "db2")
    for ours, theirs in zip(astuple(covariance)[3:], astuple(variance)[3:], strict=True):
        assert ours == pytest.approx(theirs, rel=1e-12)
    assert_close(wc.correlation(x, -2 * x, "db2").value, -np.ones(7))


def test_batches_axes_and_types(rng):
    x = rng.integers(0, 256, (400, 2, 3)).astype(np.uint8)
    v = wc.variance(x, "db2", 4, axis=0)
    assert v.value.shape == v.low.shape == v.dof.shape == (2, 3, 4)
    assert_close(v.high[1, 2], wc.variance(x[:, 1, 2].astype(float), "db2", 4).high)
    pairs = wc.correlation(x[:, 0].T[:, None], x[:, 0].T, "haar", 2)
    assert_close(pairs.low[0, 2], wc.correlation(x[:, 0, 0], x[:, 0, 2], "haar", 2).low)


def test_offsets_and_scales_cost_no_digits(rng):
    x = rng.integers(-1000, 1000, 500).astype(float)
    expected = wc.variance(x, "sym4").value
    assert_close(wc.variance(x + 1e15, "sym4").value, expected)
    assert_close(wc.variance(x * 2.0**400, "sym4").value, expected * 2.0**800)


def test_a_constant():
    v = wc.variance(np.full(50, 0.1), "db2")
    assert not np.any([v.value, v.low, v.high])
    assert np.isnan(wc.correlation(np.ones(50), np.arange(50) % 3, "db2").value).all()


def assert_same(ours, theirs):
    assert type(ours) is wc.ByScale
    assert astuple(ours)[:3] == astuple(theirs)[:3]
    assert_close(np.array(astuple(ours)[3:]), astuple(theirs)[3:], 64)


def test_files_and_pickles_keep_everything():
    x = np.arange(120).reshape(2, 60) ** 2 % 31
    s = wc.covariance(x, x[::-1] % 7, "db2", 3, confidence=0.9)
    s.save(file := io.BytesIO())
    assert_same(wc.load(io.BytesIO(file.getvalue())), s)
    assert_same(pickle.loads(pickle.dumps(s)), s)
    folder = Path(__file__).parents[1] / "fixtures/statistics1"  # never to be written again
    assert_same(wc.load(folder / "covariance.npz"), s)
    assert_same(pickle.loads((folder / "covariance.pickle").read_bytes()), s)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"x": [1, np.nan, 2, 3, 4]}, ValueError, "finite"),
        ({"x": np.ones(20, complex)}, TypeError, "real"),
        ({"x": []}, ValueError, "shape of x"),
        ({"x": np.ones((50, 2))}, ValueError, "check axis="),
        ({"level": 3}, ValueError, "needs 22 samples.*level=2"),
        ({"level": 0}, ValueError, "level"),
        ({"axis": 1}, ValueError, "axis"),
        ({"confidence": 95}, ValueError, "confidence"),
        ({"wavelet": "meyer"}, TypeError, "FilterBank"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        wc.variance(**{"x": np.ones(20), "wavelet": "db2"} | arguments)


def test_two_series_must_match():
    with pytest.raises(ValueError, match="one length"):
        wc.covariance(np.ones(20), np.ones(21), "haar")


def test_a_table_of_channels_draws_a_warning(rng):
    with pytest.warns(UserWarning, match="pass axis=0"):
        wc.variance(x := noise(rng, (1000, 12)), "db2")
    assert wc.variance(x, "db2", axis=1).value.shape == (1000, 2)
