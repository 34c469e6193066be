"""The pictures of a quincunx bank, which are two-dimensional."""

from typing import TYPE_CHECKING

import numpy as np

from .._checks import Array, Floats
from ..banks.base import PlanarBank
from ..transforms import Coefficients
from ..transforms.quincunx import QuincunxTransform
from ._bands import as_image, detail_tiles

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GRID = 128
_FLOOR_DB = -60


def draw_functions(t: Floats, phi: Floats, psi: Floats, mark: str, ax: "Axes") -> None:
    """Phi and psi side by side, each relative to its peak, cropped to where they show."""
    images = np.array([f / np.abs(f).max() for f in (phi, psi)])
    radius = np.ceil(np.abs(t[np.argwhere(np.abs(images) > 0.01)[:, 1:]]).max(initial=1))
    shown = np.flatnonzero(np.abs(t) <= radius)
    picture = np.hstack([image[np.ix_(shown, shown)] for image in images])
    ax.imshow(
        picture, cmap="RdBu_r", vmin=-1, vmax=1, extent=(-radius, 3 * radius, radius, -radius)
    )
    ax.set_xticks([0, 2 * radius], [rf"${mark}\phi$", rf"${mark}\psi$"])
    ax.set_ylabel("t")


def draw_response(bank: PlanarBank, dual: bool, decibels: bool, ax: "Axes") -> None:
    """The contours of a low-pass filter's gain, under the edge of the ideal pass band."""
    omega = np.linspace(-np.pi, np.pi, _GRID + 1)
    gain = np.abs(bank._planar_responses(omega[:, None], omega, synthesis=not dual)[0])
    if decibels:
        gain = 20 * np.log10(np.maximum(gain / gain.max(), 10 ** (_FLOOR_DB / 20)))
    contours = ax.contourf(omega, omega, gain, 10)
    ax.figure.colorbar(contours, ax=ax, label="gain (dB)" if decibels else "gain", shrink=0.8)
    ax.plot(
        np.pi * np.array([0, 1, 0, -1, 0]), np.pi * np.array([1, 0, -1, 0, 1]), "w--", linewidth=0.8
    )
    ax.set(aspect="equal", ylabel=r"$\omega_1$")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_ticks([-np.pi, 0, np.pi], [r"$-\pi$", "0", r"$\pi$"])


def _in_rows(tile: Array, rows: int, columns: int, channel: int) -> Array:
    """The band of an odd level with each site in its own row, and NaN where a row is short."""
    i, j = np.nonzero(np.add.outer(range(rows), range(columns)) % 2 == channel)
    image = np.full((rows, (columns + 1) // 2), np.nan)
    image[i, j // 2] = tile.ravel()
    return image


def mosaic(c: Coefficients) -> Array:
    """An odd level's details lie to the right of the coarser bands, and an even level's below."""
    transform = c.plan._transform
    assert isinstance(transform, QuincunxTransform)
    order = np.argsort(np.argsort(c.plan.axes))
    picture = as_image(c, c.approx).transpose(order)
    if c.level % 2:
        picture = _in_rows(picture, *transform.image_sizes[c.level], 0)
    for level in range(c.level, 0, -1):
        tile, axis = detail_tiles(c, level)[0].transpose(order), level % 2
        parts = [picture, _in_rows(tile, *transform.image_sizes[level], 1) if axis else tile]
        across = max(part.shape[1 - axis] for part in parts)
        gaps = [np.roll([(0, 0), (0, across - part.shape[1 - axis])], axis, 0) for part in parts]
        padded = [
            np.pad(part, gap, constant_values=np.nan) for part, gap in zip(parts, gaps, strict=True)
        ]
        picture = np.concatenate(padded, axis)
    return picture.transpose(order)
