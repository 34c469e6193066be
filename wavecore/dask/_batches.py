"""Any transform, where each chunk holds the whole of the transformed axes."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import dask.array as da
import numpy as np

from .._checks import Array
from .._engine import Coefficients, Plan, describe, restore, transform_of
from .._engine.contract import Band
from ._graph import Block, Source, map_windows, spans
from ._layers import Chunks


def bands_of(c: Any) -> list[Any]:
    """The approximation, then the details from coarse to fine."""
    return [c.approx, *(band for j in range(c.level, 0, -1) for band in c.details[j])]


def layout(plan: Plan) -> list[Band]:
    """Where each of those lies among the coefficients."""
    transform = transform_of(plan)
    return [transform.approx, *(b for j in range(plan.level, 0, -1) for b in transform.details(j))]


def band_types(plan: Plan, dtype: np.dtype[Any]) -> list[tuple[Block, np.dtype[Any]]]:
    """The shape and the type of each band, for coefficients of `dtype`."""
    bands = layout(plan)
    return [(b.shape, np.result_type(dtype, np.complex64) if b.paired else dtype) for b in bands]


def joined(plan: Plan, dtype: np.dtype[Any], bands: Sequence[Array]) -> Coefficients:
    """The coefficients that have those bands."""
    c = Coefficients(plan, np.empty(transform_of(plan).size, dtype))
    for target, band in zip(bands_of(c), bands, strict=True):
        target[...] = band
    return c


def _batch_chunks(plan: Plan, chunks: Chunks, shape: Block) -> Chunks:
    """The chunks of a band: the signal's on the batch axes, and one on the others."""
    extra = len(shape) - len(chunks)
    return tuple(
        (n,) if axis < 0 or axis in plan.axes else tuple(filter(None, chunks[axis]))
        for axis, n in enumerate(shape, start=-extra)
    )


def _source(name: str, plan: Plan, chunks: Chunks, array: da.Array) -> Source:
    windows = [
        [[span] for span in spans(sizes)] for sizes in _batch_chunks(plan, chunks, array.shape)
    ]
    return Source(name, array, windows, array.dtype)


def _plan_for(plan: Plan, chunks: Chunks, block: Block) -> Plan:
    shape = tuple(sizes[i] for sizes, i in zip(chunks, block, strict=True))
    return restore(describe(plan) | {"shape": shape}, plan.wavelet)


def _split(plan: Plan, dtype: np.dtype[Any], x: Array) -> list[Array]:
    c = plan.forward(x, out=Coefficients(plan, np.empty(transform_of(plan).size, dtype)))
    return [band.copy() for band in bands_of(c)]


def _merge(plan: Plan, dtype: np.dtype[Any], *bands: Array) -> list[Array]:
    return [plan.inverse(joined(plan, dtype, bands))]


def split(plan: Plan, x: da.Array, dtype: np.dtype[Any]) -> list[da.Array]:
    """The bands."""
    chunks = _batch_chunks(plan, x.chunks, x.shape)
    return map_windows(
        "decompose",
        plan,
        lambda block: partial(_split, _plan_for(plan, chunks, block), dtype),
        [_source("x", plan, chunks, x)],
        [(_batch_chunks(plan, chunks, shape), its) for shape, its in band_types(plan, dtype)],
    )


def merge(plan: Plan, bands: Sequence[da.Array], dtype: np.dtype[Any]) -> da.Array:
    """The signal, chunked as the last band is."""
    chunks = _batch_chunks(plan, bands[-1].chunks, plan.shape)
    return map_windows(
        "reconstruct",
        plan,
        lambda block: partial(_merge, _plan_for(plan, chunks, block), dtype),
        [_source("band", plan, chunks, band) for band in bands],
        [(chunks, plan.dtype)],
    )[0]
