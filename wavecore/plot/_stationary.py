"""The mosaics of undecimated transforms, whose bands are all of one size."""

import math

import numpy as np

from .._checks import Array
from .._engine import Coefficients
from ..transforms.starlet import Starlet
from ..transforms.stationary import Stationary
from ._bands import bands_of, lengths_of
from ._layouts import mosaic_of
from ._mosaic import Mosaic

_MAX_TILE_SIDE = 1024


def _tile_sides(shape: tuple[int, ...]) -> Array:
    """As a column, in pixels."""
    step = math.ceil(max(shape) / _MAX_TILE_SIDE)
    return np.array([[-(-length // step)] for length in shape])


@mosaic_of.register
def _(kind: Starlet, c: Coefficients) -> Mosaic:
    """A grid, read as text is: the approximation, then from coarse to fine."""
    shape, bands = lengths_of(c), bands_of(c)
    sides, columns = _tile_sides(shape), math.ceil(math.sqrt(len(bands)))
    mosaic = Mosaic(tuple(sides[:, 0] * (math.ceil(len(bands) / columns), columns)))
    for index, band in enumerate(bands):
        mosaic.place(band, shape, sides * np.add.outer(divmod(index, columns), [0, 1]))
    return mosaic


@mosaic_of.register
def _(kind: Stationary, c: Coefficients) -> Mosaic:
    """A column for each level from coarse to fine, after an approximation of their full height."""
    shape = lengths_of(c)
    approx, *details = bands_of(c)
    sides = _tile_sides(shape)
    rows = 3 if details else 1
    mosaic = Mosaic(tuple(sides[:, 0] * (rows, rows + c.level)))
    mosaic.place(approx, shape, sides * [0, rows])
    for index, band in enumerate(details):
        corner = np.array([[index % rows], [rows + index // rows]])
        mosaic.place(band, shape, sides * (corner + [0, 1]))
    return mosaic
