"""What the boundary modes of a `FilterBank` share.

A boundary mode is defined by two small matrices, one that splits a short model signal and the
transpose of one that merges it. The C stage takes its edges from their rows or their columns, which
gives all four directions, and stretches the plain filtering in between to any length.
"""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._caches import cached, lazy
from .._checks import Array, Floats
from .._engine import runtime
from .._engine.contract import Direction
from .._engine.location import Filter
from .._engine.separable import AxisRule
from .._kernels import core
from ..banks import FilterBank
from . import extension


def accumulated(shape: tuple[int, int], columns: Array | int, weights: Floats) -> Floats:
    """The matrix whose row i has the sum of ``weights[i, j]`` in column ``columns[i, j]``."""
    cells, weights = np.broadcast_arrays(shape[1] * np.arange(shape[0])[:, None] + columns, weights)
    sums = np.bincount(cells.ravel(), weights.ravel(), shape[0] * shape[1])
    return np.asarray(sums, np.float64).reshape(shape)


def filter_matrix(
    taps: Floats, offset: int, band_lengths: Sequence[int], length: int, extend: extension.Extension
) -> Floats:
    """The rows k of each channel c that take ``sum(taps[c, j] * x[2k + offset + j])``."""
    steps = np.concatenate([np.arange(count) for count in band_lengths])[:, None]
    row_taps = np.repeat(taps, band_lengths, axis=0)
    terms = extend(2 * steps + offset + np.arange(taps.shape[1]), length)
    matrices = [accumulated((steps.size, length), at, row_taps * weight) for at, weight in terms]
    return sum(matrices[1:], matrices[0])


@dataclass(frozen=True)
class FirRule(AxisRule):
    """A `FilterBank` in one boundary mode."""

    bank: FilterBank
    mode: str

    @classmethod
    def accepts(cls, bank: FilterBank, mode: str) -> bool:
        """Whether `bank` can have this mode."""
        return True

    @property
    def filters(self) -> Floats:
        """dec_lo, dec_hi, rec_lo and rec_hi, as the mode aligns them."""
        return np.array(self.bank.filter_bank)

    @lazy
    def tap_count(self) -> int:
        """The length of the padded filters."""
        return int(self.filters.shape[1])

    @property
    def offset(self) -> int:
        """The first sample under the filters of coefficient 0."""
        return 1 - self.tap_count // 2

    def taps(self, dual: bool) -> Floats:
        """The weights that both channels give to consecutive samples."""
        filters = self.filters
        return np.ascontiguousarray(filters[2:] if dual else filters[:2, ::-1])

    def filter(self, channel: int) -> Filter:
        """One row of the analysis `taps`."""
        return Filter(self.taps(dual=False)[channel], self.offset)

    def filtered(self, length: int, dual: bool, extend: extension.Extension) -> Floats:
        """The matrix that filters a signal continued by `extend`."""
        return filter_matrix(
            self.taps(dual), self.offset, self.band_lengths(length), length, extend
        )

    @abstractmethod
    def matrix(self, length: int, dual: bool) -> Floats:
        """The matrix that splits `length` samples or, if `dual`, the transpose of its inverse."""

    def useful_levels(self, length: int) -> int:
        """The last level whose approximation is about as long as the filters."""
        return max((length // (self.tap_count - 1)).bit_length() - 1, 0)

    def model_length(self, length: int) -> int:
        """The length, of the same parity, of a model whose two edges are well apart."""
        enough = 3 * self.tap_count + 4 * core.FIR_STRETCH_STEPS
        return min(length, enough + length % 2)

    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """The stage for the last of `lengths`, shared by all that have the same model."""
        if self.passes(lengths[-1]):
            return core.identity_stage(direction.merges, sample_type)
        return _stage(self, self.model_length(lengths[-1]), direction, sample_type, runtime.isa)


def _interior(rule: FirRule, matrix: Floats, direction: Direction) -> tuple[int, int]:
    """The longest run of outputs that are plain filtering and read nothing out of bounds."""
    length = matrix.shape[1]
    low, high = rule.band_lengths(length)
    differs = matrix != rule.filtered(length, direction.is_dual, extension.zero)
    if direction.merges:
        starts = np.arange(rule.offset % 2, length - 1, 2)
        last_step = (starts - rule.offset) // 2
        columns = differs.any(axis=0)
        plain = ~columns[starts] & ~columns[starts + 1]
        plain &= (last_step >= rule.tap_count // 2 - 1) & (last_step < high)
    else:
        starts = np.arange(high)
        first_sample = 2 * starts + rule.offset
        rows = differs.any(axis=1)
        plain = ~rows[starts] & ~rows[low + starts]
        plain &= (first_sample >= 0) & (first_sample + rule.tap_count <= length)
    if not plain.any():
        return 0, 0
    runs = np.flatnonzero(np.diff(plain, prepend=False, append=False)).reshape(-1, 2)
    begin, end = runs[np.argmax(runs[:, 1] - runs[:, 0])]
    return int(starts[begin]), int(starts[end - 1]) + (2 if direction.merges else 1)


@cached()
def _stage(
    rule: FirRule, length: int, direction: Direction, sample_type: str, isa: str
) -> core.Stage:
    matrix = np.ascontiguousarray(rule.matrix(length, direction.is_dual))
    return core.fir_stage(
        rule.taps(direction.is_dual),
        rule.offset,
        matrix,
        rule.band_lengths(length)[0],
        _interior(rule, matrix, direction),
        direction.merges,
        sample_type,
        isa,
    )
