"""The functions as layers."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from .._pickles import public
from ..banks.given import as_bank
from ..continuous._wavelets import as_wavelet
from ._coefficients import Coefficients
from ._continuous import Scalogram, as_numbers, cwt
from ._functions import decompose, reconstruct, stationary
from ._learned import FourFilters, form_and_taps


class _Discrete(nn.Module):
    def __init__(self, wavelet: Any, level: int | None, axes: Any, **options: Any) -> None:
        super().__init__()
        _, taps = form_and_taps(wavelet)
        if not taps:
            as_bank(wavelet)  # a wrong name is refused here, and not in the first batch
        elif not isinstance(wavelet, nn.Module | nn.Parameter):
            wavelet = FourFilters(taps)
        self.wavelet, self.level, self.options = wavelet, level, options
        self.axes = tuple(axes) if np.iterable(axes) else axes

    def _axes_of(self, x: Tensor) -> Any:
        """As a convolution takes them: all but the batch and the channels."""
        if self.axes is not None or not isinstance(x, Tensor):
            return self.axes
        return tuple(range(2, x.ndim)) if x.ndim > 2 else -1

    def extra_repr(self) -> str:
        fixed = {} if isinstance(self.wavelet, nn.Module) else {"wavelet": self.wavelet}
        return _listed({**fixed, "level": self.level, "axes": self.axes, **self.options})


def _listed(options: dict[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in options.items() if value is not None)


@public("wavecore.torch")
class Decompose(_Discrete):
    """`decompose` as a layer, from a tensor to `Coefficients`.

    Parameters
    ----------
    wavelet, level, mode, dtype, workers
        As for `decompose`. Learned taps become parameters of the layer.
    axes : int or tuple of int, optional
        The default is those after the batch and the channels, as for a convolution; or the last, if
        there are no more than two.

    Examples
    --------
    >>> import torch, wavecore.torch as wct
    >>> wct.Decompose("haar", 2)(torch.ones(8, 3, 32, 32)).approx.shape
    torch.Size([8, 3, 8, 8])
    """

    def __init__(
        self,
        wavelet: Any,
        level: int | None = None,
        *,
        axes: int | Iterable[int] | None = None,
        mode: str | None = None,
        dtype: torch.dtype | None = None,
        workers: int | None = None,
    ) -> None:
        super().__init__(wavelet, level, axes, mode=mode, dtype=dtype, workers=workers)

    def forward(self, x: Tensor) -> Coefficients:
        """Return the coefficients of `x`."""
        return decompose(x, self.wavelet, self.level, axes=self._axes_of(x), **self.options)


@public("wavecore.torch")
class Stationary(_Discrete):
    """`stationary` as a layer, from a tensor to `Coefficients`.

    Parameters
    ----------
    wavelet, level, axes, dtype, workers
        As for `Decompose`.
    mode, norm, align
        As for `wavecore.stationary`.

    Examples
    --------
    >>> import torch, wavecore.torch as wct
    >>> wct.Stationary("db2", 3)(torch.ones(8, 1, 100)).details[3][0].shape
    torch.Size([8, 1, 100])
    """

    def __init__(
        self,
        wavelet: Any,
        level: int | None = None,
        *,
        axes: int | Iterable[int] | None = None,
        mode: str | None = None,
        norm: bool = False,
        align: bool = False,
        dtype: torch.dtype | None = None,
        workers: int | None = None,
    ) -> None:
        super().__init__(
            wavelet, level, axes, mode=mode, norm=norm, align=align, dtype=dtype, workers=workers
        )

    def forward(self, x: Tensor) -> Coefficients:
        """Return the coefficients of `x`."""
        return stationary(x, self.wavelet, self.level, axes=self._axes_of(x), **self.options)


@public("wavecore.torch")
class Reconstruct(nn.Module):
    """`reconstruct` as a layer. The coefficients bring their wavelet with them.

    Parameters
    ----------
    workers : int, optional
        As for `decompose`.

    Examples
    --------
    >>> import torch, wavecore.torch as wct
    >>> layers = torch.nn.Sequential(wct.Decompose("db2"), wct.Reconstruct())
    >>> layers(torch.ones(8, 3, 31)).shape
    torch.Size([8, 3, 31])
    """

    def __init__(self, *, workers: int | None = None) -> None:
        super().__init__()
        self.workers = workers

    def forward(self, c: Coefficients) -> Tensor:
        """Return the signal of `c`."""
        return reconstruct(c, workers=self.workers)


@public("wavecore.torch")
class CWT(nn.Module):
    """`cwt` as a layer, from a tensor to a `Scalogram`.

    Parameters
    ----------
    wavelet, frequencies, fs, voices, axis, mode, norm, output, step, workers
        As for `cwt`.

    Examples
    --------
    >>> import torch, wavecore.torch as wct
    >>> layer = wct.CWT(frequencies=[5, 10, 20], fs=100, output="power", step=10)
    >>> layer(torch.ones(8, 1, 500)).data.shape
    torch.Size([8, 1, 3, 50])
    """

    def __init__(
        self,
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
    ) -> None:
        super().__init__()
        self.wavelet, self.frequencies = as_wavelet(wavelet), as_numbers(frequencies)
        self.options: dict[str, Any] = {"fs": fs, "voices": voices, "axis": axis, "mode": mode}
        self.options |= {"norm": norm, "output": output, "step": step, "workers": workers}

    def forward(self, x: Tensor) -> Scalogram:
        """Return the transform of `x`."""
        return cwt(x, self.wavelet, self.frequencies, **self.options)

    def extra_repr(self) -> str:
        """The options."""
        return _listed({"wavelet": self.wavelet, **self.options})
