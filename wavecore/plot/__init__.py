"""Pictures of wavelets and coefficients. They need Matplotlib, and never call ``show``."""

import math
from typing import TYPE_CHECKING

from .._checks import integer_in_range, real_in_range
from .._engine import Coefficients, checked_coefficients, variant_of
from .._engine.inputs import as_integers
from .._lazy import importing
from .._tools.statistics import ByScale
from ..banks.given import WaveletLike, as_bank
from ..continuous import Coherence, Scalogram
from ..continuous._analyses.significance import checked_level
from ..measure._analyticity import as_dual_tree
from ..measure._cascade import cascade, sample
from . import (  # noqa: F401
    _banks,
    _by_scale,
    _dual_tree,
    _layouts,
    _packets,
    _quincunx,
    _scalogram,
    _stationary,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "by_scale",
    "coefficients",
    "functions",
    "orientations",
    "responses",
    "scalogram",
    "spectra",
]

_MAX_TRACES = 512


def _axes(ax: "Axes | None") -> "Axes":
    try:
        with importing:
            from matplotlib.axes import Axes
    except ImportError as error:
        raise ImportError("wavecore.plot needs Matplotlib: pip install matplotlib") from error
    if ax is None:
        with importing:
            import matplotlib.pyplot as plt

        return plt.subplots(layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be a single Matplotlib Axes, or None, got {ax!r}")
    return ax


def functions(
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    dual: bool = False,
    interpolating: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the scaling function and the wavelets of a bank.

    For a quincunx bank they are two images side by side. For a dual tree, draw the two wavelets and
    their envelope. Curves of several banks on one Axes are named in its legend and title.

    Parameters
    ----------
    wavelet, level
        As for `wavecore.cascade`.
    dual : bool, optional
        Draw the functions that analyse, not those that reconstruct.
    interpolating : bool, optional
        Draw the interpolating function and wavelet of an orthogonal bank; or, with `dual`, the dual
        of that function.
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
    bank = as_bank(wavelet)
    if interpolating and dual:
        f, ax = cascade(bank, level, interpolating=True, dual=True), _axes(ax)
        _banks.draw_in_time(ax, bank, True, f.t, {r"$\tilde\phi$": f._duals()[0]})
        return ax
    f, ax = sample(bank, level, interpolating=bool(interpolating), duals=dual), _axes(ax)
    _banks.draw_functions(bank, f.phi_dual is not None, f.t, *f._duals(), ax)
    return ax


def responses(
    wavelet: WaveletLike,
    *,
    dual: bool = False,
    decibels: bool = False,
    channel: int | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the gain of each channel against frequency.

    For a quincunx bank, draw the contours of the low-pass gain, and the ideal diamond. For a dual
    tree, draw the spectrum of its complex wavelet, at frequencies of both signs. Curves of several
    banks on one Axes are named in its legend and title.

    Parameters
    ----------
    wavelet : str or bank
        A name or a bank.
    dual : bool, optional
        Draw the filters that analyse, not those that reconstruct.
    decibels : bool, optional
        Show the gain in dB relative to the largest, down to -100.
    channel : int, optional
        Draw only this one, 0 being the low-pass. For a quincunx bank, 1 gives the high-pass gain.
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
    bank = as_bank(wavelet)
    if channel is not None:
        channel = integer_in_range("channel", channel, 0, bank._channels - 1)
    _banks.draw_responses(bank, dual, decibels, channel, ax := _axes(ax))
    return ax


def spectra(
    wavelet: WaveletLike, *, dual: bool = False, decibels: bool = False, ax: "Axes | None" = None
) -> "Axes":
    """Draw the magnitudes of the Fourier transforms of the scaling function and the wavelets.

    Parameters
    ----------
    wavelet, dual, decibels, ax
        As for `responses`.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import wavecore as wc
    >>> len(wc.plot.spectra("battle3").lines)
    2
    """
    bank, ax = as_bank(wavelet), _axes(ax)
    _banks.draw_spectra(bank, dual, decibels, ax)
    return ax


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
    return ax


def coefficients(c: Coefficients, *, fs: float | None = None, ax: "Axes | None" = None) -> "Axes":
    """Draw coefficients: a trace for each band in one dimension, the usual mosaic in two.

    Coefficients are drawn at their positions in the signal. Each band is scaled on its own, and
    rounding noise is drawn as zero. The mosaic shows the magnitudes of the details, averaged over
    any batch axes; the traces of a batch are drawn over one another.

    Of packets, draw the basis in order of frequency. More than 64 nodes share one image and one
    scale, which in one dimension is the plane of time and frequency.

    Parameters
    ----------
    c : Coefficients
        A transform over one or two axes.
    fs : float, optional
        The sampling rate in Hz of a transform over one axis, to show time in seconds.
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
    >>> wc.plot.coefficients(wc.decompose(np.arange(360), "db2"), fs=360).get_xlabel()
    'time (s)'
    """
    plan = checked_coefficients("c", c).plan
    axes, shape, kind = plan.axes, plan.shape, variant_of(plan) or plan.wavelet
    if len(axes) > 2:
        raise ValueError(f"c must be a transform over one or two axes, got axes {axes}")
    if len(axes) == 1 and math.prod(shape) > _MAX_TRACES * shape[axes[0]]:
        raise ValueError(f"c must have a batch of at most {_MAX_TRACES} lines, got shape {shape}")
    if fs is not None:
        fs = real_in_range("fs", fs, 1e-100, 1e100)
        if len(axes) > 1:
            raise ValueError(f"fs={fs} needs a transform over one axis, got axes {axes}; omit it")
    ax = _axes(ax)
    if len(axes) == 1:
        _layouts.draw_signal(kind, c, fs, ax)
    else:
        _layouts.mosaic_of(kind, c).draw(ax)
    return ax


def by_scale(s: ByScale, *, fs: float | None = None, ax: "Axes | None" = None) -> "Axes":
    """Draw a variance, covariance or correlation against scale, with its intervals.

    Parameters
    ----------
    s : ByScale
        The result of `wavecore.variance` or its like. Each series of a batch gets a line.
    fs : float, optional
        The sampling rate in Hz, to show scales in seconds.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> walk = np.random.default_rng(0).standard_normal(4096).cumsum()
    >>> ax = wc.plot.by_scale(wc.variance(walk, "db2"))
    >>> ax.get_ylabel(), ax.get_yscale()
    ('wavelet variance', 'log')
    """
    if not isinstance(s, ByScale):
        raise TypeError(
            f"s must be the result of variance, covariance or correlation, got {type(s).__name__}"
        )
    if math.prod(batch := s.value.shape[:-1]) > _MAX_TRACES:
        raise ValueError(f"s must be a batch of at most {_MAX_TRACES} series, got shape {batch}")
    fs = None if fs is None else real_in_range("fs", fs, 1e-100, 1e100)
    _by_scale.draw(ax := _axes(ax), s, fs)
    return ax


def scalogram(
    s: Scalogram | Coherence,
    *,
    item: int | tuple[int, ...] | None = None,
    significance: float | None = 0.95,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the power of a continuous transform, or a coherence, over frequency and time.

    The cone, where an end is felt, is pale. Where coherence is significant, arrows show the phase:
    to the right if the signals are in step, and upwards if x leads y by a quarter of a cycle.

    Parameters
    ----------
    s : Scalogram or Coherence
        The result of `wavecore.cwt`, or of ``synchrosqueeze`` or ``coherence``.
    item : int or tuple of int, optional
        Which one of a batch to draw.
    significance : float or None, optional
        The level of the black contours: against red noise, or independent noises for a coherence.
        None draws none, and a synchrosqueezed transform has none.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> t = np.arange(2000) / 500
    >>> ax = wc.plot.scalogram(wc.cwt(np.sin(40 * t**2), fs=500))
    >>> ax.get_ylabel(), ax.get_yscale()
    ('frequency (Hz)', 'log')
    """
    if not isinstance(s, Scalogram | Coherence):
        raise TypeError(f"s must be the result of cwt or of coherence, got {type(s).__name__}")
    batch = s.data.shape[:-2]
    index = (
        (0,) * len(batch) * (math.prod(batch) == 1) if item is None else as_integers("item", item)
    )
    if len(index) != len(batch):
        raise ValueError(
            f"s is a batch of shape {batch}, so item must index each of those axes, got {item!r}"
        )
    for each, count in zip(index, batch, strict=True):
        integer_in_range("item", each, -count, count - 1)
    level = None if significance is None else checked_level(significance)
    _scalogram.draw(ax := _axes(ax), s, index, level)
    return ax
