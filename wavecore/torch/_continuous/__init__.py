"""The continuous transform. A compiler reads this file, so it keeps to simple Python."""

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.utils import _pytree as pytree

from ..._checks import Array, Floats, real_array
from ..._pickles import public
from ...continuous import Wavelet
from ...continuous._setting import checked_setting
from ...continuous._storage import KINDS
from .._tensors import check_tensor, copied, numpy_type, static, thread_count
from .._texts import as_tuples, label_of, text_of
from .operations import Choices, transformed

_OF_NUMBERS = tuple(KINDS.values())


def as_numbers(frequencies: Any) -> Any:
    """A tuple of its own; but while compiling, the values of an array are not known."""
    if isinstance(frequencies, Tensor) and frequencies.requires_grad:
        raise ValueError("frequencies cannot be learned; pass frequencies.detach()")
    if frequencies is None or torch.compiler.is_compiling():
        return frequencies
    if isinstance(frequencies, Tensor):
        frequencies = frequencies.tolist()
    values = real_array("frequencies", frequencies)
    if values.ndim > 1:
        raise ValueError(f"frequencies must be a list of numbers, got shape {values.shape}")
    return tuple(values.ravel().tolist())


@public("wavecore.torch")
class Scalogram:
    """The result of `cwt`. It is a pytree, whose one leaf is `data`.

    Attributes
    ----------
    data : Tensor
        The rows, as ``(..., frequency, time)``. Unlike a tensor's own ``data``, it has gradients.

    Examples
    --------
    >>> import torch, wavecore.torch as wct
    >>> s = wct.cwt(torch.zeros(3, 500), frequencies=[10, 20], fs=100, step=50)
    >>> s.data.shape, s.times[:3]
    (torch.Size([3, 2, 10]), array([0. , 0.5, 1. ]))
    """

    data: Tensor
    _context: tuple[Any, ...]  # the text of the choices, the length, and the frequencies given

    def __init__(self) -> None:
        raise TypeError("a Scalogram comes from wavecore.torch.cwt")

    @classmethod
    def _of(cls, data: Tensor, context: Any) -> "Scalogram":
        self = object.__new__(cls)
        self.data, self._context = data, context
        return self

    def _setting(self) -> Any:
        text, length, frequencies = self._context
        return Choices.parse(text)._replace(axis=-1).setting((length,), as_numbers(frequencies))

    @property
    def power(self) -> Tensor:
        """The squared magnitudes, whichever `output` the transform had."""
        if _output_of(self._context[0]) == "power":
            return self.data
        if self.data.is_complex():
            return self.data.real.square() + self.data.imag.square()
        return self.data.square()

    @property
    def frequencies(self) -> Floats:
        """The frequency of each row, in the units of `fs`, as a NumPy array."""
        return np.array(self._setting().frequencies)

    @property
    def scales(self) -> Floats:
        """The scale of each row, in samples."""
        return np.array(self._setting().rows.scales)

    @property
    def times(self) -> Floats:
        """The time of each column, from 0, in the units of ``1 / fs``."""
        return np.array(self._setting().times)

    @property
    def cone(self) -> Array:
        """For each frequency and time, whether an end of the signal is felt there."""
        return np.array(self._setting().cone)

    def __repr__(self) -> str:
        return f"<torch.Scalogram of {self._setting()}>"


pytree.register_pytree_node(
    Scalogram,
    lambda s: ([s.data], s._context),
    lambda leaves, context: Scalogram._of(next(iter(leaves)), context),
    serialized_type_name="wavecore.torch.Scalogram",
    to_dumpable_context=list,
    from_dumpable_context=as_tuples,
    flatten_with_keys_fn=lambda s: ([(pytree.GetAttrKey("data"), s.data)], s._context),
)


@torch.compiler.assume_constant_result
def _output_of(text: str) -> str:
    return Choices.parse(text).output


@torch.compiler.assume_constant_result
def _fields_of(kind: type) -> tuple[str, ...]:
    is_wavelet = is_dataclass(kind) and issubclass(kind, Wavelet)
    return tuple(each.name for each in fields(kind) if each.init) if is_wavelet else ()


def _spelled_out(wavelet: Any) -> Any:
    """An object that is made while compiling has no attributes yet, except to the compiler."""
    if not torch.compiler.is_compiling() or not isinstance(wavelet, _OF_NUMBERS):
        return wavelet
    return type(wavelet), *static([getattr(wavelet, name) for name in _fields_of(type(wavelet))])


@torch.compiler.assume_constant_result
def _text(wavelet: Any, given: torch.dtype, ndim: int, workers: int | None, *options: Any) -> str:
    """Check all that does not depend on a length or on the frequencies."""
    if isinstance(wavelet, tuple):
        wavelet = wavelet[0](*wavelet[1:])
    elif not all(name in vars(wavelet) for name in _fields_of(type(wavelet))):
        raise ValueError(f"make the {type(wavelet).__name__} outside the compiled function")
    checked = checked_setting((1,) * ndim, numpy_type(given), wavelet, None, *options)
    choices = Choices(
        label_of(checked.wavelet),
        checked.dtype.name,
        checked.fs,
        float(options[1]),
        checked.axis - ndim,
        checked.mode,
        checked.norm,
        checked.output,
        checked.step,
        None if workers is None else thread_count(workers),
    )
    return text_of(choices)


def cwt(
    x: Tensor,
    wavelet: Any = "morse",
    frequencies: Any = None,
    *,
    fs: float = 1.0,
    voices: float = 10,
    axis: int = -1,
    mode: str = "symmetric",
    norm: str = "l1",
    output: str = "complex",
    step: int = 1,
    workers: int | None = None,
    out: Scalogram | Tensor | None = None,
) -> Scalogram:
    """Compute the continuous wavelet transform of a tensor along one axis, with gradients.

    Parameters
    ----------
    x : Tensor
        A finite signal on the CPU, real or complex.
    wavelet, frequencies, fs, voices, axis, mode, norm, output, step
        As for `wavecore.cwt`.
    workers : int, optional
        The number of threads. The default is ``torch.get_num_threads()``.
    out : Scalogram or Tensor, optional
        An earlier result, or a tensor of the shape and type of its data, to copy this one into.

    Returns
    -------
    Scalogram

    Examples
    --------
    >>> import torch, wavecore.torch as wct
    >>> x = torch.cos(2 * torch.pi * 40 * torch.arange(2000) / 500).requires_grad_()
    >>> s = wct.cwt(3 * x, frequencies=[10, 40], fs=500, output="magnitude")
    >>> s.data[:, 1000].round(decimals=3)
    tensor([0., 3.], grad_fn=...)
    """
    check_tensor("x", x)
    options = static((fs, voices, axis, mode, norm, output, step))
    text = _text(_spelled_out(wavelet), x.dtype, x.ndim, static(workers), *options)
    frequencies = as_numbers(frequencies)
    table = None
    if frequencies is not None:
        table = torch.as_tensor(frequencies, dtype=torch.float64, device="cpu").reshape(-1)
    data = transformed(x, table, text, axis == -1)
    if out is not None:
        data = copied(data, out.data if isinstance(out, Scalogram) else out)
    context = text, x.shape[axis], frequencies
    if not isinstance(out, Scalogram):
        return Scalogram._of(data, context)
    out._context = context
    return out
