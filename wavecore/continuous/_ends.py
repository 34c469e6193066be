"""How a signal, as [item, sample], continues past its ends."""

from typing import Any

import numpy as np

from .._caches import cached
from .._checks import Array
from .._kernels import core

MODES = ("symmetric", "reflect", "periodic", "zero")


def period(length: int, mode: str) -> int:
    """That of the extended signal, unless the mode is zero."""
    return {"symmetric": 2 * length, "reflect": max(2 * length - 2, 1)}.get(mode, length)


@cached()
def _pieces(length: int, begin: int, end: int, mode: str) -> tuple[tuple[slice, slice | None], ...]:
    """Where each run of the signal, or of zeros, goes."""
    pieces, whole, at = list[tuple[slice, slice | None]](), period(length, mode), begin
    while at < end:
        within, source = at % whole, None
        if mode == "zero" and not 0 <= at < length:
            count = (min(end, 0) if at < 0 else end) - at
        elif within < length:
            count = min(length - within, end - at)
            source = slice(within, within + count)
        else:  # counted from the end, so that it can stop at the first sample
            count, first = min(whole - within, end - at), length - within - 1 - (mode == "reflect")
            source = slice(first, first - count, -1)
        pieces.append((slice(at - begin, at - begin + count), source))
        at += count
    return tuple(pieces)


def extended(x: Array, begin: int, end: int, mode: str, dtype: np.dtype[Any]) -> Array:
    """A new array of the samples from `begin` to `end`."""
    result = core.empty((len(x), end - begin), dtype)
    for target, source in _pieces(x.shape[1], begin, end, mode):
        result[:, target] = x[:, source] if source else 0
    return result


def folded(values: Array, length: int, mode: str) -> Array:
    """The transpose of extending a signal from its start to as many samples as `values` has."""
    result, images = values[:, :length].copy(), values[:, length:][:, ::-1]
    if mode != "zero":
        result[:, int(mode == "reflect") :][:, : images.shape[1]] += images
    return result
