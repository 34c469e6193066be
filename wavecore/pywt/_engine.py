"""The transforms between an array and a list of bands.

A list has the approximation, then the details from coarse to fine, each level in the order of its
keys.
"""

import itertools
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._boundaries import fir_rule
from .._boundaries.rule import FirRule
from .._checks import Array, as_integer, warn
from .._engine import inputs
from .._engine.runtime import default_workers
from .._kernels import core
from ..banks import Bank, FilterBank
from ._modes import NAMES, mode_names
from ._wavelet import Wavelet, as_banks, steady

Setting: TypeAlias = core.Setting
Axes: TypeAlias = tuple[int, ...]
Bands: TypeAlias = list[Any]  # arrays or, on the way to a merge, None for zeros

FULL = "full"  # a mode for merges that crop nothing
_SINGLE = {"e": "f", "f": "f", "F": "F"}


@cache
def keys(axes: int) -> tuple[str, ...]:
    """The names of a level's bands, such as aa, ad, da and dd."""
    return tuple(map("".join, itertools.product("ad", repeat=axes)))


@cache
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


def deepest_level(length: int, taps: int) -> int:
    """The last level at which some coefficients are clear of the boundary."""
    return max((length // (taps - 1)).bit_length() - 1, 0)


def checked_level(level: int | None, useful: int) -> int:
    """The level asked for, or else the deepest that is `useful`."""
    if level is not None and as_integer("level", level) < 0:
        raise ValueError(f"level must not be negative, got {level}")
    return useful if level is None else int(level)


def warn_too_deep(level: int | None) -> None:
    """These very words are interface: users' warning filters match them."""
    warn(f"Level value of {level} is too high: all coefficients will experience boundary effects.")


class _Full(FirRule):
    """Every sample that a coefficient touches."""

    def __init__(self, bank: FilterBank) -> None:
        super().__init__(bank, FULL, bank._array, (2 - bank.dec_lo.size,) * 2)
        self.offset = 0


class _TwoTaps(FirRule):
    """An inverse that takes the axes in PyWavelets' order, and so rounds as it does."""

    def __init__(self, bank: FilterBank) -> None:
        super().__init__(bank, "zero", bank._array, (1, 1))
        self.reverses = True


def new_setting(axes: Axes, rules: tuple[Any, ...], dtype: np.dtype[Any], ndim: int) -> Setting:
    """The kernels go by the array's order of axes, and Haar's last bit by the order given."""
    setting = Setting(axes, rules, working_dtype(dtype))
    if (
        len(axes) > 1
        and list(axes) != sorted(axes)
        and all(rule.bank.dec_lo.size == 2 for rule in rules)
    ):
        places = dict(zip(sorted(axes), axes, strict=True))
        setting.order = tuple(places.get(axis, axis) for axis in range(ndim))
    return setting


def transposed_back(array: Array, order: Axes) -> Array:
    """A contiguous array with the axes as they were before a transposition."""
    return inputs.as_native(array.transpose(np.argsort(order)), array.dtype)


_checked_axes = core.Memo(inputs.checked_axes, ())


def _setting(
    rule: Callable[[FilterBank, str], FirRule],
    wavelet: Any,
    dtype: np.dtype[Any],
    ndim: int,
    mode: Any,
    axes: Axes,
) -> Setting:
    """`mode` is a name, or one for each axis."""
    axes = _checked_axes(axes, ndim)
    modes = (mode,) * len(axes) if type(mode) is str else mode
    return new_setting(axes, tuple(map(rule, as_banks(wavelet, len(axes)), modes)), dtype, ndim)


def _merge_rule(bank: FilterBank, mode: str) -> FirRule:
    if mode == FULL:
        return _Full.of(bank)
    if bank._array.shape[1] == 2:
        return _TwoTaps.of(bank)
    # The modes that add coefficients all have one inverse.
    return fir_rule(bank, mode if mode == "periodization" else "zero")


def memo(function: Callable[..., Setting]) -> "core.Memo[Setting]":
    """Check each combination of a function's arguments once."""
    return core.Memo(function, (Bank,))


_for_split, _for_merge = memo(partial(_setting, fir_rule)), memo(partial(_setting, _merge_rule))


def _check_lengths(shape: Axes, setting: Setting, levels: int) -> None:
    for axis, rule in zip(setting.axes, setting.rules, strict=True):
        length, least = shape[axis], 2 if rule.mode.endswith("reflect") else 1
        for _ in range(levels):
            if length < least:
                raise ValueError(
                    f"mode {rule.mode!r} needs at least {least} samples at every level, but axis "
                    f"{axis} of shape {shape} has {length}"
                )
            length = rule.band_lengths(length)[0]


def split(x: Array, wavelet: Any, mode: Any, axes: Axes, level: int | None, warns: bool) -> Bands:
    """The bands of `level` levels along distinct axes."""
    wavelet = wavelet._bank if type(wavelet) is Wavelet else steady(wavelet)
    if type(mode) is not str or mode not in NAMES:
        mode = mode_names(mode, len(axes))
    setting = _for_split(wavelet, x.dtype, x.ndim, mode, axes)
    if (order := setting.order) is not None:
        bands = split(x.transpose(order), wavelet, mode, tuple(sorted(setting.axes)), level, warns)
        return [transposed_back(band, order) for band in bands]
    if level is not None and (type(level) is not int or not 0 <= level <= core.MAX_LEVELS):
        depth = min(level := checked_level(level, 0), core.MAX_LEVELS)
        bands = split(x, wavelet, mode, axes, depth, warns)
        return split(bands[0], wavelet, mode, axes, level - depth, False) + bands[1:]
    transform = setting.for_signal(x, level)
    if transform.narrowest < 2:
        _check_lengths(x.shape, setting, transform.level)
    if warns and transform.level > transform.useful:
        warn_too_deep(level)
    return transform.split(x, inputs.as_native, default_workers())


def try_merge(
    bands: Bands, model: Array, wavelet: Any, mode: Any, axes: Axes, level: int
) -> Array | None:
    """The signal, if the bands are those of one transform with `model` among its finest.

    In mode FULL, `model` is among the coarsest.
    """
    wavelet = wavelet._bank if type(wavelet) is Wavelet else steady(wavelet)
    if mode is not FULL and (type(mode) is not str or mode not in NAMES):
        mode = mode_names(mode, len(axes))
    setting = _for_merge(wavelet, model.dtype, model.ndim, mode, axes)
    if (order := setting.order) is not None:
        if not all(band is None or getattr(band, "ndim", 0) == model.ndim for band in bands):
            return None
        turned = [band if band is None else band.transpose(order) for band in bands]
        signal = try_merge(
            turned, model.transpose(order), wavelet, mode, tuple(sorted(setting.axes)), level
        )
        return signal if signal is None else transposed_back(signal, order)
    transform = setting.for_band(model, level if mode is FULL else 1, level)
    if transform is None:
        taps = [rule.tap_count for rule in setting.rules]
        raise ValueError(
            f"bands of shape {model.shape} are too short on axes {setting.axes} for {taps} taps in "
            f"mode {mode!r}; use the wavelet and the mode that made them"
        )
    return transform.merge(bands, inputs.as_native, default_workers())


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
