"""A bank in one boundary mode, as one level along one axis."""

from collections.abc import Hashable, Sequence
from typing import Any, Self

import numpy as np

from .._caches import cached
from .._checks import Floats
from .._kernels import core
from ..banks import Bank
from . import location
from .contract import power
from .location import Correlations, Filter

_WINDOW = 1024  # of an infinite filter's taps, which hold all but a trace of its energy


class Rule(core.Rule):
    """What does not depend on a shape. The base class has the sizes, and keeps the stages."""

    bank: Bank
    mode: str
    is_local = True  # whether each coefficient depends on a few neighbouring samples alone
    _options: tuple[Hashable, ...]

    @classmethod
    def of(cls, bank: Bank, *options: Hashable) -> Self:
        """The rule that the constructor makes of those arguments. The bank keeps it."""
        rule: Self | None = bank._rules.get((cls, options))
        if rule is None:
            rule = bank._rules[cls, options] = cls(bank, *options)  # type: ignore[arg-type]
            rule._options = options
        return rule

    def make_stage(
        self, length: int, merges: bool, dual: bool, sample_type: str, finer: tuple[bool, ...]
    ) -> core.Stage:
        """A stage that splits or `merges`, with the filters that reconstruct if `dual`.

        With a history, `finer` says of each level before this one whether its length was odd.
        """
        raise NotImplementedError

    def filter(self, channel: int) -> Filter:
        """What a channel applies, away from the boundary."""
        raise NotImplementedError

    def lengths_of(self, length: int) -> list[int]:
        """As `band_lengths`, for a length that may be a symbol."""
        return [(length + self.extras[c > 0]) // self.step for c in range(self.channels)]

    def default_level(self, length: int) -> int:
        """That of one axis, as the layout in C has it, for a length that may be a symbol."""
        room, level = length * (self.channels - 1), 0
        while room >= self.reach * self.channels ** (level + 1) and not 1 < length < self.shortest:
            length, level = self.lengths_of(length)[0], level + 1
        return level

    def magnification_bound(self, level: int) -> float:
        """As that of a `Transform`, along one axis."""
        return power(self.bank._conditioning, level)

    def positions(self, centre: float, level: int, count: int, length: int) -> Floats:
        """Those of `count` coefficients of `level`, the first centred on `centre`."""
        step = float(self.channels) ** level
        grid = centre + step * np.arange(count, dtype=np.float64)
        wraps = self.mode == "periodization"
        return location.wrapped(grid, length, step * count) if wraps else grid

    def centre(self, path: Sequence[int]) -> float:
        """That of the first coefficient that takes the channels `path`, from the finest level."""
        return _correlations(self, tuple(path)).centre

    def path_positions(self, path: Sequence[int], count: int, length: int) -> Floats:
        """Those of all the coefficients on that `path`."""
        return self.positions(self.centre(path), len(path), count, length)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (self.bank, *self._options)


@cached()
def _correlations(rule: Rule, path: tuple[int, ...]) -> Correlations:
    """The nodes of a packet tree share most of their paths."""
    if len(path) > 1:
        return _correlations(rule, path[:-1]).then(_correlations(rule, path[-1:]), rule.channels)
    return Correlations.of(rule.filter(*path) if path else Filter(np.ones(1), 0))


class CircularRule(Rule):
    """Two infinite filters on a periodic signal, which repeats the last sample of an odd length."""

    mode = "periodization"
    is_local = False

    def __init__(self, bank: Bank, model: int = 0, *, folds: bool = False) -> None:
        # Every coefficient feels the boundary, so the useful levels just leave four or more.
        super().__init__((1, not folds), 4, model, shortest=1 + folds)
        self.bank = bank

    def filter(self, channel: int) -> Filter:
        """The middle of the impulse response."""
        responses = self.bank._responses(2 * np.pi * np.fft.rfftfreq(_WINDOW), synthesis=False)
        return Filter(np.fft.fftshift(np.fft.irfft(responses[channel])), -_WINDOW // 2)
