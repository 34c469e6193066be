"""Helpers that many test modules share."""

import math

import numpy as np
import pywt

import wavecore as wc

PYWT_MODES = pywt.Modes.modes
DTYPES = ["float32", "float64", "complex64", "complex128"]


def noise(rng, shape, dtype="float64"):
    x = rng.standard_normal(shape)
    if np.dtype(dtype).kind == "c":
        x = x + 1j * rng.standard_normal(shape)
    return x.astype(dtype)


def assert_close(actual, expected, ulps=16, scale=None):
    """Equal to within `ulps` rounding errors of the largest expected value, or of `scale`."""
    expected = np.asarray(expected)
    assert actual.shape == expected.shape
    scale = np.abs(expected).max() if scale is None else scale
    tolerance = ulps * np.finfo(actual.dtype).eps * scale
    assert np.abs(actual - expected).max() <= tolerance


def bands(c):
    """Every band, in the order of `c.data`."""
    return [c.approx, *(band for level in range(c.level, 0, -1) for band in c.details[level])]


def as_pywt(wavelet):
    """The same taps for PyWavelets, whose own are not all correctly rounded."""
    bank = wc.wavelet(wavelet) if isinstance(wavelet, str) else wavelet
    return pywt.Wavelet(filter_bank=bank.filter_bank)


def matrix_of(plan, method="forward"):
    """One of a plan's four maps as a dense matrix."""
    template = plan.forward(np.zeros(plan.shape, plan.dtype))
    apply = getattr(plan, method)
    if method in ("forward", "inverse_adjoint"):
        basis = np.eye(math.prod(plan.shape), dtype=plan.dtype)
        return np.array([apply(e.reshape(plan.shape)).data for e in basis]).T
    basis = np.eye(template.data.size, dtype=template.data.dtype)
    return np.array([apply(template.like(e)).ravel() for e in basis]).T


def assert_adjoints(plan, rng):
    """The dot-product test of both directions, relative to the sizes of the factors."""
    x = noise(rng, plan.shape, plan.dtype)
    c = plan.forward(x)
    c = c.like(noise(rng, c.data.shape, c.data.dtype))
    norm = np.linalg.norm
    for split, merge in ((plan.forward, plan.adjoint), (plan.inverse_adjoint, plan.inverse)):
        left, right = split(x).data, merge(c)
        scale = max(norm(left) * norm(c.data), norm(x) * norm(right))
        assert abs(np.vdot(left, c.data) - np.vdot(x, right)) <= 1e-15 * scale
