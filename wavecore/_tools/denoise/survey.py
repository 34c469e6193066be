"""Finding the flat samples and the white noise of a batch, without denoising it.

The noise is measured by an orthogonal transform, which keeps it white up to the ends. Mirrored ends
cancel some of it, and would make the estimate for a small volume a fifth too low.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ..._checks import Array, Floats
from ..._engine import inputs
from ...banks.given import as_bank
from .batch import as_units, peaks_of, portions_of, readable, scales_of
from .flats import flat_samples
from .flats.gaps import filled
from .flats.marks import counts
from .noise import estimated_sigma
from .recipe import LARGE, Recipe
from .tiles import tiling

_WAVELETS = {256: "sym8", 64: "sym4", 0: "db2"}  # by the shortest axis, so that few taps wrap round


class Survey(NamedTuple):
    """An entry for each item."""

    sigma: Floats
    peaks: Floats  # of the samples that are not flat
    flats: dict[int, Array]  # the marks, if it has any


def _evened(items: Array) -> Array:
    """Without odd samples at the ends, which would be repeated, or axes of one sample."""
    return items[:, *(slice(n - n % 2) if n > 1 else 0 for n in items.shape[1:])]


def _measured(
    items: Array, live: Array | None, dtype: np.dtype[Any], workers: int | None
) -> Floats:
    """The noise of each item. There is just one if it has `live` samples and others."""
    items, live = _evened(items), None if live is None else _evened(live)
    if items.ndim == 1:
        return np.zeros(len(items))
    name = next(name for least, name in _WAVELETS.items() if min(items.shape[1:]) >= least)
    recipe = Recipe(as_bank(name), None, "periodization", False, "bayes", "soft", workers)
    items = inputs.as_native(items if live is None else np.where(live, items, 0), dtype)
    scales = scales_of(items)
    if (scales != 1).any():
        items = items / as_units(scales, items)
    if live is not None and live.any():
        return scales * filled(items, live, recipe)[1]
    return scales * estimated_sigma(recipe._replace(level=1).split(items))


def _of_tiles(item: Array, flat: Array, dtype: np.dtype[Any], workers: int | None) -> Floats:
    """The noise and the peak of what is not flat. A large item has its tiles' median noise."""
    found = []
    for box in product(*tiling(item.shape)[0]) if item.size > LARGE else [()]:
        tile, live = item[box][None], ~flat[box][None]
        if count := np.count_nonzero(live):
            sigma = _measured(tile, live, dtype, workers)[0]
            found.append((sigma, peaks_of(np.where(live, tile, 0))[0], count))
    if not found:
        return np.array([0.0, 1.0])
    sigmas, peaks, weights = np.transpose(sorted(found))
    middle = np.searchsorted(weights.cumsum(), weights.sum() / 2)
    return np.array([sigmas[middle], peaks.max()])


def surveyed(given: Array, dtype: np.dtype[Any], workers: int | None) -> Survey:
    """Of items that are to be computed as `dtype`."""
    (sigma, peaks), flats = np.zeros((2, len(given))), {}
    for part in portions_of(given):
        items = readable(given[part], dtype)
        peaks[part], flat = peaks_of(items), flat_samples(items)
        is_marked, is_large = counts(flat) > 0, items[0].size > LARGE
        if not is_large and not is_marked.all():
            sigma[part] = _measured(items, None, dtype, workers)
        for index in map(int, np.flatnonzero(is_marked | is_large)):
            at = part.start + index
            sigma[at], peaks[at] = _of_tiles(items[index], flat[index], dtype, workers)
            if is_marked[index]:
                flats[at] = flat[index]
    return Survey(sigma, peaks, flats)
