"""Transforms that overwrite their input, with the coefficients interleaved.

Each level and axis is done a tile at a time, by a one-level transform through a small buffer.
"""

import itertools
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..._caches import cached
from ..._checks import Array
from ..._engine import Plan, inputs, transform_of
from ..._engine.contract import Direction, Request, Transform
from ..._engine.integer import INT32, extremes, magnitude
from ..._engine.kinds import builder
from ...banks import LiftingScheme
from ...banks.given import as_bank
from ..strips import cut, strips
from .rule import interpolates

_TILE_SAMPLES = 1 << 14
_TILE_WIDTH = 256
_TYPES = ("float32", "float64", "complex64", "complex128", "int32", "int64")


class _Sweep(NamedTuple):
    """One level along one axis."""

    scheme: LiftingScheme
    mode: str
    dtype: np.dtype[Any]
    axis: int
    direction: Direction

    def run(self, array: Array) -> None:
        # Far enough that a tile's own ends make no difference, and even, to keep the phases.
        halo = 2 * (self.scheme._reach + 1)
        width = min(math.prod(array.shape[self.axis + 1 :]), _TILE_WIDTH)
        rows = max(4 * halo, _TILE_SAMPLES // width // 2 * 2)
        length = array.shape[self.axis]
        for strip in strips(array, self.axis, max(_TILE_SAMPLES // min(rows, length), 1)):
            if length < 2 * rows:
                self._run_tile(strip)
            else:
                self._run_long_strip(strip, [*range(0, length - rows + 1, rows), length], halo)

    def _run_long_strip(self, strip: Array, cuts: list[int], halo: int) -> None:
        """Transform the runs between `cuts`, each in a copy that has the old values around it."""
        axis, length = self.axis, cuts[-1]
        wrapped = halo if self.mode == "periodization" else 0
        before = cut(strip, axis, length - wrapped, None).copy()
        after_end = cut(strip, axis, wrapped).copy()
        for start, stop in itertools.pairwise(cuts):
            parts = [before, cut(strip, axis, start, stop + halo)] + [after_end] * (stop == length)
            tile, lead = np.concatenate(parts, axis), before.shape[axis]
            before = cut(strip, axis, stop - halo, stop).copy()
            self._run_tile(tile)
            cut(strip, axis, start, stop)[...] = cut(tile, axis, lead, lead + stop - start)

    def _run_tile(self, tile: Array) -> None:
        transform = _one_level(self, tile.shape)
        data = np.empty(transform.size, self.dtype)
        bands = [band.view(data) for band in (transform.approx, *transform.details(1))]
        phases = [cut(tile, self.axis, phase, None, 2) for phase in (0, 1)]
        if self.direction.merges:
            bands[0][...], bands[1][...] = phases
            transform.run(self.direction, self.dtype, data, tile, 1)
        else:
            transform.run(self.direction, self.dtype, tile, data, 1)
            phases[0][...], phases[1][...] = bands


@cached()
def _one_level(sweep: _Sweep, shape: tuple[int, ...]) -> Transform:
    scheme, mode, dtype, axis, _ = sweep
    return builder(scheme, Request(dtype, (axis,), 1, mode, dtype.kind == "i"))(shape)


def _run(plan: Plan, x: Array, direction: Direction) -> None:
    assert isinstance(plan.wavelet, LiftingScheme)
    sweeps = list(itertools.product(range(plan.level), sorted(plan.axes)))
    for level, axis in reversed(sweeps) if direction.merges else sweeps:
        strides = [2**level if a in plan.axes else 1 for a in range(x.ndim)]
        approx = np.asarray(x)[tuple(slice(None, None, stride) for stride in strides)]
        if approx.shape[axis] > 1:
            _Sweep(plan.wavelet, plan.mode, plan.dtype, axis, direction).run(approx)


def _checked_plan(
    x: Array,
    scheme: str | LiftingScheme,
    level: int | None,
    axes: int | Iterable[int] | None,
    mode: str | None,
) -> Plan:
    inputs.check_writable("x", x)
    if x.dtype.name not in _TYPES:
        raise TypeError(
            f"x must hold its own coefficients, so its dtype must be one of {', '.join(_TYPES)}, "
            f"got {x.dtype}; convert it first"
        )
    bank = as_bank(scheme)
    if not isinstance(bank, LiftingScheme):
        raise TypeError(f"scheme must be a lifting scheme, got {bank!r}; {bank._way_to_lift}")
    shape = inputs.checked_shape("the shape of x", x.shape)
    plan = Plan(shape, x.dtype, bank, level, axes=axes, mode=mode, integer=x.dtype.kind == "i")
    modes = ["folded", "stepwise", "periodization", *["interval"] * interpolates(bank)]
    if plan.mode not in modes:
        raise ValueError(f"mode={plan.mode!r} cannot run in place; use the default or 'stepwise'")
    if transform_of(plan).size != x.size:
        raise ValueError(
            f"mode='periodization' runs in place only on lengths that divide by {2**plan.level}, "
            f"got shape {shape}; use the default mode, fewer levels, or axes= for those that do"
        )
    return plan


def _overflow(plan: Plan, x: Array) -> OverflowError | None:
    """The error to raise if lifting `x` could overflow."""
    if (transform := transform_of(plan).integers) is None:
        return None
    largest, limit = magnitude(extremes(x)), transform.limit(False, plan.dtype)
    if largest <= limit:
        return None
    return OverflowError(
        f"the signal reaches {largest}, but this transform could overflow {plan.dtype} past "
        f"{limit}; use {'int64, ' * (plan.dtype == INT32)}fewer levels, or smaller values"
    )


def lift(
    x: Array,
    scheme: str | LiftingScheme,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
) -> Array:
    """Replace an array by its wavelet coefficients, with only a few small buffers.

    The values are those of `decompose`, interleaved. Along each axis, level j leaves its low band
    at the multiples of 2**j and its high band halfway between them.

    Parameters
    ----------
    x : ndarray
        A writable array in any layout. float32, float64, complex64 and complex128 get the linear
        transform; int32 and int64 get the integer one.
    scheme : str or LiftingScheme
        A lifting scheme or its name.
    level, axes
        As for `decompose`.
    mode : str, optional
        A mode of the scheme that gives as many coefficients as samples.

    Returns
    -------
    ndarray
        `x` itself.

    Raises
    ------
    OverflowError
        If integers might not fit. `x` is then unchanged.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> wc.lift(np.array([10, 20, 15, -7, 3, 100, 42]), "cdf53", 1)
    array([ 14,   8,  13, -16,  19,  78,  81])
    """
    plan = _checked_plan(x, scheme, level, axes, mode)
    if error := _overflow(plan, x):
        raise error
    _run(plan, x, Direction.FORWARD)
    return x


def unlift(
    x: Array,
    scheme: str | LiftingScheme,
    level: int | None = None,
    *,
    axes: int | Iterable[int] | None = None,
    mode: str | None = None,
) -> Array:
    """Undo `lift`, in place.

    Parameters
    ----------
    x : ndarray
        Interleaved coefficients.
    scheme, level, axes, mode
        As they were for `lift`.

    Returns
    -------
    ndarray
        `x` itself.

    Raises
    ------
    OverflowError
        If integers might not fit. `x` is then unchanged.

    Examples
    --------
    >>> import numpy as np, wavecore as wc
    >>> wc.unlift(np.array([14, 8, 13, -16, 19, 78, 81]), "cdf53", 1)
    array([ 10,  20,  15,  -7,   3, 100,  42])
    """
    plan = _checked_plan(x, scheme, level, axes, mode)
    _run(plan, x, Direction.INVERSE)
    # The kernels wrap round on overflow, so lifting again restores x whatever happened.
    if error := _overflow(plan, x):
        _run(plan, x, Direction.FORWARD)
        raise error
    return x
