"""The pictures of a quincunx bank, which are two-dimensional."""

from typing import TYPE_CHECKING

import numpy as np

from .._checks import Array, Floats
from .._engine import Coefficients
from ..banks.base import PlanarBank
from ..measure import spectra
from ._bands import Band, bands_of, lengths_of
from ._banks import draw_functions, draw_responses, draw_spectra, tilde
from ._layouts import mosaic_of
from ._mosaic import Mosaic, brightness

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GRID = 128
_FLOOR_DB = -60


@draw_functions.register(PlanarBank)
def _(bank: PlanarBank, dual: bool, t: Floats, phi: Array, psi: Array, ax: "Axes") -> None:
    """Phi and psi side by side, each relative to its peak, cropped to where they show."""
    images = np.array([f / np.abs(f).max() for f in (phi, psi)])
    radius = np.ceil(np.abs(t[np.argwhere(np.abs(images) > 0.01)[:, 1:]]).max(initial=1))
    shown = np.flatnonzero(np.abs(t) <= radius)
    picture = np.hstack([image[np.ix_(shown, shown)] for image in images])
    ax.imshow(
        picture, cmap="RdBu_r", vmin=-1, vmax=1, extent=(-radius, 3 * radius, radius, -radius)
    )
    ax.set_xticks([0, 2 * radius], [rf"${tilde(dual)}\phi$", rf"${tilde(dual)}\psi$"])
    ax.set(title=bank.name or "", xlabel="", ylabel="t")


def _in_decibels(gain: Floats) -> Floats:
    return np.asarray(20 * np.log10(np.maximum(gain / gain.max(), 10 ** (_FLOOR_DB / 20))))


@draw_spectra.register(PlanarBank)
def _(bank: PlanarBank, dual: bool, decibels: bool, ax: "Axes") -> None:
    """Those of phi and psi side by side."""
    reach = 4 * np.pi
    picture = np.abs(np.hstack(spectra(bank, np.linspace(-reach, reach, _GRID + 1), dual=dual)[1:]))
    extent = -reach, 3 * reach, reach, -reach
    image = ax.imshow(_in_decibels(picture) if decibels else picture, extent=extent)
    ax.figure.colorbar(image, ax=ax, label="gain (dB)" if decibels else "gain", shrink=0.8)
    ax.set_xticks([0, 2 * reach], [rf"${tilde(dual)}\phi$", rf"${tilde(dual)}\psi$"])
    ax.set_yticks([-reach, 0, reach], [r"$-4\pi$", "0", r"$4\pi$"])
    ax.set(title=bank.name or "", ylabel=r"$\omega_1$")


@draw_responses.register(PlanarBank)
def _(bank: PlanarBank, dual: bool, decibels: bool, channel: int | None, ax: "Axes") -> None:
    """The contours of one filter's gain, under the edge of the ideal pass band."""
    omega = np.linspace(-np.pi, np.pi, _GRID + 1)
    gain = np.abs(bank._planar_responses(omega[:, None], omega, synthesis=not dual)[channel or 0])
    gain = _in_decibels(gain) if decibels else gain
    contours = ax.contourf(omega, omega, gain, 10)
    ax.figure.colorbar(contours, ax=ax, label="gain (dB)" if decibels else "gain", shrink=0.8)
    ax.plot(
        np.pi * np.array([0, 1, 0, -1, 0]), np.pi * np.array([1, 0, -1, 0, 1]), "w--", linewidth=0.8
    )
    ax.set(title=bank.name or "", aspect="equal", xlabel=r"$\omega_2$", ylabel=r"$\omega_1$")
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_ticks([-np.pi, 0, np.pi], [r"$-\pi$", "0", r"$\pi$"])


def _in_rows(values: Floats, *positions: Floats) -> Floats:
    """Values on a chessboard's colour, each in its site's row. A short row's end repeats."""
    rows, columns = (np.unique(sites.ravel(), return_inverse=True)[1] for sites in positions)
    tile = np.zeros((rows.max() + 1, columns.max() // 2 + 2))
    tile[rows, columns // 2 + 1] = values.ravel()
    tile[rows, columns // 2] = values.ravel()
    return tile[:, :-1]


def _tile(c: Coefficients, band: Band, level: int) -> Floats:
    """Folded sites are in order, but maybe in one line. Others are nearly a grid, but may wrap."""
    rows, columns = band.positions
    if c.plan.mode != "folded":
        return brightness(band._replace(positions=[rows[:, 0], columns[0]]).within(lengths_of(c)))
    if level % 2 == 0:
        return brightness(band)
    if c.plan.axes[0] < c.plan.axes[1]:
        return _in_rows(brightness(band), rows, columns)
    return _in_rows(brightness(band), columns, rows).T


@mosaic_of.register
def _(bank: PlanarBank, c: Coefficients) -> Mosaic:
    """Odd levels halve what is left along the plan's second axis, and even ones its first."""
    approx, *details = bands_of(c)
    mosaic = Mosaic(lengths_of(c))
    rest = np.array([(0, side) for side in mosaic.image.shape])
    for level, band in enumerate(reversed(details), 1):
        axis, cell = np.argsort(c.plan.axes)[level % 2], rest.copy()
        rest[axis, 1] = cell[axis, 0] = (rest[axis, 1] + 1) // 2
        mosaic.add(band.name, _tile(c, band, level), cell)
    mosaic.add(approx.name, _tile(c, approx, c.level), rest)
    return mosaic
