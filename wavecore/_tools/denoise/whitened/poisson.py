"""Counts: Anscombe's root makes their noise nearly white, of unit variance."""

import math
from functools import cache
from typing import Any

import numpy as np

from ...._checks import Array, Floats, warn
from ..batch import check_finite
from ..noise import poll

_TABLED = 100  # counts, past which the inverse's limit is right to 1e-7 of itself
_STEPS = 1024  # of the table
_RUN, _FEWEST_RUNS = 16, 256  # of neighbours that are not all equal, to judge the noise by
_TENTH = 0.43  # of its variance, which noise stays under in a tenth of the runs
_MISFIT = 2  # times the variance of counts


def stabilised(counts: Array, dtype: np.dtype[Any]) -> Array:
    """A copy in which the noise is about 1, from a few counts upwards."""
    roots = np.add(counts, 3 / 8, dtype=dtype, order="C")
    return np.multiply(np.sqrt(roots, out=roots), 2, out=roots)


@cache
def _table() -> tuple[Floats, Floats]:
    """Evenly spaced mean roots, and how far the rate that has each is from its square."""
    rates = np.linspace(1e-9, math.sqrt(_TABLED), 4 * _STEPS)[:, None] ** 2
    counts = np.arange(3 * _TABLED)
    chances = np.exp(counts * np.log(rates) - rates - np.log(counts.clip(1)).cumsum())
    means = chances @ stabilised(counts, np.dtype(float))
    grid = np.linspace(means[0], means[-1], _STEPS + 1)
    return grid, np.interp(grid, means, rates[:, 0] - means**2 / 4)


def rates_of(roots: Array) -> Array:
    """The rates whose roots have those means: Mäkitalo and Foi's exact unbiased inverse."""
    grid, excess = _table()
    roots = np.maximum(roots, float(grid[0]))
    places = np.minimum((roots - float(grid[0])) / float(grid[1] - grid[0]), _STEPS)
    steps = places.astype(np.intp)
    rates = excess[steps] + (places - steps) * np.diff(excess, append=excess[-1])[steps]
    return np.asarray(np.maximum(rates + np.square(roots / 2), 0), roots.dtype)


def check_counts(x: Array, dtype: np.dtype[Any], axis: int) -> None:
    """Refuse what cannot be counts, and warn of what seems to be in other units."""
    if dtype.kind == "c":
        raise TypeError(f"noise='poisson' needs real counts, but x is taken as {dtype}")
    check_finite(np.array([least := x.min(), x.max()]))
    if least < 0:
        raise ValueError(
            f"noise='poisson' needs counts of at least 0, but x goes down to {least}; subtract any "
            "background after denoising"
        )
    lines = np.moveaxis(x, axis, -1)
    if lines.shape[-1] < _RUN:
        return
    starts = lines[..., _RUN - 1 :].shape
    *line, at = np.unravel_index(poll(math.prod(starts), 4 * _FEWEST_RUNS), starts)
    runs = np.array([lines[*line, at + shift] for shift in range(_RUN)], np.float64)
    runs = runs[:, (runs != runs[0]).any(axis=0)]
    if runs.shape[1] < _FEWEST_RUNS:
        return
    # Scaled down, counts have too little variance; scaled up, too much even where they are smooth.
    powers = np.mean(np.diff(runs / runs.max(), 2, axis=0) ** 2, axis=0) / 6
    ratios = powers * (runs.max() / runs.mean(axis=0)) * runs.max()
    variance, smooth = ratios.mean(), np.quantile(ratios, 0.1)
    if variance < 1 / _MISFIT or smooth > _MISFIT:
        gain = variance if variance < 1 else smooth / _TENTH
        warn(
            f"the variance of x is about {gain:.2g} times that of counts, so noise='poisson' will "
            f"remove too {'much' if gain < 1 else 'little'}; if x is in other units, divide it by "
            "what one count is worth"
        )
