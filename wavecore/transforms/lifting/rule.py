"""A lifting scheme along one axis, with a boundary that each step applies for itself."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..._algebra.headroom import Growth, StepSizes, exact_shift, growth
from ..._algebra.interpolation import MAX_POINTS, lagrange_weights
from ..._boundaries.rule import FirRule, fir_model
from ..._caches import cached
from ..._checks import Floats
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


class LiftingRule(FirRule):
    """The steps run the transform and its inverse, and their filters run the adjoints.

    In periodization the steps wrap round. Otherwise each mirrors its source about the end samples,
    except that in interval mode the prediction moves its window inside.
    """

    def __init__(self, scheme: LiftingScheme, mode: str) -> None:
        self.scheme, self.wraps, filters = scheme, mode == "periodization", scheme._filters
        self._points = len(scheme.steps[0].taps) if mode == "interval" else 0  # of that window
        self._reach = scheme._reach + self._points
        # Enough even samples for the prediction, or one sample for each band.
        shortest = 1 if self.wraps else max(2 * self._points - 1, 2)
        model = fir_model(filters.dec_lo.size) + 4 * self._reach
        sizes: dict[str, Any] = {"shortest": shortest, "model": shortest, "adjoint_model": model}
        super().__init__(filters, mode, filters._array, (1, self.wraps), **sizes)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (self.scheme, self.mode)

    def magnification_bound(self, level: int) -> float:
        """One-sided predictions have large weights, which later levels build on."""
        return super().magnification_bound(level) * 2.0 ** (
            (self._points + level) * bool(self._points)
        )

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
        extension = "periodic" if self.wraps else "reflect"
        for step, table in zip(self.scheme.steps, self.tables(), strict=True):
            source, width = 1 - step.target, table.shape[1]
            rows = np.arange(counts[step.target])
            starts, taps = rows + step.offset, table[0]
            if len(table) > 1:
                moved = np.clip(starts, 0, counts[source] - width)
                starts, taps = moved, table[1 + width + starts - moved]
            at = 2 * (starts[:, None] + np.arange(width)) + source
            positions, _ = core.extension_terms(extension, at.ravel(), sum(counts), 2)
            weights = np.zeros((rows.size, counts[source]))
            np.add.at(weights, (rows[:, None], positions.reshape(at.shape) // 2), taps)
            yield step.target, weights

    def corners(self, length: int, dual: bool, finer: tuple[bool, ...]) -> Sequence[Floats]:
        """The product of the steps, for the coefficients within their reach of an end."""
        samples = np.eye(sum(self.band_lengths(length)), length)
        if not dual:
            samples[length:, -1] = 1
        channels = [samples[0::2], samples[1::2]]
        for target, weights in self.step_matrices(length):
            if dual:
                channels[1 - target] -= weights.T @ channels[target]
            else:
                channels[target] += weights @ channels[1 - target]
        scale = self.scheme.scale
        bands = [rows * (1 / f if dual else f) for rows, f in zip(channels, scale, strict=True)]
        begin = self._reach // 2 + 1
        end = max(-((self._reach + 2 - length) // 2), begin)
        corners = [*(band[:begin] for band in bands), *(band[end:][::-1, ::-1] for band in bands)]
        return list(map(np.ascontiguousarray, corners))

    def make_stage(
        self, length: int, merges: bool, dual: bool, sample_type: str, finer: tuple[bool, ...]
    ) -> core.Stage:
        """A lifting stage, for all lengths of one parity, or a FIR stage for an adjoint."""
        if merges != dual:
            return super().make_stage(length, merges, dual, sample_type, finer)
        steps = [
            (step.target, exact_shift(table, _MAX_SHIFT), step.offset, table)
            for step, table in zip(self.scheme.steps, self.tables(), strict=True)
        ]
        return core.lifting_stage(steps, self.scheme.scale, length, self.wraps, merges, sample_type)


@cached()
def integer_growth(rule: LiftingRule, length: int, merges: bool) -> Growth:
    """How far one level of the rule's integer form can enlarge `length` samples."""
    if length < rule.shortest:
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
