"""What a result keeps of its signal, besides the rows."""

from typing import NamedTuple, Self

import numpy as np

from .._checks import Array, Floats
from .._kernels import core
from ._setting import Setting, forward_of, inverse_of

_CHUNK = 1 << 16


class Moments(NamedTuple):
    """Of each item: its variance, and the correlation of neighbouring samples."""

    variance: Floats
    lag1: Floats


def _moments_of(x: Array) -> Moments:
    length = x.shape[1]
    (squares, products), together = np.zeros((2, len(x))), max(_CHUNK // length, 1)
    with np.errstate(all="ignore"):
        means = x.mean(1, complex if x.dtype.kind == "c" else float)[:, None, None]
        for items in (slice(first, first + together) for first in range(0, len(x), together)):
            for start in range(0, length, _CHUNK):
                row = x[items, None, start : start + _CHUNK + 1] - means[items]
                column = row.conj().swapaxes(1, 2)
                squares[items] += (row[..., :_CHUNK] @ column[:, :_CHUNK])[:, 0, 0].real
                products[items] += (row[..., 1:] @ column[:, :-1])[:, 0, 0].real
        return Moments(squares / length, products / (squares + np.finfo(float).tiny))


class Origin:
    """The signal's moments, and its residual if it can be inverted. Arrays are [item, sample].

    The residual costs more than the transform, and few results are ever inverted. So until it is
    first needed a copy of the signal stands in for it, from which the rows are made again.
    """

    def __init__(self, setting: Setting, values: Array | None, moments: Moments | None) -> None:
        """`values` is the signal while there are no `moments`, and then the residual."""
        self._setting, self._state = setting, (values, moments)

    @classmethod
    def of(cls, setting: Setting, x: Array) -> Self:
        """For a signal that has just been transformed."""
        if setting.keeps_all:
            return cls(setting, x.astype(setting.dtype, order="C"), None)
        return cls(setting, None, _moments_of(x))

    @property
    def moments(self) -> Moments:
        """Those of the signal."""
        values, moments = self._state
        return moments or _moments_of(np.asarray(values))

    def residual(self, workers: int) -> Array:
        """What the rows leave out, read-only. The reason is raised if there is none."""
        (values, moments), setting = self._state, self._setting
        inverse = inverse_of(setting)
        if values is None:
            raise ValueError("s was saved without its residual, so it cannot be inverted")
        if moments is None:
            moments, values = _moments_of(values), values.copy()
            together = max((1 << 22) // (setting.length * len(setting.rows)), 1)
            for lines in np.array_split(values, -(-len(values) // together)):
                data = core.empty((len(lines), *setting.data_shape[-2:]), setting.data_dtype)
                forward_of(setting).run(lines, data, setting.form, 1, workers)
                lines -= inverse.in_band(data, False, workers)
            self._state = values, moments
        values.flags.writeable = False
        return values
