"""The transform of a `QuincunxBank`, whose levels are stencils for the C kernel."""

from functools import partial
from typing import Any

import numpy as np

from ..._algebra.headroom import Growth, StepSizes, exact_shift, growth
from ..._caches import cached
from ..._checks import Floats
from ..._engine.contract import Builder, Direction, Request, choose_mode
from ..._engine.integer import IntegerTransform
from ..._kernels import core
from ...banks import QuincunxBank
from ...banks.quincunx import lifted_filters, odd_sites, widened
from .levels import Level, QuincunxTransform, check_axes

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
        merges=direction.merges,
        diagonal=diagonal,
        wraps=mode == "periodization",
        lifts=steps is not None,
        transposes=is_adjoint and mode == "folded",
    )


@cached()
def integer_growth(bank: QuincunxBank, merges: bool) -> Growth:
    """How far one level of the integer form can enlarge an image."""
    steps = bank.steps or ()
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


class _Stencils(QuincunxTransform):
    _bank: QuincunxBank

    def kernel(self, direction: Direction, level: int, dtype: np.dtype[Any]) -> Level:
        return kernel_level(self._bank, self.mode, direction, level % 2 == 0, dtype)


class _IntegerQuincunx(IntegerTransform, _Stencils):
    def growths(self, merges: bool) -> list[list[Growth]]:
        return [[integer_growth(self._bank, merges)]] * self.level


def _folds(bank: QuincunxBank) -> bool:
    """Whether the bank has the symmetry of a square, as both geometries need for a mirror."""
    stencils = (
        (bank.dec_lo, bank.rec_lo) if bank.steps is None else [step.taps for step in bank.steps]
    )
    return all(
        np.abs(taps - image).max() <= 1e-14 * np.abs(taps).max()
        for taps in stencils
        for image in (taps.T, taps[::-1])
    )


def builder(bank: QuincunxBank, request: Request) -> Builder:
    """What makes its transforms."""
    mode = choose_mode(bank, request.mode, ["folded"] * _folds(bank) + ["periodization"])
    check_axes(bank, request)
    reach = max(len(bank.dec_lo), len(bank.rec_lo), 2) - 1
    if not request.integer:
        return partial(_Stencils, bank, mode, reach, request)
    if bank.steps is None or any(exact_shift(step.taps, MAX_SHIFT) < 0 for step in bank.steps):
        raise ValueError(
            f"integer=True needs lifting steps whose taps are multiples of 2**-{MAX_SHIFT}, such "
            f"as those of 'neville4', got {bank!r}"
        )
    return partial(_IntegerQuincunx, bank, mode, reach, request)
