"""How large the input of an integer transform may be before some step could overflow.

A bound is a pair (gain, slack): no value exceeds gain times the largest input, plus slack for the
rounding. Within a level the gains are those of the true filters, edges included; across levels and
axes they multiply, which errs on the safe side.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._checks import Floats
from .lifting_rule import LiftingRule, exact_shift

_INPUT = np.array([1.0, 0.0])


class _Growth(NamedTuple):
    """Bounds for one level along one axis."""

    even: Floats
    output: Floats
    peak: Floats  # of everything computed on the way


def _after(first: Floats, second: Floats) -> Floats:
    return np.array([second[0] * first[0], second[0] * first[1] + second[1]])


def _gain(matrix: Floats) -> float:
    return float(np.abs(matrix).sum(axis=1).max())


@lru_cache(maxsize=512)
def _growth(rule: LiftingRule, length: int, merges: bool) -> _Growth:
    samples = np.eye(sum(rule.band_lengths(length)))
    channels, bounds, peak = [samples[0::2], samples[1::2]], [_INPUT, _INPUT], _INPUT
    steps = list(zip(rule.step_matrices(length), rule.tables(), strict=True))
    for (target, weights), table in reversed(steps) if merges else steps:
        channels[target] += (-weights if merges else weights) @ channels[1 - target]
        change = _gain(table) * bounds[1 - target] + [0, 0.5]
        bounds[target] = np.array([_gain(channels[target]), bounds[target][1] + change[1]])
        # The kernel may add two neighbours before it weighs them.
        sums = [change * 2.0 ** max(exact_shift(table), 0), 2 * bounds[1 - target]]
        peak = np.max([peak, bounds[target], *sums], axis=0)
    return _Growth(bounds[0], np.maximum(*bounds), peak)


def largest_input(
    rule: LiftingRule, lengths: Sequence[Sequence[int]], merges: bool, largest_value: int
) -> int:
    """The largest safe magnitude, given each level's signal `lengths`, from the finest."""
    if not lengths:
        return largest_value
    approx = peak = _INPUT
    with np.errstate(over="ignore", invalid="ignore"):
        for level in reversed(lengths) if merges else lengths:
            worst = np.maximum(approx, _INPUT) if merges else approx
            for length in reversed(level) if merges else level:
                growth = _growth(rule, rule.model_length(length), merges)
                peak = np.maximum(peak, _after(worst, growth.peak))
                worst = _after(worst, growth.output)
                approx = worst if merges else _after(approx, growth.even)
        # The margin covers the rounding of these bounds and of sums taken in double precision.
        largest = (largest_value * (1 - 1e-9) - peak[1]) / peak[0]
    return int(largest) if largest > 0 else 0
