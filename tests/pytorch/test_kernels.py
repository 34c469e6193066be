"""Tensors on the C kernels give the native results, in all four directions."""

import copy
import inspect
import io
import pickle
import tracemalloc

import numpy as np
import pytest
import pywt
import torch
from torch.utils import _pytree as pytree

import wavecore as wc
import wavecore.torch as wct
from tests.pytorch.cases import FINITE, ONE_OF_EACH, OTHERS, assert_native, assert_same, tensor
from tests.support import bands, run
from wavecore._engine import transform_of
from wavecore._engine.contract import Transform
from wavecore._engine.separable import SeparableTransform

each_kind = pytest.mark.parametrize("case", ONE_OF_EACH, ids=str)
IMAGES = (-2, -1)


@pytest.mark.parametrize("case", FINITE + OTHERS, ids=str)
@pytest.mark.parametrize("dtype", ["float32", "float64", "complex128"])
def test_every_bank_and_mode(case, dtype):
    assert_native(case, tensor((2, 45, 46), dtype), 2, IMAGES)
    assert_native(case, tensor((24, 2, 23), dtype), 1, (2, 0))
    if not case.is_planar:
        assert_native(case, tensor((3, 101), dtype), None, -1)
        assert_native(case, tensor((12, 13, 14), dtype), 1, (0, 1, 2))


@pytest.mark.parametrize("case", FINITE + OTHERS, ids=str)
def test_outlines_match_the_layouts(case):
    rng = np.random.default_rng(1)
    model = transform_of(case(wc, np.zeros((1, 2, 2)), 0, IMAGES).plan)
    for _ in range(30):
        shape, level = (2, *map(int, rng.integers(1, 140, 2))), [None, 0, 1, 3][rng.integers(4)]
        try:
            c = case(wc, np.zeros(shape, "f"), level, IMAGES)
        except ValueError:  # too deep
            continue
        details = [[band.shape for band in c.details[j]] for j in c.details]
        assert model.outline(shape, level)[:2] == (c.approx.shape, details)


def test_pywavelets_agrees():
    x = tensor((2, 3, 40, 33))
    approx, *levels = pywt.wavedec2(x.numpy(), "db2", level=2)
    c = wct.decompose(x, "db2", 2, axes=IMAGES)
    assert_same(c.bands, [approx, *(b for h, v, d in levels for b in (v, h, d))])


@each_kind
def test_channels_last_stays_so(case):
    x = tensor((2, 3, 20, 22)).contiguous(memory_format=torch.channels_last).requires_grad_()
    c, plain = case(wct, x, 2, IMAGES), case(wct, x.contiguous(), 2, IMAGES)
    assert_same(c.bands, plain.bands)
    y = wct.reconstruct(c)
    assert_same(y, x, 64)
    (gradient,) = torch.autograd.grad(c.bands, x, plain.bands)
    assert_same(gradient, torch.autograd.grad(plain.bands, x, plain.bands)[0])
    assert {each.stride(-3) for each in (*c.bands, y, gradient)} == {1}


@pytest.mark.parametrize("wavelet", ["db4", "cdf97", "hilbert", "mband4.2", "allpass3", "qx5.3"])
@pytest.mark.parametrize("layout", [torch.contiguous_format, torch.channels_last])
def test_nothing_is_copied(wavelet, layout):
    x = tensor((2, 4, 128, 128), "float32").contiguous(memory_format=layout).requires_grad_()

    def peak(step):
        step()
        tracemalloc.start()
        with torch.profiler.profile(profile_memory=True) as profile:
            result = step()
        arrays = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert not any(event.cpu_memory_usage > 0 for event in profile.events())
        return result, arrays

    c, used = peak(lambda: wct.decompose(x, wavelet, 2, axes=IMAGES))
    assert used < sum(band.nbytes for band in c.bands) + x.nbytes / 2
    apart = [band.detach().clone() for band in c.bands]
    _, used = peak(lambda: torch.autograd.grad(c.bands, x, apart, retain_graph=True))
    assert used < 1.5 * x.nbytes


