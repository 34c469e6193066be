import numpy as np
import pytest
import pywt

import wavecore as wc
from tests.support import assert_close, bands, each_kind, noise


@each_kind
@pytest.mark.parametrize("by", ["level", "band"])
def test_components_sum_to_the_signal(rng, transform, by):
    x = noise(rng, (36, 28)).cumsum(axis=0)
    c = transform(x)
    parts = wc.components(c, by=by)
    assert len(parts) == (3 if by == "level" else len(bands(c)))
    assert_close(parts.sum(axis=0), x)
    assert_close(parts[0], wc.reconstruct(c.select(approx=True)))
    last = c.select(1) if by == "level" else c.select(1, len(c.details[1]) - 1)
    assert_close(parts[-1], wc.reconstruct(last), scale=1)


def test_matches_pywavelets(rng):
    x = noise(rng, 77)
    expected = pywt.mra(x, "db3", 3, transform="dwt", mode="symmetric")
    assert_close(wc.components(wc.decompose(x, "db3", 3)), expected)


def test_integer_components_sum_exactly(rng):
    x = rng.integers(0, 256, (21, 30), np.uint8)
    assert np.array_equal(wc.components(wc.decompose(x, "cdf53", 3, integer=True)).sum(axis=0), x)


@pytest.mark.parametrize(
    ("choice", "kept"),
    [
        ({}, "0000000"),
        ({"approx": True}, "1000000"),
        ({"levels": 2}, "0111000"),
        ({"bands": [0, 2]}, "0101101"),
        ({"levels": [1], "bands": 1, "approx": True}, "1000010"),
    ],
)
def test_select(rng, choice, kept):
    c = wc.decompose(noise(rng, (8, 8)), "haar", 2)
    for selected, band, flag in zip(bands(c.select(**choice)), bands(c), kept, strict=True):
        assert np.array_equal(selected, band * int(flag))


def test_refusals():
    c = wc.decompose(np.ones(8), "haar", 2)
    with pytest.raises(ValueError, match="levels must be from 1 to 2"):
        c.select(3)
    with pytest.raises(ValueError, match="bands must be from 0 to 0"):
        c.select(bands=1)
    with pytest.raises(TypeError, match="Coefficients"):
        wc.components([c.approx])
