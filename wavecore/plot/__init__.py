"""Pictures of wavelets and coefficients. They need Matplotlib, and never call ``show``."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from .. import measure
from .._checks import Array
from ..banks import Bank, DualTreeBank
from ..banks.base import PlanarBank
from ..catalog import WaveletLike, as_bank
from ..measure._analyticity import as_dual_tree
from ..transforms import Coefficients, kinds  # noqa: F401
from ..transforms.cascade import sample
from ..transforms.coefficients import checked_coefficients
from . import _bands, _dual_tree, _quincunx

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["coefficients", "functions", "orientations", "responses"]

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
    if 0 < len(ax.get_legend_handles_labels()[0]) <= _LEGEND_ENTRIES:
        ax.legend(framealpha=0.9, edgecolor="none")
    return ax


def _curves(phi: Array, psi: Array, mark: str) -> dict[str, Array]:
    indices = [""] if psi.ndim == 1 else [f"_{{{m}}}" for m in range(1, len(psi) + 1)]
    symbols = [rf"${mark}\phi$", *(rf"${mark}\psi{index}$" for index in indices)]
    return dict(zip(symbols, np.vstack([phi, psi]), strict=True))


def functions(
    wavelet: WaveletLike, level: int | None = None, *, dual: bool = False, ax: "Axes | None" = None
) -> "Axes":
    """Draw the scaling function and the wavelets of a bank.

    For a quincunx bank they are two images side by side. For a dual tree, draw the two wavelets and
    their envelope.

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
    phi, psi = f._duals()
    mark = "" if f.phi_dual is None else r"\tilde"
    if phi.ndim == 2:
        ax = _axes(ax)
        _quincunx.draw_functions(f.t, phi, psi, mark, ax)
        return _label(ax, wavelet, "")
    curves = _dual_tree.curves(psi, mark) if psi.dtype.kind == "c" else _curves(phi, psi, mark)

    ax = _axes(ax)
    for symbol, curve in curves.items():
        ax.plot(f.t, curve, label=symbol, linewidth=1.2)
    heights = np.abs(list(curves.values())).max(axis=0)
    first, last = f.t[heights > 2e-3 * heights.max()][[0, -1]]
    ax.set_xlim(math.floor(first) - 0.1, math.ceil(last) + 0.1)
    return _label(ax, wavelet, "t")


def responses(
    wavelet: WaveletLike, *, dual: bool = False, decibels: bool = False, ax: "Axes | None" = None
) -> "Axes":
    """Draw the gain of each channel against frequency.

    For a quincunx bank, draw the contours of the low-pass gain, and the ideal diamond. For a dual
    tree, draw the spectrum of its complex wavelet, at frequencies of both signs.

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
    if isinstance(bank := as_bank(wavelet), PlanarBank):
        ax = _axes(ax)
        _quincunx.draw_response(bank, dual, decibels, ax)
        return _label(ax, bank, r"$\omega_2$")
    if isinstance(bank, DualTreeBank):
        omega, gain = _dual_tree.spectrum(bank, dual)
        gains, names, unit = gain[None], [r"$|\Psi_h + j\Psi_g|$"], "unit of t"
        ticks = {np.pi * k: rf"${k}\pi$" if k else "0" for k in range(-8, 9, 4)}
    else:
        omega, values = measure.frequency_response(bank, 2049, dual=dual)
        gains, unit = np.abs(values), "sample"
        names = ["low", "high"] if len(gains) == 2 else [str(m) for m in range(len(gains))]
        ticks = {0: "0", np.pi / 2: r"$\pi/2$", np.pi: r"$\pi$"}
    if decibels:
        gains = 20 * np.log10(np.maximum(gains / gains.max(), np.finfo(float).eps))

    ax = _axes(ax)
    for gain, name in zip(gains, names, strict=True):
        ax.plot(omega, gain, label=name, linewidth=1.2)
    ax.set(xlim=omega[[0, -1]], ylabel="gain (dB)" if decibels else "gain")
    ax.set_xticks(list(ticks), list(ticks.values()))
    if decibels:
        ax.set_ylim(_FLOOR_DB, 5)
    return _label(ax, wavelet, f"frequency (radians per {unit})")


def orientations(wavelet: WaveletLike, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the six two-dimensional wavelets of a dual tree, each with its band's index and angle.

    Parameters
    ----------
    wavelet : str or DualTreeBank
        A name or a bank.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import wavecore as wc
    >>> wc.plot.orientations("hilbert").get_xticklabels()[4].get_text()
    '4: 45°'
    """
    bank, ax = as_dual_tree(wavelet), _axes(ax)
    _dual_tree.draw_orientations(bank, ax)
    return _label(ax, bank, "band")


def _mosaic(bank: Bank) -> Callable[[Coefficients], Array]:
    if isinstance(bank, PlanarBank):
        return _quincunx.mosaic
    return _dual_tree.mosaic if isinstance(bank, DualTreeBank) else _bands.mosaic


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
    if checked_coefficients("c", c).plan._variant and len(c.plan.axes) > 1:
        raise ValueError(f"c must come from decompose to be drawn as a mosaic, got {c!r}")
    axes, shape = c.plan.axes, c.plan.shape
    if len(axes) > 2:
        raise ValueError(f"c must be a transform over one or two axes, got axes {axes}")
    if len(axes) == 1 and math.prod(shape) > _MAX_TRACES * shape[axes[0]]:
        raise ValueError(f"c must have a batch of at most {_MAX_TRACES} lines, got shape {shape}")
    ax = _axes(ax)
    if len(axes) == 1:
        _bands.draw_traces(c, ax)
    else:
        ax.imshow(_mosaic(c.plan.wavelet)(c), cmap="gray", vmin=0, vmax=1)
        ax.set_axis_off()
    return ax
