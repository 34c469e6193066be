"""The pictures of a dual tree, whose wavelets are complex."""

from typing import TYPE_CHECKING

import numpy as np

from .._checks import Array, Floats
from .._engine import Coefficients, decompose, reconstruct
from ..banks import DualTreeBank
from ..measure import spectra
from ._bands import bands_of, lengths_of
from ._banks import draw_functions, draw_in_frequency, draw_in_time, draw_responses, tilde
from ._layouts import mosaic_of
from ._mosaic import Mosaic, by_frequency, cell_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The direction of each band's frequencies, in degrees from the last axis towards the first.
_ANGLES = (15, -15, 75, -75, 45, -45)
_LEVEL = 4
_VISIBLE = 0.05


@draw_functions.register(DualTreeBank)
def _(bank: DualTreeBank, dual: bool, t: Floats, phi: Array, psi: Array, ax: "Axes") -> None:
    """The pair of wavelets and their envelope."""
    symbol = rf"{tilde(dual)}\psi"
    curves = {f"${symbol}_h$": psi.real, f"${symbol}_g$": psi.imag, "envelope": np.abs(psi)}
    draw_in_time(ax, bank, dual, t, curves)


@draw_responses.register(DualTreeBank)
def _(bank: DualTreeBank, dual: bool, decibels: bool, channel: int | None, ax: "Axes") -> None:
    """The spectrum of the complex wavelet, at frequencies of both signs."""
    omega, phi, psi = spectra(bank, 2049, dual=dual)
    symbol, values = (r"\Phi", phi) if channel == 0 else (r"\Psi", psi)
    draw_in_frequency(ax, bank, dual, omega, {f"$|{symbol}_h + j{symbol}_g|$": values}, decibels)


def _wavelet(c: Coefficients, band: int, value: complex) -> Array:
    c.data = 0
    c.details[_LEVEL][band][(len(c.approx[0]) // 2,) * 2] = value
    return reconstruct(c)


def draw_orientations(bank: DualTreeBank, ax: "Axes") -> None:
    """A column for each band by rising angle: the real part, the imaginary part, the envelope."""
    c = decompose(np.zeros((16 << _LEVEL,) * 2), bank, _LEVEL)
    order = np.argsort(_ANGLES)
    wavelets = np.array([_wavelet(c, band, 1) + 1j * _wavelet(c, band, 1j) for band in order])
    wavelets /= np.abs(wavelets).max(axis=(1, 2), keepdims=True)
    visible = np.argwhere(np.abs(wavelets) > _VISIBLE)[:, 1:]
    shown = slice(visible.min(), visible.max() + 1)
    wavelets = wavelets[:, shown, shown]
    picture = np.block([list(wavelets.real), list(wavelets.imag), list(np.abs(wavelets))])
    ax.imshow(picture, cmap="RdBu_r", vmin=-1, vmax=1, extent=(-0.5, 5.5, 2.5, -0.5))
    ax.set_xticks(range(6), [f"{band}: {_ANGLES[band]}°" for band in order])
    ax.set_yticks(range(3), ["real", "imaginary", "envelope"])
    ax.set(title=bank.name or "", xlabel="band")


@mosaic_of.register
def _(bank: DualTreeBank, c: Coefficients) -> Mosaic:
    """The usual mosaic for each choice of signs, side by side, with one tree's approximation."""
    shape, (approx, *details) = lengths_of(c), bands_of(c)
    if not details:
        return by_frequency([approx], shape)
    signs = len(c.details[1]) // 3
    if 3 * signs == len(_ANGLES):
        details = [
            band._replace(name=f"d{c.level - index // 6} {_ANGLES[index % 6]}°")
            for index, band in enumerate(details)
        ]
    mosaic = Mosaic((shape[0], signs * shape[1]))
    for sign in range(signs):
        for band in [approx._replace(values=approx.values[[sign]]), *details[sign::signs]]:
            cell = cell_of(band.frequencies, shape) + [[0], [sign * shape[1]]]
            mosaic.place(band, shape, cell)
    return mosaic
