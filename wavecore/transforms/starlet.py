"""The isotropic undecimated transform: differences between ever wider B3-spline smoothings."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._checks import Array, Floats, one_of
from .._engine import Coefficients, inputs, location, transformed
from .._engine.contract import (
    FORWARD,
    Band,
    Builder,
    Direction,
    Request,
    Runner,
    Transform,
    Variant,
    check_size,
)
from .._engine.rule import Rule
from .._kernels import core
from ..banks import Bank, FilterBank

_B3 = np.array([[1, 4, 6, 4, 1]]) / 16
_MODES = ("symmetric", "reflect", "periodic")

# A plan must name a bank. This is the spline with its shortest dual, which plays no part.
_BANK = FilterBank._from_low_pass(
    math.sqrt(2) * _B3[0], math.sqrt(2) * np.array([3, -12, 5, 40, 5, -12, 3]) / 32, "B3"
)


class _Smoothing(Rule):
    """One channel, with the spline's taps 2^depth apart."""

    def __init__(self, bank: Bank, mode: str, depth: int) -> None:
        super().__init__((0, 0), 1, channels=1, undecimated=True)
        self.bank, self.mode, self._depth = bank, mode, depth

    def make_stage(
        self, length: int, merges: bool, dual: bool, sample_type: str, finer: tuple[bool, ...]
    ) -> core.Stage:
        periods = {"symmetric": 2 * length, "reflect": max(2 * length - 2, 1), "periodic": length}
        spacing = pow(2, self._depth, periods[self.mode])
        return core.stationary_stage(
            _B3, -2, spacing, length, False, sample_type, (0, 0), self.mode
        )


class _StarletTransform(Transform):
    def __init__(self, mode: str, request: Request, shape: tuple[int, ...]) -> None:
        super().__init__(request, shape)
        # The default is the deepest level whose filter fits in the shortest axis.
        fitting = ((min(shape[axis] for axis in request.axes) + 3) // 4).bit_length() - 1
        self.mode, self.level = mode, fitting if request.level is None else request.level
        self._samples = math.prod(shape)
        self.size = (self.level + 1) * self._samples
        check_size(shape, request.dtype, self.size)
        rules = (_Smoothing.of(_BANK, mode, depth) for depth in range(self.level))
        self._levels = [core.Multilevel(shape, request.axes, (r,), request.dtype, 1) for r in rules]

    def _band(self, index: int) -> Band:
        return Band(index * self._samples, (index + 1) * self._samples, self.shape)

    @property
    def approx(self) -> Band:
        return self._band(0)

    def details(self, level: int) -> Iterator[Band]:
        yield self._band(self.level + 1 - level)

    def positions(self, level: int, band: int, axis: int) -> Floats:
        return np.arange(self.shape[axis], dtype=np.float64)

    def frequencies(self, level: int) -> Floats:
        """The bands are rings, so there is one pair of edges: their distances from zero."""
        return location.edges([[0], [1]], 2.0**level)

    def _smooth(self, depth: int, source: Array, target: Array, workers: int) -> None:
        fill = partial(self._levels[depth].fill, FORWARD)
        if not fill(source, target.reshape(-1), workers):
            fill(inputs.as_native(source, self._dtype), target.reshape(-1), workers)

    def _split(self, x: Array, bands: Array, workers: int) -> None:
        """Each smoothing waits in the place of the next level's detail."""
        for depth, (detail, smooth) in enumerate(pairwise(bands)):
            finer = detail if depth else x
            self._smooth(depth, finer, smooth, workers)
            np.subtract(finer, smooth, out=detail, dtype=self._dtype)

    def _weigh_mirrors(self, array: Array, factor: float) -> None:
        for axis in self._request.axes * (self.mode == "reflect"):
            np.moveaxis(array, axis, 0)[:: max(self.shape[axis] - 1, 1)] *= factor

    def _adjoint(self, bands: Array, workers: int) -> Array:
        """A smoothing is its own transpose, but for the weight of samples that lie on a mirror."""
        total = bands[-1].copy()
        for depth in reversed(range(self.level)):
            self._weigh_mirrors(rest := total - bands[depth], 2)
            self._smooth(depth, rest, total, workers)
            self._weigh_mirrors(total, 0.5)
            total += bands[depth]
        return np.asarray(total)

    def _run(self, direction: Direction, source: Array, out: Array, workers: int) -> bool:
        data = source if direction.merges else out
        if not inputs.is_native(data, self._dtype):
            return False
        bands = data.reshape(-1, *self.shape)[::-1]  # from the finest
        with np.errstate(invalid="ignore", over="ignore"):  # as quiet as the kernels
            if direction is FORWARD:
                self._split(source, bands, workers)
            elif not direction.merges:
                bands[...] = source
            elif direction.is_dual:
                inputs.copy_into(out, bands.sum(axis=0))
            else:
                inputs.copy_into(out, self._adjoint(bands, workers))
        return True

    def runner(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        return partial(self._run, direction)


@dataclass(frozen=True)
class Starlet(Variant):
    """What sets a plan of `starlet` apart."""

    kind = "starlet"

    def builder(self, bank: Bank, request: Request) -> Builder:
        """Its filter is fixed."""
        mode = one_of("mode", _MODES[0] if request.mode is None else request.mode, _MODES)
        return partial(_StarletTransform, mode, request)


_STARLET = Starlet()


def variant() -> Starlet:
    """The variant that a file names."""
    return _STARLET


def starlet(
    x: ArrayLike,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
    out: Coefficients | None = None,
) -> Coefficients:
    """Compute the starlet transform: isotropic, undecimated, and with one detail for each level.

    Level j smooths along every axis with the B3 spline, (1, 4, 6, 4, 1) / 16, whose taps are
    2**(j - 1) samples apart. Its detail is what that takes away, so the details and the
    approximation add up to `x`.

    Parameters
    ----------
    x, axes, dtype, workers, out
        As for `decompose`.
    level : int, optional
        The number of levels. The default is the deepest whose filter fits in the shortest axis.
    mode : {"symmetric", "reflect", "periodic"}, optional
        The default mirrors the signal about its edges, so that the approximation keeps its sum.
        ``"reflect"`` mirrors it about its outermost samples.

    Returns
    -------
    Coefficients
        ``approx`` and each ``details[j][0]`` have the shape of `x`.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> c = wc.starlet([0, 0, 0, 16, 0, 0, 0], 1)
    >>> c.approx, c.details[1][0]
    (array([0., 1., 4., 6., 4., 1., 0.]), array([ 0., -1., -4., 10., -4., -1.,  0.]))
    """
    return transformed(x, _BANK, level, axes, mode, False, dtype, _STARLET, workers, out)
