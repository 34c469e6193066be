"""One level of a `QuincunxBank`, as stencils for the C kernel."""

from typing import Any

import numpy as np

from .._caches import cached
from .._checks import Floats
from .._kernels import core
from ..banks import QuincunxBank
from ..banks.quincunx import QuincunxStep, lifted_filters, odd_sites, widened
from .base import Direction
from .headroom import Growth, StepSizes, exact_shift, growth

MAX_SHIFT = 20
_TAP = np.dtype([("row", np.intc), ("column", np.intc), ("weight", np.float64)], align=True)


def _packed(weights: Floats, diagonal: bool) -> bytes:
    """A centred square of weights on a site's neighbours. Even levels turn it by 45 degrees."""
    a, b = np.argwhere(weights).T - len(weights) // 2
    taps = np.empty(a.size, _TAP)
    taps["row"], taps["column"] = (a + b, b - a) if diagonal else (a, b)
    taps["weight"] = weights[weights != 0]
    return taps.tobytes()


def _filter_weights(bank: QuincunxBank, direction: Direction) -> list[Floats]:
    """The weights for the even and for the odd sites."""
    filters = (bank.rec_lo, bank.rec_hi) if direction.is_dual else (bank.dec_lo, bank.dec_hi)
    size = max(map(len, filters))
    low, high = (widened(taps, size) for taps in filters)
    if direction.is_dual == direction.merges:
        low, high = np.flip(low), np.flip(high)
    if not direction.merges:
        return [low, high]
    # To merge, each neighbour brings the filter of its own channel.
    return [np.where(odd_sites(size), high, low), np.where(odd_sites(size), low, high)]


@cached()
def kernel_level(
    bank: QuincunxBank,
    mode: str,
    direction: Direction,
    diagonal: bool,
    dtype: np.dtype[Any],
    isa: str,
) -> core.QuincunxLevel:
    """The steps run the transform and its inverse, if there are any; the filters run the rest."""
    is_adjoint = direction in (Direction.ADJOINT, Direction.INVERSE_ADJOINT)
    steps = None if is_adjoint else bank.steps
    if steps is None:
        weights = enumerate(_filter_weights(bank, direction))
        stencils = [(target, -1, _packed(taps, diagonal)) for target, taps in weights]
    else:
        stencils = [
            (step.target, exact_shift(step.taps, MAX_SHIFT), _packed(np.flip(step.taps), diagonal))
            for step in steps
        ]
    return core.QuincunxLevel(
        stencils,
        (1, 1) if steps is None else (bank._scale, 1 / bank._scale),
        dtype,
        isa,
        merges=direction.merges,
        diagonal=diagonal,
        wraps=mode == "periodization",
        lifts=steps is not None,
        transposes=is_adjoint and mode == "folded",
    )


def integer_growth(steps: tuple[QuincunxStep, ...], merges: bool) -> Growth:
    """How far one level of the integer form can enlarge an image."""
    run = [step._replace(taps=-step.taps) for step in reversed(steps)] if merges else list(steps)
    return growth(
        StepSizes(
            step.target,
            exact_shift(step.taps, MAX_SHIFT),
            step.taps.reshape(1, -1),
            lifted_filters(run[:count])[step.target].reshape(1, -1),
        )
        for count, step in enumerate(run, start=1)
    )
