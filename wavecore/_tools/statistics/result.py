"""A statistic by scale, and its files."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._checks import Array, Floats, one_of, real_in_range
from ..._engine import inputs
from ..._engine.storage.files import File
from ..._engine.storage.saving import STATISTICS_FORMAT, VERSION, write
from ..._pickles import public

_STATISTICS = ("variance", "covariance", "correlation")
_ARRAYS = ("value", "low", "high", "dof")


@public("wavecore")
@dataclass(frozen=True, eq=False)
class ByScale:
    """The result of `variance`, `covariance` or `correlation`.

    Each array has the batch's axes and then one for the levels, from the finest.

    Attributes
    ----------
    statistic : str
        Which of the three it is.
    wavelet : str
        The name of the wavelet.
    confidence : float
        How often an interval holds the true value.
    value : ndarray
        The estimates.
    low, high : ndarray
        The ends of their intervals.
    dof : ndarray
        The equivalent degrees of freedom: how many independent coefficients a level is worth.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> v = wc.variance(np.arange(20.0), "haar", 3)
    >>> v.scales, v.value
    (array([1., 2., 4.]), array([0.25, 1.  , 4.  ]))
    """

    statistic: str
    wavelet: str
    confidence: float
    value: Floats
    low: Floats = field(repr=False)
    high: Floats = field(repr=False)
    dof: Floats = field(repr=False)

    @property
    def scales(self) -> Floats:
        """In samples, 2**(j - 1) for level j: the length of the averages that it compares."""
        return np.asarray(2.0 ** np.arange(self.value.shape[-1]))

    def save(self, path: File) -> None:
        """Write the result to an ``.npz`` file, for `load`.

        Parameters
        ----------
        path : str, path-like or binary file
            As for `Coefficients.save`.

        Examples
        --------
        >>> import io, wavecore as wc
        >>> wc.variance([0, 2, 0, 2], "haar", 1).save(file := io.BytesIO())
        >>> wc.load(io.BytesIO(file.getvalue())).value
        array([1.])
        """
        header = {"format": STATISTICS_FORMAT, "version": VERSION, "shape": self.value.shape}
        header |= {name: getattr(self, name) for name in ("statistic", "wavelet", "confidence")}
        write(path, header, {name: np.ravel(getattr(self, name)) for name in _ARRAYS})


def restored(header: dict[str, Any], read: Callable[[str, str, int], Array]) -> ByScale:
    """The result in a file, from which `read` gives the array of a name, type and size."""
    shape = inputs.checked_shape("shape", header["shape"])
    return ByScale(
        one_of("statistic", header["statistic"], _STATISTICS),
        str(header["wavelet"]),
        real_in_range("confidence", header["confidence"], 0, 1),
        *(read(name, "float64", math.prod(shape)).reshape(shape) for name in _ARRAYS),
    )
