"""Cached transforms between an array and a list of bands.

A list has the approximation, then the details from coarse to fine, each level in the order of its
keys. The caches take the arguments as users give them, so that a repeated call checks nothing.
"""

import itertools
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._boundaries import extension, fir_rule
from .._boundaries.rule import FirRule
from .._caches import cached
from .._checks import Array, Floats, as_integer, warn
from .._engine import inputs, separable
from .._engine.contract import Direction, Request
from .._engine.runtime import default_workers
from .._engine.separable import AxisRule
from .._kernels import core
from ._modes import NAMES, mode_names
from ._wavelet import Wavelet, as_wavelets

Axes: TypeAlias = tuple[int, ...]
Bands: TypeAlias = list[Any]  # arrays or, on the way to a merge, None for zeros

FULL = "full"  # a mode for merges that crop nothing
_SINGLE = {"e": "f", "f": "f", "F": "F"}


@cache
def keys(axes: int) -> tuple[str, ...]:
    """The names of a level's bands, such as aa, ad, da and dd."""
    return tuple(map("".join, itertools.product("ad", repeat=axes)))


def working_dtype(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """Half and single precision are transformed in single, and all else in double."""
    return np.dtype(_SINGLE.get(dtype.char, "D" if dtype.kind == "c" else "d"))


def as_signal(data: ArrayLike, axes: Sequence[int] | int | None) -> tuple[Array, Axes]:
    """The input of an N-dimensional function, and its axes."""
    signal = inputs.as_numbers(data)
    if signal.dtype.kind == "O":
        raise TypeError("data must be an array of numbers, got dtype object")
    if signal.ndim == 0:
        raise ValueError(f"data must have at least one axis, got {data!r}")
    return signal, as_axes(axes, signal.ndim)


def as_axes(axes: Any, ndim: int) -> Axes:
    """`axes` as a tuple; None means all."""
    if axes is None:
        return tuple(range(ndim))
    return axes if type(axes) is tuple else inputs.as_integers("axes", axes)


def two_axes(axes: Sequence[int], ndim: int = 2) -> Axes:
    """The axes of a two-dimensional function."""
    if len(axes) != 2 or ndim < 2:
        raise ValueError(f"two axes are needed, got axes={axes!r} for data with {ndim}")
    return tuple(axes)


def wavelet_key(wavelet: Any) -> Any:
    """`wavelet` in a form that a cache can hold."""
    if type(wavelet) is str or type(wavelet) is Wavelet or not np.iterable(wavelet):
        return wavelet
    return str(wavelet) if isinstance(wavelet, str) else tuple(wavelet)


def multilevel(
    rules: Sequence[AxisRule],
    shape: Axes,
    dtype: np.dtype[Any],
    axes: Axes,
    level: int,
    merges: bool,
) -> core.Multilevel:
    """The transform for checked arguments."""
    request = Request(shape, working_dtype(dtype), axes, level, None, False)
    return separable.multilevel(
        rules, request, level, Direction.INVERSE if merges else Direction.FORWARD
    )


def deepest_level(length: int, taps: int) -> int:
    """The last level at which some coefficients are clear of the boundary."""
    return max((length // (taps - 1)).bit_length() - 1, 0)


def checked_level(level: int | None, useful: int) -> int:
    """The level asked for, or else the deepest that is `useful`."""
    if level is not None and as_integer("level", level) < 0:
        raise ValueError(f"level must not be negative, got {level}")
    return useful if level is None else int(level)


def warn_too_deep(level: int | None) -> None:
    """The opening words are those that users' warning filters match."""
    warn(f"Level value of {level} is too high: every coefficient will feel the boundary")


class _Splitter(NamedTuple):
    multilevel: core.Multilevel | None
    levels_left: int
    is_too_deep: bool


@cached()
def _splitter(
    shape: Axes, dtype: np.dtype[Any], wavelet: Any, mode: Any, axes: Axes, level: int | None
) -> _Splitter:
    axes = inputs.checked_axes(axes, len(shape))
    banks = [each._bank for each in as_wavelets(wavelet, len(axes))]
    rules = list(map(fir_rule, banks, mode_names(mode, len(axes))))
    useful = min(deepest_level(shape[a], r.tap_count) for a, r in zip(axes, rules, strict=True))
    level = checked_level(level, useful)
    if level == 0:
        return _Splitter(None, 0, False)
    depth = min(level, core.MAX_LEVELS)
    for axis, rule in zip(axes, rules, strict=True):
        length, least = shape[axis], 2 if rule.mode.endswith("reflect") else 1
        for _ in range(depth if least == 2 else 1):
            if length < least:
                raise ValueError(
                    f"mode {rule.mode!r} needs at least {least} samples at every level, but axis "
                    f"{axis} of shape {shape} has {length}"
                )
            length = rule.band_lengths(length)[0]
    return _Splitter(
        multilevel(rules, shape, dtype, axes, depth, merges=False), level - depth, level > useful
    )


def split(x: Array, wavelet: Any, mode: Any, axes: Axes, level: int | None, warns: bool) -> Bands:
    """The bands of `level` levels along distinct axes."""
    if type(wavelet) is not str:
        wavelet = wavelet_key(wavelet)
    if type(mode) is not str or mode not in NAMES:
        mode = mode_names(mode, len(axes))
    plan, levels_left, is_too_deep = _splitter(x.shape, x.dtype, wavelet, mode, axes, level)
    if is_too_deep and warns:
        warn_too_deep(level)
    if plan is None:
        return [x]
    bands = plan.split(x, inputs.as_native, default_workers())
    if levels_left:
        bands[:1] = split(bands[0], wavelet, mode, axes, levels_left, False)
    return bands


class _Full(FirRule):
    """Every sample that a coefficient touches."""

    @property
    def offset(self) -> int:
        return 0

    def band_lengths(self, length: int) -> tuple[int, ...]:
        return ((length - self.tap_count) // 2 + 1,) * 2

    def matrix(self, length: int, dual: bool) -> Floats:
        return self.filtered(length, dual, extension.zero)


@cached()
def _merger(
    shape: Axes, dtype: np.dtype[Any], wavelet: Any, mode: Any, axes: Axes, level: int
) -> core.Multilevel:
    """`shape` is that of the finest bands or, in mode FULL, the coarsest."""
    axes, lengths = inputs.checked_axes(axes, len(shape)), list(shape)
    modes = [FULL] if mode == FULL else mode_names(mode, len(axes))
    rules: list[FirRule] = []
    for axis, each, name in zip(axes, as_wavelets(wavelet, len(axes)), modes, strict=True):
        surplus = 0 if name == "periodization" else each.dec_len - 2
        if name == FULL:
            rules.append(_Full(each._bank, name))
            lengths[axis] = 2**level * (shape[axis] + surplus) - surplus
        else:  # the modes that add coefficients all have one inverse
            rules.append(fir_rule(each._bank, "zero" if surplus else "periodization"))
            lengths[axis] = 2 * shape[axis] - surplus
        if lengths[axis] < 1 or shape[axis] < 1:
            raise ValueError(
                f"bands of shape {shape} are too short on axis {axis} for {each.dec_len} taps in "
                f"mode {name!r}; use the wavelet and the mode that made them"
            )
    return multilevel(rules, tuple(lengths), dtype, axes, level, merges=True)


def try_merge(
    bands: Bands, model: Array, wavelet: Any, mode: Any, axes: Axes, level: int
) -> Array | None:
    """The signal, if the bands are those of one transform with `model` among its finest."""
    if type(wavelet) is not str:
        wavelet = wavelet_key(wavelet)
    if mode is not FULL and (type(mode) is not str or mode not in NAMES):
        mode = mode_names(mode, len(axes))
    plan = _merger(model.shape, model.dtype, wavelet, mode, axes, level)
    return plan.merge(bands, inputs.as_native, default_workers())


def of_one_type(bands: Bands) -> tuple[Bands, Array]:
    """The bands as arrays of their common working type, and the last that is not None."""
    arrays = [None if band is None else inputs.as_numbers(band) for band in bands]
    types = {working_dtype(array.dtype) for array in arrays if array is not None}
    if not types:
        raise ValueError("every band is None; give at least one array")
    dtype = np.result_type(*types, *[float] * (len(types) > 1))
    arrays = [None if array is None else inputs.as_native(array, dtype) for array in arrays]
    return arrays, next(array for array in reversed(arrays) if array is not None)


def mismatch(bands: Bands) -> str:
    """The message for bands that do not belong together."""
    shapes = [np.shape(band) for band in bands if band is not None]
    return f"coefficient shape mismatch: the bands must be of one shape, got {shapes}"


def merge_level(bands: Bands, wavelet: Any, mode: Any, axes: Axes) -> Array:
    """The signal of one level's bands, along distinct axes."""
    model = bands[-1] if bands[0] is None else bands[0]
    signal = try_merge(bands, model, wavelet, mode, axes, 1) if type(model) is np.ndarray else None
    if signal is None:
        signal = try_merge(*of_one_type(bands), wavelet, mode, axes, 1)
    if signal is None:
        raise ValueError(mismatch(bands))
    return signal


def key_length(levels: Sequence[dict[str, Any]]) -> int | None:
    """The number of axes that the keys of some levels describe, if there are any keys."""
    names = {key for level in levels for key in level}
    count = len(next(iter(names), "")) if all(isinstance(key, str) for key in names) else -1
    if not 0 <= count <= core.MAX_AXES or not names.issubset(keys(count)):
        raise ValueError(f"keys must be 'a' or 'd' for each axis, got {sorted(names, key=str)}")
    return count if names else None


def keyed_axes(levels: Sequence[dict[str, Any]], axes: Any, ndim: int) -> Axes:
    """The axes of bands that come by key. By default `ndim` of them, or else as the keys say."""
    count = key_length(levels)
    checked = as_axes(axes, ndim or count or 0)
    if count not in (None, len(checked)):
        raise ValueError(f"the keys describe {count} axes, but axes is {axes!r}")
    return checked
