"""Coefficients as traces and as a mosaic."""

import math
from typing import TYPE_CHECKING

import numpy as np

from .._checks import Array
from ..transforms import Coefficients

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _as_real(band: Array) -> Array:
    """Floats, with a complex number's magnitude, and NaN for anything that is not finite."""
    values = (np.abs(band) if band.dtype.kind == "c" else band).astype(np.float64)
    return np.where(np.isfinite(values), values, np.nan)


def _scaled(values: Array, quantile: float) -> Array:
    """`values` over a quantile of their magnitudes, or over the largest if that is zero."""
    sizes = np.abs(values[~np.isnan(values)])
    scale = (np.quantile(sizes, quantile) or sizes.max()) if sizes.size else 0
    return values / (scale or 1)


def draw_traces(c: Coefficients, ax: "Axes") -> None:
    """A line for each band, from coarse at the top to fine."""
    axis = c.plan.axes[0] - len(c.plan.shape)  # from the end: an approximation may have more
    rows = [(f"a{c.level}", c.approx)]
    for level, bands in reversed(list(c.details.items())):
        rows += [(f"d{level}{f'.{m}' * (len(bands) > 1)}", b) for m, b in enumerate(bands, 1)]
    for row, (_, band) in enumerate(rows):
        lines = np.moveaxis(_as_real(band), axis, 0).reshape(band.shape[axis], -1)
        positions = (np.arange(len(lines)) + 0.5) * c.plan.shape[axis] / len(lines) - 0.5
        ax.plot(positions, 0.45 * _scaled(lines, 1) - row, color=f"C{int(row > 0)}", linewidth=0.8)
    ax.set_yticks(-np.arange(len(rows)), [name for name, _ in rows])
    ax.set(xlabel="sample", xlim=(-0.5, c.plan.shape[axis] - 0.5), ylim=(0.5 - len(rows), 0.5))


def _batch_axes(c: Coefficients) -> tuple[int, ...]:
    return tuple(axis for axis in range(len(c.plan.shape)) if axis not in c.plan.axes)


def as_image(c: Coefficients, approx: Array) -> Array:
    """An approximation as an image that runs from 0 to 1."""
    tile = _as_real(approx).mean(axis=_batch_axes(c))
    return _scaled(tile - np.fmin.reduce(tile, axis=None), 1)


def detail_tiles(c: Coefficients, level: int) -> list[Array]:
    """The magnitudes of a level's details as images, with all but the largest below 1."""
    magnitudes = (np.abs(_as_real(band)).mean(axis=_batch_axes(c)) for band in c.details[level])
    return [_scaled(tile, 0.99) for tile in magnitudes]


def nested(picture: Array, levels: list[list[Array]], c: Coefficients) -> Array:
    """`picture` in the corner of each level's tiles in turn, with NaN in the gaps."""
    axes = c.plan.axes
    for tiles in levels:
        side = math.isqrt(len(tiles) + 1)
        grid = np.arange(side * side).reshape(side, side).transpose(np.argsort(axes))
        tiles = [[picture, *tiles][index] for index in grid.ravel()]
        heights = [max(tile.shape[0] for tile in tiles[r * side :][:side]) for r in range(side)]
        widths = [max(tile.shape[1] for tile in tiles[column::side]) for column in range(side)]
        picture = np.full((sum(heights), sum(widths)), np.nan)
        for (row, column), tile in zip(np.ndindex(side, side), tiles, strict=True):
            corner = picture[sum(heights[:row]) :, sum(widths[:column]) :]
            corner[: tile.shape[0], : tile.shape[1]] = tile
    return np.asarray(picture)


def mosaic(c: Coefficients) -> Array:
    """The bands side by side, each scaled to run from 0 to 1."""
    levels = [detail_tiles(c, level) for level in range(c.level, 0, -1)]
    return nested(as_image(c, c.approx), levels, c)
