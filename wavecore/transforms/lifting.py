"""The transform of a `LiftingScheme`: which modes it has, and what runs each."""

from .._caches import cached
from ..banks import LiftingScheme
from .base import Request, Transform, choose_mode, make_transform
from .fir import fir_modes, fir_rule
from .headroom import Growth
from .integer import IntegerTransform
from .lifting_rule import LiftingRule, integer_growth, interpolates
from .separable import SeparableTransform


class _IntegerLifting(IntegerTransform, SeparableTransform):
    _rule: LiftingRule

    def growths(self, merges: bool) -> list[list[Growth]]:
        rule, axes = self._rule, sorted(self._lengths)
        return [
            [integer_growth(rule, rule.model_length(self._lengths[a][level]), merges) for a in axes]
            for level in range(self.level)
        ]


@cached()
def _modes(scheme: LiftingScheme, integer: bool) -> dict[str, bool]:
    """The scheme's modes, its default first, and whether its steps run each or its filters do."""
    filter_modes = fir_modes(scheme._filters)
    modes = {}
    if all(step.is_symmetric for step in scheme.steps):
        modes["folded"] = True
    elif "folded" in filter_modes:
        # Unsymmetric steps cannot follow a mirrored signal, so their integer form is stepwise.
        modes["folded"] = integer
    modes |= {"stepwise": True, "periodization": True}
    if interpolates(scheme):
        modes["interval"] = True
    if not integer:
        modes |= {mode: False for mode in filter_modes if mode not in modes}
    return modes


@make_transform.register
def _(scheme: LiftingScheme, request: Request) -> Transform:
    modes = _modes(scheme, request.integer)
    asked, hint = scheme.mode if request.mode is None else request.mode, ""
    if request.integer and asked in _modes(scheme, False):
        hint = ", as integer=True needs a mode that the steps can run"
    mode = choose_mode(scheme, asked, list(modes), hint)
    if not modes[mode]:
        return SeparableTransform(fir_rule(scheme._filters, mode), request)
    rule = LiftingRule(scheme._filters, mode, scheme)
    return _IntegerLifting(rule, request) if request.integer else SeparableTransform(rule, request)
