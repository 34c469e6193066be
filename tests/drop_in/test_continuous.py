"""The drop-in's continuous side and sample data, against PyWavelets."""

import copy
import pickle
import warnings

import numpy as np
import pytest
import pywt as theirs

import wavecore.pywt as ours
from tests.support import DTYPES, noise

NAMES = [
    *(name for name in theirs.wavelist(kind="continuous") if name not in ("cmor", "shan", "fbsp")),
    *("cmor1.5-1.0", "cmor0.3-2.1", "shan1.1-0.7", "fbsp3-1.3-0.9"),
]
SCALES = [0.7, 1, 2, 3.3, 8, 40, 333.3, 2]


def assert_near(actual, expected, tolerance=1e-13):
    assert (actual.dtype, actual.shape) == (expected.dtype, expected.shape)
    assert np.abs(actual - expected).max(initial=0) <= tolerance * np.abs(expected).max(initial=0)


def test_the_lists_are_the_same():
    for short in (True, False):
        assert ours.families(short) == theirs.families(short)
    for family in (None, *theirs.families()):
        for kind in ("all", "discrete", "continuous"):
            assert ours.wavelist(family, kind) == theirs.wavelist(family, kind)
    assert set(theirs.__all__) <= set(dir(ours))


@pytest.mark.parametrize("name", NAMES)
def test_wavelets_and_their_transforms(rng, name):
    mine, other = ours.ContinuousWavelet(name), theirs.ContinuousWavelet(name)
    for attribute in (each for each in dir(other) if each[0] != "_" and each != "wavefun"):
        assert getattr(mine, attribute) == getattr(other, attribute), attribute
    assert str(mine) == str(other)
    for a, b in zip(ours.integrate_wavelet(name), theirs.integrate_wavelet(name), strict=True):
        assert_near(a, b)
    assert ours.scale2frequency(name, 3) == theirs.scale2frequency(name, 3)
    x = noise(rng, 700)
    for a, b in zip(ours.cwt(x, SCALES, name, 0.1), theirs.cwt(x, SCALES, name, 0.1), strict=True):
        assert_near(a, b, 1e-12)


@pytest.mark.parametrize("dtype", [*DTYPES, "int16", "float16"])
@pytest.mark.parametrize("name", ["mexh", "cmor1.5-1.0"])
def test_types_axes_and_lengths(isa, rng, name, dtype):
    for shape, axis in [((1,), 0), ((9,), 5), ((3001,), -1), ((20, 3), 0), ((2, 30, 3), -2)]:
        x = (9 * noise(rng, shape, np.result_type(dtype, "f"))).astype(dtype)
        for scales in (np.array(SCALES[:-2]), np.arange(1, 4), np.float32([1.1, 7.7]), 2):
            actual, expected = (
                m.cwt(x, scales, name, axis=axis, precision=10) for m in (ours, theirs)
            )
            assert_near(actual[0], expected[0], 300 * np.finfo(actual[0].dtype).eps)
            assert_near(actual[1], expected[1], 0)


def test_a_changed_wavelet_is_seen_and_kept(rng):
    x, wavelets = noise(rng, 99), [m.ContinuousWavelet("cmor1-1") for m in (ours, theirs)]
    for name, value in [("name", None), ("center_frequency", 0.7), ("upper_bound", 3.3)]:
        for wavelet in wavelets if value else ():
            setattr(wavelet, name, value)
        expected = theirs.cwt(x, SCALES, wavelets[1])[0]
        for wavelet in (*wavelets, copy.copy(wavelets[0]), pickle.loads(pickle.dumps(wavelets[0]))):
            assert_near(ours.cwt(x, SCALES, wavelet)[0], expected, 1e-12)


def test_a_nan_reaches_as_far_as_the_filters(rng):
    x = noise(rng, 200)
    x[50] = np.nan
    actual, expected = (m.cwt(x, [1, 2.5], "morl")[0] for m in (ours, theirs))
    assert np.array_equal(np.isnan(actual), np.isnan(expected))
    assert_near(np.nan_to_num(actual), np.nan_to_num(expected))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ours.cwt([1, 2], 1, "db2"), "requires a continuous"),
        (lambda: ours.cwt([], 1, "morl"), "must have samples"),
        (lambda: ours.cwt([1, 2], [np.nan], "morl"), "positive values"),
        (lambda: ours.cwt([1, 2], 1, "morl", method="fast"), "method must be"),
        (lambda: ours.dwt([1, 2], ours.ContinuousWavelet("morl")), "must be discrete"),
        (lambda: ours.ContinuousWavelet("cmor0-1"), "positive numbers"),
        (lambda: ours.ContinuousWavelet("gaus9"), "Invalid wavelet name"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("name", theirs.data.demo_signal("list"))
def test_demo_signals(name):
    for n in [None] if name.lower() in ("gabor", "sineoneoverx") else [104, 336, 1024]:
        with warnings.catch_warnings(action="ignore"):
            expected = theirs.data.demo_signal(name, n)[:n]
        assert_near(ours.data.demo_signal(name, n), np.nan_to_num(expected), 1e-11)


def test_pictures_and_records():
    for name in ("aero", "ascent", "camera", "ecg", "nino"):
        assert np.array_equal(getattr(ours.data, name)(), getattr(theirs.data, name)())
