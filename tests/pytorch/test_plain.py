"""The path for other devices and for learned taps, beside the kernels."""

import itertools

import pytest
import torch
from torch.autograd import gradcheck
from torch.utils import _pytree as pytree

import wavecore as wc
import wavecore.torch as wct
from tests.pytorch.cases import (
    FINITE,
    OTHERS,
    Case,
    assert_native,
    assert_same,
    random_like,
    tensor,
)
from tests.support import HAAR_STEPS, PYWT_MODES, UNEVEN, bands
from wavecore.torch import _routes

each_finite = pytest.mark.parametrize("case", FINITE, ids=str)
IMAGES = (-2, -1)


@pytest.fixture
def as_if_elsewhere(monkeypatch):
    monkeypatch.setattr(_routes, "_suits_kernels", lambda x, taps: False)
    for name in ("Split", "Merge"):
        monkeypatch.delattr(_routes, name)


@each_finite
@pytest.mark.usefixtures("as_if_elsewhere")
def test_equals_the_kernels(case):
    assert_native(case, tensor((2, 45, 46), "float32"), 2, IMAGES, 16)
    assert_native(case, tensor((24, 2, 23), "complex128"), 1, (2, 0), 16)
    assert_native(case, tensor((12, 13, 14)), 1, (0, 1, 2), 16)
    assert_native(case, tensor((3, 9)), 0, -1, 0)


@each_finite
@pytest.mark.usefixtures("as_if_elsewhere")
def test_every_length(case):
    for length in [*range(1, 30), 97, 98, 411, 1000, 1001]:
        # A slope that is carried on from level to level magnifies rounding on a short signal.
        for level in (1,) if case.mode == "smooth" and length < 30 else (1, 3):
            try:
                case(wc, [0.0] * length, level, 0)
            except ValueError:
                with pytest.raises(ValueError, match="too deep"):
                    case(wct, tensor(length), level, 0)
            else:
                assert_native(case, tensor((2, length)), level, -1, 32)


@pytest.mark.usefixtures("as_if_elsewhere")
def test_causal_inverse_lacks_its_last_samples():
    x = tensor(40)
    c = wct.stationary(x, "db2", 2, mode="causal")
    assert_same(c.bands, bands(wc.stationary(x.numpy(), "db2", 2, mode="causal")))
    with pytest.warns(UserWarning, match="last 9"):
        y = wct.reconstruct(c)
    assert_same(y[:31], x[:31])
    assert y[31:].isnan().all()


@each_finite
def test_meta_device(case):
    real = tensor((2, 3, 45, 46), "float32")
    x = real.to("meta").requires_grad_()
    c, expected = case(wct, x, 2, IMAGES), case(wct, real, 2, IMAGES)
    assert [(b.shape, b.dtype) for b in c.bands] == [(b.shape, b.dtype) for b in expected.bands]
    y = wct.reconstruct(c)
    y.sum().backward()
    assert {(t.device.type, t.shape, t.dtype) for t in (y, x.grad)} == {("meta", x.shape, x.dtype)}


@pytest.mark.parametrize("case", OTHERS, ids=str)
def test_other_banks_need_the_cpu(case):
    with pytest.raises(NotImplementedError, match="CPU alone"):
        case(wct, torch.empty(16, 16, device="meta"), 1, IMAGES)


def test_cwt_needs_the_cpu():
    with pytest.raises(NotImplementedError, match="CPU alone"):
        wct.cwt(torch.empty(16, device="meta"))


LEARNED = [
    *(Case("bior2.2", mode) for mode in PYWT_MODES),
    *(Case(s, m) for s in ("cdf97", UNEVEN, HAAR_STEPS) for m in ("stepwise", "periodization")),
    *(Case("hilbert", mode) for mode in ("periodization", "symmetric")),
    *(Case("db2", m, "stationary", (("norm", True),)) for m in ("periodic", "symmetric")),
    Case("haar", "causal", "stationary"),
]
each_learned = pytest.mark.parametrize("case", LEARNED, ids=str)


@each_learned
def test_learned_taps_act_as_a_bank_of_their_values(case):
    wavelet = wct.Learnable(case.wavelet, dtype=torch.float64)
    with torch.no_grad():
        for seed, taps in enumerate(wavelet.parameters()):
            taps += 0.05 * tensor(len(taps), seed=seed)
    for shape in [(20, 21), (1, 2), (3, 5)]:
        x = tensor(shape)
        c = case._replace(wavelet=wavelet)(wct, x, 2, IMAGES)
        fixed = case._replace(wavelet=wavelet.bank())(wct, x, 2, IMAGES)
        assert_same(c.bands, fixed.bands, 32)
        assert_same(wct.reconstruct(random_like(c)), wct.reconstruct(random_like(fixed)), 32)


