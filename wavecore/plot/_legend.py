"""The title and legend of an Axes, which may show several banks."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from .._checks import Floats
from ..banks import Bank

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

_MAX_ENTRIES = 10


class _Source(NamedTuple):
    """What one call draws. Equal banks may have different names."""

    bank: Bank
    name: str | None
    dual: bool


class _Curve(NamedTuple):
    source: _Source
    symbol: str
    label: str  # the last one given here, by which to tell a user's own


_curves: "WeakKeyDictionary[Line2D, _Curve]" = WeakKeyDictionary()


def _names(sources: list[_Source]) -> list[str]:
    """A different name for each."""
    banks = list(dict.fromkeys((bank, name) for bank, name, _ in sources))
    given, names = [name for _, name in banks], []
    for bank, name, dual in sources:
        if not name or given.count(name) > 1:
            name = f"{name or 'bank'} {banks.index((bank, name)) + 1}"
        names.append(name + " dual" * dual)
    return names


def _relabel(line: "Line2D", label: str) -> None:
    if line.get_label() == _curves[line].label:
        line.set_label(label)
        _curves[line] = _curves[line]._replace(label=label)


def _tell_apart(ax: "Axes", lines: "dict[_Source, list[Line2D]]") -> None:
    """Name the bank in each entry or, if those are too many, give each bank one and a colour."""
    names, is_crowded = _names(list(lines)), sum(map(len, lines.values())) > _MAX_ENTRIES
    for index, (name, group) in enumerate(zip(names, lines.values(), strict=True)):
        for line in group:
            if is_crowded:
                line.set_color(f"C{index}")
                line.set_linestyle(("-", "--", ":", "-.")[index // 10 % 4])
                _relabel(line, name if line is group[0] else f"_{name}")
            else:
                _relabel(line, f"{name}: {_curves[line].symbol}")
    ax.set_title(", ".join(names), wrap=True)


def draw_curves(
    ax: "Axes",
    bank: Bank,
    dual: bool,
    x: Floats,
    curves: Mapping[str, Floats],
    xlim: tuple[float, float],
) -> None:
    """Add a bank's curves, by symbol, and keep those of earlier banks in view and apart."""
    if any(line in _curves for line in ax.lines):
        xlim = min(*xlim, *ax.get_xlim()), max(*xlim, *ax.get_xlim())
    for symbol, curve in curves.items():
        [line] = ax.plot(x, curve, label=symbol, linewidth=1.2)
        _curves[line] = _Curve(_Source(bank, bank.name, dual), symbol, symbol)
    ax.set(xlim=xlim, title=bank.name or "")

    lines: dict[_Source, list[Line2D]] = {}
    for line in ax.lines:
        if line in _curves:
            lines.setdefault(_curves[line].source, []).append(line)
    if len(lines) > 1:
        _tell_apart(ax, lines)
    if len(lines) > 1 or len(ax.get_legend_handles_labels()[0]) <= _MAX_ENTRIES:
        ax.legend(framealpha=0.9, edgecolor="none")
