"""torch.compile and torch.export, and the contract of the operations that their graphs hold."""

import numpy as np
import pytest
import pywt
import torch
from torch._dynamo.testing import CompileCounterWithBackend
from torch.fx.experimental.proxy_tensor import make_fx
from torch.utils import _pytree as pytree

import wavecore as wc
import wavecore.torch as wct
from tests.pytorch.cases import ONE_OF_EACH, Case, assert_same, tensor
from tests.support import run

IMAGES = (-2, -1)


@pytest.fixture(autouse=True)
def _afresh():
    torch.compiler.reset()


def assert_compiles(function, inputs, backend="aot_eager", graphs=1, dynamic=True, ulps=0):
    counter = CompileCounterWithBackend(backend)
    compiled = torch.compile(function, fullgraph=True, dynamic=dynamic, backend=counter)
    counts = set()  # the compiler may start one graph several times
    for x in inputs:
        x.requires_grad_()
        ours, eager = (pytree.tree_leaves(f(x)) for f in (compiled, function))
        assert_same(ours, eager, ulps)
        assert_same(*(torch.autograd.grad(y, x, eager)[0] for y in (ours, eager)), ulps)
        counts.add(counter.frame_count)
    assert len(counts) == graphs


def shrunk(case, level=2):
    def function(x):
        c = case(wct, x, level, IMAGES)
        c.details[1] = [band / 2 for band in c.details[1]]
        return wct.reconstruct(pytree.tree_map(torch.neg, c)), c

    return function


@pytest.mark.parametrize("case", ONE_OF_EACH, ids=str)
def test_one_graph_serves_all_sizes(case):
    assert_compiles(shrunk(case), map(tensor, [(2, 40, 44), (3, 51, 46), (5, 64, 80)]))


@pytest.mark.filterwarnings("ignore:Torchinductor does not support code generation for complex")
def test_inductor():
    def model(x):
        c = wct.decompose(x, "db2", 2, axes=IMAGES)
        y = wct.reconstruct(c.replace(c.approx.tanh()))
        return wct.cwt(y, frequencies=[0.1, 0.2], output="power").data.sum(-2)

    inputs = [tensor(shape) for shape in [(2, 3, 20, 22), (4, 3, 31, 25)]]
    assert_compiles(model, inputs, "inductor", ulps=64)
    last = [x.detach().contiguous(memory_format=torch.channels_last) for x in inputs]
    torch.compiler.reset()
    assert_compiles(model, last, "inductor", ulps=64)


def test_the_default_level_follows_the_size():
    inputs = map(tensor, [(2, 25, 30), (3, 40, 33), (2, 64, 50)])
    assert_compiles(shrunk(Case("db2"), None), inputs, graphs=2)


def test_arguments_are_guarded():
    @torch.compile(fullgraph=True, dynamic=True, backend="aot_eager")
    def both(x, wavelet, level, axes):
        return wct.decompose(x, wavelet, level, axes=axes), wct.stationary(x, "haar", 1, axes=0)

    x, own = tensor((20, 30)), wc.FilterBank(*wc.wavelet("db3").filter_bank)
    for arguments in [
        *((wavelet, 2, (0, 1)) for wavelet in ("db2", own, wc.wavelet("cdf53"))),
        *((pywt.Wavelet("haar"), 3, -1), ("db2", 3, (0, 1)), ("db2", 3, [1, 0])),
    ]:
        for ours, eager in zip(both(x, *arguments), both.__wrapped__(x, *arguments), strict=True):
            assert_same(ours.bands, eager.bands, 0)
            assert_same(wct.reconstruct(ours), x, 32)


def test_coefficients_go_in_and_can_be_made():
    plan = wc.Plan((3, 20), float, "db2", 1, axes=1)

    @torch.compile(fullgraph=True, backend="aot_eager")
    def inverses(c):
        made = wct.Coefficients(plan, c.approx, c.details)
        return wct.reconstruct(c.like([2 * band for band in c.bands])), wct.reconstruct(made)

    x = tensor((5, 20))
    assert_same(inverses(wct.decompose(x, "db2", 1, axes=1)), [2 * x, x])


def test_cwt():
    shapes = [(3, 100), (4, 157)]
    assert_compiles(wct.CWT("morlet", [5, 9], fs=50.0, step=2), map(tensor, shapes))
    torch.compiler.reset()
    assert_compiles(lambda x: wct.cwt(x).power, map(tensor, shapes), graphs=2)

    compiled = torch.compile(wct.cwt, fullgraph=True, dynamic=True, backend="aot_eager")
    x = tensor(80)
    for frequencies, fs in (np.array([1.0, 2.0]), 9.0), (np.array([3.0, 4.0]), 9.0), ([0.3], 2.5):
        s = compiled(x, frequencies=frequencies, fs=fs)
        assert_same(s.data, wc.cwt(x.numpy(), frequencies=frequencies, fs=fs).data, 0)
        assert np.array_equal(s.frequencies, frequencies)


