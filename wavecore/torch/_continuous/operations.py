"""The continuous transform and its adjoint as PyTorch operations.

The kernel writes power or magnitude directly, so the complex rows are not kept for the gradient.
It makes them again instead, which is cheap beside the adjoint.
"""

from functools import partial
from typing import Any, NamedTuple

import torch
from torch import Tensor

from ..._engine.contract import Shape
from ...continuous._functions import advise_on_axis, rows_of
from ...continuous._plan import adjoint as native_adjoint
from ...continuous._setting import Setting, checked_setting
from .._tensors import (
    OPERATION,
    Function,
    as_array,
    differentiable_as,
    is_concrete,
    thread_count,
    torch_type,
)
from .._texts import parsed, text_of, wavelet_of


class Choices(NamedTuple):
    """The checked arguments, less the frequencies. `axis` counts from the end."""

    wavelet: str
    dtype: str
    fs: float
    voices: float
    axis: int
    mode: str
    norm: str
    output: str
    step: int
    workers: int | None

    @classmethod
    def parse(cls, text: str) -> "Choices":
        """Those of an operation."""
        return parsed(cls, text)

    def setting(self, shape: Shape, frequencies: Any) -> Setting:
        """The native one."""
        given = as_array(frequencies) if isinstance(frequencies, Tensor) else frequencies
        return checked_setting(shape, self.dtype, wavelet_of(self.wavelet), given, *self[2:-1])


def _empty_rows(x: Tensor, frequencies: Tensor | None, text: str) -> Tensor:
    choices, batch = Choices.parse(text), list(x.shape)
    length, line = batch.pop(choices.axis), choices._replace(axis=-1)
    # The default frequencies depend on the length, which then cannot stay a symbol.
    model = line.setting((int(length) if frequencies is None else 1,), None)
    count = model.frequencies.size if frequencies is None else frequencies.shape[0]
    shape = *batch, count, (length + choices.step - 1) // choices.step
    return x.new_empty(shape, dtype=torch_type(model.data_dtype.name))


def _signal_shape(rows: Tensor, length: int, axis: int) -> Shape:
    shape = list(rows.shape[:-2])
    shape.insert(len(shape) + 1 + axis, length)
    return tuple(shape)


def _empty_signal(rows: Tensor, frequencies: Tensor | None, length: int, text: str) -> Tensor:
    choices = Choices.parse(text)
    shape = _signal_shape(rows, length, choices.axis)
    return rows.new_empty(shape, dtype=torch_type(choices.dtype))


@torch.library.custom_op("wavecore::cwt", **OPERATION)
def cwt(x: Tensor, frequencies: Tensor | None, text: str) -> Tensor:
    """The rows of a signal, in the form that the choices ask for."""
    choices = Choices.parse(text)
    if x.shape[choices.axis] and not x.numel():
        return _empty_rows(x, frequencies, text)
    setting = choices.setting(tuple(x.shape), frequencies)
    lines = setting.as_lines(as_array(x))
    return torch.from_numpy(rows_of(setting, lines, None, thread_count(choices.workers)))


@torch.library.custom_op("wavecore::cwt_adjoint", **OPERATION)
def adjoint(rows: Tensor, frequencies: Tensor | None, length: int, text: str) -> Tensor:
    """The transpose of that, for the output that is linear."""
    if not rows.numel():
        return _empty_signal(rows, frequencies, length, text)
    choices = Choices.parse(text)
    setting = choices.setting(_signal_shape(rows, length, choices.axis), frequencies)
    return torch.from_numpy(native_adjoint(setting, as_array(rows), thread_count(choices.workers)))


def _mapped(run: Any, info: Any, in_dims: Any, x: Tensor, *others: Any) -> tuple[Any, int]:
    if in_dims[1] is not None:
        raise ValueError("vmap cannot map over frequencies; pass them all in one call")
    return run(x.movedim(in_dims[0], 0), *others), 0


def _slope(ctx: Any) -> Tensor | None:
    """The gradient of each output with respect to its complex number, unless that is the output."""
    if ctx.output == "complex":
        return None
    rows = Cwt.apply(ctx.saved_tensors[1], ctx.saved_tensors[0], ctx.linear)
    return 2 * rows if ctx.output == "power" else torch.sgn(rows)


class Cwt(Function):
    """`cwt`, with every kind of derivative."""

    @staticmethod
    def forward(x: Tensor, frequencies: Tensor | None, text: str) -> Any:
        return cwt(x, frequencies, text)

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
        x, frequencies, text = inputs
        choices = Choices.parse(text)
        ctx.output, ctx.linear = choices.output, text_of(choices._replace(output="complex"))
        ctx.length = x.shape[choices.axis]
        kept = frequencies, None if choices.output == "complex" else x
        ctx.save_for_backward(*kept)
        ctx.save_for_forward(*kept)

    @staticmethod
    def backward(ctx: Any, rows: Tensor) -> tuple[Tensor, None, None]:
        if (slope := _slope(ctx)) is not None:
            rows = rows * slope
        return Adjoint.apply(rows, ctx.saved_tensors[0], ctx.length, ctx.linear), None, None

    @staticmethod
    def jvp(ctx: Any, x: Tensor, *_: Any) -> Any:
        rows, slope = Cwt.apply(x, ctx.saved_tensors[0], ctx.linear), _slope(ctx)
        return rows if slope is None else (rows * slope.conj()).real.contiguous()

    @staticmethod
    def vmap(*arguments: Any) -> tuple[Any, int]:
        return _mapped(Cwt.apply, *arguments)


class Adjoint(Function):
    """`adjoint`, with every kind of derivative."""

    @staticmethod
    def forward(rows: Tensor, frequencies: Tensor | None, length: int, text: str) -> Any:
        return adjoint(rows, frequencies, length, text)

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
        _, frequencies, ctx.length, ctx.text = inputs
        ctx.save_for_backward(frequencies)
        ctx.save_for_forward(frequencies)

    @staticmethod
    def backward(ctx: Any, x: Tensor) -> tuple[Tensor, None, None, None]:
        return Cwt.apply(x, *ctx.saved_tensors, ctx.text), None, None, None

    @staticmethod
    def jvp(ctx: Any, rows: Tensor, *_: Any) -> Any:
        return Adjoint.apply(rows, *ctx.saved_tensors, ctx.length, ctx.text)

    @staticmethod
    def vmap(*arguments: Any) -> tuple[Any, int]:
        return _mapped(Adjoint.apply, *arguments)


for _operation, _function, _fake in (cwt, Cwt, _empty_rows), (adjoint, Adjoint, _empty_signal):
    _operation.register_fake(_fake)
    _operation.register_autograd(_function.backward, setup_context=_function.setup_context)
    _operation.register_vmap(partial(_mapped, _operation))


@torch.compiler.allow_in_graph
def transformed(x: Tensor, frequencies: Tensor | None, text: str, guesses_axis: bool) -> Tensor:
    """What the compiler's front end takes whole."""
    if x.device.type != "cpu":
        raise NotImplementedError(
            f"cwt runs on the CPU alone, but x is on {x.device}; pass x.cpu(), and gradients will "
            "flow back through that"
        )
    if guesses_axis and is_concrete(x.shape):
        advise_on_axis(tuple(x.shape))
    signal = differentiable_as(x, torch_type(Choices.parse(text).dtype))
    rows: Tensor = Cwt.apply(signal, frequencies, text)
    return rows