@pytest.mark.parametrize(
    "view",
    [
        lambda x: x[:, ::2, 1:],
        lambda x: x.transpose(1, 2),
        lambda x: x.permute(2, 1, 0),
        lambda x: x[:1].expand(3, -1, -1),
        lambda x: torch.complex(x, x.flip(0)).conj(),
        lambda x: torch.complex(x, x.flip(0)).conj().imag,
    ],
)
def test_any_view(view):
    x = view(tensor((9, 20, 21)))
    expected = wc.decompose(x.numpy(force=True), "db2", 1, axes=IMAGES)
    assert_same(wct.decompose(x, "db2", 1, axes=IMAGES).bands, bands(expected))


@pytest.mark.parametrize(
    ("given", "chosen", "result"),
    [
        (torch.uint8, None, torch.float64),
        (torch.uint8, torch.float32, torch.float32),
        (torch.bool, None, torch.float64),
        (torch.float16, None, torch.float32),
        (torch.bfloat16, None, torch.float32),
        (torch.float64, torch.float32, torch.float32),
        (torch.float32, torch.complex128, torch.complex128),
    ],
)
def test_types(given, chosen, result):
    x = (torch.arange(50) % 7).to(given).requires_grad_(given.is_floating_point)
    c = wct.decompose(x, "db2", dtype=chosen)
    assert_same(c.bands, wct.decompose(x.to(result), "db2").bands, 0)
    assert wct.cwt(x).data.dtype.to_real() == wct.decompose(x, "db2").approx.dtype
    if x.requires_grad:
        assert torch.autograd.grad(c.approx.abs().sum(), x)[0].dtype == given


def test_threads_follow_pytorch(monkeypatch):
    seen, usual = [], torch.get_num_threads()
    for owner, name in (Transform, "split"), (SeparableTransform, "merge_apart"):
        method = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, run=method: seen.append(a[-1]) or run(*a))
    try:
        torch.set_num_threads(3)
        for workers in (None, 2):
            wct.decompose(
                tensor(64).requires_grad_(), "db2", workers=workers
            ).approx.sum().backward()
    finally:
        torch.set_num_threads(usual)
    assert seen == [3, 3, 2, 2]


@each_kind
def test_empty_batch(case):
    x = torch.zeros(0, 3, 16, 16, requires_grad=True)
    c = case(wct, x, 2, IMAGES)
    wct.reconstruct(c).sum().backward()
    assert x.grad.shape == x.shape
    assert (
        c.details[1][0].shape[1:]
        == case(wct, torch.ones(1, 3, 16, 16), 2, IMAGES).details[1][0].shape[1:]
    )


@each_kind
def test_a_network_may_change_batch_channels_and_type(case):
    x = tensor((2, 3, 17, 18), "float32")
    c = case(wct, x, 2, IMAGES)
    wider = pytree.tree_map(lambda band: torch.cat([band, -band], 1)[:1], c)
    assert_same(wct.reconstruct(wider), torch.cat([x, -x], 1)[:1], 32)
    assert wct.reconstruct(c.replace(c.approx.double())).dtype == torch.float64
    assert wct.reconstruct(c.replace(c.approx.bfloat16())).dtype == torch.float32


@each_kind
def test_none_is_zeros(case):
    x = tensor((2, 17, 18))
    c, native = case(wct, x, 2, IMAGES), case(wc, x.numpy(), 2, IMAGES)
    assert_same(wct.reconstruct(c.replace(None, {2: None})), wc.reconstruct(native.select(1)))
    only = c.replace(details={1: None, 2: None})
    assert_same(wct.reconstruct(only), wc.reconstruct(native.select(approx=True)))
    assert_same(wct.reconstruct(c), x, 64)


@each_kind
def test_the_batch_leads_in_every_leaf(case):
    x = tensor((4, 17, 18))  # as many as a dual tree has trees
    c = case(wct, x, 2, IMAGES)
    for change in (lambda t: t[1], lambda t: t.flip(0), lambda t: t[:, None]):
        assert_same(wct.reconstruct(pytree.tree_map(change, c)), change(x), 64)
    assert_same(torch.vmap(wct.reconstruct)(c), x, 64)
    assert_same(torch.vmap(lambda x: case(wct, x, 2, IMAGES))(x).bands, c.bands)
    plan = case(wc, x[0].numpy(), 2, IMAGES).plan
    assert_same(wct.reconstruct(wct.Coefficients(plan, c.approx, c.details)), x, 64)


