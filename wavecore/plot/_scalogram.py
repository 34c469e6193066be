"""Pictures over frequency and time."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._checks import Array, Floats
from .._lazy import importing
from ..continuous import Coherence, Scalogram
from ..continuous import significance as noise_power

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMNS = 2000
_ARROWS = 16, 32  # up and across
_DECADES = 3  # of power that the colours span


def _edges(centres: Floats, lone: float) -> Floats:
    """Halfway between rising values, and as far again at the ends."""
    gaps = np.diff(centres) if centres.size > 1 else np.array([lone])
    halves = np.r_[gaps[0], np.diff(centres), -gaps[-1]] / 2
    return np.asarray(np.r_[centres, centres[-1]] - halves)


def _pooled(values: Array, starts: Array) -> Array:
    """The means of runs of columns, so that nothing brief is lost between pixels."""
    return np.asarray(
        np.add.reduceat(values, starts, -1) / np.diff(starts, append=values.shape[-1])
    )


def _draw_cone(ax: "Axes", s: Scalogram | Coherence, low: float, high: float, ends: Floats) -> None:
    frequencies, last = np.geomspace(low, high, 200), (s._setting.length - 1) / s.fs
    felt = np.minimum(s._setting.e_foldings[0] * s.frequencies[0] / frequencies / s.fs, last / 2)
    for end, inner in zip(ends, (felt, last - felt), strict=True):
        ax.fill_betweenx(frequencies, end, inner, color="white", alpha=0.5, linewidth=0, zorder=3)


def _draw_phases(
    ax: "Axes", times: Floats, frequencies: Floats, phases: Array, shown: Array
) -> None:
    rows, columns = (
        np.unique(((np.arange(count) + 0.5) * size / count).astype(int))
        for count, size in zip(_ARROWS, phases.shape, strict=True)
    )
    row, column = np.nonzero(shown[np.ix_(rows, columns)])
    angles = phases[rows[row], columns[column]]
    style: dict[str, Any] = {
        "angles": "uv",
        "pivot": "mid",
        "units": "inches",
        "scale_units": "inches",
    }
    at = times[columns[column]], frequencies[rows[row]]
    ax.quiver(*at, np.cos(angles), np.sin(angles), scale=7, width=0.012, headwidth=4, **style)


def draw(ax: "Axes", s: Scalogram | Coherence, item: tuple[int, ...], level: float | None) -> None:
    """One item, with a contour at the significance `level` unless that is None."""
    with importing:
        from matplotlib.colors import LogNorm, Normalize
        from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    frequencies, order = np.unique(s.frequencies, return_index=True)
    limits = None
    if isinstance(s, Coherence):
        values, label, norm = s.data[item][order], "coherence", Normalize(0, 1)
        limits = None if level is None else s.significance(level)[order, None]
    else:
        values, label = np.abs(s.data[item][order]).astype(float), "power"
        values **= 1 if s._setting.output == "power" else 2
        if level is not None and not s._is_squeezed:
            limits = noise_power(s, level)[item][order, None]

    starts = np.arange(0, values.shape[1], -(-values.shape[1] // _COLUMNS))
    image, times = _pooled(values, starts), _pooled(s.times, starts)
    if isinstance(s, Scalogram):
        top = image[np.isfinite(image)].max(initial=0) or 1
        norm = LogNorm(top / 10**_DECADES, top)
        image = np.maximum(image, top / 10**_DECADES)
    across, up = _edges(times, 1 / s.fs), np.exp(_edges(np.log(frequencies), 0.1))
    mesh = ax.pcolormesh(across, up, image, norm=norm, rasterized=True)
    ax.figure.colorbar(mesh, ax=ax, label=label)
    if limits is not None and min(image.shape) > 1:
        passed = _pooled(values, starts) - limits
        if passed.min() < 0 < passed.max():
            ax.contour(times, frequencies, passed, [0], colors="black", linewidths=0.8)
    if isinstance(s, Coherence):
        shown = values >= (0.5 if limits is None else limits)
        _draw_phases(ax, s.times, frequencies, s.phase[item][order], shown)
    _draw_cone(ax, s, up[0], up[-1], across[[0, -1]])

    xlabel, ylabel = (
        ("sample", "frequency (cycles per sample)") if s.fs == 1 else ("time (s)", "frequency (Hz)")
    )
    ax.set(yscale="log", xlim=across[[0, -1]], ylim=up[[0, -1]], xlabel=xlabel, ylabel=ylabel)
    decades = np.log10(up[-1] / up[0])
    ax.yaxis.set_major_locator(
        LogLocator(subs=(1,) if decades > 3 else (1, 2, 5) if decades > 0.7 else "all")
    )
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.yaxis.set_minor_formatter(NullFormatter())
