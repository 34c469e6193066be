"""Threshold rules. The kernel takes one threshold and no substitute; NumPy does the rest."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, one_of
from .._engine import inputs
from .._kernels import core

_MODES = ("soft", "hard", "garrote", "garotte", "greater", "less")
_NUMBERS = (int, float, np.floating, np.integer)
_KERNEL_TYPES = frozenset(map(np.dtype, "fdFD"))


def _by_kernel(x: Array, dtype: np.dtype[Any], value: Any, rule: str, ratio: float) -> Array | None:
    if not (isinstance(value, _NUMBERS) and value >= 0 and dtype in _KERNEL_TYPES):
        return None
    result = core.empty(x.shape, dtype)
    core.shrink(inputs.as_native(x, dtype), result, float(value), rule, ratio)
    return result


def _magnitudes(x: Array) -> Array:
    """The least integer has no magnitude of its own type."""
    return np.asarray(np.abs(x.astype(float) if x.dtype.kind in "bi" else x))


def _scaled(x: Array, numerator: Any, denominator: Any) -> Array:
    """`x` times a fraction, or zero where the numerator is not positive."""
    with np.errstate(divide="ignore", invalid="ignore"):
        factor = np.where(np.isinf(denominator), 1, numerator / denominator)
        return np.asarray(np.where((numerator <= 0) | (x == 0), 0, x * factor))


def threshold(data: ArrayLike, value: Any, mode: str = "soft", substitute: Any = 0) -> Array:
    """Apply a rule to each number, with `substitute` for those that fall short of `value`.

    ``"soft"``, ``"hard"`` and ``"garrote"`` go by magnitude, as in `wavecore.threshold`;
    ``"greater"`` and ``"less"`` keep the numbers on that side.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.threshold([0.5, 3, -2], 1)
    array([ 0.,  2., -1.])
    """
    x, rule = inputs.as_numbers(data), one_of("mode", mode, _MODES).replace("garotte", "garrote")
    if rule in ("greater", "less"):
        if x.dtype.kind == "c":
            raise ValueError(f"mode {mode!r} needs real data, got dtype {x.dtype}")
        return np.where(x < value if rule == "greater" else x > value, substitute, x)

    is_zero = type(substitute) is int and substitute == 0
    if is_zero and isinstance(value, _NUMBERS):
        dtype = x.dtype if rule == "hard" else np.result_type(x, value, 1.0)
        if (result := _by_kernel(x, dtype, value, rule, 1)) is not None:
            return result
    sizes = _magnitudes(x)
    if rule == "soft":
        x = _scaled(x, sizes - value, sizes)
    elif rule == "garrote":
        x = _scaled(_scaled(x, sizes - abs(value), sizes), sizes + abs(value), sizes)
    return x if is_zero and rule != "hard" else np.where(sizes < value, substitute, x)


def threshold_firm(data: ArrayLike, value_low: float, value_high: float) -> Array:
    """Zero magnitudes up to `value_low`, keep those from `value_high`, and join the two linearly.

    Examples
    --------
    >>> import wavecore.pywt as pywt
    >>> pywt.threshold_firm([1, 2, 3, 4], 1, 3)
    array([0. , 1.5, 3. , 4. ])
    """
    if not 0 <= value_low <= value_high:
        raise ValueError(f"0 <= value_low <= value_high is needed, got {value_low}, {value_high}")
    x = inputs.as_numbers(data)
    dtype = np.result_type(x, value_low, value_high, 1.0)
    ratio = float(value_high) / float(value_low) if 0 < value_low < value_high else 1
    if (result := _by_kernel(x, dtype, value_low, "firm", ratio)) is not None:
        return result
    sizes = _magnitudes(x)
    ramp = _scaled(x, sizes - value_low, sizes * (1 - 1 / ratio))
    return np.where((sizes >= value_high) & (sizes > value_low), x, ramp).astype(dtype)
