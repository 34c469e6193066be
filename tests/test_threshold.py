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


def test_integers_stay_integers():
    c = wc.decompose([0, 9, 0, 2, 0, -7], "cdf53", 1, integer=True)
    result = wc.threshold(c, 3)
    assert result.data.dtype == c.data.dtype
    assert result.details[1][0].tolist() == [6, 0, -4]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((-1,), ValueError, "value"),
        ((np.nan,), ValueError, "value"),
        (("1",), TypeError, "value"),
        (([1, 2, 3],), ValueError, "one number or 2"),
        (({3: 1},), ValueError, "level"),
        ((1, "sof"), ValueError, "rule"),
    ],
)
def test_refusals_write_nothing(arguments, error, message):
    c = wc.decompose([1.0, 5, 2, 9], "haar")
    before = c.data.copy()
    with pytest.raises(error, match=message):
        wc.threshold(c, *arguments, out=c)
    assert np.array_equal(c.data, before)
