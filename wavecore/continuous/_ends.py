"""How a signal, as [item, sample], continues past its ends."""

from typing import Any

import numpy as np

from .._checks import Array
from .._engine import inputs
from .._kernels import core

MODES = ("symmetric", "reflect", "periodic", "zero")


def period(length: int, mode: str) -> int:
    """That of the extended signal, unless the mode is zero."""
    return {"symmetric": 2 * length, "reflect": max(2 * length - 2, 1)}.get(mode, length)


def extended(x: Array, begin: int, end: int, mode: str, dtype: np.dtype[Any]) -> Array:
    """A new array of the samples from `begin` to `end`."""
    result, length, at = core.empty((len(x), end - begin), dtype), x.shape[1], begin
    whole = period(length, mode)
    while at < end:
        if mode == "zero" and not 0 <= at < length:
            count = (min(end, 0) if at < 0 else end) - at
            result[:, at - begin :][:, :count] = 0
        else:
            within = at % whole
            if within < length:
                piece = x[:, within:]
            else:
                piece = x[:, ::-1][:, within - length + (mode == "reflect") :][:, : whole - within]
            count = min(piece.shape[1], end - at)
            inputs.copy_into(result[:, at - begin : at - begin + count], piece[:, :count])
        at += count
    return result


def folded(values: Array, length: int, mode: str) -> Array:
    """The transpose of extending a signal from its start to as many samples as `values` has."""
    result, images = values[:, :length].copy(), values[:, length:][:, ::-1]
    if mode != "zero":
        result[:, int(mode == "reflect") :][:, : images.shape[1]] += images
    return result
