"""What to warn of: transforms that are right as asked for, but hardly what was meant."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from .._caches import cached
from ..banks import Bank
from .contract import FORWARD, INVERSE, Request, Transform
from .kinds import build

_MOST_CHANNELS = 4
_MANY_CHANNELS = 16

# An error may take half the digits; the probe overstates it about threefold.
_TOLERATED = {size: 3 / math.sqrt(np.finfo(f"f{size}").eps) for size in (4, 8)}
_PROBE_LINES = 4
_PROBE_DECIMATION = 1024
_PROBE_SAMPLES = 1 << 15


def short_axes(shape: tuple[int, ...], is_copy: bool = False) -> list[int]:
    """The axes that look like colours or channels. `is_copy` says that one prevents any level."""
    longest = max(shape)
    return [
        axis
        for axis, length in enumerate(shape)
        if (length <= _MOST_CHANNELS and longest >= max(3 * length - 1, 8))
        or longest >= length * (4 if is_copy else 32 if length <= _MANY_CHANNELS else 256)
    ]


def leave_out(shape: tuple[int, ...], short: list[int]) -> str:
    """The end of a message about some `short` axes."""
    others = tuple(axis for axis in range(len(shape)) if axis not in short)
    named = " and ".join(f"axis {axis}" for axis in short)
    return (
        f"if {named} of shape {shape} holds channels or a batch, pass "
        f"axes={others if len(others) > 1 else others[0]}"
    )


def on_default_axes(request: Request, level: int) -> str | None:
    """For a transform over all axes, of which some may be no signal."""
    short = short_axes(request.shape, is_copy=level == 0)
    if not short or request.level == 0:
        return None
    effect = "a short axis is transformed too" if level else "a short axis leaves level 0, a copy"
    return (
        f"{effect}; {leave_out(request.shape, short)}, or else say that you mean "
        f"axes={request.axes}"
    )


@cached()
def _probe(bank: Bank, request: Request) -> float:
    """The largest response, in the mean square, to an error of its own size in each coefficient."""
    transform = build(bank, request)
    # A chirp will do for noise, and spares importing a generator.
    noise = np.sin(np.arange(max(transform.size, math.prod(request.shape))) ** 2.0)
    x = (0.7 + noise[: math.prod(request.shape)]).reshape(request.shape)
    with np.errstate(all="ignore"):
        errors = transform.split(FORWARD, x, None, 1) * np.sign(noise[::-1][: transform.size])
        return math.sqrt(np.square(transform.merge(INVERSE, errors, None, 1)).mean(axis=0).max())


def _magnification(bank: Bank, request: Request, level: int) -> float:
    """Of rounding errors, by a round trip. Probes take the coarsest levels, on short signals."""
    step, dimensions = bank._channels, bank._dimensions
    halvings = -(-level // dimensions)
    kept = min(halvings, max(int(math.log(_PROBE_DECIMATION, step) / dimensions), 2))
    skipped, longest = halvings - kept, round(_PROBE_SAMPLES ** (1 / dimensions))

    def probe(lengths: list[int], depth: int) -> float:
        lengths = [-(-n // step**skipped) for n in lengths]
        # The remainders decide how each level ends.
        shape = _PROBE_LINES, *(min(n, longest + (n - longest) % step**kept) for n in lengths)
        axes = tuple(range(1, len(shape)))
        model = request._replace(shape=shape, dtype=np.dtype(float), axes=axes, level=depth)
        return _probe(bank, model)

    total, depth = 1.0, level - skipped * dimensions
    for first in range(0, len(request.axes), dimensions):
        lengths = [request.shape[axis] for axis in request.axes[first : first + dimensions]]
        total *= (coarse := probe(lengths, depth))
        if skipped:
            growth = max(coarse / probe(lengths, depth // 2), 1)
            total *= np.float64(growth) ** (skipped * dimensions / (depth - depth // 2))
    return total


def _remedies(bank: Bank, request: Request, level: int, magnification: float) -> Iterator[str]:
    tolerated = _TOLERATED[np.finfo(request.dtype).bits // 8]
    for mode in ("folded", "symmetric"):
        with suppress(ValueError):
            if _magnification(bank, request._replace(mode=mode), level) <= tolerated:
                yield f"mode={mode!r}"
                break
    if magnification <= _TOLERATED[8]:
        yield "double precision"
    safe = next((j for j in range(level) if _magnification(bank, request, j + 1) > tolerated), 0)
    if safe:
        yield f"level={safe}"
    yield "a wavelet nearer to orthogonal"


def on_rounding(bank: Bank, request: Request, transform: Transform) -> str | None:
    """For a transform whose round trip loses over half the digits."""
    if request.integer:
        return None
    tolerated = _TOLERATED[request.dtype.itemsize // (1 + (request.dtype.kind == "c"))]
    if transform.magnification_bound() <= tolerated:
        return None
    request = request._replace(mode=transform.mode)
    with np.errstate(over="ignore"):
        if not (magnification := _magnification(bank, request, transform.level)) > tolerated:
            return None
        remedies = " or ".join(_remedies(bank, request, transform.level, magnification))
    error = magnification * float(np.finfo(request.dtype).eps)
    return (
        f"{bank!r} magnifies rounding errors about {magnification:.0e} times over "
        f"{transform.level} level(s) in mode {transform.mode!r}, which is over half the digits of "
        f"{request.dtype}: a round trip may be off by {error:.0e} of the signal; use {remedies}"
    )


def on_stream(bank: Bank, level: int, dtype: np.dtype[Any]) -> str | None:
    """As `on_rounding`, for a long signal in the mode that a stream amounts to."""
    if bank._conditioning == 1:
        return None
    request = Request((1 << min(level + 6, 40),), dtype, (0,), level, "zero", False)
    return on_rounding(bank, request, build(bank, request))
