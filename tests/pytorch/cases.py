"""Every kind of transform, and ways to compare tensors with the native results."""

from typing import NamedTuple

import numpy as np
import torch

import wavecore as wc
import wavecore.torch as wct
from tests.support import LIFTING_CASES, PYWT_MODES, assert_close, bands, noise


class Case(NamedTuple):
    wavelet: object
    mode: str | None = None
    function: str = "decompose"
    options: tuple = ()

    def __call__(self, library, x, level, axes, **more):
        options = {"axes": axes, "mode": self.mode, **dict(self.options), **more}
        return getattr(library, self.function)(x, self.wavelet, level, **options)

    def __str__(self):
        name = getattr(self.wavelet, "name", self.wavelet) or "own"
        return "-".join([name, str(self.mode), self.function, *(k for k, _ in self.options)])

    @property
    def is_planar(self):
        return isinstance(self.wavelet, str) and self.wavelet.startswith(("qx", "neville"))


def _stationary(wavelet, mode, *flags):
    return Case(wavelet, mode, "stationary", tuple((flag, True) for flag in flags))


# Those that also run as plain PyTorch.
FINITE = [
    *(Case("db3", mode) for mode in [*PYWT_MODES, "interval", "cdv"]),
    *(Case("haar", mode) for mode in ("symmetric", "periodization", "folded", "interval")),
    *(Case(name, "folded") for name in ("bior2.4", "bior3.3")),
    *(Case(scheme, mode) for scheme, mode in LIFTING_CASES),
    Case("cdf97", "reflect"),
    *(Case("hilbert", mode) for mode in PYWT_MODES),
    *(_stationary("bior2.2", mode) for mode in ("periodic", "symmetric")),
    _stationary("db3", "periodic", "norm", "align"),
    _stationary("cdf53", "symmetric", "align"),
    _stationary("haar", "causal", "norm"),
]
OTHERS = [
    *(Case("mband3.2", mode) for mode in ("periodization", "antireflect")),
    *(Case(name) for name in ("meyer", "allpass3", "qxallpass2")),
    Case("battle2", "folded"),
    *(Case(name, mode) for name in ("qx5.3", "neville4") for mode in ("folded", "periodization")),
]
ONE_OF_EACH = [
    *(Case(name) for name in ("db2", "cdf97", "hilbert", "mband3.2", "meyer", "allpass2")),
    *(Case(name) for name in ("qx5.3", "qxallpass1")),
    _stationary("db2", "symmetric"),
]


def tensor(shape, dtype="float64", seed=0):
    return torch.from_numpy(noise(np.random.default_rng(seed), shape, dtype))


def random_like(c):
    return c.like([tensor(tuple(b.shape), str(b.dtype)[6:], i) for i, b in enumerate(c.bands)])


def assert_same(actual, expected, ulps=16):
    """Tensors or their lists, beside tensors or arrays, relative to the largest of all."""
    if isinstance(actual, torch.Tensor):
        actual, expected = [actual], [expected]
    actual, expected = (
        [x.numpy(force=True) if torch.is_tensor(x) else x for x in each]
        for each in (actual, expected)
    )
    assert [(x.shape, x.dtype) for x in actual] == [(x.shape, x.dtype) for x in expected]
    scale = max(np.abs(x).max(initial=0) for x in expected)
    for ours, theirs in zip(actual, expected, strict=True):
        if ours.size:
            assert_close(ours, theirs, ulps, scale)


def assert_native(case, x, level, axes, ulps=0):
    """All four directions equal those of the native plan."""
    x = x.detach().requires_grad_()
    native, c = case(wc, x.detach().numpy(), level, axes), case(wct, x, level, axes)
    assert c.level == native.level
    assert_same(c.bands, bands(native), ulps)

    other = random_like(c)
    plan, its = native.plan, other.numpy()
    assert_same(torch.autograd.grad(c.bands, x, other.bands)[0], plan.adjoint(its), ulps)
    y = wct.reconstruct(other.like([band.requires_grad_() for band in other.bands]))
    assert_same(y, plan.inverse(its), ulps)
    gradients = torch.autograd.grad(y, other.bands, x.detach(), materialize_grads=True)
    assert_same(gradients, bands(plan.inverse_adjoint(x.detach().numpy())), ulps)
