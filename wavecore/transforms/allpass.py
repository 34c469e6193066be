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
class _Rule(CircularRule, AxisRule):
    bank: AllpassBank

    def stage(self, lengths: Sequence[int], direction: Direction, sample_type: str) -> core.Stage:
        lattice, length = lattice_of(self.bank), lengths[-1]
        return core.allpass_stage(
            lattice.reflections,
            lattice.warm_up(sample_type),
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
    choose_mode(bank, request.mode, [_Rule.mode])
    return SeparableTransform(_Rule(bank), request)
