"""How large the input of an integer transform may be before some step could overflow.

A bound is a pair (gain, slack): no value exceeds gain times the largest input, plus slack for the
rounding. Within a level the gains are those of the true filters, edges included; across levels and
axes they multiply, which errs on the safe side.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .._checks import Floats

_INPUT = np.array([1.0, 0.0])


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

    even: Floats
    output: Floats
    peak: Floats  # of everything computed on the way


def _after(first: Floats, second: Floats) -> Floats:
    return np.array([second[0] * first[0], second[0] * first[1] + second[1]])


def _gain(matrix: Floats) -> float:
    return float(np.abs(matrix).sum(axis=1).max())


def growth(steps: Iterable[StepSizes]) -> Growth:
    """The bounds for `steps`, in the order that they run."""
    bounds, peak = [_INPUT, _INPUT], _INPUT
    for target, shift, taps, result in steps:
        change = _gain(taps) * bounds[1 - target] + [0, 0.5]
        bounds[target] = np.array([_gain(result), bounds[target][1] + change[1]])
        # The kernel may add two neighbours before it weighs them.
        sums = [change * 2.0 ** max(shift, 0), 2 * bounds[1 - target]]
        peak = np.max([peak, bounds[target], *sums], axis=0)
    return Growth(bounds[0], np.maximum(*bounds), peak)


def largest_input(levels: Sequence[Sequence[Growth]], merges: bool, largest_value: int) -> int:
    """The largest safe magnitude, given each axis's growth at each level from the finest."""
    if not levels:
        return largest_value
    approx = peak = _INPUT
    with np.errstate(over="ignore", invalid="ignore"):
        for level in reversed(levels) if merges else levels:
            worst = np.maximum(approx, _INPUT) if merges else approx
            for axis in reversed(level) if merges else level:
                peak = np.maximum(peak, _after(worst, axis.peak))
                worst = _after(worst, axis.output)
                approx = worst if merges else _after(approx, axis.even)
        # The margin covers the rounding of these bounds and of sums taken in double precision.
        largest = (largest_value * (1 - 1e-9) - peak[1]) / peak[0]
    return int(largest) if largest > 0 else 0
