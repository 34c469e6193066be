"""What to warn of: transforms that are right as asked for, but hardly what was meant."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from .._caches import cached
from ..banks import Bank
from .contract import FORWARD, INVERSE, Request, Shape, Transform
from .kinds import builder

_MOST_CHANNELS = 4
_MANY_CHANNELS = 16

# An error may take half the digits; the probe overstates it about threefold.
_TOLERATED = {"f": 3 * 2**11.5, "d": 3 * 2.0**26}
_PROBE_LINES = 4
_PROBE_DECIMATION = 1024
_PROBE_SAMPLES = 1 << 15


def short_axes(shape: Shape, is_copy: bool = False) -> list[int]:
    """The axes that look like colours or channels. `is_copy` says that one prevents any level."""
    longest = max(shape)
    return [
        axis
        for axis, length in enumerate(shape)
        if (length <= _MOST_CHANNELS and longest >= max(3 * length - 1, 8))
        or longest >= length * (4 if is_copy else 32 if length <= _MANY_CHANNELS else 256)
    ]


def _leave_out(shape: Shape, short: list[int]) -> str:
    """The end of a message about some `short` axes."""
    others = tuple(axis for axis in range(len(shape)) if axis not in short)
    named = " and ".join(f"axis {axis}" for axis in short)
    return (
        f"if {named} of shape {shape} holds channels or a batch, pass "
        f"axes={others if len(others) > 1 else others[0]}"
    )


def on_refusal(bank: Bank, request: Request, shape: Shape) -> str | None:
    """For a transform over all axes that was refused, if it would run without the short ones."""
    if short := short_axes(shape):
        long = tuple(axis for axis in request.axes if axis not in short)
        with suppress(ValueError):
            builder(bank, request._replace(axes=long))(shape)
            return _leave_out(shape, short)
    return None


def on_default_axes(request: Request, transform: Transform) -> str | None:
    """For a transform over all axes, of which some may be no signal."""
    shape, level = transform.shape, transform.level
    if (
        max(shape) < 2 * min(shape)
        or request.level == 0
        or not (short := short_axes(shape, level == 0))
    ):
        return None
    effect = "a short axis is transformed too" if level else "a short axis leaves level 0, a copy"
    return f"{effect}; {_leave_out(shape, short)}, or else say that you mean axes={request.axes}"


@cached()
def _probe(bank: Bank, request: Request, shape: Shape) -> float:
    """The largest response, in the mean square, to an error of its own size in each coefficient."""
    transform = builder(bank, request)(shape)
    # A chirp will do for noise, and spares importing a generator.
    noise = np.sin(np.arange(max(transform.size, math.prod(shape))) ** 2.0)
    x = (0.7 + noise[: math.prod(shape)]).reshape(shape)
    with np.errstate(all="ignore"):
        errors = transform.split(FORWARD, x, None, 1) * np.sign(noise[::-1][: transform.size])
        return math.sqrt(np.square(transform.merge(INVERSE, errors, None, 1)).mean(axis=0).max())


def _magnification(bank: Bank, request: Request, shape: Shape, level: int) -> float:
    """Of rounding errors, by a round trip. Probes take the coarsest levels, on short signals."""
    step, dimensions = bank._channels, bank._dimensions
    halvings = -(-level // dimensions)
    kept = min(halvings, max(int(math.log(_PROBE_DECIMATION, step) / dimensions), 2))
    skipped, longest = halvings - kept, round(_PROBE_SAMPLES ** (1 / dimensions))

    def probe(lengths: list[int], depth: int) -> float:
        lengths = [-(-n // step**skipped) for n in lengths]
        # The remainders decide how each level ends.
        model = _PROBE_LINES, *(min(n, longest + (n - longest) % step**kept) for n in lengths)
        axes = tuple(range(1, len(model)))
        return _probe(bank, request._replace(dtype=np.dtype(float), axes=axes, level=depth), model)

    total, depth = 1.0, level - skipped * dimensions
    for first in range(0, len(request.axes), dimensions):
        lengths = [shape[axis] for axis in request.axes[first : first + dimensions]]
        total *= (coarse := probe(lengths, depth))
        if skipped:
            growth = max(coarse / probe(lengths, depth // 2), 1)
            total *= np.float64(growth) ** (skipped * dimensions / (depth - depth // 2))
    return total


def _remedies(
    bank: Bank, request: Request, shape: Shape, level: int, magnification: float
) -> Iterator[str]:
    tolerated = _tolerated(request)
    for mode in ("folded", "symmetric"):
        with suppress(ValueError):
            if _magnification(bank, request._replace(mode=mode), shape, level) <= tolerated:
                yield f"mode={mode!r}"
                break
    if magnification <= _TOLERATED["d"]:
        yield "double precision"
    safe = next(
        (j for j in range(level) if _magnification(bank, request, shape, j + 1) > tolerated), 0
    )
    if safe:
        yield f"level={safe}"
    yield "a wavelet nearer to orthogonal"


def _tolerated(request: Request) -> float:
    return _TOLERATED[request.dtype.char.lower()]


def is_surely_safe(request: Request, transform: Transform) -> bool:
    """Whether a cheap bound, which holds for any shape, rules out a warning `on_rounding`."""
    return request.integer or transform.magnification_bound() <= _tolerated(request)


def on_rounding(bank: Bank, request: Request, transform: Transform) -> str | None:
    """For a transform whose round trip loses over half the digits."""
    shape, level = transform.shape, transform.level
    request = request._replace(mode=transform.mode)
    with np.errstate(over="ignore"):
        if not (magnification := _magnification(bank, request, shape, level)) > _tolerated(request):
            return None
        remedies = " or ".join(_remedies(bank, request, shape, level, magnification))
    error = magnification * float(np.finfo(request.dtype).eps)
    return (
        f"{bank!r} magnifies rounding errors about {magnification:.0e} times over "
        f"{level} level(s) in mode {transform.mode!r}, which is over half the digits of "
        f"{request.dtype}: a round trip may be off by {error:.0e} of the signal; use {remedies}"
    )


def on_stream(bank: Bank, level: int, dtype: np.dtype[Any]) -> str | None:
    """As `on_rounding`, for a long signal in the mode that a stream amounts to."""
    if bank._conditioning == 1:
        return None
    request = Request(dtype, (0,), level, "zero", False)
    transform = builder(bank, request)((1 << min(level + 6, 40),))
    return None if is_surely_safe(request, transform) else on_rounding(bank, request, transform)
