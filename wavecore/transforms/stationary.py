"""The undecimated transform: level j spreads the taps 2^(j-1) samples apart."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Floats, as_flag
from .._engine import Coefficients, inputs, location, plan_for, runtime
from .._engine.contract import Band, Direction, Request, Runner, Transform, Variant, choose_mode
from .._engine.layout import choose_level
from .._engine.location import Filter
from .._engine.separable import AxisRule, SeparableTransform
from .._kernels import core
from ..banks import Bank, FilterBank
from ..banks.given import WaveletLike


@dataclass(frozen=True)
class StationaryRule(AxisRule):
    """Undecimated levels on a periodic signal, after `skipped` that are left out."""

    bank: FilterBank
    norm: bool
    skipped: int = 0
    mode = "periodic"

    def band_lengths(self, length: int) -> tuple[int, ...]:
        """Nothing is dropped."""
        return length, length

    def useful_levels(self, length: int) -> int:
        """As many as the decimated transform has."""
        return max((length // (self.bank.dec_lo.size - 1)).bit_length() - 1, 0)

    def filter(self, channel: int) -> Filter:
        """One of the bank's analysis filters."""
        taps = self.bank._taps
        return Filter(taps.analysis[channel], taps.start)

    def positions(self, centre: float, level: int, count: int, length: int) -> Floats:
        """A sample apart, round the circle."""
        return location.wrapped(centre + np.arange(count, dtype=np.float64), length, length)

    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """The inverse is the mean of the two phases' inverses; `norm` shares out that half."""
        taps, length = self.bank._taps, lengths[-1]
        weights = taps.synthesis / 2 if direction.is_dual else taps.analysis
        if self.norm:
            weights = weights * math.sqrt(2 if direction.is_dual else 0.5)
        return core.stationary_stage(
            np.ascontiguousarray(weights),
            taps.start,
            pow(2, self.skipped + len(lengths) - 1, length),
            length,
            direction.merges,
            sample_type,
            runtime.isa,
        )


class _Mirrored(Transform):
    """The periodic transform of the signal, followed by the mirror images of its end and start.

    The seam between the two images is too far from the signal to reach it, even after a round trip.
    """

    mode = "symmetric"

    def __init__(self, rule: StationaryRule, request: Request) -> None:
        super().__init__(request)
        self.level = choose_level(rule, request)
        margin = 2 * (rule.bank.dec_lo.size - 1) * (2**self.level - 1)
        self._extended = tuple(
            n + min(n, margin) * (axis in request.axes) for axis, n in enumerate(request.shape)
        )
        self._periodic = SeparableTransform(
            rule, request._replace(shape=self._extended, level=self.level)
        )
        self.size, self.approx = self._periodic.size, self._periodic.approx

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
        return (self._extended[axis] + self._shape[axis] + 1) // 2

    def _images(self, extended: Array) -> Iterator[tuple[Array, Array]]:
        """Each mirror image, and the samples that it shows."""
        for axis in self._request.axes:
            lines, length = np.moveaxis(extended, axis, 0), self._shape[axis]
            seam = self._seam(axis)
            yield lines[length:seam], lines[:length][::-1][: seam - length]
            yield lines[seam:], lines[: len(lines) - seam][::-1]

    def _run(self, direction: Direction, source: Array, out: Array, workers: int) -> bool:
        extended, signal = np.zeros(self._extended, self._dtype), tuple(map(slice, self._shape))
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

    def prepare(self, direction: Direction, dtype: np.dtype[Any]) -> Runner:
        return partial(self._run, direction)


@dataclass(frozen=True)
class Stationary(Variant):
    """What sets a plan of `stationary` apart."""

    norm: bool
    kind = "stationary"

    def transform(self, bank: Bank, request: Request) -> Transform:
        """The transform of a two-channel bank of finite filters."""
        if (filters := bank._filters) is None:
            raise TypeError(
                f"wavelet must be a FilterBank or a LiftingScheme for this transform, got {bank!r}"
                f"{bank._way_to_truncate}"
            )
        mode = "periodic" if request.mode == "periodization" else request.mode
        mirrors = choose_mode(bank, mode, ["periodic", "symmetric"]) == "symmetric"
        rule = StationaryRule(filters, self.norm)
        return _Mirrored(rule, request) if mirrors else SeparableTransform(rule, request)


def variant(norm: object) -> Stationary:
    """The variant for a user's or a file's `norm`."""
    return Stationary(as_flag("norm", norm))


def stationary(
    x: ArrayLike,
    wavelet: WaveletLike,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
    norm: bool = False,
    workers: int | None = None,
    out: Coefficients | None = None,
) -> Coefficients:
    """Compute the undecimated wavelet transform, at any length.

    Shifting the signal only shifts the bands. `reconstruct` inverts the result, and its ``plan``
    has the adjoints.

    Parameters
    ----------
    x, level, axes, workers, out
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
    signal = inputs.as_array("x", x)
    plan = plan_for(signal, wavelet, level, axes, mode, False, variant(norm))
    return plan.forward(signal, out=out, workers=workers)
