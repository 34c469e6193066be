"""How each kind of bank runs on a signal that starts from rest and has no end."""

from functools import singledispatch
from typing import Any, NamedTuple

import numpy as np

from .._checks import warn
from .._kernels import core
from ..banks import AllpassBank, Bank, FilterBank, LiftingScheme, MBandBank
from . import allpass, mband
from .advice import on_rounding
from .base import Direction, Request, build
from .fir import fir_rule
from .lattice import lattice_of

_LONG = 1 << 40


class StreamStage(NamedTuple):
    """A stage, and a band's coefficients before and after those level with the signal."""

    stage: core.Stage
    lead: int
    trail: int


@singledispatch
def stream_stage(
    bank: Bank, direction: Direction, sample_type: str, tolerance: float
) -> StreamStage:
    """One level. `tolerance` is the weight that a recursion may leave out."""
    raise TypeError(
        f"wavelet must be a FilterBank, LiftingScheme, MBandBank or AllpassBank for a stream, got "
        f"{bank!r}{bank._way_to_truncate}"
    )


@stream_stage.register
def _(
    bank: FilterBank | LiftingScheme, direction: Direction, sample_type: str, tolerance: float
) -> StreamStage:
    rule = fir_rule(bank if isinstance(bank, FilterBank) else bank._filters, "zero")
    return StreamStage(rule.stage([_LONG], direction, sample_type), 0, rule.tap_count // 2 - 1)


@stream_stage.register
def _(bank: MBandBank, direction: Direction, sample_type: str, tolerance: float) -> StreamStage:
    bands, taps = bank.filters.shape
    stage = mband.MBandRule(bank, "zero").stage([_LONG * bands], direction, sample_type)
    return StreamStage(stage, 0, taps // bands - 1)


@stream_stage.register
def _(bank: AllpassBank, direction: Direction, sample_type: str, tolerance: float) -> StreamStage:
    lattice = lattice_of(bank)
    exact = lattice.warm_up(sample_type)
    overlap = int(np.clip(lattice.memory(tolerance), 1, exact))
    stage = allpass.AllpassRule(bank, overlap).stage([_LONG], direction, sample_type)
    return StreamStage(stage, lattice.reflections.size - 1, exact)


def warn_of_rounding(bank: Bank, level: int, dtype: np.dtype[Any]) -> None:
    """As for a long array in the mode that a stream amounts to."""
    if bank._conditioning > 1:
        request = Request((1 << min(level + 6, 40),), dtype, (0,), level, "zero", False)
        if message := on_rounding(bank, request, build(bank, request)):
            warn(message)
