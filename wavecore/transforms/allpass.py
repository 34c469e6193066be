"""The separable transform of an `AllpassBank`."""

from functools import partial

from .._engine.contract import (
    UNBOUNDED,
    Builder,
    Direction,
    Request,
    StreamStage,
    choose_mode,
    refuse_integer,
)
from .._engine.rule import CircularRule
from .._engine.separable import SeparableTransform
from .._kernels import core
from ..banks import AllpassBank


class AllpassRule(CircularRule):
    """The recursion warms up for `overlap` steps or, if that is 0, to within rounding."""

    bank: AllpassBank

    def __init__(self, bank: AllpassBank, overlap: int = 0) -> None:
        self.bank, self._overlap = bank, overlap
        super().__init__(bank, 4 * self.make_stage(UNBOUNDED, False, False, "float64", ()).margin)

    def make_stage(
        self, length: int, merges: bool, dual: bool, sample_type: str, finer: tuple[bool, ...]
    ) -> core.Stage:
        """A signal that is shorter than the warm-up starts from its periodic state instead."""
        recursion, pairs = self.bank._recursion, (length + 1) // 2
        warm_up = self._overlap or recursion.warm_up(sample_type)
        closure = recursion.closure(pairs) if pairs < warm_up else None
        return core.allpass_stage(
            recursion.reflections, warm_up, closure, length, not dual, merges, sample_type
        )


def builder(bank: AllpassBank, request: Request) -> Builder:
    """What makes its transforms."""
    refuse_integer(bank, request)
    choose_mode(bank, request.mode, [AllpassRule.mode])
    return partial(SeparableTransform, AllpassRule.of(bank), request)


def stream_stage(
    bank: AllpassBank, direction: Direction, sample_type: str, tolerance: float
) -> StreamStage:
    """The recursion remembers as far as `tolerance` asks."""
    recursion = bank._recursion
    exact = recursion.warm_up(sample_type)
    overlap = min(max(recursion.memory(tolerance), 1), exact)
    stage = AllpassRule.of(bank, overlap).stage(UNBOUNDED, direction, sample_type)
    return StreamStage(stage, recursion.reflections.size - 1, exact)
