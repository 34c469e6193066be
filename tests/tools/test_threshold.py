import numpy as np
import pytest
import pywt

import wavecore as wc
from tests.support import DTYPES, assert_close, each_kind, noise

RULES = ["soft", "hard", "garrote", "firm"]


def expected(x, value, rule):
    x = x.astype(np.result_type(x, float))
    if rule == "firm":
        return pywt.threshold_firm(x, value, 2 * value)
    return pywt.threshold(x, value, rule)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("dtype", DTYPES)
def test_matches_pywavelets(rng, isa, rule, dtype):
    x = noise(rng, (7, 43), dtype)[:, ::-1]
    result = wc.threshold(x, 0.75, rule)
    assert result.dtype == dtype
    assert_close(result, expected(x, 0.75, rule), 4)


@pytest.mark.parametrize("rule", RULES)
def test_extreme_thresholds_and_values(rule):
    assert wc.threshold([0, 1, -2], 0, rule).tolist() == [0, 1, -2]
    assert wc.threshold([0, 1j, -2], 0, rule).tolist() == [0, 1j, -2]
    assert wc.threshold([0, 1, -2], np.inf, rule).tolist() == [0, 0, 0]
    np.testing.assert_array_equal(wc.threshold([np.nan, -np.inf], 1, rule), [np.nan, -np.inf])
    for scale in (1e-300, 1e300):
        x = np.array([1j, 3j, 3 + 4j])
        assert_close(wc.threshold(x * scale, 2 * scale, rule) / scale, expected(x, 2, rule), 4)


def test_the_firm_rule_spans_hard_to_soft(rng):
    x = noise(rng, 50)
    assert_close(wc.threshold(x, 1, "firm", ratio=1), wc.threshold(x, 1, "hard"))
    assert_close(wc.threshold(x, 1, "firm", ratio=np.inf), wc.threshold(x, 1, "soft"))


@each_kind
def test_each_level_has_its_value_and_the_approximation_none(rng, transform):
    c = transform(noise(rng, (24, 24)))
    before = c.data.copy()
    result = wc.threshold(c, [0.1, 0.2])
    assert np.array_equal(c.data, before)
    assert np.array_equal(result.approx, c.approx)
    for level, value in ((1, 0.1), (2, 0.2)):
        for band, original in zip(result.details[level], c.details[level], strict=True):
            assert_close(band, expected(original, value, "soft"), scale=1)
    assert wc.threshold(c, {1: 0.1, 2: 0.2}, out=c) is c
    assert np.array_equal(c.data, result.data)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("dtype", DTYPES)
def test_a_threshold_for_each_number_does_what_it_does_alone(rng, isa, rule, dtype):
    x = noise(rng, 203, dtype)
    x[:24] = np.tile([0, np.nan, -np.inf, 1e-40, 0.75, -1.5], 4)
    values = np.array([0, 0.75, 1e300, np.inf])
    choice = np.r_[np.repeat(range(4), 6), rng.integers(0, 4, 179)]
    alone = np.choose(choice, [wc.threshold(x, value, rule) for value in values])
    np.testing.assert_array_equal(wc.threshold(x, values[choice], rule), alone)


@pytest.mark.parametrize("shape", [(), (1,), (150,), (4, 1), (3, 1, 1), (3, 1, 150), (3, 4, 150)])
def test_thresholds_broadcast_to_a_plain_array(rng, shape):
    x, value = noise(rng, (150, 4, 3)).T, rng.random(shape)
    for given in (value, value.tolist()):
        assert_close(wc.threshold(x, given), expected(x, value, "soft"))
    with pytest.raises(ValueError, match="does not broadcast"):
        wc.threshold(x, np.ones((2, 3, 4, 150)))
    assert wc.threshold(np.empty((0, 3)), [1, 2, 3]).shape == (0, 3)


@each_kind
@pytest.mark.parametrize("dtype", ["float64", "complex128"])
def test_every_form_of_a_threshold_for_each_coefficient(rng, transform, dtype):
    c = transform(noise(rng, (24, 24), dtype))
    values = {j: tuple(rng.random(band.shape) for band in c.details[j]) for j in c.details}
    result, t = wc.threshold(c, values), c.like(np.zeros_like(c.data))
    assert np.array_equal(result.approx, c.approx)
    for j, each in values.items():
        for i, value in enumerate(each):
            assert_close(result.details[j][i], expected(c.details[j][i], value, "soft"), scale=1)
            t.details[j][i][...] = value
    for same in (list(values.values()), t, t.data.real, t.data.real.tolist()):
        assert np.array_equal(wc.threshold(c, same).data, result.data)
    everywhere = np.full(c.data.size, 0.5)
    for same in (everywhere, [np.full((1, 1), 0.5), (0.5,) * len(c.details[2])]):
        assert np.array_equal(wc.threshold(c, same).data, wc.threshold(c, 0.5).data)


def test_a_threshold_for_each_channel(rng):
    x, values = noise(rng, (40, 3)), np.array([0, 0.5, 2])
    result = wc.reconstruct(wc.threshold(wc.decompose(x, "db2", 2, axes=0), [values] * 2))
    for channel, value in enumerate(values):
        alone = wc.reconstruct(wc.threshold(wc.decompose(x[:, channel], "db2", 2), value))
        assert_close(result[:, channel], alone)


def test_thresholds_may_lie_in_out(rng):
    x = rng.random(100)
    wanted = wc.threshold(x, x[::-1])
    assert np.array_equal(wc.threshold(x, x[::-1], out=x), wanted)
    c = wc.decompose(noise(rng, 64), "haar", 2)
    t = c.like(rng.random(64))
    wanted = wc.threshold(c, t)
    assert np.array_equal(wc.threshold(c, t, out=t).data, wanted.data)


def test_integers_stay_integers():
    c = wc.decompose([0, 9, 0, 2, 0, -7], "cdf53", 1, integer=True)
    result = wc.threshold(c, 3)
    assert result.data.dtype == c.data.dtype
    assert result.details[1][0].tolist() == [6, 0, -4]
    assert wc.threshold(c, [[1, 0, 2.25]]).details[1][0].tolist() == [8, 2, -5]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((-1,), ValueError, "value"),
        ((np.nan,), ValueError, "value"),
        (("1",), TypeError, "value"),
        (([1, 2, 3],), ValueError, "one number or 2"),
        (({3: 1},), ValueError, "level"),
        ((1, "sof"), ValueError, "rule"),
        (([1, np.array([-1])],), ValueError, "value for level 2 must be from 0"),
        ((np.array([1, 1, 1, np.nan]),), ValueError, "value must be from 0"),
        (([np.ones(3), 1],), ValueError, r"level 1 has shape \(3,\).*\(2,\)"),
        (([np.ones((1, 2)), 1],), ValueError, "does not broadcast"),
        (([(1, 2), 1],), ValueError, "tuple of 2, but the level has 1 bands"),
        (([np.ones(2, complex), 1],), TypeError, "real numbers"),
        (([np.ma.masked_all(2), 1],), ValueError, "masked"),
        ((wc.decompose(np.ones(4), "haar", 1),), ValueError, "value belongs to"),
    ],
)
def test_refusals_write_nothing(arguments, error, message):
    c = wc.decompose([1.0, 5, 2, 9], "haar")
    before = c.data.copy()
    with pytest.raises(error, match=message):
        wc.threshold(c, *arguments, out=c)
    assert np.array_equal(c.data, before)
