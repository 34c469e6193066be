"""Containers of views, in which assignment writes into the bands."""

from collections.abc import Sequence
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array
from .._pickles import public
from .inputs import as_array


def overwrite(name: str, bands: Sequence[Array], values: Sequence[ArrayLike]) -> None:
    """Write each value into its band, or else raise and leave them all alone."""
    if len(values) != len(bands):
        raise ValueError(f"{name} has {len(bands)} band(s), but was given {len(values)} value(s)")
    changes = []
    for band, value in zip(bands, values, strict=True):
        if value is band:  # as after `*=`
            continue
        array = as_array("the value", value)
        if array.dtype.kind not in "biuf" + "c" * (band.dtype.kind == "c"):
            raise TypeError(f"{name} holds {band.dtype}, so it cannot take {array.dtype}")
        if any(np.may_share_memory(array, other) for other in bands if other is not band):
            array = array.copy()
        try:
            changes.append((band, np.broadcast_to(array, band.shape)))
        except ValueError:
            raise ValueError(
                f"{name} has shape {band.shape}, so it cannot take one of shape {array.shape}"
            ) from None
    for band, array in changes:
        band[...] = array


@public("wavecore")
class Bands(tuple[Array, ...]):
    """A tuple of bands, in which assigning to a band writes into it.

    Examples
    --------
    >>> import wavecore as wc
    >>> c = wc.decompose([3.0, 1.0], "haar")
    >>> c.details[1][0] = 0
    >>> wc.reconstruct(c)
    array([2., 2.])
    """

    __slots__ = ()

    def __setitem__(self, index: SupportsIndex | slice, value: Any) -> None:
        if not isinstance(index, slice):
            overwrite("the band", [self[index]], [value])
        elif isinstance(value, tuple | list):
            overwrite("the level", self[index], value)
        else:
            overwrite("each band", self[index], [value] * len(self[index]))
