"""The discrete transforms. A compiler reads this file, so it keeps to simple Python."""

from collections.abc import Iterable
from typing import Any

import torch
from torch import Tensor

from .._checks import as_flag, integer_in_range
from .._engine import inputs, plan_for
from .._engine.contract import NOT_LINEAR
from .._kernels import core
from ..banks import Bank
from ..banks.given import as_bank
from ..transforms.stationary import variant
from ._coefficients import Coefficients, lengths_of
from ._learned import Taps, check_learnable, form_and_taps, template
from ._routes import analysed, synthesised
from ._setting import Setting, model_shape
from ._tensors import check_tensor, copied, numpy_type, static, thread_count


def _checked(
    wavelet: Any,
    is_learned: bool,
    given: torch.dtype,
    ndim: int,
    level: int | None,
    axes: Any,
    mode: str | None,
    options: tuple[bool, bool] | None,
    integer: bool,
    dtype: Any,
    workers: int | None,
) -> tuple[str, str]:
    """Check all that does not depend on a length. Returns the result's setting, and the call's."""
    if as_flag("integer", integer):
        raise ValueError(NOT_LINEAR)
    if isinstance(dtype, torch.dtype):
        if dtype not in (torch.float32, torch.float64, torch.complex64, torch.complex128):
            raise TypeError(f"dtype must be float32, float64, complex64 or complex128, got {dtype}")
        dtype = numpy_type(dtype)
    dtype = inputs.computing_dtype(numpy_type(given), dtype, False)
    bank = template(wavelet) if is_learned else as_bank(wavelet)
    axes = inputs.checked_axes(axes, ndim) if ndim else None
    kind = options and variant(*options)
    setting = Setting.of(plan_for(model_shape(axes, ndim), dtype, bank, 0, axes, mode, kind))
    if is_learned:
        check_learnable(setting)
    call = setting._replace(
        dtype=dtype.name,
        level=None if level is None else integer_in_range("level", level, 0, core.MAX_LEVELS),
        workers=None if workers is None else thread_count(workers),
    )
    return setting.text, call.text


_remembered = core.Memo(_checked, (Bank, torch.dtype))


@torch.compiler.assume_constant_result
def _texts(*arguments: Any) -> tuple[str, str]:
    texts: tuple[str, str] = _remembered(*arguments)
    return texts


@torch.compiler.assume_constant_result
def _checked_workers(workers: int) -> int:
    return thread_count(workers)


def _transformed(
    x: Tensor,
    wavelet: Any,
    level: int | None,
    axes: Any,
    mode: str | None,
    options: tuple[bool, bool] | None,
    integer: bool,
    dtype: torch.dtype | None,
    workers: int | None,
    out: Coefficients | None,
) -> Coefficients:
    check_tensor("x", x)
    form, taps = form_and_taps(wavelet)
    choices = static(level), static(axes), mode, options, integer, dtype, static(workers)
    text, call = _texts(form, len(taps) > 0, x.dtype, x.ndim, *choices)
    approx, details = analysed(x, taps, call, axes is None)
    learned = Taps(taps) if len(taps) > 0 else None
    c = Coefficients._of(text, lengths_of(text, x.shape), learned, approx, details)
    return c if out is None else c._copy_to(out)


def decompose(
    x: Tensor,
    wavelet: Any,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    integer: bool = False,
    dtype: torch.dtype | None = None,
    workers: int | None = None,
    out: Coefficients | None = None,
) -> Coefficients:
    """Compute the multilevel wavelet transform of a tensor, with gradients.

    Parameters
    ----------
    x : Tensor
        The signal. Half precision becomes float32, and integers become float64.
    wavelet : str, bank, Learnable or four tensors
        Anything that `wavecore.decompose` takes; or taps to learn, as a `Learnable` or as the
        tensors dec_lo, dec_hi, rec_lo and rec_hi.
    level, mode
        As for `wavecore.decompose`.
    axes : int or tuple of int, optional
        The axes to transform, all by default. For a batch of images, pass ``(-2, -1)``.
    integer : bool, optional
        Must be False, since rounding has no gradient.
    dtype : torch.dtype, optional
        The type to compute in, such as ``torch.float32`` for integers.
    workers : int, optional
        The number of threads. The default is ``torch.get_num_threads()``.
    out : Coefficients, optional
        An earlier result, into whose bands this one is copied.

    Returns
    -------
    Coefficients

    Examples
    --------
    >>> import torch, wavecore.torch as wct
    >>> x = torch.tensor([1.0, 3.0, 5.0, 7.0], requires_grad=True)
    >>> c = wct.decompose(x, "haar")
    >>> c.details[2][0].abs().sum().backward()
    >>> x.grad
    tensor([-0.5000, -0.5000,  0.5000,  0.5000])
    """
    return _transformed(x, wavelet, level, axes, mode, None, integer, dtype, workers, out)


def stationary(
    x: Tensor,
    wavelet: Any,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    norm: bool = False,
    align: bool = False,
    dtype: torch.dtype | None = None,
    workers: int | None = None,
    out: Coefficients | None = None,
) -> Coefficients:
    """Compute the undecimated wavelet transform of a tensor, with gradients.

    Parameters
    ----------
    x, wavelet, level, axes, dtype, workers, out
        As for `decompose`.
    mode, norm, align
        As for `wavecore.stationary`.

    Returns
    -------
    Coefficients

    Examples
    --------
    >>> import torch, wavecore.torch as wct
    >>> wct.stationary(torch.arange(6.0) / 2, "haar", 2).approx
    tensor([1.5000, 2.5000, 3.5000, 3.0000, 2.5000, 2.0000])
    """
    return _transformed(x, wavelet, level, axes, mode, (norm, align), False, dtype, workers, out)


def reconstruct(
    c: Coefficients, *, workers: int | None = None, out: Tensor | None = None
) -> Tensor:
    """Compute the signal that has the given coefficients, with gradients.

    Parameters
    ----------
    c : Coefficients
        The result of `decompose` or `stationary`, changed or not. Its batch and its channels may
        have other sizes than the signal had, and a band that is None counts as zeros.
    workers : int, optional
        As for `decompose`.
    out : Tensor, optional
        A tensor of the result's shape and type, into which that is copied.

    Returns
    -------
    Tensor
        With the original lengths along the transformed axes.

    Examples
    --------
    >>> import torch, wavecore.torch as wct
    >>> c = wct.decompose(torch.tensor([1.0, 2.0, 3.0, 4.0, 5.0]), "haar", 1)
    >>> wct.reconstruct(c.replace(details={1: None}))
    tensor([1.5000, 1.5000, 3.5000, 3.5000, 5.0000])
    """
    if not isinstance(c, Coefficients):
        raise TypeError(
            f"c must be Coefficients, as wavecore.torch.decompose returns, got {type(c)}; "
            "put new bands into those with their replace()"
        )
    workers = None if workers is None else _checked_workers(static(workers))
    taps = [] if c._learned is None else c._learned.tensors
    x = synthesised(c.bands, c._counts, taps, c._lengths, c._text, workers)
    return x if out is None else copied(x, out)
