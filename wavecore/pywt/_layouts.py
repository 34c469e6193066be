"""Between a flat list of bands and PyWavelets' lists of arrays, of triples and of dicts."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _engine as engine
from ._engine import Axes, Bands


def _levels(coeffs: Any, kinds: tuple[type, ...], expected: str) -> Sequence[Any]:
    if not isinstance(coeffs, (list, tuple)) or not coeffs:
        raise ValueError(
            f"coeffs must be a list that starts with the approximation, got {coeffs!r}"
        )
    levels = coeffs[1:]
    for level in levels:
        if not isinstance(level, kinds):
            raise ValueError(
                f"Unexpected detail coefficient type {type(level).__name__}: each level must be "
                f"{expected}; use the inverse of the function that made them"
            )
    return levels


def from_arrays(coeffs: Any) -> Bands:
    """The bands of ``[cA, cD, ...]``."""
    _levels(coeffs, (np.ndarray, type(None)), "an array")
    return list(coeffs)


def from_triples(coeffs: Any) -> Bands:
    """The bands of ``[cA, (cH, cV, cD), ...]``."""
    levels = _levels(coeffs, (tuple, list), "three arrays")
    bands = [coeffs[0]]
    for level in levels:
        if len(level) != 3:
            raise ValueError(f"each level must be three arrays, got {len(level)}")
        bands += level[1], level[0], level[2]
    return bands


def to_triples(bands: Bands) -> list[Any]:
    """The inverse of `from_triples`."""
    return [bands[0], *zip(bands[2::3], bands[1::3], bands[3::3], strict=True)]


def from_dicts(coeffs: Any, axes: Any) -> tuple[Bands, Axes]:
    """The bands of ``[cA, {key: detail}, ...]``, and their axes."""
    levels = _levels(coeffs, (dict,), "a dict")
    chosen = engine.keyed_axes(levels, axes, np.ndim(coeffs[0])) or (0,)
    names, bands = engine.keys(len(chosen))[1:], [coeffs[0]]
    for level in levels:
        for band in level.values():
            if band is None:
                raise ValueError("a detail is None; leave its key out, or give zeros")
        bands += map(level.get, names)
    return bands, chosen


def to_dicts(bands: Bands, axes: int) -> list[Any]:
    """The inverse of `from_dicts`."""
    names = engine.keys(axes)[1:]
    starts = range(1, len(bands), len(names))
    return [bands[0], *[dict(zip(names, bands[start:], strict=False)) for start in starts]]