def test_batches_of_any_size_are_one_kind_of_tree():
    x = tensor((5, 20))
    parts = (wct.decompose(part, "db2", 2, axes=-1) for part in x.split(3))
    assert_same(wct.reconstruct(pytree.tree_map(lambda *bands: torch.cat(bands), *parts)), x)


def test_bands_can_be_assigned_and_changed_in_place():
    x = tensor(16).requires_grad_()
    c, native = wct.decompose(x, "db2", 2), wc.decompose(x.detach().numpy(), "db2", 2)
    for each in (c, native):
        each.approx *= 2
        each.details[1][0] = -each.details[1][0]
        each.details[2][0][:3] = 0
    y = wct.reconstruct(c)
    assert_same(y, wc.reconstruct(native))
    assert torch.isclose(torch.autograd.grad(y.sum(), x)[0] @ x, y.sum())


def test_bands_from_no_signal():
    native = wc.stationary(tensor((5, 8)).numpy(), "db2", 1, axes=0, norm=True)
    approx, band = map(torch.from_numpy, bands(native))
    c = wct.Coefficients(native.plan, approx, {1: (band,)})
    assert c.plan == native.plan == wct.Coefficients(native.plan, approx, {1: None}).plan
    assert_same(wct.reconstruct(c), wc.reconstruct(native), 0)


def _saved(item):
    torch.save(item, file := io.BytesIO())
    return torch.load(io.BytesIO(file.getvalue()), weights_only=False)


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, _saved, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_copies(duplicate):
    x = tensor((1, 2, 40))
    for wavelet in ("db2", wc.FilterBank(*wc.wavelet("db3").filter_bank), wct.Learnable("cdf97")):
        layer = duplicate(wct.Decompose(wavelet, 2)).requires_grad_(False)
        assert_same(wct.reconstruct(duplicate(layer(x))), x, 32)
    s = duplicate(duplicate(wct.CWT("morlet", [0.1, 0.2]))(x))
    assert_same(s.data, wc.cwt(x.numpy(), "morlet", s.frequencies).data, 0)


def test_wavelets_of_every_form():
    meyer = wc.wavelet("meyer")
    own = [
        pywt.Wavelet("bior2.2"),
        wc.FilterBank(*wc.wavelet("db3").filter_bank, name="db2"),
        wc.SpectralBank(lambda omega: meyer.response(omega)),
        wc.DualTreeBank(wc.wavelet("hilbert").real, wc.wavelet("hilbert").imag, wc.wavelet("sym4")),
    ]
    for wavelet in own:
        x = tensor(50)
        assert_same(
            wct.decompose(x, wavelet, 2).bands, bands(wc.decompose(x.numpy(), wavelet, 2)), 0
        )


def test_out():
    x = tensor(32)
    c, y = wct.decompose(0 * x, "db2"), torch.empty_like(x)
    approx = c.approx
    assert wct.decompose(x, "db2", out=c) is c
    assert c.approx is approx
    assert wct.reconstruct(c, out=y) is y
    assert_same(y, x)
    s = wct.cwt(0 * x)
    assert wct.cwt(x, out=s) is s
    assert_same(s.data, wct.cwt(x).data, 0)


@pytest.mark.parametrize("name", ["decompose", "reconstruct", "stationary", "cwt"])
def test_signatures_are_native(name):
    ours, native = (inspect.signature(getattr(m, name)).parameters.values() for m in (wct, wc))
    assert [(p.name, p.kind, p.default) for p in ours] == [
        (p.name, p.kind, p.default) for p in native
    ]


