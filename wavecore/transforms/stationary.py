"""The undecimated transform: level j spreads the taps 2^(j-1) samples apart."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._checks import Array, Floats, as_flag
from .._engine import Coefficients, inputs, location, transformed
from .._engine.contract import (
    Band,
    Builder,
    Direction,
    Request,
    Runner,
    Transform,
    Variant,
    choose_mode,
)
from .._engine.location import Filter
from .._engine.rule import Rule
from .._engine.separable import SeparableTransform
from .._kernels import core
from ..banks import Bank, FilterBank
from ..banks.given import WaveletLike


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
        analysis, synthesis, self._start = bank._taps
        gains = (1 / math.sqrt(2), math.sqrt(2)) if norm else (1, 1)
        sides = analysis * gains[0], synthesis / 2 * gains[1]
        self._weights = list(map(np.ascontiguousarray, sides))

    def filter(self, channel: int) -> Filter:
        """One of the bank's analysis filters."""
        taps = self.bank._taps
        return Filter(taps.analysis[channel], taps.start)

    def positions(self, centre: float, level: int, count: int, length: int) -> Floats:
        """A sample apart, round the circle."""
        return location.wrapped(centre + np.arange(count, dtype=np.float64), length, length)

    def make_stage(
        self, length: int, merges: bool, dual: bool, sample_type: str, finer: tuple[bool, ...]
    ) -> core.Stage:
        """Each level doubles the spacing of the taps."""
        spacing = pow(2, self._skipped + len(finer), length)
        return core.stationary_stage(
            self._weights[dual], self._start, spacing, length, merges, sample_type
        )


class _Mirrored(Transform):
    """The periodic transform of the signal, followed by the mirror images of its end and start.

    The seam between the two images is too far from the signal to reach it, even after a round trip.
    """

    mode = "symmetric"

    def __init__(self, rule: StationaryRule, request: Request, shape: tuple[int, ...]) -> None:
        super().__init__(request, shape)
        self.level = SeparableTransform(rule, request, shape).level
        margin = 2 * (rule.bank.dec_lo.size - 1) * (2**self.level - 1)
        self._extended = tuple(
            n + min(n, margin) * (a in request.axes) for a, n in enumerate(shape)
        )
        self._periodic = SeparableTransform(
            rule, request._replace(level=self.level), self._extended
        )
        self.size = self._periodic.size

    @property
    def approx(self) -> Band:
        return self._periodic.approx

    def details(self, level: int) -> Iterator[Band]:
        return self._periodic.details(level)

    def positions(self, level: int, band: int, axis: int) -> Floats:
        around = self._periodic.positions(level, band, axis)
        return np.where(around < self._seam(axis) - 0.5, around, around - self._extended[axis])

    def frequencies(self, level: int) -> Floats:
        return self._periodic.frequencies(level)

    def magnification_bound(self) -> float:
        return self._periodic.magnification_bound()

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

    def runner(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        return partial(self._run, direction)


@dataclass(frozen=True)
class Stationary(Variant):
    """What sets a plan of `stationary` apart."""

    norm: bool
    kind = "stationary"

    def builder(self, bank: Bank, request: Request) -> Builder:
        """For a two-channel bank of finite filters."""
        if (filters := bank._filters) is None:
            raise TypeError(
                f"wavelet must be a FilterBank or a LiftingScheme for this transform, got {bank!r}"
                f"{bank._way_to_truncate}"
            )
        mode = "periodic" if request.mode == "periodization" else request.mode
        mirrors = choose_mode(bank, mode, ["periodic", "symmetric"]) == "symmetric"
        rule = StationaryRule.of(filters, self.norm)
        return partial(_Mirrored if mirrors else SeparableTransform, rule, request)


_VARIANTS = Stationary(False), Stationary(True)


def variant(norm: object) -> Stationary:
    """The variant for a user's or a file's `norm`."""
    return _VARIANTS[as_flag("norm", norm)]


def stationary(
    x: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    norm: bool = False,
    dtype: DTypeLike | None = None,
    workers: int | None = None,
    out: Coefficients | None = None,
) -> Coefficients:
    """Compute the undecimated wavelet transform, at any length.

    Shifting the signal only shifts the bands. `reconstruct` inverts the result, and its ``plan``
    has the adjoints.

    Parameters
    ----------
    x, level, axes, dtype, workers, out
        As for `decompose`.
    wavelet : str, FilterBank or LiftingScheme
        A name or a bank.
    mode : {"periodic", "symmetric"}, optional
        With ``"periodic"``, the default, every band has the shape of `x`. With ``"symmetric"`` it
        starts with that many coefficients, and goes on with those of the mirrored margins, which
        the inverse needs.
    norm : bool, optional
        Divide by the square root of two at each level and axis. With an orthogonal wavelet, the
        periodic transform then keeps the energy, and its adjoint is its inverse.

    Returns
    -------
    Coefficients

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> wc.stationary(np.arange(6.0), "haar", 2).approx
    array([3., 5., 7., 6., 5., 4.])
    """
    return transformed(x, wavelet, level, axes, mode, False, dtype, variant(norm), workers, out)
