"""Lifting one sample at a time, on Python numbers."""

import math
from fractions import Fraction
from functools import cache

import numpy as np


def mirror(position, length):
    position %= 2 * length - 2
    return min(position, 2 * length - 2 - position)


@cache
def polynomial_weights(nodes, at):
    return [math.prod(Fraction(at - k, j - k) for k in nodes if k != j) for j in nodes]


def terms(step, position, length, mode):
    """The positions that a step reads for one target, and their weights."""
    first = 2 * (position // 2 + step.offset) + (step.kind == "update")
    count = len(step.taps)
    if mode == "interval" and step.kind == "predict":
        first = min(max(first, 0), (length - 1) // 2 * 2 - 2 * (count - 1))
        nodes = range(first, first + 2 * count, 2)
        return nodes, [-weight for weight in polynomial_weights(nodes, position)]
    window = range(first, first + 2 * count, 2)
    return [p % length if mode == "periodization" else mirror(p, length) for p in window], step.taps


def split(line, scheme, mode, integer=False):
    x = line.tolist()
    if mode == "periodization":
        x += x[-1:] * (len(x) % 2)
    for step in scheme.steps:
        for position in range(step.kind == "predict", len(x), 2):
            pairs = zip(*terms(step, position, len(x), mode), strict=True)
            if integer:
                x[position] += math.floor(
                    sum(Fraction(w) * x[p] for p, w in pairs) + Fraction(1, 2)
                )
            else:
                x[position] += sum(float(w) * x[p] for p, w in pairs)
    scale = (1, 1) if integer else scheme.scale
    return [np.array(x[phase::2]) * scale[phase] for phase in (0, 1)]
