"""The separable transform of an `AllpassBank`."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._kernels import core
from ..banks import AllpassBank
from . import runtime
from .base import Direction, Request, Transform, choose_mode, make_transform, refuse_integer
from .lattice import lattice_of
from .layout import CircularRule
from .separable import AxisRule, SeparableTransform


@dataclass(frozen=True)
class AllpassRule(CircularRule, AxisRule):
    """The recursion warms up for `overlap` steps or, if that is 0, to within rounding."""

    bank: AllpassBank
    overlap: int = 0
    is_local = False

    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        """The stage for the last of `lengths`."""
        lattice, length = lattice_of(self.bank), lengths[-1]
        return core.allpass_stage(
            lattice.reflections,
            self.overlap or lattice.warm_up(sample_type),
            lattice.closure((length + 1) // 2),
            length,
            not direction.is_dual,
            direction.merges,
            sample_type,
            runtime.isa,
        )


@make_transform.register
def _(bank: AllpassBank, request: Request) -> Transform:
    refuse_integer(bank, request)
    choose_mode(bank, request.mode, [AllpassRule.mode])
    return SeparableTransform(AllpassRule(bank), request)
