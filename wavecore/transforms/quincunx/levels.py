"""What all quincunx transforms share: their bands, their levels, and their boundary modes.

Levels come in pairs that share one image size. The first keeps the sites of a chessboard's colour,
and the second those in even rows and columns, which are the next pair's image.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._caches import cached, lazy
from ..._checks import Array, Floats
from ..._engine import location
from ..._engine.contract import (
    Band,
    Direction,
    Outline,
    Request,
    Shape,
    Transform,
    check_size,
    power,
    resized,
)
from ..._engine.integer import extremes
from ...banks.base import PlanarBank

# The levels whose filters are formed in full, and an image that holds them.
_MODEL_LEVELS, _MODEL_SIDE = 6, 256


def _band_shape(level: int, rows: int, columns: int, channel: int) -> tuple[int, int]:
    if level % 2 == 0:
        return (rows + 1 - channel) // 2, (columns + 1 - channel) // 2
    # The rows of a chessboard's colour are of one length only if the board's are even.
    return (1, (rows * columns + 1 - channel) // 2) if columns % 2 else (rows, columns // 2)


@cached()
def _delay(bank: PlanarBank, level: int, channel: int) -> Floats:
    """From a coefficient's site to the centre of its energy, in rows and columns."""
    if level > _MODEL_LEVELS:  # by now each pair of levels adds twice what the last one did
        pairs = -((_MODEL_LEVELS - level) // 2)
        coarse, fine = (_delay(bank, level - 2 * back, channel) for back in (pairs, pairs + 1))
        return coarse + (coarse - fine) * (2.0 ** (pairs + 1) - 2)
    offsets = np.fft.fftfreq(_MODEL_SIDE, 1 / _MODEL_SIDE)
    first, second = np.meshgrid(*[2 * np.pi * offsets / _MODEL_SIDE] * 2, indexing="ij")
    response = np.ones(first.shape, complex)
    for j in range(1, level + 1):
        turned = (first, second) if j % 2 else (first - second, first + second)
        spread = (omega * 2 ** ((j - 1) // 2) for omega in turned)
        response *= bank._planar_responses(*spread, synthesis=False)[channel * (j == level)]
    energy = np.abs(np.fft.ifft2(response)) ** 2
    centre = np.array([offsets @ energy.sum(axis=1), offsets @ energy.sum(axis=0)]) / energy.sum()
    return np.asarray(centre.round(6))


def check_axes(bank: PlanarBank, request: Request) -> None:
    """Refuse anything but images."""
    if len(request.axes) != 2:
        raise ValueError(
            f"axes must name exactly two axes for {bank!r}, got {request.axes}; "
            "pass those of the image, as in axes=(0, 1)"
        )


class QuincunxTransform(Transform):
    """By default the levels stop before a side is shorter than `reach`."""

    def __init__(
        self, bank: PlanarBank, mode: str, reach: int, request: Request, shape: tuple[int, ...]
    ) -> None:
        super().__init__(request, shape)
        self._bank, self.mode, self._reach = bank, mode, reach
        rows, columns = shape[request.axes[0]], shape[request.axes[1]]
        self.level = self._default_level(shape) if request.level is None else request.level
        self._check_level(min(rows, columns))
        self.image_sizes = self._image_sizes(shape, self.level)

        batch, samples = math.prod(shape) // (rows * columns), rows * columns
        for level in range(1, self.level + 1, 2):
            samples += math.prod(self.image_sizes[level]) - rows * columns
            rows, columns = _band_shape(2, *self.image_sizes[level], 0)
        self.size = batch * samples
        check_size(shape, request.dtype, self.size)

    def _default_level(self, shape: Shape) -> int:
        pairs = 0
        while all(shape[axis] >= self._reach << (pairs + 1) for axis in self._axes_from_end):
            pairs += 1
        return 2 * pairs

    def _image_sizes(self, shape: Shape, levels: int) -> dict[int, tuple[int, int]]:
        """The size of each level's image. Folding keeps every sample; wrapping pads odd sides."""
        sizes, (rows, columns) = {}, (shape[axis] for axis in self._axes_from_end)
        for level in range(1, levels + 1):
            if level % 2 and self.mode != "folded":
                rows, columns = (rows + 1) // 2 * 2, (columns + 1) // 2 * 2
            sizes[level] = rows, columns
            if level % 2 == 0:
                rows, columns = _band_shape(level, rows, columns, 0)
        return sizes

    def outline(self, shape: Shape, level: int | None) -> Outline:
        """One band for each level."""
        level = self._default_level(shape) if level is None else level
        axes, approx, details = self._axes_from_end, shape, []
        for j, size in self._image_sizes(shape, level).items():
            approx, band = (resized(shape, axes, _band_shape(j, *size, c)) for c in (0, 1))
            details.append([band])
        return Outline(approx, details)

    @lazy
    def _approx_shapes(self) -> dict[int, tuple[int, int]]:
        first, second = self._request.axes
        shapes = {level: _band_shape(level, *size, 0) for level, size in self.image_sizes.items()}
        return {0: (self.shape[first], self.shape[second])} | shapes

    @lazy
    def _bands(self) -> dict[int, Band]:
        """The details by level, and the approximation as level 0."""
        bands, start, shape = {}, 0, list(self.shape)
        first, second = self._request.axes
        for level in (0, *range(self.level, 0, -1)):
            shape[first], shape[second] = (
                _band_shape(level, *self.image_sizes[level], 1)
                if level
                else self._approx_shapes[self.level]
            )
            bands[level] = Band(start, start := start + math.prod(shape), tuple(shape))
        return bands

    @property
    def approx(self) -> Band:
        """It is stored first, and then the details from coarse to fine."""
        return self._bands[0]

    def magnification_bound(self) -> float:
        """That of each level in turn."""
        return power(self._bank._conditioning, self.level)

    def _check_level(self, shortest: int) -> None:
        level, deepest = self.level, 2 * (shortest - 1).bit_length()
        if self.mode == "folded" and level > deepest:
            raise ValueError(
                f"level={level} is too deep for a side of {shortest} samples: in mode 'folded' "
                f"each pair of levels needs at least 2, so the deepest level possible is {deepest}"
                "; check that axes= names those of the image"
            )

    def details(self, level: int) -> Iterator[Band]:
        """The one detail band of `level`."""
        yield self._bands[level]

    def positions(self, level: int, band: int, axis: int) -> Floats:
        """An image of the band's shape: its sites, moved by the delay of its filters."""
        which, step = self._request.axes.index(axis), 2.0 ** (max(level - 1, 0) // 2)
        size = self.image_sizes.get(level, self._approx_shapes[0])
        sites = np.indices(size)
        if level % 2:
            sites = sites[:, sites.sum(axis=0) % 2 == band].reshape(2, *_band_shape(1, *size, band))
        elif level:
            sites = sites[:, band::2, band::2]
        grid = step * sites[which]
        if self.mode == "periodization":  # a bank that folds is symmetric, and has no delay
            grid += _delay(self._bank, level, band)[which]
            grid = location.wrapped(grid, self.shape[axis], step * size[which])
        return np.asarray(grid.transpose(np.argsort(self._request.axes)))

    def frequencies(self, level: int) -> Floats:
        """The bands are rings, so there is one pair of edges: their distances from zero."""
        inner, outer = 0.5 * 2 ** (-level / 2), 0.5 * 2 ** ((1 - level) / 2)
        return np.array([[[0, inner]], [[inner, outer]]])

    def run_measuring(
        self, direction: Direction, dtype: np.dtype[Any], source: Array, out: Array, workers: int
    ) -> tuple[int, int]:
        """A signal that is read needs no copy to be measured."""
        if direction.merges:
            return super().run_measuring(direction, dtype, source, out, workers)
        self.run(direction, dtype, source, out, workers)
        return extremes(source)
