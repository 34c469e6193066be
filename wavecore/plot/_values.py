"""Coefficients as numbers to draw: real, free of rounding noise, and scaled."""

import math

import numpy as np

from .._checks import Array, Floats
from .._engine import Coefficients

# Bounds on rounding errors, in units of the last place of the signal's largest sample. An
# approximation gathers those of every level.
_DETAIL_ULPS = 16
_APPROX_ULPS = 64


def _peak(values: Floats, axis: tuple[int, ...] | None = None) -> Floats:
    """The largest magnitude that is not NaN."""
    return np.asarray(np.fmax.reduce(np.abs(values), axis, initial=0, keepdims=True))


def scale_of(values: Floats, quantile: float = 1) -> float:
    """A quantile of the magnitudes, or the largest if that is zero, or else 1."""
    sizes = np.abs(values[~np.isnan(values)])
    return float((np.quantile(sizes, quantile) or sizes.max()) if sizes.size else 0) or 1.0


class Values:
    """Reads the arrays of `c` as floats of shape (arrays, batch items, *transformed axes).

    The transformed axes keep the order that they have in the signal. Complex numbers become their
    magnitudes, and all that is not finite becomes NaN.
    """

    def __init__(self, c: Coefficients) -> None:
        self._plan = plan = c.plan
        self._sides = tuple(range(-len(plan.axes), 0))
        self._ulp, self._gain = np.zeros(()), 1.0
        if plan.integer or c.data.dtype.kind not in "fc" or not c.level:
            return
        # Each level multiplies a constant, and so its errors, by a gain that depends on the kind.
        gain = _peak(plan.forward(np.ones(plan.shape, plan.dtype)).approx).item()
        self._gain = gain ** (1 / c.level)
        with np.errstate(all="ignore"):
            if plan.mode == "causal":  # it may have no inverse
                signal = c.approx / gain
            else:
                signal = plan.inverse(c if plan.dtype.kind == "c" else c.like(c.data.real))
        eps = max(float(np.finfo(dtype).eps) for dtype in (plan.dtype, c.data.dtype))
        self._ulp = eps * _peak(self._real(signal), self._sides)

    def _real(self, array: Array) -> Floats:
        shape, axes = self._plan.shape, sorted(self._plan.axes)
        array = np.moveaxis(array, [axis - len(shape) for axis in axes], self._sides)
        items = math.prod(n for axis, n in enumerate(shape) if axis not in axes)
        values = (np.abs(array) if array.dtype.kind == "c" else array).astype(np.float64)
        values[~np.isfinite(values)] = np.nan
        sides = array.shape[-len(axes) :]
        return values.reshape(math.prod(array.shape[: -len(axes)]) // items, items, *sides)

    def details(self, array: Array, level: int) -> Floats:
        """Details of `level`, with zero for whatever rounding alone could have given."""
        values = self._real(array)
        values[np.abs(values) <= _DETAIL_ULPS * self._ulp * self._gain**level] = 0
        return values

    def approx(self, array: Array, level: int) -> Floats:
        """An approximation, with each item's median for whatever rounding alone sets apart."""
        values = self._real(array)
        middle = median(values, self._sides)
        noise = _APPROX_ULPS * self._ulp * self._gain**level
        middle[np.abs(middle) <= noise] = 0
        return np.where(np.abs(values - middle) <= noise, middle, values)


def median(values: Floats, axis: tuple[int, ...] | None = None) -> Floats:
    """The median of what is not NaN, or 0, with its axes kept."""
    is_void = np.isnan(values).all(axis, keepdims=True)
    return np.asarray(np.nanmedian(np.where(is_void, 0, values), axis, keepdims=True))
