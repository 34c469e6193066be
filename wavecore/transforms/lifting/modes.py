"""The transform of a `LiftingScheme`: which modes it has, and what runs each."""

from functools import partial

from ..._algebra.headroom import Growth
from ..._boundaries import MODES, fir_rule, has_mode
from ..._engine.contract import Builder, Direction, Request, StreamStage, choose_mode
from ..._engine.integer import IntegerTransform
from ..._engine.separable import SeparableTransform
from ...banks import LiftingScheme
from .. import fir
from .rule import LiftingRule, integer_growth, interpolates


class _IntegerLifting(IntegerTransform, SeparableTransform):
    rule: LiftingRule

    def __init__(self, rule: LiftingRule, request: Request, shape: tuple[int, ...]) -> None:
        SeparableTransform.__init__(self, rule, request, shape)
        del self.attempt  # every call must look at the range of its values

    def growths(self, merges: bool) -> list[list[Growth]]:
        rule, axes = self.rule, sorted(self.lengths)
        return [
            [integer_growth(rule, rule.model_length(self.lengths[a][level]), merges) for a in axes]
            for level in range(self.level)
        ]


_MODES = tuple(dict.fromkeys(("folded", "stepwise", "periodization", "interval", *MODES)))


def _steps_run(scheme: LiftingScheme, integer: bool, mode: str) -> bool:
    """Whether the steps themselves can run a mode. If not, their filters may."""
    if mode == "folded":
        # Unsymmetric steps cannot follow a mirrored signal, so their integer form is stepwise.
        is_symmetric = all(step.is_symmetric for step in scheme.steps)
        return is_symmetric or (integer and has_mode(scheme._filters, mode))
    return interpolates(scheme) if mode == "interval" else mode in ("stepwise", "periodization")


def _accepts(scheme: LiftingScheme, integer: bool, mode: str) -> bool:
    return _steps_run(scheme, integer, mode) or (not integer and has_mode(scheme._filters, mode))


def builder(scheme: LiftingScheme, request: Request) -> Builder:
    """What makes its transforms."""
    asked, hint, integer = (
        scheme.mode if request.mode is None else request.mode,
        "",
        request.integer,
    )
    if integer and asked and _accepts(scheme, False, asked):
        hint = ", as integer=True needs a mode that the steps can run"
    mode = choose_mode(scheme, asked, _MODES, hint, partial(_accepts, scheme, integer))
    if not _steps_run(scheme, integer, mode):
        return partial(SeparableTransform, fir_rule(scheme._filters, mode), request)
    kind = _IntegerLifting if integer else SeparableTransform
    return partial(kind, LiftingRule.of(scheme, mode), request)


def stream_stage(
    bank: LiftingScheme, direction: Direction, sample_type: str, tolerance: float
) -> StreamStage:
    """That of its filters."""
    return fir.stream_stage(bank._filters, direction, sample_type, tolerance)
