"""An allpass filter by its reflection coefficients, which is the form that the kernels run."""

import numpy as np

from .._checks import Floats

_FORGOTTEN = 1e-24


class Recursion:
    """Reflection coefficients, and how long the recursion remembers."""

    def __init__(self, denominator: Floats) -> None:
        order = denominator.size - 1
        self.reflections = np.empty(order)
        taps = denominator.astype(np.longdouble)
        for m in reversed(range(order)):
            self.reflections[m] = k = taps[-1]
            taps = (taps - k * taps[::-1])[:-1] / (1 - k * k)

        # One step, as a matrix from the state and the input to the next state and the output.
        unit = np.eye(order + 1)
        step, inward = np.empty_like(unit), unit[order]
        for m in reversed(range(order)):
            inward = inward - self.reflections[m] * unit[m]
            step[m + 1] = self.reflections[m] * inward + unit[m]
        step[0] = inward
        self._transition = power = step[:-1, :-1]

        states = step[:-1, -1:]
        while np.abs(power).max() > _FORGOTTEN:
            states, power = np.hstack([states, power @ states]), power @ power
        magnitudes = np.abs(np.r_[step[-1, -1], step[-1, :-1] @ states])
        self._tails = np.cumsum(magnitudes[::-1])[::-1]

    def memory(self, tolerance: float) -> int:
        """The steps after which all earlier input, together, weighs no more than `tolerance`."""
        return int(np.count_nonzero(self._tails > tolerance))

    def warm_up(self, sample_type: str, *, twice: bool = False) -> int:
        """The memory to within rounding error, of one filter or of two in a row."""
        tolerance = float(np.finfo(sample_type).eps) / 4
        # Of two lags that add up to the warm-up, one is at least half of it.
        return (
            2 * self.memory(tolerance / (2 * self._tails[0])) if twice else self.memory(tolerance)
        )

    def closure(self, steps: int) -> Floats:
        """From the state after one lap of `steps` from rest, to the periodic state."""
        lap = np.linalg.matrix_power(self._transition, steps)
        return np.ascontiguousarray(np.linalg.inv(np.eye(len(lap)) - lap), np.float64)
