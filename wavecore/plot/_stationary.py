"""The mosaic of a stationary transform, whose bands are all of one size."""

import math

import numpy as np

from .._engine import Coefficients
from ..transforms.stationary import Stationary
from ._bands import bands_of, lengths_of
from ._layouts import mosaic_of
from ._mosaic import Mosaic

_MAX_TILE_SIDE = 1024


@mosaic_of.register
def _(kind: Stationary, c: Coefficients) -> Mosaic:
    """A column for each level from coarse to fine, after an approximation of their full height."""
    shape = lengths_of(c)
    approx, *details = bands_of(c)
    sides = -(-np.array(shape)[:, None] // math.ceil(max(shape) / _MAX_TILE_SIDE))
    rows = 3 if details else 1
    mosaic = Mosaic(tuple(sides[:, 0] * (rows, rows + c.level)))
    mosaic.place(approx, shape, sides * [0, rows])
    for index, band in enumerate(details):
        corner = np.array([[index % rows], [rows + index // rows]])
        mosaic.place(band, shape, sides * (corner + [0, 1]))
    return mosaic
