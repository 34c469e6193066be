"""Finite filters as padding and convolution: for other devices, and for taps that are learned.

The engine's rules give every size, offset and edge, so the results are those of the kernels.
"""

from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any

import torch
from torch import Tensor
from torch._subclasses.fake_tensor import is_fake

from ..._engine.contract import Shape
from .._setting import Setting
from .dual_tree import DualTree
from .filters import Filters, Steps
from .levels import Bands, Details, Tree, tensor_like
from .stationary import Undecimated


def _transform(setting: Setting, taps: list[Tensor], like: Tensor) -> Any:
    """Something with `split` and `merge`, whose weights suit the tensor `like`."""
    bank, model, real = setting.bank, setting.model, like.dtype.to_real()
    if bank._kind not in ("fir", "lifting", "dual_tree"):
        raise NotImplementedError(
            f"{bank!r} runs on the CPU alone, but the data is on {like.device}; move it with "
            ".cpu(), which gradients flow through, or use finite filters, lifting or a dual tree"
        )
    if any(each.device != like.device for each in taps):
        raise ValueError(
            f"the wavelet's taps are on {taps[0].device} and the data on {like.device}; "
            "move them with .to()"
        )
    taps, like = [each.to(real) for each in taps], like.new_empty(0, dtype=real)
    if bank._kind == "dual_tree":
        return DualTree(setting, taps, like)
    rule = model.rule
    if taps and bank._kind == "lifting":
        return Tree(setting, Steps(rule, taps))
    if setting.stationary:
        return Undecimated(
            setting, torch.stack(taps) if taps else tensor_like(rule.bank._array, like)
        )
    return Tree(
        setting, Filters(rule, torch.stack(taps) if taps else tensor_like(rule.filters, like))
    )


def _in_full_precision(device: torch.device) -> AbstractContextManager[Any]:
    """Autocast would leave a convolution two or three digits."""
    if torch.amp.is_autocast_available(device.type):
        return torch.autocast(device.type, enabled=False)
    return nullcontext()


def _as_kernels_leave_it(x: Tensor, inner: int) -> Tensor:
    """In memory of its own, which may be changed in place, with that axis contiguous."""
    if inner == -1:
        return x.clone(memory_format=torch.contiguous_format)
    return _as_kernels_leave_it(x.movedim(inner, -1), -1).movedim(-1, inner)


def split(setting: Setting, taps: list[Tensor], x: Tensor) -> Bands:
    """The approximation, and the details of each level from the finest."""
    transform, settle = (
        _transform(setting, taps, x),
        partial(_as_kernels_leave_it, inner=setting.inner),
    )
    with _in_full_precision(x.device):
        approx, details = transform.split(x) if setting.level else (x, [])
    return settle(approx), [list(map(settle, bands)) for bands in details]


def merge(
    setting: Setting, taps: list[Tensor], approx: Tensor, details: Details, shape: Shape
) -> Tensor:
    """The inverse."""
    if taps and is_fake(taps[0]) and not is_fake(approx):
        raise ValueError("c has left its learned taps in an exported program; reconstruct it there")
    transform = _transform(setting, taps, approx)
    with _in_full_precision(approx.device):
        signal = transform.merge(approx, details, shape) if details else approx
    return _as_kernels_leave_it(signal, setting.inner)
