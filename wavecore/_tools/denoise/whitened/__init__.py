"""The methods that first bring the noise to 1, on groups of channels: [group, channel, ...]."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...._checks import Array, Floats
from ...._engine.runtime import worker_count
from ..flats.gaps import filled
from ..recipe import Recipe, default_recipe
from ..shrinkage import denoised
from ..survey import surveyed
from ..tiles import clean_in_tiles, for_tiles
from . import colour, poisson
from .adaptive import adapted

_WIDEST = 2.0**40  # ratio of a peak and its noise, either way; past it nothing changes


def _mixed(matrices: Array, tile: Array) -> Array:
    rows = tile.reshape(*tile.shape[:2], -1)
    return np.asarray(matrices.astype(tile.real.dtype) @ rows).reshape(tile.shape)


def _cleaned(tile: Array, recipe: Recipe, mixing: Floats | None) -> Array:
    """`mixing` takes each group's channels, whose noise is 1, to components whose noise is too."""
    if mixing is not None:
        return _mixed(np.linalg.inv(mixing), _cleaned(_mixed(mixing, tile), recipe, None))
    for channel in tile.swapaxes(0, 1):
        if recipe.method == "adaptive":
            channel[...] = adapted(channel, recipe)
        else:
            channel[...] = denoised(channel, np.ones(len(channel)), recipe)
    return tile


def clean_counts(groups: Array, recipe: Recipe, target: Array) -> None:
    """Fill `target` with the rates of Poisson counts. Their zeros are data, and no mask."""

    def roots(*at: Any) -> Array:
        return poisson.stabilised(groups[at], target.dtype)

    axes, recipe, rotation = tuple(range(2, groups.ndim)), for_tiles(recipe, groups.shape[2:]), None
    is_noisy = groups.min(axes) < groups.max(axes)
    if groups.shape[1] > 1:
        rotation = colour.mixings(roots, groups.shape[2:], is_noisy)

    def clean(at: tuple[slice, ...], workers: int) -> Array:
        mixing = None if rotation is None else rotation[at[0]]
        return poisson.rates_of(_cleaned(roots(*at), recipe._replace(workers=workers), mixing))

    clean_in_tiles(clean, target, worker_count(recipe.workers))
    untouched = ~is_noisy | (recipe.level == 0)  # the inverse allows for a smoothing that they lack
    target[untouched] = groups[untouched]


def _bounded(sigma: Floats, peaks: Floats) -> Floats:
    limits = np.finfo(float)
    with np.errstate(over="ignore"):
        return sigma.clip(peaks / _WIDEST, peaks * _WIDEST).clip(limits.tiny, limits.max)


class _Whitened:
    """Groups in units of their noise. It is `given` as [group, channel], or else estimated."""

    def __init__(
        self, groups: Array, given: Floats | None, dtype: np.dtype[Any], recipe: Recipe
    ) -> None:
        self._groups, self._dtype, self._recipe = groups, dtype, recipe._replace(workers=1)
        surveys = [surveyed(each, dtype, recipe.workers) for each in groups.swapaxes(0, 1)]
        found, peaks = np.transpose([each[:2] for each in surveys], (1, 2, 0))
        sigma = _bounded(found if given is None else given, peaks)
        self.is_noisy = sigma > peaks * np.finfo(dtype).eps ** 0.5
        self.units = sigma.reshape(*sigma.shape, *[1] * (groups.ndim - 2))
        self.flats = {
            (group, channel): marks
            for channel, survey in enumerate(surveys)
            for group, marks in survey.flats.items()
        }

    def _scaled(self, at: tuple[Any, ...]) -> Array:
        samples = self._groups[at]
        units = self.units[at[0]].reshape(*samples.shape[:2], *[1] * (samples.ndim - 2))
        with np.errstate(over="ignore"):  # a fill value may be huge
            np.divide(samples, units, out=(scaled := np.empty(samples.shape, self._dtype)))
        return scaled

    def _marks(self, at: tuple[Any, ...]) -> Iterator[tuple[tuple[int, int], Array]]:
        """Each item there that has flat samples, and their marks."""
        groups = range(len(self._groups))[at[0]]
        for index, channel in np.ndindex(len(groups), self._groups.shape[1]) if self.flats else ():
            if (marks := self.flats.get((groups[index], channel))) is not None:
                yield (index, channel), marks[at[2:]]

    def points(self, *at: Any) -> Array:
        """Some samples of every channel, with NaN for the flat ones."""
        samples = self._scaled(at)
        for item, marks in self._marks(at):
            samples[item][marks] = np.nan
        return samples

    def tile(self, at: tuple[slice, ...]) -> Array:
        """With likely signal and noise in place of the flat samples."""
        tile = self._scaled(at)
        for item, marks in self._marks(at):
            tile[item][marks] = 0
            if marks.any() and not marks.all():
                tile[item] = filled(tile[item][None], ~marks[None], self._recipe, draw=item[1])[0]
        return tile


def clean_adaptively(groups: Array, given: Floats | None, recipe: Recipe, target: Array) -> None:
    """Fill `target`. The `given` noise is as [group, channel]."""
    plain = default_recipe(groups.ndim - 2, recipe.workers)._replace(correlated=recipe.correlated)
    recipe = for_tiles(recipe, groups.shape[2:])
    white, mixing = _Whitened(groups, given, target.dtype, plain), None
    if groups.shape[1] > 1:
        mixing = colour.mixings(white.points, groups.shape[2:], white.is_noisy)

    def clean(at: tuple[slice, ...], workers: int) -> Array:
        matrices = None if mixing is None else mixing[at[0]]
        tile = _cleaned(white.tile(at), recipe._replace(workers=workers), matrices)
        tile *= white.units[at[0]]
        return tile

    clean_in_tiles(clean, target, worker_count(recipe.workers))
    for item, marks in white.flats.items():
        np.copyto(target[item], groups[item], "unsafe", where=marks)
