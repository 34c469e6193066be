"""Bands over two axes, as the tiles of one image."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from .._checks import Array, Floats
from .._lazy import importing
from ._bands import Band
from ._values import scale_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap

_FONT_POINTS = 7
_BORDER_COLOR = "#f0b030"
_NOT_FINITE_COLOR = "#d03070"


def grays() -> "Colormap":
    """From black to white, with a colour for NaN."""
    with importing:
        from matplotlib import colormaps

    return colormaps["gray"].with_extremes(bad=_NOT_FINITE_COLOR)


def resized(image: Floats, shape: Iterable[int]) -> Floats:
    """Stretch by repeating pixels, and shrink by keeping the largest, so that no peak is lost."""
    for axis, size in enumerate(shape):
        image = np.maximum.reduceat(image, np.arange(size) * image.shape[axis] // size, axis)
    return image


def _first_in_each_pixel(positions: Floats, length: int, pixels: int) -> Array:
    """The index of the first position in each pixel across a signal, or else of the nearest."""
    places = ((positions + 0.5) * pixels / length).round(6)
    nearest = np.searchsorted((places[1:] + places[:-1]) / 2, np.arange(pixels) + 0.5)
    return np.minimum(np.searchsorted(places, np.arange(pixels)), nearest)


def brightness(band: Band) -> Floats:
    """An image from 0 to 1: an approximation's range, or all but the largest details' sizes."""
    if band.is_approx:
        image = band.values.mean(axis=(0, 1))
        image -= np.fmin.reduce(image, axis=None)
        return np.asarray(image / scale_of(image))
    image = np.abs(band.values).mean(axis=(0, 1))
    return np.asarray(image / scale_of(image, 0.99))


def cell_of(frequencies: Floats, shape: tuple[int, ...]) -> Array:
    """The pixels of some frequencies, in an image that runs from 0 to 1/2 along each axis."""
    edges = np.sort(np.abs(frequencies)) * 2 * np.array(shape)[:, None]
    return np.asarray(np.ceil(edges.round(6)), np.intp)


class Mosaic:
    """An image, and the name of each of its cells. A cell is ((top, bottom), (left, right))."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.image = np.zeros(shape)
        self.cells: list[tuple[str, Array]] = []

    def add(self, name: str, tile: Floats, cell: Array) -> None:
        """Fill a cell with a tile of any size. Levels deeper than the image have no pixels."""
        target = self.image[slice(*cell[0]), slice(*cell[1])]
        if target.size:
            target[...] = resized(tile, target.shape)
            self.cells.append((name, cell))

    def place(self, band: Band, lengths: tuple[int, ...], cell: Array) -> None:
        """Fill a cell, which spans a signal of those lengths, with a band at its positions."""
        if not band.values.size:  # an axis was down to one sample
            return
        band = band.within(lengths)
        tile = brightness(band)
        for axis, pixels in enumerate(np.ptp(cell, axis=1)):
            starts = _first_in_each_pixel(band.positions[axis], lengths[axis], pixels)
            tile = np.maximum.reduceat(tile, starts, axis)
        self.add(band.name, tile, cell)

    def draw(self, ax: "Axes") -> None:
        """The image, with a border round each cell, and its name where there is room."""
        with importing:
            from matplotlib.collections import PolyCollection

        ax.imshow(self.image, grays(), vmin=0, vmax=1)
        ax.set_axis_off()
        room = ax.get_position(original=True).transformed(ax.figure.transSubfigure).size
        points_per_pixel = np.divide(room[::-1], self.image.shape).min() * 72 / ax.figure.dpi

        outlines, widths = [], []
        for name, cell in self.cells:
            (top, bottom), (left, right) = cell - 0.5
            height, width = np.ptp(cell, axis=1) * points_per_pixel
            outlines.append([(left, top), (right, top), (right, bottom), (left, bottom)])
            widths.append(min(0.6, min(height, width) / 30))
            if height > 1.5 * _FONT_POINTS and width > 0.6 * _FONT_POINTS * (len(name) + 1):
                _write(ax, name, (left, top))
        borders = PolyCollection(
            outlines, facecolors="none", edgecolors=_BORDER_COLOR, linewidths=widths
        )
        ax.add_collection(borders, autolim=False)


def _write(ax: "Axes", name: str, corner: tuple[float, float]) -> None:
    ax.annotate(
        name,
        corner,
        (2, -2),
        textcoords="offset points",
        color="white",
        fontsize=_FONT_POINTS,
        verticalalignment="top",
        bbox={"facecolor": "black", "alpha": 0.6, "linewidth": 0, "pad": 1},
        in_layout=False,
    )


def by_frequency(bands: list[Band], shape: tuple[int, ...]) -> Mosaic:
    """The usual mosaic, of the signal's shape: each band fills the cell of its frequencies."""
    mosaic = Mosaic(shape)
    for band in bands:
        mosaic.place(band, shape, cell_of(band.frequencies, shape))
    return mosaic