@each_learned
def test_gradients_of_taps(case):
    model = torch.nn.Sequential(
        (wct.Decompose if case.function == "decompose" else wct.Stationary)(
            wct.Learnable(case.wavelet, dtype=torch.float64), 2, mode=case.mode
        ),
        wct.Reconstruct(),
    )
    model[0].register_forward_hook(lambda _, __, c: c.like([b * b.abs() for b in c.bands]))
    names, taps = zip(*model.named_parameters(), strict=True)

    def function(x, *taps):
        return torch.func.functional_call(model, dict(zip(names, taps, strict=True)), x)

    arguments = tensor((2, 11)).requires_grad_(), *taps
    assert gradcheck(function, arguments, check_forward_ad=True, fast_mode=True)


def test_four_tensors():
    x, filters = tensor((2, 1, 30)), torch.tensor(wc.wavelet("db3")._array)
    expected = wct.decompose(x, "db3", axes=-1)

    class Foreign(torch.nn.Module):
        filter_bank = property(lambda self: tuple(filters))

    parameters = [torch.nn.Parameter(taps) for taps in filters]
    for wavelet in (filters, parameters, torch.nn.ParameterList(parameters), Foreign()):
        c = wct.Decompose(wavelet)(x)
        assert_same(c.bands, expected.bands)
        assert_same(wct.reconstruct(c), x)
    assert len(list(wct.Decompose(parameters).parameters())) == 4
    assert len(list(wct.Decompose(torch.nn.Parameter(filters)).parameters())) == 1
    mixed = wct.Decompose([*parameters[:2], *filters[2:]])
    assert (len(list(mixed.parameters())), len(mixed.state_dict())) == (2, 4)


@pytest.mark.parametrize("wavelet", ["db2", "cdf97", "hilbert"])
@pytest.mark.parametrize("layout", [torch.contiguous_format, torch.channels_last])
def test_results_are_held_as_those_of_the_kernels(wavelet, layout):
    x = tensor((2, 3, 16, 16), "float32").contiguous(memory_format=layout)
    c, fixed = (wct.Decompose(w, 2)(x) for w in (wct.Learnable(wavelet), wavelet))
    # The signal goes first: the gradient of its taps needs the bands as they were.
    results = ((wct.reconstruct(each), *each.bands) for each in (c, fixed))
    for ours, its in zip(*results, strict=True):
        assert ours.stride() == its.stride()
        ours.mul_(2).abs().sum().backward(retain_graph=True)


def test_learned_and_fixed_coefficients_can_be_compared():
    x = tensor((2, 1, 30))
    each = [wct.Decompose(w)(x) for w in ("db2", wct.Learnable("db2"), wct.Learnable("db2"))]
    for first, second in itertools.permutations(each, 2):
        assert wct.reconstruct(pytree.tree_map(torch.sub, first, second)).abs().max() < 1e-6


def test_autocast_leaves_the_convolutions_exact():
    x = tensor((2, 3, 20, 20), "float32")
    with torch.autocast("cpu", torch.bfloat16):
        c = wct.Decompose(wct.Learnable("db2"), 2)(x)
        assert_same(wct.reconstruct(c), x)
    assert_same(c.bands, wct.Decompose("db2", 2)(x).bands)


X = torch.ones(32)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: wct.Learnable("meyer"), TypeError, "to be learned"),
        (lambda: wct.decompose(X, wct.Learnable("db2"), mode="cdv"), ValueError, "learned"),
        (lambda: wct.decompose(X, wct.Learnable("haar"), mode="folded"), ValueError, "learned"),
        (lambda: wct.decompose(X, wct.Learnable("cdf53"), mode="zero"), ValueError, "stepwise"),
        (lambda: wct.stationary(X, wct.Learnable("cdf53")), ValueError, "not lifting"),
        (lambda: wct.stationary(X, wct.Learnable("db2"), align=True), ValueError, "align"),
        (lambda: wct.decompose(X, [X[:2]] * 2), TypeError, "four tensors"),
        (lambda: wct.decompose(X, [X[:3]] * 4), ValueError, "even length"),
        (lambda: wct.decompose(X, [X[:2], X[:4]] * 2), ValueError, "one length"),
        (lambda: wct.decompose(X.to("meta"), wct.Learnable("db2")), ValueError, "taps are on cpu"),
        (lambda: wct.decompose(X, wct.Learnable("db2")).plan, ValueError, "no plan"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()