def test_layers_take_the_axes_of_a_convolution():
    for shape, axes in {(20,): 0, (4, 20): 1, (4, 3, 20): 2, (1, 1, 8, 9, 10): (2, 3, 4)}.items():
        x = tensor(shape)
        for layer, function in (wct.Decompose, wct.decompose), (wct.Stationary, wct.stationary):
            c = layer("db2", 1)(x)
            assert_same(c.bands, function(x, "db2", 1, axes=axes).bands, 0)
            assert_same(wct.Reconstruct()(c), x)


def test_warnings():
    with pytest.warns(UserWarning, match=r"pass axes=\(2, 3\)") as caught:
        wct.decompose(torch.ones(8, 16, 16, 16), "haar", 1)
    with pytest.warns(UserWarning, match=r"pass axes=\(1, 2\)"):
        wct.decompose(torch.ones(3, 64, 64), "haar", 1)
    with pytest.warns(UserWarning, match="pass axis=0"):
        wct.cwt(torch.ones(100, 3))
    assert [each.filename for each in caught] == [__file__]


X = torch.ones(2, 16)
C = wct.decompose(X, "haar", 2, axes=-1)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: wct.decompose(X.numpy(), "haar"), TypeError, "x must be a tensor"),
        (lambda: wct.decompose(X.to_sparse(), "haar"), TypeError, "dense"),
        (lambda: wct.decompose(X[0, 0], "haar"), ValueError, "at least one axis"),
        (lambda: wct.decompose(X[:, :0], "haar", axes=1), ValueError, "no empty one"),
        (lambda: wct.decompose(X, "db0"), ValueError, "db"),
        (lambda: wct.Decompose("nonsense"), ValueError, "nonsense"),
        (lambda: wct.decompose(X, "haar", -1), ValueError, "level must be"),
        (lambda: wct.decompose(X, "haar", axes=2), ValueError, "out of range"),
        (lambda: wct.decompose(X, "haar", mode="wrap"), ValueError, "choose from"),
        (lambda: wct.decompose(X, "db4", 2, axes=1, mode="cdv"), ValueError, "too deep"),
        (lambda: wct.decompose(X, "cdf53", integer=True), ValueError, "rounds"),
        (lambda: wct.decompose(X, "haar", dtype=torch.bfloat16), TypeError, "dtype must be"),
        (lambda: wct.decompose(X, "haar", workers=0), ValueError, "workers must be"),
        (lambda: wct.decompose(X, "db2", 2, axes=1, out=C), ValueError, "out must be"),
        (lambda: wct.decompose(X, "haar", 2, axes=1, out=X), ValueError, "out must be"),
        (lambda: wct.stationary(X, "meyer"), TypeError, "FilterBank"),
        (lambda: wct.reconstruct(C.bands), TypeError, "must be Coefficients"),
        (lambda: wct.reconstruct(C, out=X[0]), ValueError, "out must be"),
        (lambda: wct.reconstruct(C.replace(X)), ValueError, r"approx must have shape \(2, 4\)"),
        (lambda: wct.reconstruct(C.replace(0)), TypeError, "approx must be a tensor"),
        (lambda: C.replace(details={1: [X, X]}), ValueError, "1 band"),
        (lambda: wct.reconstruct(C.like([None] * 3)), ValueError, "every band"),
        (lambda: wct.reconstruct(C.replace(C.approx.to("meta"))), ValueError, "is on meta"),
        (lambda: C.replace(details={3: [X]}), ValueError, "levels 1"),
        (lambda: C.replace(details={1: X}), TypeError, "list or tuple"),
        (lambda: C.like([X]), ValueError, "3 tensors"),
        (lambda: wct.Coefficients(wc.packets([1, 2], "haar").plan, X, {}), ValueError, "plan must"),
        (lambda: wct.cwt(X, frequencies=[0.6]), ValueError, "Nyquist"),
        (lambda: wct.cwt(X, frequencies=torch.ones(1).requires_grad_()), ValueError, "learned"),
        (lambda: wct.cwt(X * torch.nan), ValueError, "finite"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_pytorch_loads_only_when_asked_for():
    assert (
        run("import sys, wavecore; wavecore.cwt([1, 2]); print('torch' in sys.modules)")
        == "False\n"
    )
