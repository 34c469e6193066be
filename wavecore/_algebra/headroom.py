"""How large the input of an integer transform may be before some step could overflow.

A bound is a pair (gain, slack): no value exceeds gain times the largest input, plus slack for the
rounding. Within a level the gains are those of the true filters, edges included; across levels and
axes they multiply, which errs on the safe side.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from .._checks import Floats

Bound: TypeAlias = tuple[float, float]

_INPUT = (1.0, 0.0)


def exact_shift(taps: Floats, most: int) -> int:
    """The least power of two that makes all `taps` integers, or -1 if that is over `most`."""
    for shift in range(most + 1):
        numerators = np.ldexp(taps, shift)
        if np.all((numerators == np.rint(numerators)) & (np.abs(numerators) < 2**31)):
            return shift
    return -1


class StepSizes(NamedTuple):
    """What one lifting step does to magnitudes. A row of either matrix gives one output."""

    target: int
    shift: int
    taps: Floats
    result: Floats  # the weights of the level's input in the target after the step


class Growth(NamedTuple):
    """Bounds for one level along one axis."""

    even: Bound
    output: Bound
    peak: Bound  # of everything computed on the way


def _after(first: Bound, second: Bound) -> Bound:
    return second[0] * first[0], second[0] * first[1] + second[1]


def _larger(a: Bound, b: Bound) -> Bound:
    return a[0] if a[0] > b[0] else b[0], a[1] if a[1] > b[1] else b[1]


def _gain(matrix: Floats) -> float:
    return float(np.abs(matrix).sum(axis=1).max())


def growth(steps: Iterable[StepSizes]) -> Growth:
    """The bounds for `steps`, in the order that they run."""
    bounds, peak = [_INPUT, _INPUT], _INPUT
    for target, shift, taps, result in steps:
        change = _after(bounds[1 - target], (_gain(taps), 0.5))
        bounds[target] = _gain(result), bounds[target][1] + change[1]
        # The kernel may add two neighbours before it weighs them.
        sums = _after(change, (2.0 ** max(shift, 0), 0)), _after(bounds[1 - target], (2, 0))
        peak = reduce(_larger, [bounds[target], *sums], peak)
    return Growth(bounds[0], _larger(*bounds), peak)


def largest_input(levels: Sequence[Sequence[Growth]], merges: bool, largest_value: int) -> int:
    """The largest safe magnitude, given each axis's growth at each level from the finest."""
    if not levels:
        return largest_value
    approx = peak = _INPUT
    for level in reversed(levels) if merges else levels:
        worst = _larger(_INPUT, approx) if merges else approx
        for axis in reversed(level) if merges else level:
            peak = _larger(peak, _after(worst, axis.peak))
            worst = _after(worst, axis.output)
            approx = worst if merges else _after(approx, axis.even)
    # The margin covers the rounding of these bounds and of sums taken in double precision.
    largest = (largest_value * (1 - 1e-9) - peak[1]) / peak[0]
    return int(largest) if largest > 0 else 0
