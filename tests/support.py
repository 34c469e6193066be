"""Helpers that many test modules share."""

import copy
import hashlib
import math
import pickle
import subprocess
import sys
from functools import partial

import numpy as np
import pytest
import pywt

import wavecore as wc

PYWT_MODES = pywt.Modes.modes
DTYPES = ["float32", "float64", "complex64", "complex128"]


_RESULTS = {}


def remembered(reference, *arguments):
    """A slow reference's result, which the tests of each instruction set then share."""
    key = hashlib.sha256(pickle.dumps((reference, arguments))).digest()
    if key not in _RESULTS:
        _RESULTS[key] = reference(*arguments)
    return _RESULTS[key]


def run(script):
    result = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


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


# Unsymmetric steps, two of a kind in a row, and taps that are not short binary fractions.
UNEVEN = wc.LiftingScheme(
    [
        ("update", [0.3, -0.1713, 0.2091], -2),
        ("predict", [-0.7311]),
        ("predict", [0.125, 0.25], 1),
        ("update", [0.4137, 0.1], 0),
    ],
    (1.1, -0.8),
    name="uneven",
)
HAAR_STEPS = wc.LiftingScheme(
    [("predict", [-1]), ("update", [0.5])], (2**0.5, -(0.5**0.5)), name="haar"
)
DD44 = wc.design.deslauriers_dubuc(4, update=4)

# Every way in which steps can meet the ends of a signal.
LIFTING_CASES = [
    *(
        (wc.wavelet(name), mode)
        for name in ("cdf53", "cdf97")
        for mode in ("folded", "periodization")
    ),
    (wc.wavelet("dd6"), "interval"),
    (DD44, "interval"),
    (DD44, "folded"),
    (UNEVEN, "stepwise"),
    (UNEVEN, "periodization"),
    (HAAR_STEPS, "stepwise"),
]
each_lifting_case = pytest.mark.parametrize(
    ("scheme", "mode"), LIFTING_CASES, ids=[f"{s.name or 'dd4+4'}-{m}" for s, m in LIFTING_CASES]
)


def forward_matrix(wavelet, length, level, mode):
    """The 1-D forward transform as a dense matrix, from one batched call."""
    return np.vstack(bands(wc.decompose(np.eye(length), wavelet, level, axes=0, mode=mode)))


def assert_orthogonal(matrix, ulps=16):
    assert_close(matrix @ matrix.T, np.eye(matrix.shape[1]), ulps)


# Every kind of transform, as a function of an image.
KINDS = {
    **{
        name: partial(wc.decompose, wavelet=name, level=2)
        for name in (
            *("bior2.4", "cdf97", "meyer", "mband3.2", "allpass3", "hilbert"),
            *("qx5.3", "neville4", "qxallpass3"),
        )
    },
    "stationary": partial(wc.stationary, wavelet="db2", level=2, mode="symmetric", norm=True),
    "aligned": partial(wc.stationary, wavelet="db3", level=2, align=True),
    "causal": partial(wc.stationary, wavelet="haar", level=2, mode="causal"),
    "starlet": partial(wc.starlet, level=2, mode="reflect"),
    "packets": lambda x: wc.packets(x, "db2", 2, order="frequency").best_basis("l1"),
}
each_kind = pytest.mark.parametrize("transform", KINDS.values(), ids=KINDS)
each_copy = pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
