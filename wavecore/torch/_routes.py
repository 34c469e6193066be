"""The checks that need shapes, and the choice between the kernels and plain PyTorch.

The compiler's front end takes `analysed` and `synthesised` whole, as it takes PyTorch's own
functions. Its later stages run them on tensors with no data, whose lengths may be symbols.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from .._caches import cached
from .._checks import warn
from .._engine import plan_for, warnings_of
from .._engine.contract import Shape, resized
from . import _plain as plain
from ._operations import Merge, Split
from ._plain.levels import Bands
from ._setting import Setting
from ._tensors import check_tensor, differentiable_as, is_concrete, numpy_type, torch_type

_BATCH_OF_IMAGES = 4  # axes


def _suits_kernels(x: Tensor, taps: list[Tensor]) -> bool:
    return x.device.type == "cpu" and not taps


def by_level(bands: Sequence[Any], counts: Sequence[int]) -> Bands:
    """From the native order to the approximation, and the details of each level from the finest."""
    details, stop = [], len(bands)
    for count in counts:
        details.append(list(bands[stop - count : stop]))
        stop -= count
    return bands[0], details


def _advice(setting: Setting, shape: Shape, guesses_axes: bool) -> list[str]:
    """The errors and warnings of the native function. An empty batch is no fault here."""
    ndim, messages = len(shape), []
    if guesses_axes and ndim >= _BATCH_OF_IMAGES:
        messages.append(
            f"all {ndim} axes of x are transformed; if the first two hold a batch and channels, "
            f"pass axes={tuple(range(2, ndim))}, or else axes={tuple(range(ndim))}"
        )
    if not is_concrete(shape):
        return messages
    shape = tuple(n if a - ndim in setting.axes else max(n, 1) for a, n in enumerate(shape))
    dtype, axes = np.dtype(setting.dtype), None if guesses_axes and not messages else setting.axes
    plan = plan_for(shape, dtype, setting.bank, setting.level, axes, setting.mode, setting.variant)
    return messages + warnings_of(plan)


def _settled(
    text: str, shape: Shape, inner: int, guesses_axes: bool
) -> tuple[Setting, list[int], list[str]]:
    """The setting with its level, the number of bands of each level, and any warnings."""
    setting = Setting.parse(text)
    messages = _advice(setting, shape, guesses_axes)
    counts = list(map(len, setting.outline(shape).details))
    return setting._replace(level=len(counts), inner=inner), counts, messages


_settled_once = cached()(_settled)  # symbols cannot be keys


@torch.compiler.allow_in_graph
def analysed(x: Tensor, taps: list[Tensor], text: str, guesses_axes: bool) -> Bands:
    """The approximation, and the details of each level from the finest."""
    shape, inner = tuple(x.shape), Setting.parse(text).innermost(x)
    settle = _settled_once if is_concrete(shape) else _settled
    setting, counts, messages = settle(text, shape, inner, guesses_axes)
    for message in messages:
        warn(message)
    if not _suits_kernels(x, taps):
        return plain.split(setting, taps, x.to(torch_type(setting.dtype)))
    signal = differentiable_as(x, torch_type(setting.dtype))
    return by_level(Split.apply(signal, setting.text), counts)


def _name(place: int, counts: Sequence[int]) -> str:
    """That of a band, by its place among them all."""
    return f"c.{band_names(counts)[place]}"


def band_names(counts: Sequence[int]) -> list[str]:
    """In the native order, for levels of so many bands from the finest."""
    levels = reversed(list(enumerate(counts, start=1)))
    return ["approx", *(f"details[{j}][{i}]" for j, count in levels for i in range(count))]


class Inverse(NamedTuple):
    """The way from some bands to their signal."""

    setting: Setting
    shape: Shape
    forms: tuple[tuple[Shape, torch.dtype], ...]  # that each band must have


def _inverse(text: str, lengths: Shape, counts: Shape, forms: tuple[Any, ...]) -> Inverse:
    """For bands of those shapes and types, or None. They decide the batch and the precision."""
    setting = Setting.parse(text)._replace(level=len(counts), dual=True)
    place, (shape, _) = [each for each in enumerate(forms) if each[1]][-1]
    has_trees = bool(setting.bank._trees and counts)
    if len(shape := shape[has_trees and not place :]) < -min(setting.axes):
        raise ValueError(f"{_name(place, counts)} lacks a transformed axis; its shape is {shape}")
    shape = resized(shape, setting.axes, [lengths[axis] for axis in setting.axes])

    widest = reduce(np.promote_types, {numpy_type(form[1]) for form in forms if form})
    is_complex = setting.dtype.startswith("complex") or (widest.kind == "c" and not has_trees)
    dtype = np.dtype(["fd", "FD"][is_complex][widest.char not in "fF"])
    setting = setting._replace(dtype=dtype.name)

    outline = setting.outline(shape)
    for level, (count, shapes) in enumerate(zip(counts, outline.details, strict=True), start=1):
        if count != len(shapes):
            raise ValueError(f"c.details[{level}] must have {len(shapes)} band(s), got {count}")
    return Inverse(setting, shape, tuple(setting.forms(outline)))


_inverse_once = cached()(_inverse)


def inverse_of(text: str, lengths: Shape, counts: Shape, bands: Sequence[Any]) -> Inverse:
    """`lengths` has an entry for each axis of the signal that was split."""
    for place, band in enumerate(bands):
        if band is not None and type(band) is not Tensor:
            check_tensor(_name(place, counts), band)
    forms = tuple(None if band is None else (tuple(band.shape), band.dtype) for band in bands)
    if not any(forms):
        raise ValueError("every band of c is None; at least one must be a tensor")
    is_known = is_concrete(lengths) and all(is_concrete(form[0]) for form in forms if form)
    return (_inverse_once if is_known else _inverse)(text, lengths, counts, forms)


def _fitted(
    bands: Sequence[Any], inverse: Inverse, counts: Shape, like: Tensor
) -> Iterator[Tensor]:
    """In their shapes and types, with zeros for None."""
    for place, (band, (shape, dtype)) in enumerate(zip(bands, inverse.forms, strict=True)):
        if band is None:
            band = like.new_zeros(shape, dtype=dtype)
        elif band.shape != shape:
            name = _name(place, counts)
            raise ValueError(f"{name} must have shape {shape}, got {tuple(band.shape)}")
        elif band.device != like.device:
            name = _name(place, counts)
            raise ValueError(f"{name} is on {band.device}, and other bands on {like.device}")
        elif band.dtype != dtype:
            if band.is_complex() and not dtype.is_complex:
                raise TypeError(f"{_name(place, counts)} must be real, as the signal was")
            band = band.to(dtype)
        yield band


@torch.compiler.allow_in_graph
def synthesised(
    bands: Sequence[Any],
    counts: Shape,
    taps: list[Tensor],
    lengths: Shape,
    text: str,
    workers: int | None,
) -> Tensor:
    """The signal of bands in the native order, of which each level has so many."""
    setting, shape, _ = inverse = inverse_of(text, lengths, counts, bands)
    like = next(band for band in reversed(bands) if band is not None)
    bands = list(_fitted(bands, inverse, counts, like))
    setting = setting._replace(inner=setting.innermost(like), workers=workers)
    if not _suits_kernels(like, taps):
        return plain.merge(setting, taps, *by_level(bands, counts), shape)
    signal: Tensor = Merge.apply(shape, setting.text, *bands)
    return signal
