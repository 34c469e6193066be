import pickle
from functools import partial

import numpy as np
import pytest
from scipy.signal import lfilter

import wavecore as wc
from tests.reference import allpass, separable
from tests.support import (
    DTYPES,
    assert_adjoints,
    assert_close,
    forward_matrix,
    matrix_of,
    noise,
    remembered,
)

SLOW = wc.AllpassBank([1, 0.98], "slow")


def expected(x, bank, level, axes=None):
    split = partial(allpass.split, denominator=bank.denominator)
    return remembered(separable.decompose, x.astype(np.result_type(x, float)), split, level, axes)


@pytest.mark.parametrize("name", ["allpass1", "allpass3", "allpass12", "allpass32"])
def test_every_short_length_matches_the_frequency_response(isa, rng, name):
    for length in [*range(1, 70), 127, 128, 129, 130, 257, 300, 1001]:
        x = noise(rng, length)
        c = wc.decompose(x, name, 2)
        assert_close(c.data, expected(x, c.plan.wavelet, 2))
        assert_close(wc.reconstruct(c), x)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize(
    ("shape", "axes"),
    [
        ((70001,), (0,)),
        ((301, 262), (1, 0)),
        ((9, 8, 11), (0, 1, 2)),
        ((150, 33), (1,)),
        ((3000, 3), (0,)),
        ((21, 1100), (0,)),
    ],
)
def test_any_axes_and_type(isa, rng, shape, axes, dtype):
    x = noise(rng, shape, dtype)
    c = wc.decompose(x, "allpass3", 3, axes=axes)
    assert_close(c.data, expected(x, c.plan.wavelet, 3, axes))
    assert_close(wc.reconstruct(c), x)
    if x.real.itemsize == 8:
        assert_adjoints(c.plan, rng)


def test_it_is_the_papers_causal_recursion(rng):
    a = wc.wavelet("allpass3").denominator
    x = noise(rng, 400)
    spread = np.insert(a, range(1, 4), 0)
    y = (np.roll(x, 6) + np.roll(lfilter(spread[::-1], spread, x), 1)) / 2**0.5
    assert_close(wc.decompose(x, "allpass3", 1).approx[100:-3], y[206::2])


@pytest.mark.parametrize("bank", ["allpass1", "allpass5", "allpass12", SLOW], ids=str)
def test_orthogonal_however_long_the_response(bank):
    for length in range(2, 100, 2):
        matrix = forward_matrix(bank, length, 1, None)
        assert np.abs(matrix @ matrix.T - np.eye(length)).max() < 1e-13


def test_a_slow_pole_on_a_long_signal(rng):
    x = noise(rng, 100_001)
    assert np.abs(wc.decompose(x, SLOW, 3).data - expected(x, SLOW, 3)).max() < 1e-12


@pytest.mark.parametrize(
    ("shape", "name"),
    [((1 << 20,), "allpass3"), ((1500, 300), "allpass2"), ((900, 500), "qxallpass3")],
)
def test_threads_change_no_bit(rng, shape, name):
    x = noise(rng, shape, "float32")
    c = wc.decompose(x, name, 6)
    assert np.array_equal(wc.decompose(x, name, 6, workers=3).data, c.data)
    assert np.array_equal(wc.reconstruct(c, workers=3), wc.reconstruct(c))
    assert np.abs(wc.reconstruct(c) - x).max() < 1e-5


def test_a_nan_stays_in_its_line():
    x = np.ones((40, 300))
    x[7, 101] = np.nan
    spoilt = np.isnan(wc.decompose(x, "allpass3", 1, axes=1).approx)
    assert spoilt[7].sum() > 30
    assert not np.delete(spoilt, 7, axis=0).any()


def test_the_callers_subnormals_survive():
    wc.decompose(np.ones(100, "float32"), "allpass3")
    assert (np.full(4, 1e-38, "float32") / np.float32(4)).all()


QUINCUNX = [
    wc.wavelet("qxallpass1"),
    wc.wavelet("qxallpass3"),
    wc.wavelet("qxallpass6"),
    wc.design.allpass_quincunx(3, method="maxflat"),
    wc.QuincunxAllpassBank([[1, 3], [0.2, 0.5]], "unstable"),
]


@pytest.mark.parametrize("bank", QUINCUNX, ids=str)
@pytest.mark.parametrize("shape", [(2, 2), (1, 7), (6, 20), (37, 50), (150, 71)])
def test_quincunx_matches_the_frequency_response(isa, rng, bank, shape):
    for level, dtype in [(1, "float64"), (2, "float32"), (5, "float64")]:
        x = noise(rng, shape, dtype)
        c = wc.decompose(x, bank, level, axes=(0, 1))
        assert_close(c.data, allpass.quincunx(x.astype(float), bank.denominator, level), 32)
        assert_close(wc.reconstruct(c), x, 32)
    assert_adjoints(c.plan, rng)


@pytest.mark.parametrize("bank", QUINCUNX, ids=str)
def test_quincunx_is_orthogonal_in_the_fir_layout(rng, bank):
    matrix = matrix_of(wc.Plan((8, 12), float, bank, 4))
    assert np.abs(matrix @ matrix.T - np.eye(96)).max() < 1e-13
    x = noise(rng, (13, 3, 22), "complex128")
    c, fir = (wc.decompose(x, w, 3, axes=(2, 0), mode="periodization") for w in (bank, "qx5.3"))
    assert [d[0].shape for d in c.details.values()] == [d[0].shape for d in fir.details.values()]
    assert_close(wc.reconstruct(pickle.loads(pickle.dumps(c))), x, 32)


@pytest.mark.parametrize("name", ["allpass2", "qxallpass2"])
def test_refusals(name):
    with pytest.raises(ValueError, match="choose from periodization"):
        wc.decompose(np.ones((8, 8)), name, mode="symmetric")
    with pytest.raises(ValueError, match="integer=True needs"):
        wc.decompose(np.ones((8, 8), int), name, integer=True)
