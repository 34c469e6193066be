"""Denoising a batch of items, each in the way and at the scale that suit it."""

from typing import Any

import numpy as np

from ..._checks import Array, Floats
from ..._engine import inputs
from .flats import flat_samples
from .gaps import denoised_around
from .marks import counts
from .recipe import Recipe
from .shrinkage import denoised

_SAFE_EXPONENT = 24  # within so many octaves of 1, sums of squares are safe in float32


def _scales(items: Array) -> Floats:
    """A power of two for each item that brings it near 1, or 1 if it is near enough."""
    reals = items.view(items.real.dtype).reshape(len(items), -1)
    peaks = np.maximum(reals.max(axis=1), -reals.min(axis=1))
    if not np.isfinite(peaks).all():
        raise ValueError("x must be finite, but holds NaN or infinity; fill those samples first")
    exponents = np.frexp(peaks)[1].clip(
        np.finfo(peaks.dtype).minexp, np.finfo(peaks.dtype).maxexp - 1
    )
    return np.ldexp(1.0, np.where(np.abs(exponents) > _SAFE_EXPONENT, exponents, 0))


def _at_scale(
    items: Array, scales: Floats, sigma: Floats | None, recipe: Recipe, live: Array | None = None
) -> Array:
    units = scales.astype(items.real.dtype).reshape(-1, *[1] * (items.ndim - 1))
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
        cleaned = _at_scale(rest, _scales(rest), sigma_of(one), recipe, live)
        np.copyto(result[one], cleaned, where=live)
    return result


def denoised_batch(
    items: Array, dtype: np.dtype[Any], sigma: Floats | None, recipe: Recipe, out: Array | None
) -> Array:
    """The items without their noise, as `dtype`, or in `out` if that spares a copy."""
    # These need no scaling, and the transform converts them as it goes.
    is_narrow = items.dtype.kind in "iu" and items.itemsize <= (4 if dtype.char == "d" else 2)
    items = inputs.as_native(items, items.dtype.newbyteorder("=") if is_narrow else dtype)
    scales, flat = np.ones(len(items)) if is_narrow else _scales(items), flat_samples(items)
    if flat.any():
        return _around_flats(inputs.as_native(items, dtype), flat, scales, sigma, recipe)
    del flat
    if (scales == 1).all():
        return denoised(items, sigma, recipe._replace(dtype=dtype), out)
    return _at_scale(items, scales, sigma, recipe)
