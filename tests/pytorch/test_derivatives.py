"""Every way in which PyTorch differentiates or maps a function."""

import numpy as np
import pytest
import torch
from torch import func
from torch.autograd import gradcheck, gradgradcheck
from torch.utils import _pytree as pytree

import wavecore as wc
import wavecore.torch as wct
from tests.pytorch.cases import FINITE, ONE_OF_EACH, OTHERS, assert_same, random_like, tensor

each_kind = pytest.mark.parametrize("case", ONE_OF_EACH, ids=str)
IMAGES = (-2, -1)


def assert_derivatives(function, *arguments):
    arguments = [each.requires_grad_() for each in arguments]
    assert gradcheck(function, arguments, check_forward_ad=True, fast_mode=True)
    assert gradgradcheck(function, arguments, check_fwd_over_rev=True, fast_mode=True)


@pytest.mark.parametrize("case", FINITE + OTHERS, ids=str)
@pytest.mark.parametrize("dtype", ["float64", "complex128"])
def test_gradcheck(case, dtype):
    x = tensor((13, 12), dtype)
    c = random_like(case(wct, x, 1, IMAGES))
    assert_derivatives(lambda x: case(wct, x, 1, IMAGES).bands, x)
    assert_derivatives(lambda *bands: wct.reconstruct(c.like(bands)), *c.bands)


@each_kind
def test_jvp_is_the_transform_of_the_tangent(case):
    x, tangent = tensor((2, 9, 10)), tensor((2, 9, 10), seed=1)
    c, dc = func.jvp(lambda x: case(wct, x, 2, IMAGES), (x,), (tangent,))
    assert_same(dc.bands, case(wct, tangent, 2, IMAGES).bands, 0)
    assert_same(func.jvp(wct.reconstruct, (c,), (dc,))[1], tangent, 64)
    _, smooth = func.jvp(lambda a: wct.reconstruct(c.replace(a)), (c.approx,), (dc.approx,))
    assert_same(smooth, wct.reconstruct(dc.replace(details={1: None, 2: None})), 0)


@each_kind
def test_jacobians_and_hessian(case):
    x = tensor((6, 7))

    def band(x):
        return case(wct, x, 2, IMAGES).details[1][0].real

    units = np.eye(42).reshape(42, 6, 7)
    matrix = np.stack([case(wc, e, 2, IMAGES).details[1][0].real.ravel() for e in units], 1)
    for jacobian in (func.jacrev, func.jacfwd):
        assert_same(jacobian(band)(x).reshape(-1, 42), matrix, 32)
    for strategy in ("reverse-mode", "forward-mode"):
        older = torch.autograd.functional.jacobian(band, x, vectorize=True, strategy=strategy)
        assert_same(older.reshape(-1, 42), matrix, 32)
    hessian = func.hessian(lambda x: band(x).square().sum() / 2)(x)
    assert_same(hessian.reshape(42, 42), matrix.T @ matrix, 32)


@each_kind
def test_vmap_is_one_call(case):
    x = tensor((2, 9, 4, 10))
    with torch.profiler.profile() as profile:
        c = func.vmap(lambda x: case(wct, x, 2, IMAGES), in_dims=2)(x)
        y = func.vmap(wct.reconstruct, out_dims=2)(c)
    names = [event.name for event in profile.events() if event.name.startswith("wavecore")]
    assert names == ["wavecore::split", "wavecore::merge"]
    each = [case(wct, item, 2, IMAGES) for item in x.unbind(2)]
    assert_same(c.bands, pytree.tree_map(lambda *bands: torch.stack(bands), *each).bands)
    assert_same(y, x, 64)
    assert_same(wct.reconstruct(c), x.movedim(2, 0), 64)

    shared = func.vmap(lambda c: wct.reconstruct(each[0].replace(c.approx)))(c)
    assert_same(shared[3], wct.reconstruct(each[0].replace(each[3].approx)))


@each_kind
def test_gradient_of_each_sample(case):
    def loss(x):
        return sum(band.abs().pow(3).sum() for band in case(wct, x, 2, IMAGES).bands)

    x = tensor((3, 9, 10)).requires_grad_()
    assert_same(func.vmap(func.grad(loss))(x), torch.autograd.grad(loss(x), x)[0], 32)


def test_autocast():
    x, layer = tensor((2, 3, 16, 16), "float32"), torch.nn.Conv2d(3, 3, 1)
    with torch.autocast("cpu", torch.bfloat16):
        features = layer(x)
        c = wct.decompose(features, "db2", 2, axes=IMAGES)
        y = wct.reconstruct(pytree.tree_map(layer, c))
        s = wct.cwt(features, frequencies=[0.2], output="power")
    assert features.dtype == torch.bfloat16
    assert_same(c.bands, wct.decompose(features.float(), "db2", 2, axes=IMAGES).bands, 0)
    assert y.dtype == s.data.dtype == torch.float32
    (y.sum() + s.data.sum()).backward()
    assert layer.weight.grad.abs().min() > 0


CONTINUOUS = [
    {},
    {"wavelet": "morlet", "frequencies": [30.0, 4.0], "fs": 100, "mode": "zero", "axis": 0},
    {"wavelet": wc.continuous.Paul(3), "mode": "reflect", "output": "power", "step": 3},
    {"wavelet": "bump", "mode": "periodic", "output": "magnitude", "voices": 3, "norm": "l2"},
    {"wavelet": "mexican_hat", "frequencies": np.array([0.1])},
    {"wavelet": "mexican_hat", "output": "magnitude"},
    {"wavelet": lambda omega: np.exp(-((omega - 6) ** 2) / 2), "output": "power"},
]


@pytest.mark.parametrize("options", CONTINUOUS)
@pytest.mark.parametrize("dtype", ["float64", "complex128"])
def test_cwt(options, dtype):
    x = tensor((19, 22), dtype)
    s, native = wct.cwt(x, **options), wc.cwt(x.numpy(), **options)
    assert_same(s.data, native.data, 0)
    assert_same(s.power, native.power)
    for name in ("frequencies", "scales", "times", "cone"):
        assert np.array_equal(getattr(s, name), getattr(native, name))

    def loss(x):
        return wct.cwt(x, **options).power.sum()

    batch = torch.stack([x, 2 * x], 1)
    assert_same(func.vmap(lambda x: wct.cwt(x, **options), 1)(batch).data[0], s.data)
    assert_derivatives(lambda x: wct.cwt(x, **options).data, x)
    assert_same(func.vmap(func.grad(loss), 1)(batch)[0], torch.autograd.grad(loss(x), x)[0], 32)


def test_magnitude_has_a_gradient_at_zero():
    x = torch.zeros(32, requires_grad=True)
    wct.cwt(x, output="magnitude").data.sum().backward()
    assert not x.grad.any()
