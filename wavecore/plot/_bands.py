"""The bands of a transform, each with its name and its place in time and in frequency."""

from typing import Literal, NamedTuple

import numpy as np

from .._checks import Array, Floats
from .._engine import Coefficients
from ._values import Values


class Band(NamedTuple):
    """A band to draw. What it has for each axis is in the order of the signal's axes."""

    name: str
    is_approx: bool
    values: Floats  # (trees, batch items, *transformed axes)
    positions: list[Floats]
    frequencies: Floats  # (axes, 2), in cycles per sample

    def within(self, lengths: tuple[int, ...]) -> "Band":
        """The coefficients that lie on a signal of those lengths, by rising position."""
        values, positions = self.values, []
        for side, (along, length) in enumerate(zip(self.positions, lengths, strict=True)):
            kept = on_signal(along, length)
            values = values.take(kept, 2 + side)
            positions.append(np.clip(along[kept], -0.5, length - 0.5))
        return self._replace(values=values, positions=positions)


def on_signal(positions: Floats, length: int) -> Array:
    """The indices, by rising position, of the coefficients whose step overlaps the signal.

    A band that is no longer than the signal has no margins, so it keeps them all.
    """
    order = np.argsort(positions, kind="stable")
    step = np.median(np.diff(positions[order])) if order.size > 1 else 0
    if (order.size - 1) * step < length:
        return order
    distances = np.abs(positions[order] - (length - 1) / 2)
    return np.asarray(order[(distances < (length + step) / 2) | (distances == distances.min())])


def lengths_of(c: Coefficients) -> tuple[int, ...]:
    """The lengths of the transformed axes, in the signal's order."""
    return tuple(c.plan.shape[axis] for axis in sorted(c.plan.axes))


def positions_of(c: Coefficients, level: int | Literal["approx"], band: int = -1) -> list[Floats]:
    """A band's positions along each transformed axis, in the signal's order."""
    return [np.asarray(c.positions(level, axis, band=band)) for axis in sorted(c.plan.axes)]


def frequencies_of(c: Coefficients, level: int | Literal["approx"]) -> Floats:
    """A level's nominal edges as (bands, axes, 2), with the axes in the signal's order."""
    edges = c.frequencies(level)
    if edges.ndim < 3 - (level == "approx"):  # one axis, or a radius
        return edges.reshape(-1, 1, 2)
    return edges.reshape(-1, *edges.shape[-2:])[:, np.argsort(c.plan.axes)]


def bands_of(c: Coefficients) -> list[Band]:
    """The approximation, then the details from coarse to fine."""
    read, [edges] = Values(c), frequencies_of(c, "approx")
    approx = read.approx(c.approx, c.level)
    bands = [Band(f"a{c.level}", True, approx, positions_of(c, "approx"), edges)]
    for level, details in reversed(list(c.details.items())):
        for index, edges in enumerate(frequencies_of(c, level)):
            name = f"d{level}" + f".{index + 1}" * (len(details) > 1)
            values = read.details(details[index], level)
            bands.append(Band(name, False, values, positions_of(c, level, index), edges))
    return bands
