"""Orthogonal transforms of exactly N coefficients, with filters of their own at the edges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._caches import cached
from .._checks import Floats, frozen
from .._kernels import core
from ..banks import FilterBank
from ..banks.moments import vanishing_moments
from ..design import _cdv, _interval
from ..design._orthogonal import orthogonal_taps
from . import extension
from .base import Direction
from .fir_rule import FirRule


@cached()
def _usable_taps(bank: FilterBank) -> Floats | None:
    taps = orthogonal_taps(bank)
    return None if taps is None or taps.shape[1] > _interval.MAX_TAPS else frozen(taps)


@dataclass(frozen=True)
class Interval(FirRule):
    """Edge filters that take sampled polynomials to zero details, at every level."""

    finer: tuple[bool, ...] = ()  # for each level before this one, whether its length was odd

    @classmethod
    def accepts(cls, bank: FilterBank) -> bool:
        """Whether `bank` is orthogonal, and short enough."""
        return _usable_taps(bank) is not None

    @property
    def filters(self) -> Floats:
        """The filters without their padding, which would only widen the edges."""
        taps = _usable_taps(self.bank)
        assert taps is not None
        return np.vstack([taps[:, ::-1], taps])

    def min_length(self) -> int:
        """Room for the rows of both edges. With two taps, those on the left are plain."""
        return 2 * self.tap_count - 1 if self.tap_count > 2 else 2

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """The approximation takes the odd sample."""
        return (length + 1) // 2, length // 2

    def edge(self, end: _interval.End, parities: tuple[bool, ...]) -> _interval.Edge:
        """The rows at one end of the last of some levels."""
        return _interval.edge(end, _interval.sampled, parities)

    def matrix(self, length: int, dual: bool) -> Floats:
        """Plain filtering between the edges. Steps count from the left, which is never odd."""
        parities = (*self.finer, length % 2 == 1)
        left_end, right_end = _interval.ends(self.bank)
        left = self.edge(left_end, (False,) * len(parities))
        right = self.edge(right_end, parities)

        matrix = self.filtered(length, dual, extension.zero)
        low, high = matrix[: (length + 1) // 2], matrix[(length + 1) // 2 :]
        for band, rows in (
            (low, left.low),
            (high, left.high),
            (low[::-1, ::-1], right.low),
            (high[::-1, ::-1], right.high),
        ):
            band[: len(rows), : rows.shape[1]] = rows
        return matrix

    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """The stage for the last of `lengths`, shared by all with the same model and parities."""
        rule = replace(self, finer=tuple(length % 2 == 1 for length in lengths[:-1]))
        return FirRule.stage(rule, lengths, direction, sample_type)


class CohenDaubechiesVial(Interval):
    """Edge filters whose wavelets, as functions on the interval, keep their vanishing moments.

    After an odd length the right end falls between two steps, and the same construction gives the
    filters for an interval that stops there.
    """

    @classmethod
    def accepts(cls, bank: FilterBank) -> bool:
        """Whether `bank` also has as many moments as its length allows."""
        taps = _usable_taps(bank)
        return taps is not None and 2 * vanishing_moments(taps[1]) == taps.shape[1]

    def edge(self, end: _interval.End, parities: tuple[bool, ...]) -> _interval.Edge:
        """The levels before the first odd one change nothing."""
        first_odd = parities.index(True) if True in parities else -1
        return _interval.edge(end, _cdv.self_similar, parities[first_odd:])
