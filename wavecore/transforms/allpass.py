"""The separable transform of an `AllpassBank`."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._engine import runtime
from .._engine.contract import (
    UNBOUNDED,
    Direction,
    Request,
    StreamStage,
    Transform,
    choose_mode,
    refuse_integer,
)
from .._engine.layout import CircularRule
from .._engine.separable import AxisRule, SeparableTransform
from .._kernels import core
from ..banks import AllpassBank


@dataclass(frozen=True)
class AllpassRule(CircularRule, AxisRule):
    """The recursion warms up for `overlap` steps or, if that is 0, to within rounding."""

    bank: AllpassBank
    overlap: int = 0
    is_local = False

    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """The stage for the last of `lengths`."""
        recursion, length = self.bank._recursion, lengths[-1]
        return core.allpass_stage(
            recursion.reflections,
            self.overlap or recursion.warm_up(sample_type),
            recursion.closure((length + 1) // 2),
            length,
            not direction.is_dual,
            direction.merges,
            sample_type,
            runtime.isa,
        )


def transform(bank: AllpassBank, request: Request) -> Transform:
    """The transform that a plan asks for."""
    refuse_integer(bank, request)
    choose_mode(bank, request.mode, [AllpassRule.mode])
    return SeparableTransform(AllpassRule(bank), request)


def stream_stage(
    bank: AllpassBank, direction: Direction, sample_type: str, tolerance: float
) -> StreamStage:
    """The recursion remembers as far as `tolerance` asks."""
    recursion = bank._recursion
    exact = recursion.warm_up(sample_type)
    overlap = min(max(recursion.memory(tolerance), 1), exact)
    stage = AllpassRule(bank, overlap).stage([UNBOUNDED], direction, sample_type)
    return StreamStage(stage, recursion.reflections.size - 1, exact)
