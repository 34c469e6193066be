"""The result of a continuous transform."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Floats
from .._engine import inputs
from .._engine.runtime import default_workers
from .._lazy import load
from .._pickles import public
from ._origin import Origin
from ._setting import Setting
from ._wavelets import Wavelet


class Plane:
    """Values over frequency and time."""

    _setting: Setting

    @property
    def frequencies(self) -> Floats:
        """The frequency of each row, in the units of `fs`."""
        return self._setting.frequencies

    @property
    def scales(self) -> Floats:
        """The scale of each row, in samples."""
        return self._setting.rows.scales

    @property
    def times(self) -> Floats:
        """The time of each column, from 0, in the units of ``1 / fs``."""
        return self._setting.times

    @property
    def cone(self) -> Array:
        """For each frequency and time, whether an end of the signal is felt there."""
        return self._setting.cone

    @property
    def wavelet(self) -> Wavelet:
        """The wavelet."""
        return self._setting.wavelet

    @property
    def fs(self) -> float:
        """The sampling rate."""
        return self._setting.fs

    def save(self, path: Any) -> None:
        """Write an ``.npz`` file for `wavecore.load`, as `wavecore.Coefficients.save` does.

        Parameters
        ----------
        path : str, path-like or binary file
            No suffix is added.

        Examples
        --------
        >>> import io, wavecore as wc
        >>> file = io.BytesIO()
        >>> wc.cwt([3, 1, 4, 1, 5]).save(file)
        >>> wc.icwt(wc.load(io.BytesIO(file.getvalue())))
        array([3., 1., 4., 1., 5.])
        """
        load("._storage", __package__).save(path, self)

    @classmethod
    def _restore(cls, header: dict[str, Any], arrays: dict[str, Array]) -> Any:
        return load("._storage", __package__).unpickled(header, arrays)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._restore, load("._storage", __package__).described(self)


@public("wavecore.continuous")
class Scalogram(Plane):
    """The result of `wavecore.cwt` or of `synchrosqueeze`.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> s = wc.cwt(np.zeros((3, 500)), frequencies=[10, 20], fs=100, step=50)
    >>> s.data.shape, s.times[:3]
    ((3, 2, 10), array([0. , 0.5, 1. ]))
    """

    _values: Array
    _origin: Origin
    _is_squeezed: bool

    def __init__(self) -> None:
        raise TypeError(
            "a Scalogram comes from wavecore.cwt; its like() wraps an array of your own"
        )

    @classmethod
    def _of(
        cls,
        setting: Setting,
        data: Array,
        origin: Origin,
        is_squeezed: bool = False,
    ) -> Self:
        self = object.__new__(cls)
        self._setting, self._values = setting, data
        self._origin, self._is_squeezed = origin, is_squeezed
        return self

    @property
    def data(self) -> Array:
        """The rows, as ``(..., frequency, time)``. They may be changed, and assigned to."""
        return self._values

    @data.setter
    def data(self, values: ArrayLike) -> None:
        if values is not self._values:
            np.copyto(self._values, inputs.as_array("data", values))

    @property
    def power(self) -> Array:
        """The squared magnitudes, whichever `output` the transform had."""
        data, output = self._values, self._setting.output
        if output == "power":
            return data
        return np.asarray(data.real**2 + data.imag**2 if data.dtype.kind == "c" else data**2)

    @property
    def residual(self) -> Array:
        """The part of the signal outside the band of the rows, with its mean; read-only."""
        return self._setting.as_signal(self._origin.residual(default_workers()))

    def like(self, data: ArrayLike) -> Self:
        """Return the same transform with other rows, which are not copied if their type is right.

        Parameters
        ----------
        data : array_like
            An array of the shape of `data`.

        Examples
        --------
        >>> import numpy as np, wavecore as wc
        >>> s = wc.cwt(5 + np.cos(np.pi / 4 * np.arange(256)), mode="periodic")
        >>> wc.icwt(s.like(0 * s.data))[:3]
        array([5., 5., 5.])
        """
        values = checked_rows("data", data, self._setting)
        return self._of(self._setting, values, self._origin, self._is_squeezed)

    def copy(self) -> Self:
        """Return a result with its own copy of the rows.

        Examples
        --------
        >>> import wavecore as wc
        >>> s = wc.cwt([3, 1, 4, 1, 5])
        >>> s.copy().data is s.data
        False
        """
        return self.like(self._values.copy())

    def __copy__(self) -> Self:
        return self.like(self._values)

    def __deepcopy__(self, memo: object) -> Self:
        return self.copy()

    def __repr__(self) -> str:
        return f"<Scalogram of {self._setting}{', squeezed' * self._is_squeezed}>"


def checked_rows(name: str, data: ArrayLike, setting: Setting) -> Array:
    """An array in the shape and type of a result."""
    values = inputs.as_array(name, data)
    if values.shape != setting.data_shape:
        raise ValueError(f"{name} must have shape {setting.data_shape}, got {values.shape}")
    if not np.can_cast(values.dtype, setting.data_dtype, "same_kind"):
        raise TypeError(f"{name} must hold {setting.data_dtype}, got {values.dtype}")
    return inputs.as_native(values, setting.data_dtype)


def checked_scalogram(s: object) -> Scalogram:
    """`s`, which must be the result of a transform."""
    if not isinstance(s, Scalogram):
        raise TypeError(
            f"s must be a Scalogram, as cwt returns, got {type(s).__name__}; wrap changed rows "
            "with Scalogram.like"
        )
    return s
