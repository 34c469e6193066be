"""Which axes hold the signal, and which a batch."""

from collections.abc import Iterable
from functools import singledispatch

import numpy as np

from ..._checks import Array, integer_in_range, warn
from ..._engine import Plan, inputs
from ...banks import Bank
from ...banks.base import PlanarBank
from .recipe import Recipe
from .whitened.colour import MOST_CHANNELS

_MOST_COLOURS = 4  # an axis no longer than this is never taken for signal
_MOST_CHANNELS = 16  # an axis no longer than this has no room for a level of its own
_MOST_RECORDS = 255  # a longer axis has room for enough levels, however long the others are


@singledispatch
def _fewest_axes(bank: Bank | None) -> int:
    return 1


@_fewest_axes.register
def _(bank: PlanarBank) -> int:
    return 2


def _is_batch(length: int, longest: int) -> bool:
    return length <= _MOST_RECORDS and longest >= length * (64 if length <= _MOST_CHANNELS else 256)


def _is_in_doubt(length: int, longest: int) -> bool:
    return length <= _MOST_RECORDS and longest > length * (16 if length <= _MOST_CHANNELS else 32)


def _without_colours(shape: tuple[int, ...], axes: list[int]) -> tuple[int, ...]:
    long = tuple(axis for axis in axes if shape[axis] > _MOST_COLOURS)
    return long or (max(axes, key=shape.__getitem__),)


def _guessed_axes(shape: tuple[int, ...], bank: Bank | None) -> tuple[int, ...]:
    axes, longest = _without_colours(shape, list(range(len(shape)))), max(shape)
    needed = sorted(axes, key=shape.__getitem__)[-_fewest_axes(bank) :]
    axes = tuple(axis for axis in axes if axis in needed or not _is_batch(shape[axis], longest))
    doubtful = [a for a in axes if a not in needed and _is_in_doubt(shape[a], longest)]
    if doubtful:
        short = min(doubtful, key=shape.__getitem__)
        others = tuple(axis for axis in axes if axis not in doubtful)
        channels = f"channel_axis={short} or " * (len(doubtful) == 1)
        warn(
            f"axis {short} of x, whose shape is {shape}, is taken for signal, but its "
            f"{shape[short]} samples limit the depth along the others; pass {channels}"
            f"axes={others} if it counts channels or records, or axes={axes} if it is signal"
        )
    return axes


def signal_axes(
    shape: tuple[int, ...],
    axes: int | Iterable[int] | None,
    channel_axis: int | None,
    bank: Bank | None,
) -> tuple[int, ...]:
    """The axes to transform, from a user's arguments. `bank` is None for the default one."""
    ndim = len(shape)
    if channel_axis is None:
        return inputs.checked_axes(_guessed_axes(shape, bank) if axes is None else axes, ndim)
    channels = integer_in_range("channel_axis", channel_axis, -ndim, ndim - 1) % ndim
    others = [axis for axis in range(ndim) if axis != channels]
    if not others:
        raise ValueError(
            f"channel_axis={channel_axis} leaves x, whose shape is {shape}, no axis to denoise "
            "along; leave it out"
        )
    chosen = inputs.checked_axes(_without_colours(shape, others) if axes is None else axes, ndim)
    if channels in chosen:
        raise ValueError(
            f"channel_axis={channel_axis} is among axes={chosen}; pass only one of the two"
        )
    return chosen


def colour_axes(
    shape: tuple[int, ...], axes: tuple[int, ...], channel_axis: int | None
) -> tuple[int, ...]:
    """Any axis of channels that may share a signal: the one named, or the last short one."""
    if channel_axis is not None:
        return (channel_axis % len(shape),) * (shape[channel_axis] <= MOST_CHANNELS)
    short = [axis for axis, n in enumerate(shape) if 1 < n <= _MOST_COLOURS and axis not in axes]
    return tuple(short[-1:])


def _fits(shape: tuple[int, ...], axes: tuple[int, ...], level: int, recipe: Recipe) -> bool:
    try:
        Plan(shape, np.float64, recipe.bank, level, axes=axes, mode=recipe.mode)
    except ValueError:
        return False
    return True


def explain_refusal(signal: Array, axes: tuple[int, ...], recipe: Recipe) -> None:
    """Raise what the transform has against `signal`, in terms of the user's own axes."""
    try:
        recipe.split(signal, axes)
    except ValueError as error:
        shape, message = signal.shape, str(error)
        short = min(axes, key=shape.__getitem__)
        others = tuple(axis for axis in axes if axis != short)
        level = recipe.level_for([shape[axis] for axis in axes])
        if len(axes) < _fewest_axes(recipe.bank) <= len(shape):
            message += f"; short axes of x, whose shape is {shape}, count only if axes= names them"
        elif (
            "axes=" not in message and not recipe.stationary and _fits(shape, others, level, recipe)
        ):
            message += f"; pass axes={others} if axis {short} of x counts channels or records"
        raise ValueError(message) from None
