"""Pictures of wavelets and coefficients. They need Matplotlib, and never call ``show``."""

import math
from typing import TYPE_CHECKING

import numpy as np

from . import measure
from ._checks import Array
from .catalog import WaveletLike, as_bank
from .transforms import Coefficients
from .transforms.cascade import sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["coefficients", "functions", "responses"]

_LEGEND_ENTRIES = 10
_FLOOR_DB = -100
_MAX_TRACES = 512


def _axes(ax: "Axes | None") -> "Axes":
    try:
        from matplotlib.axes import Axes
    except ImportError as error:
        raise ImportError("wavecore.plot needs Matplotlib: pip install matplotlib") from error
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be a single Matplotlib Axes, or None, got {ax!r}")
    return ax


def _label(ax: "Axes", wavelet: WaveletLike, xlabel: str) -> "Axes":
    ax.set(title=as_bank(wavelet).name or "", xlabel=xlabel)
    if len(ax.get_legend_handles_labels()[0]) <= _LEGEND_ENTRIES:
        ax.legend(framealpha=0.9, edgecolor="none")
    return ax


def functions(
    wavelet: WaveletLike, level: int | None = None, *, dual: bool = False, ax: "Axes | None" = None
) -> "Axes":
    """Draw the scaling function and the wavelets of a bank.

    Parameters
    ----------
    wavelet, level
        As for `wavecore.cascade`.
    dual : bool, optional
        Draw the functions that analyse, not those that reconstruct.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.plot.functions("db4").get_title()
    'db4'
    """
    f = sample(as_bank(wavelet), level, duals=dual)
    phi, psi, mark = f.phi, f.psi, ""
    if dual and f.phi_dual is not None and f.psi_dual is not None:
        phi, psi, mark = f.phi_dual, f.psi_dual, r"\tilde"
    curves = np.vstack([phi, psi])
    indices = [""] if psi.ndim == 1 else [f"_{{{m}}}" for m in range(1, len(curves))]
    symbols = [rf"${mark}\phi$", *(rf"${mark}\psi{index}$" for index in indices)]

    ax = _axes(ax)
    for curve, symbol in zip(curves, symbols, strict=True):
        ax.plot(f.t, curve, label=symbol, linewidth=1.2)
    heights = np.abs(curves).max(axis=0)
    first, last = f.t[heights > 2e-3 * heights.max()][[0, -1]]
    ax.set_xlim(math.floor(first) - 0.1, math.ceil(last) + 0.1)
    return _label(ax, wavelet, "t")


def responses(
    wavelet: WaveletLike, *, dual: bool = False, decibels: bool = False, ax: "Axes | None" = None
) -> "Axes":
    """Draw the gain of each channel against frequency.

    Parameters
    ----------
    wavelet : str or bank
        A name or a bank.
    dual : bool, optional
        Draw the filters that analyse, not those that reconstruct.
    decibels : bool, optional
        Show the gain in dB relative to the largest, down to -100.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import wavecore as wc
    >>> len(wc.plot.responses("meyer").lines)
    2
    """
    omega, values = measure.frequency_response(wavelet, 2049, dual=dual)
    gains = np.abs(values)
    if decibels:
        gains = 20 * np.log10(np.maximum(gains / gains.max(), np.finfo(float).eps))
    names = ["low", "high"] if len(gains) == 2 else [str(m) for m in range(len(gains))]

    ax = _axes(ax)
    for gain, name in zip(gains, names, strict=True):
        ax.plot(omega, gain, label=name, linewidth=1.2)
    ax.set(xlim=(0, np.pi), ylabel="gain (dB)" if decibels else "gain")
    ax.set_xticks([0, np.pi / 2, np.pi], ["0", r"$\pi/2$", r"$\pi$"])
    if decibels:
        ax.set_ylim(_FLOOR_DB, 5)
    return _label(ax, wavelet, "frequency (radians per sample)")


def _as_real(band: Array) -> Array:
    """Floats, with a complex number's magnitude, and NaN for anything that is not finite."""
    values = (np.abs(band) if band.dtype.kind == "c" else band).astype(np.float64)
    return np.where(np.isfinite(values), values, np.nan)


def _scaled(values: Array, quantile: float) -> Array:
    """`values` over a quantile of their magnitudes, or over the largest if that is zero."""
    sizes = np.abs(values[~np.isnan(values)])
    scale = (np.quantile(sizes, quantile) or sizes.max()) if sizes.size else 0
    return values / (scale or 1)


def _draw_traces(c: Coefficients, ax: "Axes") -> None:
    axis = c.plan.axes[0]
    rows = [(f"a{c.level}", c.approx)]
    for level, bands in reversed(list(c.details.items())):
        rows += [(f"d{level}{f'.{m}' * (len(bands) > 1)}", b) for m, b in enumerate(bands, 1)]
    for row, (_, band) in enumerate(rows):
        lines = np.moveaxis(_as_real(band), axis, 0).reshape(band.shape[axis], -1)
        positions = (np.arange(len(lines)) + 0.5) * c.plan.shape[axis] / len(lines) - 0.5
        ax.plot(positions, 0.45 * _scaled(lines, 1) - row, color=f"C{int(row > 0)}", linewidth=0.8)
    ax.set_yticks(-np.arange(len(rows)), [name for name, _ in rows])
    ax.set(xlabel="sample", xlim=(-0.5, c.plan.shape[axis] - 0.5), ylim=(0.5 - len(rows), 0.5))


def _mosaic(c: Coefficients) -> Array:
    """The bands side by side, each scaled to run from 0 to 1, with NaN in the gaps."""
    axes = c.plan.axes
    batch = tuple(axis for axis in range(c.approx.ndim) if axis not in axes)
    picture = _as_real(c.approx).mean(axis=batch)
    picture = _scaled(picture - np.fmin.reduce(picture, axis=None), 1)
    for level in range(c.level, 0, -1):
        tiles = [
            _scaled(np.abs(_as_real(band)).mean(axis=batch), 0.99) for band in c.details[level]
        ]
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


def coefficients(c: Coefficients, *, ax: "Axes | None" = None) -> "Axes":
    """Draw coefficients: a trace for each band in one dimension, the usual mosaic in two.

    Each band is scaled on its own. The mosaic shows the magnitudes of the details, averaged over
    any batch axes; the traces of a batch are drawn over one another.

    Parameters
    ----------
    c : Coefficients
        A transform over one or two axes.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> ax = wc.plot.coefficients(wc.decompose(np.eye(64), "haar", level=3))
    >>> ax.images[0].get_array().shape
    (64, 64)
    """
    if not isinstance(c, Coefficients):
        raise TypeError(
            f"c must be the Coefficients that decompose returns, got {type(c).__name__}"
        )
    axes, shape = c.plan.axes, c.plan.shape
    if len(axes) > 2:
        raise ValueError(f"c must be a transform over one or two axes, got axes {axes}")
    if len(axes) == 1 and math.prod(shape) > _MAX_TRACES * shape[axes[0]]:
        raise ValueError(f"c must have a batch of at most {_MAX_TRACES} lines, got shape {shape}")
    ax = _axes(ax)
    if len(axes) == 1:
        _draw_traces(c, ax)
    else:
        ax.imshow(_mosaic(c), cmap="gray", vmin=0, vmax=1)
        ax.set_axis_off()
    return ax