def test_a_wavelet_that_is_made_inside_keeps_its_parameters():
    def function(x):
        return wct.cwt(x, wc.continuous.Morse(2, beta=5.0), [0.1, 0.2]).data

    assert_compiles(function, [tensor((3, 64))])


def test_learned_taps_do_not_leave_an_exported_program():
    x = torch.ones(2, 1, 16)
    c = torch.export.export(wct.Decompose(wct.Learnable("db2"), 1), (x,)).module()(x)
    with pytest.raises(ValueError, match="reconstruct it there"):
        wct.reconstruct(c)


@pytest.mark.parametrize("wavelet", ["db2", "cdf53"])
def test_learned_taps(wavelet):
    layers = torch.nn.Sequential(wct.Decompose(wct.Learnable(wavelet), 1), wct.Reconstruct())
    assert_compiles(layers, map(tensor, [(2, 3, 40), (4, 5, 56)]), ulps=16)


def test_functional_transforms_inside():
    def function(x):
        def band(x):
            return wct.decompose(x, "db2", 1).details[1][0]

        gradient = torch.func.vmap(torch.func.grad(lambda x: band(x).square().sum()))(x)
        return gradient, torch.func.jvp(band, (x[0],), (x[1],))[1]

    x = tensor((2, 20))
    assert_same(torch.compile(function, fullgraph=True, backend="aot_eager")(x), function(x), 0)


def test_autocast_inside():
    layers = torch.nn.Sequential(
        torch.nn.Conv1d(2, 2, 1), wct.Decompose("db2", 1), wct.Reconstruct()
    )
    with torch.autocast("cpu", torch.bfloat16):
        assert_compiles(layers, [tensor((3, 2, 20), "float32")])


@pytest.mark.parametrize("strict", [False, True])
def test_an_exported_program_runs_in_another_process(tmp_path, strict):
    own = wc.FilterBank(*wc.wavelet("db3").filter_bank)
    programs = {
        "signal": (torch.nn.Sequential(wct.Decompose(own, 2), wct.Reconstruct()), (0, 2)),
        "bands": (wct.Decompose("haar", 1), (0,)),
    }
    for name, (layers, axes) in programs.items():
        sizes = [dict.fromkeys(axes, torch.export.Dim.DYNAMIC)]
        example = (torch.ones(2, 1, 40),)
        program = torch.export.export(layers, example, dynamic_shapes=sizes, strict=strict)
        torch.export.save(program, tmp_path / f"{name}.pt2")
    script = f"""
import torch, wavecore.torch as wct
signal, bands = (torch.export.load(f"{tmp_path}/{{n}}.pt2").module() for n in {list(programs)})
x = torch.randn(3, 1, 40, requires_grad=True)
y = signal(wct.reconstruct(bands(x)).repeat(1, 1, 2))[..., :40]
y.backward(x)
print(torch.allclose(y, x, atol=1e-5), torch.allclose(x.grad, x, atol=1e-5))"""
    assert run(script) == "True True\n"


def operations_of(function, x):
    """Each of our operations that runs in a forward and a backward pass, with its arguments."""
    calls = []

    class Recorder(torch.fx.Interpreter):
        def call_function(self, target, arguments, options):
            if getattr(target, "namespace", "") == "wavecore":
                calls.append((target, arguments))
            return super().call_function(target, arguments, options)

    def both(x):
        y = pytree.tree_leaves(function(x))
        return torch.autograd.grad(y, x, y)

    Recorder(make_fx(both)(x.requires_grad_())).run(x.detach())
    return calls


def differentiable(arguments):
    return pytree.tree_map(
        lambda a: a.requires_grad_() if torch.is_tensor(a) and a.ndim > 1 else a,
        tuple(list(a) if isinstance(a, list) else a for a in arguments),
    )


@pytest.mark.parametrize(
    "function",
    [
        *(pytest.param(shrunk(case), id=str(case)) for case in ONE_OF_EACH[::2]),
        pytest.param(wct.CWT(frequencies=[0.1, 0.3], output="power"), id="cwt"),
    ],
)
@pytest.mark.parametrize("layout", [torch.contiguous_format, torch.channels_last])
def test_opcheck(function, layout):
    x = tensor((2, 3, 13, 14), "float32").contiguous(memory_format=layout)
    calls = dict(operations_of(function, x)[::-1])
    assert len(calls) == 2
    for operation, arguments in calls.items():
        assert set(torch.library.opcheck(operation, differentiable(arguments)).values()) == {
            "SUCCESS"
        }


def test_bare_operations_map():
    x = tensor((3, 2, 13, 14))
    for operation, (first, *others) in operations_of(shrunk(Case("hilbert")), x):
        batch = pytree.tree_map(
            lambda t: torch.stack([t, 2 * t]), first if torch.is_tensor(first) else list(first)
        )
        mapped = torch.func.vmap(lambda first: operation(first, *others))(batch)  # noqa: B023
        expected = pytree.tree_leaves(operation(first, *others))
        assert_same([each[1] / 2 for each in pytree.tree_leaves(mapped)], expected)
