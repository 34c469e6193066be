"""Between tensors and arrays, and between a compiler's symbols and numbers."""

import inspect
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.fx.experimental.symbolic_shapes import guard_scalar

from .._checks import Array
from .._engine.runtime import worker_count
from .._kernels import core

# The kernels take any strides, so a compiler need not copy to restore those that it first saw.
OPERATION: dict[str, Any] = {
    "mutates_args": (),
    "device_types": "cpu",
    "tags": (torch.Tag.flexible_layout,),
}


class Function(torch.autograd.Function):
    """PyTorch asks for the signature of `forward` in every call, which is slow unless kept."""

    def __init_subclass__(cls) -> None:
        cls.forward.__signature__ = inspect.signature(cls.forward)  # type: ignore[attr-defined]


@cache
def numpy_type(dtype: torch.dtype) -> np.dtype[Any]:
    """The same, or the nearest that holds it: NumPy has no bfloat16 or complex32."""
    if dtype.is_complex:
        return np.dtype("D" if dtype.itemsize == 16 else "F")
    if dtype.is_floating_point:
        return np.dtype("d" if dtype.itemsize == 8 else "f")
    return np.dtype(str(dtype).removeprefix("torch."))


def torch_type(name: str) -> torch.dtype:
    """The one of that name."""
    dtype: torch.dtype = getattr(torch, name)
    return dtype


def differentiable_as(x: Tensor, dtype: torch.dtype) -> Tensor:
    """`x` in that type, unless it holds integers, which the kernels convert as they go."""
    return x.to(dtype) if x.is_floating_point() or x.is_complex() or dtype.is_complex else x


def as_array(x: Tensor) -> Array:
    """The same memory."""
    return x.numpy(force=True)


def thread_count(workers: int | None) -> int:
    """PyTorch's own number, unless `workers` gives one."""
    if workers is None:
        return min(torch.get_num_threads(), core.MAX_WORKERS)
    return worker_count(workers)


def check_tensor(name: str, x: object) -> None:
    """Refuse anything but a dense tensor."""
    if not isinstance(x, Tensor):
        raise TypeError(f"{name} must be a tensor, got {type(x).__name__}; use torch.as_tensor")
    if x.layout != torch.strided or x.is_nested:
        raise TypeError(f"{name} must be a dense tensor, got a sparse or nested one")


def copied(result: Tensor, out: Tensor) -> Tensor:
    """`out`, which must have the shape and type of the result, overwritten."""
    check_tensor("out", out)
    if out.shape != result.shape or out.dtype != result.dtype:
        raise ValueError(
            f"out must be {result.dtype} of shape {tuple(result.shape)}, "
            f"got {out.dtype} of shape {tuple(out.shape)}"
        )
    return out.copy_(result)


def is_concrete(shape: Sequence[Any]) -> bool:
    """Whether no length is a symbol."""
    return all(type(length) is int for length in shape)


def static(value: Any) -> Any:
    """A number, or several, on which a compiled function is to be specialised."""
    if not torch.compiler.is_compiling():
        return value
    if isinstance(value, (tuple, list)):
        return tuple([static(each) for each in value])
    return guard_scalar(value) if isinstance(value, (int, float)) else value
