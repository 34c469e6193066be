"""The C kernels as two PyTorch operations, each of which is the other's transpose.

`split` is the forward transform, or with the dual filters the adjoint of the inverse. `merge` is
the adjoint, or the inverse. Bands come in the native order: the approximation, then the details
from coarse to fine. Each is a tensor of its own, so no gradient is scattered or gathered.

A custom operation has no forward mode, and takes no part in `torch.func`, so callers go through
`Split` and `Merge`. The bare operations are what a compiled or exported graph holds.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import torch
from torch import Tensor

from .._caches import cached
from .._checks import Array
from .._engine import transform_of
from .._engine.contract import Direction, Shape
from ._older_vmap import serve_older_vmap
from ._setting import Setting
from ._tensors import OPERATION, Function, as_array, thread_count, torch_type


def _in_memory_order(x: Tensor, inner: int) -> Array:
    return as_array(x) if inner == -1 else np.moveaxis(as_array(x), inner, -1)


def _as_tensor(array: Array, inner: int) -> Tensor:
    return torch.from_numpy(array if inner == -1 else np.moveaxis(array, -1, inner))


def _moved(shape: Sequence[int], inner: int) -> Shape:
    lengths = list(shape)
    lengths.append(lengths.pop(inner))
    return tuple(lengths)


def _empty(like: Tensor, shape: Sequence[int], dtype: torch.dtype, inner: int) -> Tensor:
    order = _moved(range(len(shape)), inner)
    return torch.empty_permuted(shape, order, dtype=dtype, device=like.device)


def _empty_bands(x: Tensor, text: str) -> list[Tensor]:
    setting = Setting.parse(text)
    forms = setting.forms(setting.outline(tuple(x.shape)))
    return [_empty(x, *form, setting.inner) for form in forms]


def _empty_signal(bands: list[Tensor], shape: Sequence[int], text: str) -> Tensor:
    setting = Setting.parse(text)
    return _empty(bands[0], shape, torch_type(setting.dtype), setting.inner)


class _Job:
    """What a call needs, worked out once for its setting and its shape."""

    nbytes = 1 << 16  # for the cache, with the plan that it keeps

    def __init__(self, text: str, shape: Shape) -> None:
        self.setting = setting = Setting.parse(text)
        self.transform = transform_of(setting.in_memory_order().plan(_moved(shape, setting.inner)))
        self.bands = list(self.transform.bands())
        self.nbytes += 256 * len(self.bands)


@cached()
def _job(text: str, shape: Shape) -> _Job:
    return _Job(text, shape)


@torch.library.custom_op("wavecore::split", **OPERATION)
def split(x: Tensor, text: str) -> list[Tensor]:
    """The bands of a signal."""
    if not x.numel():
        return _empty_bands(x, text)
    job = _job(text, tuple(x.shape))
    inner, workers = job.setting.inner, thread_count(job.setting.workers)
    direction = Direction.INVERSE_ADJOINT if job.setting.dual else Direction.FORWARD
    data = job.transform.split(direction, _in_memory_order(x, inner), None, workers)
    return [_as_tensor(band.view(data), inner) for band in job.bands]


@torch.library.custom_op("wavecore::merge", **OPERATION)
def merge(bands: list[Tensor], shape: Sequence[int], text: str) -> Tensor:
    """The signal of that shape."""
    if 0 in shape:
        return _empty_signal(bands, shape, text)
    job = _job(text, tuple(shape))
    inner, workers = job.setting.inner, thread_count(job.setting.workers)
    direction = Direction.INVERSE if job.setting.dual else Direction.ADJOINT
    arrays = [_in_memory_order(band, inner) for band in bands]
    return _as_tensor(job.transform.merge_apart(direction, arrays, workers), inner)


def _mapped_split(run: Any, info: Any, in_dims: Any, x: Tensor, text: str) -> tuple[Any, Any]:
    """The mapped axis joins the batch, which the trees of a dual tree's approximation precede."""
    bands = run(x.movedim(in_dims[0], 0), text)
    return bands, type(bands)(band.ndim - x.ndim for band in bands)


def _mapped_bands(size: int, axes: Any, bands: Sequence[Tensor], shape: Shape) -> list[Tensor]:
    """The reverse. A band that is not mapped serves every item."""
    place = -1 - len(shape)
    return [
        (band.expand(size, *band.shape) if axis is None else band).movedim(axis or 0, place)
        for band, axis in zip(bands, axes, strict=True)
    ]


class Split(Function):
    """`split`, with every kind of derivative."""

    @staticmethod
    def forward(x: Tensor, text: str) -> tuple[Tensor, ...]:
        return tuple(split(x, text))

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Any) -> None:
        ctx.shape, ctx.text = tuple(inputs[0].shape), inputs[1]

    @staticmethod
    def backward(ctx: Any, *bands: Tensor) -> tuple[Tensor, None]:
        return Merge.apply(ctx.shape, ctx.text, *bands), None

    @staticmethod
    def jvp(ctx: Any, x: Tensor, _: None) -> Any:
        return Split.apply(x, ctx.text)

    @staticmethod
    def vmap(info: Any, in_dims: Any, x: Tensor, text: str) -> tuple[Any, Any]:
        return _mapped_split(Split.apply, info, in_dims, x, text)


class Merge(Function):
    """`merge`, with every kind of derivative."""

    @staticmethod
    def forward(shape: Shape, text: str, *bands: Tensor) -> Tensor:
        signal: Tensor = merge(list(bands), shape, text)
        return signal

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Any) -> None:
        ctx.shape, ctx.text = inputs[:2]

    @staticmethod
    def backward(ctx: Any, x: Tensor) -> tuple[Tensor | None, ...]:
        return None, None, *Split.apply(x, ctx.text)

    @staticmethod
    def jvp(ctx: Any, *tangents: Any) -> Any:
        return Merge.apply(ctx.shape, ctx.text, *tangents[2:])

    @staticmethod
    def vmap(info: Any, in_dims: Any, shape: Shape, text: str, *bands: Tensor) -> tuple[Any, int]:
        mapped = _mapped_bands(info.batch_size, in_dims[2:], bands, shape)
        return Merge.apply((info.batch_size, *shape), text, *mapped), 0


def _remember_merge(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
    ctx.text = inputs[2]


def _mapped_merge(info: Any, in_dims: Any, bands: Any, shape: Shape, text: str) -> tuple[Any, int]:
    mapped = _mapped_bands(info.batch_size, in_dims[0], bands, shape)
    return merge(mapped, (info.batch_size, *shape), text), 0


split.register_fake(_empty_bands)
split.register_autograd(
    lambda ctx, bands: Split.backward(ctx, *bands), setup_context=Split.setup_context
)
split.register_vmap(partial(_mapped_split, split))
serve_older_vmap("wavecore::split", partial(_mapped_split, split))

merge.register_fake(_empty_signal)
merge.register_autograd(
    lambda ctx, x: (list(Split.apply(x, ctx.text)), None, None), setup_context=_remember_merge
)
merge.register_vmap(_mapped_merge)
serve_older_vmap("wavecore::merge", _mapped_merge)
