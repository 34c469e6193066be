"""The modes that run the periodic transform on a signal with margins."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ..._checks import Array, Floats, warn
from ..._engine import inputs
from ..._engine.contract import (
    INVERSE,
    Band,
    Direction,
    Outline,
    Request,
    Runner,
    Shape,
    Transform,
    resized,
)
from ..._engine.separable import SeparableTransform
from ..._kernels import core
from .rules import CausalRule, StationaryRule

_MOST_PAST = 1 << 27  # samples, of a margin that is many times the signal


class _WithMargins(Transform):
    def __init__(self, rule: StationaryRule, request: Request, shape: tuple[int, ...]) -> None:
        super().__init__(request, shape)
        self.rule, self._bare = rule, SeparableTransform(rule, request, shape)
        self.level = self._bare.level
        self._span = rule.span(self.level)
        self._extended = self.extended(shape, self.level)
        self._check_extended()
        self._periodic = SeparableTransform(
            rule, request._replace(level=self.level), self._extended
        )

    def extended(self, shape: Shape, level: int) -> Shape:
        """A shape with its margins."""
        span, axes = self.rule.span(level), self._axes_from_end
        return resized(shape, axes, [shape[a] + self._margin(shape[a], span) for a in axes])

    def _margin(self, length: int, span: int) -> int:
        raise NotImplementedError

    def _check_extended(self) -> None:
        """Refuse margins that are too large."""

    def _run(self, direction: Direction, source: Array, out: Array, workers: int) -> bool:
        raise NotImplementedError

    def frequencies(self, level: int) -> Floats:
        return self._periodic.frequencies(level)

    def magnification_bound(self) -> float:
        return self._periodic.magnification_bound()

    def runner(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        return partial(self._run, direction)


class Mirrored(_WithMargins):
    """The signal is followed by the mirror images of its end and start, whose bands are kept.

    The seam between the two images is too far from the signal to reach it, even after a round trip.
    """

    mode = "symmetric"

    def __init__(self, rule: StationaryRule, request: Request, shape: tuple[int, ...]) -> None:
        super().__init__(rule, request, shape)
        self.size = self._periodic.size

    def _margin(self, length: int, span: int) -> int:
        return min(length, 2 * span)

    def outline(self, shape: Shape, level: int | None) -> Outline:
        """With their margins."""
        level = len(self._bare.outline(shape, level).details)
        return self._bare.outline(self.extended(shape, level), level)

    @property
    def approx(self) -> Band:
        """With its margins."""
        return self._periodic.approx

    def details(self, level: int) -> Iterator[Band]:
        """With their margins."""
        return self._periodic.details(level)

    def positions(self, level: int, band: int, axis: int) -> Floats:
        """Those past the seam lie before the signal."""
        around = self._periodic.positions(level, band, axis)
        return np.where(around < self._seam(axis) - 0.5, around, around - self._extended[axis])

    def _seam(self, axis: int) -> int:
        return (self._extended[axis] + self.shape[axis] + 1) // 2

    def _images(self, extended: Array) -> Iterator[tuple[Array, Array]]:
        """Each mirror image, and the samples that it shows."""
        for axis in self._request.axes:
            lines, length = np.moveaxis(extended, axis, 0), self.shape[axis]
            seam = self._seam(axis)
            yield lines[length:seam], lines[:length][::-1][: seam - length]
            yield lines[seam:], lines[: len(lines) - seam][::-1]

    def _run(self, direction: Direction, source: Array, out: Array, workers: int) -> bool:
        extended, signal = np.zeros(self._extended, self._dtype), tuple(map(slice, self.shape))
        images = [] if direction.is_dual else list(self._images(extended))
        if direction.merges:
            self._periodic.run(direction, self._dtype, source, extended, workers)
            for image, shown in images:
                shown += image
            inputs.copy_into(out, extended[signal])
        else:
            inputs.copy_into(extended[signal], source)
            for image, shown in images:
                image[...] = shown
            self._periodic.run(direction, self._dtype, extended, out, workers)
        return True


class Causal(_WithMargins):
    """The signal comes after a past in which it had its first value, whose bands are dropped."""

    mode = "causal"

    def __init__(self, rule: CausalRule, request: Request, shape: tuple[int, ...]) -> None:
        super().__init__(rule, request, shape)
        self.size, self._delay = self._bare.size, rule.delay(self.level)

    def _margin(self, length: int, span: int) -> int:
        return span

    def _check_extended(self) -> None:
        most = max(_MOST_PAST, math.prod(self.shape) << len(self._request.axes))
        if math.prod(self._extended) > most:
            raise ValueError(
                f"level={self.level} is too deep for mode 'causal' on shape {self.shape}: its "
                f"filters reach {self._span} samples into the past; use fewer levels"
            )

    def outline(self, shape: Shape, level: int | None) -> Outline:
        """All of the signal's shape."""
        return self._bare.outline(shape, level)

    @property
    def approx(self) -> Band:
        """Of the signal's shape."""
        return self._bare.approx

    def details(self, level: int) -> Iterator[Band]:
        """Of the signal's shape."""
        return self._bare.details(level)

    def positions(self, level: int, band: int, axis: int) -> Floats:
        """Each is earlier than its index."""
        return self._bare.positions(level, band, axis)

    def magnification_bound(self) -> float:
        """A round trip is no aim of this mode, so its rounding is no cause to warn."""
        return 1

    def warn_of_delay(self) -> None:
        """Say that the inverse lacks the last samples."""
        shortest = min(self.shape[axis] for axis in self._request.axes)
        cause = (
            f"in mode 'causal', a sample needs the next {self._delay} coefficients of this wavelet "
            f"at level {self.level}"
        )
        fix = "'haar' gives back every sample, as do the other modes"
        if shortest <= self._delay:
            raise ValueError(f"{cause}, so none of {shortest} can be reconstructed; {fix}")
        warn(f"{cause}, so the last {self._delay} along each transformed axis are NaN; {fix}")

    def _run(self, direction: Direction, source: Array, out: Array, workers: int) -> bool:
        if direction is INVERSE and self._delay:
            self.warn_of_delay()
        axes, make = self._request.axes, core.empty if direction is Direction.FORWARD else np.zeros
        signal, data = make(self._extended, self._dtype), make((self._periodic.size,), self._dtype)
        present = tuple(slice(-n, None) for n in self.shape)
        bands = data.reshape(-1, *self._extended)[:, *present]
        lines = [np.moveaxis(signal, axis, 0) for axis in axes]
        if direction.merges:
            inputs.copy_into(bands, source.reshape(bands.shape))
            self._periodic.run(direction, self._dtype, data, signal, workers)
        else:
            inputs.copy_into(signal[present], source)
        for each in lines:
            if direction.is_dual:
                each[len(each) - self._delay :] = np.nan if direction.merges else 0
            elif direction.merges:
                each[self._span] += each[: self._span].sum(axis=0)
            else:
                each[: self._span] = each[self._span]
        if direction.merges:
            inputs.copy_into(out, signal[present])
        else:
            self._periodic.run(direction, self._dtype, signal, data, workers)
            inputs.copy_into(out.reshape(bands.shape), bands)
        return True
