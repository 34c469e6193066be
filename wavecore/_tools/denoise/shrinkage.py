"""Estimating the noise in the coefficients of a batch, and shrinking them."""

import math
from collections.abc import Iterator

import numpy as np

from ..._checks import Array, Floats
from ..._engine import Coefficients
from ..threshold import shrink
from .gains import finest_noise, noise_gains
from .recipe import Recipe
from .thresholds import METHODS

_MEDIAN_MAGNITUDE = 0.6744897501960817  # of a standard normal variable


def bands(c: Coefficients) -> Iterator[tuple[Array, float]]:
    """Each detail band, as a row for each item, and its gain on the noise."""
    for level, gains in noise_gains(c.plan).items():
        for band, gain in zip(c.details[level], gains, strict=True):
            if band.size:
                yield band.reshape(len(band), -1), gain


def robust_sigma(rows: Array, gain: float) -> Floats:
    """The deviation of the noise that each row of real numbers shows with `gain`."""
    sizes, middle = np.abs(rows), rows.shape[1] // 2
    sizes.partition(middle, axis=1)
    return sizes[:, middle].astype(np.float64) / (_MEDIAN_MAGNITUDE * gain)


def estimated_sigma(c: Coefficients) -> Floats:
    """The deviation of each item's noise."""
    return robust_sigma(*finest_noise(c))


def band_thresholds(rows: Array, noise: Floats, samples: int, method: str) -> Floats:
    """A threshold for each row, whose item has so many `samples`. It is 0 without noise."""
    is_noisy = noise > 0
    noise = np.where(is_noisy, noise, 1)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        values = noise * METHODS[method](rows, noise, samples)
    return np.where(is_noisy & ~np.isnan(values), values, 0)


def denoised(items: Array, sigma: Floats | None, recipe: Recipe, out: Array | None = None) -> Array:
    """The items, each shrunk by thresholds that come from all of its coefficients."""
    c, samples = recipe.split(items), math.prod(items.shape[1:])
    if c.level > 0:
        sigma = estimated_sigma(c) if sigma is None else sigma
        for rows, gain in bands(c):
            values = band_thresholds(rows, sigma * gain, samples, recipe.method)
            shrink(rows, rows, values, recipe.rule, 2)
    return recipe.merge(c, out)
