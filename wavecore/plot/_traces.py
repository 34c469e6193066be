"""Bands over one axis, as a row of lines for each."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ._bands import Band
from ._values import median, scale_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_LABELS = 32


def label_time(ax: "Axes", length: int, fs: float | None) -> None:
    """Make the x axis span the signal, in samples or in seconds."""
    limits = np.array([-0.5, length - 0.5]) / (fs or 1)
    ax.set(xlabel="sample" if fs is None else "time (s)", xlim=limits)


def draw_traces(bands: list[Band], length: int, fs: float | None, ax: "Axes") -> None:
    """The bands from the top down, each on its own scale. An approximation is about its median."""
    bands = [band for band in bands if band.values.size]
    for row, band in enumerate(band.within((length,)) for band in bands):
        [positions] = band.positions
        lines = band.values.reshape(-1, positions.size).T
        if band.is_approx:
            lines = lines - median(lines)
        ax.plot(
            positions / (fs or 1),
            0.45 * lines / scale_of(lines) - row,
            "." if positions.size == 1 else "-",
            color="C0" if band.is_approx else "C1",
            linewidth=0.8,
        )
    named = range(0, len(bands), math.ceil(len(bands) / _MAX_LABELS))
    ax.set_yticks([-row for row in named], [bands[row].name for row in named])
    ax.set_ylim(0.5 - len(bands), 0.5)
    label_time(ax, length, fs)
