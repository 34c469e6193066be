"""The transform of a `FilterBank`."""

from functools import partial

from .._boundaries import MODES, fir_rule, has_mode
from .._boundaries.expansive import EXPANSIVE
from .._engine.contract import (
    UNBOUNDED,
    Builder,
    Direction,
    Request,
    StreamStage,
    choose_mode,
    refuse_integer,
)
from .._engine.separable import SeparableTransform
from ..banks import FilterBank


def builder(bank: FilterBank, request: Request) -> Builder:
    """What makes its transforms."""
    refuse_integer(bank, request)
    mode = MODES[0] if request.mode is None else request.mode
    if mode not in EXPANSIVE:  # which every bank has
        choose_mode(bank, mode, MODES, accepts=partial(has_mode, bank))
    return partial(SeparableTransform, fir_rule(bank, mode), request)


def stream_stage(
    bank: FilterBank, direction: Direction, sample_type: str, tolerance: float
) -> StreamStage:
    """A stream is the mode "zero" without its ends."""
    rule = fir_rule(bank, "zero")
    return StreamStage(rule.stage(UNBOUNDED, direction, sample_type), 0, rule.tap_count // 2 - 1)
