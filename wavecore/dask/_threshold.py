"""`wavecore.threshold` for lazy coefficients."""

import math
from functools import partial
from typing import Any

import dask.array as da
import numpy as np

from .._checks import Array
from .._engine import Plan, transform_of
from .._engine.contract import Band
from .._tools.threshold import (
    band_thresholds,
    checked_thresholds,
    from_entries,
    larger_part,
    shrink_each,
    thresholded,
)
from ._batches import band_types, layout
from ._functions import LazyCoefficients, as_lazy
from ._graph import Source, map_chunks, map_windows, own_windows, spans


def _checked(name: str, value: Any) -> Any:
    """Lazy thresholds are checked as they are computed, and others now."""
    if not isinstance(value, da.Array):
        return checked_thresholds(name, value)
    if np.isnan(value.shape).any():
        raise ValueError(f"{name} has chunks of unknown size; call its compute_chunk_sizes()")
    checked_thresholds(name, np.empty(0, value.dtype))
    array = value if value.ndim else value[None]
    return map_chunks(name, array, checked_thresholds, value.dtype, name)


def _check_plan(name: str, given: Any, c: LazyCoefficients) -> None:
    if given.plan != c.plan:
        raise ValueError(f"{name} belongs to {given.plan!r}; pass coefficients of {c.plan!r}")


def _from_bands(value: LazyCoefficients) -> dict[int, tuple[da.Array, ...]]:
    """Thresholds that are held as coefficients."""

    def real(band: da.Array) -> da.Array:
        return map_chunks("value", band, larger_part, np.empty(0, band.dtype).real.dtype)

    value._checked()
    return {
        level: tuple(real(as_lazy("value", band)) for band in bands)
        for level, bands in value.details.items()
    }


def _rows_of(band: Band, entries: Array) -> list[Array]:
    return [from_entries((-1, *band.shape[1:]), band.paired, entries.ravel())]


def _unflattened(flat: da.Array, band: Band) -> da.Array:
    """A band's thresholds, in chunks of whole rows. Dask's query planner cannot reshape."""
    rows, *rest = band.shape
    row = math.prod(rest) * (1 + band.paired)
    most = max(max(flat.chunks[0]) // row, 1)
    sizes = tuple(min(most, rows - first) for first in range(0, rows, most))
    reads = [[range(band.start + s.start * row, band.start + s.stop * row)] for s in spans(sizes)]
    column = flat[(slice(None), *[None] * len(rest))]
    source = Source("value", column, [reads, *[[[range(1)]]] * len(rest)], flat.dtype)
    result = (sizes, *((n,) for n in rest)), flat.dtype
    return map_windows("unflatten", band, lambda _: partial(_rows_of, band), [source], [result])[0]


def _from_flat(flat: da.Array, plan: Plan) -> dict[int, tuple[da.Array, ...]]:
    """Thresholds that are held as one flat array."""
    return {
        level: tuple(_unflattened(flat, band) for band in transform_of(plan).details(level))
        for level in range(1, plan.level + 1)
    }


def _shrink_chunk(rule: str, ratio: float, chunk: Array, thresholds: Any) -> list[Array]:
    result = np.empty(chunk.shape, chunk.dtype)
    shrink_each(chunk, result, thresholds, rule, ratio)
    return [result]


def _shrunk(band: da.Array, dtype: Any, thresholds: Any, rule: str, ratio: float) -> da.Array:
    chunks, windows = own_windows(band)
    sources, work = [Source("band", band, windows, dtype)], partial(_shrink_chunk, rule, ratio)
    if isinstance(thresholds, float):
        work = partial(work, thresholds=thresholds)
    else:
        array = thresholds[(None,) * (band.ndim - thresholds.ndim)]
        if not isinstance(array, da.Array):
            sizes = (its if n > 1 else (1,) for its, n in zip(chunks, array.shape, strict=True))
            array = da.from_array(array.copy(), tuple(sizes))
        reads = [
            along if length > 1 else [[range(1)]] * len(along)
            for along, length in zip(windows, array.shape, strict=True)
        ]
        sources.append(Source("value", array, reads, array.dtype))
    token = (rule, ratio, work.keywords)
    return map_windows("threshold", token, lambda block: work, sources, [(chunks, dtype)])[0]


@thresholded.register
def _(c: LazyCoefficients, value: Any, rule: str, ratio: float, out: Any) -> Any:
    if out is not None:
        if not isinstance(out, LazyCoefficients):
            raise TypeError(
                f"out must be LazyCoefficients, as c is, got {type(out).__name__}; leave it out, "
                "and call the result's compute()"
            )
        _check_plan("out", out, c)
    if isinstance(value, LazyCoefficients):
        _check_plan("value", value, c)
        value = _from_bands(value)
    elif isinstance(value, da.Array) and value.shape == (transform_of(c.plan).size,) != (c.level,):
        value = _from_flat(value, c.plan)
    bands, dtype = c._checked()
    thresholds = dict(band_thresholds(c.plan, value, _checked, joins_bands=False))
    types = band_types(c.plan, dtype)
    for index, (place, (_, its)) in enumerate(zip(layout(c.plan), types, strict=True)):
        if place in thresholds:
            bands[index] = _shrunk(bands[index], its, thresholds[place], rule, ratio)
    result = LazyCoefficients._of(c.plan, bands)
    if out is None:
        return result
    out.approx, out.details = result.approx, result.details
    return out
