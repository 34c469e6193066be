"""Shrinking each band of a batch by a threshold of its own."""

import math

import numpy as np

from ..._checks import Array, Floats
from ..threshold import shrink
from .noise import bands, estimated_sigma, measured_noise
from .recipe import Recipe
from .thresholds import METHODS


def band_thresholds(band: Array, noise: Floats, samples: int, method: str) -> Floats:
    """A threshold for each item, which has so many `samples`. It is 0 without noise."""
    is_noisy = noise > 0
    noise = np.where(is_noisy, noise, 1)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        values = noise * METHODS[method](band, noise, samples)
    return np.where(is_noisy & ~np.isnan(values), values, 0)


def denoised(items: Array, sigma: Floats | None, recipe: Recipe, out: Array | None = None) -> Array:
    """The items, each shrunk by thresholds that come from all of its coefficients."""
    c, samples = recipe.split(items), math.prod(items.shape[1:])
    if c.level > 0:
        if recipe.correlated:
            noises = measured_noise(c)
        else:
            sigma = estimated_sigma(c) if sigma is None else sigma
            noises = [sigma * gain for _, gain in bands(c)]
        for (rows, _), noise in zip(bands(c), noises, strict=True):
            shrink(rows, rows, band_thresholds(rows, noise, samples, recipe.method), recipe.rule, 2)
    return recipe.merge(c, out)
