"""A statistic and its intervals, against scale."""

from typing import TYPE_CHECKING

import numpy as np

from .._lazy import importing
from .._tools.statistics import ByScale

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROOM = 4  # times the range of the estimates and the median interval, within which a view stays


def _limit_view(ax: "Axes", s: ByScale) -> None:
    """The deepest levels may have intervals so wide that nothing else would show."""
    if s.statistic == "correlation":
        ax.set_ylim(-1.05, 1.05)
    elif s.statistic == "covariance":
        reach = _ROOM * (np.abs(s.value).max() + np.median(s.high - s.low))
        if 0 < reach < max(s.high.max(), -s.low.min()):
            ends = np.clip([min(s.low.min(), 0), max(s.high.max(), 0)], -reach, reach)
            ax.set_ylim(*(ends + np.array([-0.05, 0.05]) * reach))
    elif (s.value > 0).any():
        ax.set_yscale("log", nonpositive="mask")


def draw(ax: "Axes", s: ByScale, fs: float | None) -> None:
    """A line for each series, with a bar for each interval."""
    with importing:
        from matplotlib.ticker import FuncFormatter

    scales = s.scales / (fs or 1)
    rows = (each.reshape(-1, scales.size) for each in (s.value, s.low, s.high))
    for value, low, high in zip(*rows, strict=True):
        [line] = ax.plot(scales, value, "o-", markersize=4)
        ax.vlines(scales, low, high, line.get_color(), alpha=0.5)
    if s.statistic != "variance":
        ax.axhline(0, color="gray", linewidth=0.8)
    _limit_view(ax, s)
    ax.update_datalim([(scales[0], 0), (scales[-1], 0)], updatey=False)  # even if all are NaN
    ax.set_xscale("log", base=10 if fs else 2)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.set(xlabel=f"scale ({'s' if fs else 'samples'})", ylabel=f"wavelet {s.statistic}")
    ax.set_title(f"{s.wavelet}, with {100 * s.confidence:g}% intervals")
