"""Polynomial interpolation between equally spaced samples."""

import math
from fractions import Fraction

MAX_POINTS = 20


def lagrange_weights(points: int, displacement: int = 0) -> list[float]:
    """The weights that interpolate samples 0 to points - 1 at their middle plus `displacement`."""
    at = Fraction(points - 1, 2) + displacement
    nodes = range(points)
    return [float(math.prod((at - k) / (j - k) for k in nodes if k != j)) for j in nodes]
