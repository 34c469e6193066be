"""Denoising a batch of items, each in the way and at the scale that suit it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._checks import Array, Floats
from ..._engine import inputs
from ..._engine.runtime import worker_count
from . import slabs
from .flats import flat_samples
from .flats.gaps import denoised_around
from .flats.marks import counts
from .recipe import LARGE, Recipe
from .shrinkage import denoised
from .tiles import clean_in_tiles, for_tiles

_SAFE_EXPONENT = 24  # within so many octaves of 1, sums of squares are safe in float32


def check_finite(extremes: Array) -> None:
    """Refuse an x that has those, unless they are finite."""
    if not np.isfinite(extremes).all():
        raise ValueError("x must be finite, but holds NaN or infinity; fill those samples first")


def peaks_of(items: Array) -> Array:
    """The largest part of any sample, in each item."""
    reals = items.view(items.real.dtype).reshape(len(items), -1)
    floats = np.result_type(reals, np.float32)
    peaks = np.maximum(reals.max(axis=1), -reals.min(axis=1).astype(floats))
    check_finite(peaks)
    return np.asarray(peaks)


def scales_of(items: Array) -> Floats:
    """A power of two for each item that brings it near 1, or 1 if it is near enough."""
    if items.dtype.kind in "iu":
        return np.ones(len(items))
    limits = np.finfo(items.dtype)
    exponents = np.frexp(peaks_of(items))[1].clip(limits.minexp, limits.maxexp - 1)
    return np.ldexp(1.0, np.where(np.abs(exponents) > _SAFE_EXPONENT, exponents, 0))


def as_units(scales: Floats, items: Array) -> Array:
    """The scales, in a type and shape to divide the items by."""
    return scales.astype(items.real.dtype).reshape(-1, *[1] * (items.ndim - 1))


def readable(items: Array, dtype: np.dtype[Any]) -> Array:
    """Narrow integers need no scaling, and the transform converts them as it goes."""
    is_narrow = items.dtype.kind in "iu" and items.itemsize <= (4 if dtype.char == "d" else 2)
    dtype = items.dtype.newbyteorder("=") if is_narrow else dtype
    if items.size <= LARGE or inputs.is_native(items, dtype):
        return inputs.as_native(items, dtype)
    inputs.copy_into(copy := np.empty(items.shape, dtype), items)  # not kept for reuse once freed
    return copy


def portions_of(items: Array) -> Iterator[slice]:
    """A large batch goes a few items at a time, and a large item alone."""
    step = max(LARGE // 4 // items[0].size, 1) if items.size > LARGE else len(items)
    return (slice(start, start + step) for start in range(0, len(items), step))


def _at_scale(
    items: Array, scales: Floats, sigma: Floats | None, recipe: Recipe, live: Array | None = None
) -> Array:
    units = as_units(scales, items)
    is_scaled = (scales != 1).any()
    if is_scaled:
        items, sigma = items / units, None if sigma is None else sigma / scales
    if live is None:
        result = denoised(items, sigma, recipe)
    else:
        result = denoised_around(items, live, sigma, recipe)
    if is_scaled:
        result *= units
    return result


def _around_flats(
    items: Array, flat: Array, scales: Floats, sigma: Floats | None, recipe: Recipe
) -> Array:
    """Flat samples come back as they are."""

    def sigma_of(part: Array | slice) -> Floats | None:
        return None if sigma is None else sigma[part]

    result, marked = items.copy(), counts(flat)
    is_whole, is_constant = marked == 0, marked == flat[0].size
    if is_whole.any():
        result[is_whole] = _at_scale(items[is_whole], scales[is_whole], sigma_of(is_whole), recipe)
    else:
        recipe.split(np.zeros_like(items[:1]))  # what is refused must not depend on the values
    for index in np.flatnonzero(~is_whole & ~is_constant):
        one = slice(index, index + 1)
        live = ~flat[one]
        rest = np.where(live, items[one], 0)
        cleaned = _at_scale(rest, scales_of(rest), sigma_of(one), recipe, live)
        np.copyto(result[one], cleaned, where=live)
    return result


def _in_tiles(item: Array, dtype: np.dtype[Any], recipe: Recipe) -> Array:
    recipe = for_tiles(recipe, item.shape[1:])

    def clean(at: tuple[slice, ...], workers: int) -> Array:
        return denoised(item[at[1:]], None, recipe._replace(workers=workers))[None]

    result = np.empty(item.shape, dtype)
    clean_in_tiles(clean, result[None], worker_count(recipe.workers))
    return result


def _denoised_portion(
    given: Array, dtype: np.dtype[Any], sigma: Floats | None, recipe: Recipe, out: Array | None
) -> Array:
    items = readable(given, dtype)
    scales, flat = scales_of(items), flat_samples(items)
    if flat.any():
        return _around_flats(inputs.as_native(items, dtype), flat, scales, sigma, recipe)
    del flat
    if (scales != 1).any():
        return _at_scale(items, scales, sigma, recipe)
    recipe = recipe._replace(dtype=dtype)
    if recipe.correlated and items.size > LARGE:
        del items
        return _in_tiles(given, dtype, recipe)
    if slabs.suits(items.shape[1:], dtype, recipe):
        del items
        return slabs.denoised_in_slabs(given[0], sigma, recipe)[None]
    return denoised(items, sigma, recipe, out)


def denoised_batch(
    items: Array, dtype: np.dtype[Any], sigma: Floats | None, recipe: Recipe, out: Array | None
) -> Array:
    """The items without their noise, as `dtype`, or in `out` if that spares a copy."""
    if len(portions := list(portions_of(items))) == 1:
        return _denoised_portion(items, dtype, sigma, recipe, out)
    for part in portions:  # nothing is written before all is known to be finite
        scales_of(readable(items[part], dtype))
    out = np.empty(items.shape, dtype) if out is None else out
    for part in portions:
        sigmas, target = None if sigma is None else sigma[part], out[part]
        if (result := _denoised_portion(items[part], dtype, sigmas, recipe, target)) is not target:
            inputs.copy_into(target, result)
        del result
    return out
