"""Undecimated levels on a periodic signal, with their bands where PyWavelets has them or moved."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._checks import Floats
from ..._engine import location
from ..._engine.location import Filter
from ..._engine.rule import Rule
from ..._kernels import core
from ...banks import FilterBank

_TIE = 1e-6  # a symmetric filter of even length is half a sample off, give or take rounding


class StationaryRule(Rule):
    """Undecimated levels on a periodic signal, after `skipped` that are left out."""

    bank: FilterBank
    mode = "periodic"
    is_local = False  # a window would wrap round by itself

    def __init__(self, bank: FilterBank, norm: bool, skipped: int = 0) -> None:
        # As many levels are of use as in the decimated transform.
        super().__init__((0, 0), bank.dec_lo.size - 1, undecimated=True, has_history=True)
        self.bank, self._skipped = bank, skipped
        # The inverse is the mean of the two phases' inverses; `norm` shares out that half.
        self.gains: list[Any] = [1 / math.sqrt(2), math.sqrt(2) / 2] if norm else [1, 1 / 2]
        self.start = bank._taps.start

    def span(self, level: int) -> int:
        """From the first to the last sample that a coefficient of `level` takes."""
        return (self.bank.dec_lo.size - 1) * ((1 << level) - 1)

    def filter(self, channel: int) -> Filter:
        """One of the bank's analysis filters."""
        return Filter(self.bank._taps.analysis[channel], self.start)

    def positions(self, centre: float, level: int, count: int, length: int) -> Floats:
        """A sample apart, round the circle."""
        return location.wrapped(centre + np.arange(count, dtype=np.float64), length, length)

    def shifts(self, depth: int, length: int) -> tuple[int, ...]:
        """How much later than usual each channel reads, after `depth` finer levels."""
        return 0, 0

    def make_stage(
        self, length: int, merges: bool, dual: bool, sample_type: str, finer: tuple[bool, ...]
    ) -> core.Stage:
        """Each level doubles the spacing of the taps."""
        depth = self._skipped + len(finer)
        spacing, shifts = pow(2, depth, length), self.shifts(depth, length)
        weights = np.ascontiguousarray(self.bank._taps[dual] * self.gains[dual])
        return core.stationary_stage(
            weights, self.start, spacing, length, merges, sample_type, shifts
        )


class AlignedRule(StationaryRule):
    """Each band is moved by the whole samples that bring its centre of energy nearest its index."""

    def _lead(self, path: Sequence[int]) -> int:
        return math.ceil(super().centre(path) - 0.5 - _TIE)

    def centre(self, path: Sequence[int]) -> float:
        """What is left is at most half a sample."""
        return super().centre(path) - self._lead(path)

    def shifts(self, depth: int, length: int) -> tuple[int, ...]:
        """What each channel adds to the move of the finer levels."""
        lows = [0] * depth
        shifts = (self._lead(lows) - self._lead([*lows, channel]) for channel in (0, 1))
        return tuple((shift + length // 2) % length - length // 2 for shift in shifts)


class CausalRule(StationaryRule):
    """Each filter ends on its coefficient's own sample."""

    def __init__(self, bank: FilterBank, norm: bool) -> None:
        super().__init__(bank, norm)
        self.start = 1 - bank.dec_lo.size
        if bank.dec_lo.size == 2:  # one phase is enough, and the later one needs no future
            self.gains[1] *= np.array([0, 2])

    def delay(self, level: int) -> int:
        """The later coefficients that the inverse needs for a sample."""
        return self.span(level) if self.bank.dec_lo.size > 2 else 0

    def positions(self, centre: float, level: int, count: int, length: int) -> Floats:
        """A sample apart, from before the signal."""
        return centre + np.arange(count, dtype=np.float64)
