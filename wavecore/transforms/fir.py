"""The transform of a `FilterBank`."""

from functools import partial

from .._boundaries import MODES, fir_rule, has_mode
from .._engine.contract import (
    UNBOUNDED,
    Direction,
    Request,
    StreamStage,
    Transform,
    choose_mode,
    refuse_integer,
)
from .._engine.separable import SeparableTransform
from ..banks import FilterBank


def transform(bank: FilterBank, request: Request) -> Transform:
    """The transform that a plan asks for."""
    refuse_integer(bank, request)
    mode = choose_mode(bank, request.mode, MODES, accepts=partial(has_mode, bank))
    return SeparableTransform(fir_rule(bank, mode), request)


def stream_stage(
    bank: FilterBank, direction: Direction, sample_type: str, tolerance: float
) -> StreamStage:
    """A stream is the mode "zero" without its ends."""
    rule = fir_rule(bank, "zero")
    return StreamStage(rule.stage([UNBOUNDED], direction, sample_type), 0, rule.tap_count // 2 - 1)
