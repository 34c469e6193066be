"""A lifting scheme along one axis, with a boundary that each step applies for itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..._algebra.headroom import Growth, StepSizes, exact_shift, growth
from ..._algebra.interpolation import MAX_POINTS, lagrange_weights
from ..._boundaries import extension
from ..._boundaries.rule import FirRule, accumulated
from ..._caches import cached
from ..._checks import Floats
from ..._engine import runtime
from ..._engine.contract import Direction
from ..._kernels import core
from ...banks import LiftingScheme

# Past this, exact sums of integers would need too many spare bits. Stored integer coefficients
# depend on the choice.
_MAX_SHIFT = 16


@cached()
def _interpolation_table(points: int) -> Floats:
    """The taps of a polynomial prediction, then those for each displacement of its window."""
    return -np.array([lagrange_weights(points, d) for d in (0, *range(-points, points + 1))])


def interpolates(scheme: LiftingScheme) -> bool:
    """Whether the scheme predicts by a polynomial, and does nothing else but update."""
    if not scheme.steps or [step.kind for step in scheme.steps] not in (
        ["predict"],
        ["predict", "update"],
    ):
        return False
    predict = scheme.steps[0]
    points = len(predict.taps)
    return (
        predict.is_symmetric
        and points <= MAX_POINTS
        and predict.taps == tuple(-weight for weight in lagrange_weights(points))
    )


@dataclass(frozen=True)
class LiftingRule(FirRule):
    """The steps run the transform and its inverse; `bank`, their filters, runs the adjoints.

    In periodization the steps wrap round. Otherwise each mirrors its source about the end samples,
    except that in interval mode the prediction moves its window inside.
    """

    scheme: LiftingScheme

    @property
    def wraps(self) -> bool:
        """Whether the mode is periodization."""
        return self.mode == "periodization"

    @property
    def _points(self) -> int:
        """The length of the window that moves inside, or 0."""
        return len(self.scheme.steps[0].taps) if self.mode == "interval" else 0

    @property
    def _reach(self) -> int:
        return self.scheme._reach + self._points

    def min_length(self) -> int:
        """Enough even samples for the prediction, or one sample for each band."""
        return 1 if self.wraps else max(2 * self._points - 1, 2)

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """The even samples and the odd ones."""
        return (length + 1) // 2, (length + self.wraps) // 2

    def magnification_bound(self, level: int) -> float:
        """One-sided predictions have large weights, which later levels build on."""
        return super().magnification_bound(level) * 2.0 ** (
            (self._points + level) * bool(self._points)
        )

    def model_length(self, length: int) -> int:
        """The length, of the same parity, of a model whose two edges are well apart."""
        return min(length, super().model_length(length) + 4 * self._reach)

    def tables(self) -> list[Floats]:
        """Each step's taps as a row, followed by the rows for a moved window if it has one."""
        tables = [np.array([step.taps]) for step in self.scheme.steps]
        if points := self._points:
            # Only windows around a sample of the signal occur, and others would inflate the shift.
            occurs = np.abs(np.array([0, *range(-points, points + 1)]) - 0.5) < points / 2
            tables[0] = _interpolation_table(points) * occurs[:, None]
        return tables

    def step_matrices(self, length: int) -> Iterator[tuple[int, Floats]]:
        """For each step, its target and the weights that the target's rows give the source's."""
        counts = self.band_lengths(length)
        extend = extension.periodic if self.wraps else extension.reflect
        for step, table in zip(self.scheme.steps, self.tables(), strict=True):
            source, width = 1 - step.target, table.shape[1]
            rows = np.arange(counts[step.target])
            starts, taps = rows + step.offset, table[0]
            if len(table) > 1:
                moved = np.clip(starts, 0, counts[source] - width)
                starts, taps = moved, table[1 + width + starts - moved]
            [(positions, _)] = extend(
                2 * (starts[:, None] + np.arange(width)) + source, sum(counts)
            )
            shape = rows.size, counts[source]
            yield step.target, accumulated(shape, positions // 2, taps)

    def matrix(self, length: int, dual: bool) -> Floats:
        """The product of the steps near the ends, and the plain filters in between."""
        counts = self.band_lengths(length)
        samples = np.eye(sum(counts), length)
        if not dual:
            samples[length:, -1] = 1
        channels = [samples[0::2], samples[1::2]]
        for target, weights in self.step_matrices(length):
            if dual:
                channels[1 - target] -= weights.T @ channels[target]
            else:
                channels[target] += weights @ channels[1 - target]
        factors = np.repeat(self.scheme.scale, counts)[:, None]
        lifted = np.concatenate(channels) * (1 / factors if dual else factors)

        positions = np.concatenate([2 * np.arange(count) for count in counts])
        plain = (positions > self._reach) & (positions < length - 2 - self._reach)
        return np.where(plain[:, None], self.filtered(length, dual, extension.zero), lifted)

    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """A lifting stage, for all lengths of one parity, or a FIR stage for an adjoint."""
        if direction in (Direction.ADJOINT, Direction.INVERSE_ADJOINT) or self.passes(lengths[-1]):
            return super().stage(lengths, direction, sample_type)
        shortest = self.min_length() + (lengths[-1] - self.min_length()) % 2
        return _stage(self, shortest, direction.merges, sample_type, runtime.isa)


@cached()
def _stage(rule: LiftingRule, length: int, merges: bool, sample_type: str, isa: str) -> core.Stage:
    steps = [
        (step.target, exact_shift(table, _MAX_SHIFT), step.offset, table)
        for step, table in zip(rule.scheme.steps, rule.tables(), strict=True)
    ]
    return core.lifting_stage(
        steps, rule.scheme.scale, length, rule.wraps, merges, sample_type, isa
    )


@cached()
def integer_growth(rule: LiftingRule, length: int, merges: bool) -> Growth:
    """How far one level of the rule's integer form can enlarge `length` samples."""
    if rule.passes(length):
        return growth([])
    samples = np.eye(sum(rule.band_lengths(length)))
    channels, sizes = [samples[0::2], samples[1::2]], []
    steps = list(zip(rule.step_matrices(length), rule.tables(), strict=True))
    for (target, weights), table in reversed(steps) if merges else steps:
        channels[target] = (
            channels[target] + (-weights if merges else weights) @ channels[1 - target]
        )
        sizes.append(StepSizes(target, exact_shift(table, _MAX_SHIFT), table, channels[target]))
    return growth(sizes)
