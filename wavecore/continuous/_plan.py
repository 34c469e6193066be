"""A continuous transform prepared for one shape and type of array."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._checks import Array, Floats
from .._engine import inputs
from .._engine.runtime import worker_count
from .._pickles import public
from ._forward import whole
from ._functions import transformed
from ._scalogram import Scalogram, checked_rows
from ._setting import Setting, checked_setting, forward_of
from ._wavelets import WaveletLike


def _gains_within_reach(setting: Setting, size: int, workers: int) -> Array:
    """In mode zero, each row's gains without the taps that are too far out to tie two samples."""
    length = setting.length
    wide = replace(setting, shape=(2 * length - 1,), axis=0, step=1)
    impulse = np.zeros(wide.shape, setting.dtype)
    impulse[length - 1] = 1
    taps = np.fft.fft(transformed(wide, impulse, None, workers).data, size)
    return np.asarray(taps * np.exp(2j * np.pi * (np.arange(size) * (length - 1) % size) / size))


def adjoint(setting: Setting, rows: ArrayLike, workers: int) -> Array:
    """As `Plan.adjoint`."""
    if setting.output != "complex":
        raise ValueError(f"output={setting.output!r} is not linear, so it has no adjoint")
    data = setting.as_items(checked_rows("s", rows, setting))
    size = whole().fft_size(setting.length, setting.mode, setting.length)
    gains: Any = partial(setting.rows.gains, size=size)
    if setting.mode == "zero":
        gains = _gains_within_reach(setting, size, workers).__getitem__
    lines = whole().transposed(
        gains, data, setting.length, size, setting.mode, setting.step, workers
    )
    return setting.as_signal(lines if setting.dtype.kind == "c" else lines.real)


@public("wavecore.continuous")
class Plan:
    """A continuous transform for arrays of one shape and type, with its adjoint.

    A plan is immutable, and any number of threads may use it at once.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the signal.
    dtype : data-type
        The type to compute in.
    wavelet, frequencies, fs, voices, axis, mode, norm, output, step
        As for `wavecore.cwt`.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> plan = wc.continuous.Plan(1000, np.float32, frequencies=[5, 10, 20], fs=100)
    >>> s = None
    >>> for record in np.zeros((10, 1000), np.float32):
    ...     s = plan.forward(record, out=s)
    >>> s.data.shape, s.data.dtype
    ((3, 1000), dtype('complex64'))
    """

    def __init__(
        self,
        shape: int | Iterable[int],
        dtype: DTypeLike,
        wavelet: WaveletLike = "morse",
        frequencies: ArrayLike | None = None,
        *,
        fs: float = 1.0,
        voices: float = 10,
        axis: int = -1,
        mode: str = "symmetric",
        norm: str = "l1",
        output: str = "complex",
        step: int = 1,
    ) -> None:
        options = fs, voices, axis, mode, norm, output, step
        self._setting = checked_setting(shape, dtype, wavelet, frequencies, *options)
        forward_of(self._setting)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the signal."""
        return self._setting.shape

    @property
    def dtype(self) -> np.dtype[Any]:
        """The type that it computes in."""
        return self._setting.dtype

    @property
    def frequencies(self) -> Floats:
        """The frequency of each row, in the units of `fs`."""
        return self._setting.frequencies

    def forward(
        self, x: ArrayLike, *, out: Scalogram | Array | None = None, workers: int | None = None
    ) -> Scalogram:
        """Transform a signal. `wavecore.icwt` inverts the result.

        Parameters
        ----------
        x : array_like
            A signal of the plan's shape, which is converted to its type.
        out, workers
            As for `wavecore.cwt`.

        Returns
        -------
        Scalogram

        Examples
        --------
        >>> import wavecore as wc
        >>> wc.icwt(wc.continuous.Plan(3, float).forward([1, 2, 3]))
        array([1., 2., 3.])
        """
        signal = inputs.as_array("x", x)
        if signal.shape != self.shape:
            raise ValueError(f"x must have the plan's shape {self.shape}, got {signal.shape}")
        inputs.computing_dtype(signal.dtype, self.dtype, False)
        return transformed(self._setting, signal, out, workers)

    def adjoint(self, s: Scalogram | ArrayLike, *, workers: int | None = None) -> Array:
        """Apply the conjugate transpose of the map from a signal to its rows.

        Parameters
        ----------
        s : Scalogram or array_like
            Rows in the shape of this plan's.
        workers : int, optional
            The number of threads; see `wavecore.set_workers`.

        Returns
        -------
        ndarray
            An array of the plan's shape and type. For a real type, that is the real part.

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> x, plan = np.arange(50.0), wc.continuous.Plan(50, float)
        >>> s = plan.forward(x)
        >>> bool(np.isclose(np.vdot(s.data, s.data).real, x @ plan.adjoint(s)))
        True
        """
        rows = s.data if isinstance(s, Scalogram) else s
        return adjoint(self._setting, rows, worker_count(workers))

    def _arguments(self) -> dict[str, Any]:
        names = "shape dtype wavelet frequencies fs axis mode norm output step".split()  # noqa: SIM905
        return {name: getattr(self._setting, name) for name in names}

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._arguments()), ()

    def __repr__(self) -> str:
        return f"<continuous.Plan for {self._setting}>"
