"""The pictures of a dual tree, whose wavelets are complex."""

from typing import TYPE_CHECKING

import numpy as np

from .._checks import Array, Floats
from ..banks import DualTreeBank
from ..measure._analyticity import complex_spectrum
from ..transforms import Coefficients, decompose, reconstruct
from ._bands import as_image, detail_tiles, nested

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The direction of each band's frequencies, in degrees from the last axis towards the first.
_ANGLES = (15, -15, 75, -75, 45, -45)
_LEVEL = 4
_VISIBLE = 0.05


def curves(psi: Array, mark: str) -> dict[str, Floats]:
    """The pair and its envelope, by label."""
    symbol = rf"{mark}\psi"
    return {f"${symbol}_h$": psi.real, f"${symbol}_g$": psi.imag, "envelope": np.abs(psi)}


def spectrum(bank: DualTreeBank, dual: bool) -> tuple[Floats, Floats]:
    """Frequencies of both signs, and the magnitude of the complex wavelet's spectrum there."""
    omega = np.linspace(-8 * np.pi, 8 * np.pi, 2049)
    return omega, np.abs(complex_spectrum(bank, omega, dual))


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


def mosaic(c: Coefficients) -> Array:
    """The usual mosaic for each choice of signs, side by side, with one tree's approximation."""
    if c.level == 0:
        return as_image(c, c.approx)
    levels = [detail_tiles(c, level) for level in range(c.level, 0, -1)]
    signs = len(levels[0]) // 3
    return np.hstack(
        [
            nested(as_image(c, c.approx[sign]), [tiles[sign::signs] for tiles in levels], c)
            for sign in range(signs)
        ]
    )
